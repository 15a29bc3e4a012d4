//! The tool under test.

use std::fs;
use std::io;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use hack_source::files::{self, Disk, Files, has_extension, reason};
use hackemu::external::{self, CommandLine};

/// The files that a tool is given, all in one folder.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Input<'a> {
    /// The name and the text of each.
    pub files: &'a [(String, String)],
    /// Whether the tool is given the folder, which is called `Prog`, or else its first file.
    pub is_folder: bool,
    /// The extension of what it should write.
    pub wanted: &'static str,
}

pub trait Tool: Sync {
    /// What the tool wrote, or a sentence on why there is nothing.
    fn run(&self, input: Input) -> Result<String, String>;
}

impl<F: Fn(Input) -> Result<String, String> + Sync> Tool for F {
    fn run(&self, input: Input) -> Result<String, String> {
        self(input)
    }
}

/// A command, run on files in a temporary folder.
pub struct External {
    pub command: CommandLine,
    pub time_limit: Duration,
}

impl Tool for External {
    fn run(&self, input: Input) -> Result<String, String> {
        let scratch = tempfile::Builder::new()
            .prefix("hackgrade")
            .tempdir()
            .map_err(|error| format!("there is no temporary folder: {}", reason(&error)))?;
        let folder = scratch.path().join("Prog");
        lay_out(&folder, input.files).map_err(|error| format!("the input cannot be written: {}", reason(&error)))?;
        let path = if input.is_folder { folder.clone() } else { folder.join(&input.files[0].0) };

        let words = self.command.with_path(&path);
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]);
        let finished = external::run(command, self.time_limit).map_err(|error| {
            format!("`{}` cannot be started: {}", self.command.words()[0], self.command.why_not_started(&error))
        })?;
        let failure = |what: String| {
            format!("the tool {what}\n{}", finished.last_lines()).replace(&*scratch.path().to_string_lossy(), "…")
        };
        if let Some(complaint) = finished.complaint() {
            return Err(failure(complaint));
        }
        // Where the output goes is for the course to say, so any place nearby will do.
        let usual = vmtranslator::project::assembly_path(&Disk, &path).with_extension(input.wanted);
        let mut written = files::walk(scratch.path()).unwrap_or_default();
        written.retain(|path| has_extension(path, input.wanted));
        let Some(output) = Disk.find(&usual).or(written.pop().filter(|_| written.is_empty())) else {
            return Err(failure(format!(
                "wrote no {} {}",
                files::name(&usual),
                if input.is_folder { "in the folder" } else { "beside its input" }
            )));
        };
        Disk.load(&output).map(|source| source.text().to_owned()).map_err(|error| error.message().to_owned())
    }
}

fn lay_out(folder: &Path, files: &[(String, String)]) -> io::Result<()> {
    fs::create_dir(folder)?;
    files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
}
