//! A test reads RAM once `Sys.init` idles. So wherever it may, the pointers, the `temp` words, and its frame, locals
//! and operands are written to the cells where the book has them.

use assembler::memory::{ARG, LCL, SP, STACK, TEMP, THAT, THIS};

use super::frame::Frame;
use super::temps::Mask;
use crate::codegen::frames::FRAME_WORDS;
use crate::optimiser::analysis::Loops;
use crate::optimiser::ir::{Action, Block, BlockId, Exit, Expr, Function, PerBlock, Var};

/// Where the bootstrap's call puts the locals of `Sys.init`.
const LOCALS: u16 = STACK + FRAME_WORDS;

/// `depths` has the depth of the operand stack at the start of each block.
pub(super) fn keep_book_state(function: &mut Function, frame: &Frame, depths: &PerBlock<usize>, written_temps: Mask) {
    let pointers = [LCL, ARG, THIS, THAT];
    let initial = pointers.map(|_| function.new_var());
    let write = |cell: u16, value: Expr| Action::Assign(Var::fixed(cell), value);
    let address = |address: u16| Expr::Const(address as i16);

    for head in idle_loops(function, frame) {
        let stack: Vec<_> = initial
            .iter()
            .chain(&frame.locals)
            .chain(frame.slots[..depths[head]].iter().rev())
            .collect();
        let registers = (THIS..)
            .zip(&frame.registers)
            .filter(|&(cell, _)| cell < TEMP || written_temps >> (cell - TEMP) & 1 == 1);
        let top = STACK + 1 + stack.len() as u16;
        let cells = registers
            .chain((STACK + 1..).zip(stack))
            .map(|(cell, &var)| write(cell, Expr::Var(var)));
        let actions = [
            write(SP, address(top)),
            write(LCL, address(LOCALS)),
            write(ARG, address(STACK)),
        ]
        .into_iter()
        .chain(cells);
        prepend(&mut function.blocks[head], actions);
    }

    // A `Sys.init` that returns leaves its result on the stack, and the bootstrap idles.
    let end = function.blocks.next_id();
    for block in function.blocks.iter_mut() {
        if let Exit::Return(Some(value)) = &mut block.exit {
            let restored = pointers
                .into_iter()
                .zip(initial)
                .map(|(cell, var)| write(cell, Expr::Var(var)));
            let actions = [write(STACK, std::mem::take(value)), write(SP, address(STACK + 1))]
                .into_iter()
                .chain(restored);
            block.steps.extend(actions.map(|action| action.at(block.origin)));
            block.exit = Exit::Jump(end);
        }
    }
    let origin = function.blocks[BlockId::ENTRY].origin;
    function.blocks.push(Block::new(Vec::new(), Exit::Jump(end), origin));

    let saved = initial
        .into_iter()
        .zip(pointers)
        .chain([(frame.registers[0], THIS), (frame.registers[1], THAT)]);
    prepend(
        &mut function.blocks[BlockId::ENTRY],
        saved.map(|(var, cell)| Action::Assign(var, Expr::Var(Var::fixed(cell)))),
    );
    hoist_out_of_empty_loops(function);
}

/// The heads of the loops that have no way out, or that only wait.
fn idle_loops(function: &Function, frame: &Frame) -> Vec<BlockId> {
    let is_idle = |body: &Vec<BlockId>| {
        let blocks = || body.iter().map(|&id| &function.blocks[id]);
        let makes_progress = |action: &Action| {
            action
                .target()
                .is_none_or(|var| var.is_fixed() || frame.locals.contains(&var))
        };
        let has_way_out = blocks()
            .flat_map(|block| block.exit.targets())
            .any(|target| !body.contains(target));
        !has_way_out
            || !blocks()
                .flat_map(|block| &block.steps)
                .any(|step| makes_progress(&step.action))
    };
    Loops::of(function)
        .bodies
        .iter()
        .filter(|body| is_idle(body))
        .map(|body| body[0])
        .collect()
}

/// Where a loop does nothing but write the state, it writes it once and then truly idles.
fn hoist_out_of_empty_loops(function: &mut Function) {
    for body in Loops::of(function).bodies {
        let is_plain = |id: &BlockId| {
            matches!(function.blocks[*id].exit, Exit::Jump(_))
                && (*id == body[0] || function.blocks[*id].steps.is_empty())
        };
        let writes_state = |action: &Action| matches!(action, Action::Assign(cell, value) if cell.is_fixed() && value.children().is_empty() && !matches!(value, Expr::Var(var) if var.is_fixed()));
        if body.iter().all(is_plain)
            && function.blocks[body[0]]
                .steps
                .iter()
                .all(|step| writes_state(&step.action))
        {
            let spin = function.blocks.next_id();
            let origin = function.blocks[body[0]].origin;
            function.blocks.push(Block::new(Vec::new(), Exit::Jump(spin), origin));
            function.blocks[body[0]].exit = Exit::Jump(spin);
        }
    }
}

fn prepend(block: &mut Block, actions: impl Iterator<Item = Action>) {
    let origin = block.steps.first().map_or(block.origin, |step| step.origin);
    block.steps.splice(0..0, actions.map(|action| action.at(origin)));
}
