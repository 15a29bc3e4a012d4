//! Most translators put each command above its code, as a comment. Then the two runs can go in exact lockstep.

use rustc_hash::FxHashSet;
use vmtranslator::vm::{Command, Program};

use crate::align::PATIENCE;
use crate::cursor::Cursor;
use crate::record::{CpuRun, VmRun};
use crate::suspect::Suspect;

/// The first step that leaves a wrong state or goes to a wrong place, if the comments show where each command begins.
pub(crate) fn first_wrong_step(
    program: &Program,
    assembly: &assembler::Program,
    vm: &VmRun,
    cpu: &CpuRun,
) -> Option<Suspect> {
    let starts = starts(program, assembly)?;
    let is_start: FxHashSet<_> = starts.iter().copied().collect();
    let pc_at = |time: usize| cpu.cycles.get(time).map_or(cpu.last_pc, |cycle| cycle.pc);
    let mut cursor = Cursor::new(vm, cpu);
    for (step, this) in vm.steps.iter().enumerate() {
        let next = vm
            .steps
            .get(step + 1)
            .map_or(vm.next_command, |next| next.command.unwrap_or(0));
        let start = cursor.time();
        let wanted = starts.get(next).copied();
        let has_no_code = this
            .command
            .is_none_or(|at| matches!(program.commands()[at], Command::Label(_) | Command::Function(_, 0)))
            && Some(pc_at(start)) == wanted;
        let limit = cpu.cycles.len().min(start + PATIENCE * (1 + this.writes.len()));
        let arrival = if has_no_code {
            Some(start)
        } else {
            (start + 1..=limit).find(|&time| is_start.contains(&pc_at(time)))
        };
        cursor.promise(step);
        let passes_through = cursor.seek(arrival.unwrap_or(limit));
        cursor.go_to(arrival.unwrap_or(limit));
        let differences = cursor.differences();
        let has_strayed = wanted.is_some_and(|wanted| pc_at(cursor.time()) != wanted)
            && (arrival.is_some() || next < program.commands().len());
        if has_strayed || !differences.is_empty() {
            let is_lost = has_strayed && this.is_barrier && passes_through;
            return Some(Suspect {
                step,
                cycles: start..cursor.time().min(start + 2 * PATIENCE),
                differences: if is_lost { Vec::new() } else { differences },
            });
        }
    }
    None
}

/// The ROM address at which each command's code begins, and then the program's end, if every command but the labels has its comment.
fn starts(program: &Program, assembly: &assembler::Program) -> Option<Vec<u16>> {
    let source = assembly.source();
    let mut comments = Vec::new();
    let mut address = 0;
    for (number, line) in (1..).zip(source.text().lines()) {
        while assembly
            .span(address)
            .is_some_and(|span| source.line_number(span) < number)
        {
            address += 1;
        }
        comments.extend(line.split_once("//").map(|(_, text)| {
            (
                address,
                format!(
                    " {} ",
                    text.split([' ', '\t', '/'])
                        .filter(|word| !word.is_empty())
                        .collect::<Vec<_>>()
                        .join(" ")
                ),
            )
        }));
    }
    let (mut starts, mut next) = (vec![None; program.commands().len()], 0);
    for (at, command) in program
        .commands()
        .iter()
        .enumerate()
        .filter(|(_, command)| !matches!(command, Command::Label(_)))
    {
        let text = format!(" {} ", program.named(at));
        // Files may have been translated in any order.
        let from = if matches!(command, Command::Function(..)) {
            (next..comments.len()).chain(0..next)
        } else {
            (next..comments.len()).chain(0..0)
        };
        let found = from.into_iter().find(|&index| comments[index].1.contains(&text))?;
        starts[at] = Some(comments[found].0);
        next = found + 1;
    }
    let mut following = assembly.words().len() as u16;
    let mut filled: Vec<_> = starts
        .into_iter()
        .rev()
        .map(|start| {
            following = start.unwrap_or(following);
            following
        })
        .collect();
    filled.reverse();
    filled.push(assembly.words().len() as u16);
    Some(filled)
}
