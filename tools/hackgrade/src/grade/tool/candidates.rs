//! All that might be the student's tool, the likeliest first.

use std::path::{Path, PathBuf};

use hack_source::Source;
use hack_source::files::{self, folder_of, has_extension};

use super::recipes::{self, LANGUAGES, Language, OTHER_LANGUAGES, Recipe};
use super::standing::{Name, ProjectFolder, Standing, tool_names};
use crate::assignment::Commands;
use crate::code::imported_words;
use crate::grade::Task;
use crate::rubric::Project;
use crate::submissions::{Work, plain};

/// Folders of other people's code, and of what a build has made.
const NOT_THE_STUDENTS: [&str; 8] = [
    "node_modules",
    "venv",
    "site-packages",
    "vendor",
    "CMakeFiles",
    "target",
    "obj",
    "wrapper",
];

/// A launcher is held against so many scripts.
const MOST_NEIGHBOURS: usize = 50;

pub(super) struct Candidate {
    path: PathBuf,
    pub(super) standing: Standing,
    /// Each is tried if those before it gave no program.
    pub(super) recipes: Vec<Recipe>,
}

impl Candidate {
    pub(super) fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// Whether the student has said, by its name, that this is how the work is run.
    pub(super) fn is_declared(&self) -> bool {
        self.standing.name == Name::TheCourses && self.standing.place < ProjectFolder::Elsewhere
    }

    /// Whether it is a source that the student's own Makefile names. Our guess at building it then tells nothing.
    pub(super) fn is_built_by(&self, other: &Self, work: &Work) -> bool {
        let is_named = || work.text(&other.path).contains(&files::name(&self.path));
        self.standing.is_source && is_makefile(&other.path) && !self.is_rival_of(other) && is_named()
    }

    /// Whether it is another tool, and not the same one by another route.
    pub(super) fn is_rival_of(&self, chosen: &Self) -> bool {
        let is_behind = !chosen.standing.is_source && self.path.starts_with(folder_of(&chosen.path));
        !self.standing.is_prebuilt && !is_behind
    }
}

pub(super) fn find(task: Task) -> Vec<Candidate> {
    let work = task.work;
    let project = task.assignment.rubric.project;
    if let Some(commands) = task.commands {
        return vec![by_the_rubric(work, commands, project)];
    }
    let declared = declared_language(work);
    let mut found = Vec::new();
    for path in work
        .paths()
        .filter(|path| !path.iter().any(|part| NOT_THE_STUDENTS.iter().any(|it| part == *it)))
    {
        let candidate = (makefile(work, path, project))
            .or_else(|| run_file(work, path, project, declared.is_some()))
            .or_else(|| main_file(work, path, project, declared))
            .or_else(|| built_program(work, path, project));
        found.extend(candidate);
    }
    // Project 7's tool does not stand in for project 8's because that is in a language that is not run here.
    if let Some(foreign) = in_another_language(work, project).map(|path| Standing::of(path, project)) {
        found.retain(|candidate| !candidate.standing.is_source || !foreign.overshadows(&candidate.standing));
    }
    found.sort_by_key(|candidate| candidate.standing);
    found
}

/// The likeliest of the files that may be a tool, but none that is built or run here.
pub(super) fn in_another_language(work: &Work, project: Project) -> Option<&Path> {
    work.of_kinds(&OTHER_LANGUAGES)
        .min_by_key(|path| Standing::of(path, project))
}

fn by_the_rubric(work: &Work, commands: &Commands, project: Project) -> Candidate {
    // The command's files may lie in a folder of the student's making.
    let folder_for = |word: &String| {
        let named = work.named(&files::name(word.as_ref()));
        let path = named.into_iter().min_by_key(|path| Standing::of(path, project).place)?;
        let inner = Path::new(word.trim_start_matches("./"));
        let depth = if path.ends_with(inner) { inner.iter().count() } else { 1 };
        path.ancestors().nth(depth).map(Path::to_owned)
    };
    let words = commands
        .run
        .words()
        .iter()
        .chain(commands.build.iter().flat_map(|build| build.words()));
    let folder = words
        .clone()
        .find_map(folder_for)
        .unwrap_or_else(|| recipes::common_folder(work.paths()));
    let mut recipe = Recipe::new("with the rubric's command", &folder, commands.run.words().to_vec());
    recipe.build = commands.build.as_ref().map(|build| build.words().to_vec());
    let standing = Standing::of(Path::new(tool_names(project)[0]), project);
    Candidate {
        path: "the rubric's command".into(),
        standing,
        recipes: vec![recipe],
    }
}

fn is_makefile(path: &Path) -> bool {
    ["makefile", "gnumakefile", "makefile.txt"].contains(&files::name(path).to_lowercase().as_str())
}

fn is_run_file(path: &Path, project: Project) -> bool {
    let is_script = has_extension(path, "sh") || has_extension(path, "bash");
    (path.extension().is_none() || is_script) && Name::of(path, project) == Name::TheCourses
}

fn makefile(work: &Work, path: &Path, project: Project) -> Option<Candidate> {
    let text = is_makefile(path).then(|| plain(&work.text(path)))?;
    // CMake's has the paths of the student's own machine.
    if text.contains("cmakegeneratedfile") {
        return None;
    }
    let run_file = work
        .paths()
        .find(|other| folder_of(other) == folder_of(path) && is_run_file(other, project));
    let is_for_the_tool = run_file.is_some() || tool_names(project).iter().any(|name| text.contains(name));
    let is_code = |other: &Path| {
        let mut kinds = LANGUAGES
            .iter()
            .flat_map(|language| language.extensions)
            .chain(&OTHER_LANGUAGES);
        other.starts_with(folder_of(path)) && kinds.any(|kind| has_extension(other, kind))
    };
    if !is_for_the_tool && !work.paths().any(is_code) {
        return None;
    }
    let mut standing = Standing::of(path, project);
    standing.name = if is_for_the_tool {
        Name::TheCourses
    } else {
        Name::Telling
    };
    standing.is_source = false;
    Some(Candidate {
        path: path.to_owned(),
        standing,
        recipes: recipes::make(work, path, run_file, project),
    })
}

fn run_file(work: &Work, path: &Path, project: Project, has_lang_txt: bool) -> Option<Candidate> {
    let has_makefile = || {
        work.paths()
            .any(|other| folder_of(other) == folder_of(path) && is_makefile(other))
    };
    if !is_run_file(path, project) || has_makefile() {
        return None;
    }
    let mut standing = Standing::of(path, project);
    standing.is_undeclared = has_lang_txt;
    standing.is_prebuilt = recipes::is_binary(&work.files[path]);
    standing.is_source = false;
    Some(Candidate {
        path: path.to_owned(),
        standing,
        recipes: vec![recipes::run_file(work, path)],
    })
}

fn main_file(work: &Work, path: &Path, project: Project, declared: Option<&Language>) -> Option<Candidate> {
    let language = LANGUAGES.iter().find(|language| language.has(path))?;
    let mut standing = Standing::of(path, project);
    standing.is_undeclared = declared.is_some_and(|declared| declared.words != language.words);
    standing.is_prebuilt = language.is_prebuilt;
    // A script needs no mark to be a program, and it may reach its arguments through another file.
    let is_alone = || work.of_kinds(language.extensions).count() == 1;
    let needs_no_mark = language.is_script && (standing.name == Name::TheCourses || is_named_main(path) || is_alone());
    if !language.has_mark(&work.text(path)) {
        let is_program = needs_no_mark || (language.is_script && is_launcher(work, path, language));
        if !is_program {
            return None;
        }
        standing.name = standing.name.max(Name::Telling);
    }
    standing.is_idle = has_extension(path, "py") && !recipes::does_something(&work.text(path));
    let recipes = (language.recipes)(work, path);
    (!recipes.is_empty()).then(|| Candidate {
        path: path.to_owned(),
        standing,
        recipes,
    })
}

/// A program for this system under a name of the student's own.
fn built_program(work: &Work, path: &Path, project: Project) -> Option<Candidate> {
    let has_no_kind = path.extension().is_none() || has_extension(path, "out");
    if !cfg!(target_os = "linux") || !has_no_kind || !work.files[path].starts_with(b"\x7FELF") {
        return None;
    }
    let mut standing = Standing::of(path, project);
    standing.is_prebuilt = true;
    standing.name = Name::Other;
    let recipe = Recipe {
        is_a_guess: true,
        doubt: Some("a program that was handed in ready-built was graded, and may not be what its sources give"),
        ..recipes::run_file(work, path)
    };
    Some(Candidate {
        path: path.to_owned(),
        standing,
        recipes: vec![recipe],
    })
}

/// A script that brings in one which takes arguments or is called `main`, and that no other brings in.
fn is_launcher(work: &Work, path: &Path, language: &Language) -> bool {
    let imports = |one: &Path, other: &Path| {
        let stem = files::stem(other);
        imported_words(&work.text(one)).any(|word| word.eq_ignore_ascii_case(&stem))
    };
    let is_near = |other: &&Path| *other != path && other.starts_with(folder_of(path));
    let others = || work.of_kinds(language.extensions).filter(is_near).take(MOST_NEIGHBOURS);
    let is_main = |other: &Path| is_named_main(other) || language.has_mark(&work.text(other));
    others().any(|other| imports(path, other) && is_main(other)) && !others().any(|other| imports(other, path))
}

fn is_named_main(path: &Path) -> bool {
    plain(&files::stem(path)) == "main"
}

fn declared_language(work: &Work) -> Option<&'static Language> {
    let words = declared_words(work);
    LANGUAGES
        .iter()
        .find(|language| words.iter().any(|word| language.words.contains(&word.as_str())))
}

/// What `lang.txt` says, if that is no language that is known here.
pub(super) fn unknown_language(work: &Work) -> Option<String> {
    declared_words(work)
        .into_iter()
        .find(|word| word != "debug")
        .filter(|_| declared_language(work).is_none())
}

/// The words of `lang.txt`, in lower case and without versions, as in `python3.11`.
fn declared_words(work: &Work) -> Vec<String> {
    let Some(&path) = work.named("lang.txt").first() else {
        return Vec::new();
    };
    let text = match Source::decode(path, work.files[path].clone()) {
        Ok(source) => source.text().to_lowercase(),
        Err(_) => text_of_rtf(&work.text(path)).to_lowercase(),
    };
    let words = text.split(|it: char| it.is_whitespace() || ",;\"'".contains(it));
    let words = words.map(|word| word.trim_end_matches(|it: char| it.is_ascii_digit() || it == '.'));
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// In a short RTF document, the text follows the last group and stands among control words.
fn text_of_rtf(document: &str) -> String {
    let body = document
        .trim_end()
        .trim_end_matches('}')
        .rsplit('}')
        .next()
        .unwrap_or_default();
    let words: Vec<_> = body
        .split_whitespace()
        .filter_map(|word| word.split('\\').next())
        .collect();
    words.join(" ")
}
