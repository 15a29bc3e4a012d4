//! The CPU's faults and warnings in words, pointed back at the source.

use assembler::memory::KBD;
use assembler::{Dialect, Instruction};
use hack_script::Fault;
use hack_source::files::has_extension;
use hack_source::{Diagnostic, Severity, count};
use vmtranslator::{DebugInfo, Level, VmOrigin};

use super::Cpu;
use super::core::{CpuState, LAST_ADDRESS, Trap, writes_m};
use crate::os_error::{is_in_os, written_at};
use crate::stray::{SEEMS_NULL, Stray, with_advice};
use crate::{Machine, codes, with_callers};

impl Cpu {
    #[cold]
    pub(super) fn fault(&self, trap: Trap) -> Fault {
        let pc = self.core.state.pc;
        let a = self.core.state.a as i16;
        let memory = |official: &str, verb: &str| {
            let error = codes::BAD_ADDRESS.error(format!(
                "this instruction {verb} RAM[{a}], but the addresses are 0 to {KBD}"
            ));
            (format!("{official} but A={a} is an illegal memory address."), error)
        };
        let (summary, error) = match trap {
            Trap::Breakpoint => return Fault::breakpoint(),
            Trap::Stray => {
                let error = self.stray(Severity::Error);
                return Fault::new(format!("At line {pc}: {}", error.message()), error);
            }
            Trap::Read => memory("Expression involves M", "reads"),
            Trap::Write => memory("Destination is M", "writes"),
            Trap::Jump(target) => (
                format!("Jump requested but A={} is an illegal program address.", target as i16),
                codes::BAD_JUMP.error(format!(
                    "this instruction jumps to {}, but the addresses are 0 to {LAST_ADDRESS}",
                    target as i16
                )),
            ),
            Trap::Shift => (
                "Illegal instruction".into(),
                codes::SHIFT
                    .error("the Hack CPU has no shift instruction")
                    .help(Dialect::SHIFT_HELP),
            ),
        };
        let error = self
            .at_instruction(pc, error)
            .note(format!("the program had run for {}", count(self.core.time, "cycle")));
        let error = with_callers(error, &self.callers());
        Fault::new(format!("At line {pc}: {summary}"), error)
    }

    /// For the next instruction, which reaches below the heap.
    pub(super) fn stray(&self, severity: Severity) -> Diagnostic {
        let CpuState { pc, a, .. } = self.core.state;
        let stray = Stray {
            address: a,
            is_store: writes_m(self.core.rom[usize::from(pc)]),
        };
        let callers = self.callers();
        let origin = self.origin();
        let own = origin
            .iter()
            .chain(&callers)
            .find(|origin| !is_in_os(origin))
            .or(origin.as_ref());
        let place = own.map_or("the program".into(), |origin| {
            let (file, line) = written_at(origin);
            format!("{file}:{line}")
        });
        let cause = if self.has_frames() {
            SEEMS_NULL
        } else {
            "through null, or by `Memory.peek` or `Memory.poke`"
        };
        let diagnostic = self.at_instruction(
            pc,
            Diagnostic::new(severity, format!("{place} {}: {cause}", stray.deed())).coded(codes::OUTSIDE_THE_HEAP),
        );
        match self.debug_info().map(DebugInfo::level) {
            Some(level @ (Level::O2 | Level::Os)) => diagnostic
                .note(format!("at {level} the cells below the heap hold the translator's own variables, so the program may go wrong from here"))
                .help("if the address is meant, use -O1, or `--vm` for a program that is too big for that; `--vm` also finds the line of a null"),
            _ => with_advice(with_callers(diagnostic, &callers)),
        }
    }

    /// The VM commands that an instruction was made for.
    #[doc(hidden)]
    pub fn origins(&self, address: u16) -> Vec<VmOrigin> {
        self.debug_info().map_or(Vec::new(), |info| info.origins(address))
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let jump = self
            .core
            .first_doubtful_jump
            .filter(|_| !self.core.options.jump_to_new_a)
            .map(|(_, address)| {
                self.at_instruction(
                    address,
                    codes::DOUBTFUL_JUMP
                        .warning("this instruction writes A and jumps; as in the hardware, it goes to the old A"),
                )
                .help("the official desktop emulator goes to the new A; `--jump-to-new-a` does the same")
            });
        let wrap = self.core.first_wrap.map(|_| {
            codes::PAST_THE_END
                .warning("the program ran past the end of the ROM and, as in the hardware, began again")
                .help("end it with a loop: `(END)`, `@END`, `0;JMP`")
        });
        let stray = self.first_stray.as_ref().map(|(_, warning)| warning.clone());
        jump.into_iter().chain(wrap).chain(stray)
    }

    pub(super) fn at_instruction(&self, address: u16, diagnostic: Diagnostic) -> Diagnostic {
        let Some((source, span)) = self
            .program
            .as_ref()
            .and_then(|program| Some((program.source(), program.span(address)?)))
        else {
            return diagnostic.note(format!("at ROM[{address}]"));
        };
        let mut label = format!("ROM[{address}]");
        if let Some(&word) = self
            .core
            .rom
            .get(usize::from(address))
            .filter(|_| has_extension(source.path(), "hack"))
        {
            label += &format!(": {}", Instruction::decode(word));
        }
        let origins = self.origins(address);
        let origins: Vec<_> = origins.iter().map(|origin| format!("from {origin}")).collect();
        let diagnostic = diagnostic.labelled(source, span, label);
        if origins.is_empty() {
            diagnostic
        } else {
            diagnostic.note(origins.join("\n"))
        }
    }
}
