//! The Hack CPU and the VM emulator. Programs outside this workspace reach them through the `hackemu` crate.

pub mod build;
mod call_stack;
pub mod codes;
mod cpu;
pub mod idle;
mod machine;
pub mod os_error;
pub mod scripts;
mod setup;
mod stray;
mod variables;
mod vm;

pub use call_stack::with_callers;
pub use cpu::{Cpu, CpuOptions, CpuState, CpuVariable, Engine, writes_m};
pub use machine::{Machine, Ram};
pub use setup::Setup;
pub use vm::{Vm, VmState, VmVariable};
pub use vmtranslator::VmOrigin;
