//! Writes a rubric for a folder of tests, and packs one up for Gradescope.

use std::io::{Cursor, Write};
use std::path::{Component, Path, PathBuf};

use hack_source::files::{self, Disk, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Failed, Report};
use hackemu::script::{Script, Target};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::assignment::Assignment;
use crate::rubric::{FORMAT, Limits, Project};

/// The text of a rubric that is to lie at `rubric`. Without a `project`, the tests tell which it is.
pub fn draft_rubric(tests: &Path, rubric: &Path, project: Option<u8>) -> Result<String, Diagnostic> {
    let paths = files::walk(tests)?;
    let parsed = |path: &PathBuf| Some((path.clone(), Script::parse(&Disk.load(path).ok()?, &mut Report::new()).ok()?));
    let mut scripts: Vec<_> = paths.iter().filter(|path| has_extension(path, "tst")).filter_map(parsed).collect();
    scripts.retain(|(_, script)| {
        !script.never_ends() && !script.comparisons().is_empty() && script.target() != Target::Hardware
    });
    let project = match project {
        Some(number) => Project::try_from(number).map_err(Diagnostic::error)?,
        None => guess_project(&paths, &scripts),
    };
    let target = if project == Project::Os { Target::Vm } else { Target::Cpu };
    let files: Vec<_> = match project {
        Project::Assembler => paths.iter().filter(|path| has_extension(path, "asm")).collect(),
        _ => scripts.iter().filter(|(_, script)| script.target() == target).map(|(path, _)| path).collect(),
    };
    if files.is_empty() {
        return Err(Diagnostic::error(format!("{} has no tests for project {}", tests.display(), project as u8))
            .help("`--project` says which project it is"));
    }
    let Limits { seconds, memory_mb, .. } = Limits::default();
    let ready_files = match project {
        Project::Assembly | Project::Os => "",
        _ => "ready_files = true # false: students must hand in their tool, and not just its output\n",
    };
    let mut text = format!(
        "format = {FORMAT}\nproject = {0}\nname = \"Project {0}\"\n{ready_files}\n[limits] # for each run of a student's program\nseconds = {seconds}\nmemory_mb = {memory_mb}\n\n\
         # A test may also have: by_row = true, hidden = true, cycles = 5000, max_words = 400\n",
        project as u8
    );
    for (index, path) in files.iter().enumerate() {
        text += &format!("[[test]]\nfile = {}\n", toml::Value::from(relative(path, folder_of(rubric))));
        if files[..index].iter().any(|earlier| files::stem(earlier) == files::stem(path)) {
            text += &format!("name = {}\n", toml::Value::from(format!("{} {}", files::stem(path), index + 1)));
        }
        if let Some(class) =
            jackc::os::CLASSES.into_iter().find(|class| project == Project::Os && files::stem(path).starts_with(class))
        {
            text += &format!("classes = [\"{class}\"]\n");
        }
        text += "points = 10\n\n";
    }
    Ok(text + "# [[ranking]]\n# name = \"Code size\"\n")
}

fn guess_project(paths: &[PathBuf], scripts: &[(PathBuf, Script)]) -> Project {
    let has_functions = |path: &PathBuf| {
        has_extension(path, "vm")
            && Disk.load(path).is_ok_and(|source| source.text().lines().any(|line| line.starts_with("function")))
    };
    if scripts.is_empty() {
        Project::Assembler
    } else if paths.iter().any(|path| has_extension(path, "jack")) {
        Project::Os
    } else if paths.iter().any(has_functions) {
        Project::Translator
    } else if paths.iter().any(|path| has_extension(path, "vm")) {
        Project::StackTranslator
    } else {
        Project::Assembly
    }
}

/// The way from a folder to a file, with `/` on any system.
fn relative(path: &Path, from: &Path) -> String {
    let [path, from] = [path, from].map(|path| Path::new(".").join(path).canonicalize().unwrap_or(path.to_owned()));
    let shared = path.components().zip(from.components()).take_while(|(one, other)| one == other).count();
    let steps = from.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared));
    steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

const SETUP: &str = "#!/usr/bin/env bash
set -e
chmod +x /autograder/source/hackgrade
apt-get update
apt-get install -y python3 make gcc g++ default-jdk-headless nodejs
";

/// Gradescope copies this script to the folder above the bundle's.
const RUN: &str = "#!/usr/bin/env bash
# Add --no-sandbox only if the results say that there is no sandbox. A student's program can then read the tests.
source=$(dirname \"$(readlink -f \"$0\")\")
[ -e \"$source/rubric.toml\" ] || source=$source/source
\"$source/hackgrade\" run \"$source/rubric.toml\" \"$source/../submission\" --single --format gradescope > \"$source/../results/results.json\"
";

/// The bytes of an autograder zip with the rubric, its tests, and the `grader` binary, which must be for Linux.
pub fn gradescope_bundle(rubric: &Path, grader: &Path, report: &mut Report) -> Result<Vec<u8>, Failed> {
    let assignment = Assignment::load(rubric, report)?;
    pack(&assignment, grader)
        .map_err(|error| report.fail(Diagnostic::error(format!("cannot make the bundle: {error}"))))
}

fn pack(assignment: &Assignment, grader: &Path) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let binary = std::fs::read(grader)?;
    if !binary.starts_with(b"\x7FELF") {
        return Err("Gradescope runs Linux, so make the bundle with a hackgrade for Linux".into());
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, mode: u32, bytes: &[u8]| {
        zip.start_file(name, SimpleFileOptions::default().unix_permissions(mode))
            .and_then(|()| Ok(zip.write_all(bytes)?))
    };
    let mut rubric = assignment.rubric.clone();
    for (index, (test, fixture)) in rubric.tests.iter_mut().zip(&assignment.tests).enumerate() {
        fixture
            .files
            .iter()
            .try_for_each(|file| add(&format!("tests/{index}/{}", file.file_name()), 0o644, file.text().as_bytes()))?;
        test.file = format!("tests/{index}/{}", fixture.files[0].file_name());
    }
    add("rubric.toml", 0o644, toml::to_string(&rubric)?.as_bytes())?;
    add("setup.sh", 0o755, SETUP.as_bytes())?;
    add("run_autograder", 0o755, RUN.as_bytes())?;
    add("hackgrade", 0o755, &binary)?;
    Ok(zip.finish()?.into_inner())
}
