//! Builds and runs a student's translator or assembler, on a private copy and in the sandbox.

use std::cell::Cell;
use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{env, fs};

use hack_source::Source;
use hack_source::files::{self, Disk, Files, MAX_FILE_BYTES, folder_of, has_extension};
use hackemu::external::CommandLine;

use super::convention::Convention;
use super::{Blame, decoded};
use crate::assignment::{Assignment, Fixture, Subject};
use crate::rubric::{InputForm, Limits};
use crate::sandbox::{Ran, Sandbox, Scratch};
use crate::submissions::Work;

/// What a Makefile or a run-file may call that is the grader's to install.
const TOOLCHAINS: [&str; 22] = [
    "make", "cc", "c++", "gcc", "g++", "clang", "clang++", "java", "javac", "python", "python2", "python3", "node",
    "go", "cargo", "rustc", "ruby", "perl", "ghc", "dotnet", "mono", "kotlinc",
];
/// After this many runs that used up their time, the others are not waited for.
const MOST_TIMEOUTS: u32 = 3;

pub(super) struct StudentTool<'a> {
    sandbox: &'a Sandbox,
    limits: Limits,
    copy: Scratch,
    folder: PathBuf,
    run: Vec<String>,
    timeouts: Cell<u32>,
}

impl<'a> StudentTool<'a> {
    pub(super) fn build(
        work: &Work,
        convention: Convention,
        assignment: &Assignment,
        sandbox: Option<&'a Sandbox>,
    ) -> Result<Self, Blame> {
        let no_sandbox = "this system has no sandbox (Linux with Landlock) for students' programs; `--no-sandbox` runs them with your own rights";
        let (sandbox, copy) = (sandbox.ok_or(Blame::Grader(no_sandbox.into()))?, Scratch::new()?);
        for (path, bytes) in &work.files {
            // A script that was saved on Windows would name an interpreter that ends in a carriage return.
            let bytes = if bytes.starts_with(b"#!") {
                &bytes.iter().copied().filter(|&byte| byte != b'\r').collect()
            } else {
                bytes
            };
            let path = copy.path().join(path);
            fs::create_dir_all(folder_of(&path)).and_then(|()| fs::write(&path, bytes))?;
        }
        copy.open_up();
        let mut tool = Self {
            sandbox,
            limits: assignment.rubric.limits,
            folder: copy.path().join(convention.root),
            copy,
            run: convention.run,
            timeouts: Cell::new(0),
        };
        if !convention.build.is_empty() {
            tool.execute(
                "the build",
                &convention.build.iter().map(OsString::from).collect::<Vec<_>>(),
                None,
                tool.limits.build_seconds,
            )?;
            tool.copy.open_up();
        }
        // The build may have made the run-file, in whichever letter case the course uses.
        if let Some(found) = Disk
            .find(&tool.folder.join(&tool.run[0]))
            .filter(|_| tool.run[0].starts_with("./") && tool.run[0].matches('/').count() == 1)
        {
            tool.run[0] = format!("./{}", files::name(&found));
        }
        Ok(tool)
    }

    pub(super) fn has_timed_out(&self) -> bool {
        self.timeouts.get() > 0
    }

    /// What the tool makes of a test's input.
    pub(super) fn run(&self, fixture: &Fixture, line_end: &str) -> Result<Source, Blame> {
        if self.timeouts.get() >= MOST_TIMEOUTS {
            return Err(Blame::Student(
                format!("not run, since the program ran out of time {MOST_TIMEOUTS} times"),
                String::new(),
            ));
        }
        let (inputs, wanted): (Vec<_>, _) = match &fixture.subject {
            Subject::Binary(_) => (vec![&fixture.files[0]], fixture.files[0].path().with_extension("hack")),
            Subject::Script(_, program) => (
                fixture.files.iter().filter(|file| has_extension(file.path(), "vm")).collect(),
                program.with_extension("asm"),
            ),
        };
        let scratch = Scratch::new()?;
        let folder = scratch.path().join(files::stem(&wanted));
        fs::create_dir(&folder)?;
        inputs.iter().try_for_each(|file| fs::write(folder.join(file.path()), file.text().replace('\n', line_end)))?;
        let path = match (fixture.test.input, &inputs[..]) {
            (Some(InputForm::File), [file, ..]) => folder.join(file.path()),
            (None, [file]) if file.stem() == files::stem(&wanted) => folder.join(file.path()),
            _ => folder.clone(),
        };
        let words = CommandLine::new([&self.run[..], &fixture.test.arguments].concat()).with_path(&path);
        let ran = self.execute("the program", &words, Some(scratch.path()), self.limits.seconds)?;

        // A link could lead to the answers, and a pipe would never end.
        let is_plain = |path: &PathBuf| {
            path.canonicalize().is_ok_and(|real| {
                real.is_file() && scratch.path().canonicalize().is_ok_and(|inside| real.starts_with(inside))
            })
        };
        let places = [folder.join(files::name(&wanted)), path.with_extension(wanted.extension().unwrap_or_default())];
        let output = places.iter().filter_map(|place| Disk.find(place)).find(is_plain);
        let mut bytes = Vec::new();
        match output
            .map(|output| fs::File::open(output).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)))
        {
            // Some tools copy the path into their output, and results must not differ from run to run.
            Some(Ok(_)) => decoded(files::name(&wanted), bytes).map(|source| {
                Source::new(source.path(), source.text().replace(&files::name(scratch.path()), "hackgrade"))
            }),
            _ => Err(Blame::Student(
                format!("the program wrote no {} beside its input", files::name(&wanted)),
                ran.output,
            )),
        }
    }

    fn execute(&self, what: &str, words: &[OsString], input: Option<&Path>, seconds: u32) -> Result<Ran, Blame> {
        let command = words[0].to_string_lossy();
        if !command.contains('/') && !is_installed(&command) {
            return Err(not_installed(&command));
        }
        let writable: Vec<_> = [&*self.folder, self.copy.path()].into_iter().chain(input).collect();
        let ran = self.sandbox.run(words, &writable, seconds)?;
        let Some(complaint) = &ran.complaint else { return Ok(ran) };
        self.timeouts.set(self.timeouts.get() + u32::from(ran.is_out_of_time));
        match self.missing_toolchain(&command, &ran.output) {
            Some(name) => Err(not_installed(name)),
            None => Err(Blame::Student(format!("{what} {complaint}"), ran.output)),
        }
    }

    /// A toolchain that the command, its first line or its complaints name, and that does not work here.
    fn missing_toolchain(&self, command: &str, output: &str) -> Option<&'static str> {
        let mut first_line = Vec::new();
        if let Some(script) =
            Some(self.folder.join(command)).filter(|path| path.symlink_metadata().is_ok_and(|it| it.is_file()))
        {
            let _ = fs::File::open(script).and_then(|file| file.take(100).read_to_end(&mut first_line));
        }
        let first_line = String::from_utf8_lossy(&first_line);
        let complaints = output
            .lines()
            .filter(|line| ["not found", "No such file", "Permission denied"].iter().any(|words| line.contains(words)));
        let lines = complaints.chain(first_line.lines().take(1).filter(|line| line.starts_with("#!"))).chain([command]);
        let words: Vec<_> =
            lines.flat_map(|line| line.split(|it: char| !it.is_ascii_alphanumeric() && it != '+')).collect();
        let works = |name: &str| {
            let ran = Scratch::new().and_then(|scratch| {
                self.sandbox.run(
                    &[name.into(), if name == "go" { "version" } else { "--version" }.into()],
                    &[scratch.path()],
                    60,
                )
            });
            ran.is_ok_and(|ran| ran.complaint.is_none())
        };
        TOOLCHAINS.into_iter().find(|name| words.contains(name) && !(is_installed(name) && works(name)))
    }
}

fn not_installed(name: &str) -> Blame {
    Blame::Grader(format!("it needs `{name}`, which is not installed or does not run in the sandbox"))
}

fn is_installed(name: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(format!("{name}{}", env::consts::EXE_SUFFIX)).is_file())
}
