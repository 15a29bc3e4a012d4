//! Runs Hack programs and VM programs, by themselves or under the course's test scripts.
//!
//! ```
//! use hack_source::{Report, Source};
//! use hackemu::{Cpu, Machine};
//!
//! let source = Source::new("Seven.asm", "@7\nD=A\n@R0\nM=D\n");
//! let mut cpu = Cpu::new(Default::default());
//! cpu.load(assembler::assemble(&source, Default::default(), &mut Report::new()).unwrap());
//! cpu.run(4).unwrap();
//! assert_eq!(cpu.ram()[0], 7);
//! ```

pub mod build;
mod cpu;
// It serves `hackemu ui` and `hackemu profile`, and changes with them.
#[doc(hidden)]
pub mod debug;
pub mod explain;
pub mod external;
pub mod idle;
pub mod keys;
mod machine;
#[doc(hidden)]
pub mod os_error;
pub mod screen;
pub mod script;
mod stray;
pub mod suite;
pub mod text;
#[doc(hidden)]
pub mod tools;
mod vm;

pub use cpu::{Cpu, CpuOptions, CpuState, Engine};
pub use machine::{Fault, Machine, Ram, Value, with_callers};
pub use vm::{Vm, VmState};
