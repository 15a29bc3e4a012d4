//! Each file in `cases/` says in its comments what it `prints`, with what it `stops`, what stops it only if `checked`,
//! what `verify` `finds`, or with what the assembler `refuses` it.

use std::path::Path;

use fastrand::Rng;
use hack_batch::cases::{Case, mutated};
use hack_batch::run_to_end;
use hack_source::{Report, Source};
use microjava::{Console, Dialect, Emulator, Machine, Options, Program, verify};

fn cases(folder: &str) -> Vec<Case> {
    Case::all(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), "mja")
}

/// What it printed, and the error that stopped it.
fn run(program: &Program, checked: bool, input: &str) -> (String, String) {
    let mut options = Options::default();
    options.checked = checked;
    let mut machine = Machine::new(program.clone(), options, Console::with_input(input));
    let error = run_to_end(&mut machine, 10_000)
        .err()
        .map(|stop| stop.diagnostic.to_string());
    (
        String::from_utf8_lossy(machine.console().printed()).into_owned(),
        error.unwrap_or_default(),
    )
}

fn findings(program: &Program) -> String {
    verify(program).iter().map(ToString::to_string).collect()
}

#[test]
fn every_case_does_as_it_says() {
    for case in cases("tests/cases") {
        let mut report = Report::new();
        let program = Program::assemble(&case.0, None, &mut report);
        case.expect("refuses", &report.to_string());
        let Ok(program) = program else { continue };
        case.expect("finds", &findings(&program));
        let input = case.notes("input").concat();
        let (printed, error) = run(&program, false, &input);
        assert_eq!(printed, case.notes("prints").concat(), "{}", case.0.file_name());
        case.expect("stops", &error);
        if error.is_empty() {
            case.expect("checked", &run(&program, true, &input).1);
        }
    }
}

fn own_programs() -> Vec<(Source, Program)> {
    let assembled = |case: Case| {
        (
            case.0.clone(),
            Program::assemble(&case.0, None, &mut Report::new()).unwrap(),
        )
    };
    cases("../../test-programs").into_iter().map(assembled).collect()
}

#[test]
fn our_own_programs_have_no_findings() {
    for (source, program) in own_programs() {
        assert_eq!(findings(&program), "", "{}", source.file_name());
    }
}

#[test]
fn each_dialect_has_its_opcodes_and_the_slides_are_recognised() {
    let source = Source::new("P.mja", "pop\n main: enter 0, 1\n jmp main\n trap 1");
    for (dialect, code) in [
        (Dialect::Classic, [38, 48, 0, 1, 39, 0, 1, 54, 1]),
        (Dialect::Etf, [39, 51, 0, 1, 42, 255, 253, 57, 1]),
    ] {
        let bytes = Program::assemble(&source, Some(dialect), &mut Report::new())
            .unwrap()
            .to_bytes();
        assert_eq!(bytes, [b"MJ\0\0\0\x09\0\0\0\0\0\0\0\x01", &code[..]].concat());
        let listing = Program::from_bytes("P.obj", &bytes, None).unwrap().disassemble();
        assert!(
            listing.starts_with(&format!(".dialect {dialect}\n")) && listing.contains("jmp main"),
            "{listing}"
        );
    }
}

#[test]
fn a_mutated_object_file_is_refused_or_runs_and_comes_back_from_its_listing() {
    let programs = own_programs();
    for seed in hack_testing::seeds(2000) {
        let mut rng = Rng::with_seed(seed);
        let original = rng.choice(&programs).unwrap().1.to_bytes();
        let bytes = mutated(&original, |limit| rng.usize(..limit));
        let dialect = rng
            .choice([
                None,
                None,
                Some(Dialect::Classic),
                Some(Dialect::Ssw),
                Some(Dialect::Cc),
            ])
            .unwrap();
        let Ok(program) = Program::from_bytes("M.obj", &bytes, dialect) else {
            continue;
        };
        findings(&program);
        run(&program, rng.bool(), "12 abc\n");
        let listing = Source::new("M.mja", program.disassemble());
        let mut report = Report::new();
        let again = Program::assemble(&listing, None, &mut report).map(|program| program.to_bytes());
        assert_eq!(again, Ok(bytes), "seed {seed}\n{}\n{report}", listing.text());
    }
}

#[test]
fn mutated_assembly_is_assembled_or_refused_with_a_reason() {
    let programs = own_programs();
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let original = rng.choice(&programs).unwrap().0.text().as_bytes();
        let Ok(source) = Source::decode("M.mja", mutated(original, |limit| rng.usize(..limit))) else {
            continue;
        };
        let mut report = Report::new();
        match Program::assemble(&source, None, &mut report) {
            Ok(program) => drop((findings(&program), run(&program, false, "5"))),
            Err(_) => assert!(report.to_string().contains("error"), "seed {seed}"),
        }
    }
}
