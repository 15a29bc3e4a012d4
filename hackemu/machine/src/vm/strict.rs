//! What only the official VM emulator refuses: `this` and `that` outside the heap, and locals without a frame.
//! Where it is not refused, the first access through null is warned of.

use assembler::memory::{HEAP, KBD, LCL, SCREEN, SP, THAT, THIS};
use vmtranslator::vm::may_reach_anywhere;

use super::Vm;
use super::decode::{Cell, Op};
use super::step::Trap;
use crate::Machine;
use crate::stray::Stray;

impl Vm {
    /// Looks at the next step, before it is taken.
    pub(super) fn check_strictly(&mut self) -> Result<(), Trap> {
        let state = &self.state;
        let op = self.decoded.ops[state.pc as usize];
        let top = state
            .ram
            .get(usize::from(state.cell(SP).wrapping_sub(1)))
            .copied()
            .unwrap_or(0);
        let trap = match op {
            // A negative `this` is refused only when it is used.
            Op::Pop(Cell::Fixed(THIS)) if top as i16 > 0 && !(HEAP..SCREEN).contains(&top) => Some(Trap::This(top)),
            Op::Pop(Cell::Fixed(THAT)) if top != 0 && !(HEAP..=KBD).contains(&top) => Some(Trap::That(top)),
            Op::Push(Cell::Heap(pointer, index)) | Op::Pop(Cell::Heap(pointer, index)) => {
                let address = state.cell(pointer.into()).wrapping_add(index);
                let allowed = if u16::from(pointer) == THIS {
                    HEAP..SCREEN
                } else {
                    state.lowest_that..KBD + 1
                };
                (!allowed.contains(&address)).then_some(Trap::Address(address))
            }
            Op::Push(Cell::Local(index)) | Op::Pop(Cell::Local(index)) if state.cell(LCL) == 0 => {
                Some(Trap::Address(index))
            }
            _ => None,
        };
        // The official emulator's own OS is not VM code, and may reach anywhere.
        if let Some(trap) = trap.filter(|_| !self.program.is_built_in(self.position())) {
            return Err(trap);
        }
        match op {
            Op::Pop(Cell::Fixed(THAT)) => self.state.lowest_that = top,
            Op::Return => self.state.lowest_that = HEAP,
            _ => {}
        }
        Ok(())
    }

    /// The next step, if it writes below the heap or reads a field there.
    pub(super) fn next_stray(&self) -> Option<Stray> {
        let (pointer, index, is_store) = match self.decoded.ops[self.state.pc as usize] {
            Op::Pop(Cell::Heap(pointer, index)) => (pointer.into(), index, true),
            Op::Push(Cell::Heap(pointer, index)) if u16::from(pointer) == THIS => (THIS, index, false),
            _ => return None,
        };
        let address = self.state.cell(pointer).wrapping_add(index);
        (address < HEAP && !may_reach_anywhere(self.function_name(self.position())))
            .then_some(Stray { address, is_store })
    }
}
