//! Decides at which level a program is really translated.

use std::borrow::Cow;

use assembler::memory::ROM_WORDS;
use hack_source::{Diagnostic, Report, grouped};

use crate::layout::Layout;
use crate::optimiser::{self, Optimised, Unfit};
use crate::vm::{Command, FunctionId, Program};
use crate::{Level, Options, codegen, codes};

pub(crate) struct Generator<'a> {
    pub(crate) program: &'a Program,
    pub(crate) layout: &'a Layout,
    pub(crate) entry: Option<FunctionId>,
    pub(crate) options: &'a Options,
}

impl Generator<'_> {
    pub(crate) fn choose(&self, report: &mut Report) -> (Optimised, Level) {
        let level = match self.options.level {
            Some(level @ (Level::O0 | Level::O1)) => return (self.plain(level), level),
            Some(level) => level,
            None => {
                let plain = self.plain(Level::O1);
                if plain.code.words() <= ROM_WORDS {
                    return (plain, Level::O1);
                }
                let message = format!(
                    "at -O1 the program takes {} words, too many for the ROM, so -Os is used",
                    grouped(plain.code.words())
                );
                report.add(codes::OTHER_LEVEL.remark(message));
                Level::Os
            }
        };
        let unfit = match self.optimised(level, false) {
            Ok(optimised) => return (optimised, level),
            Err(unfit) => unfit,
        };
        // The choice is now between no program and one that is right wherever the VM emulator does not stop.
        let plain = self.plain(Level::O1);
        if unfit.stops_the_vm
            && plain.code.words() > ROM_WORDS
            && let Ok(forgiven) = self.optimised(level, true)
        {
            let note = format!(
                "the VM emulator stops at such a fault. The program fits only at {level}, where a missing argument or local is 0, and running past a function's end halts"
            );
            report.add_grave(|| self.located(codes::FORGIVEN.warning(unfit.why), &unfit).note(note));
            return (forgiven, level);
        }
        report.add(self.located(
            codes::OTHER_LEVEL.remark(format!("-O1 is used instead of {level}: {}", unfit.why)),
            &unfit,
        ));
        (plain, Level::O1)
    }

    fn plain(&self, level: Level) -> Optimised {
        let generate = if level == Level::O0 {
            codegen::book::generate
        } else {
            codegen::fused::generate
        };
        Optimised {
            code: generate(&self.program_at(level), self.layout, self.entry),
            printed: None,
        }
    }

    fn optimised(&self, level: Level, is_forgiven: bool) -> Result<Optimised, Unfit> {
        let entry = self
            .entry
            .ok_or(Unfit::because("without a bootstrap this is not a whole program"))?;
        optimiser::optimise(
            &self.program_at(level),
            self.layout,
            entry,
            level,
            is_forgiven,
            self.options.print_after,
        )
    }

    /// With `Sys.wait` set for what a tick costs at this level.
    fn program_at(&self, level: Level) -> Cow<'_, Program> {
        let mut program = Cow::Borrowed(self.program);
        if let Some(clock) = self.options.clock {
            program.to_mut().set_ticks(clock.ticks(Some(level)));
        }
        program
    }

    fn located(&self, diagnostic: Diagnostic, unfit: &Unfit) -> Diagnostic {
        let Some(at) = unfit.command else { return diagnostic };
        let (source, span) = self.program.place(at);
        let diagnostic = diagnostic.at(source, span);
        // A function with one call is given that call's constants, so the cause may well be there.
        let function = self.program.function_at(at);
        let is_call = |&at: &usize| matches!(self.program.commands()[at], Command::Call(it, _) if Some(it) == function);
        let [call] = Vec::from_iter((0..self.program.commands().len()).filter(is_call))[..] else {
            return diagnostic;
        };
        let (source, span) = self.program.place(call);
        diagnostic.labelled(source, span, "called from here")
    }
}
