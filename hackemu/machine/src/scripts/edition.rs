//! Which of the official tools a course uses.

use std::fmt;

/// The two differ in the HDL that they take, and in where they find a chip's parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Edition {
    /// The Java tools
    #[default]
    Desktop,
    /// The web IDE
    Web,
}

#[doc(hidden)]
impl Edition {
    pub fn other(self) -> Self {
        match self {
            Self::Desktop => Self::Web,
            Self::Web => Self::Desktop,
        }
    }

    /// What messages call its hardware simulator.
    pub fn simulator(self) -> &'static str {
        match self {
            Self::Desktop => "the desktop simulator",
            Self::Web => "the web IDE",
        }
    }
}

/// As the flag and the rubric spell it.
impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Desktop => "desktop",
            Self::Web => "web",
        })
    }
}
