//! What came of one test.

use std::time::Duration;

use hack_source::{Failed, Report, printable};

use crate::{Mismatch, Outcome, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Passed,
    Failed,
    Skipped,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestResult {
    pub name: String,
    pub status: Status,
    /// The verdict, or the reason for skipping, in one line.
    pub message: String,
    /// Which programs were tested, and where they came from.
    pub tested: Vec<String>,
    /// `None` if the script did not get to run.
    pub outcome: Option<Outcome>,
    pub report: Report,
    /// What to try next.
    pub hint: Option<String>,
    pub duration: Duration,
}

impl TestResult {
    /// A result with nothing more to it than a message.
    pub fn new(name: impl Into<String>, status: Status, message: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            status,
            message: message.into(),
            tested: Vec::new(),
            outcome: None,
            report: Report::new(),
            hint: None,
            duration: Duration::ZERO,
        }
    }

    /// The result of a script that has run.
    pub fn of(name: String, outcome: Outcome, report: Report) -> Self {
        let mut result = Self::new(name, Status::Failed, "");
        result.report = report;
        result.conclude(outcome);
        result
    }

    /// The result that `test` fills in. If that fails, the first error in its report is the message.
    #[doc(hidden)]
    pub fn attempt(name: String, test: impl FnOnce(&mut Self) -> Result<(), Failed>) -> Self {
        let mut result = Self::new(name, Status::Failed, "");
        if let Err(Failed) = test(&mut result)
            && let Some(error) = result.report.first_error()
        {
            result.message = error.message().to_owned();
        }
        result
    }

    #[doc(hidden)]
    pub fn skip(&mut self, reason: &str) {
        self.status = Status::Skipped;
        self.message = reason.to_owned();
    }

    /// Takes the verdict of a script that has run.
    #[doc(hidden)]
    pub fn conclude(&mut self, mut outcome: Outcome) {
        outcome.outputs.clear();
        self.status = if outcome.verdict.is_success() {
            Status::Passed
        } else {
            Status::Failed
        };
        self.message = outcome.verdict.summary();
        self.outcome = Some(outcome);
    }

    /// All that is known beyond the message: the table of a mismatch, its causes, errors and warnings.
    pub fn details(&self, colour: bool) -> String {
        let mut text = String::new();
        let mut report = self.report.clone();
        if let Some(mismatch) = self.mismatch() {
            text += &mismatch.table();
            mismatch.causes.iter().for_each(|cause| report.add(cause.clone()));
        }
        text += &report.render(colour);
        if let Some(hint) = &self.hint {
            text += &format!("help: {}\n", printable(hint));
        }
        text
    }

    pub(super) fn mismatch(&self) -> Option<&Mismatch> {
        match &self.outcome.as_ref()?.verdict {
            Verdict::Mismatch(mismatch) => Some(mismatch),
            _ => None,
        }
    }
}

/// How many passed, failed and were skipped.
pub(super) fn tally(results: &[TestResult]) -> [usize; 3] {
    [Status::Passed, Status::Failed, Status::Skipped]
        .map(|status| results.iter().filter(|result| result.status == status).count())
}
