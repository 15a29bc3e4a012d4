//! What native code is made to suit. A new plan means compiling everything again.

use assembler::memory::{ARG, LCL, SP, THAT};
use rustc_hash::FxHashMap;

use super::fork::Fork;

pub(super) const PINS: usize = 7;
/// The cells of RAM that stay in registers. A value that goes through memory comes back some cycles late, and Hack
/// code, with its two registers, sends nearly every value that way.
pub(super) type Pins = [u16; PINS];

#[derive(Clone)]
pub(super) struct Plan {
    pub(super) pins: Pins,
    /// By address, the jumps that go either way too often to be left to the processor's guess.
    pub(super) forks: FxHashMap<u16, Fork>,
    pub(super) lengths: Lengths,
}

impl Default for Plan {
    /// Suits a short run of translated VM code.
    fn default() -> Self {
        Self {
            pins: [SP, LCL, ARG, THAT, 13, 14, 15],
            forks: FxHashMap::default(),
            lengths: Lengths::QUICK_TO_COMPILE,
        }
    }
}

/// The numbers of steps from which a trace may end.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Lengths {
    /// Until then a loop is unrolled, so that values stay in registers from one round to the next.
    pub(super) at_a_loop: usize,
    /// From then it joins an existing trace instead of copying it.
    pub(super) at_a_trace: usize,
    /// From then it ends where another is likely to begin.
    pub(super) at_a_jump: usize,
}

impl Lengths {
    /// These take a fifth off the engine's time in a run of 20 million cycles.
    pub(super) const QUICK_TO_COMPILE: Self = Self {
        at_a_loop: 60,
        at_a_trace: 30,
        at_a_jump: 150,
    };
    /// These halve the time of a long run that is full of calls.
    pub(super) const QUICK_TO_RUN: Self = Self {
        at_a_loop: 100,
        at_a_trace: 200,
        at_a_jump: 300,
    };
}
