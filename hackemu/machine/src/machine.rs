//! What the CPU and the VM emulator have in common.

use assembler::memory::KBD;
use hack_script::{Fault, Value};
use hack_source::{Diagnostic, Report};
use vmtranslator::VmOrigin;

/// All of data memory: RAM, the screen and the keyboard.
pub type Ram = [u16; KBD as usize + 1];

pub(crate) fn empty_ram() -> Box<Ram> {
    vec![0; KBD as usize + 1]
        .try_into()
        .expect("the length is that of `Ram`")
}

/// Hack's memory and the program that is in it. It is deterministic, and its whole state can be copied.
pub trait Machine {
    /// All that decides what the machine does next. Equal states have equal futures.
    type State: Clone + PartialEq;
    /// Something that a script can name.
    type Variable: Copy;

    /// What a step is called.
    const STEP: &str;
    /// The variables, as a message would list them.
    const VARIABLES: &str;

    /// Takes exactly so many steps, unless one of them is a fault.
    fn run(&mut self, steps: u64) -> Result<(), Fault>;

    /// About how many steps of a long run take as long as one that is taken by itself.
    #[doc(hidden)]
    fn steps_for_the_price_of_one(&self) -> u64 {
        1
    }

    /// How many steps have been taken.
    fn time(&self) -> u64;

    fn set_time(&mut self, time: u64);

    fn state(&self) -> &Self::State;

    fn restore(&mut self, state: &Self::State);

    /// Takes one step, even from a breakpoint.
    fn step(&mut self) -> Result<(), Fault>;

    /// From now on, [`Machine::run`] stops before each of these positions, and no others.
    fn set_breakpoints(&mut self, positions: &[usize]);

    /// The position at which a VM function begins.
    fn function_entry(&self, name: &str) -> Option<usize>;

    /// Whether calls leave the book's frames in RAM. Optimised code has none.
    fn has_frames(&self) -> bool {
        true
    }

    /// The calls that have not returned, innermost first, as far as they are known.
    fn callers(&self) -> Vec<VmOrigin>;

    /// The VM command that the next step belongs to, if that is known.
    fn origin(&self) -> Option<VmOrigin> {
        None
    }

    fn ram(&self) -> &Ram;

    fn ram_mut(&mut self) -> &mut Ram;

    /// From now on, a program that runs off its end stays there.
    fn stop_at_end(&mut self) {}

    /// Whether the program has run off its end.
    fn is_at_end(&self) -> bool;

    /// Where the next step is in the program, as a number for [`Machine::locate`].
    fn position(&self) -> usize;

    /// Points a diagnostic at the source of a position.
    fn locate(&self, position: usize, diagnostic: Diagnostic) -> Diagnostic;

    /// Whether the program was translated from VM code by this toolchain.
    fn is_translated(&self) -> bool {
        false
    }

    /// Whether a position lies in a routine that the translator added, which no VM command owns.
    fn is_in_routine(&self, _position: usize) -> bool {
        false
    }

    /// Reports what was doubtful about the run so far.
    fn warn(&self, _report: &mut Report) {}

    /// The variable `name` or `name[index]`. The name is in lower case.
    fn variable(name: &str, index: Option<u16>) -> Option<Self::Variable>;

    /// Fails with the reason, if the variable has no value now.
    fn get(&self, variable: Self::Variable) -> Result<Value, String>;

    /// Fails with the reason, if the variable cannot take the value.
    fn set(&mut self, variable: Self::Variable, value: i64) -> Result<(), String>;
}
