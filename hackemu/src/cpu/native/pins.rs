//! Chooses the cells of RAM that native code keeps in registers. A value that goes through memory comes back some
//! cycles late, and Hack code, with its two registers, sends nearly every value that way.

use assembler::Instruction;
use assembler::memory::{ARG, LCL, SP, STACK};
use rustc_hash::FxHashMap;

use super::trace;
use crate::cpu::core::Core;

pub(super) type Pins = [u16; 6];

/// What translated VM code reads most.
pub(super) const USUAL: Pins = [SP, LCL, ARG, 13, 14, 15];
/// Native code comes back after so many cycles, and where it stopped is a sample.
pub(super) const SAMPLE_INTERVAL: u64 = if cfg!(test) { 100 } else { 1 << 16 };
/// New pins mean compiling everything again, so each review waits for twice as many samples, up to the second number.
const REVIEWS: (u32, u32) = if cfg!(test) { (4, 16) } else { (512, 1 << 15) };
/// How far a sample looks ahead.
const STEPS_SEEN: usize = 32;

#[derive(Clone)]
pub(super) struct Sampler {
    stops: FxHashMap<u16, u32>,
    taken: u32,
    wanted: u32,
}

impl Sampler {
    pub(super) fn new() -> Self {
        Self { stops: FxHashMap::default(), taken: 0, wanted: REVIEWS.0 }
    }

    /// Now and then, returns pins that would serve clearly more reads than the present ones.
    pub(super) fn sample(&mut self, core: &Core, present: &Pins) -> Option<Pins> {
        *self.stops.entry(core.state.pc).or_default() += 1;
        self.taken += 1;
        if self.taken < self.wanted {
            return None;
        }
        (self.taken, self.wanted) = (0, REVIEWS.1.min(2 * self.wanted));
        // A store to an unknown address is slow if it lies below a pin, so the stack and the heap get none.
        let mut reads = [0; STACK as usize];
        for (head, count) in self.stops.drain() {
            for step in trace::choose(core, head, |_| true).iter().flat_map(|trace| &trace.steps).take(STEPS_SEEN) {
                if let (Instruction::Compute { comp, .. }, Some(address @ ..STACK)) = (step.instruction, step.a) {
                    reads[usize::from(address)] += count * u32::from(comp.reads_m());
                }
            }
        }
        let mut cells: Vec<_> = (0..STACK).collect();
        cells.sort_by_key(|&cell| std::cmp::Reverse(reads[usize::from(cell)]));
        let served = |pins: &Pins| pins.iter().map(|&cell| reads[usize::from(cell)]).sum::<u32>();
        cells.first_chunk().copied().filter(|best| served(best) > served(present) + served(present) / 8)
    }
}
