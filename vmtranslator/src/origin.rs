//! The source map. It lives in the assembly's own comments, so it goes wherever the `.asm` file goes:
//!
//! ```text
//! // Main.vm:12: push constant 3
//! ```
//!
//! Such a comment holds for the instructions below it, up to the next comment.

use std::fmt::Write;

use hack_source::{Source, printable};

use crate::vm::Program;

/// The first line of all assembly that the translator writes.
pub(crate) const HEADER: &str = "// Translated by vmtranslator";

/// The VM command that an instruction was made for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VmOrigin {
    /// The name of the `.vm` file, without its folder.
    pub file: String,
    pub line: usize,
    pub command: String,
}

/// Whether this translator wrote the assembly.
pub fn is_translation(assembly: &Source) -> bool {
    assembly.text().starts_with(HEADER)
}

/// The VM commands behind a line of assembly that this translator wrote: several if they were fused, and none in
/// code that the translator added.
pub fn origins(assembly: &Source, line: usize) -> Vec<VmOrigin> {
    let above = (1..line).rev().map_while(|number| assembly.line(number).filter(|_| is_translation(assembly)));
    let comments = above.map(|span| assembly.slice(span).strip_prefix("// ")).skip_while(Option::is_none);
    let mut origins: Vec<_> = comments.map_while(|comment| parse(comment?)).collect();
    origins.reverse();
    origins
}

fn parse(comment: &str) -> Option<VmOrigin> {
    comment.match_indices(": ").find_map(|(at, _)| {
        let (file, line) = comment[..at].rsplit_once(':')?;
        Some(VmOrigin { file: file.to_owned(), line: line.parse().ok()?, command: comment[at + 2..].to_owned() })
    })
}

pub(crate) struct CommentWriter<'a> {
    program: &'a Program,
    file_names: Vec<String>,
}

impl<'a> CommentWriter<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        Self { program, file_names: program.files().iter().map(|file| printable(&file.file_name())).collect() }
    }

    pub(crate) fn write(&self, text: &mut String, command: usize) {
        let (source, span) = self.program.place(command);
        let file = &self.file_names[self.program.file_at(command)];
        let _ = writeln!(text, "// {file}:{}: {}", source.line_number(span), self.program.named(command));
    }
}
