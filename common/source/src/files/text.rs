//! A file's bytes as a source.

use std::path::PathBuf;

use crate::{Code, Diagnostic, Source, decode};

impl Source {
    /// Decodes the bytes of a file, or says what kind of file it is instead of text.
    pub fn decode(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        let path = path.into();
        match decode::text(bytes) {
            Ok(text) => Ok(Self::new(path, text)),
            Err(kind) => Err(Code::NOT_TEXT
                .error(format!("{} is {kind}, not plain text", path.display()))
                .help("open it in a code editor and save it as plain text; renaming a file does not convert it")),
        }
    }
}
