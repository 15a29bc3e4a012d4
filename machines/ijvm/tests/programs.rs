//! Each file in `cases/` says in its comments what it `prints`, with what it `stops`, what stops it only if `checked`,
//! what `verify` `finds`, or with what the assembler `refuses` it.

use std::path::Path;

use fastrand::Rng;
use hack_batch::cases::{Case, mutated};
use hack_batch::run_to_end;
use hack_source::{Report, Source};
use ijvm::{Console, Dialect, Emulator, Machine, Mic1, Microprogram, Options, Program, Table, verify};

fn assembled(source: &Source, options: &Options) -> (Option<Program>, String) {
    let mut report = Report::new();
    (Program::assemble(source, options, &mut report).ok(), report.to_string())
}

fn sources(folder: &str) -> Vec<Case> {
    Case::all(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), "jas")
}

fn error_of(emulator: &mut dyn Emulator) -> String {
    run_to_end(emulator, 50_000)
        .err()
        .map(|stop| stop.diagnostic.to_string())
        .unwrap_or_default()
}

#[test]
fn every_case_does_as_it_says() {
    for case in sources("tests/cases") {
        let (program, refusal) = assembled(&case.0, &Options::new(Dialect::Vu));
        case.expect("refuses", &refusal);
        let Some(program) = program else { continue };
        case.expect(
            "finds",
            &verify(&program).iter().map(ToString::to_string).collect::<String>(),
        );
        let mut machine = Machine::new(program.clone(), Console::default());
        case.expect("stops", &error_of(&mut machine));
        assert_eq!(
            machine.console().printed(),
            case.notes("prints").concat().as_bytes(),
            "{}",
            case.0.file_name()
        );
        if machine.has_halted() {
            case.expect("checked", &error_of(&mut Machine::checked(program, Console::default())));
        }
    }
}

#[test]
fn the_lectures_example_has_its_bytes() {
    let source = Source::new("L.jas", include_str!("../../../test-programs/ijvm/Lecture/Lecture.jas"));
    let bytes = assembled(&source, &Options::new(Dialect::Book)).0.unwrap().to_bytes();
    let hex: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    let text = "15021503603601150110039F000D15021001643602A7000710003603FF";
    assert_eq!(hex, format!("1DEADFAD0001000000000000000000000000001D{text}"));
}

#[test]
fn the_dialects_differ_where_their_assemblers_do() {
    let source = Source::new(
        "D.jas",
        ".main\n.var\n\nx\n.end-var\nILOAD x\nIOR\nBIPUSH -200\n.end-main",
    );
    for (dialect, text) in [
        (Dialect::Vu, [0x15, 0, 0xB0, 0x10, 56]),
        (Dialect::Ontko, [0x15, 1, 0xB0, 0x10, 56]),
        (Dialect::Book, [0x15, 1, 0x80, 0x10, 56]),
    ] {
        let mut options = Options::new(dialect);
        assert!(assembled(&source, &options).0.is_none());
        options.truncate = true;
        let (program, said) = assembled(&source, &options);
        assert!(
            program.unwrap().to_bytes().ends_with(&text) && said.contains("so this is 56"),
            "{dialect:?}"
        );
    }
}

#[test]
fn symbols_come_back_from_a_listing() {
    let mut options = Options::new(Dialect::Vu);
    options.symbols = true;
    let source = Source::new("P.jas", include_str!("../../../test-programs/ijvm/Primes/Primes.jas"));
    let bytes = assembled(&source, &options).0.unwrap().to_bytes();
    let listing = Program::from_bytes("P.ijvm", &bytes, &options).unwrap().disassemble();
    assert!(
        listing.contains("INVOKEVIRTUAL is_prime") && listing.contains("IFLT counted"),
        "{listing}"
    );
    assert_eq!(
        assembled(&Source::new("P.jas", listing), &Options::new(Dialect::Vu))
            .0
            .unwrap()
            .to_bytes(),
        bytes
    );
}

fn seeds() -> std::ops::Range<u64> {
    hack_testing::seeds(600)
}

#[test]
fn mutated_programs_are_refused_or_run_and_come_back_from_their_listings() {
    let options = Options::new(Dialect::Vu);
    let microprogram = Microprogram::standard(Dialect::Vu);
    let cases: Vec<_> = sources("tests/cases")
        .into_iter()
        .chain(sources("../../test-programs"))
        .collect();
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let source = &rng.choice(&cases).unwrap().0;
        let program = match assembled(source, &options).0 {
            Some(program) if rng.bool() => {
                Program::from_bytes("M", &mutated(&program.to_bytes(), |n| rng.usize(..n)), &options).ok()
            }
            _ => Source::decode("M", mutated(source.text().as_bytes(), |n| rng.usize(..n)))
                .ok()
                .and_then(|it| assembled(&it, &options).0),
        };
        let Some(program) = program else { continue };
        verify(&program);
        let listing = Source::new("M.jas", program.disassemble());
        let (again, said) = assembled(&listing, &options);
        assert_eq!(
            again.map(|it| it.to_bytes()),
            Some(program.to_bytes()),
            "seed {seed}\n{}{said}",
            listing.text()
        );
        error_of(&mut Machine::new(program.clone(), Console::with_input("99\n")));
        error_of(&mut Mic1::new(microprogram.clone(), Some(program), Console::with_input("99\n")).unwrap());
    }
}

#[test]
fn mutated_microprograms_and_tables_are_refused_or_run() {
    let mal = Microprogram::standard_source(Dialect::Vu);
    let store = Microprogram::standard(Dialect::Vu).to_bytes();
    let source = Source::new("P.jas", include_str!("../../../test-programs/ijvm/Primes/Primes.jas"));
    for seed in seeds().step_by(2) {
        let mut rng = Rng::with_seed(seed);
        let mut mutate = |bytes: &[u8]| mutated(bytes, |n| rng.usize(..n));
        let mut options = Options::new(Dialect::Vu);
        let table = Source::decode("M.conf", mutate(include_bytes!("../src/standard.conf"))).ok();
        options.table = table
            .and_then(|table| Table::parse(&table, &mut Report::new()).ok())
            .unwrap_or(options.table);
        let program = assembled(&source, &options).0;
        let from_text = Source::decode("M.mal", mutate(mal.text().as_bytes())).ok();
        let from_text = from_text.and_then(|text| Microprogram::assemble(&text, &mut Report::new()).ok());
        for microprogram in from_text
            .into_iter()
            .chain(Microprogram::from_bytes("M.mic1", &mutate(&store)))
        {
            let mut mic1 = Mic1::new(microprogram, program.clone(), Console::with_input("99\n")).unwrap();
            assert!(!error_of(&mut mic1).is_empty() || mic1.has_halted(), "seed {seed}");
        }
    }
}

#[test]
fn strings_numbers_and_parameters_are_read_as_gojasm_reads_them() {
    let text_of = |body: &str, methods: &str| {
        let source = Source::new("G.jas", format!(".main\n{body}\n.end-main\n{methods}"));
        let (program, said) = assembled(&source, &Options::new(Dialect::Vu));
        (program.map(|it| it.to_bytes()), said)
    };
    for (string, printed) in [
        (
            r#""\a\b\f\v\x1b\033\u00e9\U00000041""#,
            &b"\x07\x08\x0C\x0B\x1B\x1B\xE9A"[..],
        ),
        (r#""\xc3\xa9é""#, b"\xE9\xE9"),
        (r#"`a\n"b`"#, b"a\\n\"b"),
        (r"'\n'", b"\n"),
    ] {
        let plain: String = printed.iter().map(|byte| format!("BIPUSH 0x{byte:X}\nOUT\n")).collect();
        assert_eq!(
            text_of(&format!("#print {string}"), ""),
            text_of(&plain, ""),
            "{string}"
        );
    }
    for (written, plain) in [("1_0", "10"), ("0x_1_F", "31"), ("-0b1_1", "-3"), (r"'\x41'", "65")] {
        assert_eq!(
            text_of(&format!("BIPUSH {written}"), ""),
            text_of(&format!("BIPUSH {plain}"), "")
        );
    }
    for (wrong, words) in [
        ("BIPUSH 1__0", "not a number"),
        ("BIPUSH 1_", "not a number"),
        (r#"#print "\x1""#, "escape"),
        (r#"#print "\400""#, "escape"),
        (r#"#print "\u20AC""#, "U+20AC"),
        ("#print hello", "takes one string"),
    ] {
        let (bytes, said) = text_of(wrong, "");
        assert!(bytes.is_none() && said.contains(words), "{wrong}\n{said}");
    }
    for (parameters, arguments, is_warned) in [("", 1, false), (" a , b ", 3, false), (" ", 2, true), ("a,,b", 4, true)]
    {
        let (bytes, said) = text_of("", &format!(".method f({parameters})\n.end-method"));
        assert!(bytes.unwrap().ends_with(&[0, arguments, 0, 0]), "{parameters}");
        assert_eq!(said.contains("counts as a parameter"), is_warned, "{said}");
    }
}

#[test]
fn many_methods_run_as_they_do_step_by_step() {
    const METHODS: usize = 3000;
    let method = |index: usize| {
        let next = index + 1;
        format!(".method m{index}(n)\nBIPUSH 0\nILOAD n\nBIPUSH 3\nIADD\nINVOKEVIRTUAL m{next}\nIRETURN\n.end-method\n")
    };
    let text = format!(
        ".main\n{}HALT\n.end-main\n{}.method m{METHODS}(n)\nILOAD n\nIRETURN\n.end-method",
        "BIPUSH 0\nBIPUSH 1\nINVOKEVIRTUAL m0\nOUT\n".repeat(5),
        String::from_iter((0..METHODS).map(method))
    );
    let program = assembled(&Source::new("M.jas", text), &Options::new(Dialect::Vu))
        .0
        .unwrap();
    let machines = [Machine::new, Machine::checked].map(|make| make(program.clone(), Console::default()));
    for mut machine in machines {
        run_to_end(&mut machine, 1_000_000).unwrap();
        assert_eq!(machine.console().printed(), [(1 + 3 * METHODS) as u8; 5]);
        assert_eq!(machine.time(), 5 * (6 * METHODS as u64 + 6) + 1);
    }
}
