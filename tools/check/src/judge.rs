//! Runs a translation and holds it to what the book promises, and to nothing more.

use assembler::memory::{ARG, HEAP, KBD, LCL, SP, STACK, TEMP, THAT, THIS};
use assembler::{Dest, Instruction, Jump};
use hack_explain::Difference;
use hack_machine::Machine;
use hack_machine::idle::run_until_idle;
use hack_reference::Interpreter;
use hack_source::{Report, Source};
use vmtranslator::vm::Program;

use crate::case::Case;
use crate::convention::{COMPANION, Convention, Form};
use crate::desktop::computer;
use crate::problem::{Problem, RUBBISH};
use crate::tool::{Input, Tool};

const MOST_COMMANDS: usize = 20_000;
/// Far more than so many commands take in any translation.
const MOST_CYCLES: u64 = 5_000_000;

pub(crate) struct Judge<'a> {
    pub(crate) tool: &'a dyn Tool,
    pub(crate) convention: Convention,
    pub(crate) desktop_only: bool,
}

/// A case that went wrong.
pub(crate) struct Failure {
    pub(crate) problem: Problem,
    pub(crate) assembly: String,
    /// What `hackemu explain` needs.
    pub(crate) program: Program,
    pub(crate) setup: Vec<(u16, i16)>,
}

impl Judge<'_> {
    fn form(&self, case: &Case) -> Option<Form> {
        let form = if case.has_line_starting("function Sys.init") {
            self.convention.whole
        } else {
            Some(self.convention.bare).filter(|form| !form.has_bootstrap)
        };
        form.filter(|form| form.is_folder || case.files().len() == 1)
    }

    /// Whether the tool can be given the case, and the book says what it must do.
    pub(crate) fn is_fair(&self, case: &Case) -> bool {
        self.form(case).is_some() && link(case).is_some_and(|program| reference(&program).is_some())
    }

    /// The case must be fair.
    pub(crate) fn translate(&self, case: &Case) -> Result<String, String> {
        let form = self.form(case);
        let mut files = case.files();
        if files.len() == 1 && form.is_some_and(|form| form.needs_company) {
            files.extend(Case::written(COMPANION, "").files());
        }
        self.tool.run(Input {
            files: &files,
            is_folder: form.is_some_and(|form| form.is_folder),
            wanted: "asm",
        })
    }

    /// `None` if the translation is right, or the case is not fair.
    pub(crate) fn try_case(&self, case: &Case) -> Option<Failure> {
        let form = self.form(case)?;
        let program = link(case)?;
        let expected = reference(&program)?;
        let is_whole = program.function_named("Sys.init").is_some();
        let mut setup: Vec<_> = (13..16)
            .chain(STACK..HEAP)
            .map(|address| (address, RUBBISH))
            .chain(settings(is_whole))
            .collect();
        if is_whole && !form.has_bootstrap {
            setup.extend([(SP, 261), (LCL, 261), (ARG, 256)]);
        }
        let (assembly, problem) = match self.translate(case) {
            Ok(assembly) => {
                let problem = self
                    .run(&assembly, &setup, is_whole && !form.has_bootstrap, &expected)
                    .err()?;
                (assembly, problem)
            }
            Err(why) => (String::new(), Problem::NoOutput(why)),
        };
        drop(expected);
        Some(Failure {
            problem,
            assembly,
            program,
            setup,
        })
    }

    fn run(
        &self,
        text: &str,
        setup: &[(u16, i16)],
        starts_at_init: bool,
        expected: &Interpreter,
    ) -> Result<(), Problem> {
        let assembly = assemble(text)?;
        let mut cpu = computer(&assembly, setup);
        if let Some(entry) = cpu.function_entry("Sys.init").filter(|_| starts_at_init) {
            cpu.start_at(entry as u16);
        }
        if !run_until_idle(&mut cpu, MOST_CYCLES)
            .map_err(|fault| Problem::Fault(fault.diagnostic.message().to_owned()))?
        {
            return Err(Problem::Endless);
        }
        let difference = |address: u16| {
            Some(Difference {
                address,
                expected: expected.promised(address)?,
                actual: cpu.ram()[usize::from(address)] as i16,
            })
        };
        let differences: Vec<_> = (0..KBD)
            .filter_map(difference)
            .filter(|it| it.expected != it.actual)
            .collect();
        if !differences.is_empty() {
            return Err(Problem::Wrong(differences));
        }
        desktop_only(&assembly)
            .filter(|_| !self.desktop_only)
            .map_or(Ok(()), Err)
    }
}

/// What RAM holds at the start that a program may rely on: the `temp` words, and without a bootstrap its segments.
fn settings(is_whole: bool) -> Vec<(u16, i16)> {
    let temps = (0..8).map(|index| (TEMP + index, 700 + index as i16));
    let pointers = [(SP, STACK as i16), (LCL, 1200), (ARG, 1600), (THIS, 3000), (THAT, 3010)];
    let segments = (1200..1240).chain(1600..1640).map(|address| (address, 0));
    temps
        .chain(pointers.into_iter().chain(segments).filter(|_| !is_whole))
        .collect()
}

fn link(case: &Case) -> Option<Program> {
    let mut options = vmtranslator::Options::default();
    let mut report = Report::new();
    options.os = vmtranslator::Os::None;
    let program = vmtranslator::vm::link(&case.sources(), &options, &mut report)
        .ok()
        .filter(|_| report.diagnostics().is_empty())?;
    // The book has functions only in a whole program, and nothing but functions there.
    let is_whole = program.function_named("Sys.init").is_some();
    (0..program.commands().len())
        .all(|at| program.function_at(at).is_some() == is_whole)
        .then_some(program)
}

fn reference(program: &Program) -> Option<Interpreter<'_>> {
    let is_whole = program.function_named("Sys.init").is_some();
    let mut interpreter = Interpreter::new(program, &settings(is_whole), true);
    interpreter.run(MOST_COMMANDS).ok()?;
    // What follows a return from `Sys.init`, or the end of a function, is not specified.
    (!is_whole || interpreter.position() < program.commands().len()).then_some(interpreter)
}

pub(crate) fn assemble(text: &str) -> Result<assembler::Program, Problem> {
    let mut report = Report::new();
    assembler::assemble(
        &Source::new("Prog.asm", text),
        assembler::Options::new(Default::default(), true),
        &mut report,
    )
    .map_err(|_| Problem::NoAssembly(report.first_error().expect("a failure is reported").clone()))
}

fn desktop_only(assembly: &assembler::Program) -> Option<Problem> {
    (0..).zip(assembly.words()).find_map(|(address, &word)| {
        let Instruction::Compute { dest, comp, jump } = Instruction::decode(word) else { return None };
        let written = assembly.source().slice(assembly.span(address)?).replace([' ', '\t'], "");
        let why = if dest.has(Dest::A) && jump != Jump::NEVER {
            "an instruction that writes A and jumps goes to the old A on the hardware and in the web IDE; use two instructions"
        } else if written.rsplit('=').next()?.split(';').next() != comp.mnemonic() && !written.contains(['[', '(']) {
            "the book's computations put D first, as in `D+M`, `D&M` and `D|M`, and the web IDE takes no other spelling"
        } else {
            return None;
        };
        Some(Problem::DesktopOnly(written, why))
    })
}
