//! Sets the built-in `Sys.wait` to a clock. It counts ticks, and what a tick costs depends on the level.

use std::str::FromStr;

use hack_source::{Diagnostic, Report};
use jackc::os::Role;

use crate::Level;
use crate::vm::{Command, Program, Segment};

/// So many cycles a second, or commands on the VM emulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock(u32);

impl Clock {
    /// `None` below 100 kHz, where a millisecond is too short to count, and above 100 MHz, where it is too long.
    pub fn new(hertz: u32) -> Option<Self> {
        (100_000..=100_000_000).contains(&hertz).then_some(Self(hertz))
    }

    pub fn hertz(self) -> u32 {
        self.0
    }

    /// For code that is translated at a level, or else run as it is.
    pub(crate) fn calibrate(self, program: &mut Program, level: Option<Level>) {
        // The steps for each tick, and for the rest of each millisecond. A test holds them to the truth.
        let (tick, rest) = match level {
            None => (10, 17),
            Some(Level::O0) => (78, 141),
            Some(Level::O1) => (10, 20),
            Some(Level::O2 | Level::Os) => (4, 10),
        };
        let ticks = ((self.0 / 1000 + tick / 2).saturating_sub(rest) / tick).max(2);
        if let Some(at) = count_of_ticks(program) {
            program.replace(at, Command::Push(Segment::Constant, ticks as u16));
        }
    }
}

pub(crate) fn note_own_wait(program: &Program, report: &mut Report) {
    let Some(wait) = program.function_named("Sys.wait") else {
        return;
    };
    let is_called = program
        .commands()
        .iter()
        .any(|command| matches!(command, Command::Call(callee, _) if *callee == wait));
    if is_called && !program.is_built_in(program.function(wait).commands.start) {
        report.add(Diagnostic::remark(
            "this program's `Sys.wait` is not the built-in one, so it is not set to the clock",
        ));
    }
}

fn count_of_ticks(program: &Program) -> Option<usize> {
    (0..program.commands().len()).rfind(|&at| program.role(at) == Some(Role::Ticks))
}

impl FromStr for Clock {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_lowercase().replace(['_', ' '], "");
        let number = text.trim_end_matches("hz").replace('k', "e3").replace('m', "e6");
        let clock = number.parse::<f64>().ok().and_then(|hertz| Self::new(hertz as u32));
        clock.ok_or("expected a clock from 100kHz to 100MHz, such as 2e6 or 12.5MHz")
    }
}
