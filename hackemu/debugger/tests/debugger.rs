//! The debugger and the profiler, without the server or the page.

use std::path::Path;

use hack_debugger::{Activity, Breakpoint, Command, Debugger, Depth, Profile, Setup, Unit, Variable};
use hack_source::Report;
use hack_source::files::{Disk, Memory};
use vmtranslator::Level;

const MAIN: &str = "class Main {
    static int total;
    function void main() {
        var int i, key;
        while (i < 3) {
            let total = total + Main.sum(i + 1);
            let i = i + 1;
        }
        while (key = 0) { let key = Memory.peek(24576); }
        let total = 100 / (key - 65);
        return;
    }
    function int sum(int n) {
        if (n = 0) { return 0; }
        return n + Main.sum(n - 1);
    }
}";
const RUN: Command = Command::Run { backwards: false };

struct Session(Box<dyn Debugger>);

impl Session {
    fn of(files: &[(&str, &str)], path: &str, level: Option<Level>) -> Self {
        let files = files
            .iter()
            .fold(Memory::new(), |files, (name, text)| files.with(name, *text));
        let mut setup = Setup {
            on_vm: level.is_none(),
            ..Setup::default()
        };
        setup.translation.level = level;
        Self(hack_debugger::open(&files, Path::new(path), &setup, &mut Report::new()).unwrap())
    }

    /// At both levels that have frames, and on the VM emulator.
    fn each() -> impl Iterator<Item = Self> {
        [Some(Level::O0), Some(Level::O1), None]
            .into_iter()
            .map(|level| Self::of(&[("P/Main.jack", MAIN)], "P", level))
    }

    fn obey(&mut self, command: Command) -> &mut Self {
        self.0.command(command);
        while !matches!(self.0.activity(), Activity::Paused | Activity::Idle) {
            assert!(self.0.view().time < 10_000_000);
            self.0.advance(999);
        }
        self
    }

    fn toggle(&mut self, line: usize) -> &mut Self {
        self.obey(Command::Break {
            at: Breakpoint::Line {
                file: "Main.jack".into(),
                line,
            },
        })
    }

    fn step(&mut self, depth: Depth, backwards: bool) -> usize {
        self.obey(Command::Step {
            unit: Unit::Line,
            depth,
            backwards,
        })
        .line()
    }

    fn line(&self) -> usize {
        let line = self.0.view().spot.jack.unwrap();
        assert_eq!(self.0.files()[line.file].name, "Main.jack");
        line.first
    }

    fn total(&self) -> Variable {
        self.0
            .view()
            .statics
            .into_iter()
            .find(|it| it.name == "Main.total")
            .unwrap()
    }

    /// The program's own frames, with all of their values.
    fn stack(&self) -> Vec<String> {
        let frames = self
            .0
            .view()
            .frames
            .unwrap()
            .into_iter()
            .filter(|frame| frame.function.starts_with("Main."));
        let text = |frame: hack_debugger::Frame| {
            let values = [frame.arguments, frame.locals, frame.operands].concat();
            values
                .iter()
                .fold(frame.function, |text, it| format!("{text}, {}={}", it.name, it.value))
        };
        frames.map(text).collect()
    }

    fn message(&self) -> String {
        self.0.view().message.unwrap_or_default()
    }

    fn profile(&mut self) -> Profile {
        self.obey(Command::Profile).0.take_profile().unwrap()
    }
}

#[test]
fn lines_are_stepped_into_over_out_and_back() {
    for mut session in Session::each() {
        assert_eq!(session.toggle(6).obey(RUN).toggle(6).line(), 6);
        assert_eq!([(); 4].map(|()| session.step(Depth::Over, false)), [7, 5, 5, 6]);
        // At -O1 the head of a function without locals has no code to stop at.
        let lines: Vec<_> = std::iter::repeat_with(|| session.step(Depth::Into, false))
            .take_while(|&it| it != 15)
            .collect();
        assert!(lines == [13, 14] || lines == [14], "{lines:?}");
        assert_eq!(session.step(Depth::Out, false), 6);
        assert_eq!((session.step(Depth::Over, false), session.total().value), (7, 4));
        assert_eq!((session.step(Depth::Over, true), session.total().value), (6, 1));
    }
}

#[test]
fn each_frame_has_its_named_values() {
    for mut session in Session::each() {
        session.toggle(14).obey(RUN).obey(RUN).obey(RUN).obey(RUN).obey(RUN);
        assert_eq!(
            session.stack(),
            [
                "Main.sum, n=0",
                "Main.sum, n=1, stack 0=1",
                "Main.sum, n=2, stack 0=2",
                "Main.main, i=1, key=0, stack 0=1"
            ]
        );
        assert_eq!(
            session.obey(Command::Run { backwards: true }).stack()[0],
            "Main.sum, n=1"
        );
    }
}

#[test]
fn a_breakpoint_moves_to_a_line_with_code_or_says_that_it_cannot() {
    for mut session in Session::each() {
        assert_eq!(
            session.toggle(8).0.marks().breakpoints,
            [Breakpoint::Line {
                file: "Main.jack".into(),
                line: 9
            }]
        );
        assert!(session.toggle(9).0.marks().breakpoints.is_empty());
        assert_eq!(session.toggle(17).message(), "Main.jack has no code from line 17 on");
        session.obey(Command::Break {
            at: Breakpoint::Function {
                function: "Main.sum".into(),
            },
        });
        assert_eq!(session.obey(RUN).stack()[0], "Main.sum, n=1");
    }
}

#[test]
fn a_write_is_caught_forwards_and_found_backwards() {
    for mut session in Session::each() {
        let address = session.total().address.unwrap();
        session.obey(Command::Watch { address }).obey(RUN).obey(RUN);
        assert_eq!(
            session.message(),
            format!("RAM[{address}] was written: it held 1, and now holds 4")
        );
        assert_eq!(
            session.obey(Command::Watch { address }).obey(RUN).0.activity(),
            Activity::Idle
        );
        assert_eq!(
            (
                session.obey(Command::LastWrite { address }).line(),
                session.total().value
            ),
            (6, 4)
        );
        let time = session.0.view().time;
        assert!(
            session
                .obey(Command::LastWrite { address: 16000 })
                .message()
                .contains("was not written")
        );
        assert_eq!(session.0.view().time, time);
    }
}

#[test]
fn keys_are_replayed_until_the_past_is_changed() {
    for mut session in Session::each() {
        session.obey(RUN).obey(Command::Set {
            address: 24576,
            value: 65,
        });
        assert_eq!(session.message(), "Sys.error(3): Math.divide: division by zero");
        let end = session.0.view().time;
        assert_eq!(session.obey(Command::Seek { time: 10 }).obey(RUN).0.view().time, end);
        session
            .obey(Command::Seek { time: 10 })
            .obey(Command::Set {
                address: 24576,
                value: 67,
            })
            .obey(RUN);
        assert_eq!(session.total().value, 50);
    }
}

#[test]
fn the_profile_counts_every_step_and_call() {
    for mut session in Session::each() {
        let time = session.toggle(9).obey(RUN).0.view().time;
        let profile = session.profile();
        let cost = |name| profile.functions.iter().find(|it| it.name == name).unwrap();
        assert_eq!((profile.steps, session.0.view().time), (time, time));
        assert_eq!(profile.functions.iter().map(|it| it.own).sum::<u64>(), time);
        assert_eq!(profile.paths.iter().map(|it| it.1).sum::<u64>(), time);
        assert_eq!((cost("Main.sum").calls, cost("Main.main").calls), (9, 1));
        assert_eq!(cost("Main.sum").inclusive, cost("Main.sum").own);
        assert_eq!(
            cost("Main.main").inclusive,
            cost("Main.main").own + cost("Main.sum").own
        );
        assert!(
            profile
                .paths
                .iter()
                .any(|(path, _)| path == &["Sys.init", "Main.main", "Main.sum"])
        );
        assert_eq!(profile.deepest.unwrap().calls, 6);
    }
}

#[test]
fn optimised_code_has_lines_and_own_cycles_but_no_frames() {
    let mut session = Session::of(&[("P/Main.jack", MAIN)], "P", Some(Level::O2));
    assert_eq!(session.toggle(7).obey(RUN).line(), 7);
    let profile = session.profile();
    assert!(session.0.view().frames.is_none() && profile.deepest.is_none());
    assert!(profile.functions.iter().any(|it| it.name == "Main.sum"));
}

#[test]
fn jack_is_shown_only_beside_the_vm_code_that_it_gives() {
    let jack = "class Main {\nfunction int main() {\nreturn 7;\n}\n}";
    for (constant, line) in [(7, Some(3)), (8, None)] {
        let vm = format!("function Main.main 0\npush constant {constant}\nreturn\n");
        let mut session = Session::of(&[("P/Main.jack", jack), ("P/Main.vm", &vm)], "P", Some(Level::O0));
        session
            .obey(Command::Break {
                at: Breakpoint::Line {
                    file: "Main.vm".into(),
                    line: 2,
                },
            })
            .obey(RUN);
        assert_eq!(session.0.view().spot.jack.map(|it| it.first), line);
    }
}

#[test]
fn plain_assembly_is_stepped_to_its_fault_or_its_end() {
    for (last, message) in [
        ("D=M", "Fault: this instruction reads RAM[-1]"),
        ("D=A", "The program has come to its end"),
    ] {
        let mut session = Session::of(
            &[("P.asm", &format!("@x\nM=1\n(NEXT)\nA=-1\n{last}\n"))],
            "P.asm",
            Some(Level::O1),
        );
        session
            .obey(Command::Break {
                at: Breakpoint::Function {
                    function: "NEXT".into(),
                },
            })
            .obey(RUN);
        let view = session.0.view();
        assert_eq!(
            (
                view.spot.assembly.unwrap().first,
                &*view.statics[0].name,
                view.statics[0].value
            ),
            (4, "x", 1)
        );
        assert!(
            session.obey(RUN).message().starts_with(message),
            "{}",
            session.message()
        );
    }
}

#[test]
fn the_history_ends_where_the_program_does() {
    for ending in ["", "(END)\n@END\n0;JMP\n"] {
        let mut session = Session::of(
            &[("P.asm", &format!("@1\nD=A\n@2\nM=D\n{ending}"))],
            "P.asm",
            Some(Level::O1),
        );
        // The loop's first instruction changes A for the last time.
        assert_eq!(
            session.obey(RUN).0.view().history,
            (0, if ending.is_empty() { 4 } else { 5 })
        );
    }
}

#[test]
fn a_command_that_faults_leaves_no_trace() {
    let mut session = Session::of(&[("P.vm", "push constant 1\nadd\n")], "P.vm", None);
    assert!(session.obey(RUN).0.view().error.is_some());
    assert_eq!(session.0.ram()[0], 257);
}

#[test]
fn a_script_stops_at_its_failing_row_with_the_steps_behind_it() {
    let folder = tempfile::tempdir().unwrap();
    let case = |x| format!("set PC 0, set RAM[0] {x}, repeat 9 {{ ticktock; }} set RAM[0] 77, output;");
    for (name, text) in [
        ("P.asm", "@R0\nD=M\n@R1\nM=D+1\n(END)\n@END\n0;JMP\n".to_owned()),
        ("P.cmp", "|RAM[1]|\n|    2 |\n|    9 |\n|    4 |\n".to_owned()),
        (
            "P.tst",
            format!(
                "load P.asm, compare-to P.cmp, output-list RAM[1]%D1.4.1; {}",
                [1, 2, 3].map(case).join("\n")
            ),
        ),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let opened = hack_debugger::open(
        &Disk,
        &folder.path().join("P.tst"),
        &Setup::default(),
        &mut Report::new(),
    );
    let mut session = Session(opened.unwrap());
    assert!(session.message().starts_with("Comparison failure at line 3"));
    assert_eq!(
        (session.0.view().failing_row.unwrap().first, &session.0.ram()[..2]),
        (3, &[77, 3][..])
    );
    let view = session.obey(Command::LastWrite { address: 1 }).0.view();
    assert_eq!(
        (view.spot.assembly.unwrap().first, &session.0.ram()[..2]),
        (4, &[2, 2][..])
    );
}

const OUTER: &str = "class Main {
    field int outer;
    constructor Main new() { let outer = 11; return this; }
    function void main() { var Main it; let it = Main.new(); do it.work(); return; }
    method void work() { var Inner inner; var int mark; let mark = 33; let inner = Inner.new(); do inner.bare(); do inner.roomy(44); return; }
}";
const INNER: &str = "class Inner {
    field int inner;
    constructor Inner new() { let inner = 22; return this; }
    method void bare() { return; }
    method void roomy(int given) {
        var int first, second;
        return;
    }
}";

#[test]
fn at_every_step_a_name_stands_for_its_own_cell() {
    for level in [Some(Level::O0), Some(Level::O1), None] {
        let mut session = Session::of(&[("P/Main.jack", OUTER), ("P/Inner.jack", INNER)], "P", level);
        session.toggle(5).obey(RUN).toggle(5);
        let mut addresses = std::collections::BTreeMap::new();
        let mut function = "Main.work".to_owned();
        while function != "Main.main" {
            let view = session.0.view();
            let frames = view.frames.unwrap();
            let is_new_function = frames[0].function != function && frames[0].function.contains('.');
            if is_new_function {
                function = frames[0].function.clone();
                let is_method = ["Inner.bare", "Inner.roomy", "Main.work"].contains(&function.as_str());
                assert!(!is_method || frames[0].fields.len() == 1, "{level:?}: {:?}", frames[0]);
            }
            for frame in frames.iter().filter(|frame| !frame.function.starts_with("Memory.")) {
                for variable in [&frame.arguments[..], &frame.locals, &frame.fields].concat() {
                    let key = (frame.function.clone(), variable.name);
                    let first = *addresses.entry(key.clone()).or_insert(variable.address);
                    assert_eq!(variable.address, first, "{level:?}: {key:?} at {}", view.time);
                }
            }
            session.obey(Command::Step {
                unit: Unit::Instruction,
                depth: Depth::Into,
                backwards: false,
            });
        }
        let address = |function: &str, name: &str| addresses[&(function.to_owned(), name.to_owned())];
        assert_eq!(address("Inner.bare", "inner"), address("Inner.new", "inner"));
        assert_eq!(address("Inner.roomy", "inner"), address("Inner.new", "inner"));
        assert_ne!(address("Inner.new", "inner"), address("Main.work", "outer"));
    }
}
