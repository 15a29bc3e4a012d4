//! What a script can read and set on the CPU.

use assembler::memory::KBD;
use hack_script::Value;

use super::Cpu;
use super::core::{Core, LAST_ADDRESS, NO_OP};
use crate::variables::word;

#[derive(Clone, Copy, Debug)]
pub enum CpuVariable {
    A,
    D,
    Pc,
    Time,
    Ram(u16),
    Rom(u16),
}

pub(super) const LIST: &str = "A, D, PC, time, RAM[0] to RAM[24576], and ROM[0] to ROM[32767]";

impl CpuVariable {
    pub(super) fn named(name: &str, index: Option<u16>) -> Option<CpuVariable> {
        Some(match (name, index) {
            ("a", None) => CpuVariable::A,
            ("d", None) => CpuVariable::D,
            ("pc", None) => CpuVariable::Pc,
            ("time", None) => CpuVariable::Time,
            ("ram", Some(address @ ..=KBD)) => CpuVariable::Ram(address),
            ("rom", Some(address @ ..=LAST_ADDRESS)) => CpuVariable::Rom(address),
            _ => return None,
        })
    }
}

impl Cpu {
    pub(super) fn value_of(&self, variable: CpuVariable) -> Result<Value, String> {
        let Core { state, time, rom, .. } = &self.core;
        Ok(match variable {
            CpuVariable::A => state.a.into(),
            CpuVariable::D => state.d.into(),
            CpuVariable::Pc => state.pc.into(),
            CpuVariable::Time => Value::Number(*time as i64),
            CpuVariable::Ram(address) => state.ram[usize::from(address)].into(),
            CpuVariable::Rom(address) => rom.get(usize::from(address)).copied().unwrap_or(NO_OP).into(),
        })
    }

    pub(super) fn assign(&mut self, variable: CpuVariable, value: i64) -> Result<(), String> {
        let Core { state, rom, guards, .. } = &mut self.core;
        match (variable, word(value)?) {
            (CpuVariable::A, word) => state.a = word,
            (CpuVariable::D, word) => state.d = word,
            (CpuVariable::Pc, word @ ..=LAST_ADDRESS) => state.pc = word,
            (CpuVariable::Pc, _) => return Err(format!("ROM addresses are 0 to {LAST_ADDRESS}")),
            (CpuVariable::Time, _) => return Err("it can only be read".into()),
            (CpuVariable::Ram(address), word) => state.ram[usize::from(address)] = word,
            (CpuVariable::Rom(address), word) => {
                rom.resize(rom.len().max(usize::from(address) + 1), NO_OP);
                rom[usize::from(address)] = word;
                guards.clear();
                self.engine = None;
            }
        }
        Ok(())
    }
}
