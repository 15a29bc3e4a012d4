//! What a run may be told.

use std::path::PathBuf;

use hack_hardware::Edition;
use hack_machine::{CpuOptions, Machine};

#[derive(Clone, Debug, Default)]
pub struct RunPlan {
    pub translation: vmtranslator::Options,
    /// Take the files in the folder's subfolders too.
    pub subfolders: bool,
    pub cpu: CpuOptions,
    /// Run VM code as it is, instead of translating it.
    pub on_vm: bool,
    /// Folders of `.hdl` files, if the program is to run on the computer in them.
    pub chips: Vec<PathBuf>,
    pub edition: Edition,
    pub every_gate: bool,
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
