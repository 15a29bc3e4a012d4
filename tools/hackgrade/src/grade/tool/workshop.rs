//! A private copy of a student's work, in which the tool is built and run under the sandbox.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use hack_calling::process::Launcher;
use hack_process::sandbox::{Limits, Room, Sandbox};
use hack_process::{Call, CommandLine, Ran, Scratch, Snapshot};
use hack_source::files::{self, Disk, Files, folder_of, has_extension};

use super::fittings::Fittings;
use super::recipes::{BUILT, Recipe, is_binary};
use super::standing::Name;
use crate::code_page::to_utf8;
use crate::grade::Task;
use crate::rubric::{Project, Rubric};
use crate::submissions::Work;

pub(super) struct Workshop<'a> {
    sandbox: &'a Sandbox,
    rubric: &'a Rubric,
    fittings: Fittings,
    manual: String,
    copy: Scratch,
    home: PathBuf,
    environment: Vec<(&'static str, OsString)>,
}

/// A tool that is ready to run.
pub(super) struct Tool<'a> {
    workshop: Workshop<'a>,
    command: CommandLine,
}

/// A build that has run.
pub(super) struct Build {
    pub(super) ran: Ran,
    written: Vec<PathBuf>,
}

impl<'a> Workshop<'a> {
    pub(super) fn new(task: Task<'a>, recipe: &Recipe, fittings: &Fittings, sandbox: &'a Sandbox) -> io::Result<Self> {
        let work = task.work;
        let copy = Scratch::new()?;
        for (path, bytes) in &work.files {
            put(&copy.path().join(path), bytes)?;
        }
        for folder in &work.folders {
            // It may have the name of a file from another archive.
            let _ = fs::create_dir_all(copy.path().join(folder));
        }
        let home = copy.path().join(&recipe.folder);
        fs::create_dir_all(home.join(BUILT))?;
        for (name, text) in &recipe.files {
            fs::write(home.join(BUILT).join(name), text)?;
        }
        fittings.install(copy.path(), &recipe.folder);
        copy.open_up();
        let mut environment = Vec::from_iter(recipe.variables.iter().map(|&(name, value)| (name, value.into())));
        if let Some((name, folders)) = &recipe.search_path {
            let folders = folders.iter().map(|folder| copy.path().join(folder));
            environment.extend(std::env::join_paths(folders).ok().map(|folders| (*name, folders)));
        }
        Ok(Self {
            sandbox,
            rubric: &task.assignment.rubric,
            fittings: fittings.clone(),
            manual: manual(work, &recipe.folder),
            copy,
            home,
            environment,
        })
    }

    pub(super) fn build(&self, words: &[String]) -> io::Result<Build> {
        let before = Snapshot::of(vec![self.copy.path().to_owned()]);
        let words: Vec<_> = words.iter().map(OsString::from).collect();
        let call = Call {
            words: &words,
            folder: &self.home,
            stdin: &[],
        };
        let ran = self.run(call, None, &self.home.join(BUILT), self.rubric.limits.for_build())?;
        self.copy.open_up();
        Ok(Build {
            ran,
            written: before.written_since(),
        })
    }

    /// `None` if the recipe wants what the build has made, and that is no program.
    pub(super) fn into_tool(self, recipe: &Recipe, build: Option<&Build>) -> Option<Tool<'a>> {
        let mut words = recipe.run.clone();
        if words.is_empty() {
            let made = likeliest_program(&build?.written, self.rubric.project)?;
            let relative = made.strip_prefix(&self.home).unwrap_or(made);
            words.push(Path::new(".").join(relative).to_string_lossy().into_owned());
        }
        // The build may have made the run-file, in whichever letter case the course uses.
        if let Some(name) = words[0].strip_prefix("./").filter(|name| !name.contains('/'))
            && let Some(found) = Disk.find(&self.home.join(name))
        {
            words[0] = format!("./{}", files::name(&found));
        }
        Some(Tool {
            workshop: self,
            command: CommandLine::new(words),
        })
    }

    fn run(&self, call: Call, scratch: Option<&Path>, target: &Path, limits: Limits) -> io::Result<Ran> {
        let writable: Vec<_> = [self.copy.path()].into_iter().chain(scratch).collect();
        let room = Room {
            writable: &writable,
            target,
            environment: &self.environment,
            limits,
        };
        let mut ran = self.sandbox.run(call, room)?;
        ran.log = self.copy.hidden_in(&ran.log);
        Ok(ran)
    }
}

impl Launcher for Tool<'_> {
    fn command(&self) -> &CommandLine {
        &self.command
    }

    fn home(&self) -> &Path {
        &self.workshop.home
    }

    fn private_copy(&self) -> Option<&Path> {
        Some(self.workshop.copy.path())
    }

    fn manual(&self) -> &str {
        &self.workshop.manual
    }

    fn furnish(&self, inputs: &Path) {
        self.workshop.fittings.furnish(inputs);
    }

    fn launch(&self, call: Call, scratch: &Path, inputs: &Path) -> io::Result<Ran> {
        self.workshop
            .run(call, Some(scratch), inputs, self.workshop.rubric.limits.for_run())
    }
}

pub(super) fn is_manual(path: &Path) -> bool {
    let stem = files::stem(path).to_lowercase();
    stem.contains("readme") || stem == "usage"
}

/// The READMEs in the tool's folder and above it, the nearest first.
fn manual(work: &Work, home: &Path) -> String {
    let in_folder = |folder| {
        work.paths()
            .filter(move |path| folder_of(path) == folder && is_manual(path))
    };
    let texts = home.ancestors().flat_map(in_folder).map(|path| work.text(path) + "\n");
    texts.collect()
}

/// Every file is dated far back, so that any change shows. Binaries are older still, so that `make` builds them anew.
fn put(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    let mut file = File::create(path)?;
    if has_extension(path, "java") {
        file.write_all(to_utf8(bytes).as_bytes())?;
    } else if bytes.starts_with(b"#!") && !bytes.contains(&0) {
        // A script that was saved on Windows would name an interpreter that ends in a carriage return.
        file.write_all(&Vec::from_iter(bytes.iter().copied().filter(|&byte| byte != b'\r')))?;
    } else {
        file.write_all(bytes)?;
    }
    let is_made = is_binary(bytes) || has_extension(path, "o") || has_extension(path, "jar");
    let days = if is_made { 10_000 } else { 10_001 };
    file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_hours(24 * days))
}

fn likeliest_program(written: &[PathBuf], project: Project) -> Option<&Path> {
    let is_program = |path: &&PathBuf| {
        let mut start = [0; 4];
        let is_read = File::open(path)
            .and_then(|mut file| file.read_exact(&mut start))
            .is_ok();
        let is_part = ["o", "so", "obj", "dylib", "dll", "class"]
            .iter()
            .any(|kind| has_extension(path, kind));
        // What a debugger on macOS reads looks like a program.
        let is_for_debugging = path.ancestors().any(|folder| has_extension(folder, "dSYM"));
        is_read && !is_part && !is_for_debugging && (is_binary(&start) || start.starts_with(b"#!"))
    };
    let best = written
        .iter()
        .filter(is_program)
        .min_by_key(|path| (Name::of(path, project), path.iter().count()));
    best.map(PathBuf::as_path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_of_each_system_is_known_among_its_parts() {
        let mach_o = b"\xCF\xFA\xED\xFE";
        for (program, part, start) in [
            ("tool", "hasm.o", b"\x7FELF"),
            ("tool", "hasm.dylib", mach_o),
            ("tool", "tool.dSYM/DWARF/hasm", mach_o),
            ("tool.exe", "hasm.dll", b"MZ\x90\0"),
        ] {
            let folder = Scratch::new().unwrap();
            let written = [part, program].map(|name| folder.path().join(name));
            written.iter().for_each(|path| put(path, start).unwrap());
            assert_eq!(likeliest_program(&written, Project::Assembler), Some(&*written[1]));
        }
    }
}
