//! The Mic-1, with Ontko's memory and reset state.

pub(crate) mod cycle;
pub(crate) mod fast;
mod page;
mod trace;

use hack_batch::{Console, Emulator, Stop};
use hack_script::{Name, Refusal, Value};
use hack_source::{Diagnostic, grouped};
use serde_json::json;

use self::cycle::{Buses, FIRST_CPP, FIRST_LV, FIRST_SP, State};
use self::fast::Fast;
use crate::binary::{Binary, POOL_ORIGIN};
use crate::engine::{Engine, WARM_UP};
use crate::keyboard::{Keyboard, err, fault};
use crate::micro::*;
use crate::program::Program;

pub struct Mic1 {
    microprogram: Microprogram,
    program: Option<Program>,
    pub(crate) core: Core,
    keyboard: Keyboard,
    pub(crate) fast: Option<Fast>,
    /// The fast engine takes the text and the pool for fixed, so it is not used once they have been written.
    has_changed_itself: bool,
    has_halted: bool,
    /// Why it has come by the address of `ERR`.
    failure: Option<Stop>,
}

/// What the fast engine changes, and what it relies on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Core {
    pub(crate) state: State,
    pub(crate) cycles: u64,
    /// How many IJVM instructions have been begun, and the address of the last.
    pub(crate) instructions: u64,
    at: i32,
    text_end: i32,
    /// The words below this hold the text and the pool.
    fixed_words: i32,
}

impl Mic1 {
    /// Without a program, the microprogram is a bare one, and the memory empty.
    pub fn new(microprogram: Microprogram, program: Option<Program>, console: Console) -> Result<Self, Diagnostic> {
        let none = Binary::default();
        let binary = program.as_ref().map_or(&none, |program| &program.binary);
        let most_constants = (FIRST_SP - FIRST_CPP) as usize;
        if binary.text.len() > POOL_ORIGIN as usize || binary.pool.len() > most_constants {
            let room = format!(
                "{} bytes of text and {} constants",
                grouped(POOL_ORIGIN),
                grouped(most_constants)
            );
            return Err(Diagnostic::error(format!("the Mic-1 has room for {room}")));
        }
        let fixed_words = FIRST_CPP + binary.pool.len() as i32;
        let core = Core {
            state: State::new(binary),
            cycles: 0,
            instructions: 0,
            at: 0,
            text_end: binary.end(),
            fixed_words,
        };
        let keyboard = Keyboard::new(console);
        Ok(Self {
            microprogram,
            program,
            core,
            keyboard,
            fast: None,
            has_changed_itself: false,
            has_halted: false,
            failure: None,
        })
    }

    fn micro(&self) -> Micro {
        self.microprogram.store[usize::from(self.core.state.mpc)]
    }

    fn cycle(&mut self) -> Result<Buses, Stop> {
        let micro = self.micro();
        let Core { state, fixed_words, .. } = &mut self.core;
        let pc = state.registers[PC];
        self.has_changed_itself |=
            state.requests & WRITE != 0 && state.addressed().is_some_and(|it| it < *fixed_words as usize);
        let buses = state.cycle(micro, &mut self.keyboard)?;
        self.core.cycles += 1;
        // After a reset the machine runs a NOP at address -1.
        if micro.dispatches() && pc != -1 {
            self.core.instructions += 1;
            self.core.at = pc;
        }
        Ok(buses)
    }

    /// Looks whether the run ends before the next cycle.
    fn look_ahead(&mut self) -> Result<(), Stop> {
        let Core {
            state,
            text_end,
            cycles,
            ..
        } = &self.core;
        let pc = state.registers[PC];
        let is_between = self.micro().dispatches() && self.program.is_some();
        if state.mpc == ERR_ADDRESS && self.failure.is_none() && self.program.is_some() {
            self.failure = Some(self.located(self.reason_for_err()));
        }
        if is_between && !(0..=*text_end).contains(&pc) && *cycles > 4 && !self.has_changed_itself {
            let stop = fault(format!("this instruction has led to address {pc}, outside the text"));
            return Err(self.located(stop));
        }
        let is_at_rest = is_idle(self.micro(), state.mpc) && state.requests == 0;
        self.has_halted = state.mpc == HALT_ADDRESS || is_at_rest || (is_between && pc == *text_end);
        match &self.failure {
            Some(failure) if self.has_halted => Err(failure.clone()),
            _ => Ok(()),
        }
    }

    fn reason_for_err(&self) -> Stop {
        match self.core.state.byte(self.core.at) {
            Some(opcode) if opcode != i32::from(ERR_ADDRESS) => fault(format!(
                "the microprogram has gone to `ERR` at the opcode 0x{opcode:02X}"
            )),
            _ => err(),
        }
    }

    fn step(&mut self) -> Result<Buses, Stop> {
        let instructions = self.core.instructions;
        let buses = self.cycle().map_err(|stop| self.located(stop))?;
        if instructions != self.core.instructions && self.program.is_some() {
            self.check_opcode()?;
        }
        Ok(buses)
    }

    /// Ontko's placement leaves the middles of routines at unused opcodes, which would run without a word.
    fn check_opcode(&self) -> Result<(), Stop> {
        if !self.microprogram.lacks_routine(self.core.state.mpc) {
            return Ok(());
        }
        let error = Diagnostic::error(format!(
            "the microprogram has no routine for the opcode 0x{:02X}",
            self.core.state.mpc
        ));
        Err(Stop {
            kind: "fault",
            diagnostic: self.at_instruction(error),
        })
    }

    fn located(&self, stop: Stop) -> Stop {
        Stop {
            diagnostic: self.locate(stop.diagnostic),
            ..stop
        }
    }

    fn at_instruction(&self, diagnostic: Diagnostic) -> Diagnostic {
        let State { registers, words, .. } = &self.core.state;
        match &self.program {
            Some(program) => program.locate(diagnostic, self.core.at, words, registers[LV], FIRST_LV),
            None => diagnostic,
        }
    }

    fn address(&self, name: &Name) -> Result<usize, Refusal> {
        let State { registers, words, .. } = &self.core.state;
        crate::names::address(name, registers[SP], registers[LV], words.len())
    }
}

/// Whether a word does nothing, for ever.
fn is_idle(micro: Micro, address: u16) -> bool {
    (micro.next, micro.jam, micro.targets, micro.requests) == (address, 0, 0, 0)
}

fn register_named(name: &Name) -> Option<usize> {
    REGISTERS
        .iter()
        .position(|register| register.eq_ignore_ascii_case(name.text()))
}

impl Emulator for Mic1 {
    fn run(&mut self, cycles: u64) -> Result<(), Stop> {
        let end = self.core.cycles.saturating_add(cycles);
        self.look_ahead()?;
        while self.core.cycles < end && !self.has_halted {
            let left = end - self.core.cycles;
            let is_warm = self.fast.is_some() || self.core.cycles > WARM_UP;
            if left > 1 && is_warm && self.micro().dispatches() && !self.has_changed_itself {
                let fast = self.fast.get_or_insert_with(|| Fast::new(Engine::new()));
                fast.run(&mut self.core, &self.microprogram, left - 1);
                self.look_ahead()?;
            }
            if !self.has_halted {
                self.step()?;
                self.look_ahead()?;
            }
        }
        Ok(())
    }

    fn has_halted(&self) -> bool {
        self.has_halted
    }

    fn time(&self) -> u64 {
        self.core.cycles
    }

    fn step_name(&self) -> &'static str {
        "cycle"
    }

    fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.microprogram.label(
            self.at_instruction(diagnostic),
            self.core.state.mpc,
            "the next microinstruction",
        )
    }

    fn console(&self) -> &Console {
        &self.keyboard.console
    }

    fn console_mut(&mut self) -> &mut Console {
        &mut self.keyboard.console
    }

    fn get(&self, name: &Name) -> Result<Value, Refusal> {
        let state = &self.core.state;
        let value = match register_named(name) {
            Some(register) => state.registers[register],
            None if name.stem() == "mpc" => state.mpc.into(),
            None => state.words[self.address(name)?],
        };
        Ok(Value::Number(value.into()))
    }

    fn set(&mut self, name: &Name, value: i32) -> Result<(), Refusal> {
        match register_named(name) {
            Some(MBR) => self.core.state.registers[MBR] = value & 0xFF,
            Some(register) => self.core.state.registers[register] = value,
            None if name.stem() == "mpc" && (0..512).contains(&value) => self.core.state.mpc = value as u16,
            None if name.stem() == "mpc" => return Err(Refusal::Because("the control store ends at 511".into())),
            None => {
                let address = self.address(name)?;
                self.has_changed_itself |= address < self.core.fixed_words as usize;
                self.core.state.words[address] = value;
            }
        }
        Ok(())
    }

    fn variables(&self) -> &'static str {
        "MAR, MDR, PC, MBR, SP, LV, CPP, TOS, OPC, H, MPC, local[i], stack[i] and mem[i]"
    }

    fn figures(&self) -> serde_json::Value {
        let state = &self.core.state;
        let named = REGISTERS
            .into_iter()
            .zip(state.registers)
            .chain([("MPC", state.mpc.into())]);
        let registers: serde_json::Map<_, _> = named.map(|(name, value)| (name.to_owned(), value.into())).collect();
        json!({ "instructions": self.core.instructions, "cycles": self.core.cycles, "registers": registers })
    }
}
