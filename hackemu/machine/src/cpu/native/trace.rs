//! Chooses what to compile: the path that the program takes from a hot address, through jumps of every kind. So each
//! caller gets its own copy of a shared routine, with its own constants and its own branch history.

use assembler::{Instruction, Jump};

use super::plan::Plan;
use crate::cpu::core::{Core, LAST_ADDRESS, Trap};
use crate::cpu::tuning::Tuning;

pub(super) struct Step {
    pub(super) address: u16,
    pub(super) instruction: Instruction,
    /// A before the instruction, this time round.
    pub(super) a: u16,
    pub(super) has_jumped: bool,
}

/// Runs the core along the path. It goes on at the core's PC.
pub(super) fn record(
    core: &mut Core,
    plan: &Plan,
    tuning: &Tuning,
    has_trace: impl Fn(u16) -> bool,
) -> Result<Vec<Step>, Trap> {
    let head = core.state.pc;
    let lengths = plan.lengths;
    let mut steps: Vec<Step> = Vec::with_capacity(tuning.longest_trace);
    // The straight stretches that the path has left since the last return. To come by an address again after a return
    // is a second call, not a loop.
    let mut passed = Vec::new();
    let mut stretch_start = head;
    // A fork can be merged only if the trace holds the whole of one way.
    let mut end_of_fork = 0;
    while let Some(instruction) = core
        .ordinary(core.state.pc)
        .filter(|_| steps.len() < tuning.longest_trace)
    {
        let address = core.state.pc;
        let a = core.state.a;
        let jumps = matches!(instruction, Instruction::Compute { jump, .. } if jump != Jump::NEVER);
        // Such a jump faults if it is taken, so it is the core's.
        if jumps && a > LAST_ADDRESS {
            break;
        }
        let has_jumped = core.step()?;
        let next = core.state.pc;
        if has_jumped {
            let is_return = steps.last().is_none_or(|step| step.instruction != Instruction::Load(a));
            if is_return {
                passed.clear();
                stretch_start = address;
            }
            passed.push(stretch_start..=address);
            stretch_start = next;
        }
        steps.push(Step {
            address,
            instruction,
            a,
            has_jumped,
        });
        if jumps && let Some(fork) = plan.forks.get(&address) {
            end_of_fork = steps.len() + fork.way(has_jumped).len();
        }
        if steps.len() < end_of_fork {
            continue;
        }
        let is_loop = || passed.iter().any(|stretch| stretch.contains(&next));
        if (steps.len() >= lengths.at_a_loop && (next == head || (has_jumped && is_loop())))
            || (steps.len() >= lengths.at_a_trace && has_trace(next))
            || (steps.len() >= lengths.at_a_jump && has_jumped)
        {
            break;
        }
    }
    Ok(steps)
}
