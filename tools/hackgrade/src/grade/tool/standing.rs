//! How likely a file is to be the tool that is asked for, going by its path alone.

use std::path::Path;

use hack_source::files;

use crate::rubric::Project;
use crate::submissions::{plain, project_of};

const MAIN_NAMES: [&str; 7] = ["main", "index", "app", "application", "program", "cli", "run"];
/// Parts of names that belong to the course's other tools, or to what is no longer or not itself the tool.
const FOREIGN_WORDS: [&str; 8] =
    ["compiler", "analyz", "tokeniz", "emulator", "disassembl", "test", "backup", "example"];
const FOREIGN_NAMES: [&str; 4] = ["old", "bak", "tools", "samples"];

/// The less the likelier, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Standing {
    pub(super) place: Place,
    /// `lang.txt` names another language.
    pub(super) is_undeclared: bool,
    /// A binary may be older than the sources beside it.
    pub(super) is_prebuilt: bool,
    pub(super) name: Name,
    is_outside_own_folder: bool,
    /// A Makefile or a run-file says how its sources are meant to be run.
    pub(super) is_source: bool,
    depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Here,
    /// Projects 7 and 8 build one translator, and many keep it in either's folder.
    Next,
    Elsewhere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Name {
    TheCourses,
    /// Such as `main` or `my_translator`.
    Telling,
    Other,
}

/// What courses call the tool.
pub(super) fn tool_names(project: Project) -> &'static [&'static str] {
    if project == Project::Assembler { &["assembler", "hackassembler", "hasm"] } else { &["vmtranslator", "hvm"] }
}

impl Standing {
    pub(super) fn of(path: &Path, project: Project) -> Self {
        let own = u8::from(project);
        let says_ours = path.iter().rev().find_map(|part| speaks_of(&part.to_string_lossy(), project));
        let place = match project_of(path) {
            _ if says_ours == Some(false) => Place::Elsewhere,
            Some(number) if number == own => Place::Here,
            Some(7 | 8) if project != Project::Assembler => Place::Next,
            Some(_) => Place::Elsewhere,
            None => Place::Here,
        };
        Self {
            place,
            is_undeclared: false,
            is_prebuilt: false,
            name: Name::of(path, project),
            is_outside_own_folder: project_of(path) != Some(own),
            is_source: true,
            depth: path.iter().count(),
        }
    }

    /// Whether it is surely meant as the tool.
    pub(super) fn is_plain(&self) -> bool {
        self.place < Place::Elsewhere && self.name < Name::Other
    }

    pub(super) fn overshadows(&self, other: &Self) -> bool {
        self.is_plain() && self.place < other.place
    }

    pub(super) fn is_equal_to(&self, other: &Self) -> bool {
        *self == Self { depth: self.depth, is_source: self.is_source, ..*other }
    }
}

impl Name {
    pub(super) fn of(path: &Path, project: Project) -> Self {
        let stem = plain(&files::stem(path));
        if tool_names(project).contains(&stem.as_str()) {
            Self::TheCourses
        } else if MAIN_NAMES.contains(&stem.as_str()) || speaks_of(&stem, project) == Some(true) {
            Self::Telling
        } else {
            Self::Other
        }
    }
}

/// Whether the name of a file or a folder speaks of this project's tool or of something else, if of either.
fn speaks_of(name: &str, project: Project) -> Option<bool> {
    let stem = plain(&files::stem(name.as_ref()));
    let has = |words: &[&str]| words.iter().any(|word| stem.contains(word));
    let is_vm = stem.contains("vm") && !has(&["writer", "emulator"]);
    if FOREIGN_NAMES.contains(&stem.as_str()) || (has(&FOREIGN_WORDS) && !(is_vm && has(&["compiler"]))) {
        return Some(false);
    }
    match project {
        Project::Assembler if has(&["assembl"]) => Some(true),
        Project::Assembler if is_vm => Some(false),
        Project::Assembler => has(&["asm"]).then_some(true),
        _ if is_vm || has(&["translat"]) => Some(true),
        _ => has(&["assembler"]).then_some(false),
    }
}
