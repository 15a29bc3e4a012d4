//! Turns paths into native code, in batches.
//!
//! To add code, all that is there must be made writable and then executable again, which takes longer the more there
//! is. So new paths are interpreted until that has cost about as much. With one batch for each path, 20,000 methods
//! took 4 s of system time.

use std::collections::BTreeMap;

use super::ops::{Op, Registers};
use super::x64::Code;
use super::{Pause, interpret};

/// To protect so many bytes of code takes about as long as to interpret a path.
const BYTES_FOR_A_RUN: usize = 4096;

pub(super) struct Native {
    code: Code,
    /// By their slots.
    waiting: BTreeMap<usize, Vec<Op>>,
    /// Since the last batch.
    interpreted_runs: usize,
}

impl Native {
    pub(super) fn new() -> Option<Self> {
        Some(Self {
            code: Code::new()?,
            waiting: BTreeMap::new(),
            interpreted_runs: 0,
        })
    }

    pub(super) fn add(&mut self, slot: usize, ops: Vec<Op>) {
        self.waiting.insert(slot, ops);
    }

    pub(super) fn is_waiting(&self, slot: usize) -> bool {
        self.waiting.contains_key(&slot)
    }

    pub(super) fn run(
        &mut self,
        slots: &mut [u32],
        slot: usize,
        registers: &mut Registers,
        words: &mut [i32],
    ) -> Pause {
        if let Some(ops) = self.waiting.get(&slot) {
            if self.interpreted_runs < self.code.bytes() / BYTES_FOR_A_RUN {
                self.interpreted_runs += 1;
                return interpret::run(ops, &[], &[], registers, words);
            }
            for (slot, ops) in std::mem::take(&mut self.waiting) {
                slots[slot] = self.code.add(&ops, words.len());
            }
            self.code.commit();
            self.interpreted_runs = 0;
        }
        self.code.run(slots, slot, registers, words)
    }
}
