//! Holds a microprogram against the IJVM machine, instruction by instruction.

mod agreement;
mod attempt;
mod bench;
mod repair;
mod trial;

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use hack_source::Diagnostic;

use self::attempt::Attempt;
use self::bench::Bench;
use self::trial::{Expected, InstructionTest, World};
use crate::doubts::Borrowed;
use crate::micro::*;
use crate::op::Op;
use crate::table::{Dialect, Entry, Table};

const TRIALS: usize = 64;
/// An instruction's row is settled once so many of its trials have not ended.
const MOST_ENDLESS: usize = 4;
const CYCLES_SHOWN: usize = 30;
/// A long routine's later lines are not tried for a repair.
const MOST_SUSPECTS: usize = 48;

#[non_exhaustive]
pub struct Checked {
    /// A row for each instruction, with its cycles and its verdict.
    pub table: String,
    /// Errors, and warnings of routines that the table lacks.
    pub findings: Vec<Diagnostic>,
}

/// An instruction, perhaps after `WIDE`.
struct Subject<'a> {
    entry: &'a Entry,
    name: String,
    trials: Vec<InstructionTest>,
}

impl Subject<'_> {
    /// The meaning that it is held to, if that is not IJVM's own.
    fn borrowed(&self) -> Option<Borrowed> {
        let is_held = matches!(self.trials.first()?.expected, Expected::State(_));
        Borrowed::by(self.entry).filter(|_| is_held)
    }
}

pub fn check(microprogram: &Microprogram, table: &Table) -> Checked {
    let mut rng = Rng::with_seed(0);
    let mut world = World::new(&mut rng);
    let mut findings = Vec::new();
    let mut subjects = Vec::new();
    let is_last_with_its_opcode = |entry: &&Entry| table.numbered(entry.opcode).is_some_and(|it| it.span == entry.span);
    for entry in table.entries.iter().filter(is_last_with_its_opcode) {
        let disagreement = agreement::disagreement(microprogram, table, entry);
        let count = if disagreement.is_some() { 0 } else { TRIALS };
        findings.extend(disagreement);
        let forms = match entry.op {
            Some(Op::Wide) => Vec::from_iter(
                ["ILOAD", "ISTORE"]
                    .iter()
                    .filter_map(|name| Some((table.named(name)?, Some(entry.opcode)))),
            ),
            _ => vec![(entry, None)],
        };
        for (widened, wide) in forms {
            let name = if wide.is_some() {
                format!("WIDE {}", widened.name)
            } else {
                entry.name.clone()
            };
            let trials = (0..count)
                .filter_map(|_| world.trial(&mut rng, table, widened, wide))
                .collect();
            subjects.push(Subject { entry, name, trials });
        }
    }
    let mut checker = Checker {
        microprogram,
        bench: Bench::new(world.state),
        store: microprogram.store.clone(),
        told_loops: BTreeSet::new(),
        findings,
    };
    let mut table_text = format!("{:<16}  opcode  {:>11}\n", "instruction", "cycles");
    table_text.extend(subjects.iter().map(|subject| checker.row(subject)));
    subjects.iter().for_each(|subject| checker.blame(subject, &subjects));
    checker.findings.extend(agreement::unlisted(microprogram, table));
    Checked {
        table: table_text,
        findings: checker.findings,
    }
}

struct Checker<'a> {
    microprogram: &'a Microprogram,
    bench: Bench,
    /// With the repairs so far, so that one mistake is told once.
    store: Vec<Micro>,
    /// The addresses of the endless loops that have been told, which many instructions may lead into.
    told_loops: BTreeSet<u16>,
    findings: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn attempt(&mut self, trial: &InstructionTest) -> Attempt {
        self.bench.attempt(&self.store, trial)
    }

    fn attempt_all(&mut self, subject: &Subject) -> Vec<Attempt> {
        let mut attempts = Vec::new();
        let mut endless = 0;
        while let Some(trial) = subject.trials.get(attempts.len())
            && endless < MOST_ENDLESS
        {
            let attempt = self.attempt(trial);
            endless += usize::from(attempt.is_endless());
            attempts.push(attempt);
        }
        attempts
    }

    fn row(&mut self, subject: &Subject) -> String {
        let attempts = self.attempt_all(subject);
        let failures = attempts.iter().filter(|attempt| attempt.wrong.is_some()).count();
        let expected = subject.trials.first().map(|trial| &trial.expected);
        // The cycle of the jump to a routine is counted at its end, which one that halts never comes to.
        let jump = usize::from(matches!(expected, Some(Expected::Halt { .. })));
        let lengths = || {
            attempts
                .iter()
                .filter(|attempt| attempt.wrong.is_none())
                .map(|attempt| attempt.cycles.len() + jump)
        };
        let cycles = match lengths().min().zip(lengths().max()) {
            Some((fewest, most)) if fewest < most => format!("{fewest} to {most}"),
            Some((cycles, _)) => cycles.to_string(),
            None => String::new(),
        };
        let verdict = match expected {
            None => "not tried".to_owned(),
            _ if failures > 0 => format!("WRONG in {failures} of {} states", attempts.len()),
            Some(Expected::Next(_)) => "its meaning is not known; it keeps PC, MBR and TOS in order".to_owned(),
            _ => "right".to_owned(),
        };
        let borrowed = subject.borrowed();
        let measure = borrowed.map_or(String::new(), |it| format!(", held to {} meaning", it.whose));
        format!(
            "{:<16}    0x{:02X}  {cycles:>11}  {verdict}{measure}\n",
            subject.name, subject.entry.opcode
        )
    }

    /// Adds a finding for each mistake in a routine if all can be repaired, and else one for where the first shows.
    fn blame(&mut self, subject: &Subject, all: &[Subject]) {
        let Some((trial, failed)) = self.first_failure(subject) else {
            return;
        };
        let endless_loop = failed.endless_loop();
        if !endless_loop.is_disjoint(&self.told_loops) {
            return;
        }
        let before = self.store.clone();
        if let Some(findings) = self.repair_all(subject, all) {
            return self.findings.extend(findings);
        }
        self.store = before;
        self.told_loops.extend(endless_loop);
        let cycle = failed.wrong.as_ref().and_then(|wrong| failed.cycles.get(wrong.cycle));
        let address = cycle.map_or(trial.opcode.into(), |&(address, _)| address);
        self.findings.push(self.finding(
            subject,
            trial,
            &failed,
            address,
            "the mistake shows here, and may lie before",
        ));
    }

    /// The findings are in the order of the routine.
    fn repair_all(&mut self, subject: &Subject, all: &[Subject]) -> Option<Vec<Diagnostic>> {
        let mut repairs = Vec::new();
        while let Some((trial, failed)) = self.first_failure(subject) {
            let repair = self.repair(subject, all, &failed)?;
            // A trial that this repair mends shows this mistake, and no other.
            let unmended = self.store.clone();
            self.store[usize::from(repair.address)] = repair.micro;
            let mended = subject.trials.iter().find_map(|trial| {
                let before = self.bench.attempt(&unmended, trial);
                (before.wrong.is_some() && self.bench.passes(&self.store, trial)).then_some((trial, before))
            });
            let (trial, failed) = mended.unwrap_or((trial, failed));
            let help = format!(
                "it would be right as `{}`",
                self.microprogram.text_of(repair.address, repair.micro)
            );
            let finding = self
                .finding(subject, trial, &failed, repair.address, "this goes wrong")
                .help(help);
            repairs.push((
                failed.cycles.iter().position(|&(address, _)| address == repair.address),
                finding,
            ));
        }
        repairs.sort_by_key(|(cycle, _)| *cycle);
        Some(repairs.into_iter().map(|(_, finding)| finding).collect())
    }

    fn first_failure<'a>(&mut self, subject: &'a Subject) -> Option<(&'a InstructionTest, Attempt)> {
        subject
            .trials
            .iter()
            .map(|trial| (trial, self.attempt(trial)))
            .find(|(_, attempt)| attempt.wrong.is_some())
    }

    /// Where the meaning is not known, a change that passes need not be right.
    fn repair(&mut self, subject: &Subject, all: &[Subject], failed: &Attempt) -> Option<repair::Repair> {
        if subject.entry.op.is_none() || self.bench.is_spent() {
            return None;
        }
        let mut suspects = Vec::new();
        for &(address, _) in &failed.cycles {
            if !suspects.contains(&address) && suspects.len() < MOST_SUSPECTS {
                suspects.push(address);
            }
        }
        let others = all.iter().flat_map(|other| other.trials.iter().take(16));
        let others: Vec<_> = others.filter(|trial| self.attempt(trial).wrong.is_none()).collect();
        let usual = Microprogram::standard(Dialect::Ontko).store;
        repair::find(
            &mut self.bench,
            &self.store,
            &suspects,
            &subject.trials,
            &others,
            &usual,
        )
    }

    fn finding(
        &self,
        subject: &Subject,
        trial: &InstructionTest,
        failed: &Attempt,
        address: u16,
        words: &str,
    ) -> Diagnostic {
        let what = failed.wrong.as_ref().map_or("", |wrong| &wrong.what);
        let start =
            (MAR..=MBR).map(|register| format!("{} = {}", REGISTERS[register], shown(trial.registers[register])));
        let mut story = format!("for {}:\n{}\n", trial.text, Vec::from_iter(start).join(", "));
        let mut registers = &trial.registers;
        for (at, after) in failed.cycles.iter().take(CYCLES_SHOWN) {
            let mark = if *at == address { '>' } else { ' ' };
            let text = self.microprogram.text_of(*at, self.store[usize::from(*at)]);
            let text = if *at == address {
                self.microprogram.text(address)
            } else {
                text
            };
            let line = format!(
                "{mark} {:<16} {text:<40} {}",
                self.microprogram.name(*at),
                changes(registers, after)
            );
            let _ = writeln!(story, "{}", line.trim_end());
            registers = after;
        }
        let error = Diagnostic::error(format!("`{}` is wrong: {what}", subject.name));
        let error = self.microprogram.label(error, address, words).note(story);
        match subject.borrowed() {
            Some(borrowed) => error.note(format!(
                "{};\nif your course means something else, check with a `--conf` that gives it another name",
                borrowed.sentence(&subject.name)
            )),
            None => error,
        }
    }
}
