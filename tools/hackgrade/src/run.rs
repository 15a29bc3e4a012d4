//! Grades a class, or one student's work.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use hack_process::sandbox::Sandbox;
use hack_source::{Diagnostic, Failed, Report, count};
use rayon::prelude::*;

use crate::assignment::Assignment;
use crate::grade::{Task, Ungraded, grade};
use crate::mixups;
use crate::reports::{self, platforms};
use crate::results::{FORMAT, GRADER, Graded, Manifest, Marked, Outline, Store};
use crate::rubric::Exception;
use crate::submissions::{Class, Student, Submission, Work};

/// The `number`th of `of` equal parts of a class, counted from 1.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    number: usize,
    of: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(number, of)| {
            Some(Self {
                number: number.parse().ok()?,
                of: of.parse().ok()?,
            })
        });
        shard
            .filter(|shard| (1..=shard.of).contains(&shard.number))
            .ok_or("expected I/N with I from 1 to N, as in 2/8")
    }
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum SingleFormat {
    #[default]
    Human,
    /// Gradescope's results.json
    Gradescope,
    /// The `result` output of a GitHub Classroom step
    Classroom,
}

/// A rubric, ready to be applied.
pub struct Grader {
    assignment: Assignment,
    outline: Outline,
    /// Run students' programs even where no sandbox is to be had.
    pub allow_unsandboxed: bool,
    /// Keep no result of an earlier run.
    pub regrade: bool,
}

impl Grader {
    pub fn open(rubric: &Path, report: &mut Report) -> Result<Self, Failed> {
        mixups::check_rubric(rubric).map_err(|error| report.fail(error))?;
        let assignment = Assignment::load(rubric, report)?;
        Ok(Self {
            outline: assignment.outline(),
            assignment,
            allow_unsandboxed: false,
            regrade: false,
        })
    }

    /// Grades one submission, and returns the result as text. Being unable to is reported as an error too.
    pub fn grade_one(&self, path: &Path, format: SingleFormat, report: &mut Report) -> Result<String, Failed> {
        let class = Class::single(path).map_err(|error| report.fail(error))?;
        mixups::check_single(path, report);
        let submission = &class.submissions[0];
        let graded = self.grade(
            &submission.student,
            class.read(submission),
            self.sandbox(&[path], report).as_ref(),
        );
        if let Some(why) = &graded.ungraded {
            report.add(Diagnostic::error(format!("the submission was not graded: {why}")));
        }
        Ok(match format {
            SingleFormat::Human => platforms::human(&self.outline, &graded),
            SingleFormat::Gradescope => platforms::gradescope(&self.outline, &graded),
            SingleFormat::Classroom => platforms::classroom(&self.outline, &graded),
        })
    }

    /// Grades what is not yet graded in `output`, and returns a summary. `progress` is told how many of how many are
    /// done. Each student who could not be graded is reported as an error.
    pub fn grade_class(
        &self,
        submissions: &Path,
        output: &Path,
        shard: Option<Shard>,
        progress: impl Fn(usize, usize) + Sync,
        report: &mut Report,
    ) -> Result<String, Failed> {
        let class = Class::open(submissions, output).map_err(|error| report.fail(error))?;
        mixups::check_class(&class, submissions, &self.assignment, report);
        mixups::check_exceptions(&class, &self.assignment, report)?;
        let students = class
            .submissions
            .iter()
            .map(|submission| submission.student.id.clone())
            .collect();
        let manifest = Manifest {
            format: FORMAT,
            assignment: self.outline.clone(),
            students,
            is_by_teams: self.assignment.rubric.teams.unwrap_or_else(|| class.is_by_teams()),
        };
        let store = Store::create(output, &manifest).map_err(|error| report.fail(error))?;
        let sandbox = self.sandbox(&[submissions, output], report);

        let Shard { number, of } = shard.unwrap_or(Shard { number: 1, of: 1 });
        let own: Vec<_> = class.submissions.iter().skip(number - 1).step_by(of).collect();
        let done = AtomicUsize::new(0);
        let kept = AtomicUsize::new(0);
        let bring_up_to_date = |submission: &&Submission| {
            let work = class.read(submission);
            if self.is_up_to_date(&store, &submission.student, &work) {
                kept.fetch_add(1, Ordering::Relaxed);
            } else {
                store.save(&self.grade(&submission.student, work, sandbox.as_ref()))?;
            }
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, own.len());
            Ok(())
        };
        own.iter()
            .par_bridge()
            .try_for_each(bring_up_to_date)
            .map_err(|error| report.fail(error))?;

        let kept = match kept.into_inner() {
            0 => String::new(),
            kept => format!("Kept {} from an earlier run.\n", count(kept, "result")),
        };
        if shard.is_none() {
            return Ok(kept + &reports::finish(&store, &manifest, report)?);
        }
        let results = own
            .iter()
            .filter_map(|submission| store.load(&submission.student.id, &self.outline));
        reports::report_ungraded(results, report);
        let size = count(own.len(), "submission");
        Ok(format!(
            "{kept}Shard {number} of {of} has {size}. `hackgrade merge` writes the reports.\n"
        ))
    }

    /// `None` if students' code may not be run.
    fn sandbox(&self, secrets: &[&Path], report: &mut Report) -> Option<Sandbox> {
        let secrets: Vec<_> = secrets
            .iter()
            .map(PathBuf::from)
            .chain(self.assignment.folders.clone())
            .collect();
        let sandbox = Sandbox::confining(&secrets);
        if sandbox.is_some() || !self.allow_unsandboxed {
            return sandbox;
        }
        let warning = "there is no sandbox here, so students' programs can reach your files and the network";
        report.add(Diagnostic::warning(warning));
        Some(Sandbox::open())
    }

    fn is_up_to_date(&self, store: &Store, student: &Student, work: &Result<Work, String>) -> bool {
        let Some(earlier) = store.load(&student.id, &self.outline).filter(|_| !self.regrade) else {
            return false;
        };
        let is_same_student = earlier.name == student.name && earlier.late == student.late;
        is_same_student && earlier.ungraded.is_none() && earlier.submission == self.fingerprint(student, work)
    }

    /// It changes with all that is one student's own.
    fn fingerprint(&self, student: &Student, work: &Result<Work, String>) -> String {
        let mut fingerprint = work.as_ref().map(Work::fingerprint).unwrap_or_default();
        if let (Some(exception), _) = self.assignment.terms_for(student) {
            fingerprint += &serde_json::to_string(exception).expect("an exception is plain data");
        }
        fingerprint + &student.doubts.concat()
    }

    fn grade(&self, student: &Student, work: Result<Work, String>, sandbox: Option<&Sandbox>) -> Graded {
        let mut graded = Graded {
            format: FORMAT,
            grader: GRADER,
            id: student.id.clone(),
            name: student.name.clone(),
            late: student.late,
            platform: student.platform,
            assignment: self.outline.fingerprint.clone(),
            submission: self.fingerprint(student, &work),
            attention: student.doubts.clone(),
            ..Graded::default()
        };
        let (exception, commands) = self.assignment.terms_for(student);
        let grading = work.map_err(Ungraded).and_then(|work| {
            let task = Task {
                assignment: &self.assignment,
                work: &work,
                commands,
                sandbox,
            };
            catch_unwind(AssertUnwindSafe(|| grade(task)))
                .unwrap_or(Err(Ungraded("hackgrade itself failed on it".into())))
        });
        match grading {
            Ok(grading) => {
                graded.tests = grading.tests;
                graded.notes = grading.notes;
                graded.attention.extend(grading.attention);
                graded.is_output_only = grading.is_output_only;
            }
            Err(Ungraded(why)) => graded.ungraded = Some(why),
        }
        if let Some(exception) = exception {
            self.apply(exception, &mut graded);
        }
        graded
    }

    fn apply(&self, exception: &Exception, graded: &mut Graded) {
        let reason = exception.reason.trim_end_matches('.');
        let Some(score) = exception.score else {
            return graded
                .notes
                .push(format!("The teacher has given the command: {reason}."));
        };
        if let Some(why) = graded.ungraded.take() {
            let not_run = Marked {
                message: format!("not run: {why}"),
                ..Marked::default()
            };
            graded.tests = vec![not_run; self.outline.tests.len()];
        }
        graded.given_score = Some(score);
        graded.is_output_only = false;
        graded.notes.push(format!("The teacher has given the score: {reason}."));
        graded.attention = vec![format!("the rubric gives the score: {reason}")];
    }
}
