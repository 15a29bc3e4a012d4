//! What the commands do, through the library and with no disk.

use std::path::Path;
use std::sync::Arc;

use hack_calling::{Effect, InMemory, Invocation};
use hack_source::Report;
use hack_source::files::Memory;
use hackemu::run::{Ending, RunPlan, run};
use hackemu::suite::{Assembly, Plan, Status, Translator, test_in};

#[test]
fn an_error_in_a_subfolder_is_shown_at_its_line() {
    let main = "class Main {\n function void main() {\n do Math.divide(1, 0);\n return; } }\n";
    let files = Memory::new().with("P/src/Main.jack", main);
    let mut plan = RunPlan::default();
    plan.setup.subfolders = true;
    let ending = run(&files, Path::new("P"), &plan, &mut Report::new()).unwrap().ending;
    let Ending::OsError {
        code: Some(3),
        diagnostic,
    } = ending
    else {
        panic!("{ending:?}")
    };
    let (source, span) = diagnostic.place().unwrap();
    assert_eq!(source.slice(span), "do Math.divide(1, 0);");
}

#[test]
fn a_translator_that_is_no_process_is_tested() {
    let script = "load P.asm, compare-to P.cmp, output-list RAM[5]%D1.6.1; repeat 4 { ticktock; } output;";
    let files = Memory::new()
        .with("P/P.vm", "push constant 12345\npop temp 0\n")
        .with("P/P.tst", script)
        .with("P/P.cmp", "| RAM[5] |\n|  12345 |\n");
    for (cell, status) in [(5, Status::Passed), (6, Status::Failed)] {
        let work = move |_: &Invocation| {
            let mut effect = Effect::default();
            effect.ran.stdout = format!("@12345\nD=A\n@{cell}\nM=D\n").into_bytes();
            effect
        };
        let mut plan = Plan::default();
        plan.assembly = Assembly::TranslatedWith(Translator::new(Arc::new(InMemory::new("translate", work))));
        let result = test_in(&files, Path::new("P/P.tst"), &plan);
        assert_eq!(result.status, status, "{}", result.details(false));
        assert!(result.tested[0].starts_with("your translation"), "{:?}", result.tested);
    }
}
