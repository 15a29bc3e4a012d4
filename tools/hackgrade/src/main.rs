//! The `hackgrade` command.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use hack_source::{Diagnostic, Failed, Report, files, terminal};
use hackemu::external::CommandLine;
use hackgrade::check::{
    CheckOptions, Checked, External, Tool, check_analyzer, check_assembler, check_compiler, check_translator,
};
use hackgrade::{Grader, Shard, SingleFormat};
use indicatif::{ProgressBar, ProgressStyle};

/// Grades nand2tetris coursework, and finds the mistakes in a student's tool.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done, 1 bad input, a mistake found or a submission not graded, 2 bad usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Test your own translator, assembler, analyzer or compiler, and see each mistake in a few lines
    Check(Check),
    /// Write a rubric for a folder of tests
    Init(Init),
    /// Grade a class
    Run(Run),
    /// Make one set of reports from the results of several shards
    Merge(Merge),
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("tool").required(true))]
struct Check {
    /// A VM translator; it gets a path in place of {} or as its last argument
    #[arg(long, value_name = "COMMAND", group = "tool")]
    translator: Option<CommandLine>,

    /// An assembler; it gets a path in the same way
    #[arg(long, value_name = "COMMAND", group = "tool")]
    assembler: Option<CommandLine>,

    /// A Jack compiler; it gets a path in the same way
    #[arg(long, value_name = "COMMAND", group = "tool")]
    compiler: Option<CommandLine>,

    /// A syntax analyzer for Jack, which writes XML; it gets a path in the same way
    #[arg(long, value_name = "COMMAND", group = "tool")]
    analyzer: Option<CommandLine>,

    /// With 7, only stack arithmetic and memory access are tested
    #[arg(long, value_parser = ["7", "8"], default_value = "8")]
    project: String,

    /// Allow what only the desktop tools accept, such as M=M+D
    #[arg(long)]
    desktop_only: bool,

    /// How many random programs to try
    #[arg(long, value_name = "N", default_value_t = CheckOptions::default().programs, value_parser = clap::value_parser!(u64).range(..=100_000))]
    programs: u64,

    /// The seed of the first random program
    #[arg(long, value_name = "N", default_value_t = CheckOptions::default().seed)]
    seed: u64,

    /// The seconds that the tool may take for one program
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    timeout: u32,

    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: CheckFormat,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum CheckFormat {
    #[default]
    Human,
    Json,
}

#[derive(Args)]
struct Init {
    /// A folder with .tst scripts, with .asm files for project 6, or with Jack programs for 10 and 11
    tests: PathBuf,

    /// The rubric to write; one that exists is never replaced
    #[arg(short, long, value_name = "FILE", default_value = "rubric.toml")]
    output: PathBuf,

    /// 1 to 8, or 10 to 12 [default: as the tests suggest]
    #[arg(long, value_name = "N")]
    project: Option<u8>,

    /// The official tools that the class works with
    #[arg(long, value_enum, default_value_t)]
    edition: hackemu::script::Edition,

    /// Also pack the rubric, its tests and this program into an autograder for Gradescope
    #[arg(long, value_name = "FILE.zip")]
    gradescope: Option<PathBuf>,

    /// Let that autograder run students' programs even if Gradescope has no sandbox for them
    #[arg(long, requires = "gradescope")]
    no_sandbox: bool,
}

#[derive(Args)]
struct Run {
    /// The TOML file that `hackgrade init` writes
    rubric: PathBuf,

    /// A folder or an archive with one of those for each student, or a download from Moodle, Canvas or Blackboard
    submissions: PathBuf,

    /// Where the results go; a run that was stopped goes on from what is there
    #[arg(short, long, value_name = "FOLDER", default_value = "grades")]
    output: PathBuf,

    /// Keep no result of an earlier run
    #[arg(long)]
    regrade: bool,

    /// Grade only the Ith of N parts of the class
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// How many submissions to grade at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<usize>,

    /// SUBMISSIONS is one student's work; print its result and write nothing
    #[arg(long, conflicts_with_all = ["shard", "output", "regrade"])]
    single: bool,

    /// How to print a single result
    #[arg(long, value_enum, default_value_t, requires = "single")]
    format: SingleFormat,

    /// Where there is no sandbox, run students' programs anyway, with your own rights
    #[arg(long)]
    no_sandbox: bool,
}

#[derive(Args)]
struct Merge {
    /// The output folders of the shards; they may all be one
    #[arg(required = true, value_name = "FOLDER")]
    shards: Vec<PathBuf>,

    /// Where the results and the reports go
    #[arg(short, long, value_name = "FOLDER", default_value = "grades")]
    output: PathBuf,
}

fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    if std::env::args_os()
        .nth(1)
        .is_some_and(|first| first == hackgrade::WARDEN)
    {
        return hackgrade::warden(&std::env::args_os().skip(2).collect::<Vec<_>>());
    }
    let command = hack_source::arguments::parse::<Arguments>().command;
    terminal::command(|report| {
        let (text, is_success) = match command {
            Command::Check(arguments) => check(arguments),
            Command::Init(arguments) => (init(&arguments, report)?, true),
            Command::Run(arguments) => (run(&arguments, report)?, true),
            Command::Merge(arguments) => (hackgrade::merge(&arguments.shards, &arguments.output, report)?, true),
        };
        terminal::print(&text).map_err(|error| report.fail(error))?;
        if is_success && report.first_error().is_none() {
            Ok(())
        } else {
            Err(Failed)
        }
    })
}

type Checker = fn(&dyn Tool, &CheckOptions) -> Checked;

fn check(arguments: Check) -> (String, bool) {
    let mut options = CheckOptions::default();
    options.project_7_only = arguments.project == "7";
    options.desktop_only = arguments.desktop_only;
    options.programs = arguments.programs;
    options.seed = arguments.seed;
    let checks: [(_, Checker); 4] = [
        (arguments.translator, check_translator),
        (arguments.assembler, check_assembler),
        (arguments.compiler, check_compiler),
        (arguments.analyzer, check_analyzer),
    ];
    let mut given = checks
        .into_iter()
        .filter_map(|(command, check)| Some((command?, check)));
    let (command, check) = given.next().expect("clap requires one");
    let tool = External {
        command,
        time_limit: Duration::from_secs(arguments.timeout.into()),
    };
    let spinner = ProgressBar::new_spinner().with_message("running your tool");
    spinner.enable_steady_tick(Duration::from_millis(100));
    let checked = check(&tool.learning(), &options);
    spinner.finish_and_clear();
    let text = match arguments.format {
        CheckFormat::Human => checked.to_string(),
        CheckFormat::Json => format!("{:#}\n", serde_json::json!(checked)),
    };
    (text, checked.findings.is_empty())
}

fn init(arguments: &Init, report: &mut Report) -> Result<String, Failed> {
    let rubric = &arguments.output;
    let mut said = String::new();
    if !rubric.exists() {
        let summary = hackgrade::draft_rubric(&arguments.tests, rubric, arguments.project, arguments.edition)
            .and_then(|(text, summary)| files::write(rubric, text).map(|()| summary))
            .map_err(|error| report.fail(error))?;
        report.add(Diagnostic::remark(summary));
        said += &format!("Wrote {}.\n", rubric.display());
    } else if arguments.gradescope.is_none() {
        return Err(report
            .fail(Diagnostic::error(format!("{} exists already", rubric.display())).help("name another with `-o`")));
    }
    if let Some(bundle) = &arguments.gradescope {
        let bytes = hackgrade::gradescope_bundle(rubric, &arguments.tests, arguments.no_sandbox, report)?;
        files::write(bundle, bytes).map_err(|error| report.fail(error))?;
        said += &format!("Wrote {} from {}.\n", bundle.display(), rubric.display());
    }
    Ok(said)
}

fn run(arguments: &Run, report: &mut Report) -> Result<String, Failed> {
    let mut grader = Grader::open(&arguments.rubric, report)?;
    grader.allow_unsandboxed = arguments.no_sandbox;
    grader.regrade = arguments.regrade;
    if arguments.single {
        return grader.grade_one(&arguments.submissions, arguments.format, report);
    }
    let _ = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.jobs.unwrap_or(0))
        .build_global();
    let bar = ProgressBar::no_length().with_style(
        ProgressStyle::with_template("{bar:40} {pos}/{len} graded, {eta} left").expect("the template is valid"),
    );
    let progress = |done: usize, all: usize| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    };
    let summary = grader.grade_class(
        &arguments.submissions,
        &arguments.output,
        arguments.shard,
        progress,
        report,
    );
    bar.finish_and_clear();
    summary
}
