//! Decides, without the help of comments, which command is at fault where the runs have parted.
//!
//! The state can be right for a while after a mistake: a jump changes no word, and a comparison may pass through
//! the right result on its way to the wrong one. So the steps before the parting are searched for those.

use std::ops::Range;

use assembler::memory::STACK;
use assembler::{Instruction, Jump};
use rustc_hash::FxHashMap;
use vmtranslator::vm::{Binary, Command, Program};

use crate::advice;
use crate::align::{PATIENCE, Parting};
use crate::record::{CpuRun, VmRun};
use crate::suspect::{Difference, SLACK, Suspect};

/// How many steps before the parting are searched.
const LOOK_BACK: usize = 40;
/// How many cycles after its last write a command has surely jumped.
const JUMP_CYCLES: usize = 60;

pub(crate) struct Case<'a> {
    pub(crate) program: &'a Program,
    pub(crate) assembly: &'a assembler::Program,
    pub(crate) vm: &'a VmRun,
    pub(crate) cpu: &'a CpuRun,
}

impl Case<'_> {
    pub(crate) fn suspect(&self, parting: &Parting) -> Suspect {
        let from = |step: usize| step.checked_sub(1).map_or(0, |before| parting.times[before]);
        let earlier = (parting.step.saturating_sub(LOOK_BACK)..parting.step)
            .filter(|_| !parting.merges)
            .find_map(|step| {
                let cycles = from(step)..parting.times[step];
                let (step, differences, end) = match self.command(step)? {
                    Command::Binary(_) => {
                        let (difference, time) = self.spoilt_result(step, cycles.end)?;
                        (step, vec![difference], time)
                    }
                    _ => (
                        self.jumps_astray(step, &cycles, parting).then_some(step)?,
                        Vec::new(),
                        cycles.end,
                    ),
                };
                Some(Suspect {
                    step,
                    cycles: cycles.start..end + SLACK,
                    differences,
                })
            });
        let step = parting.step.min(self.vm.steps.len() - 1);
        let plain = earlier.unwrap_or_else(|| Suspect {
            step,
            cycles: from(step)..parting.nearest + SLACK,
            differences: parting.differences.clone(),
        });
        let duplicate = self
            .first_jump_to_duplicate(0..parting.time() + JUMP_CYCLES)
            .and_then(|(time, label)| self.user_of(label, time, parting));
        duplicate
            .filter(|&step| step <= plain.step)
            .map_or(plain, |step| Suspect {
                step,
                cycles: from(step)..from(step) + JUMP_CYCLES,
                differences: Vec::new(),
            })
    }

    pub(crate) fn command(&self, step: usize) -> Option<Command> {
        Some(self.program.commands()[self.vm.steps.get(step)?.command?])
    }

    pub(crate) fn cycles(&self, cycles: Range<usize>) -> Range<usize> {
        cycles.start..cycles.end.min(self.cpu.cycles.len())
    }

    /// A result on the stack is read before it is replaced. One that is overwritten unread was not yet the result.
    fn spoilt_result(&self, step: usize, matched: usize) -> Option<(Difference, usize)> {
        let (address, expected) = self.vm.steps[step]
            .writes
            .iter()
            .rev()
            .find_map(|&(address, value)| Some((address, value.filter(|_| address >= STACK)?)))?;
        let mut uses = self
            .cycles(matched..matched + PATIENCE)
            .map(|time| (time, self.cpu.cycles[time]))
            .filter(|(_, cycle)| cycle.a == address && (cycle.reads || cycle.write.is_some()))
            .peekable();
        // The state may have matched as soon as one operand was popped, with the other still to be read.
        let has_written = self.cpu.cycles[..matched]
            .iter()
            .rev()
            .take(4)
            .any(|cycle| cycle.a == address && cycle.write.is_some());
        let is_comparison = matches!(
            self.command(step)?,
            Command::Binary(Binary::Eq | Binary::Gt | Binary::Lt)
        );
        let own = uses.next_if(|(_, cycle)| !has_written && cycle.reads && (is_comparison || cycle.write.is_some()));
        let (time, last) = own
            .into_iter()
            .chain(uses.take_while(|(_, cycle)| !cycle.reads))
            .last()?;
        let actual = last.write?.1;
        (actual != expected).then_some((
            Difference {
                address,
                expected,
                actual,
            },
            time,
        ))
    }

    /// The addresses of the assembly's labels that may stand for a VM name.
    pub(crate) fn addresses_of(&self, name: &str) -> Vec<u16> {
        let labels = self.assembly.labels().iter();
        labels
            .filter(|(label, _)| advice::may_stand_for(label, name))
            .map(|&(_, address)| address)
            .collect()
    }

    fn jumps_astray(&self, step: usize, cycles: &Range<usize>, parting: &Parting) -> bool {
        let misses = |addresses: &[u16]| {
            !addresses.is_empty()
                && !self
                    .cycles(cycles.start..cycles.end + 2 * JUMP_CYCLES)
                    .any(|time| addresses.contains(&self.cpu.pc_after(time)))
        };
        match self.command(step) {
            Some(Command::IfGoto(label)) => {
                let label = self.program.label(label);
                let next = self.vm.steps.get(step + 1).and_then(|next| next.command);
                let addresses = self.addresses_of(&label.name);
                let tests = |&time: &usize| {
                    let cycle = self.cpu.cycles[time];
                    addresses.contains(&cycle.a)
                        && matches!(Instruction::decode(self.assembly.words()[usize::from(cycle.pc)]), Instruction::Compute { jump, .. } if jump != Jump::NEVER)
                };
                let is_wrong = |time: usize| {
                    (self.cpu.pc_after(time) == self.cpu.cycles[time].a) != (next == Some(label.at))
                        && self.cpu.cycles[time].a != self.cpu.cycles[time].pc + 1
                };
                self.cycles(cycles.end..cycles.end + 8)
                    .find(tests)
                    .is_some_and(is_wrong)
            }
            Some(Command::Goto(label)) => misses(&self.addresses_of(&self.program.label(label).name)),
            Some(Command::Call(callee, _)) => misses(&self.addresses_of(&self.program.function(callee).name)),
            Some(Command::Return) => misses(self.return_address(step, parting).as_slice()),
            _ => false,
        }
    }

    /// The `call` that the `return` at `step` belongs to.
    pub(crate) fn call_of(&self, step: usize) -> Option<usize> {
        let mut depth = 0;
        (0..step).rfind(|&earlier| {
            depth += match self.command(earlier) {
                Some(Command::Return) => 1,
                Some(Command::Call(..)) => -1,
                _ => 0,
            };
            depth < 0
        })
    }

    /// What the CPU had put in the frame for the `return` at `step`.
    fn return_address(&self, step: usize, parting: &Parting) -> Option<u16> {
        let call = self.call_of(step)?;
        let (cell, _) = *self.vm.steps[call].writes.iter().find(|write| write.1.is_none())?;
        self.cpu.cycles[..parting.times[call]]
            .iter()
            .rev()
            .filter(|cycle| cycle.a == cell)
            .find_map(|cycle| Some(cycle.write?.1 as u16))
    }

    /// The first jump in some cycles to the last copy of a label, when another copy was surely meant. Returns the
    /// cycle in which the label was named, and the label.
    pub(crate) fn first_jump_to_duplicate(&self, cycles: Range<usize>) -> Option<(usize, &str)> {
        let mut copies: FxHashMap<&str, Vec<u16>> = FxHashMap::default();
        self.assembly
            .labels()
            .iter()
            .for_each(|(name, address)| copies.entry(name).or_default().push(*address));
        let mut entries: Vec<_> = self
            .program
            .functions()
            .iter()
            .filter_map(|function| copies.get(&*function.name)?.first().copied())
            .collect();
        entries.sort_unstable();
        copies.retain(|_, addresses| addresses.len() > 1);
        let misled = |pc: u16| {
            let (&name, addresses) = copies.get_key_value(
                self.assembly
                    .source()
                    .slice(self.assembly.span(pc)?)
                    .strip_prefix('@')?,
            )?;
            let function = |address: u16| entries.partition_point(|&entry| entry <= address);
            let meant = addresses
                .iter()
                .min_by_key(|&&address| (function(address) != function(pc), address.abs_diff(pc)))?;
            Some((name, *meant != *addresses.last()?))
        };
        let mut named = FxHashMap::default();
        (0..self.cycles(cycles.clone()).end)
            .filter(|_| !copies.is_empty())
            .find_map(|time| {
                let pc = self.cpu.cycles[time].pc;
                named.extend(misled(pc).map(|(name, is_misled)| {
                    (
                        self.assembly.words()[usize::from(pc)],
                        is_misled.then_some((time, name)),
                    )
                }));
                *named
                    .get(&self.cpu.pc_after(time))
                    .filter(|_| time >= cycles.start && self.cpu.pc_after(time) != pc + 1)?
            })
    }

    /// The step near a cycle whose code names a label.
    fn user_of(&self, label: &str, time: usize, parting: &Parting) -> Option<usize> {
        let now = parting.times.partition_point(|&done| done <= time);
        let near = || (now.saturating_sub(8)..now + 4).filter_map(|step| Some((step, self.command(step)?)));
        let names_it = |command| matches!(command, Command::Goto(it) | Command::IfGoto(it) if advice::may_stand_for(label, &self.program.label(it).name));
        let is_jumped_to = self
            .cpu
            .cycles
            .get(time + 1)
            .is_some_and(|next| self.assembly.words()[usize::from(next.pc)] & 7 != 0);
        let makes_labels = |command| {
            if is_jumped_to {
                matches!(command, Command::Binary(Binary::Eq | Binary::Gt | Binary::Lt))
            } else {
                matches!(command, Command::Call(..))
            }
        };
        let closest = |fits: &dyn Fn(Command) -> bool| {
            near()
                .filter(|&(_, command)| fits(command))
                .map(|(step, _)| step)
                .min_by_key(|step| step.abs_diff(now))
        };
        closest(&names_it)
            .or_else(|| closest(&makes_labels))
            .filter(|&step| step <= parting.step)
    }
}
