//! Takes commands, and keeps the goal that the debugger is working towards.

use hack_machine::{Ram, codes, os_error, with_callers};
use hack_script::Fault;
use hack_source::{Diagnostic, Report};

use crate::command::{Activity, Command, Depth, Marks, Unit};
use crate::debuggee::Debuggee;
use crate::debugger::Debugger;
use crate::inspect::{self, View};
use crate::map::{File, Line, Map};
use crate::profile::{Profile, Profiler};
use crate::search::{Search, Until};
use crate::stops::Stops;
use crate::timeline::Timeline;

/// No VM command takes longer, save one that clears hundreds of locals.
const LONGEST_COMMAND: u64 = 200;

enum Goal {
    None,
    Forwards(Forwards),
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

#[derive(Clone, Copy)]
struct Forwards {
    until: Until,
    /// A breakpoint does not hold the machine where it started.
    from: u64,
    /// The last time at which it was seen to be busy, and the first after that at which it was not.
    busy_at: u64,
    idle_since: Option<u64>,
    is_asleep: bool,
}

pub(crate) struct Control<M: Debuggee> {
    timeline: Timeline<M>,
    map: Map,
    goal: Goal,
    stops: Stops,
    profile: Option<Profile>,
    /// Why the machine last stopped, if not simply as asked.
    pub(crate) message: Option<String>,
    /// The same at length, if the program is to blame.
    error: Option<Diagnostic>,
    pub(crate) failing_row: Option<Line>,
    pub(crate) failing_cells: Vec<usize>,
}

impl<M: Debuggee> Control<M> {
    pub(crate) fn new(timeline: Timeline<M>, map: Map) -> Self {
        let stops = Stops::new(timeline.machine());
        Self {
            timeline,
            map,
            goal: Goal::None,
            stops,
            profile: None,
            message: None,
            error: None,
            failing_row: None,
            failing_cells: Vec::new(),
        }
    }

    fn search(&mut self) -> Search<'_, M> {
        Search {
            timeline: &mut self.timeline,
            map: &self.map,
            stops: &self.stops,
            message: &mut self.message,
        }
    }

    fn machine(&self) -> &M {
        self.timeline.machine()
    }

    fn forget_last_stop(&mut self) {
        self.message = None;
        self.error = None;
    }

    fn go_forwards(&mut self, until: Until) {
        self.forget_last_stop();
        let now = self.timeline.now();
        self.goal = Goal::Forwards(Forwards {
            until,
            from: now,
            busy_at: now,
            idle_since: None,
            is_asleep: false,
        });
    }

    fn go_backwards(&mut self, until: Until) {
        self.forget_last_stop();
        let fallback = match until {
            Until::Write(_) => self.timeline.now(),
            _ => self.timeline.start(),
        };
        self.goal = Goal::Backwards { until, fallback };
    }

    /// Returns what is left to do.
    fn advance_forwards(&mut self, goal: Forwards, steps: u64) -> Goal {
        match self.search().forwards(goal.until, goal.from, steps) {
            Ok(true) => Goal::None,
            Ok(false) => match self.timeline.idle_period() {
                Some(period) => self.idle(goal, period),
                None => Goal::Forwards(Forwards {
                    busy_at: self.timeline.now(),
                    idle_since: None,
                    ..goal
                }),
            },
            Err(fault) => {
                self.stop_for(fault);
                Goal::None
            }
        }
    }

    /// The machine goes round in a loop of so many steps.
    fn idle(&mut self, mut goal: Forwards, period: u64) -> Goal {
        let now = self.timeline.now();
        let since = *goal.idle_since.get_or_insert(now);
        // One whole turn of the loop has shown that nothing in it stops the machine.
        goal.is_asleep = now - since >= period;
        let has_ended = self.machine().is_at_end();
        if goal.is_asleep || has_ended {
            self.timeline.drop_idle_time(goal.busy_at);
            goal.busy_at = self.timeline.now();
        }
        if let Some(fault) = os_error::missing_function_fault(self.machine()) {
            self.stop_for(fault);
            return Goal::None;
        }
        if has_ended {
            self.message = Some("The program has come to its end".into());
            return Goal::None;
        }
        Goal::Forwards(goal)
    }

    fn advance_profile(&mut self, mut profiler: Box<Profiler>, end: u64, steps: u64) -> Goal {
        for _ in 0..steps.min(end - self.timeline.now()) {
            profiler.observe(&self.map, self.timeline.machine());
            // These steps have all been taken before, without a fault.
            let _ = self.timeline.step();
        }
        if self.timeline.now() < end {
            return Goal::Profile { profiler, end };
        }
        self.profile = Some(profiler.finish(&self.map, M::STEP));
        Goal::None
    }

    fn stop_for(&mut self, fault: Fault) {
        let machine = self.machine();
        let (message, error) = if !fault.is_breakpoint {
            (format!("Fault: {}", fault.diagnostic.message()), Some(fault.diagnostic))
        } else if os_error::entry(machine) == Some(machine.position()) {
            let message = os_error::code(machine).map_or("The program called Sys.error".into(), os_error::describe);
            (
                message.clone(),
                Some(with_callers(codes::OS_ERROR.error(message), &machine.callers())),
            )
        } else {
            ("Stopped at a breakpoint".into(), None)
        };
        self.message = Some(message);
        self.error = error;
    }

    /// Ends whatever is under way. A profile that is cut short returns to where it was asked for.
    fn stop(&mut self) {
        if let Goal::Profile { end, .. } = std::mem::replace(&mut self.goal, Goal::None) {
            self.timeline.seek(end);
        }
    }

    fn finish_command(&mut self) {
        let until = self.search().until_step(Unit::Command, Depth::Into);
        let now = self.timeline.now();
        if !self.search().has_arrived(until)
            && let Err(fault) = self.search().forwards(until, now, LONGEST_COMMAND)
        {
            self.stop_for(fault);
        }
    }
}

impl<M: Debuggee> Debugger for Control<M> {
    fn command(&mut self, command: Command) {
        let was_going_forwards = matches!(self.goal, Goal::Forwards(_));
        if !matches!(
            command,
            Command::Set { .. } | Command::Break { .. } | Command::Watch { .. }
        ) {
            self.stop();
        }
        if let Goal::Forwards(goal) = &mut self.goal {
            goal.idle_since = None;
            goal.is_asleep = false;
        }
        match command {
            Command::Run { backwards: false } => self.go_forwards(Until::Mark),
            Command::Run { backwards: true } => self.go_backwards(Until::Mark),
            Command::Pause if was_going_forwards => self.finish_command(),
            Command::Pause => {}
            Command::Step { unit, depth, backwards } => {
                let until = self.search().until_step(unit, depth);
                if backwards {
                    self.go_backwards(until);
                } else {
                    self.go_forwards(until);
                }
            }
            Command::LastWrite { address } => self.go_backwards(Until::Write(address)),
            Command::Seek { time } => {
                self.forget_last_stop();
                self.timeline.seek(time);
            }
            // In the middle of a search it would cut off the history at a moment that nobody chose.
            Command::Set { .. } if self.activity() == Activity::Searching => {}
            Command::Set { address, value } => self.timeline.set(address, value),
            Command::Break { at } => {
                if let Err(why) = self.stops.toggle_breakpoint(&at, self.timeline.machine(), &self.map) {
                    self.message = Some(why);
                }
            }
            Command::Watch { address } => self.stops.toggle_watch(address),
            Command::Profile => {
                if was_going_forwards {
                    self.finish_command();
                }
                let profiler = Box::new(Profiler::new(&self.map, self.machine().has_frames()));
                self.goal = Goal::Profile {
                    profiler,
                    end: self.timeline.now(),
                };
                self.timeline.seek(0);
            }
        }
    }

    fn advance(&mut self, steps: u64) {
        self.goal = match std::mem::replace(&mut self.goal, Goal::None) {
            Goal::Forwards(goal) if !goal.is_asleep => self.advance_forwards(goal, steps),
            Goal::Backwards { until, fallback } if self.search().backwards(until, fallback) => Goal::None,
            Goal::Profile { profiler, end } => self.advance_profile(profiler, end, steps),
            goal => goal,
        };
    }

    fn activity(&self) -> Activity {
        match self.goal {
            Goal::None => Activity::Paused,
            Goal::Forwards(Forwards { is_asleep: true, .. }) => Activity::Idle,
            Goal::Forwards(Forwards { until: Until::Mark, .. }) => Activity::Running,
            Goal::Forwards(_) => Activity::Stepping,
            Goal::Backwards { .. } | Goal::Profile { .. } => Activity::Searching,
        }
    }

    fn view(&self) -> View {
        let machine = self.machine();
        let mut warnings = Report::new();
        machine.warn(&mut warnings);
        View {
            warnings: warnings.diagnostics().to_vec(),
            segments: inspect::segments(machine, &self.map),
            failing_cells: self.failing_cells.clone(),
            activity: self.activity(),
            message: self.message.clone(),
            error: self.error.clone(),
            step: M::STEP,
            time: self.timeline.now(),
            history: (self.timeline.start(), self.timeline.end()),
            spot: self
                .map
                .places
                .get(machine.position())
                .map(|place| place.spot)
                .unwrap_or_default(),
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
        self.stops.marks()
    }

    fn take_profile(&mut self) -> Option<Profile> {
        self.profile.take()
    }
}
