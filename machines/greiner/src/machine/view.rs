//! The machine as messages, traces and scripts see it.

use hack_batch::{Console, Emulator, Stop, Tracer};
use hack_script::{Name, Refusal, Value};
use hack_source::{Diagnostic, call_stack};

use super::ops::extended;
use super::{Machine, memory};
use crate::assemble::{Map, Symbol};
use crate::classes::Type;
use crate::syntax::FileSpan;

const REGISTERS: usize = 256;

impl Machine {
    fn map(&self) -> &Map {
        self.map.get_or_init(|| self.program.map())
    }

    /// Of an operation's instruction. Those after the last have that one's.
    fn place(&self, index: usize) -> Option<&FileSpan> {
        let instructions = &self.decoded.instructions;
        self.map()
            .places
            .get(&instructions.get(index).or(instructions.last())?.offset)
    }

    /// The address and the type of a variable of the program.
    fn variable(&self, name: &Name) -> Option<(u32, &Type)> {
        let Symbol::Variable(offset, kind) = self.map().symbols.get(name.text())? else {
            return None;
        };
        Some((self.memory.base + *offset as u32, kind))
    }

    fn register(name: &Name) -> Option<usize> {
        name.text()
            .trim_start_matches('$')
            .strip_prefix('r')?
            .parse()
            .ok()
            .filter(|&number| number < REGISTERS)
    }
}

impl Emulator for Machine {
    fn run(&mut self, steps: u64) -> Result<(), Stop> {
        self.advance(steps).map_err(|stop| Stop {
            diagnostic: self.locate(stop.diagnostic),
            ..stop
        })
    }

    fn has_halted(&self) -> bool {
        self.has_halted
    }

    fn time(&self) -> u64 {
        self.time
    }

    fn locate(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if let Some(place) = self
            .place(self.processor.next)
            .filter(|_| self.processor.next <= self.decoded.instructions.len())
        {
            diagnostic = place.label(diagnostic, "");
        }
        let frame = |resume: &u32| {
            self.place(*resume as usize - 1)
                .map(|place| format!("line {}: {}", place.line(), place.text()))
        };
        let frames: Vec<_> = self.processor.calls.contents().iter().rev().filter_map(frame).collect();
        if frames.is_empty() {
            diagnostic
        } else {
            diagnostic.note(call_stack(&frames))
        }
    }

    fn console(&self) -> &Console {
        &self.console
    }

    fn console_mut(&mut self) -> &mut Console {
        &mut self.console
    }

    fn get(&self, name: &Name) -> Result<Value, Refusal> {
        let values = self.processor.values.contents();
        let number = match (self.variable(name), name.stem(), name.index()) {
            (Some((address, Type::Object(_))), ..) => match self.memory.value(address).map_err(Refusal::Because)? {
                memory::Value::Number(number) => *number as u32,
                memory::Value::Text(text) => return Ok(Value::Text(text.escape_ascii().to_string())),
            },
            (Some((address, kind)), ..) => {
                let bytes = kind.bytes().min(4);
                extended(self.memory.load(address, bytes).map_err(Refusal::Because)?, bytes)
            }
            (_, "depth", None) => values.len() as u32,
            (_, "objects", None) => self.memory.live_objects() as u32,
            (_, "stack", Some(index)) => *values
                .iter()
                .nth_back(index as usize)
                .ok_or(Refusal::Because("the stack is not so deep".into()))?,
            _ => self.processor.registers[Self::register(name).ok_or(Refusal::Unknown)?],
        };
        Ok(Value::Number((number as i32).into()))
    }

    fn set(&mut self, name: &Name, value: i32) -> Result<(), Refusal> {
        match (
            self.variable(name).map(|(address, kind)| (address, kind.clone())),
            Self::register(name),
        ) {
            (Some((address, Type::Oct(bytes @ ..=4))), _) => self
                .memory
                .store(address, bytes, value as u32)
                .map_err(Refusal::Because)?,
            (None, Some(register)) => self.processor.registers[register] = value as u32,
            _ => return Err(self.get(name).err().unwrap_or(Refusal::read_only())),
        }
        Ok(())
    }

    fn variables(&self) -> &'static str {
        "r0 to r255, depth, stack[i], objects, and those of the program"
    }
}

impl Tracer for Machine {
    fn heading(&self) -> String {
        format!("{:>8}  {:>5}  {:<32}  what changes\n", "step", "line", "instruction")
    }

    fn traced_step(&mut self) -> Result<String, Stop> {
        let index = self.processor.next;
        let before = self.processor.registers[..REGISTERS].to_vec();
        self.run(1)?;
        let after = &self.processor.registers;
        let changed = (0..REGISTERS).filter(|&number| before[number] != after[number]);
        let mut changes: Vec<_> = changed
            .map(|number| format!("$r{number} = {}", after[number] as i32))
            .collect();
        let operands = self.decoded.instructions[index].operands(&self.memory.bytes[self.memory.data_bytes..]);
        if let Some(&(Type::Object(_), this)) = operands.first()
            && let Ok(text) = self.memory.text(this as u32)
        {
            changes.push(format!("the object is {}", text[..text.len().min(60)].escape_ascii()));
        }
        let (line, text) = self.place(index).map_or((0, ""), |place| (place.line(), place.text()));
        Ok(
            format!("{:>8}  {line:>5}  {text:<32}  {}", self.time, changes.join(", "))
                .trim_end()
                .to_owned()
                + "\n",
        )
    }
}
