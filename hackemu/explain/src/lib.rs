//! Finds the first VM command that someone's assembly carries out wrongly.
//!
//! The VM code and the assembly are each run and recorded, and after each command the CPU must come to the state that
//! the book promises (`align`). If it does not, the assembly's `comments` show exactly which command is at fault;
//! without those, `blame` infers it.

mod advice;
mod align;
mod blame;
mod comments;
mod cursor;
mod extent;
mod record;
mod suspect;

use std::ops::{Range, RangeInclusive};

use hack_machine::{CpuOptions, codes};
use hack_source::files::has_extension;
use hack_source::{Diagnostic, Report, Source, count};
use vmtranslator::vm::{Command, Program};

pub use self::advice::cell_name;
use self::align::Parting;
use self::blame::Case;
use self::record::{CpuRun, VmRun};
pub use self::suspect::Difference;
use self::suspect::Suspect;

#[derive(Clone, Debug)]
pub enum Explanation {
    /// Every command that ran had its effect. `is_complete` if the VM code ran to its end.
    Agrees {
        commands: usize,
        is_complete: bool,
    },
    Wrong(Culprit),
    /// With the reason.
    CannotTell(String),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Culprit {
    /// The index of the command; `None` for the bootstrap.
    pub command: Option<usize>,
    /// If the assembly merges commands, the last that may be at fault instead.
    pub or_up_to: Option<usize>,
    /// How many commands had run before it.
    pub commands_before: usize,
    pub differences: Vec<Difference>,
    /// The lines of the assembly that ran for it.
    pub lines: Vec<RangeInclusive<usize>>,
    /// The likely mistake, in plain words.
    pub mistake: String,
}

/// `setup` is put into RAM before both runs.
pub fn explain(
    program: &Program,
    assembly: &assembler::Program,
    setup: &[(u16, i16)],
    options: CpuOptions,
) -> Explanation {
    let vm = VmRun::record(program, setup);
    let cpu = CpuRun::record(assembly, setup, options, vm.steps.len());
    match align::align(&vm, &cpu) {
        Some(parting) if cpu.is_at_limit && parting.time() + 100 * align::PATIENCE > cpu.cycles.len() => {
            Explanation::CannotTell(format!(
                "nothing went wrong in the first {}, and longer runs are not followed",
                count(cpu.cycles.len(), "cycle")
            ))
        }
        Some(parting) => Explanation::Wrong(culprit(
            &Case {
                program,
                assembly,
                vm: &vm,
                cpu: &cpu,
            },
            &parting,
        )),
        None => match vm.unspecified_at {
            Some(at) => Explanation::CannotTell(format!(
                "the two agree up to {}, whose result the book leaves open: it uses a word that was never set, or an address outside its segment",
                vmtranslator::VmOrigin::of(program, at)
            )),
            None => Explanation::Agrees {
                commands: vm.steps.len() - 1,
                is_complete: vm.has_halted,
            },
        },
    }
}

/// A wrong translation.
#[doc(hidden)]
pub struct Blame {
    pub diagnostic: Diagnostic,
    /// Unless the fault lies in the bootstrap, or among commands that are merged.
    pub command: Option<Command>,
}

/// [`explain`] from the texts, if it finds a command that is translated wrongly. Files of other kinds are passed over.
#[doc(hidden)]
pub fn blame_translation(
    files: &[Source],
    translation: &Source,
    setup: &[(u16, i16)],
    cpu: CpuOptions,
) -> Option<Blame> {
    let vm_code: Vec<_> = files
        .iter()
        .filter(|file| has_extension(file.path(), "vm"))
        .cloned()
        .collect();
    let mut options = vmtranslator::Options::default();
    let mut report = Report::new();
    options.dialect = cpu.dialect;
    options.os = vmtranslator::Os::None;
    let program = vmtranslator::vm::link(&vm_code, &options, &mut report)
        .ok()
        .filter(|_| !vm_code.is_empty())?;
    let assembly = assembler::assemble(translation, assembler::Options::new(cpu.dialect, true), &mut report).ok()?;
    let Explanation::Wrong(culprit) = explain(&program, &assembly, setup, cpu) else {
        return None;
    };
    let command = culprit.command.filter(|_| culprit.or_up_to.is_none());
    Some(Blame {
        diagnostic: culprit.diagnostic(&program, &assembly),
        command: command.map(|at| program.commands()[at]),
    })
}

fn culprit(case: &Case, parting: &Parting) -> Culprit {
    let Case {
        program,
        assembly,
        vm,
        cpu,
    } = *case;
    // Comments that stand below their code, or code that merges, would fail at once and wrongly.
    let exact = comments::first_wrong_step(program, assembly, vm, cpu)
        .filter(|it| !parting.merges && (it.step > 8 || it.step + 8 >= parting.step));
    let is_exact = exact.is_some();
    let suspect = exact.unwrap_or_else(|| case.suspect(parting));
    let shown = if is_exact || parting.merges {
        suspect.cycles.clone()
    } else {
        case.extent(&suspect)
    };
    let Suspect {
        mut step,
        cycles,
        differences,
    } = suspect;
    let duplicate = case.first_jump_to_duplicate(cycles.clone()).map(|(_, label)| label);
    let is_call = matches!(case.command(step), Some(Command::Call(..)));
    let duplicate = duplicate.or_else(|| {
        Some(
            case.first_jump_to_duplicate(cycles.start..parting.time() + 60)
                .filter(|it| is_call && cycles.contains(&it.0))?
                .1,
        )
    });
    if duplicate.is_some() && case.command(step) == Some(Command::Return) {
        step = case.call_of(step).unwrap_or(step);
    }
    let mut mistake = duplicate.map_or_else(
        || advice::likely_mistake(case.command(step), &differences).to_owned(),
        |label| advice::duplicate(program, case.command(step), label),
    );
    if let Some(fault) = cpu.fault.as_ref().filter(|_| cpu.cycles.len() <= cycles.end) {
        mistake += &format!(". Then the CPU stops: {fault}");
    }
    let barrier = (step..vm.steps.len())
        .find(|&step| vm.steps[step].is_barrier)
        .unwrap_or(vm.steps.len() - 1);
    Culprit {
        command: vm.steps[step].command,
        or_up_to: vm.steps[barrier].command.filter(|_| parting.merges && barrier > step),
        commands_before: step.saturating_sub(1),
        lines: lines(assembly, cpu, shown),
        differences: if duplicate.is_some() { Vec::new() } else { differences },
        mistake,
    }
}

/// The source lines of some cycles, as runs in the order in which they were first reached.
fn lines(assembly: &assembler::Program, cpu: &CpuRun, cycles: Range<usize>) -> Vec<RangeInclusive<usize>> {
    let line = |time: usize| Some(assembly.source().line_number(assembly.span(cpu.cycles.get(time)?.pc)?));
    let mut runs: Vec<RangeInclusive<usize>> = Vec::new();
    for line in cycles.filter_map(line) {
        let is_new = !runs.iter().any(|run| run.contains(&line));
        match runs.last_mut() {
            Some(run) if (*run.end()..=run.end() + 16).contains(&line) => *run = *run.start()..=line,
            _ if is_new => runs.push(line..=line),
            _ => {}
        }
    }
    runs
}

/// How many lines of assembly are shown.
const LINES_SHOWN: usize = 70;

impl Culprit {
    pub fn diagnostic(&self, program: &Program, assembly: &assembler::Program) -> Diagnostic {
        let mut error = match (self.command, self.or_up_to) {
            (None, _) => codes::WRONG_TRANSLATION.error("the assembly does not start the program as the book does"),
            (Some(at), None) => {
                codes::WRONG_TRANSLATION.error(format!("the assembly for `{}` has the wrong effect", program.named(at)))
            }
            (Some(_), Some(_)) => codes::WRONG_TRANSLATION.error(
                "one of these commands has the wrong effect; the assembly merges them, so which one cannot be told",
            ),
        };
        if let Some((source, span)) = self.command.map(|at| program.place(at)) {
            error = error.labelled(
                source,
                span,
                format!("after {} that went right", count(self.commands_before, "command")),
            );
        }
        if let Some((source, span)) = self.or_up_to.map(|at| program.place(at)) {
            error = error.labelled(source, span, "up to here");
        }
        if !self.differences.is_empty() {
            error = error.note(difference_table(&self.differences));
        }
        let listing = self.listing(assembly);
        if !listing.is_empty() {
            error = error.note(format!(
                "what ran for it in {}:\n{listing}",
                assembly.source().file_name()
            ));
        }
        error.help(&*self.mistake)
    }

    /// The lines that ran for the command, with their numbers.
    pub fn listing(&self, assembly: &assembler::Program) -> String {
        let source = assembly.source();
        let line = |number: usize| {
            format!(
                "{number:>5}  {}",
                source
                    .slice(source.code_on_line(number).unwrap_or_default())
                    .chars()
                    .take(100)
                    .collect::<String>()
            )
        };
        let runs = self
            .lines
            .iter()
            .map(|run| run.clone().take(LINES_SHOWN).map(line).collect::<Vec<_>>());
        let lines = runs.collect::<Vec<_>>().join(&"      …".to_owned());
        lines[..lines.len().min(LINES_SHOWN)].join("\n")
    }
}

/// Expected against actual, a row for each of the first few cells.
pub fn difference_table(differences: &[Difference]) -> String {
    let row = |it: &Difference| format!("\n{:<22}{:>8}{:>8}", cell_name(it.address), it.expected, it.actual);
    format!(
        "{:<22}expected  actual{}",
        "cell",
        differences.iter().take(8).map(row).collect::<String>()
    )
}
