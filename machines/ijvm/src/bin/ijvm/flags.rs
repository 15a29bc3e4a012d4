//! The flags that several commands share.

use std::path::{Path, PathBuf};

use hack_batch::Console;
use hack_source::files::{Disk, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Failed, Report};
use ijvm::{Dialect, Machine, Mic1, Microprogram, Options, Program, Table};

#[derive(clap::Args)]
pub(crate) struct LanguageFlags {
    /// Whose assembler and opcodes to follow [default: vu, but a byte that does not fit is an error]
    #[arg(long, value_enum, global = true)]
    dialect: Option<Dialect>,

    /// The table of opcodes [default: the ijvm.conf beside the file, or else the dialect's own]
    #[arg(long, value_name = "FILE", global = true)]
    pub(crate) conf: Option<PathBuf>,

    /// Put WIDE wherever a variable needs it
    #[arg(long, global = true)]
    widen: bool,
}

impl LanguageFlags {
    pub(crate) fn dialect(&self) -> Dialect {
        self.dialect.unwrap_or_default()
    }

    /// The table that is given or lies beside a file, if there is one.
    pub(crate) fn table(&self, file: &Path, report: &mut Report) -> Result<Option<Table>, Failed> {
        let beside = || Disk.find(&folder_of(file).join("ijvm.conf"));
        let Some(path) = self.conf.clone().or_else(beside) else {
            return Ok(None);
        };
        let source = Disk.load(&path).map_err(|error| report.fail(error))?;
        Table::parse(&source, report).map(Some)
    }

    pub(crate) fn options(&self, file: &Path, report: &mut Report) -> Result<Options, Failed> {
        let mut options = Options::new(self.dialect());
        options.truncate = self.dialect.is_some();
        options.widen = self.widen;
        options.table = self.table(file, report)?.unwrap_or(options.table);
        Ok(options)
    }

    pub(crate) fn program(&self, file: &Path, report: &mut Report) -> Result<Program, Failed> {
        Program::load(&Disk, file, &self.options(file, report)?, report)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub(crate) struct MachineFlags {
    /// Run on the Mic-1, where a step is a cycle
    #[arg(long)]
    pub(crate) mic1: bool,

    /// Run on a Mic-1 with this .mal or .mic1 file
    #[arg(long, value_name = "FILE")]
    pub(crate) microprogram: Option<PathBuf>,

    /// Stop at a pop below the method's frame, and at a variable outside it
    #[arg(long, conflicts_with_all = ["mic1", "microprogram"])]
    pub(crate) checked: bool,
}

impl MachineFlags {
    pub(crate) fn wants_mic1(&self) -> bool {
        self.mic1 || self.microprogram.is_some()
    }

    pub(crate) fn machine(&self, program: Program, console: Console, report: &mut Report) -> Machine {
        program.warn_of_borrowed_meanings(report);
        if self.checked {
            Machine::checked(program, console)
        } else {
            Machine::new(program, console)
        }
    }

    /// `own` is a microprogram that takes the place of the flag's.
    pub(crate) fn mic1(
        &self,
        own: Option<&Path>,
        program: Option<Program>,
        dialect: Dialect,
        console: Console,
        report: &mut Report,
    ) -> Result<Mic1, Failed> {
        if self.checked {
            return Err(report.fail(Diagnostic::error(
                "`--checked` is for the IJVM machine, and this runs on the Mic-1",
            )));
        }
        let microprogram = match own.or(self.microprogram.as_deref()) {
            Some(path) => Microprogram::load(&Disk, path, report)?,
            None => Microprogram::standard(dialect),
        };
        if let Some(program) = &program {
            program.warn_of_other_routines(&microprogram, report);
        }
        Mic1::new(microprogram, program, console).map_err(|error| report.fail(error))
    }
}

pub(crate) const MICROPROGRAMS: &[&str] = &["mal", "mic1"];

pub(crate) fn is_microprogram(path: &Path) -> bool {
    MICROPROGRAMS.iter().any(|kind| has_extension(path, kind))
}
