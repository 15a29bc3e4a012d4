//! How hard the translator tries, and at what.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Level {
    /// The book's mapping, command by command, for reading
    #[value(name = "0")]
    O0,
    /// The book's frames, with fused commands and shared routines
    #[value(name = "1")]
    O1,
    /// The fewest cycles that fit the ROM
    #[value(name = "2")]
    O2,
    /// The fewest words
    #[value(name = "s")]
    Os,
}

impl Level {
    /// Whether calls leave the book's frames in RAM.
    pub fn has_frames(self) -> bool {
        matches!(self, Self::O0 | Self::O1)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "-{self:?}")
    }
}
