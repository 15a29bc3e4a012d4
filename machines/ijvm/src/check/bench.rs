//! Tries control stores, and keeps count of the work.

use super::attempt::{Attempt, attempt};
use super::trial::InstructionTest;
use crate::mic1::cycle::State;
use crate::micro::Micro;

/// About a second. An attempt that never ends costs a thousand times what a usual one does.
const CYCLES_FOR_REPAIRS: usize = 60_000_000;

pub(super) struct Bench {
    memory: State,
    cycles: usize,
}

impl Bench {
    pub(super) fn new(memory: State) -> Self {
        Self { memory, cycles: 0 }
    }

    pub(super) fn attempt(&mut self, store: &[Micro], trial: &InstructionTest) -> Attempt {
        let attempt = attempt(&mut self.memory, store, trial);
        self.cycles += attempt.cycles.len();
        attempt
    }

    pub(super) fn passes(&mut self, store: &[Micro], trial: &InstructionTest) -> bool {
        self.attempt(store, trial).wrong.is_none()
    }

    /// From then on, mistakes are told without a search for their repair.
    pub(super) fn is_spent(&self) -> bool {
        self.cycles > CYCLES_FOR_REPAIRS
    }
}
