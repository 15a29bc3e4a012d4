//! Names for kinds of diagnostics, so that no program has to read a message.

use std::fmt;

/// The kind of a diagnostic, as in `jack/undeclared`. It stays the same however the message is worded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code(&'static str);

impl Code {
    pub const fn new(name: &'static str) -> Self {
        Self(name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}
