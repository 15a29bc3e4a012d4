//! The `test` command: scripts, and programs whose output is known.

use std::path::{Path, PathBuf};

use hack_script::suite::{self, Format, TestResult};
use hack_script::{Bounds, Limits};
use hack_source::arguments::count;
use hack_source::files::{self, Disk, Files, has_extension};
use hack_source::{Diagnostic, Failed, Report};

use crate::loader::Loader;
use crate::{expected, scripted};

#[derive(clap::Args, Debug)]
pub struct TestFlags {
    /// Scripts, programs that have a Foo.expected, or folders to search for both
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// The most steps that one test may take
    #[arg(long, value_name = "N", value_parser = count, default_value = "2e9")]
    max_steps: u64,

    /// The most passes through a script's loops
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Limits::default().passes)]
    max_passes: u64,
}

impl TestFlags {
    pub fn run<L: Loader>(&self, loader: &L, report: &mut Report) -> Result<(), Failed> {
        let mut tests = Vec::new();
        for path in &self.paths {
            tests.extend(tests_at::<L>(path).map_err(|error| report.fail(error))?);
        }
        let mut bounds = Bounds::default();
        bounds.limits.steps = self.max_steps;
        bounds.limits.passes = self.max_passes;
        let test = |path: &PathBuf| test(&Disk, path, loader, bounds);
        suite::run_all(L::NAME, &tests, test, self.format, report)
    }
}

/// Runs a script, or the program that an `.expected` file is for.
fn test<L: Loader>(files: &dyn Files, path: &Path, loader: &L, bounds: Bounds) -> TestResult {
    TestResult::attempt(path.display().to_string(), |result| {
        if has_extension(path, "tst") {
            scripted::test(files, path, loader, bounds, result)
        } else {
            expected::test(files, path, loader, bounds.limits.steps, result)
        }
    })
}

/// Scripts and `.expected` files. A program stands for its own.
fn tests_at<L: Loader>(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut found = files::walk(path)?;
    if L::PROGRAMS.iter().any(|kind| has_extension(path, kind)) && path.is_file() {
        found = ["expected", "tst"]
            .iter()
            .filter_map(|kind| Disk.find(&path.with_extension(kind)))
            .collect();
    }
    found.retain(|file| has_extension(file, "tst") || has_extension(file, "expected"));
    if found.is_empty() {
        let error = Diagnostic::error(format!("there is no test at {}", path.display()));
        return Err(error.help("a test is a .tst script, or a Foo.expected that holds what the program Foo prints"));
    }
    Ok(found)
}
