//! Holds what a program prints against its `.expected` file.

use std::path::Path;

use hack_script::suite::{Status, TestResult};
use hack_source::files::{self, Files};
use hack_source::{Diagnostic, Failed, Report, Source, Span, quote};

use crate::emulator::{Stop, run_to_end};
use crate::loader::{Loader, Request, console_for, own_program};

pub(crate) fn test<L: Loader>(
    files: &dyn Files,
    path: &Path,
    loader: &L,
    limit: u64,
    result: &mut TestResult,
) -> Result<(), Failed> {
    let Some(program) = own_program::<L>(files, path) else {
        result.skip("no program for this machine has its name");
        return Ok(());
    };
    let report = &mut result.report;
    let expected = files.load_bytes(path).map_err(|error| report.fail(error))?;
    let console = console_for(files, path).map_err(|error| report.fail(error))?;
    let request = Request {
        program: Some(&program),
        parts: &[],
        step_command: None,
        console,
        tested: &mut result.tested,
    };
    let mut emulator = loader.load(request, report)?;
    let ending = run_to_end(&mut *emulator, limit);
    check_ending(files, path, ending, report)?;
    check_output(path, expected, emulator.console().printed()).map_err(|error| report.fail(error))?;
    result.status = Status::Passed;
    result.message = "The output is as expected".into();
    Ok(())
}

/// The program must halt, unless a `.fault` file has words of the error that it must stop with.
fn check_ending(files: &dyn Files, path: &Path, ending: Result<(), Stop>, report: &mut Report) -> Result<(), Failed> {
    let Some(fault_path) = files.find(&path.with_extension("fault")) else {
        return ending.map_err(|stop| report.fail(stop.diagnostic));
    };
    let fault = files.load(&fault_path).map_err(|error| report.fail(error))?;
    let words = fault.text().trim();
    let wanted = format!("{} expects it to stop with {}", files::name(&fault_path), quote(words));
    match ending {
        Err(stop) if stop.diagnostic.message().contains(words) => Ok(()),
        Err(stop) => Err(report.fail(stop.diagnostic.note(wanted))),
        Ok(()) => Err(report.fail(Diagnostic::error(format!("the program ended well, but {wanted}")))),
    }
}

/// Editors choose a text's encoding and line ends, and add one at its end. So none of that counts.
fn check_output(path: &Path, expected: Vec<u8>, printed: &[u8]) -> Result<(), Diagnostic> {
    if expected == printed {
        return Ok(());
    }
    let common = expected
        .iter()
        .zip(printed)
        .take_while(|(wanted, got)| wanted == got)
        .count();
    let (Ok(expected), Ok(printed)) = (Source::decode(path, expected), Source::decode("", printed.to_vec())) else {
        return Err(Diagnostic::error(format!(
            "the output differs from {} at byte {common}",
            files::name(path)
        )));
    };
    let mut wanted_lines = expected.text().trim_end_matches('\n').split('\n');
    let mut printed_lines = printed.text().trim_end_matches('\n').split('\n');
    for number in 1.. {
        match (wanted_lines.next(), printed_lines.next()) {
            (None, None) => break,
            (wanted, got) if wanted == got => {}
            (wanted, got) => return Err(difference(&expected, number, wanted, got)),
        }
    }
    Ok(())
}

fn difference(expected: &Source, number: usize, wanted: Option<&str>, got: Option<&str>) -> Diagnostic {
    let error = Diagnostic::error(format!("the output differs at line {number}"));
    let (Some(wanted), Some(line)) = (wanted, expected.line(number)) else {
        return error.note(format!(
            "no more is expected, but the program went on with {}",
            quote(got.unwrap_or_default())
        ));
    };
    let Some(got) = got else {
        return error.labelled(expected, line, "the output has ended before this line");
    };
    let pairs = wanted.chars().zip(got.chars());
    let same: usize = pairs
        .take_while(|(wanted, got)| wanted == got)
        .map(|(it, _)| it.len_utf8())
        .sum();
    let label = match &got[same..] {
        "" => "the printed line ends here".to_owned(),
        rest => format!("from here it printed {}", quote(rest)),
    };
    error.labelled(expected, Span::new(line.range().start + same, line.range().end), label)
}
