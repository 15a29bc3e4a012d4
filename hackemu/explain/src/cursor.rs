//! What is promised and what the CPU has, each at some point of its recorded run.

use std::collections::BTreeSet;

use crate::record::{CpuRun, VmRun};
use crate::suspect::Difference;

pub(crate) struct Cursor<'a> {
    vm: &'a VmRun,
    cpu: &'a CpuRun,
    promised: Vec<Option<i16>>,
    ram: Vec<i16>,
    differing: BTreeSet<u16>,
    time: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(vm: &'a VmRun, cpu: &'a CpuRun) -> Self {
        Self {
            vm,
            cpu,
            promised: vec![None; cpu.initial.len()],
            ram: cpu.initial.clone(),
            differing: BTreeSet::new(),
            time: 0,
        }
    }

    pub(crate) fn time(&self) -> usize {
        self.time
    }

    /// Takes in a step of the VM, and returns what was promised before.
    pub(crate) fn promise(&mut self, step: usize) -> Vec<(u16, Option<i16>)> {
        self.vm.steps[step]
            .writes
            .iter()
            .map(|&(address, value)| (address, self.set_promise(address, value)))
            .collect()
    }

    pub(crate) fn take_back(&mut self, promises: Vec<(u16, Option<i16>)>) {
        promises
            .into_iter()
            .rev()
            .for_each(|(address, value)| _ = self.set_promise(address, value));
    }

    /// Moves the CPU forward or back.
    pub(crate) fn go_to(&mut self, time: usize) {
        while self.time != time {
            let is_forward = self.time < time;
            let cycle = self.cpu.cycles[if is_forward { self.time } else { self.time - 1 }];
            self.time = if is_forward { self.time + 1 } else { self.time - 1 };
            if let Some((before, after)) = cycle.write {
                self.ram[usize::from(cycle.a)] = if is_forward { after } else { before };
                self.compare(cycle.a);
            }
        }
    }

    /// Goes on to the first cycle up to `limit` at which nothing differs. If there is none, it stays.
    pub(crate) fn seek(&mut self, limit: usize) -> bool {
        let start = self.time;
        while !self.differing.is_empty() && self.time < self.cpu.cycles.len().min(limit) {
            self.go_to(self.time + 1);
        }
        let is_found = self.differing.is_empty();
        self.go_to(if is_found { self.time } else { start });
        is_found
    }

    /// Moves to the first of the next cycles at which the least differs. A word that has been written counts half,
    /// since a wrong value says more than one that is yet to come.
    pub(crate) fn nearest(&mut self, cycles: usize) -> usize {
        let start = self.time;
        let end = self.cpu.cycles.len().min(self.time + cycles);
        let mut written = BTreeSet::new();
        let distance = |time: usize| {
            written.extend(
                self.cpu.cycles[self.time..time]
                    .iter()
                    .filter(|cycle| cycle.write.is_some())
                    .map(|cycle| cycle.a),
            );
            self.go_to(time);
            (
                2 * self.differing.len() - self.differing.intersection(&written).count(),
                time,
            )
        };
        let best = (start..=end).map(distance).min().map_or(start, |(_, time)| time);
        self.go_to(best);
        best
    }

    pub(crate) fn differences(&self) -> Vec<Difference> {
        let difference = |&address: &u16| {
            Some(Difference {
                address,
                expected: self.promised[usize::from(address)]?,
                actual: self.ram[usize::from(address)],
            })
        };
        self.differing.iter().filter_map(difference).collect()
    }

    fn set_promise(&mut self, address: u16, value: Option<i16>) -> Option<i16> {
        let old = std::mem::replace(&mut self.promised[usize::from(address)], value);
        self.compare(address);
        old
    }

    fn compare(&mut self, address: u16) {
        if self.promised[usize::from(address)].is_some_and(|value| value != self.ram[usize::from(address)]) {
            self.differing.insert(address);
        } else {
            self.differing.remove(&address);
        }
    }
}
