//! What real Jack programs do wrong or leave out, and the pace that they are meant to have.

mod common;

use common::Folder;
use hack_source::{Report, Source};
use hackemu::script::{Script, Verdict};

const MACHINES: [&str; 5] = ["--vm", "-O0", "-O1", "-O2", "-Os"];

/// The statements begin on line 3.
fn program(statements: &str, others: &[(&str, &str)]) -> Folder {
    let main = format!(
        "class Main {{\nfunction void main() {{ var Array a; var String s; var int i;\n{statements}\nreturn; }} }}"
    );
    Folder::with(&[&[("Main.jack", main.as_str())], others].concat())
}

#[test]
fn a_store_through_null_is_named_on_every_machine_and_refused_if_strict() {
    // The optimiser cannot know what the keyboard gives.
    let folder = program(
        "let a = Keyboard.keyPressed(); while (i < 9000) { let i = i + 1; }\nlet a[1500] = 7;",
        &[],
    );
    for machine in MACHINES {
        for engine in ["native", "interpreter"] {
            let said = folder.hackemu(&["run", ".", machine, "--engine", engine]);
            let names_it = ["Main.jack:4", "RAM[1500]", "null"]
                .iter()
                .all(|part| said.stderr.contains(part));
            assert!(said.status == 0 && names_it, "{machine}: {}", said.stderr);
        }
        let said = folder.hackemu(&["run", ".", machine, "--strict"]);
        assert!(
            said.status == 1 && said.stderr.contains("Main.jack:4"),
            "{machine}: {}",
            said.stderr
        );
    }
}

#[test]
fn null_in_the_os_is_blamed_on_its_caller_and_poke_may_reach_anywhere() {
    for machine in &MACHINES[..3] {
        let said = program("do Memory.poke(1500, 1);\ndo s.eraseLastChar();", &[]).hackemu(&["run", ".", machine]);
        let warning = said
            .stderr
            .split("warning: ")
            .nth(1)
            .unwrap_or_default()
            .split("note")
            .next()
            .unwrap();
        assert!(
            warning.contains("Main.jack:4") && warning.contains("null"),
            "{machine}: {}",
            said.stderr
        );
    }
}

#[test]
fn every_machine_watches_all_of_a_students_memory_but_its_poke() {
    let memory = "class Memory {\nfunction void init() { return; }\n\
        function int peek(Array a) { return a[0]; }\nfunction void deAlloc(Array a) { return; }\n\
        function void poke(Array a, int v) { let a[0] = v; return; }\n\
        function int alloc(int n) { var Array list; let list[1600] = n; return 3000; } }";
    let folder = program(
        "do Memory.poke(1500, 1); let a = Array.new(2);",
        &[("Memory.jack", memory)],
    );
    for machine in &MACHINES[..3] {
        let said = folder.hackemu(&["run", ".", machine]).stderr;
        assert!(said.contains("writes RAM[1600]"), "{machine}: {said}");
    }
}

#[test]
fn a_field_of_null_is_not_read_in_silence() {
    let class = "class Box { field int x, y;\nmethod int get() { return x + y; } }";
    let folder = program(
        "var Box b; let b = Keyboard.keyPressed();\ndo Output.printInt(b.get());",
        &[("Box.jack", class)],
    );
    for machine in MACHINES {
        let said = folder.hackemu(&["run", ".", machine]).stderr;
        assert!(said.contains("reads") && said.contains("null"), "{machine}: {said}");
    }
    assert!(folder.hackemu(&["profile", "."]).stderr.contains("null"));
}

#[test]
fn a_clock_that_cannot_be_set_is_pointed_out() {
    let sys = "class Sys { function void wait(int time) { return; } }";
    let said = program("do Sys.wait(1);", &[("Sys.jack", sys)])
        .hackemu(&["run", ".", "--clock", "2e6"])
        .stderr;
    assert!(said.contains("not set to the clock"), "{said}");
}

#[test]
fn optimised_code_that_reads_below_the_heap_is_explained() {
    let said =
        program("do Output.printInt(Memory.peek(Keyboard.keyPressed() + 20));", &[]).hackemu(&["run", ".", "-Os"]);
    assert!(
        said.stderr.contains("reads RAM[20]") && said.stderr.contains("translator's own"),
        "{}",
        said.stderr
    );
}

#[test]
fn a_lost_stack_pointer_is_not_taken_for_recursion() {
    let said = program("let a[0] = 5000;\nlet i = 1;", &[])
        .hackemu(&["run", ".", "--vm"])
        .stderr;
    assert!(
        said.contains("SP has been overwritten with 5000") && !said.contains("recursion"),
        "{said}"
    );
}

#[test]
fn a_missing_class_is_a_fault_only_if_it_is_reached() {
    let script = ("T.tst", "load, repeat 9000 { vmstep; }");
    let folder = program("if (Memory.peek(8000)) {\ndo Absent.thing(); }", &[script]);
    for machine in MACHINES {
        let said = folder.hackemu(&["run", ".", machine]);
        assert!(
            said.status == 0 && said.stderr.contains("`Absent.thing`"),
            "{}",
            said.stderr
        );
        let said = folder.hackemu(&["run", ".", machine, "--set", "8000=-1"]);
        assert!(
            said.status == 1 && said.stderr.contains("called `Absent.thing`"),
            "{}",
            said.stderr
        );
    }
    assert_eq!(folder.hackemu(&["T.tst"]).status, 0);
    assert_eq!(program("do Absent.thing();", &[script]).hackemu(&["T.tst"]).status, 255);
}

#[test]
fn classes_in_subfolders_and_a_missing_start_are_told() {
    let folder = program(
        "do Output.printInt(Deep.six());",
        &[("src/Deep.jack", "class Deep { function int six() { return 6; } }")],
    );
    assert!(folder.hackemu(&["run", "."]).stderr.contains("`--subfolders`"));
    std::fs::create_dir(folder.path("old")).unwrap();
    std::fs::write(
        folder.path("old/Deep.vm"),
        "function Deep.six 0\npush constant 5\nreturn",
    )
    .unwrap();
    assert_eq!(folder.hackemu(&["run", ".", "--subfolders", "--text"]).stdout, "6\n");
    for machine in MACHINES {
        let said = folder.hackemu(&["run", "src", machine]);
        assert!(
            said.status == 1 && said.stderr.contains("no `Main.main`"),
            "{}",
            said.stderr
        );
    }
}

#[test]
fn a_wait_lasts_as_long_as_it_says_at_the_stated_clock() {
    let folder = program("do Sys.wait(Memory.peek(8000)); do Sys.wait(i);", &[]);
    // This one reads below the heap, so it gets -O1 in place of -O2.
    let falls_back = program("do Sys.wait(Memory.peek(8000)); let i = Memory.peek(0);", &[]);
    for (folder, machine) in MACHINES
        .map(|machine| (&folder, machine))
        .into_iter()
        .chain([(&falls_back, "-O2")])
    {
        for (clock, hertz) in [("1e6", 1e6), ("12.5MHz", 12.5e6)] {
            let steps = |setting: &str| {
                let said = folder.hackemu(&[
                    "run", ".", machine, "--clock", clock, "--set", setting, "--format", "json",
                ]);
                serde_json::from_str::<serde_json::Value>(&said.stdout).unwrap()["halted_at"]
                    .as_f64()
                    .unwrap()
            };
            let seconds = (steps("8000=200") - steps("8000=100")) * 10.0 / hertz;
            assert!((0.95..1.05).contains(&seconds), "{machine} at {clock}: {seconds}");
        }
    }
}

#[test]
fn inlined_code_counts_for_the_function_that_calls_it() {
    let pokes: String = (0..300).map(|at| format!("do Memory.poke(at + {at}, {at});")).collect();
    let text = format!(
        "class Main {{ function void main() {{ do Main.draw(Keyboard.keyPressed() + 16384); return; }} function void draw(int at) {{ {pokes} return; }} }}"
    );
    let code = jackc::compile(
        &[Source::new("Main.jack", text)],
        &Default::default(),
        &mut Report::new(),
    )
    .unwrap();
    let mut options = vmtranslator::Options::default();
    options.level = Some(vmtranslator::Level::O2);
    let translation = vmtranslator::translate(&code, &options, &mut Report::new()).unwrap();
    let (name, words) = &translation.words_by_function()[0];
    assert!(name == "Main.draw" && *words > 300 * 4, "{name} has {words}");
    assert!(
        translation
            .words_by_function()
            .iter()
            .all(|(name, _)| name != "Memory.poke")
    );
}

#[test]
fn what_is_past_a_limit_is_refused_at_once_and_once() {
    let report = &mut Report::new();
    let deep = format!("{} ticktock; {}", "repeat 2 {".repeat(100), "}".repeat(100));
    assert!(Script::parse(&Source::new("T.tst", deep), report).is_err());
    assert_eq!(report.diagnostics().len(), 1, "{report}");

    let nested = Source::new("T.tst", "repeat 1000000 { repeat 1000000 { ticktock; } }");
    let files = hack_source::files::Memory::new().with("T.asm", "@0");
    let outcome = Script::parse(&nested, report)
        .unwrap()
        .run(&files, &Default::default(), report);
    assert!(matches!(outcome.verdict, Verdict::Limit(_)) && outcome.steps == 0);

    let huge = Source::new("Main.jack", format!("class Main {{ {} }}", " ".repeat(4 << 20)));
    assert!(jackc::compile(&[huge], &Default::default(), report).is_err() && report.to_string().contains("4 MiB"));
}
