//! A CPU as the desktop emulator has it, on which the course is graded.

use hack_machine::{Cpu, CpuOptions, Machine};

pub(crate) fn cpu_options() -> CpuOptions {
    let mut options = CpuOptions::default();
    options.jump_to_new_a = true;
    options
}

pub(crate) fn computer(assembly: &assembler::Program, setup: &[(u16, i16)]) -> Cpu {
    let mut cpu = Cpu::new(cpu_options());
    cpu.load(assembly.clone());
    cpu.stop_at_end();
    setup
        .iter()
        .for_each(|&(address, value)| cpu.ram_mut()[usize::from(address)] = value as u16);
    cpu
}
