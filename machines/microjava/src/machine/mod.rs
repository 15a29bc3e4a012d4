//! The machine. `step` is its plain reference; `fast` runs whole blocks, and leaves all that is rare to that.

mod fast;
mod heap;
mod io;
mod messages;
mod state;
mod step;
#[cfg(test)]
mod tests;
mod trace;
mod trap;
mod variables;

use hack_batch::{Console, Emulator, Stop};
use hack_script::{Name, Refusal, Value};
use hack_source::Diagnostic;

use self::fast::Fast;
use self::state::State;
use self::trap::Trap;
use crate::options::Options;
use crate::program::Program;

pub struct Machine {
    program: Program,
    options: Options,
    state: State,
    console: Console,
    fast: Fast,
    /// A script has changed the state, so a run from the start would go another way.
    was_set: bool,
}

impl Machine {
    pub fn new(program: Program, options: Options, console: Console) -> Self {
        Self {
            state: State::new(&program.object, options),
            fast: Fast::default(),
            program,
            options,
            console,
            was_set: false,
        }
    }

    fn advance(&mut self, steps: u64) -> Result<(), Trap> {
        let end = self.state.time.saturating_add(steps);
        while self.state.time < end && !self.state.has_halted {
            if !self.options.checked && steps > 1 {
                self.fast.run(&mut self.state, &self.program.object, end);
            }
            if self.state.time < end {
                self.step()?;
            }
        }
        Ok(())
    }

    fn step(&mut self) -> Result<(), Trap> {
        self.state.step(&self.program.object, &mut self.console)
    }
}

impl Emulator for Machine {
    fn run(&mut self, steps: u64) -> Result<(), Stop> {
        self.advance(steps).map_err(|trap| self.stop(trap))
    }

    fn has_halted(&self) -> bool {
        self.state.has_halted
    }

    fn time(&self) -> u64 {
        self.state.time
    }

    fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.at_next_step(diagnostic)
    }

    fn console(&self) -> &Console {
        &self.console
    }

    fn console_mut(&mut self) -> &mut Console {
        &mut self.console
    }

    fn get(&self, name: &Name) -> Result<Value, Refusal> {
        self.state.get(name).map(|value| Value::Number(value.into()))
    }

    fn set(&mut self, name: &Name, value: i32) -> Result<(), Refusal> {
        self.was_set = true;
        self.state.set(name, value)
    }

    fn variables(&self) -> &'static str {
        variables::NAMES
    }
}
