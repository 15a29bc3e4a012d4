//! How a program is built, and on which machine it is to run.

use std::path::PathBuf;

use crate::CpuOptions;
use crate::scripts::Edition;

#[derive(Clone, Debug, Default)]
pub struct Setup {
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
}
