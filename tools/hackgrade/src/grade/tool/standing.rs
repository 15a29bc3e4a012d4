//! How likely a file is to be the tool that is asked for, going by its path alone.

use std::path::Path;

use hack_source::files;

use crate::rubric::Project;
use crate::submissions::{plain, project_of};

const MAIN_NAMES: [&str; 7] = ["main", "index", "app", "application", "program", "cli", "run"];
/// Parts of the names of the course's other tools.
const OTHER_TOOLS: [&str; 5] = ["compiler", "analyz", "tokeniz", "emulator", "disassembl"];
const NOT_FOR_JACK: [&str; 5] = ["assembl", "vmtranslat", "vmcompiler", "emulator", "hvm"];
/// Words for what is no longer the tool, whatever lies inside.
const RETIRED_WORDS: [&str; 3] = ["old", "bak", "backup"];
/// Words for what is not itself the tool.
const ASIDE_WORDS: [&str; 8] = [
    "test", "tests", "tester", "testing", "unittest", "example", "examples", "samples",
];

/// The less the likelier, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Standing {
    pub(super) place: ProjectFolder,
    /// `lang.txt` names another language.
    pub(super) is_undeclared: bool,
    /// It only defines things, so something else must start it.
    pub(super) is_idle: bool,
    /// A binary may be older than the sources beside it.
    pub(super) is_prebuilt: bool,
    pub(super) name: Name,
    is_outside_own_folder: bool,
    /// Neither its own name nor that of a folder around it speaks of this tool.
    is_unnamed: bool,
    /// A Makefile or a run-file says how its sources are meant to be run.
    pub(super) is_source: bool,
    depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ProjectFolder {
    Here,
    /// Projects 7 and 8 build one translator, and many keep it in either's folder. So it is with 10 and 11.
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
    match project {
        Project::Assembler => &["assembler", "hackassembler", "hasm"],
        Project::Analyzer => &["jackanalyzer", "jackanalyser", "syntaxanalyzer"],
        Project::Compiler => &["jackcompiler"],
        _ => &["vmtranslator", "hvm"],
    }
}

impl Standing {
    pub(super) fn of(path: &Path, project: Project) -> Self {
        let own = u8::from(project);
        let parts = path.iter().rev().map(|part| files::stem(part.as_ref()));
        let is_retired = parts.clone().any(|part| has_word(&part, &RETIRED_WORDS));
        // In the project's own folder, `compiler.py` is just an odd name.
        let counts = |part: &String| project_of(path) != Some(own) || !names_another_tool(part, project);
        let says_ours = parts.filter(counts).find_map(|part| speaks_of(&part, project));
        let place = match project_of(path) {
            _ if is_retired || says_ours == Some(false) => ProjectFolder::Elsewhere,
            Some(number) if number == own => ProjectFolder::Here,
            Some(7 | 8) if matches!(project, Project::StackTranslator | Project::Translator) => ProjectFolder::Next,
            Some(10 | 11) if project.reads_jack() => ProjectFolder::Next,
            Some(_) => ProjectFolder::Elsewhere,
            None => ProjectFolder::Here,
        };
        Self {
            place,
            is_undeclared: false,
            is_idle: false,
            is_prebuilt: false,
            name: Name::of(path, project),
            is_outside_own_folder: project_of(path) != Some(own),
            is_unnamed: says_ours.is_none(),
            is_source: true,
            depth: path.iter().count(),
        }
    }

    /// Whether it is surely meant as the tool.
    pub(super) fn is_plain(&self) -> bool {
        self.place < ProjectFolder::Elsewhere && self.name < Name::Other
    }

    pub(super) fn overshadows(&self, other: &Self) -> bool {
        self.is_plain() && self.place < other.place
    }

    pub(super) fn is_equal_to(&self, other: &Self) -> bool {
        *self
            == Self {
                depth: self.depth,
                is_source: self.is_source,
                is_unnamed: self.is_unnamed,
                ..*other
            }
    }
}

impl Name {
    pub(super) fn of(path: &Path, project: Project) -> Self {
        let stem = plain(&files::stem(path));
        if tool_names(project).contains(&stem.as_str()) {
            Self::TheCourses
        } else if MAIN_NAMES.contains(&stem.as_str()) || speaks_of(&files::stem(path), project) == Some(true) {
            Self::Telling
        } else {
            Self::Other
        }
    }
}

/// Whether the name of a file or a folder speaks of this project's tool or of something else, if of either.
fn speaks_of(name: &str, project: Project) -> Option<bool> {
    let stem = plain(name);
    let has = |words: &[&str]| words.iter().any(|word| stem.contains(word));
    let is_vm = stem.contains("vm") && !has(&["writer", "emulator"]);
    let is_vm_compiler = is_vm && has(&["compiler"]) && !project.reads_jack();
    if stem == "tools" || has_word(name, &ASIDE_WORDS) || (names_another_tool(name, project) && !is_vm_compiler) {
        return Some(false);
    }
    match project {
        Project::Assembler if has(&["assembl"]) => Some(true),
        Project::Assembler if is_vm => Some(false),
        Project::Assembler => has(&["asm"]).then_some(true),
        // The compiler grows out of the analyzer, and often keeps its name.
        Project::Analyzer | Project::Compiler => has(&["compiler", "analyz", "analys"]).then_some(true),
        _ if is_vm || has(&["translat"]) => Some(true),
        _ => has(&["assembler"]).then_some(false),
    }
}

fn names_another_tool(name: &str, project: Project) -> bool {
    let others = if project.reads_jack() {
        &NOT_FOR_JACK
    } else {
        &OTHER_TOOLS
    };
    others.iter().any(|tool| plain(name).contains(tool))
}

/// `run_tests` and `VMTest` have a word for tests, and `latest` has none.
fn has_word(name: &str, words: &[&str]) -> bool {
    let letters: Vec<char> = name.chars().collect();
    let mut parts = letters
        .chunk_by(|one, next| one.is_alphabetic() && next.is_lowercase())
        .map(String::from_iter);
    let is_it = |part: &str| words.iter().any(|word| part.eq_ignore_ascii_case(word));
    parts.any(|part| is_it(&part)) || name.split(|it: char| !it.is_alphabetic()).any(is_it)
}
