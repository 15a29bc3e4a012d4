//! Removes assignments whose values are never used.
//!
//! Before: `that = a + 1; temp0 = 5; [a + 1] = 5`
//! After:  `[a + 1] = 5`
//!
//! Stores, calls, branches and writes of fixed cells all stay. So a loop stays a loop, even one that only takes time.

use fixedbitset::FixedBitSet;

use crate::optimiser::analysis::Liveness;
use crate::optimiser::ir::{Action, Expr, Function, Var};

pub(crate) fn remove_dead_code(function: &mut Function) {
    let liveness = Liveness::solve(function, is_needed);
    for block in function.blocks.iter_mut() {
        let mut live = liveness.before_exit(block);
        block.steps.reverse();
        block.steps.retain_mut(|step| {
            if let Action::Call(call) = &mut step.action {
                call.result.take_if(|var| is_dead(*var, &live));
            }
            let is_needed = is_needed(&step.action, &live);
            if is_needed {
                Liveness::step_back(&mut live, &step.action);
            }
            is_needed
        });
        block.steps.reverse();
    }
}

fn is_needed(action: &Action, live: &FixedBitSet) -> bool {
    !matches!(action, Action::Assign(var, value) if is_dead(*var, live) || *value == Expr::Var(*var))
}

fn is_dead(var: Var, live: &FixedBitSet) -> bool {
    var.index().is_some_and(|index| !live.contains(index))
}
