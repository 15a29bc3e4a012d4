//! A machine with a past. Runs are deterministic, so a few checkpoints and the inputs give back every moment.

use hack_machine::Machine;
use hack_machine::idle::{Checkpoint, period};
use hack_script::Fault;

#[derive(Clone, Copy)]
struct Bounds {
    /// A checkpoint is taken at each multiple of this. A power of two, so that a step needs no division.
    interval: u64,
    most_checkpoints: usize,
    most_inputs: usize,
}

impl Bounds {
    /// At 48 KiB a checkpoint, and 16 bytes an input, the history stays under 16 MiB.
    const SHIPPED: Self = Self {
        interval: 1 << 20,
        most_checkpoints: 256,
        most_inputs: 100_000,
    };
}

/// A write from outside. It is part of the state at its time.
#[derive(Clone, Copy)]
struct Input {
    time: u64,
    address: u16,
    value: u16,
}

pub(crate) struct Timeline<M: Machine> {
    machine: M,
    bounds: Bounds,
    /// In the order of their times, as the inputs are. The first is where the history begins.
    checkpoints: Vec<Checkpoint<M>>,
    inputs: Vec<Input>,
    /// How many of the inputs lie in the past.
    applied: usize,
    /// The latest time that has been reached.
    end: u64,
}

impl<M: Machine> Timeline<M> {
    pub(crate) fn new(machine: M) -> Self {
        Self {
            bounds: Bounds::SHIPPED,
            checkpoints: vec![Checkpoint::of(&machine)],
            inputs: Vec::new(),
            applied: 0,
            end: machine.time(),
            machine,
        }
    }

    pub(crate) fn machine(&self) -> &M {
        &self.machine
    }

    pub(crate) fn now(&self) -> u64 {
        self.machine.time()
    }

    pub(crate) fn start(&self) -> u64 {
        self.checkpoints[0].time
    }

    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    /// The last time, up to `time`, at which a checkpoint is due.
    pub(crate) fn checkpoint_time(&self, time: u64) -> u64 {
        time & !(self.bounds.interval - 1)
    }

    /// The length of the loop that the machine idles in, if no recorded input is to come and wake it.
    pub(crate) fn idle_period(&mut self) -> Option<u64> {
        period(&mut self.machine).filter(|_| self.applied == self.inputs.len())
    }

    #[inline]
    pub(crate) fn step(&mut self) -> Result<(), Fault> {
        self.machine
            .step()
            .map(|()| self.arrive())
            .inspect_err(|_| self.undo_fault())
    }

    /// A step that faults may have done a part of its work, and a moment must have only one state.
    #[cold]
    fn undo_fault(&mut self) {
        let now = self.now();
        self.restore_before(now);
        self.seek(now);
    }

    fn restore_before(&mut self, time: u64) {
        let checkpoint = &self.checkpoints[self.checkpoints.partition_point(|it| it.time <= time) - 1];
        checkpoint.restore(&mut self.machine);
        self.applied = self.inputs.partition_point(|input| input.time < checkpoint.time);
        self.arrive();
    }

    /// The machine is idle. Ends the history where it became so, at `busy` or later.
    pub(crate) fn drop_idle_time(&mut self, busy: u64) {
        let mut range = busy.max(self.start())..self.now();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            self.seek(middle);
            range = if self.idle_period().is_some() {
                range.start..middle
            } else {
                middle + 1..range.end
            };
        }
        self.seek(range.end);
        self.end = self.now();
        self.checkpoints.retain(|checkpoint| checkpoint.time <= self.end);
    }

    pub(crate) fn run_to(&mut self, time: u64, breakpoints: &[usize]) -> Result<(), Fault> {
        self.machine.set_breakpoints(breakpoints);
        while self.now() < time {
            let input = self.inputs.get(self.applied).map_or(u64::MAX, |input| input.time);
            let stage = time
                .min(input)
                .min((self.now() + 1).next_multiple_of(self.bounds.interval));
            let result = self.machine.run(stage - self.now());
            self.arrive();
            if result.as_ref().is_err_and(|fault| !fault.is_breakpoint) {
                self.undo_fault();
            }
            result?;
        }
        Ok(())
    }

    /// Goes to a time, or as near to it as the history reaches.
    pub(crate) fn seek(&mut self, time: u64) {
        let time = time.clamp(self.start(), self.end);
        if time < self.now()
            || self
                .checkpoints
                .iter()
                .any(|it| (self.now() + 1..=time).contains(&it.time))
        {
            self.restore_before(time);
        }
        // These steps have all been taken before, without a fault.
        let _ = self.run_to(time, &[]);
    }

    pub(crate) fn set(&mut self, address: u16, value: u16) {
        if self
            .machine
            .ram()
            .get(usize::from(address))
            .is_none_or(|&old| old == value)
        {
            return;
        }
        let time = self.now();
        self.inputs.truncate(self.applied);
        self.checkpoints.retain(|checkpoint| checkpoint.time <= time);
        if self.inputs.len() == self.bounds.most_inputs {
            self.forget_older_half();
        }
        self.end = time;
        self.inputs.push(Input { time, address, value });
        self.arrive();
    }

    fn forget_older_half(&mut self) {
        let now = self.now();
        let middle = self.inputs[self.bounds.most_inputs / 2].time;
        self.seek(middle);
        self.checkpoints.retain(|checkpoint| checkpoint.time > middle);
        self.checkpoints.insert(0, Checkpoint::of(&self.machine));
        self.inputs.drain(..std::mem::take(&mut self.applied));
        self.seek(now);
    }

    #[inline]
    fn arrive(&mut self) {
        let now = self.now();
        self.end = self.end.max(now);
        while let Some(input) = self.inputs.get(self.applied).filter(|input| input.time == now) {
            self.machine.ram_mut()[usize::from(input.address)] = input.value;
            self.applied += 1;
        }
        if now == self.checkpoint_time(now) {
            self.remember();
        }
    }

    /// When there are too many, the one goes that leaves the smallest gap for its distance from now.
    #[cold]
    fn remember(&mut self) {
        let now = self.now();
        let Err(place) = self
            .checkpoints
            .binary_search_by_key(&now, |checkpoint| checkpoint.time)
        else {
            return;
        };
        self.checkpoints.insert(place, Checkpoint::of(&self.machine));
        if self.checkpoints.len() > self.bounds.most_checkpoints {
            let time = |index: usize| {
                self.checkpoints
                    .get(index)
                    .map_or(self.end, |checkpoint| checkpoint.time)
            };
            let loss = |&index: &usize| (time(index + 1) - time(index - 1)) as f64 / time(index).abs_diff(now) as f64;
            let least = (1..self.checkpoints.len()).min_by(|one, other| loss(one).total_cmp(&loss(other)));
            self.checkpoints.remove(least.expect("there are several"));
        }
    }
}

#[cfg(test)]
mod tests {
    use hack_source::{Report, Source};

    use super::*;
    use hack_machine::{Cpu, Machine};

    const TIGHT: Bounds = Bounds {
        interval: 16,
        most_checkpoints: 8,
        most_inputs: 64,
    };

    /// Against a list of every state, on a program whose state depends on when each key came.
    #[test]
    fn every_moment_comes_back_within_the_bounds() {
        let source = Source::new("Sum.asm", "@KBD\nD=M\n@R0\nMD=D+M\n@R1\nM=D-M\n@0\n0;JMP\n");
        for seed in 0..20 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut cpu = Cpu::new(Default::default());
            cpu.load(assembler::assemble(&source, Default::default(), &mut Report::new()).unwrap());
            let summary = |cpu: &Cpu| {
                (
                    cpu.state().pc,
                    cpu.state().d,
                    cpu.ram()[0],
                    cpu.ram()[1],
                    cpu.ram()[24576],
                )
            };
            let mut states = vec![summary(&cpu)];
            let is_tight = seed > 1;
            let bounds = if is_tight { TIGHT } else { Bounds::SHIPPED };
            let mut timeline = Timeline {
                bounds,
                ..Timeline::new(cpu)
            };
            for _ in 0..600 {
                match random.u8(..8) {
                    0 => timeline.seek(random.u64(..=timeline.end())),
                    1..=3 => {
                        timeline.seek(timeline.end().saturating_sub(random.u64(..10)));
                        timeline.set(24576, timeline.machine().ram()[24576] + 1);
                        states.truncate(timeline.now() as usize);
                        states.push(summary(timeline.machine()));
                    }
                    _ => {
                        for _ in 0..random.u8(..40) {
                            timeline.step().unwrap();
                            states.extend((timeline.now() == states.len() as u64).then(|| summary(timeline.machine())));
                        }
                    }
                }
                assert_eq!(
                    summary(timeline.machine()),
                    states[timeline.now() as usize],
                    "seed {seed}"
                );
                assert!(
                    timeline.checkpoints.len() <= bounds.most_checkpoints + 1
                        && timeline.inputs.len() <= bounds.most_inputs
                );
            }
            assert_eq!(timeline.start() > 0, is_tight, "whether old inputs were forgotten");
        }
    }
}
