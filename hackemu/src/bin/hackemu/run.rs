//! `hackemu run`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use assembler::memory::{KBD, PREDEFINED, SP, STACK};
use hack_source::files::{self, Disk, Files};
use hack_source::{Diagnostic, Failed, Report, count, terminal};
use hackemu::idle::{run_skipping, run_until_idle};
use hackemu::keys::{self, KeyEvent};
use hackemu::{Cpu, Fault, Machine, Vm, build, screen};
use serde_json::json;

use crate::flags::{self, BuildFlags, MachineFlags};

/// Some seconds of work on the CPU's native engine.
const DEFAULT_LIMIT: u64 = 10_000_000_000;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A .hack, .asm or .vm file, or a project folder
    program: PathBuf,

    /// Run for exactly so many cycles, or steps with --vm [default: until the program halts, at most 1e10]
    #[arg(long, value_name = "N", value_parser = flags::count)]
    cycles: Option<u64>,

    /// Put a value in RAM first, as in 0=256 or R1=-5
    #[arg(long, value_name = "ADDRESS=VALUE", value_parser = setting)]
    set: Vec<(u16, u16)>,

    /// Print RAM afterwards, as in 256 or 256..260, both ends included
    #[arg(long, value_name = "ADDRESS[..ADDRESS]", value_parser = range)]
    dump: Vec<RangeInclusive<u16>>,

    /// Press keys at the times in this file; each line is like `5000000 left` or `+1000 none`
    #[arg(long, value_name = "FILE")]
    keys: Option<PathBuf>,

    /// Save the screen afterwards
    #[arg(long, value_name = "FILE.png")]
    screenshot: Option<PathBuf>,

    /// Run VM code on the VM emulator, instead of translating it
    #[arg(long)]
    vm: bool,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    build: BuildFlags,

    #[command(flatten)]
    machine: MachineFlags,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Human,
    Json,
}

pub(crate) fn main(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let options = arguments.build.options(arguments.machine.dialect);
    if arguments.vm {
        let mut vm = Vm::new(options.dialect);
        vm.load(build::for_vm(&Disk, &arguments.program, &options, report)?);
        vm.bootstrap();
        return run(vm, arguments, report);
    }
    let mut cpu = Cpu::new(arguments.machine.cpu());
    cpu.load(build::for_cpu(&Disk, &arguments.program, &options, report)?);
    if cpu.is_translated() {
        // VM code without a bootstrap needs a stack too, and on the VM emulator it has one.
        cpu.ram_mut()[usize::from(SP)] = STACK;
    }
    run(cpu, arguments, report)
}

fn run<M: Machine>(mut machine: M, arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let keys = match &arguments.keys {
        Some(path) => keys::parse(&Disk.load(path).map_err(|error| report.fail(error))?, report)?,
        None => Vec::new(),
    };
    for &(address, value) in &arguments.set {
        machine.ram_mut()[usize::from(address)] = value;
    }
    machine.stop_at_end();
    let ending = play(&mut machine, &keys, arguments.cycles);
    machine.warn(report);
    let shown = show(&machine, &ending, arguments).map_err(|error| report.fail(error));
    ending.map_err(|fault| report.fail(fault.diagnostic)).and(shown)
}

/// Returns the time from which the program was idle, if it was by the end.
fn play<M: Machine>(machine: &mut M, keys: &[KeyEvent], steps: Option<u64>) -> Result<Option<u64>, Fault> {
    let end = steps.unwrap_or(DEFAULT_LIMIT + keys.last().map_or(0, |key| key.time.min(1 << 62)));
    for key in keys.iter().take_while(|key| key.time <= end) {
        run_skipping(machine, key.time - machine.time())?;
        machine.ram_mut()[usize::from(KBD)] = key.code;
    }
    let halted_at = run_until_idle(machine, end - machine.time())?.then(|| machine.time());
    if steps.is_some() {
        run_skipping(machine, end - machine.time())?;
    }
    Ok(halted_at)
}

fn show<M: Machine>(machine: &M, ending: &Result<Option<u64>, Fault>, arguments: &Arguments) -> Result<(), Diagnostic> {
    if let Some(path) = &arguments.screenshot {
        files::write(path, screen::png(machine.ram()))?;
    }
    let cells =
        arguments.dump.iter().cloned().flatten().map(|address| (address, machine.ram()[usize::from(address)] as i16));
    let steps = |steps: u64| count(steps, M::STEP);
    let (stop, sentence) = match ending {
        Ok(Some(time)) if machine.is_at_end() => {
            ("end", format!("The program came to its end after {}.\n", steps(*time)))
        }
        Ok(Some(time)) => ("halted", format!("The program halted in an idle loop after {}.\n", steps(*time))),
        Ok(None) if arguments.cycles.is_some() => {
            ("limit", format!("The program was still running after {}.\n", steps(machine.time())))
        }
        Ok(None) => (
            "limit",
            format!("The program had not halted after {}; `--cycles` sets how long it runs.\n", steps(machine.time())),
        ),
        Err(_) => ("fault", String::new()),
    };
    match arguments.format {
        Format::Human => {
            terminal::tell(&sentence);
            terminal::print(&cells.map(|(address, value)| format!("RAM[{address}] = {value}\n")).collect::<String>())
        }
        Format::Json => {
            let ram: serde_json::Map<_, _> =
                cells.map(|(address, value)| (address.to_string(), value.into())).collect();
            let (halted_at, fault) =
                (ending.as_ref().ok(), ending.as_ref().err().map(|fault| fault.diagnostic.message()));
            let result =
                json!({ "stop": stop, "cycles": machine.time(), "halted_at": halted_at, "fault": fault, "ram": ram });
            terminal::print(&format!("{result:#}\n"))
        }
    }
}

fn number(text: &str) -> Option<i32> {
    match text.strip_prefix("0x") {
        Some(digits) => i32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn address(text: &str) -> Result<u16, String> {
    let named = PREDEFINED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, address)| address);
    let address = named.or_else(|| number(text)?.try_into().ok()).filter(|&address| address <= KBD);
    address.ok_or_else(|| format!("an address is a number from 0 to {KBD}, or a name such as SP, R5 or SCREEN"))
}

fn setting(text: &str) -> Result<(u16, u16), String> {
    let (cell, value) = text.split_once('=').ok_or("expected ADDRESS=VALUE, as in 0=256")?;
    let value = number(value)
        .filter(|value| (-32768..=65535).contains(value))
        .ok_or("a value is a number from -32768 to 65535")?;
    Ok((address(cell)?, value as u16))
}

fn range(text: &str) -> Result<RangeInclusive<u16>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    Some(address(first)?..=address(last)?)
        .filter(|range| !range.is_empty())
        .ok_or_else(|| "the lower address comes first".into())
}
