//! What a run may be told.

use std::path::PathBuf;

use hack_machine::{Machine, Setup};

#[derive(Clone, Debug, Default)]
pub struct RunPlan {
    pub setup: Setup,
    /// Take exactly so many, instead of running until the program halts.
    pub steps: Option<u64>,
    /// Addresses, with the values to put there first.
    pub set: Vec<(u16, u16)>,
    /// A file of keys and their times.
    pub keys: Option<PathBuf>,
    /// Read the text that is on the screen afterwards.
    pub reads_text: bool,
}

impl RunPlan {
    pub(super) fn preset(&self, machine: &mut impl Machine) {
        for &(address, value) in &self.set {
            machine.ram_mut()[usize::from(address)] = value;
        }
    }
}
