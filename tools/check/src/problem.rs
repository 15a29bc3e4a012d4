//! What can be wrong with a translation.

use hack_explain::{Difference, difference_table};
use hack_source::Diagnostic;

/// What the stack is filled with beforehand.
pub(crate) const RUBBISH: i16 = -21_555;

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    NoOutput(String),
    NoAssembly(Diagnostic),
    Fault(String),
    Endless,
    Wrong(Vec<Difference>),
    /// An instruction that only the desktop tools take, and why.
    DesktopOnly(String, &'static str),
}

impl Problem {
    /// Shrinking may go from one wrong result to another, but not to a failure of another kind.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let is_run_time = |problem: &Self| matches!(problem, Self::Fault(_) | Self::Endless | Self::Wrong(_));
        std::mem::discriminant(self) == std::mem::discriminant(other) || (is_run_time(self) && is_run_time(other))
    }

    pub(crate) fn describe(&self) -> String {
        match self {
            Self::NoOutput(why) => why.clone(),
            Self::NoAssembly(error) => format!("the output does not assemble:\n{error}"),
            Self::Fault(what) => format!("the CPU stops: {what}"),
            Self::Endless => "the program does not come to its end".into(),
            Self::Wrong(differences) if differences.iter().any(|it| it.actual == RUBBISH) => {
                format!(
                    "{}\nThe stack was filled with {RUBBISH} beforehand.",
                    difference_table(differences)
                )
            }
            Self::Wrong(differences) => difference_table(differences),
            Self::DesktopOnly(instruction, _) => {
                format!("`{instruction}` works on the desktop tools only; `--desktop-only` allows it")
            }
        }
    }
}
