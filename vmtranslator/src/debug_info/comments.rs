//! How debug information is stored. It lives in the assembly's own comments, so it goes wherever the `.asm` file goes:
//!
//! ```text
//! // Translated by vmtranslator at -O1
//! // Main.vm:12: push constant 3 // Main.jack:5
//! ```
//!
//! A row of such comments holds for the instructions below it, up to the next comment.

use std::fmt::Write;

use clap::ValueEnum;
use hack_source::{Source, printable};
use rustc_hash::FxHashMap;

use crate::vm::{Command, Program};
use crate::{Level, VmOrigin};

/// With the level, the first line of all assembly that the translator writes.
pub(crate) const HEADER: &str = "// Translated by vmtranslator at ";

/// The level, and the offset of the line that says it. Someone may have put a name or a licence above that.
pub(crate) fn header(assembly: &Source) -> Option<(Level, usize)> {
    assembly.opening_comments().find_map(|(offset, line)| {
        let level = line.strip_prefix(HEADER)?.strip_prefix("-O")?.get(..1)?;
        Some((Level::from_str(level, false).ok()?, offset))
    })
}

/// A [`VmOrigin`] in someone else's text.
#[derive(Clone, Copy)]
pub(crate) struct Comment<'a> {
    pub(super) file: &'a str,
    pub(super) line: usize,
    pub(super) command: &'a str,
    pub(super) jack: Option<(&'a str, usize)>,
}

impl<'a> Comment<'a> {
    /// From what follows `// `.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let numbered = |text: &'a str| {
            let (file, line) = text.rsplit_once(':')?;
            Some((file, line.parse().ok()?))
        };
        memchr::memchr_iter(b':', text.as_bytes()).find_map(|at| {
            let rest = text[at..].strip_prefix(": ")?;
            let (file, line) = numbered(&text[..at])?;
            let (command, jack) = rest.split_once(" // ").unwrap_or((rest, ""));
            let jack = numbered(jack);
            Some(Self {
                file,
                line,
                command,
                jack,
            })
        })
    }
}

impl From<Comment<'_>> for VmOrigin {
    fn from(comment: Comment) -> Self {
        Self {
            file: comment.file.to_owned(),
            line: comment.line,
            command: comment.command.to_owned(),
            jack: comment.jack.map(|(file, line)| (file.to_owned(), line)),
        }
    }
}

pub(crate) struct CommentWriter<'a> {
    program: &'a Program,
    /// For each file, how its comments begin.
    openings: Vec<String>,
    /// How they go on after the line number, since most commands occur many times.
    commands: FxHashMap<Command, String>,
}

impl<'a> CommentWriter<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        let openings = program
            .files()
            .iter()
            .map(|file| format!("// {}:", printable(&file.file_name())))
            .collect();
        Self {
            program,
            openings,
            commands: FxHashMap::default(),
        }
    }

    pub(crate) fn write(&mut self, text: &mut String, at: usize) {
        let Self {
            program,
            openings,
            commands,
        } = self;
        let (source, span) = program.place(at);
        *text += &openings[program.file_at(at)];
        *text += itoa::Buffer::new().format(source.line_number(span));
        *text += commands
            .entry(program.commands()[at])
            .or_insert_with(|| format!(": {}", program.named(at)));
        if let Some((file, line)) = program.jack_place(at) {
            let _ = write!(text, " // {file}:{line}");
        }
        text.push('\n');
    }
}
