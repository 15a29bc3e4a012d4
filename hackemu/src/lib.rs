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

pub mod explain;
pub mod keys;
#[doc(hidden)]
pub mod run;
pub mod screen;
pub mod script;
pub mod suite;
pub mod text;

pub mod build {
    //! From a path to a program that a machine can load. What needs building is built in memory.

    pub use hack_machine::build::{for_cpu, for_vm, ready_cpu, ready_vm, source_of};
}

pub mod external {
    //! Runs someone else's tool, with limits on its time and its output. Its children end with it.

    pub use hack_process::{CommandLine, Ending, Finished, MOST_OUTPUT, run};
}

pub mod idle {
    //! Finds that a program has halted: its whole state comes round again within a few steps.

    pub use hack_machine::idle::{run_skipping, run_until_idle};
}

pub use hack_machine::{Cpu, CpuOptions, CpuState, Engine, Machine, Ram, Vm, VmState, with_callers};
pub use hack_script::{Fault, Value};
