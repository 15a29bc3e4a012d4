//! Tries a tool on small samples, to find the way in which a program comes out of it.
//!
//! Whether that program is right plays no part, so no way is ever chosen for its score.

use std::io;

use crate::attempt::{Attempt, Reach};
use crate::callable::Callable;
use crate::invocation::Order;
use crate::job::{Given, Job, Kind, Sample};
use crate::output::OutputLocation;
use crate::way::Way;

/// The name of every sample.
const NAME: &str = "Sample";
/// A tool that waits for an answer may spin without one, so the first stop is forgiven.
const MOST_STOPS: usize = 2;

/// What Python, Node, Ruby and PHP say of a program that they cannot load.
const NO_START: [&str; 6] = [
    "^\nSyntaxError: ",
    "\nIndentationError: ",
    "\nModuleNotFoundError: ",
    "Error: Cannot find module",
    "(LoadError)",
    "PHP Parse error",
];

/// How much came out of a tool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Yield {
    #[default]
    Nothing,
    /// A file that is no program.
    Text,
    /// A program without the sample's numbers: a bootstrap alone, say, or the first of several files.
    Program,
    /// A program with all of them, for so many samples in a row.
    Whole(usize),
}

/// What was found out about one shape of job.
#[derive(Clone, Debug)]
pub struct Habit {
    pub(crate) way: Way,
    pub(crate) place: OutputLocation,
    /// It ends with an error even when it has done its work, as a `void main` does.
    pub(crate) always_complains: bool,
    pub gives: Yield,
    /// It fails before it can look at what it is given.
    pub(crate) does_not_start: bool,
    /// It was stopped at a limit.
    pub(crate) was_stopped: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Rehearsal<'a> {
    pub(crate) tool: &'a dyn Callable,
    pub(crate) kind: &'a Kind,
    pub(crate) samples: &'a [Sample],
    pub(crate) given: Given,
    pub(crate) arguments: &'a [String],
    pub(crate) is_strict: bool,
    pub(crate) line_end: &'static str,
}

impl Rehearsal<'_> {
    /// The first of the `ways` that gives the most. There is at least one.
    pub(crate) fn learn(&self, ways: &[Way]) -> io::Result<Habit> {
        self.improve(self.habit(&ways[0])?, &ways[1..])
    }

    pub(crate) fn improve(&self, mut best: Habit, ways: &[Way]) -> io::Result<Habit> {
        let mut stops = usize::from(best.was_stopped);
        for way in ways {
            if best.gives == Yield::Whole(self.samples.len()) || stops == MOST_STOPS || best.does_not_start {
                break;
            }
            if stops > 0 && !way.uses_stdin() && !way.ends_with_input_files() {
                continue;
            }
            let habit = self.habit(way)?;
            stops += usize::from(habit.was_stopped);
            best = better(best, habit);
        }
        Ok(best)
    }

    pub(crate) fn habit(&self, way: &Way) -> io::Result<Habit> {
        let first = self.attempt(&self.samples[0], way)?;
        let mut gives = self.judge(&first, &self.samples[0]);
        for (done, sample) in self.samples.iter().enumerate().skip(1) {
            if gives == Yield::Whole(done) && self.judge(&self.attempt(sample, way)?, sample) == Yield::Whole(1) {
                gives = Yield::Whole(done + 1);
            }
        }
        let place = if gives == Yield::Nothing {
            OutputLocation::default()
        } else {
            first.place.clone()
        };
        let always_complains = first.ran.complaint.is_some() && gives != Yield::Nothing;
        Ok(Habit {
            way: way.clone(),
            place,
            always_complains,
            gives,
            does_not_start: gives == Yield::Nothing && NO_START.iter().any(|sign| first.ran.log.contains(sign)),
            was_stopped: first.ran.stop.is_some(),
        })
    }

    fn attempt(&self, sample: &Sample, way: &Way) -> io::Result<Attempt> {
        let file = |&(name, text): &(&str, &str)| {
            let bytes = text.replace('\n', self.line_end).into_bytes();
            (format!("{name}.{}", self.kind.input), bytes)
        };
        let mut files: Vec<_> = sample.files.iter().map(file).collect();
        if let [(name, _)] = &mut files[..] {
            *name = format!("{NAME}.{}", self.kind.input);
        }
        let job = Job {
            name: NAME,
            files: &files,
            given: self.given,
            is_given_fixed: false,
            arguments: self.arguments,
        };
        let reach = if self.is_strict {
            Reach::TheBooksPlace
        } else {
            Reach::AnyFileOrStdout
        };
        let order = Order {
            kind: self.kind,
            job: &job,
            way,
            is_sample: true,
        };
        Attempt::make(self.tool, order, reach)
    }

    fn judge(&self, attempt: &Attempt, sample: &Sample) -> Yield {
        let Ok(text) = attempt.result.as_ref().map(|source| source.text()) else {
            return Yield::Nothing;
        };
        let is_program = (self.kind.is_program)(text);
        let has_marks = sample.marks.iter().all(|mark| text.contains(mark));
        if attempt.ran.stop.is_some() {
            Yield::Nothing
        } else if is_program && has_marks {
            Yield::Whole(1)
        } else if attempt.ran.complaint.is_some() || text.trim().is_empty() {
            Yield::Nothing
        } else if is_program {
            Yield::Program
        } else if attempt.place == OutputLocation::Printed && !has_marks {
            Yield::Nothing
        } else {
            Yield::Text
        }
    }
}

/// The earlier one, unless the later gives more.
pub(crate) fn better(earlier: Habit, later: Habit) -> Habit {
    let is_sound = !later.way.is_far_fetched() || later.is_whole();
    if is_sound && later.gives > earlier.gives {
        later
    } else {
        earlier
    }
}

impl Habit {
    pub(crate) fn is_whole(&self) -> bool {
        matches!(self.gives, Yield::Whole(_))
    }

    pub(crate) fn is_the_books(&self, given: Given) -> bool {
        self.way == Way::of_the_book(given) && self.place == OutputLocation::AsInTheBook && !self.always_complains
    }

    /// To follow "it".
    pub(crate) fn describe(&self) -> String {
        let place = match &self.place {
            OutputLocation::AsInTheBook => String::new(),
            OutputLocation::Elsewhere(words) => format!(", and writes {words}"),
            OutputLocation::Printed => ", and prints its result".into(),
        };
        let status = if self.always_complains {
            "; its exit status is ignored, since it is never 0"
        } else {
            ""
        };
        format!("is given {}{place}{status}", self.way.describe())
    }
}
