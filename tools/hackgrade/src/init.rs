//! Writes a rubric for a folder of tests.

use std::path::{Component, Path, PathBuf};

use hack_hardware::lesson;
use hack_hardware::script::chips;
use hack_source::files::{self, Disk, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Report, count};
use hackemu::script::{Edition, Script, Target};

use crate::jack::inputs_for;
use crate::os_tests;
use crate::rubric::{FORMAT, Limits, Project};

const FURTHER_TABLES: &str = r#"# [[ranking]]
# name = "Size"

# [[student]] # what you decide for one student: a `command`, a `score`, or both
# id = "1234"
# score = 40
# reason = "agreed in the lab"
"#;

/// The text of a rubric that is to lie at `rubric`, and a sentence on it.
/// Without a `project`, the tests tell which it is.
pub fn draft_rubric(
    tests: &Path,
    rubric: &Path,
    project: Option<u8>,
    edition: Edition,
) -> Result<(String, String), Diagnostic> {
    let paths = files::walk(tests)?;
    let parsed = |path: &PathBuf| {
        Some((
            path.clone(),
            Script::parse(&Disk.load(path).ok()?, &mut Report::new()).ok()?,
        ))
    };
    let mut scripts: Vec<_> = paths
        .iter()
        .filter(|path| has_extension(path, "tst"))
        .filter_map(parsed)
        .collect();
    scripts.retain(|(_, script)| !script.never_ends() && is_compared(script));
    let project = match project {
        Some(number) => Project::try_from(number).map_err(Diagnostic::error)?,
        None => guess_project(&paths, &scripts),
    };
    let mut programs: Vec<_> = paths
        .iter()
        .filter(|path| has_extension(path, "jack"))
        .map(|path| folder_of(path).to_owned())
        .collect();
    programs.dedup();
    let files: Vec<_> = match project {
        Project::Analyzer | Project::Compiler => programs.iter().collect(),
        Project::Assembler => paths.iter().filter(|path| has_extension(path, "asm")).collect(),
        _ => scripts
            .iter()
            .filter(|(_, script)| script.target() == project.target())
            .map(|(path, _)| path)
            .collect(),
    };
    if files.is_empty() {
        return Err(Diagnostic::error(format!(
            "{} has no tests for project {}",
            tests.display(),
            project as u8
        ))
        .help("`--project` says which project it is"));
    }
    let Limits { seconds, memory_mb, .. } = Limits::default();
    let options = if project.reads_jack() {
        "calling = \"any\" # \"book\": the tool must take a folder, and write into it\n"
    } else if project.has_tool() {
        "ready_files = true # false: students must hand in their tool, and not just its output\n\
         calling = \"any\" # \"book\": the tool must take one path, and write beside it\n"
    } else if project.has_chips() {
        "prove = false # true: a chip must also equal the course's for every input\n"
    } else {
        ""
    };
    let edition = match edition {
        Edition::Web => "edition = \"web\"\n",
        Edition::Desktop if project.has_chips() => "edition = \"desktop\" # \"web\": the class works in the web IDE\n",
        Edition::Desktop => "",
    };
    let keys = if project.has_chips() {
        "by_row = true, prove = true, parts = [\"Nand\"]"
    } else if project.reads_jack() {
        "arguments = [\"--flag\"]"
    } else {
        "by_row = true, cycles = 5000, max_words = 400"
    };
    let limits = if project.has_chips() {
        String::new()
    } else {
        format!("[limits] # for each run of a student's program\nseconds = {seconds}\nmemory_mb = {memory_mb}\n\n")
    };
    let mut text = format!(
        "format = {FORMAT}\nproject = {0}\nname = \"Project {0}\"\n{edition}{options}\n{limits}\
         # A test may also have: hidden = true, {keys}\n",
        project as u8
    );
    for (index, path) in files.iter().enumerate() {
        text += &format!(
            "[[test]]\nfile = {}\n",
            toml::Value::from(relative(path, folder_of(rubric)))
        );
        if files[..index]
            .iter()
            .any(|earlier| files::stem(earlier) == files::stem(path))
        {
            text += &format!(
                "name = {}\n",
                toml::Value::from(format!("{} {}", files::stem(path), index + 1))
            );
        }
        if let Some(class) = jackc::os::CLASSES
            .into_iter()
            .find(|class| project == Project::Os && files::stem(path).starts_with(class))
        {
            text += &format!("classes = [\"{class}\"]\n");
        }
        if project == Project::Compiler {
            text += inputs_for(&files::name(&Disk.real_path(path).unwrap_or_default()));
        }
        text += "points = 10\n\n";
    }
    let is_unscripted =
        |class: &&str| project == Project::Os && !files.iter().any(|path| files::stem(path).starts_with(class));
    let mut built_in = 0;
    for class in os_tests::CLASSES.into_iter().filter(is_unscripted) {
        // A teacher who has left out a class's folder has not asked for that class.
        let is_assigned = programs
            .iter()
            .any(|folder| files::name(folder) == format!("{class}Test"));
        let mark = if is_assigned { "" } else { "# " };
        text += &format!("{mark}[[test]]\n{mark}built_in = \"{class}\"\n{mark}points = 10\n\n");
        built_in += usize::from(is_assigned);
    }
    let summary = format!(
        "the rubric is for project {}, and has {}",
        project as u8,
        count(files.len() + built_in, "test")
    );
    Ok((text + FURTHER_TABLES, summary))
}

/// Some of the web IDE's scripts go by their own name. One of those is for `Nand`, which nobody builds.
fn is_compared(script: &Script) -> bool {
    let is_given = lesson(&script.source().stem()).is_some_and(|lesson| lesson.is_given);
    !script.comparisons().is_empty() || !is_given && script.inner().implied_comparison(&Disk).is_some()
}

fn guess_project(paths: &[PathBuf], scripts: &[(PathBuf, Script)]) -> Project {
    let has_functions = |path: &PathBuf| {
        has_extension(path, "vm")
            && Disk
                .load(path)
                .is_ok_and(|source| vmtranslator::vm::functions_in(&source).next().is_some())
    };
    let is_for_chips = |(_, script): &(PathBuf, Script)| script.target() == Target::Hardware;
    let has = |kind| paths.iter().any(|path| has_extension(path, kind));
    // Assembly that lies beside Jack was translated from it.
    let is_jack_in = |folder: &Path| {
        paths
            .iter()
            .any(|path| has_extension(path, "jack") && folder_of(path) == folder)
    };
    let is_own_assembly = |path: &PathBuf| has_extension(path, "asm") && !is_jack_in(folder_of(path));
    if scripts.is_empty() && has("jack") && !paths.iter().any(is_own_assembly) {
        if has("xml") {
            Project::Analyzer
        } else {
            Project::Compiler
        }
    } else if scripts.is_empty() {
        Project::Assembler
    } else if scripts.iter().all(is_for_chips) {
        let loaded = scripts.iter().flat_map(|(_, script)| chips(script.inner(), &Disk));
        let latest = loaded
            .filter_map(|chip| lesson(&files::stem(&chip)))
            .map(|lesson| lesson.project)
            .max();
        // A teacher's own chips may use every part.
        latest
            .and_then(|number| Project::try_from(number).ok())
            .unwrap_or(Project::Computer)
    } else if has("jack") {
        Project::Os
    } else if paths.iter().any(has_functions) {
        Project::Translator
    } else if has("vm") {
        Project::StackTranslator
    } else {
        Project::Assembly
    }
}

/// The way from a folder to a file, with `/` on any system.
fn relative(path: &Path, from: &Path) -> String {
    let [path, from] = [path, from].map(|path| Disk.real_path(path).unwrap_or(path.to_owned()));
    let shared = path
        .components()
        .zip(from.components())
        .take_while(|(one, other)| one == other)
        .count();
    let steps = from
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir)
        .chain(path.components().skip(shared));
    steps
        .map(|step| step.as_os_str().to_string_lossy())
        .collect::<Vec<_>>()
        .join("/")
}
