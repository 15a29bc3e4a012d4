//! The list that a run gathers its diagnostics in.

use std::fmt;

use crate::code::Code;
use crate::diagnostic::{Diagnostic, Severity};
use crate::render;
use crate::wording::count;

/// Says that a step failed and that the [`Report`] it was given holds the reasons.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failed;

/// The diagnostics of one run. It keeps the first [`Report::CAP`] of each gravity, counts the rest, and shows the
/// gravest first.
#[derive(Clone, Debug, Default)]
pub struct Report {
    kept: Vec<Diagnostic>,
    /// For each [`Gravity`].
    seen: [usize; 4],
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gravity {
    Error,
    GraveWarning,
    Usual,
    Advice,
}

impl Gravity {
    fn of(diagnostic: &Diagnostic) -> Self {
        match diagnostic.severity() {
            Severity::Warning if diagnostic.0.is_grave => Self::GraveWarning,
            severity => severity.into(),
        }
    }
}

impl From<Severity> for Gravity {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Error => Self::Error,
            Severity::Warning | Severity::Note => Self::Usual,
            Severity::Advice => Self::Advice,
        }
    }
}

impl Report {
    pub const CAP: usize = 20;

    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        if self.admits(Gravity::of(&diagnostic)) {
            self.kept.push(diagnostic);
        }
    }

    /// Builds the diagnostic only if it will be kept, so that a file full of faults costs no search for suggestions.
    pub fn add_with(&mut self, severity: Severity, build: impl FnOnce() -> Diagnostic) {
        if self.admits(severity.into()) {
            let mut diagnostic = build();
            diagnostic.0.severity = severity;
            self.kept.push(diagnostic);
        }
    }

    /// Adds a warning that the program halts or goes wrong. It is shown before the others, however many those are.
    #[doc(hidden)]
    pub fn add_grave(&mut self, build: impl FnOnce() -> Diagnostic) {
        if self.admits(Gravity::GraveWarning) {
            let mut warning = build();
            warning.0.is_grave = true;
            self.kept.push(warning);
        }
    }

    /// Counts one more, and says whether there is room for it.
    fn admits(&mut self, gravity: Gravity) -> bool {
        self.seen[gravity as usize] += 1;
        self.seen[gravity as usize] <= Self::CAP
    }

    fn errors(&self) -> usize {
        self.seen[Gravity::Error as usize]
    }

    /// Adds the diagnostic that ends a step.
    pub fn fail(&mut self, diagnostic: Diagnostic) -> Failed {
        self.add(diagnostic);
        Failed
    }

    /// Runs a step that carries on after faults. It has failed if it added an error. What it added is put in the
    /// order of its places, whichever pass found it.
    pub fn gather<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> Result<T, Failed> {
        let kept = self.kept.len();
        let errors = self.errors();
        let value = step(self);
        self.kept[kept..]
            .sort_by_cached_key(|it| it.place().map(|(file, at)| (file.path().to_owned(), at.range().start)));
        if self.errors() == errors {
            Ok(value)
        } else {
            Err(Failed)
        }
    }

    /// Puts other help in place of a kind's own, for a reader who cannot follow that.
    #[doc(hidden)]
    pub fn replace_help(&mut self, code: Code, help: &str) {
        for diagnostic in self
            .kept
            .iter_mut()
            .filter(|diagnostic| diagnostic.code() == Some(code))
        {
            diagnostic.0.help = Some(help.to_owned());
        }
    }

    pub fn drop_advice(&mut self) {
        self.kept.retain(|diagnostic| diagnostic.severity() != Severity::Advice);
        self.seen[Gravity::Advice as usize] = 0;
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.kept
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.kept
            .iter()
            .find(|diagnostic| diagnostic.severity() == Severity::Error)
    }

    pub fn render(&self, colour: bool) -> String {
        let mut shown = Vec::from_iter(&self.kept);
        shown.sort_by_key(|diagnostic| Gravity::of(diagnostic));
        let mut text: String = shown
            .iter()
            .map(|diagnostic| render::render(diagnostic, colour) + "\n")
            .collect();
        let [errors, warnings @ ..] = self.seen.map(|seen| seen.saturating_sub(Self::CAP));
        for (hidden, noun) in [(errors, "more error"), (warnings.iter().sum(), "more warning")] {
            if hidden > 0 {
                text += &format!("note: {} not shown\n", count(hidden, noun));
            }
        }
        text
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_does_not_crowd_out_a_warning() {
        let mut report = Report::new();
        (0..Report::CAP + 2).for_each(|_| report.add(Diagnostic::new(Severity::Advice, "perhaps")));
        report.add(Diagnostic::warning("surely"));
        assert!(report.to_string().ends_with("2 more warnings not shown\n"));
        report.drop_advice();
        assert_eq!(report.to_string().trim_end(), "warning: surely");
    }

    #[test]
    fn the_gravest_come_first_however_late_they_are_found() {
        let mut report = Report::new();
        report.add(Diagnostic::new(Severity::Advice, "perhaps"));
        (0..Report::CAP + 1).for_each(|_| report.add(Diagnostic::warning("odd")));
        report.add_grave(|| Diagnostic::warning("it halts"));
        report.add(Diagnostic::error("wrong"));
        let odd = "warning: odd\n".repeat(Report::CAP);
        let expected =
            format!("error: wrong\nwarning: it halts\n{odd}warning: perhaps\nnote: 1 more warning not shown\n");
        assert_eq!(report.to_string(), expected);
    }
}
