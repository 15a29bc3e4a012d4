//! That each pass of the optimiser does its work. That results stay right is for `hackemu/tests/levels.rs` to see.
//!
//! A case is a VM program in `passes/`, which says in comments what is expected of it:
//!
//! ```text
//! // level: -O2
//! // after: inline     the pass whose intermediate form is looked at; without one, the assembly
//! // has: v0 = 7; goto b1
//! // lacks: function f
//! ```
//!
//! In what it has and lacks, `; ` stands for the end of a line.

use std::fs;
use std::path::Path;

use clap::ValueEnum;
use hack_source::{Report, Source};
use vmtranslator::{Level, Options, Pass};

const LEVELS: [Level; 2] = [Level::O2, Level::Os];

fn cases() -> Vec<Source> {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    paths
        .map(|path| Source::new(&path, fs::read_to_string(&path).unwrap()))
        .collect()
}

fn values<'a>(case: &'a Source, key: &str) -> impl Iterator<Item = &'a str> {
    let lines = case.text().lines();
    lines.filter_map(move |line| line.strip_prefix("// ")?.strip_prefix(key)?.strip_prefix(": "))
}

fn pass_of(case: &Source) -> Option<Pass> {
    let name = values(case, "after").next()?;
    Some(Pass::from_str(name, false).unwrap())
}

fn check(case: &Source) -> Result<(), String> {
    let level = values(case, "level").next().ok_or("it names no level")?;
    let mut options = Options::default();
    options.level = LEVELS.into_iter().find(|known| known.to_string() == level);
    options.print_after = pass_of(case);
    let mut report = Report::new();
    let translation = vmtranslator::translate(&[Source::new("Sys.vm", case.text())], &options, &mut report)
        .map_err(|_| report.to_string())?;
    if options.level != Some(translation.level()) {
        return Err(format!("it did not get {level}\n{report}"));
    }
    let code = match options.print_after {
        Some(_) => translation
            .intermediate_form()
            .ok_or("the pass did not run")?
            .to_owned(),
        None => translation.assembly(),
    };
    let lines = code.lines().map(str::trim).filter(|line| !line.starts_with("//"));
    let joined: String = lines.flat_map(|line| [line, "; "]).collect();
    values(case, "has").next().ok_or("it expects nothing")?;
    if let Some(wanted) = values(case, "has").find(|text| !joined.contains(text)) {
        return Err(format!("`{wanted}` is missing from\n{code}"));
    }
    if let Some(unwanted) = values(case, "lacks").find(|text| joined.contains(text)) {
        return Err(format!("`{unwanted}` is still in\n{code}"));
    }
    Ok(())
}

#[test]
fn every_case_comes_out_as_it_says() {
    let failure = |case: &Source| check(case).err().map(|why| format!("{}: {why}\n", case.file_name()));
    let failures: String = cases().iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn every_pass_has_a_case() {
    let covered: Vec<_> = cases().iter().filter_map(pass_of).collect();
    for pass in Pass::value_variants() {
        assert!(covered.contains(pass), "{pass:?} has no case");
    }
}
