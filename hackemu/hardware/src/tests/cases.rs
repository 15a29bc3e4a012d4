//! The files in `tests/cases` hold cases, each after a line `=== TITLE`. A case is some files, each of which begins
//! with `CHIP` or with a line `--- NAME`, and some notes:
//!
//! - `// says WORDS`: what must be in the messages and the results, and `// never WORDS`: what must not.
//! - `// quiet`: there is no message.
//! - `// edition web`: whose rules hold, if not the desktop's.
//! - `// show stats|table|vcd`, and `// prove NAME`: what to do with the first chip, as if that were its name.
//!
//! A file `Case.tst` is run, and its verdict and its output are among the results. So is `refused by us`.

use std::path::Path;
use std::sync::Arc;

use hack_batch::cases::Case;
use hack_machine::scripts::Settings;
use hack_script::{Script, Verdict};
use hack_source::files::{Files, Memory};
use hack_source::{Report, Source};

use super::library;
use crate::engine::Simulator;
use crate::{Chip, Edition, Finding, Refused, script};

#[test]
fn every_case_does_as_it_says() {
    let mut failures = Vec::new();
    for Case(source) in Case::all(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"), "txt") {
        for text in source.text().split("\n=== ").skip(1) {
            let (title, text) = text.split_once('\n').unwrap();
            let case = Case(Source::new(title, text));
            let mut report = Report::new();
            let said = results(&case, &mut report) + &report.to_string();
            assert!(
                report.diagnostics().iter().all(|it| it.code().is_some()),
                "{title}: a code is missing"
            );
            let is_quiet = text.contains("// quiet");
            assert!(is_quiet || !case.notes("says").is_empty(), "{title} expects nothing");
            let missing = case.notes("says").into_iter().filter(|words| !said.contains(words));
            let unwanted = case.notes("never").into_iter().filter(|words| said.contains(words));
            let noise = (is_quiet && !report.diagnostics().is_empty()).then_some("quiet");
            failures.extend(
                missing
                    .chain(unwanted)
                    .chain(noise)
                    .map(|words| format!("{title}: {words}\n{said}")),
            );
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The files, and the name of the first.
fn files(case: &Case) -> (Memory, String) {
    let mut files: Vec<(String, String)> = Vec::new();
    for line in case.0.text().lines().filter(|line| !line.starts_with("// ")) {
        let is_awaited = files.last().is_some_and(|(_, text)| text.is_empty());
        if let Some(name) = line.strip_prefix("--- ") {
            files.push((name.to_owned(), String::new()));
            continue;
        } else if line.starts_with("CHIP ") && !is_awaited {
            files.push((format!("{}.hdl", line.split(' ').nth(1).unwrap()), String::new()));
        }
        files.last_mut().unwrap().1 += &format!("{line}\n");
    }
    let first = files[0].0.trim_end_matches(".hdl").to_owned();
    (
        files
            .into_iter()
            .fold(Memory::new(), |all, (name, text)| all.with(name, text)),
        first,
    )
}

fn results(case: &Case, report: &mut Report) -> String {
    let (files, first) = files(case);
    let edition = if case.notes("edition") == ["web"] {
        Edition::Web
    } else {
        Edition::Desktop
    };
    if let Ok(source) = files.load("Case.tst".as_ref()) {
        let mut settings = Settings::default();
        settings.edition = edition;
        settings.waveform = (case.notes("show") == ["vcd"]).then(|| "Case.vcd".into());
        return run(&source, &files, &settings, report);
    }
    let mut library = library(&files, edition);
    library.has_whole_course = !case.notes("prove").is_empty();
    let Ok(chip) = library.with_advice(report, |library, report| library.chip(&first, report)) else {
        let is_ours = library
            .chip(&first, report)
            .is_err_and(|refused| refused == Refused::ByUs);
        return if is_ours { "refused by us\n" } else { "" }.to_owned();
    };
    let shown = match (&case.notes("show")[..], &case.notes("prove")[..]) {
        (["stats"], _) => Ok(crate::statistics(&chip)),
        (["table"], _) => crate::truth_table(&chip),
        (_, [name]) => prove(Chip {
            name: name.to_string(),
            ..Chip::clone(&chip)
        }),
        _ => Ok(String::new()),
    };
    shown.unwrap_or_else(|error| error.to_string())
}

fn run(source: &Source, files: &Memory, settings: &Settings, report: &mut Report) -> String {
    let script = Script::parse(source, &script::LANGUAGE, report).unwrap();
    let outcome = script::run(&script, files, settings, report);
    if let Verdict::Mismatch(mismatch) = &outcome.verdict {
        mismatch.causes.iter().for_each(|cause| report.add(cause.clone()));
    }
    let outputs: String = outcome
        .outputs
        .iter()
        .map(|(_, text)| text.replace('\n', " "))
        .collect();
    format!("{}\n{outputs}\n", outcome.verdict.summary())
}

/// A counterexample must be one on the simulator too.
fn prove(chip: Chip) -> Result<String, hack_source::Diagnostic> {
    let chip = Arc::new(chip);
    let proof = crate::prove(&chip, 6)?;
    if let Finding::Differs(counterexample) = &proof.finding
        && !counterexample.script().contains("key")
        && counterexample.wrong().all(|name| chip.pin(name).is_some())
    {
        let course = library(&Memory::new(), Edition::Web)
            .chip(&chip.name, &mut Report::new())
            .unwrap();
        for pin in counterexample.wrong() {
            let [actual, expected] = [&chip, &course].map(|chip| replay(chip, &counterexample.script(), pin));
            assert_ne!(actual, expected, "{proof}");
        }
    }
    Ok(proof.to_string())
}

fn replay(chip: &Chip, script: &str, output: &str) -> u16 {
    let number = |name: &str| chip.pins().position(|pin| pin.name == name).unwrap();
    let mut simulator = Simulator::new(chip);
    for command in script
        .lines()
        .flat_map(|line| line.split(';').next().unwrap().split(", "))
    {
        match command.split(' ').collect::<Vec<_>>()[..] {
            ["set", pin, value] => {
                let value = value
                    .strip_prefix("%B")
                    .map_or(value.parse(), |bits| i32::from_str_radix(bits, 2));
                simulator.set_input(number(pin), value.unwrap() as u16);
            }
            ["tick"] => simulator.tick(),
            ["tock"] => simulator.tock(),
            _ => simulator.settle(),
        }
    }
    simulator.pin(number(output))
}
