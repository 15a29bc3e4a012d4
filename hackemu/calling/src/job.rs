//! What a tool is for, and what it is asked to do.

use std::path::Path;

use hack_source::files;

/// A kind of tool.
#[derive(Clone, Copy)]
pub struct Kind {
    /// The extensions of what it reads and of what it writes.
    pub input: &'static str,
    pub output: &'static str,
    /// Programs of one file, the simplest first.
    pub lone: &'static [Sample],
    /// Programs of several files. There are none if the tool is never given a folder.
    pub several: &'static [Sample],
    pub is_program: fn(&str) -> bool,
    /// For a tool that writes a file for each of its inputs: whether a text is that for the input of a stem. Its
    /// result is all of those in a row.
    pub is_output_of: Option<fn(&str, &str) -> bool>,
}

impl Kind {
    /// By its name. A tool that has lost the stem writes `.asm`, which has no extension.
    pub(crate) fn is_output(&self, path: &Path) -> bool {
        files::name(path)
            .rsplit_once('.')
            .is_some_and(|(_, end)| end.eq_ignore_ascii_case(self.output))
    }

    pub(crate) fn samples(&self, is_several: bool) -> &'static [Sample] {
        if is_several { self.several } else { self.lone }
    }
}

pub struct Sample {
    /// The stem and the text of each file. A lone file is renamed.
    pub files: &'static [(&'static str, &'static str)],
    /// What the output for all of them will contain.
    pub marks: &'static [&'static str],
    /// If there are any, it is only for jobs that have one of these at the start of a line. Such samples come last.
    pub only_for: &'static [&'static str],
}

/// What the book gives the tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Given {
    File,
    Folder,
}

#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The name of the program, and of its folder.
    pub name: &'a str,
    /// The name and the bytes of each, and at least one. A tool that is given a file gets the first.
    pub files: &'a [(String, Vec<u8>)],
    pub given: Given,
    /// A folder must not stand in for the file, nor the reverse.
    pub is_given_fixed: bool,
    /// Words before the path.
    pub arguments: &'a [String],
}

impl Job<'_> {
    pub(crate) fn for_file(&self, index: usize) -> Self {
        Self {
            files: &self.files[index..=index],
            given: Given::File,
            is_given_fixed: true,
            ..*self
        }
    }
}
