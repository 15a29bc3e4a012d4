//! What a script can read and set on the VM emulator.

use assembler::memory::{KBD, TEMP};
use hack_script::Value;
use vmtranslator::vm::Command;

use super::Vm;
use crate::variables::word;

#[derive(Clone, Copy, Debug)]
pub enum VmVariable {
    /// A word of RAM: the cell that holds the base address, if there is one, and the offset.
    Cell(Option<u16>, u16),
    Ram(u16),
    CurrentFunction,
    Line,
}

pub(super) const LIST: &str = "sp, local, argument, this and that, the last four and temp also with an index, \
                             RAM[0] to RAM[24576], currentFunction and line";

impl VmVariable {
    pub(super) fn named(name: &str, index: Option<u16>) -> Option<VmVariable> {
        let pointer = match name {
            "sp" => Some(0),
            "local" | "lcl" => Some(1),
            "argument" | "arg" => Some(2),
            "this" => Some(3),
            "that" => Some(4),
            _ => None,
        };
        Some(match (name, pointer, index) {
            (_, Some(pointer), None) => VmVariable::Cell(None, pointer),
            (_, Some(pointer @ 1..), Some(index)) => VmVariable::Cell(Some(pointer), index),
            ("temp", _, Some(index @ ..=KBD)) => VmVariable::Cell(None, TEMP + index),
            ("ram", _, Some(address @ ..=KBD)) => VmVariable::Ram(address),
            ("currentfunction", _, None) => VmVariable::CurrentFunction,
            ("line", _, None) => VmVariable::Line,
            _ => return None,
        })
    }
}

impl Vm {
    pub(super) fn value_of(&self, variable: VmVariable) -> Result<Value, String> {
        Ok(match variable {
            VmVariable::Cell(base, index) => self.state.ram[self.address(base, index)?].into(),
            VmVariable::Ram(address) => self.state.cell(address).into(),
            VmVariable::CurrentFunction => Value::Text(self.current_function().to_owned()),
            VmVariable::Line => Value::Text(self.state.last.map(|op| self.official_line(op)).unwrap_or_default()),
        })
    }

    pub(super) fn assign(&mut self, variable: VmVariable, value: i64) -> Result<(), String> {
        match variable {
            VmVariable::Cell(base, index) => {
                let address = self.address(base, index)?;
                self.state.ram[address] = word(value)?;
            }
            VmVariable::Ram(address) => self.state.ram[usize::from(address)] = value as u16,
            VmVariable::CurrentFunction => return Err("it can only be read".into()),
            VmVariable::Line => {
                let length = self.program.commands().len();
                let command = usize::try_from(value).ok().filter(|&command| command < length);
                self.state.pc = self
                    .decoded
                    .start(command.ok_or(format!("the program has {length} commands"))?);
            }
        }
        Ok(())
    }

    /// The function, a dot, and the index there of an operation's command, labels not counted.
    pub(super) fn official_line(&self, op: u32) -> String {
        let at = self.command_of(op);
        let commands = self.program.commands();
        let is_label = |at: &usize| matches!(commands[*at], Command::Label(_));
        let start = match self.program.function_at(at) {
            Some(id) => self.program.function(id).commands.start,
            None => (0..at)
                .rfind(|&before| self.program.file_at(before) != self.program.file_at(at))
                .map_or(0, |it| it + 1),
        };
        let index = if is_label(&at) {
            -1
        } else {
            (start..at).filter(|at| !is_label(at)).count() as i64
        };
        format!("{}.{index}", self.current_function())
    }

    fn address(&self, base: Option<u16>, index: u16) -> Result<usize, String> {
        let address = base.map_or(0, |pointer| self.state.cell(pointer)).wrapping_add(index);
        if address <= KBD {
            Ok(address.into())
        } else {
            Err(format!("it lies at address {}, outside RAM", address as i16))
        }
    }
}
