//! Which of our instructions should never reach below the heap. The comments do not store that, so it follows from
//! the generators' habits, which are relied on here and nowhere else.

use std::ops::Range;

use assembler::memory::THIS;
use assembler::{Dest, Instruction, Jump};

use crate::Level;
use crate::optimiser::OPTIMISED_STACK_POINTER;

/// Where the value in A comes from.
#[derive(Clone, Copy, PartialEq)]
enum Address {
    Constant(u16),
    /// The stack that optimised code keeps for recursion.
    Stack,
    Computed,
}

/// `heap_stores` are the instructions of each `pop this` and `pop that`.
pub(super) fn find(rom: &[Instruction], level: Level, heap_stores: impl Iterator<Item = Range<usize>>) -> Vec<bool> {
    if !level.has_frames() {
        // Its variables have fixed cells, so every other address is one that the program has computed.
        return at_computed_addresses(rom, Some(OPTIMISED_STACK_POINTER));
    }
    let is_computed = at_computed_addresses(rom, None);
    let mut guarded = Vec::from_iter(at_fields(rom));
    // The last store at a computed address is the pop's own.
    let is_store = |&address: &usize| is_computed[address] && writes_m(rom[address]);
    for address in heap_stores.filter_map(|mut pop| pop.rfind(is_store)) {
        guarded[address] = true;
    }
    guarded
}

fn writes_m(instruction: Instruction) -> bool {
    matches!(instruction, Instruction::Compute { dest, .. } if dest.has(Dest::M))
}

/// The words that only read M, at an address which has just been worked out from THIS.
fn at_fields(rom: &[Instruction]) -> impl Iterator<Item = bool> {
    let mut constant = None;
    let mut a_is_field = false;
    let mut d_is_field = false;
    rom.iter().map(move |&instruction| {
        let answer = instruction.uses_m() && !writes_m(instruction) && a_is_field;
        match instruction {
            Instruction::Load(value) => (constant, a_is_field) = (Some(value), false),
            Instruction::Compute {
                dest,
                comp,
                jump: Jump::NEVER,
            } => {
                let [ignores_d, _, ignores_y, ..] = comp.control_bits();
                let y_is_field = if comp.reads_m() {
                    constant == Some(THIS)
                } else {
                    a_is_field
                };
                let is_field = (d_is_field && !ignores_d) || (y_is_field && !ignores_y);
                if dest.has(Dest::A) {
                    constant = None;
                    a_is_field = is_field;
                }
                if dest.has(Dest::D) {
                    d_is_field = is_field;
                }
            }
            Instruction::Compute { .. } => (constant, a_is_field, d_is_field) = (None, false, false),
        }
        answer
    })
}

/// No code of ours uses M before it has set A after a jump, so the words can be read in their order.
fn at_computed_addresses(rom: &[Instruction], stack_pointer: Option<u16>) -> Vec<bool> {
    let mut a = Address::Constant(0);
    let is_computed = |&instruction: &Instruction| {
        let answer = instruction.uses_m() && a == Address::Computed;
        a = match instruction {
            Instruction::Load(value) => Address::Constant(value),
            Instruction::Compute { dest, .. } if !dest.has(Dest::A) => a,
            Instruction::Compute { comp, .. } => {
                let [ignores_d, _, ignores_a, ..] = comp.control_bits();
                match a {
                    Address::Constant(cell) if comp.reads_m() && Some(cell) == stack_pointer => Address::Stack,
                    _ if comp.reads_m() || !ignores_d => Address::Computed,
                    _ if ignores_a => Address::Constant(comp.evaluate(0, 0)),
                    Address::Constant(cell) => Address::Constant(comp.evaluate(0, cell)),
                    Address::Stack | Address::Computed => a,
                }
            }
        };
        answer
    };
    rom.iter().map(is_computed).collect()
}
