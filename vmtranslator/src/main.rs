//! The `vmtranslator` command.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use assembler::Dialect;
use assembler::memory::ROM_WORDS;
use clap::{Parser, ValueEnum};
use hack_source::files::{self, Disk, Files, Tree, folder_of};
use hack_source::{Diagnostic, Failed, Report, Source, count, grouped, printable, terminal};
use vmtranslator::{Bootstrap, Clock, Level, Options, Os, Pass, Translation, project};

/// Translates VM code, or Jack, to Hack assembly.
#[derive(Parser)]
#[command(version, after_help = "Exit status: 0 done, 1 bad input, 2 bad usage.")]
struct Arguments {
    /// Foo.vm or Foo.jack gives Foo.asm beside it; the folder Foo gives Foo/Foo.asm
    path: PathBuf,

    /// Write here instead; `-` is standard output
    #[arg(short, long, value_name = "FILE", conflicts_with = "recursive")]
    output: Option<PathBuf>,

    /// How hard to optimise [default: 1, or s if that is too big for the ROM]
    #[arg(short = 'O', value_enum, overrides_with = "level")]
    level: Option<Level>,

    /// When to begin with SP=256 and a call of Sys.init
    #[arg(long, value_enum, default_value_t, value_name = "WHEN")]
    bootstrap: Bootstrap,

    /// Where missing OS classes come from: builtin, none, or a folder
    #[arg(long, value_name = "builtin|none|DIR", default_value = "builtin")]
    os: PathBuf,

    /// What to write
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    emit: Emit,

    /// Translate every folder of .vm or .jack files at or below PATH
    #[arg(short, long)]
    recursive: bool,

    /// Take the files in PATH's subfolders too, as one program
    #[arg(long, conflicts_with = "recursive")]
    subfolders: bool,

    /// Make the built-in Sys.wait keep time at so many cycles a second, as in 2e6 or 25MHz
    #[arg(long, value_name = "HZ")]
    clock: Option<Clock>,

    /// Print the size of each function in words
    #[arg(long)]
    stats: bool,

    /// The variant of the language
    #[arg(long, value_enum, default_value_t)]
    dialect: Dialect,

    /// Write the assembly even if it is too big for the ROM
    #[arg(long)]
    allow_oversize: bool,

    /// Print the optimiser's intermediate form after the last run of this pass
    #[arg(long, value_enum, value_name = "PASS", hide_short_help = true)]
    print_after: Option<Pass>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Emit {
    /// Assembly
    #[default]
    Asm,
    /// Machine code
    Hack,
}

fn main() -> ExitCode {
    let arguments = hack_source::arguments::parse::<Arguments>();
    terminal::command(|report| {
        if arguments.recursive && arguments.path.is_dir() {
            translate_tree(&arguments, report)
        } else {
            translate(&arguments.path, &arguments, report).map(drop)
        }
    })
}

fn translate_tree(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let paths = files::walk(&arguments.path).map_err(|error| report.fail(error))?;
    let folders: BTreeSet<_> = paths
        .iter()
        .filter(|path| project::is_source(path))
        .map(|path| folder_of(path))
        .collect();
    if folders.is_empty() {
        return Err(report.fail(Diagnostic::error(format!(
            "there are no .vm or .jack files below {}",
            arguments.path.display()
        ))));
    }
    let mut failures = 0;
    for folder in &folders {
        // A report for each, so that one program's faults do not use up the cap for all.
        let mut own = Report::new();
        let outcome = translate(folder, arguments, &mut own);
        terminal::show(&own);
        match outcome {
            Ok(output) => {
                terminal::print(&(printable(&output.to_string_lossy()) + "\n")).map_err(|error| report.fail(error))?
            }
            Err(Failed) => failures += 1,
        }
    }
    if failures > 0 {
        let message = format!(
            "{failures} of {} could not be translated",
            count(folders.len(), "program")
        );
        return Err(report.fail(Diagnostic::error(message)));
    }
    Ok(())
}

/// Returns the path that it wrote.
fn translate(path: &Path, arguments: &Arguments, report: &mut Report) -> Result<PathBuf, Failed> {
    let mut options = Options::default();
    options.level = arguments.level;
    options.bootstrap = arguments.bootstrap;
    options.dialect = arguments.dialect;
    options.os = Os::named(&arguments.os, &Disk, report)?;
    options.print_after = arguments.print_after;
    options.allow_oversize = arguments.allow_oversize;
    options.clock = arguments.clock;

    let disk: &dyn Files = if arguments.subfolders { &Tree(&Disk) } else { &Disk };
    let sources = project::read(disk, path, report)?;
    let translation = vmtranslator::translate(&sources, &options, report)?;
    if arguments.print_after.is_some() && translation.intermediate_form().is_none() {
        let message = format!(
            "that pass did not run at {}, so there is nothing to print",
            translation.level()
        );
        report.add(hack_source::Diagnostic::warning(message).help("the optimiser runs at -O2 and -Os"));
    }
    let assembly_path = project::assembly_path(&Disk, path);
    let (text, default_output) = match arguments.emit {
        Emit::Asm => (translation.assembly(), assembly_path),
        Emit::Hack => {
            let assembly = Source::new(&assembly_path, translation.assembly());
            let program = assembler::assemble(&assembly, assembler::Options::new(arguments.dialect, false), report)?;
            (program.to_binary(), assembly_path.with_extension("hack"))
        }
    };
    let output = arguments.output.clone().unwrap_or(default_output);
    files::refuse_to_replace(
        &output,
        project::source_paths(disk, path).iter().flatten().map(PathBuf::as_path),
    )
    .and_then(|()| files::write(&output, text))
    .and_then(|()| terminal::print(translation.intermediate_form().unwrap_or_default()))
    .and_then(|()| {
        if arguments.stats {
            terminal::print(&stats(&translation))
        } else {
            Ok(())
        }
    })
    .map_err(|error| report.fail(error))?;
    Ok(output)
}

fn stats(translation: &Translation) -> String {
    let row = |(name, words): &(String, usize)| format!("{:>7}  {}\n", grouped(words), printable(name));
    let share = 100.0 * translation.words() as f64 / ROM_WORDS as f64;
    let total = (
        format!("in all at {}, {share:.1}% of the ROM", translation.level()),
        translation.words(),
    );
    "  words  function\n".to_owned()
        + &translation
            .words_by_function()
            .iter()
            .chain([&total])
            .map(row)
            .collect::<String>()
}
