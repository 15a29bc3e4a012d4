//! Runs both ways of a [`Fork`] and selects the results, so that the processor has no jump to guess.
//!
//! Before: `@DONE  D;JLT  @R13  M=M+1  (DONE)`
//! After:  `R13 = if D < 0 { R13 } else { R13 + 1 }`, and two more cycles unless `D < 0`
//!
//! Relies on: neither way has an exit, so each touches only cells that are known to be legal. A store on the way that
//! is not taken puts back what the cell holds.

use assembler::memory::{HEAP, KBD};
use assembler::{Instruction, Jump};

use super::{Lowering, MemoryOperand};
use crate::cpu::native::fork::{Fork, Way};
use crate::cpu::native::ops::{A, Condition, HOMES, Op, Value};
use crate::cpu::native::trace::Step;

/// More would cost as much as the wrong guesses.
const MOST_OPS: usize = 16;

#[cfg(test)]
thread_local! {
    /// So that tests know that they come here.
    pub(in crate::cpu) static MERGES: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

impl Lowering<'_> {
    /// Lowers the jump of `step` with both its ways, and returns how many of the `later` steps that covers. Or else
    /// leaves all as it was.
    pub(super) fn merge(&mut self, step: &Step, later: &[Step], condition: Condition, target: Value) -> Option<usize> {
        let fork = self.plan.forks.get(&step.address)?;
        let recorded = fork.way(step.has_jumped).len();
        let longest = fork.taken.len().max(fork.not_taken.len());
        let more_cycles = longest - recorded;
        let is_planned = target == Value::constant(fork.target as i16) && condition.value.register.is_some();
        if !is_planned || recorded > later.len() || more_cycles > self.spare_cycles {
            return None;
        }
        let values_before = self.values.clone();
        let ops_before = self.ops.len();
        let has_run = self.run_both(fork, condition).is_some();
        self.values.kept.clear();
        if !has_run || self.values.is_overfull || self.ops.len() - ops_before > MOST_OPS {
            self.values = values_before;
            self.ops.truncate(ops_before);
            return None;
        }
        self.spare_cycles -= more_cycles;
        self.count_cycles(fork, condition);
        #[cfg(test)]
        MERGES.set(MERGES.get() + 1);
        Some(recorded)
    }

    fn run_both(&mut self, fork: &Fork, condition: Condition) -> Option<()> {
        let start = self.values.homes;
        self.keep(condition, &start);
        self.run(&fork.taken, condition)?;
        let mut taken = std::mem::replace(&mut self.values.homes, start);
        self.keep(condition, &taken);
        self.run(&fork.not_taken, condition.negated())?;
        if matches!(fork.join, Instruction::Load(_)) {
            taken[A] = self.values.homes[A];
        }
        for home in 0..HOMES {
            self.keep(condition, &taken[home..]);
            self.values.homes[home] = self.select(condition, taken[home], self.values.homes[home]);
        }
        Some(())
    }

    fn keep(&mut self, condition: Condition, homes: &[Value]) {
        self.values.kept.clear();
        self.values.kept.push(condition.value);
        self.values.kept.extend(homes);
    }

    /// The homes change as if the way were taken, and RAM only if it is.
    fn run(&mut self, way: &Way, condition: Condition) -> Option<()> {
        for &(address, instruction) in way {
            match instruction {
                Instruction::Load(value) => self.values.homes[A] = Value::constant(value as i16),
                Instruction::Compute { dest, comp, jump } => {
                    debug_assert!(matches!(jump, Jump::NEVER | Jump::ALWAYS));
                    let place = if instruction.uses_m() {
                        Some(self.find_legal_m(address, condition)?)
                    } else {
                        None
                    };
                    self.execute(dest, comp, place);
                }
            }
        }
        Some(())
    }

    fn find_legal_m(&mut self, address: u16, condition: Condition) -> Option<MemoryOperand> {
        let least = if self.core.has_guard(address) { HEAP } else { 0 };
        let a = self.values.homes[A];
        let is_legal = match a.register {
            None => (least..=KBD).contains(&(a.offset as u16)),
            Some(_) => self.extend_check(self.floor.max(least)),
        };
        is_legal.then(|| {
            self.home_of(a)
                .map_or(MemoryOperand::CellIf(condition), MemoryOperand::Home)
        })
    }

    /// The exits count the shorter way, and the longer one pays the rest at once.
    fn count_cycles(&mut self, fork: &Fork, condition: Condition) {
        let taken = fork.taken.len() as u16;
        let not_taken = fork.not_taken.len() as u16;
        self.cycles += taken.min(not_taken);
        if taken != not_taken {
            let is_longer = if taken > not_taken {
                condition
            } else {
                condition.negated()
            };
            self.ops.push(Op::SpendIf(is_longer, taken.abs_diff(not_taken)));
        }
    }

    /// Both values are held, kept or in their homes.
    pub(super) fn select(&mut self, condition: Condition, then: Value, otherwise: Value) -> Value {
        if then == otherwise {
            return then;
        }
        let to = self.values.free_register();
        self.ops.push(Op::Select {
            to,
            condition,
            then,
            otherwise,
        });
        Value::of(to)
    }
}
