//! The table of words and cycles. A *draw* is a store that changes the screen. A translation is right if it makes
//! the draws of the VM code in order and leaves the same heap, and its cycles are those up to the last draw.

use std::path::{Path, PathBuf};

use assembler::memory::{HEAP, KBD, SCREEN, THAT, THIS};
use hack_machine::{Cpu, CpuOptions, Machine, Vm, build};
use hack_source::files::{self, Disk};
use hack_source::{Diagnostic, Report, grouped, terminal};
use vmtranslator::project;
use vmtranslator::vm::{Command, Segment};

use crate::timing::Tool;

const VM_STEPS: u64 = 50_000_000;
const MOST_CYCLES: u64 = 900_000_000;

#[derive(Default)]
struct Drawing {
    draws: Vec<(u16, u16)>,
    heap: Vec<u16>,
    time: u64,
}

pub(crate) fn print(folders: &[PathBuf], peers: &[Tool]) -> Result<(), Diagnostic> {
    let ours = ["-O0", "-O1", "-O2", "-Os"].map(|level| Tool::ours(level, &format!("vmtranslator {level}")));
    let tools = [&ours, peers].concat();
    let names: String = tools.iter().map(|tool| format!(" {} |", tool.name)).collect();
    terminal::print(&format!(
        "## Words / cycles\n\n| Program | Draws |{names}\n|---|--:|{}\n",
        "--:|".repeat(tools.len())
    ))?;
    for folder in folders {
        let Ok(mut vm) = build::ready_vm(&Disk, folder, &Default::default(), &mut Report::new()) else {
            continue;
        };
        let expected = draw(&mut vm, vm_target, VM_STEPS, usize::MAX);
        let mut row = format!("| {} | {} |", files::name(folder), grouped(expected.draws.len()));
        for tool in &tools {
            let cost = tool
                .run(folder, 0)?
                .and_then(|_| cost(&project::assembly_path(&Disk, folder), &expected));
            row += &format!(" {} |", cost.as_deref().unwrap_or("does not fit or fails"));
        }
        terminal::print(&format!("{row}\n"))?;
    }
    Ok(())
}

fn cost(assembly: &Path, expected: &Drawing) -> Option<String> {
    let mut cpu = build::ready_cpu(
        &Disk,
        assembly,
        &Default::default(),
        CpuOptions::default(),
        &mut Report::new(),
    )
    .ok()?;
    let actual = draw(&mut cpu, |cpu: &Cpu| cpu.state().a, MOST_CYCLES, expected.draws.len());
    let verdict = if (&actual.draws, &actual.heap) == (&expected.draws, &expected.heap) {
        ""
    } else {
        ", WRONG"
    };
    Some(format!(
        "{} / {}{verdict}",
        grouped(cpu.program()?.words().len()),
        grouped(actual.time)
    ))
}

/// `target` gives the address that the next step would write, if it wrote the screen.
fn draw<M: Machine>(machine: &mut M, target: fn(&M) -> u16, steps: u64, most_draws: usize) -> Drawing {
    let mut drawing = Drawing::default();
    while machine.time() < steps && drawing.draws.len() < most_draws {
        let address = target(machine);
        let word = |machine: &M| {
            (SCREEN..KBD)
                .contains(&address)
                .then(|| machine.ram()[usize::from(address)])
        };
        let before = word(machine);
        if machine.step().is_err() {
            break;
        }
        if let Some(after) = word(machine).filter(|&after| Some(after) != before) {
            drawing.draws.push((address, after));
            drawing.heap = machine.ram()[usize::from(HEAP)..usize::from(SCREEN)].to_vec();
            drawing.time = machine.time();
        }
    }
    drawing
}

fn vm_target(vm: &Vm) -> u16 {
    match vm.program().commands().get(vm.position()) {
        Some(Command::Pop(Segment::This, index)) => vm.ram()[usize::from(THIS)].wrapping_add(*index),
        Some(Command::Pop(Segment::That, index)) => vm.ram()[usize::from(THAT)].wrapping_add(*index),
        _ => 0,
    }
}
