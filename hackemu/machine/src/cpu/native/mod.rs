//! The native engine. The core runs cold code and counts where jumps land. From a hot address a [`trace`] is recorded,
//! [`lower`]ed to [`ops`], [`prune`]d, and compiled by [`x64`] into the [`arena`]. Traces jump straight to one another.
//! In a long run, a [`profile`] leads to a better [`plan`], and they are all made again.
//!
//! Native code never faults and never finishes a run. It stops before whatever might fault, and some cycles short of
//! the end, and the core goes on from there. So the two cannot disagree on either.

mod arena;
mod fork;
mod lower;
mod ops;
mod plan;
mod profile;
mod prune;
mod trace;
mod values;
mod x64;

use assembler::memory::ROM_WORDS;
use rustc_hash::FxHashMap;

use self::arena::Arena;
#[cfg(test)]
pub(super) use self::lower::MERGES;
use self::plan::Plan;
use self::profile::Profile;
use super::core::{Core, Trap};
use super::tuning::Tuning;

/// One trace often follows another. So the core goes on for these cycles after each, and the arena stays writable.
const PAUSE: u64 = 40;

pub(super) struct Native {
    tuning: &'static Tuning,
    arena: Arena,
    plan: Plan,
    profile: Profile,
    heat: Vec<u8>,
    /// What is left of the [`PAUSE`].
    pause: u64,
    /// For each address without a trace, the places in the arena that should jump to it once it has one.
    waiting: FxHashMap<u16, Vec<u32>>,
}

impl Native {
    /// `None` if the system refuses executable memory.
    pub(super) fn new(tuning: &'static Tuning) -> Option<Self> {
        let plan = Plan::default();
        Some(Self {
            tuning,
            arena: Arena::new(&plan.pins, tuning.arena_capacity)?,
            plan,
            profile: Profile::new(tuning),
            heat: vec![0; ROM_WORDS],
            pause: 0,
            waiting: FxHashMap::default(),
        })
    }

    pub(super) fn run_to(&mut self, core: &mut Core, end: u64) -> Result<(), Trap> {
        // A trace checks the budget only as it ends. It may leave A unset where the next instruction sets it, so at
        // least that one must be left to run.
        let reserve = self.tuning.most_cycles as u64 + 1;
        while end - core.time > reserve {
            let pc = core.state.pc;
            if !self.arena.has_trace(pc) {
                let heat = &mut self.heat[usize::from(pc)];
                *heat = heat.wrapping_add(1);
                if *heat == self.tuning.hot {
                    self.compile(core)?;
                    continue;
                }
            }
            let cycles = self.run_traces(core, end - core.time - reserve);
            if self.profile.due_in == 0 {
                self.sample(core, end)?;
            } else if cycles == 0 || self.arena.has_trace(core.state.pc) {
                let start = core.time;
                core.step_to_jump(end, |address| self.arena.has_trace(address))?;
                self.pause = self.pause.saturating_sub(core.time - start);
            }
        }
        core.step_to(end)
    }

    /// Returns the cycles that they took.
    fn run_traces(&mut self, core: &mut Core, budget: u64) -> u64 {
        if self.pause > 0 {
            return 0;
        }
        let cycles = self.arena.run(&mut core.state, budget.min(self.profile.due_in));
        core.time += cycles;
        self.profile.due_in = self.profile.due_in.saturating_sub(cycles);
        cycles
    }

    fn sample(&mut self, core: &mut Core, end: u64) -> Result<(), Trap> {
        self.profile
            .sample(core, end, |address| self.arena.has_trace(address))?;
        if let Some(plan) = self.profile.review(core, &self.plan)
            && let Some(arena) = Arena::new(&plan.pins, self.tuning.arena_capacity)
        {
            self.plan = plan;
            self.arena = arena;
            self.forget_traces();
        }
        Ok(())
    }

    fn forget_traces(&mut self) {
        self.arena.clear();
        self.heat.fill(0);
        self.waiting.clear();
    }

    fn compile(&mut self, core: &mut Core) -> Result<(), Trap> {
        let head = core.state.pc;
        let steps = trace::record(core, &self.plan, self.tuning, |address| self.arena.has_trace(address))?;
        if steps.is_empty() {
            return Ok(());
        }
        let mut ops = lower::lower(&steps, core, &self.plan, self.tuning);
        prune::prune(&mut ops);
        let compiled = x64::compile(&ops);
        if !self.arena.has_room_for(compiled.code.len()) {
            self.forget_traces();
            return Ok(());
        }
        let start = self.arena.end();
        let mut links: Vec<_> = self
            .waiting
            .remove(&head)
            .unwrap_or_default()
            .into_iter()
            .map(|at| (at, head))
            .collect();
        for &(at, target) in &compiled.links {
            if target == head || self.arena.has_trace(target) {
                links.push((start + at, target));
            } else {
                self.waiting.entry(target).or_default().push(start + at);
            }
        }
        self.arena.add(head, &compiled.code, &links);
        self.pause = PAUSE;
        Ok(())
    }
}
