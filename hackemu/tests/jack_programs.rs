//! Random Jack programs hold the compiler, and the translator at every level, to an interpreter of the syntax tree.

use hack_source::files::Memory;
use hack_source::{Report, Source};
use hackemu::idle::run_until_idle;
use hackemu::{Cpu, Machine, Vm, build};
use jackc::reference::{Unspecified, interpret, random_program, recorded, recorder};
use vmtranslator::{Level, Options};

const MOST_STEPS: u64 = 500_000_000;

#[test]
fn compiled_programs_print_what_the_interpreter_does() {
    for seed in hack_testing::seeds(40) {
        let mut sources = random_program(seed);
        let expected = interpret(&sources).unwrap();
        sources.push(recorder());
        let files = sources.iter().fold(Memory::new(), |files, it| {
            files.with(format!("P/{}", it.file_name()), it.text())
        });
        let mut options = Options::default();
        let mut report = Report::new();

        let mut vm = Vm::new(options.dialect);
        vm.load(
            build::for_vm(&files, "P".as_ref(), &options, &mut report)
                .unwrap_or_else(|_| panic!("seed {seed}: {report}")),
        );
        vm.bootstrap();
        assert!(run_until_idle(&mut vm, MOST_STEPS).unwrap(), "seed {seed}");
        assert_eq!(recorded(vm.ram()), expected, "seed {seed} on the VM");

        for level in [Level::O1, Level::O2, Level::Os] {
            options.level = Some(level);
            let mut cpu = Cpu::new(Default::default());
            cpu.load(
                build::for_cpu(&files, "P".as_ref(), &options, &mut report)
                    .unwrap_or_else(|_| panic!("seed {seed}: {report}")),
            );
            assert!(
                run_until_idle(&mut cpu, MOST_STEPS).unwrap(),
                "seed {seed} at {level:?}"
            );
            assert_eq!(recorded(cpu.ram()), expected, "seed {seed} at {level:?}");
        }
    }
}

#[test]
fn the_interpreter_stops_where_the_book_is_silent() {
    let run = |body: &str| {
        let class = format!("class Main {{ function void main() {{ var Array a; {body} return; }} }}");
        interpret(&[Source::new("Main.jack", class)])
    };
    assert_eq!(
        run("do Output.printInt(-7 / 2); do Output.printInt(32767 + 1 + 1);"),
        Ok(vec![-3, -32767])
    );
    for (body, why) in [
        ("do Output.printInt(1 + 2 * 3);", "the order of operators matters"),
        ("do Output.printInt(9 - 2 - 3);", "the order of operators matters"),
        ("if (1) { }", "a condition is neither true nor false"),
        (
            "let a = Array.new(2); do Output.printInt(a[1]);",
            "a word is read before it is set",
        ),
        ("let a[0] = 1;", "a number is used as an object"),
        ("while (true) { }", "it runs too long"),
    ] {
        assert_eq!(run(body), Err(Unspecified(why)));
    }
}
