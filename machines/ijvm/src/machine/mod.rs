//! The IJVM machine.

mod arrays;
mod fast;
mod step;

use hack_batch::{Console, Emulator, Stop, Tracer};
use hack_script::{Name, Refusal, Value};
use hack_source::Diagnostic;

use self::step::MAIN_LV;
pub(crate) use self::step::State;
use crate::engine::{Engine, Registers, WARM_UP};
use crate::keyboard::Keyboard;
use crate::program::Program;

pub struct Machine {
    program: Program,
    pub(crate) state: State,
    keyboard: Keyboard,
    pub(crate) engine: Option<Engine>,
    registers: Registers,
}

impl Machine {
    pub fn new(program: Program, console: Console) -> Self {
        Self {
            program,
            state: State::new(),
            keyboard: Keyboard::new(console),
            engine: None,
            registers: [0; 256],
        }
    }

    /// It stops at a pop below the frame, and at a variable outside it.
    pub fn checked(program: Program, console: Console) -> Self {
        let mut machine = Self::new(program, console);
        machine.state.is_checked = true;
        machine
    }

    fn step(&mut self) -> Result<(), Stop> {
        let stepped = self
            .state
            .step(&self.program.binary, &self.program.table, &mut self.keyboard);
        stepped.map_err(|stop| Stop {
            diagnostic: self.locate(stop.diagnostic),
            ..stop
        })
    }

    /// The word that a script's variable names.
    fn address(&self, name: &Name) -> Result<usize, Refusal> {
        let State { sp, lv, .. } = self.state;
        crate::names::address(name, sp, lv, self.state.words.len())
    }
}

impl Emulator for Machine {
    fn run(&mut self, steps: u64) -> Result<(), Stop> {
        let end = self.state.time.saturating_add(steps);
        while self.state.time < end && !self.state.has_halted {
            let left = end - self.state.time;
            let is_warm = self.engine.is_some() || self.state.time > WARM_UP;
            if left > 1 && is_warm && !self.state.is_checked {
                let engine = self.engine.get_or_insert_with(Engine::new);
                fast::run(engine, &mut self.registers, &mut self.state, &self.program, left - 1);
            }
            self.step()?;
        }
        // Coming to the end of the text takes no step.
        self.state.has_halted |= self.state.pc == self.program.binary.end();
        Ok(())
    }

    fn has_halted(&self) -> bool {
        self.state.has_halted
    }

    fn time(&self) -> u64 {
        self.state.time
    }

    fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.program
            .locate(diagnostic, self.state.pc, &self.state.words, self.state.lv, MAIN_LV)
    }

    fn console(&self) -> &Console {
        &self.keyboard.console
    }

    fn console_mut(&mut self) -> &mut Console {
        &mut self.keyboard.console
    }

    fn get(&self, name: &Name) -> Result<Value, Refusal> {
        let state = &self.state;
        let value = match (name.stem(), name.index()) {
            ("pc", None) => state.pc,
            ("sp", None) => state.sp,
            ("lv", None) => state.lv,
            ("tos", None) => state.words[state.sp as usize],
            ("arrays", None) => state.arrays.count() as i32,
            _ => state.words[self.address(name)?],
        };
        Ok(Value::Number(value.into()))
    }

    fn set(&mut self, name: &Name, value: i32) -> Result<(), Refusal> {
        match (name.stem(), name.index()) {
            ("pc", None) => self.state.pc = value,
            ("tos", None) => self.state.words[self.state.sp as usize] = value,
            ("sp" | "lv" | "arrays", None) => return Err(Refusal::read_only()),
            _ => {
                let address = self.address(name)?;
                self.state.words[address] = value;
            }
        }
        Ok(())
    }

    fn variables(&self) -> &'static str {
        "PC, SP, LV, TOS, arrays, local[i], stack[i] and mem[i]"
    }
}

impl Tracer for Machine {
    fn heading(&self) -> String {
        format!(
            "{:>8}  {:>7}  {:<16}  {:<28}  the method's stack afterwards\n",
            "step", "address", "method", "instruction"
        )
    }

    fn traced_step(&mut self) -> Result<String, Stop> {
        const SHOWN: i32 = 8;
        let at = self.state.pc;
        self.run(1)?;
        let State { sp, time, .. } = self.state;
        let first = (self.state.floor() + 1).max(sp + 1 - SHOWN);
        let values: Vec<_> = (first..=sp)
            .map(|address| self.state.words[address as usize].to_string())
            .collect();
        let more = if first > self.state.floor() + 1 { "… " } else { "" };
        let listing = self.program.listing();
        let text = listing
            .text(at)
            .or(self.program.decode(at).ok().map(|it| it.entry.name.as_str()))
            .unwrap_or_default();
        Ok(format!(
            "{time:>8}  {at:>7}  {:<16}  {text:<28}  [{more}{}]\n",
            listing.method_at(at),
            values.join(" ")
        ))
    }
}
