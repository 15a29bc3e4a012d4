//! The VM emulator. It counts steps and lays out memory as the official one does, so that scripts get its results.

mod decode;
mod fast;
mod messages;
mod step;
mod strict;
mod variables;

use assembler::Dialect;
use assembler::memory::{HEAP, SP, STACK};
use hack_script::{Fault, Value};
use hack_source::{Diagnostic, Report};
use vmtranslator::VmOrigin;
use vmtranslator::vm::{Command, Program, Segment};

use self::decode::{Cell, Decoded, Op};
use self::fast::Fast;
use self::step::Call;
pub use self::step::VmState;
pub use self::variables::VmVariable;
use crate::cpu::CpuOptions;
use crate::machine::{Machine, Ram, empty_ram};

pub struct Vm {
    state: VmState,
    time: u64,
    dialect: Dialect,
    program: Program,
    decoded: Decoded,
    fast: Fast,
    /// Whether the outermost call is the bootstrap's, which stands on no line.
    has_bootstrap: bool,
    is_strict: bool,
    /// The first access through null, with its time.
    first_stray: Option<(u64, Diagnostic)>,
}

impl Vm {
    /// With all RAM at 0, and no program.
    pub fn new(dialect: Dialect) -> Self {
        let program = Program::default();
        let state = VmState {
            pc: 0,
            last: None,
            outermost_locals: None,
            lowest_that: HEAP,
            calls: Vec::new(),
            ram: empty_ram(),
        };
        let decoded = Decoded::new(&program, dialect);
        Self {
            state,
            time: 0,
            dialect,
            fast: Fast::new(&decoded, Vec::new()),
            decoded,
            program,
            has_bootstrap: false,
            is_strict: false,
            first_stray: None,
        }
    }

    #[doc(hidden)]
    pub fn with_options(options: CpuOptions) -> Self {
        Self {
            is_strict: options.strict,
            ..Self::new(options.dialect)
        }
    }

    /// Whether to refuse all that the official VM emulator does, such as `this` or `that` below the heap.
    pub fn set_strict(&mut self, is_strict: bool) {
        self.is_strict = is_strict;
    }

    /// Sets SP to 256 and starts at `Sys.init`, or else at the first command. Other RAM is kept.
    pub fn load(&mut self, program: Program) {
        self.decoded = Decoded::new(&program, self.dialect);
        self.fast = Fast::new(&self.decoded, Vec::new());
        let start = program
            .function_named("Sys.init")
            .map_or(0, |init| program.function(init).commands.start);
        let state = &mut self.state;
        state.pc = self.decoded.start(start);
        state.last = None;
        state.outermost_locals = None;
        state.lowest_that = HEAP;
        state.calls.clear();
        state.ram[usize::from(SP)] = STACK;
        self.program = program;
        self.time = 0;
        self.has_bootstrap = false;
        self.first_stray = None;
    }

    /// Just after [`Vm::load`], gives `Sys.init` the frame that it has in a translated program. Scripts start without.
    pub fn bootstrap(&mut self) {
        if self.program.function_named("Sys.init").is_some() {
            let end = self.decoded.entries[self.program.commands().len()];
            let pushed = self.state.call(
                Call {
                    resume: end,
                    arguments: 0,
                },
                &self.decoded,
            );
            self.has_bootstrap = pushed.is_ok();
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Where each static lies, by the index of its file and its own.
    #[doc(hidden)]
    pub fn static_addresses(&self) -> Vec<((usize, u16), u16)> {
        let address =
            |(at, command): (usize, &Command)| match (*command, self.decoded.ops[self.decoded.start(at) as usize]) {
                (
                    Command::Push(Segment::Static, index) | Command::Pop(Segment::Static, index),
                    Op::Push(Cell::Fixed(address)) | Op::Pop(Cell::Fixed(address)),
                ) => Some(((self.program.file_at(at), index), address)),
                _ => None,
            };
        self.program.commands().iter().enumerate().filter_map(address).collect()
    }

    fn command_of(&self, op: u32) -> usize {
        self.decoded.commands[op as usize] as usize
    }

    /// The calls that have not returned, innermost first.
    fn call_commands(&self) -> impl Iterator<Item = usize> {
        self.state
            .calls
            .iter()
            .skip(self.has_bootstrap.into())
            .rev()
            .map(|call| self.command_of(call.resume - 1))
    }

    fn function_name(&self, command: usize) -> &str {
        self.program
            .function_at(command)
            .map_or("", |id| &self.program.function(id).name)
    }

    /// It changes when a `function` or a `return` runs, so between a call and its `function` it is still the caller.
    fn current_function(&self) -> &str {
        let VmState {
            pc,
            last,
            calls,
            outermost_locals,
            ..
        } = &self.state;
        let op = match (self.decoded.ops[*pc as usize], calls.last()) {
            (Op::Function(_), Some(call)) => Some(call.resume - 1),
            (_, None) if outermost_locals.is_none() => None,
            (Op::End, _) => *last,
            _ => Some(*pc),
        };
        op.map_or("", |op| self.function_name(self.command_of(op)))
    }
}

impl Machine for Vm {
    type State = VmState;
    type Variable = VmVariable;

    const STEP: &str = "step";
    const VARIABLES: &str = variables::LIST;

    fn run(&mut self, steps: u64) -> Result<(), Fault> {
        let end = self.time.saturating_add(steps);
        while self.time < end {
            if steps > 1 && !self.is_strict {
                self.time += self.state.sprint(&self.decoded, &self.fast, end - self.time);
            }
            if self.time < end {
                if self.fast.breakpoints.contains(&self.state.pc) {
                    return Err(Fault::breakpoint());
                }
                self.step()?;
            }
        }
        Ok(())
    }

    fn time(&self) -> u64 {
        self.time
    }

    fn set_time(&mut self, time: u64) {
        self.time = time;
        // What is wound back may never happen, so it is not to be warned of.
        self.first_stray.take_if(|(when, _)| *when >= time);
    }

    fn state(&self) -> &VmState {
        &self.state
    }

    fn restore(&mut self, state: &VmState) {
        self.state.clone_from(state);
    }

    fn step(&mut self) -> Result<(), Fault> {
        if self.is_strict {
            self.check_strictly().map_err(|trap| self.fault(trap))?;
        }
        if self.first_stray.is_none()
            && let Some(stray) = self.next_stray()
        {
            self.first_stray = Some((self.time, self.stray_warning(stray)));
        }
        self.state.step(&self.decoded).map_err(|trap| self.fault(trap))?;
        self.time += 1;
        Ok(())
    }

    fn set_breakpoints(&mut self, positions: &[usize]) {
        let breakpoints: Vec<_> = positions.iter().map(|&command| self.decoded.start(command)).collect();
        if breakpoints != self.fast.breakpoints {
            self.fast = Fast::new(&self.decoded, breakpoints);
        }
    }

    fn function_entry(&self, name: &str) -> Option<usize> {
        self.program
            .function_named(name)
            .map(|id| self.program.function(id).commands.start)
    }

    fn callers(&self) -> Vec<VmOrigin> {
        self.call_commands().map(|at| VmOrigin::of(&self.program, at)).collect()
    }

    fn origin(&self) -> Option<VmOrigin> {
        (self.position() < self.program.commands().len()).then(|| VmOrigin::of(&self.program, self.position()))
    }

    fn ram(&self) -> &Ram {
        &self.state.ram
    }

    fn ram_mut(&mut self) -> &mut Ram {
        &mut self.state.ram
    }

    fn is_at_end(&self) -> bool {
        self.decoded.ops[self.state.pc as usize] == Op::End
    }

    fn position(&self) -> usize {
        self.command_of(self.state.pc)
    }

    fn locate(&self, position: usize, diagnostic: Diagnostic) -> Diagnostic {
        if position >= self.program.commands().len() {
            return diagnostic;
        }
        let (source, span) = self.program.place(position);
        diagnostic.at(source, span)
    }

    fn warn(&self, report: &mut Report) {
        self.first_stray
            .iter()
            .for_each(|(_, warning)| report.add_grave(|| warning.clone()));
    }

    fn variable(name: &str, index: Option<u16>) -> Option<VmVariable> {
        VmVariable::named(name, index)
    }

    fn get(&self, variable: VmVariable) -> Result<Value, String> {
        self.value_of(variable)
    }

    fn set(&mut self, variable: VmVariable, value: i64) -> Result<(), String> {
        self.assign(variable, value)
    }
}
