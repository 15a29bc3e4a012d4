//! Names for kinds of diagnostics, so that no program has to read a message.

use std::fmt;

/// The kind of a diagnostic, as in `jack/undeclared`. It stays the same however the message is worded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code(&'static str);

impl Code {
    pub(crate) const UNREADABLE: Self = Self("file/unreadable");
    pub(crate) const NOT_TEXT: Self = Self("file/not-text");
    pub(crate) const UNWRITABLE: Self = Self("file/unwritable");

    pub const fn new(name: &'static str) -> Self {
        Self(name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}
