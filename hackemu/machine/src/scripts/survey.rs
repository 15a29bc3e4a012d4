//! Which machine and which programs a script is for.

use std::path::{Path, PathBuf};

use assembler::memory::KBD;
use hack_script::{Name, Script};
use hack_source::files::{Files, folder_of, has_extension};

use super::language::LANGUAGE;
use crate::variables::named;
use crate::vm::Vm;

/// The machine that a script is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    Cpu,
    Vm,
    /// The hardware simulator.
    Hardware,
}

/// What it loads decides, or else how it steps, or else what it names.
pub fn target(script: &Script) -> Target {
    if let Some(target) = script.loads().flatten().find_map(target_of_program) {
        return target;
    }
    let is_for_chips = match script.step_command() {
        Some(step) => !LANGUAGE.steps.contains(&step),
        None => script
            .further_commands()
            .any(|word| ["eval", "tick", "tock"].contains(&word)),
    };
    if is_for_chips && script.loads().next().is_none() {
        return Target::Hardware;
    }
    let is_vm_only = |name: &Name| named::<Vm>(name).is_some() && name.stem() != "ram";
    let is_for_vm = match script.step_command() {
        Some(command) => command == "vmstep",
        None => script.loads().next().is_some() || script.inputs().chain(script.outputs()).any(is_vm_only),
    };
    if is_for_vm { Target::Vm } else { Target::Cpu }
}

fn target_of_program(name: &str) -> Option<Target> {
    const KINDS: [(&str, Target); 4] = [
        ("hdl", Target::Hardware),
        ("asm", Target::Cpu),
        ("hack", Target::Cpu),
        ("vm", Target::Vm),
    ];
    let (_, target) = KINDS
        .into_iter()
        .find(|(extension, _)| has_extension(Path::new(name), extension))?;
    Some(target)
}

/// The words of RAM that the script sets before its first step.
pub fn setup(script: &Script) -> Vec<(u16, i16)> {
    let cell = |(name, value): (&Name, i64)| {
        let address = u16::try_from(name.index()?).ok()?;
        (name.stem() == "ram" && address <= KBD).then_some((address, value as i16))
    };
    script.presets().filter_map(cell).collect()
}

/// The files and folders that the script loads, whether they exist or not.
pub fn programs(script: &Script, files: &dyn Files) -> Vec<PathBuf> {
    let mut paths: Vec<_> = script.loads().map(|name| program(script, name, files)).collect();
    if script.lacks_load() && !fills_rom(script) {
        paths.push(program(script, None, files));
    }
    paths.sort();
    paths.dedup();
    paths
}

/// The path for a `load`. Without a name it is the script's folder on the VM, and the program of the script's own
/// name on the CPU.
pub(super) fn program(script: &Script, name: Option<&str>, files: &dyn Files) -> PathBuf {
    let own_path = script.source().path();
    match name {
        Some(name) => script.beside(name),
        None if target(script) == Target::Vm => folder_of(own_path).to_owned(),
        None => {
            let [assembly, binary] = ["asm", "hack"].map(|extension| own_path.with_extension(extension));
            if files.find(&assembly).is_none() && files.find(&binary).is_some() {
                binary
            } else {
                assembly
            }
        }
    }
}

/// Whether the script sets words of the ROM itself.
pub(super) fn fills_rom(script: &Script) -> bool {
    script.inputs().any(|name| name.stem() == "rom")
}
