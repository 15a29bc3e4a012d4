//! What a run of a script may be told.

use std::path::PathBuf;

use hack_script::Limits;
use hack_source::Source;

use super::edition::Edition;
use crate::cpu::CpuOptions;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    pub cpu: CpuOptions,
    pub limits: Limits,
    /// What VM code is linked with.
    pub os: vmtranslator::Os,
    /// Programs to load in place of the files at these paths.
    pub substitutes: Vec<(PathBuf, Source)>,
    /// Replaces the count of each `repeat` that does nothing but step.
    pub step_budget: Option<u64>,
    /// After a mismatch, do not run on to find its cause.
    pub skip_diagnosis: bool,
    /// Simulate a chip as it is written, even where a part has been proved equal to a built-in one.
    pub every_gate: bool,
    /// Whose rules chips are loaded by.
    pub edition: Edition,
    /// Add a chip's waveforms to the outputs, as a `.vcd` file with this path.
    pub waveform: Option<PathBuf>,
}
