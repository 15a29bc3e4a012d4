//! Grades a class, or merges the shards of one.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use hack_source::{Diagnostic, Failed, Report, Severity, count};
use rayon::prelude::*;

use crate::assignment::Assignment;
use crate::grade::grade;
use crate::mixups;
use crate::reports::{Results, platforms};
use crate::results::{FORMAT, Graded, Manifest, Outline, Store, rounded};
use crate::sandbox::Sandbox;
use crate::submissions::{Class, Submission};

/// The `number`th of `of` equal parts of a class, counted from 1.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    number: usize,
    of: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text
            .split_once('/')
            .and_then(|(number, of)| Some(Self { number: number.parse().ok()?, of: of.parse().ok()? }));
        shard.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or("expected I/N with I from 1 to N, as in 2/8")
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
}

impl Grader {
    pub fn open(rubric: &Path, report: &mut Report) -> Result<Self, Failed> {
        mixups::check_rubric(rubric).map_err(|error| report.fail(error))?;
        let assignment = Assignment::load(rubric, report)?;
        Ok(Self { outline: assignment.outline(), assignment, allow_unsandboxed: false })
    }

    /// Grades one submission, and returns the result as text. Being unable to is reported as an error too.
    pub fn grade_one(&self, path: &Path, format: SingleFormat, report: &mut Report) -> Result<String, Failed> {
        let class = Class::single(path).map_err(|error| report.fail(error))?;
        mixups::check_single(path, report);
        let (graded, _) = self.grade(&class, &class.submissions[0], self.sandbox(&[path], report).as_ref(), None);
        graded
            .ungraded
            .iter()
            .for_each(|why| report.add(Diagnostic::error(format!("the submission was not graded: {why}"))));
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
        let manifest = Manifest {
            format: FORMAT,
            assignment: self.outline.clone(),
            students: class.submissions.iter().map(|it| it.id.clone()).collect(),
        };
        let store = Store::create(output, &manifest).map_err(|error| report.fail(error))?;
        let sandbox = self.sandbox(&[submissions, output], report);
        let Shard { number, of } = shard.unwrap_or(Shard { number: 1, of: 1 });
        let own: Vec<_> = class.submissions.iter().skip(number - 1).step_by(of).collect();
        let (done, kept) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let outcome = own.iter().par_bridge().try_for_each(|submission| {
            let (graded, is_new) =
                self.grade(&class, submission, sandbox.as_ref(), store.load(&submission.id, &self.outline));
            if is_new {
                store.save(&graded)?
            } else {
                _ = kept.fetch_add(1, Ordering::Relaxed)
            }
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, own.len());
            Ok(())
        });
        outcome.map_err(|error| report.fail(error))?;
        let kept = Some(kept.into_inner())
            .filter(|&kept| kept > 0)
            .map(|kept| format!("Kept {} from an earlier run.\n", count(kept, "result")))
            .unwrap_or_default();
        if shard.is_none() {
            return Ok(kept + &finish(&store, &manifest, report)?);
        }
        report_ungraded(own.iter().filter_map(|submission| store.load(&submission.id, &self.outline)), report);
        Ok(format!(
            "{kept}Shard {number} of {of} has {}. `hackgrade merge` writes the reports.\n",
            count(own.len(), "submission")
        ))
    }

    fn sandbox(&self, secrets: &[&Path], report: &mut Report) -> Option<Sandbox> {
        let is_available = Sandbox::is_available();
        if !is_available && self.allow_unsandboxed {
            report.add(Diagnostic::warning(
                "there is no sandbox here, so students' programs can reach your files and the network",
            ));
        }
        let secrets: Vec<PathBuf> =
            secrets.iter().map(|&path| path.to_owned()).chain(self.assignment.folders.clone()).collect();
        (is_available || self.allow_unsandboxed)
            .then(|| Sandbox::new(is_available, &secrets, self.assignment.rubric.limits))
    }

    /// The result, and whether it is new rather than the `earlier` one.
    fn grade(
        &self,
        class: &Class,
        submission: &Submission,
        sandbox: Option<&Sandbox>,
        earlier: Option<Graded>,
    ) -> (Graded, bool) {
        let work = class.read(submission);
        let fingerprint = work.as_ref().map(|work| work.fingerprint()).unwrap_or_default();
        let is_same = |it: &Graded| {
            it.submission == fingerprint
                && it.ungraded.is_none()
                && (&it.name, it.late) == (&submission.name, submission.late)
        };
        if let Some(earlier) = earlier.filter(is_same) {
            return (earlier, false);
        }
        let attempt = |work| {
            catch_unwind(AssertUnwindSafe(|| grade(&self.assignment, &work, sandbox)))
                .unwrap_or(Err("hackgrade itself failed on it".into()))
        };
        let outcome = work.and_then(attempt);
        let ungraded = outcome.as_ref().err().cloned();
        let (tests, notes) = outcome.unwrap_or_default();
        let Submission { id, name, late, .. } = submission;
        (
            Graded {
                format: FORMAT,
                id: id.clone(),
                name: name.clone(),
                late: *late,
                assignment: self.outline.fingerprint.clone(),
                submission: fingerprint,
                ungraded,
                notes,
                tests,
            },
            true,
        )
    }
}

/// Gathers the results of some shards in `output`, writes the reports, and returns a summary.
pub fn merge(folders: &[PathBuf], output: &Path, report: &mut Report) -> Result<String, Failed> {
    let stores: Vec<_> = folders.iter().cloned().map(Store).collect();
    let (store, manifest) = gather(&stores, output).map_err(|error| report.fail(error))?;
    finish(&store, &manifest, report)
}

fn gather(stores: &[Store], output: &Path) -> Result<(Store, Manifest), Diagnostic> {
    let manifest = stores.first().ok_or_else(|| Diagnostic::error("there is nothing to merge"))?.manifest()?;
    for store in stores {
        if store.manifest()? != manifest {
            return Err(Diagnostic::error(format!(
                "{} has another rubric or another class than {}",
                store.0.display(),
                stores[0].0.display()
            )));
        }
    }
    let find = |id: &str| {
        stores
            .iter()
            .filter_map(|store| store.load(id, &manifest.assignment))
            .min_by_key(|graded| graded.ungraded.is_some())
    };
    let missing: Vec<_> = manifest.students.iter().filter(|id| find(id).is_none()).collect();
    if let Some(first) = missing.first() {
        let error =
            Diagnostic::error(format!("there are no results for {}, such as {first}", count(missing.len(), "student")));
        return Err(error.help("a shard is missing or was cut short; run it again, and it goes on where it stopped"));
    }
    let merged = Store::create(output, &manifest)?;
    manifest.students.iter().filter_map(|id| find(id)).try_for_each(|graded| merged.save(&graded))?;
    Ok((merged, manifest))
}

fn finish(store: &Store, manifest: &Manifest, report: &mut Report) -> Result<String, Failed> {
    let results = Results::new(store, manifest);
    results.write_reports().map_err(|error| report.fail(error))?;
    let (graded, points) = (results.scores.len(), manifest.assignment.points());
    if graded < manifest.students.len() {
        report_ungraded(results.students(), report);
    }
    let mean = rounded(results.scores.iter().sum::<f64>() / graded.max(1) as f64);
    let [gradebook, overview] = ["gradebook.csv", "report.html"].map(|name| store.0.join(name));
    Ok(format!(
        "Graded {graded} of {}; the mean is {mean} of {points}.\nSee {} and {}.\n",
        count(manifest.students.len(), "submission"),
        gradebook.display(),
        overview.display()
    ))
}

fn report_ungraded(students: impl Iterator<Item = Graded>, report: &mut Report) {
    for Graded { name, ungraded, .. } in students {
        ungraded.into_iter().for_each(|why| {
            report.add_with(Severity::Error, || Diagnostic::error(format!("{name} was not graded: {why}")))
        });
    }
}
