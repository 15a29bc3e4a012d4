//! The VM's faults in words, each with its command and the call stack.

use assembler::memory::{HEAP, KBD, SP, STACK};
use hack_script::Fault;
use hack_source::{Diagnostic, call_stack, count, quote};
use vmtranslator::VmOrigin;
use vmtranslator::vm::{Command, Segment};

use super::Vm;
use super::step::Trap;
use crate::codes;
use crate::machine::Machine;
use crate::stray::{SEEMS_NULL, Stray, with_advice};

impl Vm {
    #[cold]
    pub(super) fn fault(&self, trap: Trap) -> Fault {
        let at = self.position();
        let command = self.program.named(at).to_string();
        let function = self.function_name(at);
        let (summary, diagnostic) = match trap {
            Trap::Overflow | Trap::Underflow if !(STACK..HEAP).contains(&self.state.cell(SP)) => {
                ("Stack overflow", self.lost_stack())
            }
            Trap::Overflow => (
                "Stack overflow",
                codes::OUTSIDE_THE_STACK
                    .error(format!("stack overflow: the stack has reached the heap at {HEAP}"))
                    .help("look for recursion without an end, or a loop that leaves a value on the stack"),
            ),
            Trap::Underflow => (
                "Stack overflow",
                codes::OUTSIDE_THE_STACK
                    .error(format!(
                        "stack underflow: {} finds too few values on the stack",
                        quote(&command)
                    ))
                    .note(format!(
                        "SP is {}, and the stack begins at {STACK}",
                        self.state.cell(SP) as i16
                    )),
            ),
            Trap::Index => (
                "Out of segment space",
                codes::INDEX_OUT_OF_RANGE.error(format!(
                    "{} is out of range: {}",
                    quote(&command),
                    self.segment_size(at)
                )),
            ),
            Trap::Address(address) => ("Out of segment space", self.bad_address(at, address)),
            Trap::This(address) => (
                "'This' segment must be in the Heap range",
                outside_the_heap("this", address),
            ),
            Trap::That(address) => (
                "'That' segment must be in the Heap or Screen range",
                outside_the_heap("that", address),
            ),
            Trap::MissingReturn => {
                let message = match function {
                    "" => "these commands run on into a function, which must be called".to_owned(),
                    name => format!("{} ends without a `return`", quote(name)),
                };
                return Fault::new(
                    format!("Missing return in {function}"),
                    self.with_call_stack(codes::BAD_RETURN.error(message)),
                );
            }
            Trap::NoCaller => (
                "Nowhere to return to",
                codes::BAD_RETURN
                    .error("this `return` has no caller to go back to")
                    .help("`Sys.init` should end in a loop"),
            ),
            Trap::ReturnAddress(address) => (
                "Illegal return address",
                codes::BAD_RETURN
                    .error(format!("the return address {} is outside the program", address as i16))
                    .help("something has overwritten the frame, or LCL does not point just past it"),
            ),
        };
        Fault::new(
            format!("{summary} in {}", self.official_line(self.state.pc)),
            self.with_call_stack(diagnostic),
        )
    }

    /// No push or pop takes SP out of the stack, and the next one notices.
    fn lost_stack(&self) -> Diagnostic {
        let sp = self.state.cell(SP) as i16;
        let error = codes::OUTSIDE_THE_STACK.error(format!(
            "SP has been overwritten with {sp}, but the stack lies from {STACK} to {}",
            HEAP - 1
        ));
        let last = self.state.last.map(|op| self.command_of(op));
        match last.filter(|&at| {
            matches!(
                self.program.commands()[at],
                Command::Pop(Segment::This | Segment::That, _)
            )
        }) {
            Some(at) => error.note(format!("RAM[0] was written by {}", VmOrigin::of(&self.program, at))),
            None => error,
        }
    }

    #[cold]
    pub(super) fn stray_warning(&self, stray: Stray) -> Diagnostic {
        let mut commands = [self.position()].into_iter().chain(self.call_commands());
        let own = commands
            .find(|&at| !self.program.is_built_in(at))
            .unwrap_or(self.position());
        let warning = codes::OUTSIDE_THE_HEAP.warning(format!("this {}: {SEEMS_NULL}", stray.deed()));
        let warning = self.locate(own, warning).note(self.call_stack());
        with_advice(warning.note("`--strict` stops a program wherever the official VM emulator does"))
    }

    fn segment(&self, at: usize) -> Option<Segment> {
        let (Command::Push(segment, _) | Command::Pop(segment, _)) = self.program.commands()[at] else {
            return None;
        };
        Some(segment)
    }

    fn segment_size(&self, at: usize) -> String {
        match (
            self.segment(at),
            self.program.function_at(at).map(|id| self.program.function(id)),
        ) {
            (Some(Segment::Local), Some(function)) => {
                format!("{} declares {}", quote(&function.name), count(function.locals, "local"))
            }
            (Some(Segment::Argument), _) => {
                format!(
                    "the call passed {}",
                    count(self.state.calls.last().map_or(0, |call| call.arguments), "argument")
                )
            }
            (Some(Segment::Temp), _) => "`temp` has the indexes 0 to 7".into(),
            (Some(Segment::Pointer), _) => "`pointer` has the indexes 0 and 1".into(),
            _ => "it lies beyond the end of RAM".into(),
        }
    }

    fn bad_address(&self, at: usize, address: u16) -> Diagnostic {
        let lead = format!(
            "{} leads to RAM[{}]",
            quote(&self.program.named(at).to_string()),
            address as i16
        );
        match self.segment(at) {
            Some(segment @ (Segment::Local | Segment::Argument)) => codes::OUTSIDE_THE_STACK
                .error(format!("{lead}, outside the stack"))
                .help(format!(
                    "without a call, the script must point the segment somewhere: `set {} 300`",
                    segment.keyword()
                )),
            Some(segment @ (Segment::This | Segment::That)) if address <= KBD => {
                outside_the_heap(segment.keyword(), address)
            }
            _ => codes::BAD_ADDRESS.error(format!("{lead}, but the addresses are 0 to {KBD}")),
        }
    }

    /// Points at the next command and lists the calls that led there, innermost first.
    fn with_call_stack(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.locate(self.position(), diagnostic).note(self.call_stack())
    }

    fn call_stack(&self) -> String {
        let commands = [self.position()].into_iter().chain(self.call_commands());
        let frames = commands.map(|at| {
            let (source, span) = self.program.place(at);
            let name = Some(self.function_name(at))
                .filter(|name| !name.is_empty())
                .unwrap_or("(no function)");
            let place = format!("{}:{}", source.file_name(), source.line_number(span));
            self.program
                .jack_place(at)
                .map_or(format!("{name} at {place}"), |(file, line)| {
                    format!("{name} at {file}:{line} ({place})")
                })
        });
        call_stack(&frames.collect::<Vec<_>>())
    }
}

fn outside_the_heap(segment: &str, address: u16) -> Diagnostic {
    let lead = format!("`{segment}` leads to RAM[{}], outside the heap", address as i16);
    let error = match address {
        ..HEAP => with_advice(codes::OUTSIDE_THE_HEAP.error(format!("{lead}: {SEEMS_NULL}"))),
        _ => codes::OUTSIDE_THE_HEAP.error(lead),
    };
    error.note("the official VM emulator refuses this")
}
