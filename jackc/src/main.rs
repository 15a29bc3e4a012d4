//! The `jackc` command.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use hack_source::files::{self, Disk, Drafts, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source, terminal};
use jackc::xml::Tree;

/// Compiles Jack to VM code.
#[derive(Parser)]
#[command(version, after_help = "Exit status: 0 done, 1 bad input, 2 bad usage.")]
struct Arguments {
    /// A .jack file or a folder of them; each Foo.jack gives Foo.vm beside it
    #[arg(default_value = ".")]
    path: PathBuf,

    /// Put each Jack line above its commands, as a comment that messages and the debugger follow
    #[arg(short = 'g', long)]
    source_map: bool,

    /// Write project 10's tokens and parse tree, FooT.xml and Foo.xml, in place of Foo.vm
    #[arg(long, conflicts_with = "source_map")]
    xml: bool,

    /// Print `Compiling PATH` first, as the official compiler does
    #[arg(long)]
    announce: bool,
}

fn main() -> ExitCode {
    let arguments = hack_source::arguments::parse::<Arguments>();
    terminal::command(|report| compile(&arguments, report))
}

fn compile(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let path = &arguments.path;
    if arguments.announce {
        let shown = std::path::absolute(path).unwrap_or(path.clone());
        terminal::print(&format!("Compiling {}\n", shown.display())).map_err(|error| report.fail(error))?;
    }
    let sources = Disk.load_all(&classes(path).map_err(|error| report.fail(error))?, report)?;
    if arguments.xml {
        return analyze(&sources, report);
    }
    let mut options = jackc::Options::default();
    options.source_map = arguments.source_map;
    let neighbours = ["jack", "vm"].map(|kind| Disk.list_kind(folder_of(sources[0].path()), kind).unwrap_or_default());
    options.other_classes = neighbours.iter().flatten().map(|path| files::stem(path)).collect();
    let compiled = jackc::compile(&sources, &options, report)?;
    let mut drafts = Drafts::default();
    compiled
        .iter()
        .try_for_each(|class| drafts.add(class.path(), |file| file.write_all(class.text().as_bytes())))
        .and_then(|()| drafts.publish())
        .map_err(|error| report.fail(error))
}

fn analyze(sources: &[Source], report: &mut Report) -> Result<(), Failed> {
    let tokens_of = |source: &Source| source.path().with_file_name(format!("{}T.xml", source.stem()));
    let tree_of = |source: &Source| source.path().with_extension("xml");
    if let Some(clash) = sources
        .iter()
        .map(tokens_of)
        .find(|path| sources.iter().any(|other| tree_of(other) == *path))
    {
        let error = Diagnostic::error(format!(
            "{} would be one class's tokens and another's tree",
            clash.display()
        ));
        return Err(report.fail(error.help("move one of the two to another folder")));
    }
    let mut drafts = Drafts::default();
    // One tree at a time, since each may be large.
    let draft = |source: &Source| {
        let tree = Tree::of(source, report)?;
        [(tokens_of(source), tree.tokens()), (tree_of(source), tree.elements())]
            .iter()
            .try_for_each(|(path, text)| drafts.add(path, |file| file.write_all(text.as_bytes())))
            .map_err(|error| report.fail(error))
    };
    sources.iter().map(draft).fold(Ok(()), Result::and)?;
    drafts.publish().map_err(|error| report.fail(error))
}

fn classes(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if path.is_file() && !has_extension(path, "jack") {
        return Err(Diagnostic::error(format!(
            "{} is not a .jack file or a folder",
            path.display()
        )));
    }
    let paths = if path.is_dir() {
        Disk.list_kind(path, "jack")?
    } else {
        vec![path.to_owned()]
    };
    if paths.is_empty() {
        Err(Diagnostic::error(format!(
            "the folder {} has no .jack files",
            path.display()
        )))
    } else {
        Ok(paths)
    }
}
