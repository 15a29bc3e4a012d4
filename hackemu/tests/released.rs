//! Released items that are now re-exports, used with the signatures that they were released with.

use std::io::{self, Write};
use std::process::Command;
use std::time::Duration;

use hack_source::{Report, Source};
use hackemu::external::Finished;
use hackemu::suite::{Status, TestResult};
use hackemu::{Cpu, Fault, Machine};

fn idles<M: Machine>(machine: &mut M) -> Result<bool, Fault> {
    hackemu::idle::run_skipping::<M>(machine, 10)?;
    hackemu::idle::run_until_idle::<M>(machine, 10)
}

fn junit<R: AsRef<[TestResult]>>(suites: impl IntoIterator<Item = (String, R)>, out: impl Write) -> io::Result<()> {
    hackemu::suite::junit::<R>(suites, out)
}

#[test]
fn a_machine_is_one_trait() {
    let program = assembler::assemble(
        &Source::new("Idle.asm", "@0\n0;JMP\n"),
        Default::default(),
        &mut Report::new(),
    );
    let mut cpu = Cpu::new(Default::default());
    cpu.load(program.unwrap());
    assert!(idles(&mut cpu).unwrap());
    let words: [&str; 2] = [Cpu::STEP, Cpu::VARIABLES];
    assert_eq!(words.map(|text| &text[..4]), ["cycl", "A, D"]);
}

#[test]
fn errors_are_those_of_std_io() {
    let run: fn(Command, Duration) -> io::Result<Finished> = hackemu::external::run;
    assert!(run(Command::new("no such command"), Duration::from_secs(1)).is_err());
    let results = [TestResult::new("one", Status::Passed, "")];
    let no_room: &mut [u8] = &mut [];
    assert!(junit([("all".to_owned(), results)], no_room).is_err());
}
