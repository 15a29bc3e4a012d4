//! The loader and the machine.

mod memory;
mod messages;
mod ops;
mod processor;
mod view;

use std::cell::OnceCell;

use hack_batch::{Console, Stop};
use hack_source::Diagnostic;
use hack_source::arguments::up_to;

use self::memory::{Memory, Value};
use self::ops::{Kind, Op, extended};
use self::processor::{Processor, Stack};
use crate::assemble::Map;
use crate::decode::Decoded;
use crate::image::MOST_BYTES;
use crate::program::Program;

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Machine")]
#[non_exhaustive]
pub struct Options {
    /// Where the data is loaded, with the code behind it
    #[arg(long, value_name = "ADDRESS", default_value_t = Self::default().load_address, value_parser = up_to::<{ u32::MAX }>)]
    pub load_address: u32,

    /// The size of the stack of values, and of that of calls
    #[arg(long, value_name = "WORDS", default_value_t = Self::default().stack, value_parser = up_to::<{ 1 << 26 }>)]
    pub stack: u32,

    /// The size of the heap
    #[arg(long, value_name = "BYTES", default_value_t = Self::default().heap, value_parser = up_to::<{ u32::MAX }>)]
    pub heap: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            load_address: 0x10000,
            stack: 1 << 20,
            heap: 16 << 20,
        }
    }
}

pub struct Machine {
    program: Program,
    map: OnceCell<Map>,
    decoded: Decoded,
    /// One for each instruction, and then [`Kind::End`] and [`Kind::Astray`].
    ops: Vec<Op>,
    processor: Processor,
    memory: Memory,
    console: Console,
    time: u64,
    has_halted: bool,
}

impl Machine {
    /// Checks a program, and relocates it.
    pub fn load(program: Program, options: Options, console: Console) -> Result<Self, Diagnostic> {
        let decoded = program.decode()?;
        let base = options.load_address;
        if base.checked_add(MOST_BYTES as u32).is_none() {
            return Err(Diagnostic::error(
                "there is no room for a program above this load address",
            ));
        }
        let data_bytes = program.image.data.len();
        let memory = Memory::new(
            base,
            program.image.relocated(base),
            data_bytes,
            decoded.objects.clone(),
            options.heap as usize,
        );
        let processor = Processor {
            registers: vec![0; 1 << 16].try_into().expect("the length is right"),
            next: 0,
            values: Stack::new(options.stack as usize),
            calls: Stack::new(options.stack as usize),
        };
        let mut machine = Self {
            program,
            map: OnceCell::new(),
            decoded,
            ops: Vec::new(),
            processor,
            memory,
            console,
            time: 0,
            has_halted: false,
        };
        let code = &machine.memory.bytes[data_bytes..];
        let op = |instruction| {
            Op::of(instruction, code, |address| machine.index_of(address)).expect("each standard method has a meaning")
        };
        machine.ops = machine
            .decoded
            .instructions
            .iter()
            .map(op)
            .chain([Kind::End, Kind::Astray].map(Op::plain))
            .collect();
        processor::pair_up(&mut machine.ops);
        Ok(machine)
    }

    /// The operation that a jump to an address comes to.
    fn index_of(&self, address: u32) -> u32 {
        let end = self.decoded.instructions.len();
        let offset = (address.wrapping_sub(self.memory.base) as usize).wrapping_sub(self.memory.data_bytes);
        let beyond = if offset == self.program.image.code.len() {
            end
        } else {
            end + 1
        };
        self.decoded.index_at(offset).unwrap_or(beyond) as u32
    }

    fn advance(&mut self, steps: u64) -> Result<(), Stop> {
        let mut left = steps;
        while left > 0 && !self.has_halted {
            let rest = self.processor.run(&self.ops, left);
            self.time += left - rest;
            if rest == 0 {
                break;
            }
            self.take_rare_step()?;
            self.time += 1;
            left = rest - 1;
        }
        Ok(())
    }

    /// Takes the step that the processor has stopped before.
    fn take_rare_step(&mut self) -> Result<(), Stop> {
        let op = self.ops[self.processor.next];
        let x = self.processor.registers[usize::from(op.register)].wrapping_add(op.constant);
        if op.kind == Kind::Exit && x != 0 {
            return Err(Stop {
                kind: "trap",
                diagnostic: Diagnostic::error(format!("the program exits with status {}", x as i32)),
            });
        }
        let target = self.perform(op, x).map_err(|why| Stop {
            kind: "fault",
            diagnostic: Diagnostic::error(why),
        })?;
        self.processor.next = target.map_or(self.processor.next + 1, |target| target as usize);
        Ok(())
    }

    /// Gives the operation that it jumps to, if it does.
    fn perform(&mut self, op: Op, x: u32) -> Result<Option<u32>, String> {
        let next = self.processor.next;
        let registers = &mut *self.processor.registers;
        match op.kind {
            Kind::Load { bytes, is_signed } => {
                let value = self.memory.load(x, bytes.into())?;
                registers[usize::from(op.to)] = if is_signed {
                    extended(value, bytes.into())
                } else {
                    value
                };
            }
            Kind::Store { bytes } => self.memory.store(x, bytes.into(), registers[usize::from(op.y)])?,
            Kind::Message => {
                return Ok(
                    messages::send(&self.decoded.instructions[next], &mut self.memory, registers)?.then_some(op.target),
                );
            }
            Kind::PrintNumber => self.print(format!("{}\n", x as i32).as_bytes())?,
            Kind::PrintText => match self.memory.value(x) {
                Ok(Value::Number(number)) if self.memory.is_object(x) => {
                    self.print(format!("{number}\n").as_bytes())?
                }
                _ => self.print(&self.memory.text(x)?)?,
            },
            Kind::Exit => {
                self.has_halted = true;
                return Ok(Some(next as u32));
            }
            Kind::CallIndirect if self.index_of(x) as usize >= self.decoded.instructions.len() => {
                return Err(format!("bad address 0x{x:x}: no instruction begins there"));
            }
            Kind::CallIndirect if self.processor.calls.push(next as u32 + 1).is_some() => {
                return Ok(Some(self.index_of(x)));
            }
            Kind::Call | Kind::CallIndirect => return Err("the stack of calls is full".into()),
            Kind::CallVirtual => {
                return Err(
                    "`callv` is not supported: the thesis only plans inheritance, and gives no table for it".into(),
                );
            }
            Kind::Push => return Err("the stack is full".into()),
            Kind::Pop => return Err("the stack is empty".into()),
            Kind::Back => return Err("there is no call to return from; a program ends with `sys.exit`".into()),
            Kind::End => return Err("the program runs past the end of its code; it ends with `sys.exit`".into()),
            Kind::Astray => return Err("bad address: the program has jumped into its data".into()),
            Kind::Div | Kind::SignedDiv => return Err("division by zero".into()),
            _ => unreachable!("the processor does the rest"),
        }
        Ok(None)
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), String> {
        self.console.write(bytes).map_err(|error| error.message().to_owned())
    }
}
