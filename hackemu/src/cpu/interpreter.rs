//! The portable engine. The ROM is decoded once, into the longest of the [`PATTERNS`] that begins at each address.
//! Each pattern has an arm of its own, and the clock is read only at jumps.

use assembler::memory::KBD;
use assembler::{Dest, Instruction, Jump};
use rustc_hash::FxHashMap;

use super::core::{Core, CpuState, LAST_ADDRESS, Trap};
use super::patterns::{AT, COUNT, LONGEST, PATTERNS};
use crate::Ram;

/// The arms after the patterns': any other computation, and a word that is left to the core.
const OTHER: u16 = COUNT as u16;
const LEAVE: u16 = OTHER + 1;

#[derive(Clone, Copy)]
struct Op {
    arm: u16,
    word: u16,
}

/// One for each 16-bit address, so that no fetch needs a check.
type Ops = [Op; 1 << 16];

pub(super) struct Interpreter {
    ops: Box<Ops>,
    /// The most cycles that can pass between two taken jumps.
    longest_run: u64,
}

impl Interpreter {
    pub(super) fn new(core: &Core) -> Self {
        // A pattern's words, packed. Each beginning of a pattern is there too, without an arm.
        let extended = |key: u128, instruction: Instruction| match instruction {
            Instruction::Load(_) => key << 17 | 1 << 16 | u128::from(AT.encode()),
            _ => key << 17 | u128::from(instruction.encode()),
        };
        let mut arms = FxHashMap::default();
        for (arm, pattern) in (0..).zip(PATTERNS) {
            let mut key = 0;
            for part in pattern.into_iter().flatten() {
                key = extended(key, part);
                arms.entry(key).or_insert(None);
            }
            arms.insert(key, Some(arm));
        }
        let mut ops = vec![Op { arm: LEAVE, word: 0 }; 1 << 16];
        let (mut run, mut longest_run) = (0, 0);
        for address in 0..core.rom.len() as u16 {
            let Some(instruction) = core.ordinary(address) else { continue };
            let mut key = 0;
            let matches = (address..).take(LONGEST).map_while(|address| {
                key = extended(key, core.ordinary(address)?);
                arms.get(&key).copied()
            });
            ops[usize::from(address)] =
                Op { arm: matches.flatten().last().unwrap_or(OTHER), word: instruction.encode() };
            run += 1;
            longest_run = longest_run.max(run);
            if matches!(instruction, Instruction::Compute { jump: Jump::ALWAYS, .. }) {
                run = 0;
            }
        }
        Self { ops: ops.try_into().ok().expect("the length is the array's"), longest_run }
    }

    pub(super) fn run_to(&self, core: &mut Core, end: u64) -> Result<(), Trap> {
        while end - core.time > self.longest_run {
            core.time += self.sprint(&mut core.state, end - core.time - self.longest_run);
            if core.time < end {
                core.step_or_slide(end)?;
            }
        }
        core.step_to(end)
    }

    /// Runs until a jump finds that `cycles` have passed, or up to an instruction that is left to the core.
    /// Returns the cycles that it took.
    fn sprint(&self, state: &mut CpuState, cycles: u64) -> u64 {
        let (budget, pc) = (cycles.min(i64::MAX as u64 / 2) as i64, state.pc);
        let mut run = Sprint { pc, a: state.a, d: state.d, ram: &mut state.ram, deadline: budget + i64::from(pc) };
        const { assert!(COUNT == 296, "the range below must cover the patterns") };
        loop {
            let op = self.ops[usize::from(run.pc)];
            let outcome = seq_macro::seq!(ARM in 0..296 {
                match op.arm {
                    #(ARM => run.pattern::<ARM>(&self.ops),)*
                    OTHER => run.instruction(Some(Instruction::decode(op.word)), &self.ops),
                    _ => None,
                }
            });
            if outcome.is_none() {
                break;
            }
        }
        (state.pc, state.a, state.d) = (run.pc, run.a, run.d);
        (budget - (run.deadline - i64::from(state.pc))) as u64
    }
}

/// Its methods return `None` when the sprint is over.
struct Sprint<'a> {
    pc: u16,
    a: u16,
    d: u16,
    ram: &'a mut Ram,
    /// The cycles that are left are `deadline - pc`, so only a jump has to count.
    deadline: i64,
}

impl Sprint<'_> {
    #[inline(always)]
    fn pattern<const ARM: usize>(&mut self, ops: &Ops) -> Option<()> {
        seq_macro::seq!(PART in 0..7 {
            if const { PATTERNS[ARM][PART].is_some() } {
                self.instruction(const { PATTERNS[ARM][PART] }, ops)?;
            }
        });
        Some(())
    }

    #[inline(always)]
    fn instruction(&mut self, instruction: Option<Instruction>, ops: &Ops) -> Option<()> {
        let Instruction::Compute { dest, comp, jump } = instruction? else {
            (self.a, self.pc) = (ops[usize::from(self.pc)].word, self.pc + 1);
            return Some(());
        };
        let Self { a, d, .. } = *self;
        if (comp.reads_m() || dest.has(Dest::M)) && a > KBD {
            return None;
        }
        let result = comp.evaluate(d, if comp.reads_m() { self.ram[usize::from(a)] } else { a });
        let is_taken = jump.is_taken(result);
        if is_taken && a > LAST_ADDRESS {
            return None;
        }
        if dest.has(Dest::M) {
            self.ram[usize::from(a)] = result;
        }
        self.d = if dest.has(Dest::D) { result } else { d };
        self.a = if dest.has(Dest::A) { result } else { a };
        self.pc += 1;
        if is_taken {
            self.deadline += i64::from(a) - i64::from(self.pc);
            self.pc = a;
            return (self.deadline > i64::from(a)).then_some(());
        }
        Some(())
    }
}
