//! Decides how many steps are due, so that the machine keeps to its clock and the page stays answered.

use std::time::Duration;

/// The longest that the machine runs between two looks at the page: well within a frame.
const SLICE: Duration = Duration::from_millis(4);
/// Time lost beyond this, as on a laptop's sleep, is not made up.
const LONGEST_DEBT: Duration = Duration::from_millis(100);

pub(crate) struct Pace {
    /// The moment up to which the machine has run.
    clock: Duration,
    /// About as many steps as fit in a slice.
    slice_steps: u64,
}

impl Pace {
    pub(crate) fn new() -> Self {
        Self {
            clock: Duration::ZERO,
            slice_steps: 100_000,
        }
    }

    /// Lets `advance` take the steps that are due at `speed` a second, or without one as many as fit in a slice.
    /// Returns how long there is nothing more to do.
    pub(crate) fn work(
        &mut self,
        now: &dyn Fn() -> Duration,
        speed: Option<f64>,
        advance: impl FnOnce(u64),
    ) -> Duration {
        let start = now();
        let tick = speed.map_or(Duration::ZERO, |speed| Duration::from_secs_f64(1.0 / speed));
        self.clock = self.clock.max(start.saturating_sub(LONGEST_DEBT + tick));
        let due = speed.map_or(u64::MAX, |speed| {
            (start.saturating_sub(self.clock).as_secs_f64() * speed) as u64
        });
        let steps = due.min(self.slice_steps);
        advance(steps);
        self.clock += Duration::from_secs_f64(speed.map_or(0.0, |speed| steps as f64 / speed));
        if now() > start + SLICE {
            self.slice_steps = (steps / 2).max(10_000);
        } else if steps == self.slice_steps {
            self.slice_steps = (steps + steps / 4).min(1 << 25);
        }
        if steps < due {
            Duration::ZERO
        } else {
            (self.clock + tick.max(SLICE)).saturating_sub(now())
        }
    }
}
