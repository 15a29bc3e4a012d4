//! Every reader on mutated and random input: no panic and no hang, and what is refused gets a message.
//! `HACK_SEEDS=1000000` tries more.

use std::path::Path;

use fastrand::Rng;
use hack_hardware::{Edition, Library};
use hack_source::files::{self, Files, Memory, has_extension};
use hack_source::{Diagnostic, Report, Source};
use hackemu::script::{Script, Settings, Verdict};
use hackemu::{Machine, Vm};
use vmtranslator::{Level, Options};

#[rustfmt::skip]
const SNIPPETS: &[&str] = &[
    "\n", "\r", " ", "\t", "/*", "*/", "//", "\"", "\\", "(", ")", "[", "]", "{", "}", "%", "|", "*", "!", ";", ",", "=",
    "@", "-", ".", "0", "32767", "32768", "65536", "99999999999999999999", "é", "\u{A0}", "\u{FEFF}", "😀", "\0", "“",
    "repeat ", "while ", "%X", "%S0.1.0", "set line 3,", "set sp ", "set local 0,", "line", "output;", "load,", "set PC ",
    "return\n", "function ", "call ", "label ", "pop pointer 1\n", "pop that 0\n", ".word ", "<<", "'",
];

fn mutated(rng: &mut Rng, original: &[u8]) -> Vec<u8> {
    if rng.u8(..40) == 0 {
        return (0..rng.usize(..200)).map(|_| rng.u8(..)).collect();
    }
    let mut bytes = original[..original.len().min(2000)].to_vec();
    for _ in 0..rng.u8(1..6) {
        let (start, from) = (rng.usize(..=bytes.len()), rng.usize(..=bytes.len()));
        let end = (start + rng.usize(..8)).min(bytes.len());
        let new = match rng.u8(..8) {
            0 => vec![rng.u8(..)],
            1 => Vec::new(),
            2 => bytes[from..(from + 40).min(bytes.len())].to_vec(),
            _ => rng.choice(SNIPPETS).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..if rng.bool() { start } else { end }, new);
    }
    bytes
}

/// Hands `read` mutations of the test programs of one kind, each with the path that it came from.
fn fuzz(extension: &str, extra: &str, read: impl Fn(&Source, &mut Report) -> bool) {
    let mut paths = files::walk(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../test-programs"))).unwrap();
    paths.retain(|path| has_extension(path, extension));
    let mut samples: Vec<_> = paths
        .into_iter()
        .map(|path| (std::fs::read(&path).unwrap(), path))
        .collect();
    samples.push((extra.into(), format!("Extra.{extension}").into()));
    for seed in hack_testing::seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let (original, path) = rng.choice(&samples).unwrap();
        let bytes = mutated(rng, original);
        let Ok(source) = Source::decode(path, bytes) else {
            continue;
        };
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            let mut report = Report::new();
            let is_accepted = read(&source, &mut report);
            let said = report.to_string();
            assert!(is_accepted || said.contains("error"), "it was refused without a reason");
        }));
        assert!(outcome.is_ok(), "seed {seed}: {:?}", source.text());
    }
}

/// Each has a code, and any edit lies in its file and changes that.
fn check_for_editors<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    for diagnostic in diagnostics {
        assert!(diagnostic.code().is_some(), "{diagnostic}");
        let changes = |edit: &hack_source::Edit| edit.applied() != edit.source.text();
        assert!(diagnostic.fix().is_none_or(changes), "{diagnostic}");
    }
}

/// A tree is made of any text, and what is said of it must be fit for an editor.
fn check_tree<T>(parse: impl FnOnce(&mut Report) -> T) -> T {
    let mut report = Report::new();
    let tree = parse(&mut report);
    check_for_editors(report.diagnostics());
    tree
}

fn run_script(source: &Source, files: &dyn Files, report: &mut Report) -> bool {
    let Ok(script) = Script::parse(source, report) else {
        return false;
    };
    let mut settings = Settings::default();
    (
        settings.limits.steps,
        settings.limits.passes,
        settings.limits.output_bytes,
    ) = (5000, 50_000, 20_000);
    settings.substitutes = script
        .programs(files)
        .into_iter()
        .map(|path| (path, Source::new("P.asm", "@0\nM=M+1\n(E)\n@E\n0;JMP")))
        .collect();
    match script.run(files, &settings, report).verdict {
        Verdict::Limit(fault) | Verdict::BadInput(fault) => {
            let is_in_script = fault.diagnostic.place().is_some_and(|(file, _)| file.is_same(source));
            check_for_editors(is_in_script.then_some(&fault.diagnostic));
            false
        }
        Verdict::Mismatch(mismatch) => !mismatch.table().is_empty(),
        verdict => verdict.is_success(),
    }
}

#[test]
fn assembly() {
    fuzz(
        "asm",
        "D=M[x] /* a */ (L) 0;JMP[L]\n.word 0x8000\n@-1\n",
        |source, report| {
            let options = assembler::Options::new(Default::default(), source.text().len() % 2 == 0);
            check_tree(|report| assembler::syntax::parse(source, options, report));
            let program = assembler::assemble(source, options, report);
            check_for_editors(report.diagnostics());
            program.is_ok_and(|program| !program.listing().is_empty())
        },
    );
}

#[test]
fn machine_code() {
    fuzz(
        "hack",
        "0000000000000010\n1110110000010000\n\n101 // five\n",
        |source, report| assembler::read_binary(source, Default::default(), report).is_ok(),
    );
}

#[test]
fn vm_code() {
    fuzz(
        "vm",
        "function Sys.init 2\npush /* a */ local 0\nif-goto L\ncall Sys.x 1\nlabel L\nreturn",
        |source, report| {
            let files = std::slice::from_ref(source);
            check_tree(|report| vmtranslator::vm::parse(source, Default::default(), report));
            let linked = vmtranslator::vm::link(files, &Default::default(), report);
            check_for_editors(report.diagnostics());
            if let Ok(program) = linked {
                let mut vm = Vm::new(Default::default());
                vm.load(program);
                vm.bootstrap();
                vm.run(2000).unwrap_or_else(|fault| report.add(fault.diagnostic));
            }
            [Level::O0, Level::O1, Level::O2, Level::Os].into_iter().all(|level| {
                let mut options = Options::default();
                options.level = Some(level);
                vmtranslator::translate(files, &options, report).is_ok_and(|translation| {
                    let assembly = Source::new("P.asm", translation.assembly());
                    assembler::assemble(&assembly, Default::default(), report).expect("a translation assembles");
                    true
                })
            })
        },
    );
}

#[test]
fn scripts() {
    let extra =
        "set sp 300, output-list line%S1.9.1 that[2] sp; while currentFunction <> x { vmstep, output! } echo \"a\";";
    fuzz("tst", extra, |source, report| {
        let tree = check_tree(|report| hack_script::parse(source, &hack_machine::scripts::LANGUAGE, report));
        check_for_editors(tree.all_commands().filter_map(|command| command.fault()));
        run_script(source, &files::Disk, report)
    });
}

#[test]
fn chips() {
    let extra = "CHIP Extra { IN a, b[4]; OUT out; PARTS: And(a=a, b=b[1], out=x); DFF(in=x, out=out); }";
    fuzz("hdl", extra, |source, report| {
        let edition = [Edition::Desktop, Edition::Web][source.text().len() % 2];
        check_tree(|report| hack_hardware::hdl::parse(source, edition, report));
        let files = Memory::new().with(source.path(), source.text());
        let chip = Library::open(&files, source.path(), &[], edition, report);
        check_for_editors(report.diagnostics());
        chip.is_ok()
    });
}

#[test]
fn comparison_files() {
    let script = Source::new(
        "P.tst",
        "load P.asm, compare-to P.cmp, output-list RAM[0]%D2.6.2 RAM[256]%D2.6.2; repeat 9 { ticktock; } output;",
    );
    fuzz(
        "cmp",
        "|  RAM[0]  | RAM[256] |\n|  *****1  |       0  |\n",
        |source, report| run_script(&script, &Memory::new().with("P.cmp", source.text()), report),
    );
}

#[test]
fn key_files() {
    fuzz(
        "keys",
        "10 left // a\n+5 ' '\n+1 \"a\\n\\\"\"\n# b\n+9 65\n",
        |source, report| hackemu::keys::parse(source, report).is_ok(),
    );
}

#[test]
fn jack_code() {
    fuzz(
        "jack",
        "class Extra { field int a; method void f() { let a[1] = \"\\101\\\"\" + -~(a * 1.5); do f(); return; } }",
        |source, report| {
            jackc::compile(std::slice::from_ref(source), &Default::default(), report).is_ok_and(|code| {
                let mut said = Report::new();
                let _ = vmtranslator::vm::link(&code, &Default::default(), &mut said);
                said.diagnostics()
                    .iter()
                    .all(|it| it.severity() != hack_source::Severity::Error || it.message().contains("not defined"))
            })
        },
    );
}
