//! The Hack computer: a CPU with its ROM, RAM, screen and keyboard.

mod core;
mod interpreter;
mod messages;
#[cfg(target_arch = "x86_64")]
mod native;
mod patterns;
#[cfg(test)]
mod tests;
mod tuning;
mod variables;

use assembler::memory::{KBD, LCL, SCREEN};
use assembler::{Dialect, Program};
use hack_script::{Fault, Value};
use hack_source::{Diagnostic, Report, Severity};
use vmtranslator::{DebugInfo, VmOrigin};

use self::core::{Core, LAST_ADDRESS, Trap};
pub use self::core::{CpuState, writes_m};
use self::interpreter::Interpreter;
use self::tuning::Tuning;
pub use self::variables::CpuVariable;
use crate::machine::{Machine, Ram};

/// How instructions are run. No program can tell which.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// Native code if this host has a back end, and else the interpreter
    #[default]
    Auto,
    /// The portable interpreter
    Interpreter,
    /// Native code, made at run time
    Native,
}

impl Engine {
    pub const HAS_NATIVE: bool = cfg!(target_arch = "x86_64");
}

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CpuOptions {
    pub engine: Engine,
    pub dialect: Dialect,
    /// An instruction that writes A and jumps goes to the new A, as on the desktop emulator and unlike the hardware.
    pub jump_to_new_a: bool,
    /// A store through null in our own translations is a fault, and not a warning. A VM emulator that is made from
    /// these options refuses all that the official one does.
    pub strict: bool,
}

pub struct Cpu {
    core: Core,
    program: Option<Program>,
    /// If this toolchain translated it.
    debug_info: Option<DebugInfo>,
    tuning: &'static Tuning,
    /// Made when a run is long enough to pay for it.
    engine: Option<Ready>,
    /// The warning of the first access below the heap, with its time. From then on there are no guards.
    first_stray: Option<(u64, Diagnostic)>,
}

enum Ready {
    Interpreter(Interpreter),
    #[cfg(target_arch = "x86_64")]
    Native(Box<native::Native>),
}

impl Cpu {
    /// With all registers and RAM at 0, and an empty ROM.
    pub fn new(options: CpuOptions) -> Self {
        Self {
            core: Core::new(options),
            program: None,
            debug_info: None,
            tuning: &Tuning::SHIPPED,
            engine: None,
            first_stray: None,
        }
    }

    /// Replaces the ROM and clears the registers, the clock and the screen. Other RAM is kept.
    pub fn load(&mut self, program: Program) {
        let debug_info = DebugInfo::read(&program);
        self.load_with(program, debug_info);
    }

    pub(crate) fn load_with(&mut self, program: Program, debug_info: Option<DebugInfo>) {
        self.set_time(0);
        let Core { state, rom, .. } = &mut self.core;
        state.pc = 0;
        state.a = 0;
        state.d = 0;
        state.ram[usize::from(SCREEN)..usize::from(KBD)].fill(0);
        *rom = program.words().to_vec();
        self.program = Some(program);
        self.debug_info = debug_info;
        self.engine = None;
        self.core.guards = self.guards();
    }

    /// Sets PC.
    pub fn start_at(&mut self, address: u16) {
        self.core.state.pc = address & LAST_ADDRESS;
    }

    pub fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }

    /// Follows the book's frames for as long as those look sound.
    #[doc(hidden)]
    pub fn callers_in(&self, ram: &Ram) -> Vec<VmOrigin> {
        let cell = |address: u16| ram.get(usize::from(address)).copied();
        let frames = std::iter::successors(cell(LCL).filter(|_| self.has_frames()), |&frame| {
            cell(frame.checked_sub(4)?).filter(|&outer| outer < frame)
        });
        let call = |frame: u16| self.debug_info()?.call_before(cell(frame.checked_sub(5)?)?);
        frames.map_while(call).collect()
    }

    #[doc(hidden)]
    pub fn debug_info(&self) -> Option<&DebugInfo> {
        self.debug_info.as_ref()
    }

    fn guards(&self) -> Vec<bool> {
        self.debug_info().map_or(Vec::new(), |info| info.guarded().to_vec())
    }

    /// Fails unless the trap deserves only a warning.
    #[cold]
    fn get_past(&mut self, trap: Trap) -> Result<(), Fault> {
        if trap != Trap::Stray || self.core.options.strict {
            return Err(self.fault(trap));
        }
        self.first_stray = Some((self.core.time, self.stray(Severity::Warning)));
        self.core.guards = Vec::new();
        self.engine = None;
        Ok(())
    }

    fn run_to(&mut self, end: u64) -> Result<(), Trap> {
        let core = &mut self.core;
        let short_run = if self.engine.is_some() {
            2
        } else {
            self.tuning.short_run
        };
        if end - core.time < short_run {
            return core.step_to(end);
        }
        match self.engine.get_or_insert_with(|| Ready::new(core, self.tuning)) {
            Ready::Interpreter(interpreter) => interpreter.run_to(core, end),
            #[cfg(target_arch = "x86_64")]
            Ready::Native(native) => native.run_to(core, end),
        }
    }
}

impl Ready {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    fn new(core: &Core, tuning: &'static Tuning) -> Self {
        #[cfg(target_arch = "x86_64")]
        if core.options.engine != Engine::Interpreter
            && let Some(native) = native::Native::new(tuning)
        {
            return Self::Native(Box::new(native));
        }
        Self::Interpreter(Interpreter::new(core))
    }
}

impl Machine for Cpu {
    type State = CpuState;
    type Variable = CpuVariable;

    const STEP: &str = "cycle";
    const VARIABLES: &str = variables::LIST;

    #[inline]
    fn run(&mut self, steps: u64) -> Result<(), Fault> {
        let end = self.core.time.saturating_add(steps);
        while let Err(trap) = self.run_to(end) {
            self.get_past(trap)?;
        }
        Ok(())
    }

    fn steps_for_the_price_of_one(&self) -> u64 {
        let is_native = Engine::HAS_NATIVE && self.core.options.engine != Engine::Interpreter;
        if is_native { self.tuning.native_gain } else { 1 }
    }

    fn time(&self) -> u64 {
        self.core.time
    }

    fn set_time(&mut self, time: u64) {
        self.core.time = time;
        // What is wound back may never happen, so it is not to be warned of.
        self.core.first_wrap.take_if(|&mut when| when >= time);
        if self
            .core
            .first_doubtful_jump
            .take_if(|&mut (when, _)| when >= time)
            .is_some()
        {
            // The engine would take the next such jump without a word.
            self.engine = None;
        }
        if self.first_stray.take_if(|(when, _)| *when >= time).is_some() {
            self.core.guards = self.guards();
            self.engine = None;
        }
    }

    fn state(&self) -> &CpuState {
        &self.core.state
    }

    fn restore(&mut self, state: &CpuState) {
        self.core.state.clone_from(state);
        self.start_at(state.pc);
    }

    fn step(&mut self) -> Result<(), Fault> {
        while let Err(trap) = self.core.step() {
            self.get_past(trap)?;
        }
        Ok(())
    }

    fn set_breakpoints(&mut self, positions: &[usize]) {
        let mut addresses: Vec<_> = positions.iter().map(|&position| position as u16).collect();
        addresses.sort_unstable();
        if addresses != self.core.breakpoints {
            self.core.breakpoints = addresses;
            self.engine = None;
        }
    }

    fn function_entry(&self, name: &str) -> Option<usize> {
        self.program
            .as_ref()?
            .labels()
            .iter()
            .find(|(label, _)| label == name)
            .map(|&(_, address)| address.into())
    }

    fn has_frames(&self) -> bool {
        self.debug_info().is_none_or(|info| info.level().has_frames())
    }

    fn callers(&self) -> Vec<VmOrigin> {
        self.callers_in(self.ram())
    }

    fn origin(&self) -> Option<VmOrigin> {
        self.origins(self.core.state.pc).pop()
    }

    fn ram(&self) -> &Ram {
        &self.core.state.ram
    }

    fn ram_mut(&mut self) -> &mut Ram {
        &mut self.core.state.ram
    }

    fn stop_at_end(&mut self) {
        self.core.stops_at_end = true;
    }

    fn is_at_end(&self) -> bool {
        self.position() >= self.core.rom.len()
    }

    fn position(&self) -> usize {
        self.core.state.pc.into()
    }

    fn locate(&self, position: usize, diagnostic: Diagnostic) -> Diagnostic {
        self.at_instruction(position as u16, diagnostic)
    }

    fn is_translated(&self) -> bool {
        self.debug_info.is_some()
    }

    fn is_in_routine(&self, position: usize) -> bool {
        self.is_translated() && self.origins(position as u16).is_empty()
    }

    fn warn(&self, report: &mut Report) {
        self.warnings().for_each(|warning| report.add_grave(|| warning));
    }

    fn variable(name: &str, index: Option<u16>) -> Option<CpuVariable> {
        CpuVariable::named(name, index)
    }

    fn get(&self, variable: CpuVariable) -> Result<Value, String> {
        self.value_of(variable)
    }

    fn set(&mut self, variable: CpuVariable, value: i64) -> Result<(), String> {
        self.assign(variable, value)
    }
}
