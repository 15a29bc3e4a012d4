//! Works out before a loop what is the same on each of its passes.
//!
//! Before: `loop { [y * 32 + x] = 0; x = x + 1 }`
//! After:  `t = y * 32; loop { [t + x] = 0; x = x + 1 }`
//!
//! Relies on: an expression without loads has no effect, so it does no harm on a path that did not want it.

use rustc_hash::FxHashSet;

use crate::optimiser::analysis::Loops;
use crate::optimiser::ir::{Action, Block, BlockId, Exit, Expr, Function, Var};

/// Fetching the value takes two words.
const CHEAPEST: usize = 4;

pub(crate) fn hoist_invariants(function: &mut Function) {
    let loops = Loops::of(function);
    // Outer loops come first, and leave to inner ones only what they change.
    for body in &loops.bodies {
        let is_entered_midway = body[1..]
            .iter()
            .flat_map(|&id| &loops.predecessors[id])
            .any(|from| !body.contains(from));
        if !is_entered_midway {
            hoist(function, body, &loops);
        }
    }
}

fn hoist(function: &mut Function, body: &[BlockId], loops: &Loops) {
    let actions = || {
        body.iter()
            .flat_map(|&id| &function.blocks[id].steps)
            .map(|step| &step.action)
    };
    let written: FxHashSet<Var> = actions().filter_map(Action::target).collect();
    let has_calls = actions().any(|action| action.call().is_some());
    let varies = |part: &Expr| match part {
        Expr::Var(var) => written.contains(var) || (var.is_fixed() && has_calls),
        other => matches!(other, Expr::Load(_) | Expr::Truth(_)),
    };
    let mut hoisted: Vec<Expr> = Vec::new();
    let first = function.variables;
    let mut replacement = |part: &Expr| {
        // A constant that is added stays, since an address takes it almost for nothing.
        if part.offset().1 != 0 || part.size() < CHEAPEST || part.any(&mut |part| varies(part)) {
            return None;
        }
        let index = hoisted.iter().position(|known| known == part).unwrap_or_else(|| {
            hoisted.push(part.clone());
            hoisted.len() - 1
        });
        Some(Expr::Var(Var::own(first + index)))
    };
    for id in usual_blocks(function, body) {
        let Block { steps, exit, .. } = &mut function.blocks[id];
        let operands = steps.iter_mut().flat_map(|step| step.action.operands_mut());
        operands
            .chain(exit.operands_mut())
            .for_each(|operand| _ = operand.rewrite(&mut replacement));
    }
    if hoisted.is_empty() {
        return;
    }
    let origin = function.blocks[body[0]].origin;
    let assign = |value| Action::Assign(function.new_var(), value).at(origin);
    let steps = hoisted.into_iter().map(assign).collect();
    let before = function.blocks.push(Block::new(steps, Exit::Jump(body[0]), origin));
    loops.divert_entries(function, body, before);
}

/// Those that most passes of the loop run, by a guess that each branch within it goes either way as often.
fn usual_blocks(function: &Function, body: &[BlockId]) -> Vec<BlockId> {
    let mut blocks = body.to_vec();
    blocks.sort_unstable();
    let mut shares = vec![0.0; blocks.len()];
    shares[0] = 1.0;
    for (at, &id) in blocks.iter().enumerate() {
        let targets = function.blocks[id].exit.targets().iter();
        let onward: Vec<_> = targets.filter_map(|target| blocks.binary_search(target).ok()).collect();
        for &next in onward.iter().filter(|&&next| next > at) {
            shares[next] += shares[at] / onward.len() as f32;
        }
    }
    let usual = blocks.into_iter().zip(shares).filter(|&(_, share)| share >= 0.25);
    usual.map(|(id, _)| id).collect()
}
