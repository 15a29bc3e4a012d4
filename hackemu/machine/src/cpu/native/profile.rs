//! Now and then watches the core run a stretch of the program, and makes a [`Plan`] from what it has seen.

use std::cmp::Reverse;

use assembler::memory::STACK;
use assembler::{Instruction, Jump};
use rustc_hash::FxHashMap;

use super::fork::Fork;
use super::plan::{Lengths, Pins, Plan};
use crate::cpu::core::{Core, Trap};
use crate::cpu::tuning::Tuning;

/// A sample has this many steps, and goes on to the next trace, for at most [`LONGEST_SAMPLE`].
const SHORTEST_SAMPLE: u64 = 64;
const LONGEST_SAMPLE: u64 = 256;
/// With one change in so many steps, wrong guesses take about a twentieth of the time.
const STEPS_TO_A_CHANGE: u32 = 400;

pub(super) struct Profile {
    tuning: &'static Tuning,
    interval: u64,
    /// Native cycles until the next sample.
    pub(super) due_in: u64,
    samples: u32,
    steps: u32,
    /// How often each cell was read by name. An address that is known only at run time is slow if it lies below a
    /// pin, so the stack and the heap get none.
    reads: [u32; STACK as usize],
    /// Of each conditional jump, by its address and its target.
    histories: FxHashMap<(u16, u16), History>,
}

#[derive(Default)]
struct History {
    runs: u32,
    changes: u32,
    last_way: Option<bool>,
}

impl Profile {
    pub(super) fn new(tuning: &'static Tuning) -> Self {
        Self::with_interval(tuning, tuning.first_interval)
    }

    fn with_interval(tuning: &'static Tuning, interval: u64) -> Self {
        Self {
            tuning,
            interval,
            due_in: interval,
            samples: 0,
            steps: 0,
            reads: [0; _],
            histories: FxHashMap::default(),
        }
    }

    /// Runs the core for a little, but not beyond the time `end`.
    pub(super) fn sample(&mut self, core: &mut Core, end: u64, has_trace: impl Fn(u16) -> bool) -> Result<(), Trap> {
        self.due_in = self.interval;
        self.samples += 1;
        let mut a_is_named = false;
        for step in 0..LONGEST_SAMPLE.min(end - core.time) {
            let address = core.state.pc;
            let a = core.state.a;
            let is_over = step >= SHORTEST_SAMPLE && has_trace(address);
            let Some(instruction) = core.ordinary(address).filter(|_| !is_over) else {
                break;
            };
            let has_jumped = core.step()?;
            self.steps += 1;
            if let (true, Instruction::Compute { comp, jump, .. }) = (a_is_named, instruction) {
                if comp.reads_m() && a < STACK {
                    self.reads[usize::from(a)] += 1;
                }
                if !matches!(jump, Jump::NEVER | Jump::ALWAYS) {
                    self.histories.entry((address, a)).or_default().add(has_jumped);
                }
            }
            a_is_named = matches!(instruction, Instruction::Load(_));
        }
        Ok(())
    }

    /// After enough samples, returns a plan that is clearly better than the present one, if there is one.
    pub(super) fn review(&mut self, core: &Core, present: &Plan) -> Option<Plan> {
        if self.samples < self.tuning.samples_in_a_review {
            return None;
        }
        let interval = self.tuning.last_interval.min(2 * self.interval);
        let seen = std::mem::replace(self, Self::with_interval(self.tuning, interval));
        let mut plan = Plan {
            pins: seen.most_read(),
            forks: present.forks.clone(),
            lengths: Lengths::QUICK_TO_RUN,
        };
        let mut changes_spared = 0;
        for (&(address, target), history) in &seen.histories {
            if history.is_erratic(self.tuning)
                && !plan.forks.contains_key(&address)
                && let Some(fork) = Fork::find(core, address, target)
            {
                plan.forks.insert(address, fork);
                changes_spared += history.changes;
            }
        }
        let has_better_forks = changes_spared * STEPS_TO_A_CHANGE > seen.steps;
        let has_better_pins = 8 * seen.reads_of(&plan.pins) > 9 * seen.reads_of(&present.pins);
        let has_better_lengths = plan.lengths != present.lengths;
        (has_better_forks || has_better_pins || has_better_lengths).then_some(plan)
    }

    fn most_read(&self) -> Pins {
        let mut cells: Vec<_> = (0..STACK).collect();
        cells.sort_by_key(|&cell| Reverse(self.reads[usize::from(cell)]));
        std::array::from_fn(|rank| cells[rank])
    }

    fn reads_of(&self, pins: &Pins) -> u32 {
        pins.iter().map(|&cell| self.reads[usize::from(cell)]).sum()
    }
}

impl History {
    fn add(&mut self, has_jumped: bool) {
        self.runs += 1;
        self.changes += u32::from(self.last_way == Some(!has_jumped));
        self.last_way = Some(has_jumped);
    }

    fn is_erratic(&self, tuning: &Tuning) -> bool {
        16 * self.changes >= tuning.erratic_changes * self.runs
    }
}
