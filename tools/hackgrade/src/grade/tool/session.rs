//! A built tool, on its way through the tests.

use std::collections::BTreeMap;

use hack_calling::samples::{ANALYZER, ASSEMBLER, COMPILER, TRANSLATOR};
use hack_calling::{Attempt, Caller, Given, Kind, Yield};
use hack_process::Stop;
use hack_process::sandbox::Sandbox;
use hack_source::count;

use super::inputs::Inputs;
use super::lacks;
use super::progress::{Progress, Stage, Trial};
use super::switches::Switches;
use super::workshop::Tool;
use crate::assignment::Fixture;
use crate::cause::Cause;
use crate::grade::marking::{self, failed};
use crate::grade::{Grading, Task, Ungraded};
use crate::results::Marked;
use crate::rubric::{Calling, Project};

/// After this many runs that used up their time, the others are not waited for.
const MOST_TIMEOUTS: usize = 3;

pub(super) struct Session<'a> {
    task: Task<'a>,
    sandbox: &'a Sandbox,
    kind: Kind,
    caller: Caller<Tool<'a>>,
    switches: Switches,
    grading: Grading,
    timeouts: usize,
    lack: Option<String>,
    /// How many tests have got a program out of it, and on how many it has ended with an error.
    programs: usize,
    errors: usize,
    /// What it said where no program came out.
    log: String,
}

impl<'a> Session<'a> {
    pub(super) fn new(task: Task<'a>, tool: Tool<'a>, sandbox: &'a Sandbox, grading: Grading) -> Self {
        let kind = match task.assignment.rubric.project {
            Project::Assembler => ASSEMBLER,
            Project::Analyzer => ANALYZER,
            Project::Compiler => COMPILER,
            _ => TRANSLATOR,
        };
        let caller = match task.assignment.rubric.calling {
            Calling::Book => Caller::strict(tool, kind),
            Calling::Any => Caller::new(tool, kind),
        };
        Self {
            task,
            sandbox,
            kind,
            caller,
            switches: Switches::default(),
            grading,
            timeouts: 0,
            lack: None,
            programs: 0,
            errors: 0,
            log: String::new(),
        }
    }

    pub(super) fn run(mut self, doubt: Option<&str>) -> Result<Progress, Ungraded> {
        let trial = self.trial(doubt)?;
        // More room would not help a tool that runs out of time, and another round would take as long.
        let stage = if self.timeouts > 0 {
            Stage::Ran(self.task.assignment.tests.len())
        } else {
            Stage::Ran(self.programs)
        };
        Ok(Progress {
            trial,
            stage,
            log: self.log,
        })
    }

    fn trial(&mut self, doubt: Option<&str>) -> Result<Trial, Ungraded> {
        for fixture in &self.task.assignment.tests {
            let marked = self.mark(fixture)?;
            if let Some(why) = self.lack.take() {
                return Ok(Trial::Lacks(why));
            }
            self.grading.tests.push(marked);
        }
        self.grading.notes.extend(self.caller.notes());
        self.grading.attention.extend(doubt.map(String::from));
        let first = self.grading.tests.first().map(|test| test.message.clone());
        let why = if self.programs == 0 {
            format!("no program ever came out of it ({})", first.unwrap_or_default())
        } else if self.errors == self.grading.tests.len() && self.grading.passes() == 0 {
            "it ends with an error on every test, and may be meant for another system or version".into()
        } else {
            self.flag_other_ways()?;
            self.switches.tell(self.task.work, &mut self.grading);
            return Ok(Trial::Works(std::mem::take(&mut self.grading)));
        };
        Ok(Trial::Fails(std::mem::take(&mut self.grading), why))
    }

    fn mark(&mut self, fixture: &Fixture) -> Result<Marked, Ungraded> {
        if self.timeouts >= MOST_TIMEOUTS {
            return Ok(failed(
                Cause::ToolOutOfTime,
                format!("not run, since the program ran out of time {MOST_TIMEOUTS} times"),
                "",
            ));
        }
        let (attempt, marked) = self.attempt(fixture, "\n")?;
        self.errors += usize::from(attempt.ran.complaint.is_some());
        let mut has_program = self.has_program(&attempt, &marked);
        if !has_program {
            self.log += &format!("{}\n", attempt.ran.log);
        }
        let marked = if let (Some(stop), Some(complaint)) = (attempt.ran.stop, &attempt.ran.complaint) {
            self.timeouts += usize::from(stop == Stop::Time);
            self.grading.flag(format!("the tool {complaint}"));
            marked
        } else if marked.passed || self.notices_lack(&attempt) {
            marked
        } else {
            // Editions of the course differ in their line ends, and a tool need only read the ones that its author had.
            let (attempt, again) = self.attempt(fixture, "\r\n")?;
            let is_better = again.passed || (!has_program && self.has_program(&attempt, &again));
            has_program |= is_better;
            if is_better { again } else { marked }
        };
        self.programs += usize::from(has_program);
        Ok(marked)
    }

    fn has_program(&self, attempt: &Attempt, marked: &Marked) -> bool {
        let is_program = |program: &hack_source::Source| (self.kind.is_program)(program.text());
        marked.passed || attempt.result.as_ref().is_ok_and(is_program)
    }

    fn notices_lack(&mut self, attempt: &Attempt) -> bool {
        if attempt.result.is_err() || attempt.ran.complaint.is_some() {
            self.lack = lacks::behind(&attempt.ran, self.task.work, self.sandbox);
        }
        self.lack.is_some()
    }

    fn attempt(&mut self, fixture: &Fixture, line_end: &str) -> Result<(Attempt, Marked), Ungraded> {
        let inputs = Inputs::of(fixture, line_end);
        let attempt = self.caller.call(&inputs.job())?;
        let marked = self.judge(fixture, &attempt);
        if marked.passed {
            return Ok((attempt, marked));
        }
        let Some(switched) = self
            .switches
            .mend(self.task, &self.caller, fixture, &inputs.job(), &attempt)?
        else {
            return Ok((attempt, marked));
        };
        let marked = self.judge(fixture, &switched);
        self.switches.has_gained |= marked.score > 0.0;
        Ok((switched, marked))
    }

    fn judge(&self, fixture: &Fixture, attempt: &Attempt) -> Marked {
        let mut marked = match &attempt.result {
            Ok(program) => marking::program(fixture, program, self.task.assignment),
            Err(why) => {
                let cause = match (attempt.ran.stop, &attempt.ran.complaint) {
                    (Some(Stop::Time), _) => Cause::ToolOutOfTime,
                    (Some(Stop::OtherLimit), _) => Cause::ToolOverLimit,
                    (None, Some(_)) => Cause::ToolStops,
                    (None, None) => Cause::NoOutput,
                };
                failed(cause, format!("the program {why}"), attempt.ran.last_lines())
            }
        };
        marked.run = attempt.transcript();
        if let (Ok(_), Some(complaint), false) = (&attempt.result, &attempt.ran.complaint, marked.passed) {
            marked.run += &format!("\nIt {complaint}.\n{}", attempt.ran.last_lines());
        }
        marked
    }

    /// The way of calling is never chosen by its score, but where another would score more, a person should decide.
    fn flag_other_ways(&mut self) -> Result<(), Ungraded> {
        if self.timeouts > 0 {
            return Ok(());
        }
        let mut gains = BTreeMap::<String, usize>::new();
        let failures = self.task.assignment.tests.iter().zip(self.grading.tests.clone());
        for (fixture, marked) in failures.filter(|(_, marked)| !marked.passed) {
            let inputs = Inputs::of(fixture, "\n");
            let habit = self.caller.habit(&inputs.job())?;
            let is_guessed = habit.gives < Yield::Whole(1) && self.caller.unusual_way(&inputs.job()).is_some();
            if (habit.gives == Yield::Nothing || is_guessed) && !self.caller.takes_only_files(&inputs.job())? {
                let shape = if inputs.job().given == Given::File {
                    "one file"
                } else {
                    "a folder"
                };
                self.grading.flag(format!(
                    "no way was found to get a whole program out of it for a sample of {shape}"
                ));
            }
            if matches!(
                marked.cause,
                Cause::DoesNotAssemble {
                    has_path_in_symbol: true
                }
            ) {
                self.grading
                    .flag("it puts its input's path into symbols, as a tool for Windows does here".into());
            }
            let others = self.caller.call_otherwise(&inputs.job())?;
            if let Some((way, _)) = others.iter().find(|(_, attempt)| self.judge(fixture, attempt).passed) {
                *gains.entry(way.clone()).or_default() += 1;
            }
        }
        for (way, tests) in gains {
            self.grading.flag(format!(
                "it would pass {} if it were given {way}",
                count(tests, "more test")
            ));
        }
        Ok(())
    }
}
