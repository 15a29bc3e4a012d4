//! Which cycles belong to a command, where no comments say so.
//!
//! The runs are matched by their RAM, and a jump changes none. So the cycles between two matches begin with the jump of
//! the command before, and those after the last match run on into the next command.

use std::ops::Range;

use assembler::memory::SP;
use assembler::{Instruction, Jump};
use vmtranslator::vm::Command;

use crate::blame::Case;
use crate::suspect::{SLACK, Suspect};

impl Case<'_> {
    pub(crate) fn extent(&self, suspect: &Suspect) -> Range<usize> {
        let cycles = self.cycles(suspect.cycles.clone());
        let start = self.after_the_last_command(suspect.step, &cycles);
        let end = self.end(suspect, start..cycles.end).unwrap_or(cycles.end);
        start..end
    }

    fn after_the_last_command(&self, step: usize, cycles: &Range<usize>) -> usize {
        let has_code =
            |command: &Option<Command>| !matches!(command, Some(Command::Label(_) | Command::Function(_, 0)));
        let before = (0..step).rev().map(|before| self.command(before)).find(has_code);
        let ends_in_a_jump = matches!(
            before,
            Some(None | Some(Command::Goto(_) | Command::IfGoto(_) | Command::Call(..) | Command::Return))
        );
        let mut idle = cycles.clone().take_while(|&time| self.cpu.cycles[time].write.is_none());
        let jump = idle
            .find(|&time| self.is_jump(time))
            .filter(|time| time + 1 < cycles.end);
        jump.filter(|_| ends_in_a_jump).map_or(cycles.start, |time| time + 1)
    }

    fn end(&self, suspect: &Suspect, cycles: Range<usize>) -> Option<usize> {
        let jump_to = |name: &str| {
            let targets = self.addresses_of(name);
            let is_it = |&time: &usize| self.is_jump(time) && targets.contains(&self.cpu.cycles[time].a);
            cycles.clone().find(is_it)
        };
        let last = match self.program.named(self.vm.steps.get(suspect.step)?.command?) {
            Command::Goto(name) | Command::IfGoto(name) | Command::Call(name, _) => jump_to(name)?,
            Command::Return => cycles.clone().rfind(|&time| self.is_jump(time))?,
            _ => {
                let slack = cycles.end.saturating_sub(SLACK).max(cycles.start)..cycles.end;
                let is_stack_wrong = suspect.differences.iter().any(|it| it.address == SP);
                let is_a_store = |&time: &usize| {
                    let cycle = self.cpu.cycles[time];
                    cycle.write.is_some() && (cycle.a != SP || is_stack_wrong)
                };
                let last_own = (cycles.start..slack.start).last();
                let is_the_wrong_store = |&time: &usize| {
                    let address = self.cpu.cycles[time].a;
                    is_a_store(&time) && suspect.differences.iter().any(|it| it.address == address)
                };
                (last_own.filter(is_the_wrong_store))
                    .or_else(|| slack.clone().find(is_a_store))
                    .or(last_own)?
            }
        };
        Some(last + 1)
    }

    fn is_jump(&self, time: usize) -> bool {
        let word = self.assembly.words().get(usize::from(self.cpu.cycles[time].pc));
        word.is_some_and(
            |&word| matches!(Instruction::decode(word), Instruction::Compute { jump, .. } if jump != Jump::NEVER),
        )
    }
}
