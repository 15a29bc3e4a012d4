//! `hackemu profile`.

use std::fmt::Write;
use std::path::PathBuf;

use assembler::memory::{HEAP, KBD, STACK};
use hack_debugger::{Activity, Command, Debugger, Profile, View};
use hack_source::files::{self, Disk, has_extension};
use hack_source::{Diagnostic, Failed, Report, count, grouped, printable, terminal};
use hackemu::keys::KeyEvent;

use crate::flags::{self, InputFlags, ProgramFlags};

/// A second or two of work, since the profiler looks at every step.
const DEFAULT_LIMIT: u64 = 200_000_000;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Stop after so many cycles, or steps with --vm, unless the program halts first [default: 2e8 after the last key]
    #[arg(long, value_name = "N", value_parser = flags::count)]
    cycles: Option<u64>,

    #[command(flatten)]
    inputs: InputFlags,

    /// Where to write the flame graph
    #[arg(short, long, value_name = "FILE.svg", default_value = "profile.svg", value_parser = svg_path)]
    output: PathBuf,

    /// How many functions to list
    #[arg(long, value_name = "N", default_value_t = 25)]
    top: usize,

    #[command(flatten)]
    program: ProgramFlags,
}

pub(crate) fn main(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let is_script = has_extension(&arguments.program.program, "tst");
    if is_script && (arguments.cycles.is_some() || !arguments.inputs.is_empty()) {
        return Err(report.fail(Diagnostic::error(
            "a script decides how it runs, so --cycles, --keys and --set cannot",
        )));
    }
    let keys = arguments.inputs.keys(report)?;
    let mut debugger = hack_debugger::open(
        &Disk,
        &arguments.program.program,
        &arguments.program.setup(report)?,
        report,
    )?;
    arguments
        .inputs
        .set
        .iter()
        .for_each(|&(address, value)| debugger.command(Command::Set { address, value }));
    let end = arguments
        .cycles
        .unwrap_or(DEFAULT_LIMIT.saturating_add(keys.last().map_or(0, |key| key.time)));
    if !is_script {
        play(&mut *debugger, &keys, end);
    }
    let View {
        time, error, warnings, ..
    } = debugger.view();
    // A script has reported them itself.
    warnings
        .into_iter()
        .filter(|_| !is_script)
        .for_each(|warning| report.add(warning));
    // That stops it on the very cycle, and not at the end of a command.
    debugger.command(Command::Seek { time });
    debugger.command(Command::Profile);
    debugger.advance(u64::MAX);
    let profile = debugger.take_profile().expect("it had all the steps that it needed");
    show(&profile, arguments)
        .and(error.map_or(Ok(()), Err))
        .map_err(|error| report.fail(error))
}

fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| has_extension(path, "svg"))
        .ok_or("the name must end in .svg")
}

/// Time that the program spends idle is not counted, and the keys keep their distances from one another.
fn play(debugger: &mut dyn Debugger, keys: &[KeyEvent], end: u64) {
    let mut now = 0;
    debugger.command(Command::Run { backwards: false });
    for key in keys.iter().take_while(|key| key.time < end).map(Some).chain([None]) {
        let time = key.map_or(end, |key| key.time);
        while now < time && debugger.activity() == Activity::Running {
            // In stages, since it is between them that an idle loop is noticed.
            let steps = (time - now).min(now.clamp(16, 1 << 20));
            debugger.advance(steps);
            now += steps;
        }
        now = time;
        if let Some(key) = key.filter(|_| debugger.activity() != Activity::Paused) {
            debugger.command(Command::Set {
                address: KBD,
                value: key.code,
            });
        }
    }
}

fn show(profile: &Profile, arguments: &Arguments) -> Result<(), Diagnostic> {
    terminal::print(&table(profile, arguments.top))?;
    if profile.steps > 0 {
        let title = printable(&files::shown(&arguments.program.program));
        files::write_with(&arguments.output, |file| profile.write_flame_graph(title, file))?;
        terminal::tell(&format!("The flame graph is in {}.\n", arguments.output.display()));
    }
    Ok(())
}

fn table(profile: &Profile, top: usize) -> String {
    let share = |steps: u64| {
        format!(
            "{:>15} {:>5.1}%",
            grouped(steps),
            steps as f64 * 100.0 / profile.steps as f64
        )
    };
    let known = |text: String| if profile.deepest.is_some() { text } else { String::new() };
    let mut text = format!(
        "{:>22}{}  function\n",
        "own",
        known(format!("{:>22}{:>12}", "inclusive", "calls"))
    );
    for cost in profile.functions.iter().take(top) {
        let calls = known(format!("{}{:>12}", share(cost.inclusive), grouped(cost.calls)));
        let _ = writeln!(text, "{}{calls}  {}", share(cost.own), printable(&cost.name));
    }
    let _ = write!(
        text,
        "\n{} in {}. ",
        count(profile.steps, profile.step),
        count(profile.functions.len(), "function")
    );
    text + &match profile.deepest {
        Some(deepest) if deepest.sp > HEAP => format!("The stack overflowed, up to RAM[{}].\n", deepest.sp),
        Some(deepest) => format!(
            "At its deepest the stack held {} of its {} words, and {}.\n",
            grouped(deepest.sp.saturating_sub(STACK)),
            grouped(HEAP - STACK),
            count(deepest.calls, "call")
        ),
        None => "Calls are counted only in VM code, at -O0 or -O1 or with --vm.\n".into(),
    }
}
