//! For the machines' own tests: cases in files, mutated input, and a folder to run a command in.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use hack_process::Scratch;
use hack_source::Source;
use hack_source::files::{self, Disk, Files};

/// A program that says in its comments what it expects.
pub struct Case(pub Source);

impl Case {
    /// Every file of a kind at or below a folder.
    pub fn all(folder: &Path, extension: &str) -> Vec<Self> {
        let mut paths = files::walk(folder).expect("the folder is there");
        paths.retain(|path| files::has_extension(path, extension));
        assert!(!paths.is_empty(), "{} has no cases", folder.display());
        paths
            .iter()
            .map(|path| Self(Disk.load(path).expect("a case is text")))
            .collect()
    }

    /// What follows `// KEY ` on the lines that begin so.
    pub fn notes(&self, key: &str) -> Vec<&str> {
        let prefix = format!("// {key} ");
        self.0
            .text()
            .lines()
            .filter_map(|line| line.strip_prefix(&prefix))
            .collect()
    }

    /// Each note of a key must be said. Without such notes, nothing may be.
    pub fn expect(&self, key: &str, said: &str) {
        let name = self.0.file_name();
        assert_eq!(said.is_empty(), self.notes(key).is_empty(), "{name}: {key}\n{said}");
        for words in self.notes(key) {
            assert!(said.contains(words), "{name}: {key} {words}\n{said}");
        }
    }
}

/// The same bytes after a few slips: changed, dropped, doubled or cut off. `below(n)` gives a random number below n.
pub fn mutated(original: &[u8], mut below: impl FnMut(usize) -> usize) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..=below(4) {
        if bytes.is_empty() {
            break;
        }
        let at = below(bytes.len());
        let end = bytes.len().min(at + 1 + below(12));
        match below(16) {
            0 => bytes.truncate(at),
            1..=2 => drop(bytes.drain(at..end)),
            3..=4 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            5..=7 => bytes[at] = [0, 0x7F, 0x80, 0xFF][below(4)],
            8..=11 => bytes[at] = original[below(original.len())],
            _ => bytes[at] = below(256) as u8,
        }
    }
    bytes
}

pub struct Folder {
    command: &'static str,
    scratch: Scratch,
}

#[derive(Debug)]
pub struct Said {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(command: &'static str, files: &[(&str, &str)]) -> Self {
        let scratch = Scratch::new().expect("there is room");
        for (name, text) in files {
            fs::write(scratch.path().join(name), text).expect("there is room");
        }
        Self { command, scratch }
    }

    pub fn run(&self, arguments: &[&str], input: &str) -> Said {
        self.run_into(Stdio::piped(), arguments, input)
    }

    /// With a closed pipe for its output.
    pub fn run_unread(&self, arguments: &[&str]) -> Said {
        let (_, writer) = std::io::pipe().expect("there is room");
        self.run_into(writer.into(), arguments, "")
    }

    fn run_into(&self, stdout: Stdio, arguments: &[&str], input: &str) -> Said {
        let input_path = self.scratch.path().join(".input");
        let input = fs::write(&input_path, input)
            .and_then(|()| File::open(input_path))
            .expect("there is room");
        let mut command = Command::new(self.command);
        let output = command
            .args(arguments)
            .current_dir(self.scratch.path())
            .stdin(input)
            .stdout(stdout)
            .output()
            .expect("it is built");
        Said {
            status: output.status.code().expect("it does not crash"),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.scratch.path().join(name)).expect("it was written")
    }
}
