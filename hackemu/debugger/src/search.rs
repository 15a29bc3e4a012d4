//! Runs a timeline forwards or backwards until what was asked for has happened.

use assembler::memory::LCL;
use hack_script::Fault;

use crate::command::{Depth, Unit};
use crate::debuggee::Debuggee;
use crate::map::Map;
use crate::stops::Stops;
use crate::timeline::Timeline;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Until {
    Mark,
    /// The beginning of a unit, in a frame whose LCL is below this.
    Step(Unit, u32),
    Write(u16),
}

pub(crate) struct Search<'a, M: Debuggee> {
    pub(crate) timeline: &'a mut Timeline<M>,
    pub(crate) map: &'a Map,
    pub(crate) stops: &'a Stops,
    /// Where to say what was found.
    pub(crate) message: &'a mut Option<String>,
}

impl<M: Debuggee> Search<'_, M> {
    fn machine(&self) -> &M {
        self.timeline.machine()
    }

    fn cell(&self, address: u16) -> u16 {
        self.machine().ram().get(usize::from(address)).copied().unwrap_or(0)
    }

    pub(crate) fn until_step(&self, unit: Unit, depth: Depth) -> Until {
        let has_commands = !self.map.program.commands().is_empty();
        let is_in_frame = has_commands && self.machine().has_frames() && self.cell(LCL) != 0;
        let unit = if has_commands { unit } else { Unit::Instruction };
        match depth {
            Depth::Over if is_in_frame => Until::Step(unit, u32::from(self.cell(LCL)) + 1),
            Depth::Out if is_in_frame => Until::Step(Unit::Command, self.cell(LCL).into()),
            _ => Until::Step(unit, u32::MAX),
        }
    }

    #[inline]
    pub(crate) fn has_arrived(&self, until: Until) -> bool {
        let Until::Step(unit, below) = until else { return false };
        let begins = self
            .map
            .places
            .get(self.machine().position())
            .map_or(Unit::Instruction, |place| place.begins);
        begins >= unit && u32::from(self.cell(LCL)) < below
    }

    #[inline]
    fn is_at_stop(&self) -> bool {
        self.stops.positions().binary_search(&self.machine().position()).is_ok()
    }

    /// Takes a step, and says which of the cells it wrote, with the value that was there. `before` is scratch space.
    #[inline]
    fn step_watching(&mut self, cells: &[u16], before: &mut Vec<u16>) -> Result<Option<(u16, u16)>, Fault> {
        if cells.is_empty() {
            return self.timeline.step().map(|()| None);
        }
        let written = self.machine().next_write();
        before.clear();
        before.extend(cells.iter().map(|&address| self.cell(address)));
        self.timeline.step()?;
        let mut cells = cells.iter().copied().zip(before.iter().copied());
        Ok(cells.find(|&(address, old)| written == Some(address) || self.cell(address) != old))
    }

    /// Says whether the goal has been reached.
    pub(crate) fn forwards(&mut self, until: Until, from: u64, steps: u64) -> Result<bool, Fault> {
        let end = self.timeline.now().saturating_add(steps);
        let watches = self.stops.marks().watches.clone();
        let mut before = Vec::new();
        while self.timeline.now() < end {
            if until == Until::Mark && watches.is_empty() && self.timeline.now() != from {
                self.timeline.run_to(end, self.stops.positions())?;
            } else if let Some((address, old)) = self.step_watching(&watches, &mut before)? {
                let old = old as i16;
                let new = self.cell(address) as i16;
                *self.message = Some(format!(
                    "RAM[{address}] was written: it held {old}, and now holds {new}"
                ));
                return Ok(true);
            }
            if self.is_at_stop() {
                return Err(Fault::breakpoint());
            } else if self.has_arrived(until) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Searches back to the last checkpoint's time. Says whether the search is over.
    pub(crate) fn backwards(&mut self, until: Until, fallback: u64) -> bool {
        let end = self.timeline.now();
        let start = self.timeline.start();
        if end == start {
            self.timeline.seek(fallback);
            *self.message = Some(match until {
                Until::Write(address) => format!("RAM[{address}] was not written in the history"),
                _ => "The history begins here".into(),
            });
            return true;
        }
        let cells = match until {
            Until::Mark => self.stops.marks().watches.clone(),
            Until::Write(address) => vec![address],
            Until::Step(..) => Vec::new(),
        };
        let first = start.max(self.timeline.checkpoint_time(end - 1));
        let mut found = None;
        let mut before = Vec::new();
        self.timeline.seek(first);
        while self.timeline.now() < end {
            if until == Until::Mark && cells.is_empty() && self.timeline.run_to(end, self.stops.positions()).is_ok() {
                break;
            }
            let time = self.timeline.now();
            let is_there = self.has_arrived(until) || (until == Until::Mark && self.is_at_stop());
            let write = self.step_watching(&cells, &mut before).unwrap_or(None);
            if is_there || write.is_some() {
                found = Some((
                    time,
                    write.map(|(address, old)| (address, old as i16, self.cell(address) as i16)),
                ));
            }
        }
        self.timeline.seek(found.map_or(first, |(time, _)| time));
        if let Some((_, Some((address, old, new)))) = found {
            *self.message = Some(format!(
                "The next {} writes {new} to RAM[{address}], which holds {old}",
                M::STEP
            ));
        }
        found.is_some()
    }
}
