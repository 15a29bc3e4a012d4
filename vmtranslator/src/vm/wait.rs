//! Sets the built-in `Sys.wait` to a clock.

use hack_source::Report;
use jackc::os::Role;

use super::{Command, Program, Segment};
use crate::codes;

impl Program {
    pub(crate) fn set_ticks(&mut self, in_a_millisecond: u16) {
        if let Some(at) = (0..self.commands.len()).rfind(|&at| self.role(at) == Some(Role::Ticks)) {
            self.commands[at] = Command::Push(Segment::Constant, in_a_millisecond);
        }
    }
}

pub(super) fn note_own_wait(program: &Program, report: &mut Report) {
    let Some(wait) = program.function_named("Sys.wait") else {
        return;
    };
    let is_called = program
        .commands()
        .iter()
        .any(|command| matches!(command, Command::Call(callee, _) if *callee == wait));
    if is_called && !program.is_built_in(program.function(wait).commands.start) {
        report.add(
            codes::OWN_WAIT.remark("this program's `Sys.wait` is not the built-in one, so it is not set to the clock"),
        );
    }
}
