//! Why a chip does not load, and what the other edition would make of it.

use hack_source::{Diagnostic, Failed};

use crate::Edition;
use crate::codes;

/// The report has the details. Of several reasons the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Refused {
    /// The official simulator refuses it too.
    ByTheRules,
    /// It is over one of our limits, or has something that the official simulator loads and may then get wrong.
    ByUs,
}

impl From<Failed> for Refused {
    fn from(Failed: Failed) -> Self {
        Self::ByTheRules
    }
}

impl From<Refused> for Failed {
    fn from(_: Refused) -> Self {
        Self
    }
}

/// Says what the simulator of `edition` does, which the one that was asked for does not.
pub(crate) fn try_edition(edition: Edition, does: &str) -> Diagnostic {
    Diagnostic::remark(format!("{} {does}", edition.simulator()))
        .coded(codes::OTHER_EDITION)
        .help(format!("if your course uses that, give `--edition {edition}`"))
}
