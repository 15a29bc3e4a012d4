//! Each file in `cases/` says in its comments what it `prints`, with what it `stops`, or with what the assembler
//! `refuses` it.

use std::path::Path;

use fastrand::Rng;
use greiner::{Console, Emulator, Machine, Options, Program};
use hack_batch::cases::{Case, Folder, mutated};
use hack_batch::run_to_end;
use hack_source::files::{Disk, Files, Memory};
use hack_source::{Report, Source};

const OWN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../test-programs/greiner");
const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases");

fn assembled(source: &Source, files: &dyn Files) -> (Option<Program>, String) {
    let mut report = Report::new();
    (Program::assemble(source, files, &mut report).ok(), report.to_string())
}

/// What it prints on a small machine, and the error that stops it.
fn run(program: Program, load_address: u32) -> (String, String) {
    let mut options = Options::default();
    options.load_address = load_address;
    options.stack = 100;
    options.heap = 200;
    match Machine::load(program, options, Console::default()) {
        Ok(mut machine) => {
            let error = run_to_end(&mut machine, 5000)
                .err()
                .map(|stop| stop.diagnostic.to_string());
            (
                String::from_utf8_lossy(machine.console().printed()).into_owned(),
                error.unwrap_or_default(),
            )
        }
        Err(error) => (String::new(), error.to_string()),
    }
}

#[test]
fn every_case_does_as_it_says() {
    for case in Case::all(Path::new(CASES), "s") {
        let (program, refusal) = assembled(&case.0, &Disk);
        case.expect("refuses", &refusal);
        let Some((printed, error)) = program.map(|program| run(program, 4096)) else {
            continue;
        };
        case.expect("stops", &error);
        assert_eq!(
            Vec::from_iter(printed.lines()),
            case.notes("prints"),
            "{}",
            case.0.file_name()
        );
    }
}

#[test]
fn our_own_programs_pass_at_two_load_addresses() {
    for address in ["4096", "3000000001"] {
        let said = Folder::with(env!("CARGO_BIN_EXE_greiner"), &[]).run(&["test", OWN, "--load-address", address], "");
        assert!(
            said.status == 0 && said.stdout.ends_with("\n5 passed, 0 failed\n"),
            "{said:?}"
        );
    }
}

#[test]
fn the_three_computations_have_the_thesiss_instruction_counts() {
    // Each program has a few more, to start, to print and to end.
    for (name, count, more) in [("Fibonacci", 18, 4), ("Expression", 10, 2), ("Sums", 11, 3)] {
        let listing = Program::load(&Disk, Path::new(&format!("{OWN}/{name}/{name}.s")), &mut Report::new())
            .unwrap()
            .listing();
        assert_eq!(
            listing.split_once("\ncode\n").unwrap().1.lines().count(),
            count + more,
            "{name}"
        );
    }
}

/// This is also the stored format, byte for byte.
#[test]
fn the_encoding_example_gives_its_bytes() {
    let class = "public class integer {
        public method new() { opcode=0x10; operand[0,2]=this; }
        public method add(oct4 o) { opcode=0x11; operand[0,2]=this; operand[1,2]=o; }
    }";
    let source = Source::new(
        "E.s",
        "import sample\n.data\nbefore is oct4[25]\nn is integer\n.end\n.text\nn.new\nn.add 22\n.end",
    );
    let program = assembled(&source, &Memory::new().with("sample.def", class)).0.unwrap();
    let head = [2, 0, 0, 0, 104, 0, 0, 0, 16, 0, 0, 0, 2, 0, 0, 0, 8, 0, 0, 0];
    let code = [0x10, 0, 100, 0, 0, 0, 0x11, 0, 100, 0, 0, 0, 22, 0, 0, 0];
    assert_eq!(program.to_bytes(), [&head[..], &[0; 104], &code].concat());
}

#[test]
fn a_faulty_definition_is_told_where_it_stands() {
    for (members, words) in [
        (
            "static method m(oct4 n) { opcode=1; operand[0,1]=n; }",
            "overlaps the opcode",
        ),
        (
            "static method m(oct8 n) { opcode=1; operand[3,0]=n; }",
            "at most 16 bytes",
        ),
        ("method m() { opcode=1; }", "`this` has no place"),
        ("static method m() { }", "one `opcode=`"),
        (
            "static method m() { opcode=1; } static method m() { opcode=2; }",
            "`m()` is defined twice",
        ),
        ("static method m() { opcode=1 }", "goes wrong here"),
    ] {
        let files = Memory::new().with("k.def", format!("class k {{\n{members}\n}}"));
        let said = assembled(&Source::new("P.s", "import k"), &files).1;
        assert!(said.contains(words) && said.contains("k.def:2:"), "{said}");
    }
}

#[test]
fn a_source_can_be_imported_and_is_read_once() {
    let files = Memory::new().with("lib.s", "import \"P.s\"\n.text\nsix: c.move 6, $r1\nb.back\n.end");
    let source = Source::new(
        "P.s",
        ".text\nc.call six\nsys.print $r1\nsys.exit\n.end\nimport lib.s\nimport lib.s",
    );
    assert_eq!(
        run(assembled(&source, &files).0.unwrap(), 0),
        ("6\n".into(), String::new())
    );
}

#[test]
fn mutated_files_are_refused_or_run_and_come_back_from_their_listings() {
    let sources: Vec<_> = [OWN, CASES]
        .iter()
        .flat_map(|folder| Case::all(Path::new(folder), "s"))
        .collect();
    for seed in hack_testing::seeds(1500) {
        let mut rng = Rng::with_seed(seed);
        let text = rng.choice(&sources).unwrap().0.text();
        let mut mutate = |bytes: &[u8]| mutated(bytes, |limit| rng.usize(..limit));
        let files = Memory::new().with(
            "more.def",
            String::from_utf8_lossy(&mutate(include_bytes!("cases/more.def"))).into_owned(),
        );
        let whole = assembled(&Source::new("M.s", text), &files).0;
        let from_bytes = whole
            .iter()
            .flat_map(|program| Program::from_bytes("M.code", &mutate(&program.to_bytes())))
            .next();
        let from_text = Source::decode("M.s", mutate(text.as_bytes()))
            .ok()
            .and_then(|source| assembled(&source, &files).0);
        for program in [whole, from_bytes, from_text].into_iter().flatten() {
            if let Ok(listing) = program.disassemble() {
                let (again, said) = assembled(&Source::new("L.s", &listing), &files);
                assert_eq!(
                    again.map(|it| it.to_bytes()),
                    Some(program.to_bytes()),
                    "seed {seed}\n{listing}{said}"
                );
            }
            run(program, 4096);
        }
    }
}

#[test]
fn pairs_of_instructions_do_what_single_steps_do() {
    const LINES: usize = 24;
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let mut text = String::from(".text\nstk.push 1\nstk.push 2\nc.call l0\n");
        for line in 0..LINES {
            let [one, other] = [(); 2].map(|()| format!("$r{}", random.u8(..3)));
            let label = format!("l{}", random.usize(..LINES));
            let instruction = match random.u8(..14) {
                0 => format!("c.move {one}, {other}"),
                1 | 2 => format!("c.add {}, {other}", random.u8(..4)),
                3 => format!("c.sub {one}, {other}"),
                4 => format!("c.div {one}, {other}"),
                5 | 6 => format!("stk.push {one}"),
                7 => format!("stk.pop {one}"),
                8 => format!("b.ifeq {one}, 1, {label}"),
                9 => format!("b.ifnz {one}, {label}"),
                10 => format!("c.call {label}"),
                11 => format!("b.to {label}"),
                12 => "b.back".into(),
                _ => format!("sys.print {one}"),
            };
            text += &format!("l{line}: {instruction}\n");
        }
        let source = Source::new("Random.s", text + ".end\n");
        let end = |stride: u64| {
            let program = assembled(&source, &Memory::new()).0.unwrap();
            let mut options = Options::default();
            options.stack = 20;
            let mut machine = Machine::load(program, options, Console::default()).unwrap();
            let stop = (0..105 / stride).try_for_each(|_| machine.run(stride)).err();
            let printed = machine.console().printed().to_vec();
            (stop.map(|stop| stop.diagnostic.to_string()), machine.time(), printed)
        };
        assert_eq!([end(7), end(105)], [end(1), end(1)], "seed {seed}");
    }
}
