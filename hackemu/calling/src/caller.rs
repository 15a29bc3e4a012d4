//! Learns a way of calling for each shape of job, and keeps to it.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use hack_source::{Source, files};

use crate::attempt::{Attempt, Reach};
use crate::callable::Callable;
use crate::invocation::Order;
use crate::job::{Given, Job, Kind, Sample};
use crate::learn::{self, Habit, Rehearsal, Yield};
use crate::output::OutputLocation;
use crate::usage::{Mentions, Switch};
use crate::way::{Channel, Spelling, Subject, Way};

/// A tool that reads only the line ends of Windows is tried in so many of the commonest ways.
const WAYS_WITH_WINDOWS_LINES: usize = 5;

/// All about a job that could change how the tool wants to be called.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    is_several: bool,
    /// How many of the samples bear on it.
    samples: usize,
    given: Given,
    is_given_fixed: bool,
    arguments: Vec<String>,
}

impl Shape {
    fn of(job: &Job, kind: &Kind) -> Self {
        let is_lone = matches!(job.files, [(name, _)] if files::stem(Path::new(name)) == job.name);
        let is_several = job.given == Given::Folder && !is_lone;
        let lines = || {
            job.files
                .iter()
                .flat_map(|(_, bytes)| bytes.split(|&byte| byte == b'\n'))
        };
        let has = |start: &&str| lines().any(|line| line.trim_ascii_start().starts_with(start.as_bytes()));
        let bears_on_it = |sample: &&Sample| sample.only_for.is_empty() || sample.only_for.iter().any(has);
        Self {
            is_several,
            samples: kind.samples(is_several).iter().take_while(bears_on_it).count(),
            given: job.given,
            is_given_fixed: job.is_given_fixed,
            arguments: job.arguments.to_vec(),
        }
    }
}

pub struct Caller<T> {
    tool: T,
    kind: Kind,
    /// Only the book's way will do.
    is_strict: bool,
    habits: Mutex<BTreeMap<Shape, Habit>>,
    mentions: OnceLock<Mentions>,
}

/// Its methods fail only if the fault is not the tool's.
impl<T: Callable> Caller<T> {
    pub fn new(tool: T, kind: Kind) -> Self {
        Self {
            tool,
            kind,
            is_strict: false,
            habits: Mutex::default(),
            mentions: OnceLock::new(),
        }
    }

    /// It tries no way of calling but the book's.
    pub fn strict(tool: T, kind: Kind) -> Self {
        Self {
            is_strict: true,
            ..Self::new(tool, kind)
        }
    }

    pub fn call(&self, job: &Job) -> io::Result<Attempt> {
        if self.takes_only_files(job)? {
            return self.call_on_each(job);
        }
        let habit = self.habit(job)?;
        let attempt = self.call_as(job, &habit, &habit.way)?;
        let may_be_file = job.given == Given::Folder && job.files.len() == 1 && !job.is_given_fixed && !self.is_strict;
        if attempt.result.is_err() && attempt.ran.stop.is_none() && habit.gives == Yield::Nothing && may_be_file {
            // It takes no folder at all, and this one has a single file.
            let as_file = self.call(&Job {
                given: Given::File,
                ..*job
            })?;
            return Ok(if as_file.result.is_ok() { as_file } else { attempt });
        }
        Ok(attempt)
    }

    /// Whether a job for a folder must be done a file at a time, and can be.
    pub fn takes_only_files(&self, job: &Job) -> io::Result<bool> {
        if self.kind.is_output_of.is_none() || job.given == Given::File || job.is_given_fixed || self.is_strict {
            return Ok(false);
        }
        let for_folder = self.habit(job)?.gives;
        Ok(for_folder < Yield::Whole(1) && self.habit(&job.for_file(0))?.gives > for_folder)
    }

    fn call_on_each(&self, job: &Job) -> io::Result<Attempt> {
        let mut all = self.call(&job.for_file(0))?;
        for index in 1..job.files.len() {
            let Ok(so_far) = &all.result else { break };
            let mut next = self.call(&job.for_file(index))?;
            next.result = next
                .result
                .map(|more| Source::new(so_far.path(), format!("{}\n{}", so_far.text(), more.text())));
            all = next;
        }
        Ok(all)
    }

    /// Calls the tool in the ways nearest to the one that was learnt. Each comes with words to follow "given".
    pub fn call_otherwise(&self, job: &Job) -> io::Result<Vec<(String, Attempt)>> {
        let habit = self.habit(job)?;
        let is_near = |way: &Way| {
            let is_usual = way.subject.is_usual() && way.spelling != Spelling::Relative;
            is_usual && way.is_told_like(&habit.way) && *way != habit.way
        };
        let ways = self.ways(&Shape::of(job, &self.kind)).into_iter().filter(is_near);
        ways.map(|way| Ok((way.describe(), self.call_as(job, &habit, &way)?)))
            .collect()
    }

    /// Calls the tool in the way that was learnt, with one word more.
    pub fn call_with(&self, job: &Job, switch: &Switch) -> io::Result<Attempt> {
        let habit = self.habit(job)?;
        self.call_as(job, &habit, &habit.way.with(switch))
    }

    /// The flags and plain words that the tool's usage text or its manual names, the likeliest first.
    pub fn switches(&self) -> io::Result<Vec<Switch>> {
        Ok(self.mentions()?.switches().collect())
    }

    fn mentions(&self) -> io::Result<&Mentions> {
        if let Some(mentions) = self.mentions.get() {
            return Ok(mentions);
        }
        let mentions = Mentions::in_text(&self.tool.usage()?, &self.kind);
        Ok(self.mentions.get_or_init(|| mentions))
    }

    /// How the tool is called for jobs like this one. That is found out on first use.
    pub fn habit(&self, job: &Job) -> io::Result<Habit> {
        let shape = Shape::of(job, &self.kind);
        let mut habits = self.habits.lock().expect("no holder panics");
        if let Some(habit) = habits.get(&shape) {
            return Ok(habit.clone());
        }
        // Further samples are not tried on a tool that gives nothing for the first.
        let is_alike = |other: &Shape| {
            Shape {
                samples: shape.samples,
                ..other.clone()
            } == shape
        };
        if let Some((_, habit)) = habits
            .iter()
            .find(|(other, habit)| habit.gives == Yield::Nothing && is_alike(other))
        {
            return Ok(habit.clone());
        }
        let rehearsal = Rehearsal {
            tool: &self.tool,
            kind: &self.kind,
            samples: &self.kind.samples(shape.is_several)[..shape.samples],
            given: job.given,
            arguments: job.arguments,
            is_strict: self.is_strict,
            line_end: "\n",
        };
        let habit = self.learn(&rehearsal, &shape, habits.values())?;
        habits.insert(shape, habit.clone());
        Ok(habit)
    }

    fn learn<'a>(
        &self,
        rehearsal: &Rehearsal,
        shape: &Shape,
        known: impl Iterator<Item = &'a Habit>,
    ) -> io::Result<Habit> {
        let ways = self.ways(shape);
        let mut best = rehearsal.learn(&ways)?;
        if !best.is_whole() && !best.was_stopped {
            let with_windows_lines = Rehearsal {
                line_end: "\r\n",
                ..*rehearsal
            };
            let likeliest = ways.iter().take(WAYS_WITH_WINDOWS_LINES).chain([&best.way]);
            let likeliest = Vec::from_iter(likeliest.cloned());
            best = with_windows_lines.improve(best, &likeliest)?;
        }
        if self.is_strict || best.does_not_start || self.tool.takes_only_arguments() {
            return Ok(best);
        }
        // A tool that never ends on a folder may yet take that folder's files, told as it is told one.
        let as_list = known
            .filter(|habit| habit.is_whole())
            .find_map(|habit| habit.way.as_list());
        if let Some(way) = as_list.filter(|_| shape.is_several && !best.is_whole()) {
            best = learn::better(best, rehearsal.habit(&way)?);
        }
        if !best.is_whole() && !best.was_stopped {
            best = rehearsal.improve(best, &Way::all_with(self.mentions()?, self.subjects(shape)))?;
        }
        Ok(best)
    }

    /// How the tool is called for a job, to follow "it", unless that is the book's way.
    pub fn unusual_way(&self, job: &Job) -> Option<String> {
        let habit = self.habit(job).ok()?;
        (!habit.is_the_books(job.given)).then(|| habit.describe())
    }

    /// A sentence for each way that has been learnt and is not the book's.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for (shape, habit) in self.habits.lock().expect("no holder panics").iter() {
            let lead = match (self.kind.several.is_empty(), shape.is_several) {
                (true, _) => "It",
                (false, false) => "For one file, it",
                (false, true) => "For a folder, it",
            };
            let note = format!("{lead} {}.", habit.describe());
            if !habit.is_the_books(shape.given) && !notes.contains(&note) {
                notes.push(note);
            }
        }
        notes
    }

    /// The book's comes first.
    fn ways(&self, shape: &Shape) -> Vec<Way> {
        if self.is_strict {
            return vec![Way::of_the_book(shape.given)];
        }
        let mut ways = Way::all(self.subjects(shape));
        ways.retain(|way| way.channel == Channel::Argument || !self.tool.takes_only_arguments());
        ways
    }

    fn subjects(&self, shape: &Shape) -> &'static [Subject] {
        use Subject::*;
        match (shape.given, shape.is_given_fixed || self.kind.several.is_empty()) {
            (Given::File, true) => &[File, Stem],
            (Given::File, false) => &[File, Folder, FolderAndSlash, Stem],
            (Given::Folder, _) if shape.is_several => &[Folder, FolderAndSlash, EachFile],
            (Given::Folder, _) => &[Folder, FolderAndSlash],
        }
    }

    fn call_as(&self, job: &Job, habit: &Habit, way: &Way) -> io::Result<Attempt> {
        let reach = match habit.place {
            _ if self.is_strict => Reach::TheBooksPlace,
            OutputLocation::Printed => Reach::AnyFileOrStdout,
            _ => Reach::AnyFile,
        };
        let order = Order {
            kind: &self.kind,
            job,
            way,
            is_sample: false,
        };
        let attempt = Attempt::make(&self.tool, order, reach)?;
        let is_as_ever = habit.always_complains && attempt.result.is_ok() && attempt.ran.stop.is_none();
        Ok(if is_as_ever { attempt } else { attempt.minding_status() })
    }
}
