//! A small course in a scratch folder: tests, a rubric and submissions.
#![allow(dead_code, reason = "each test file uses a part")]

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

pub(crate) const RIGHT: &str = "@7\nD=A\n@256\nM=D\n@8\nD=A\n@257\nM=D\n";

/// The same, from a run-file.
pub(crate) const TRANSLATE: &str = r#"printf '@7\nD=A\n@256\nM=D\n@8\nD=A\n@257\nM=D\n' > "${1%.vm}.asm""#;

pub(crate) fn is_installed(name: &str) -> bool {
    let is_there = std::env::split_paths(&std::env::var_os("PATH").unwrap()).any(|folder| folder.join(name).is_file());
    hack_testing::has(name, is_there)
}

/// With Python itself before a version manager's shim, which takes ten times as long to start.
static PATH: LazyLock<OsString> = LazyLock::new(|| {
    let python = Command::new("python3")
        .args(["-c", "import sys; print(sys.executable)"])
        .output();
    let python = PathBuf::from(String::from_utf8_lossy(&python.map(|said| said.stdout).unwrap_or_default()).trim());
    let mut folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect();
    let shims = folders.iter().position(|folder| folder.join("python3").is_file());
    if let Some((at, folder)) = shims.zip(python.parent()) {
        folders.insert(at, folder.to_owned());
    }
    std::env::join_paths(folders).unwrap()
});

pub(crate) struct Course(tempfile::TempDir);

impl Course {
    /// One test of project 7, with two rows.
    pub(crate) fn new(rubric: &str) -> Self {
        let course = Self(tempfile::tempdir().unwrap());
        let rows = "repeat 40 { ticktock; } output-list RAM[256]%D1.6.1; output; output-list RAM[257]%D1.6.1; output;";
        course.write(
            "tests/P/P.tst",
            format!("load P.asm, output-file P.out, compare-to P.cmp, set RAM[0] 256, {rows}"),
        );
        course.write("tests/P/P.cmp", "|RAM[256]|\n|      7 |\n|RAM[257]|\n|      8 |\n");
        course.write("tests/P/P.vm", "push constant 7\npush constant 8\n");
        course.write(
            "rubric.toml",
            format!(
                "format = 1\nproject = 7\n{rubric}\n[[test]]\nfile = \"tests/P/P.tst\"\npoints = 10\nby_row = true\n"
            ),
        );
        course
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hackgrade"));
        command.current_dir(self.path("")).args(arguments.split(' '));
        command.env("PATH", &*PATH);
        command
    }

    /// The status, and standard output followed by standard error.
    pub(crate) fn hackgrade(&self, arguments: &str) -> (i32, String) {
        let output = self.command(arguments).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    }

    pub(crate) fn submit(&self, student: &str, script: &str) {
        self.write(
            &format!("class/{student}/VMtranslator"),
            format!("#!/bin/sh\n{script}\n"),
        );
    }

    /// The message and the details of a student's first test.
    pub(crate) fn message(&self, student: &str) -> String {
        let student = self.student(student);
        format!(
            "{}: {} {}",
            student["tests"][0]["message"], student["tests"][0]["details"], student["ungraded"]
        )
    }

    /// Says whether there was a sandbox. Where there is none, that must be said, and nothing run.
    pub(crate) fn grade_in_sandbox(&self) -> bool {
        self.grade_under_landlock(6)
    }

    pub(crate) fn grade_under_landlock(&self, version: u8) -> bool {
        let mut command = self.command("run rubric.toml class --regrade");
        let said = command
            .env("HACKGRADE_LANDLOCK_ABI", version.to_string())
            .output()
            .unwrap()
            .stderr;
        let has_sandbox = !String::from_utf8_lossy(&said).contains("no sandbox");
        assert!(
            has_sandbox || !cfg!(target_os = "linux") || std::env::var_os("CI").is_none(),
            "CI must have a sandbox"
        );
        hack_testing::has("a sandbox", has_sandbox)
    }

    /// The result of the student of a name.
    pub(crate) fn student(&self, name: &str) -> Value {
        let results: Value = serde_json::from_str(&self.read("grades/results.json")).unwrap();
        results["students"]
            .as_array()
            .unwrap()
            .iter()
            .find(|student| student["name"] == name)
            .unwrap_or_else(|| panic!("no {name} in {results}"))
            .clone()
    }
}

pub(crate) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(
            *name,
            zip::write::SimpleFileOptions::default().compression_level(Some(1)),
        )
        .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
