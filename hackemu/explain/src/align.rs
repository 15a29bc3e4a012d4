//! Walks the two recorded runs together, up to where they part.
//!
//! A correct translation has the book's states in order, so taking the earliest match for each never misses one.
//! Most translators have the state after every command. One that merges commands has it only at barriers.

use crate::cursor::Cursor;
use crate::record::{CpuRun, VmRun, VmStep};
use crate::suspect::Difference;

/// How many cycles a command is given to have its effect, and how many more for each word that it writes.
pub(crate) const PATIENCE: usize = 120;
const PATIENCE_PER_WORD: usize = 12;

/// The first step whose state the CPU never has.
pub(crate) struct Parting {
    pub(crate) step: usize,
    /// For each earlier step, the cycle by which it had its effect.
    pub(crate) times: Vec<usize>,
    /// Whether the assembly skips the states between barriers.
    pub(crate) merges: bool,
    /// The cycle at which the CPU came nearest to the state, and what differed then.
    pub(crate) nearest: usize,
    pub(crate) differences: Vec<Difference>,
}

impl Parting {
    /// The cycle by which all went well.
    pub(crate) fn time(&self) -> usize {
        self.times.last().copied().unwrap_or(0)
    }
}

pub(crate) fn align(vm: &VmRun, cpu: &CpuRun) -> Option<Parting> {
    let strict = walk(vm, cpu, Stride::Command).err()?;
    // A translator that merges skips states all the time; one that has a mistake, only now and then.
    match walk(vm, cpu, Stride::Barrier) {
        Err(parting) if parting.merges => Some(parting),
        Ok(skipped) if is_merging(skipped, vm.steps.len()) || vm.steps.len() < 40 => None,
        _ => Some(strict),
    }
}

fn is_merging(skipped: usize, steps: usize) -> bool {
    skipped > 3 && 5 * skipped > steps
}

/// Where the CPU must come to the promised state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stride {
    /// After every command.
    Command,
    /// At every barrier. States between those may be skipped.
    Barrier,
}

/// Returns how many states were skipped.
fn walk(vm: &VmRun, cpu: &CpuRun, stride: Stride) -> Result<usize, Parting> {
    let must_match = |step: &VmStep| step.is_barrier || stride == Stride::Command;
    let mut cursor = Cursor::new(vm, cpu);
    let mut times = Vec::new();
    let mut skipped = 0;
    let mut deadline = 10 * PATIENCE;
    // A record that was cut short may end among merged commands, where no state is promised.
    let is_end = |step: &VmStep| must_match(step) || vm.has_halted;
    while vm.steps[times.len()..].iter().any(is_end) {
        let first = times.len();
        let start = cursor.time();
        let last = (first..vm.steps.len())
            .find(|&step| must_match(&vm.steps[step]))
            .unwrap_or(vm.steps.len() - 1);
        deadline += (first.max(1)..=last)
            .map(|step| PATIENCE + PATIENCE_PER_WORD * vm.steps[step].writes.len())
            .sum::<usize>();
        let undo: Vec<_> = (first..=last).flat_map(|step| cursor.promise(step)).collect();
        let end = cursor.seek(deadline).then_some(cursor.time());
        cursor.take_back(undo);
        cursor.go_to(start);
        let Some(end) = end else {
            cursor.promise(first);
            let nearest = cursor.nearest(PATIENCE);
            return Err(Parting {
                step: first,
                merges: is_merging(skipped, times.len()),
                times,
                nearest,
                differences: cursor.differences(),
            });
        };
        for step in first..=last {
            cursor.promise(step);
            // Looking for states that are plainly never there would take time that grows with the square of the run.
            let is_settled = skipped > 1000 && is_merging(skipped, times.len());
            let limit = end.max(cursor.time() + if is_settled { 0 } else { 20 * PATIENCE });
            skipped += usize::from(!cursor.seek(deadline.min(limit)));
            times.push(cursor.time().min(end));
        }
        cursor.go_to(end);
        // A state may come early, and commands that change nothing match at once, which leaves the CPU behind.
        deadline = if end > start { end + PATIENCE } else { deadline };
    }
    // The last command may pass through the right state on its way to a wrong one.
    let time = cursor.time();
    cursor.go_to(if vm.has_halted { cpu.cycles.len() } else { time });
    match cursor.differences() {
        differences if differences.is_empty() => Ok(skipped),
        differences => Err(Parting {
            step: times.len(),
            merges: is_merging(skipped, times.len()),
            times,
            nearest: cursor.time().min(time + PATIENCE),
            differences,
        }),
    }
}
