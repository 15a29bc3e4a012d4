//! Tools that are functions. The grader's tests have those that are processes.

use std::path::PathBuf;

use hack_calling::samples::ASSEMBLER;
use hack_calling::{Callable, Caller, Effect, Given, InMemory, Invocation, Job};
use hack_source::{Report, Source};

fn assembled(text: &[u8]) -> Vec<u8> {
    let source = Source::new("", String::from_utf8_lossy(text));
    let program = assembler::assemble(&source, Default::default(), &mut Report::new());
    program
        .map(|program| program.to_binary().into_bytes())
        .unwrap_or_default()
}

/// An assembler that takes the paths of its input and its output from its arguments, if it likes those.
fn tool(paths: fn(&[&str]) -> Option<(PathBuf, PathBuf)>) -> InMemory<impl Fn(&Invocation) -> Effect> {
    InMemory::new("tool", move |invocation: &Invocation| {
        let words = Vec::from_iter(invocation.arguments.iter().map(|word| word.to_str().unwrap()));
        let written = paths(&words).and_then(|(input, output)| {
            let input = invocation.folder.join(input);
            let (_, text) = invocation.files.iter().find(|(path, _)| *path == input)?;
            Some((output, assembled(text)))
        });
        let mut effect = Effect::default();
        effect.written.extend(written);
        effect
    })
}

/// The transcript of a call that gives the right program, and the notes.
fn call(tool: impl Callable) -> (String, Vec<String>) {
    let caller = Caller::new(tool, ASSEMBLER);
    let job = Job {
        name: "Prog",
        files: &[("Prog.asm".into(), b"@5\n".to_vec())],
        given: Given::File,
        is_given_fixed: false,
        arguments: &[],
    };
    let attempt = caller.call(&job).unwrap();
    assert_eq!(attempt.result.as_ref().unwrap().text(), "0000000000000101\n");
    (attempt.transcript().replace('\\', "/"), caller.notes())
}

#[test]
fn the_books_way_needs_no_note() {
    let (transcript, notes) = call(tool(|words| {
        Some((words.first()?.into(), words[0].replace(".asm", ".hack").into()))
    }));
    assert_eq!(transcript, "$ tool …/given/Prog/Prog.asm\nIt wrote Prog.hack.");
    assert!(notes.is_empty(), "{notes:?}");
}

#[test]
fn an_output_of_another_name_is_found() {
    let (_, notes) = call(tool(|words| Some((words.first()?.into(), "out.txt".into()))));
    assert_eq!(
        notes,
        ["It is given the file's path, and writes out.txt in the working folder."]
    );
}

#[test]
fn flags_are_taken_from_the_manual() {
    let mut tool = tool(|words| match words {
        ["--in", input, "--out", output] => Some((input.into(), output.into())),
        _ => None,
    });
    tool.manual = "usage: tool --in FILE --out FILE".into();
    assert_eq!(
        call(tool).0,
        "$ tool --in Prog.asm --out Prog.hack\nIt wrote Prog.hack."
    );
}
