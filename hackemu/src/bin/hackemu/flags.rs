//! The flags that several commands share.

use std::path::PathBuf;

use assembler::Dialect;
use hack_debugger::Setup;
use hack_machine::{CpuOptions, Engine};
pub(crate) use hack_source::arguments::count;
use hack_source::files::{Disk, Files, Tree};
use hack_source::{Failed, Report};
use hackemu::keys::{self, KeyEvent};
use hackemu::script::{Edition, Limits, Settings};
use vmtranslator::{Clock, Level, Os};

use crate::addresses;

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub(crate) struct MachineFlags {
    /// Stop at a store through null instead of warning, and on the VM wherever the official emulator does
    #[arg(long)]
    strict: bool,

    /// How the CPU runs instructions; the results are the same
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,

    /// Simulate every gate of a chip, even where a part has been proved equal to a built-in one; the results are the same
    #[arg(long)]
    pub(crate) every_gate: bool,

    /// The official tools that the course uses; chips are loaded by their rules
    #[arg(long, value_enum, default_value_t)]
    pub(crate) edition: Edition,

    #[command(flatten)]
    pub(crate) platform: PlatformFlags,
}

impl MachineFlags {
    pub(crate) fn cpu(&self) -> CpuOptions {
        let mut options = self.platform.cpu();
        options.engine = self.engine;
        options.strict = self.strict;
        options
    }
}

/// The computer that a program is written for, whatever runs it.
#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub(crate) struct PlatformFlags {
    /// Where an instruction writes A and jumps, go to the new A as the desktop emulator does; the hardware goes to the old
    #[arg(long)]
    jump_to_new_a: bool,

    /// The variant of the languages
    #[arg(long, value_enum, default_value_t)]
    dialect: Dialect,

    /// Where missing OS classes come from: builtin, none, or a folder
    #[arg(long, value_name = "builtin|none|DIR", default_value = "builtin")]
    pub(crate) os: PathBuf,
}

impl PlatformFlags {
    pub(crate) fn os(&self, report: &mut Report) -> Result<Os, Failed> {
        Os::named(&self.os, &Disk, report)
    }

    pub(crate) fn cpu(&self) -> CpuOptions {
        let mut options = CpuOptions::default();
        options.dialect = self.dialect;
        options.jump_to_new_a = self.jump_to_new_a;
        options
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct ScriptFlags {
    /// The most cycles or VM steps that a script may ask for
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Limits::default().steps)]
    max_cycles: u64,

    /// The most passes through a script's loops
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Limits::default().passes)]
    max_passes: u64,

    #[command(flatten)]
    pub(crate) machine: MachineFlags,
}

impl ScriptFlags {
    pub(crate) fn settings(&self, report: &mut Report) -> Result<Settings, Failed> {
        let mut settings = Settings::default();
        settings.os = self.machine.platform.os(report)?;
        settings.cpu = self.machine.cpu();
        settings.every_gate = self.machine.every_gate;
        settings.edition = self.machine.edition;
        settings.limits.steps = self.max_cycles;
        settings.limits.passes = self.max_passes;
        Ok(settings)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Building")]
pub(crate) struct BuildFlags {
    /// The level at which VM code is translated [default: 1, or s if that does not fit]
    #[arg(short = 'O', value_enum, overrides_with = "level")]
    level: Option<Level>,
}

impl BuildFlags {
    pub(crate) fn options(
        &self,
        platform: &PlatformFlags,
        report: &mut Report,
    ) -> Result<vmtranslator::Options, Failed> {
        let mut options = vmtranslator::Options::default();
        options.level = self.level;
        options.dialect = platform.dialect;
        options.os = platform.os(report)?;
        Ok(options)
    }
}

/// For a program that is run by itself, and not by a script.
#[derive(clap::Args)]
#[command(next_help_heading = "Building")]
pub(crate) struct GameFlags {
    /// Make the built-in Sys.wait keep time at so many steps a second, as in 2e6 or 25MHz
    #[arg(long, value_name = "HZ")]
    pub(crate) clock: Option<Clock>,

    /// Take the files in the folder's subfolders too, as one program
    #[arg(long)]
    pub(crate) subfolders: bool,
}

impl GameFlags {
    pub(crate) fn files(&self) -> &'static dyn Files {
        if self.subfolders { &Tree(&Disk) } else { &Disk }
    }
}

/// A program to look into.
#[derive(clap::Args)]
pub(crate) struct ProgramFlags {
    /// A .hack, .asm, .vm or .jack file, a project folder, or a .tst script
    pub(crate) program: PathBuf,

    /// Run VM code on the VM emulator, instead of translating it
    #[arg(long)]
    vm: bool,

    #[command(flatten)]
    build: BuildFlags,

    #[command(flatten)]
    pub(crate) game: GameFlags,

    #[command(flatten)]
    machine: MachineFlags,
}

impl ProgramFlags {
    pub(crate) fn setup(&self, report: &mut Report) -> Result<Setup, Failed> {
        let mut setup = setup(&self.build, &self.game, &self.machine, report)?;
        setup.on_vm = self.vm;
        Ok(setup)
    }
}

/// For the CPU.
pub(crate) fn setup(
    build: &BuildFlags,
    game: &GameFlags,
    machine: &MachineFlags,
    report: &mut Report,
) -> Result<Setup, Failed> {
    let mut translation = build.options(&machine.platform, report)?;
    translation.clock = game.clock;
    Ok(Setup {
        translation,
        subfolders: game.subfolders,
        cpu: machine.cpu(),
        on_vm: false,
        chips: Vec::new(),
        edition: machine.edition,
        every_gate: machine.every_gate,
    })
}

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub(crate) struct ChipFlags {
    /// Run on the computer in this folder of .hdl files; given again, a further folder to take parts from
    #[arg(long, value_name = "DIR", conflicts_with_all = ["vm", "jump_to_new_a", "strict"])]
    pub(crate) chips: Vec<PathBuf>,
}

/// What a program is given.
#[derive(clap::Args)]
pub(crate) struct InputFlags {
    /// Put a value in RAM first, as in 0=256 or R1=-5
    #[arg(long, value_name = "ADDRESS=VALUE", value_parser = addresses::setting)]
    pub(crate) set: Vec<(u16, u16)>,

    /// Press keys at the times in this file; each line is like `5000000 left` or `+1000 none`
    #[arg(long, value_name = "FILE")]
    pub(crate) keys: Option<PathBuf>,
}

impl InputFlags {
    pub(crate) fn is_empty(&self) -> bool {
        self.set.is_empty() && self.keys.is_none()
    }

    pub(crate) fn keys(&self, report: &mut Report) -> Result<Vec<KeyEvent>, Failed> {
        let Some(path) = &self.keys else { return Ok(Vec::new()) };
        keys::load(&Disk, path, report)
    }
}
