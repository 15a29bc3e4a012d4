//! Moves a value that is used once into the step that uses it, so that it can stay in a register.
//!
//! Before: `that = a + i; t = [that]; x = t + 1`
//! After:  `x = [a + i] + 1`
//!
//! Relies on: no step in between changes what the value reads. So no load moves across a call, or a store that
//! may reach it.

use assembler::memory::KBD;
use rustc_hash::FxHashMap;

use crate::optimiser::analysis::Liveness;
use crate::optimiser::ir::{Action, Block, Expr, Function, Var};

/// How far a value is moved, which keeps the pass linear.
const WINDOW: usize = 24;

pub(crate) fn build_trees(function: &mut Function) {
    let liveness = Liveness::of(function);
    for block in function.blocks.iter_mut() {
        let users = sole_users(block, &liveness);
        let mut is_moved = vec![false; block.steps.len()];
        for (at, user) in users.into_iter().enumerate() {
            if let Some(user) = user.filter(|user| user - at <= WINDOW && !is_moved[at]) {
                try_move(block, at, user, &mut is_moved);
            }
        }
        let mut is_moved = is_moved.into_iter();
        block.steps.retain(|_| is_moved.next() == Some(false));
        block.exit.simplify();
    }
}

/// For each step, the one step that reads its result, once. The exit counts as a step after the last.
fn sole_users(block: &Block, liveness: &Liveness) -> Vec<Option<usize>> {
    let mut readers: FxHashMap<Var, Option<usize>> = liveness
        .after_exit(block)
        .ones()
        .map(|index| (Var::own(index), None))
        .collect();
    let read = |readers: &mut FxHashMap<_, _>, operand: &Expr, at: usize| {
        operand.for_each_var(&mut |var| {
            _ = readers
                .entry(var)
                .and_modify(|reader| *reader = None)
                .or_insert(Some(at))
        });
    };
    block
        .exit
        .operands()
        .for_each(|operand| read(&mut readers, operand, block.steps.len()));
    let mut users = vec![None; block.steps.len()];
    for (at, step) in block.steps.iter().enumerate().rev() {
        users[at] = step
            .action
            .target()
            .filter(|var| !var.is_fixed())
            .and_then(|var| readers.remove(&var))
            .flatten();
        step.action
            .operands()
            .for_each(|operand| read(&mut readers, operand, at));
    }
    users
}

fn try_move(block: &mut Block, at: usize, user: usize, is_moved: &mut [bool]) {
    let (before, after) = block.steps.split_at_mut(user);
    let (source, between) = before[at..].split_first_mut().expect("a user comes after its value");
    match (&mut source.action, after.first_mut().map(|step| &mut step.action)) {
        // As part of a condition it might be skipped, and a recording of keys may count the reads.
        (Action::Assign(_, value), _) if *value == Expr::load(Expr::Const(KBD as i16)) => {}
        (Action::Assign(var, value), mut user_action) if !between.iter().any(|step| step.action.disturbs(value)) => {
            let operands: Vec<_> = user_action.as_mut().map_or_else(
                || block.exit.operands_mut().collect(),
                |action| action.operands_mut().collect(),
            );
            if operands
                .iter()
                .all(|operand| operand.depth() + value.depth() <= Expr::DEEPEST)
            {
                operands.into_iter().for_each(|operand| {
                    _ = operand.rewrite(&mut |part| (*part == Expr::Var(*var)).then(|| value.clone()))
                });
                is_moved[at] = true;
            }
        }
        // A call cannot move, but its result can go straight to where it is copied.
        (Action::Call(call), Some(Action::Assign(target, Expr::Var(copied))))
            if between.is_empty() && call.result == Some(*copied) =>
        {
            call.result = Some(*target);
            is_moved[user] = true;
        }
        _ => {}
    }
}
