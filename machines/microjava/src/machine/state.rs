//! The registers and the memories.

use std::ops::Range;

use super::heap::Heap;
use super::trap::Trap;
use crate::object::Object;
use crate::options::{LARGEST_STACK, Options};

/// No operand reaches a global beyond these.
const MOST_GLOBALS: usize = 1 << 15;
/// Room for the largest stacks, the globals, and over 60,000 constants.
pub(super) const CELLS: usize = 1 << 21;

pub(super) struct State {
    pub(super) pc: i32,
    /// A program can overwrite a saved one, so it may be any number.
    pub(super) fp: i32,
    pub(super) sp: usize,
    pub(super) esp: usize,
    pub(super) time: u64,
    pub(super) has_halted: bool,
    /// The method stack from 0, the expression stack, the globals, and the fast engine's constants. They lie together
    /// so that it can name any operand by one index. What is never touched takes no memory.
    pub(super) cells: Box<[i32; CELLS]>,
    pub(super) stack_cells: Range<usize>,
    pub(super) global_cells: Range<usize>,
    pub(super) heap: Heap,
    pub(super) is_checked: bool,
}

impl State {
    pub(super) fn new(object: &Object, options: Options) -> Self {
        let stack_start = options
            .method_stack
            .unwrap_or(object.dialect.method_stack_words())
            .min(LARGEST_STACK) as usize;
        let globals_start = stack_start + options.expression_stack.min(LARGEST_STACK) as usize;
        let end = globals_start + MOST_GLOBALS.min(object.data_words as usize);
        Self {
            pc: object.main,
            fp: 0,
            sp: 0,
            esp: 0,
            time: 0,
            has_halted: false,
            cells: vec![0; CELLS].try_into().expect("the length is right"),
            stack_cells: stack_start..globals_start,
            global_cells: globals_start..end,
            heap: Heap::new(options, object.dialect),
            is_checked: options.checked,
        }
    }

    /// All of it, and not only the part below `sp`.
    pub(super) fn method_stack(&self) -> &[i32] {
        &self.cells[..self.stack_cells.start]
    }

    /// The values on the expression stack, from the bottom.
    pub(super) fn stack(&self) -> &[i32] {
        &self.cells[self.stack_cells.start..][..self.esp]
    }

    /// The cell of a local. Like the reference, an unchecked machine takes any word of the method stack.
    pub(super) fn local(&self, index: i32) -> Result<usize, Trap> {
        let cell = i64::from(self.fp) + i64::from(index);
        let is_in_frame = index >= 0 && cell < self.sp as i64;
        let is_in_stack = (0..self.method_stack().len() as i64).contains(&cell);
        if is_in_stack && (is_in_frame || !self.is_checked) {
            return Ok(cell as usize);
        }
        Err(Trap::Local {
            index,
            frame: (self.sp as i64 - i64::from(self.fp)).max(0),
        })
    }

    pub(super) fn global(&self, index: i32) -> Result<usize, Trap> {
        let cell = usize::try_from(index)
            .ok()
            .and_then(|index| self.global_cells.clone().nth(index));
        cell.ok_or(Trap::Global(index))
    }
}
