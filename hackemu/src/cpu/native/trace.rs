//! Chooses what to compile: a path from a hot address that falls through conditional jumps and follows the others
//! where their target is known. So each caller gets its own copy of a shared routine, with its own branch history.

use assembler::{Dest, Instruction, Jump};

use crate::cpu::core::Core;

pub(super) const LONGEST: usize = 256;
/// A trace at least this long joins an existing one instead of copying it.
const LONG_ENOUGH: usize = 96;

pub(super) struct Trace {
    pub(super) steps: Vec<Step>,
    /// Where the path goes on; `None` if it ends in a jump to an unknown address.
    pub(super) next: Option<u16>,
}

pub(super) struct Step {
    pub(super) address: u16,
    pub(super) instruction: Instruction,
    /// A before the instruction, if the trace has set it to a constant.
    pub(super) a: Option<u16>,
}

pub(super) fn choose(core: &Core, head: u16, has_trace: impl Fn(u16) -> bool) -> Option<Trace> {
    let mut steps: Vec<Step> = Vec::new();
    let (mut address, mut a) = (head, None);
    while let Some(instruction) = core.ordinary(address).filter(|_| steps.len() < LONGEST) {
        steps.push(Step { address, instruction, a });
        match instruction {
            Instruction::Load(value) => (address, a) = (address + 1, Some(value)),
            Instruction::Compute { dest, jump, .. } => {
                address = match (jump, a) {
                    (Jump::ALWAYS, None) => return Some(Trace { steps, next: None }),
                    (Jump::ALWAYS, Some(target)) => target,
                    _ => address + 1,
                };
                a = a.filter(|_| !dest.has(Dest::A));
                if jump == Jump::ALWAYS && steps.iter().any(|step| step.address == address) {
                    break;
                }
            }
        }
        if address == head || (steps.len() >= LONG_ENOUGH && has_trace(address)) {
            break;
        }
    }
    (!steps.is_empty()).then_some(Trace { steps, next: Some(address) })
}
