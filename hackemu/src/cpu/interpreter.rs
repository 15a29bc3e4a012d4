//! The portable engine. The ROM is decoded once; `@x` is fused with the instruction after it; each common
//! instruction has an arm of its own; and the clock is read only at jumps.

use assembler::memory::KBD;
use assembler::{Comp, Dest, Instruction, Jump};

use super::core::{Core, CpuState, LAST_ADDRESS, Trap};

/// The instructions that have an arm of their own.
const COMMON: [Instruction; COMMON_COUNT] = common();
const COMMON_COUNT: usize = 126;
/// The arms after those: any other computation, a lone `@x`, and a word that is left to the core.
const OTHER: u8 = 2 * COMMON_COUNT as u8;
const LOAD: u8 = OTHER + 1;
const LEAVE: u8 = OTHER + 2;

const fn common() -> [Instruction; COMMON_COUNT] {
    use Comp as C;
    #[rustfmt::skip]
    let comps = [
        C::ZERO, C::ONE, C::MINUS_ONE, C::D, C::A, C::M, C::NOT_D, C::NOT_M, C::MINUS_D, C::D_PLUS_1, C::A_PLUS_1,
        C::M_PLUS_1, C::D_MINUS_1, C::A_MINUS_1, C::M_MINUS_1, C::D_PLUS_A, C::D_PLUS_M, C::D_MINUS_A, C::D_MINUS_M,
        C::M_MINUS_D, C::D_AND_A, C::D_AND_M, C::D_OR_M,
    ];
    let dests = [Dest::M, Dest::D, Dest::A, Dest::MD, Dest::AM];
    let tests = [Jump::GT, Jump::EQ, Jump::GE, Jump::LT, Jump::NE, Jump::LE, Jump::ALWAYS];
    let others = [(Dest::D, C::A_MINUS_D), (Dest::D, C::MINUS_A), (Dest::AD, C::M)];
    let mut all = [Instruction::Compute { dest: Dest::NONE, comp: C::ZERO, jump: Jump::ALWAYS }; COMMON_COUNT];
    let mut index = 0;
    while index < comps.len() * dests.len() {
        all[index] = Instruction::Compute { dest: dests[index % 5], comp: comps[index / 5], jump: Jump::NEVER };
        index += 1;
    }
    while index < 115 + tests.len() {
        all[index] = Instruction::Compute { dest: Dest::NONE, comp: C::D, jump: tests[index - 115] };
        index += 1;
    }
    while index < 122 + others.len() {
        all[index] =
            Instruction::Compute { dest: others[index - 122].0, comp: others[index - 122].1, jump: Jump::NEVER };
        index += 1;
    }
    all
}

#[derive(Clone, Copy)]
struct Op {
    /// Twice the index in [`COMMON`], plus one if `@operand` comes first; or one of the other arms.
    arm: u8,
    /// The constant to load, or the word of an uncommon computation.
    operand: u16,
}

pub(super) struct Interpreter {
    /// One for each 16-bit address, so that no fetch needs a check.
    ops: Box<[Op; 1 << 16]>,
    /// The most cycles that can pass between two taken jumps.
    longest_run: u64,
}

impl Interpreter {
    pub(super) fn new(core: &Core) -> Self {
        let mut arms = vec![OTHER; 1 << 13];
        for (index, instruction) in COMMON.iter().enumerate() {
            arms[usize::from(instruction.encode() & 0x1FFF)] = 2 * index as u8;
        }
        let arm = |instruction: Instruction| match instruction.encode() {
            word @ 0xE000.. => arms[usize::from(word & 0x1FFF)],
            _ => OTHER,
        };
        let mut ops = vec![Op { arm: LEAVE, operand: 0 }; 1 << 16];
        let (mut run, mut longest_run) = (0, 0);
        for address in 0..core.rom.len() as u16 {
            let Some(instruction) = core.ordinary(address) else { continue };
            let operand = instruction.encode();
            ops[usize::from(address)] = match (instruction, core.ordinary(address + 1).map(arm)) {
                (Instruction::Load(_), Some(next @ ..OTHER)) => Op { arm: next + 1, operand },
                (Instruction::Load(_), _) => Op { arm: LOAD, operand },
                _ => Op { arm: arm(instruction), operand },
            };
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
        let (mut pc, mut a, mut d, ram) = (state.pc, state.a, state.d, &mut *state.ram);
        // The cycles so far are `base + pc`, so only a jump has to count.
        let mut base = -i64::from(pc);
        let cycles = cycles.min(i64::MAX as u64 / 2) as i64;
        loop {
            let op = self.ops[usize::from(pc)];
            macro_rules! compute {
                ($instruction:expr) => {{
                    let Instruction::Compute { dest, comp, jump } = $instruction else { break };
                    if (comp.reads_m() || dest.has(Dest::M)) && a > KBD {
                        break;
                    }
                    let result = comp.evaluate(d, if comp.reads_m() { ram[usize::from(a)] } else { a });
                    let (target, is_taken) = (a, jump.is_taken(result));
                    if is_taken && target > LAST_ADDRESS {
                        break;
                    }
                    if dest.has(Dest::M) {
                        ram[usize::from(a)] = result;
                    }
                    d = if dest.has(Dest::D) { result } else { d };
                    a = if dest.has(Dest::A) { result } else { a };
                    pc += 1;
                    if is_taken {
                        base += i64::from(pc) - i64::from(target);
                        pc = target;
                        if base + i64::from(pc) >= cycles {
                            break;
                        }
                    }
                }};
            }
            seq_macro::seq!(ARM in 0..252 {
                match op.arm {
                    #(ARM => {
                        if const { !usize::is_multiple_of(ARM, 2) } {
                            (a, pc) = (op.operand, pc + 1);
                        }
                        let instruction = const { COMMON[usize::div_euclid(ARM, 2)] };
                        compute!(instruction)
                    })*
                    OTHER => compute!(Instruction::decode(op.operand)),
                    LOAD => (a, pc) = (op.operand, pc + 1),
                    _ => break,
                }
            });
        }
        (state.pc, state.a, state.d) = (pc, a, d);
        (base + i64::from(pc)) as u64
    }
}
