//! Runs a timeline forwards or backwards until what was asked for has happened.

use assembler::memory::{ARG, LCL};
use hack_source::Diagnostic;

use super::inspect::{self, View};
use super::map::{File, Line, Map};
use super::profile::{Profile, Profiler};
use super::timeline::{INTERVAL, Timeline};
use super::{Breakpoint, Command, Debuggee, Debugger, Depth, Marks, Unit};
use crate::{Fault, Ram, with_callers};

/// No VM command takes longer, save one that clears hundreds of locals.
const LONGEST_COMMAND: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Activity {
    Paused,
    Running,
    Stepping,
    /// Running, but nothing can change until a key does.
    Idle,
    /// Going through the history.
    Searching,
}

#[derive(Clone, Copy, PartialEq)]
enum Until {
    Mark,
    /// The beginning of a unit, in a frame whose LCL is below this.
    Step(Unit, u32),
    Write(u16),
}

enum Goal {
    None,
    Forwards {
        until: Until,
        /// A breakpoint does not hold the machine where it started.
        from: u64,
        /// The last time at which it was seen to be busy, and the first after that at which it was not.
        busy_at: u64,
        idle_since: Option<u64>,
        is_asleep: bool,
    },
    /// All from now on has been searched. If nothing is found, the machine ends at `fallback`.
    Backwards {
        until: Until,
        fallback: u64,
    },
    Profile {
        profiler: Box<Profiler>,
        end: u64,
    },
}

pub(super) struct Control<M: Debuggee> {
    timeline: Timeline<M>,
    map: Map,
    goal: Goal,
    marks: Marks,
    /// The positions of the breakpoints and of `Sys.error`, in order.
    stops: Vec<usize>,
    os_error: Option<usize>,
    profile: Option<Profile>,
    /// Why the machine last stopped, if not simply as asked.
    pub(super) message: Option<String>,
    /// The same at length, if the program is to blame.
    error: Option<Diagnostic>,
    pub(super) failing_row: Option<Line>,
}

impl<M: Debuggee> Control<M> {
    pub(super) fn new(timeline: Timeline<M>, map: Map) -> Self {
        let os_error = timeline.machine().function_entry("Sys.error");
        let (goal, marks, stops) = (Goal::None, Marks::default(), Vec::from_iter(os_error));
        Self {
            timeline,
            map,
            goal,
            marks,
            stops,
            os_error,
            profile: None,
            message: None,
            error: None,
            failing_row: None,
        }
    }

    fn machine(&self) -> &M {
        self.timeline.machine()
    }

    fn cell(&self, address: u16) -> u16 {
        self.machine().ram().get(usize::from(address)).copied().unwrap_or(0)
    }

    fn start(&mut self, until: Until, backwards: bool) {
        let (from, start) = (self.timeline.now(), self.timeline.start());
        (self.message, self.error) = (None, None);
        self.goal = match until {
            Until::Write(_) => Goal::Backwards { until, fallback: from },
            _ if backwards => Goal::Backwards { until, fallback: start },
            _ => Goal::Forwards { until, from, busy_at: from, idle_since: None, is_asleep: false },
        };
    }

    fn until_step(&self, unit: Unit, depth: Depth) -> Until {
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
    fn has_arrived(&self, until: Until) -> bool {
        let Until::Step(unit, below) = until else { return false };
        let begins = self.map.places.get(self.machine().position()).map_or(Unit::Instruction, |place| place.begins);
        begins >= unit && u32::from(self.cell(LCL)) < below
    }

    #[inline]
    fn is_at_stop(&self) -> bool {
        self.stops.binary_search(&self.machine().position()).is_ok()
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
    fn forwards(&mut self, until: Until, from: u64, steps: u64) -> Result<bool, Fault> {
        let (end, watches, mut before) =
            (self.timeline.now().saturating_add(steps), self.marks.watches.clone(), Vec::new());
        while self.timeline.now() < end {
            if until == Until::Mark && watches.is_empty() && self.timeline.now() != from {
                self.timeline.run_to(end, &self.stops)?;
            } else if let Some((address, old)) = self.step_watching(&watches, &mut before)? {
                let (old, new) = (old as i16, self.cell(address) as i16);
                self.message = Some(format!("RAM[{address}] was written: it held {old}, and now holds {new}"));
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
    fn backwards(&mut self, until: Until, fallback: u64) -> bool {
        let (end, start) = (self.timeline.now(), self.timeline.start());
        if end == start {
            self.timeline.seek(fallback);
            self.message = Some(match until {
                Until::Write(address) => format!("RAM[{address}] was not written in the history"),
                _ => "The history begins here".into(),
            });
            return true;
        }
        let cells = match until {
            Until::Mark => self.marks.watches.clone(),
            Until::Write(address) => vec![address],
            Until::Step(..) => Vec::new(),
        };
        let (first, mut found, mut before) = (start.max((end - 1) / INTERVAL * INTERVAL), None, Vec::new());
        self.timeline.seek(first);
        while self.timeline.now() < end {
            if until == Until::Mark && cells.is_empty() && self.timeline.run_to(end, &self.stops).is_ok() {
                break;
            }
            let time = self.timeline.now();
            let is_there = self.has_arrived(until) || (until == Until::Mark && self.is_at_stop());
            let write = self.step_watching(&cells, &mut before).unwrap_or(None);
            if is_there || write.is_some() {
                found = Some((time, write.map(|(address, old)| (address, old as i16, self.cell(address) as i16))));
            }
        }
        self.timeline.seek(found.map_or(first, |(time, _)| time));
        if let Some((_, Some((address, old, new)))) = found {
            self.message = Some(format!("The next {} writes {new} to RAM[{address}], which holds {old}", M::STEP));
        }
        found.is_some()
    }

    fn stop_for(&mut self, fault: Fault) {
        let message = self.explain(&fault);
        let is_os_error = Some(self.machine().position()) == self.os_error;
        let os_error = || with_callers(Diagnostic::error(&*message), &self.machine().callers());
        self.error = if fault.is_breakpoint { is_os_error.then(os_error) } else { Some(fault.diagnostic) };
        self.message = Some(message);
    }

    fn explain(&self, fault: &Fault) -> String {
        if !fault.is_breakpoint {
            return format!("Fault: {}", fault.diagnostic.message());
        } else if Some(self.machine().position()) != self.os_error {
            return "Stopped at a breakpoint".into();
        } else if !self.machine().has_frames() {
            return "The program called Sys.error".into();
        }
        let code = self.cell(self.cell(ARG)) as i16;
        format!("Sys.error({code}){}", jackc::os::error_meaning(code).map(|it| format!(": {it}")).unwrap_or_default())
    }

    /// Where a breakpoint comes to lie, and its positions.
    fn resolve(&self, breakpoint: &Breakpoint) -> Option<(Breakpoint, Vec<usize>)> {
        Some(match breakpoint {
            Breakpoint::Function { function } => (breakpoint.clone(), vec![self.machine().function_entry(function)?]),
            Breakpoint::Line { file, line } => {
                let (line, positions) = self.map.line_with_code(file, *line)?;
                (Breakpoint::Line { file: file.clone(), line }, positions)
            }
        })
    }

    fn toggle_breakpoint(&mut self, breakpoint: &Breakpoint) {
        match (self.resolve(breakpoint), breakpoint) {
            (Some((breakpoint, _)), _) => toggle(&mut self.marks.breakpoints, breakpoint),
            (None, Breakpoint::Function { function }) => {
                self.message = Some(format!("The program has no code for a function or label {function}"));
            }
            (None, Breakpoint::Line { file, line }) => {
                self.message = Some(format!("{file} has no code from line {line} on"));
            }
        }
        let positions = self.marks.breakpoints.iter().filter_map(|it| self.resolve(it)).flat_map(|it| it.1);
        self.stops = positions.chain(self.os_error).collect();
        self.stops.sort_unstable();
    }

    /// Ends whatever is under way. A profile that is cut short returns to where it was asked for.
    fn stop(&mut self) {
        if let Goal::Profile { end, .. } = std::mem::replace(&mut self.goal, Goal::None) {
            self.timeline.seek(end);
        }
    }

    fn finish_command(&mut self) {
        let (until, now) = (self.until_step(Unit::Command, Depth::Into), self.timeline.now());
        if !self.has_arrived(until)
            && let Err(fault) = self.forwards(until, now, LONGEST_COMMAND)
        {
            self.stop_for(fault);
        }
    }
}

fn toggle<T: PartialEq>(list: &mut Vec<T>, item: T) {
    match list.iter().position(|other| *other == item) {
        Some(index) => drop(list.remove(index)),
        None => list.push(item),
    }
}

impl<M: Debuggee> Debugger for Control<M> {
    fn command(&mut self, command: Command) {
        let was_going_forwards = matches!(self.goal, Goal::Forwards { .. });
        if !matches!(command, Command::Set { .. } | Command::Break { .. } | Command::Watch { .. }) {
            self.stop();
        }
        if let Goal::Forwards { idle_since, is_asleep, .. } = &mut self.goal {
            (*idle_since, *is_asleep) = (None, false);
        }
        match command {
            Command::Run { backwards } => self.start(Until::Mark, backwards),
            Command::Pause if was_going_forwards => self.finish_command(),
            Command::Pause => {}
            Command::Step { unit, depth, backwards } => self.start(self.until_step(unit, depth), backwards),
            Command::LastWrite { address } => self.start(Until::Write(address), true),
            Command::Seek { time } => {
                (self.message, self.error) = (None, None);
                self.timeline.seek(time);
            }
            // In the middle of a search it would cut off the history at a moment that nobody chose.
            Command::Set { .. } if self.activity() == Activity::Searching => {}
            Command::Set { address, value } => self.timeline.set(address, value),
            Command::Break { at } => self.toggle_breakpoint(&at),
            Command::Watch { address } => toggle(&mut self.marks.watches, address),
            Command::Profile => {
                if was_going_forwards {
                    self.finish_command();
                }
                let profiler = Box::new(Profiler::new(&self.map, self.machine().has_frames()));
                self.goal = Goal::Profile { profiler, end: self.timeline.now() };
                self.timeline.seek(0);
            }
        }
    }

    fn advance(&mut self, steps: u64) {
        self.goal = match std::mem::replace(&mut self.goal, Goal::None) {
            Goal::Forwards { until, from, busy_at, idle_since, is_asleep: false } => {
                match self.forwards(until, from, steps) {
                    Ok(true) => Goal::None,
                    Ok(false) => {
                        let (now, period) = (self.timeline.now(), self.timeline.idle_period());
                        let idle_since = period.and(idle_since.or(Some(now)));
                        // One whole turn of the loop has shown that nothing in it stops the machine.
                        let is_asleep = period.zip(idle_since).is_some_and(|(period, since)| now - since >= period);
                        let has_ended = period.is_some() && self.machine().is_at_end();
                        if is_asleep || has_ended {
                            self.timeline.drop_idle_time(busy_at);
                        }
                        let busy_at = if period.is_none() || is_asleep { self.timeline.now() } else { busy_at };
                        if has_ended {
                            self.message = Some("The program has come to its end".into());
                            return;
                        }
                        Goal::Forwards { until, from, busy_at, idle_since, is_asleep }
                    }
                    Err(fault) => {
                        self.stop_for(fault);
                        Goal::None
                    }
                }
            }
            Goal::Backwards { until, fallback } if self.backwards(until, fallback) => Goal::None,
            Goal::Profile { mut profiler, end } => {
                for _ in 0..steps.min(end - self.timeline.now()) {
                    profiler.observe(&self.map, self.timeline.machine());
                    // These steps have all been taken before, without a fault.
                    let _ = self.timeline.step();
                }
                if self.timeline.now() < end {
                    Goal::Profile { profiler, end }
                } else {
                    self.profile = Some(profiler.finish(&self.map, M::STEP));
                    Goal::None
                }
            }
            goal => goal,
        };
    }

    fn activity(&self) -> Activity {
        match self.goal {
            Goal::None => Activity::Paused,
            Goal::Forwards { is_asleep: true, .. } => Activity::Idle,
            Goal::Forwards { until: Until::Mark, .. } => Activity::Running,
            Goal::Forwards { .. } => Activity::Stepping,
            Goal::Backwards { .. } | Goal::Profile { .. } => Activity::Searching,
        }
    }

    fn view(&self) -> View {
        let machine = self.machine();
        View {
            activity: self.activity(),
            message: self.message.clone(),
            error: self.error.clone(),
            step: M::STEP,
            time: self.timeline.now(),
            history: (self.timeline.start(), self.timeline.end()),
            spot: self.map.places.get(machine.position()).map(|place| place.spot).unwrap_or_default(),
            failing_row: self.failing_row,
            registers: inspect::registers(machine),
            frames: inspect::frames(machine, &self.map),
            statics: inspect::statics(machine, &self.map),
        }
    }

    fn ram(&self) -> &Ram {
        self.machine().ram()
    }

    fn files(&self) -> &[File] {
        &self.map.files
    }

    fn marks(&self) -> &Marks {
        &self.marks
    }

    fn take_profile(&mut self) -> Option<Profile> {
        self.profile.take()
    }
}
