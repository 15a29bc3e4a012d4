//! The `ijvm` command.

mod flags;
mod test;

use std::io::stdout;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use hack_batch::{Console, RunFlags, TestFlags, show_findings};
use hack_source::files::{self, Disk, Files, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source, terminal};
use ijvm::{Dialect, Mic1, Microprogram, Program, Table};

use crate::flags::{LanguageFlags, MachineFlags, is_microprogram};

/// Assembles, runs and tests programs for IJVM, and microprograms for the Mic-1.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done, 1 bad input, a fault, a finding or a failed test, 2 bad usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    language: LanguageFlags,
}

#[derive(Subcommand)]
enum Command {
    /// Run a .jas or .ijvm file, or a bare microprogram. A trace whose name ends in .html is a page of the Mic-1
    Run {
        file: PathBuf,
        #[command(flatten)]
        flags: RunFlags,
        #[command(flatten)]
        machine: MachineFlags,
    },
    /// Turn Foo.jas into Foo.ijvm
    Assemble {
        #[command(flatten)]
        paths: Paths,
        /// Add the names of methods and labels, as `gojasm -s` does
        #[arg(short, long)]
        symbols: bool,
    },
    /// Turn Foo.mal into Foo.mic1
    Microassemble(Paths),
    /// Print a source that gives the same .ijvm file
    Disassemble(Paths),
    /// Check a program's stack depths and targets, without running it
    Verify {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Hold a .mal or .mic1 file against the IJVM machine and its ijvm.conf, and count each instruction's cycles
    Check {
        /// [default: the built-in microprogram]
        file: Option<PathBuf>,
    },
    /// Print the built-in microprogram, to begin your own from
    Microprogram,
    /// Run .tst scripts, and programs whose output is known
    Test {
        #[command(flatten)]
        flags: TestFlags,
        #[command(flatten)]
        machine: MachineFlags,
    },
}

#[derive(clap::Args)]
struct Paths {
    file: PathBuf,

    /// Write here instead; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Paths {
    fn write(&self, usual: PathBuf, contents: impl AsRef<[u8]>, report: &mut Report) -> Result<(), Failed> {
        files::write_made_from(&[&self.file], self.output.as_ref().unwrap_or(&usual), contents)
            .map_err(|error| report.fail(error))
    }
}

fn main() -> ExitCode {
    let Arguments { command, language } = hack_source::arguments::parse();
    terminal::command(|report| match command {
        Command::Run { file, flags, machine } => run(&file, &flags, &machine, &language, report),
        Command::Assemble { paths, symbols } => {
            let mut options = language.options(&paths.file, report)?;
            options.symbols = symbols;
            let source = Disk.load(&paths.file).map_err(|error| report.fail(error))?;
            let bytes = Program::assemble(&source, &options, report)?.to_bytes();
            paths.write(paths.file.with_extension("ijvm"), bytes, report)
        }
        Command::Microassemble(paths) => {
            let bytes = Microprogram::load(&Disk, &paths.file, report)?.to_bytes();
            paths.write(paths.file.with_extension("mic1"), bytes, report)
        }
        Command::Disassemble(paths) => disassemble(&paths, &language, report),
        Command::Verify { files } => {
            let mut verify = |file: &PathBuf| {
                let program = language.program(file, report)?;
                program.warn_of_borrowed_meanings(report);
                show_findings(file, ijvm::verify(&program), report)
            };
            files.iter().map(&mut verify).fold(Ok(()), Result::and)
        }
        Command::Check { file } => check(file.as_deref(), &language, report),
        Command::Microprogram => terminal::print(Microprogram::standard_source(language.dialect()).text())
            .map_err(|error| report.fail(error)),
        Command::Test { flags, machine } => flags.run(&test::Tester { language, machine }, report),
    })
}

fn run(
    file: &Path,
    flags: &RunFlags,
    machine: &MachineFlags,
    language: &LanguageFlags,
    report: &mut Report,
) -> Result<(), Failed> {
    let inputs = Vec::from_iter(
        [Some(file), machine.microprogram.as_deref(), language.conf.as_deref()]
            .into_iter()
            .flatten(),
    );
    let is_page = flags.trace().is_some_and(|path| has_extension(path, "html"));
    let bare = Some(file).filter(|file| is_microprogram(file));
    if bare.is_none() && !is_page && !machine.wants_mic1() {
        let loaded = language
            .program(file, report)
            .map(|program| machine.machine(program, Console::standard(), report));
        return flags.run(&inputs, loaded, report);
    }
    let program = bare.is_none().then(|| language.program(file, report)).transpose();
    let loaded =
        program.and_then(|program| machine.mic1(bare, program, language.dialect(), Console::standard(), report));
    if is_page {
        flags.run_traced_by(&inputs, loaded, Mic1::write_page, report)
    } else {
        flags.run(&inputs, loaded, report)
    }
}

fn disassemble(paths: &Paths, language: &LanguageFlags, report: &mut Report) -> Result<(), Failed> {
    let text = language.program(&paths.file, report)?.disassemble();
    let again = Program::assemble(
        &Source::new("", &text),
        &language.options(&paths.file, report)?,
        &mut Report::new(),
    );
    if !has_extension(&paths.file, "jas") && again.ok().map(|program| program.to_bytes()) != Disk.read(&paths.file).ok()
    {
        report.add(Diagnostic::warning(
            "the file has origins, blocks or symbols that no assembler writes, and the source leaves those out",
        ));
    }
    paths.write("-".into(), text, report)
}

fn check(file: Option<&Path>, language: &LanguageFlags, report: &mut Report) -> Result<(), Failed> {
    let microprogram = match file {
        Some(file) => Microprogram::load(&Disk, file, report)?,
        None => Microprogram::standard(language.dialect()),
    };
    let table = match file.or(language.conf.as_deref()) {
        Some(file) => language.table(file, report)?,
        None => None,
    };
    // No microprogram has VU's arrays.
    let dialect = if language.dialect() == Dialect::Book {
        Dialect::Book
    } else {
        Dialect::Ontko
    };
    let checked = ijvm::check(&microprogram, &table.unwrap_or_else(|| Table::standard(dialect)));
    let mut findings = Report::new();
    checked.findings.into_iter().for_each(|finding| findings.add(finding));
    let text = findings.render(terminal::wants_colour(&stdout()));
    terminal::print(&(checked.table + if text.is_empty() { "" } else { "\n" } + &text))
        .map_err(|error| report.fail(error))?;
    findings.first_error().map_or(Ok(()), |_| Err(Failed))
}
