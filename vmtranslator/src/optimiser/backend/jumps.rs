//! Sends a jump that leads to another jump straight on, and drops jumps that nothing needs.
//!
//! Before: `@a; D;JLT; …; @b; 0;JMP; (a); @b; 0;JMP; (b)`
//! After:  `@b; D;JLT; …; (a); (b)`

use assembler::Jump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::op::{Op, OpKind};
use crate::codegen::symbols::Symbol;

/// No jump is sent past the `watched` label, and the code after it stays, so that its address is its own.
pub(super) fn shorten_jumps(mut ops: Vec<Op>, watched: Option<Symbol>) -> Vec<Op> {
    let passable = |op: &Op| label(op).filter(|&label| Some(label) != watched);
    let after_labels = |at: usize| &ops[at + ops[at..].iter().map_while(passable).count()..];
    let onward: FxHashMap<Symbol, Symbol> = (0..ops.len())
        .filter_map(|at| Some((label(&ops[at])?, jump_target(after_labels(at))?)))
        .collect();
    for op in &mut ops {
        if let OpKind::AtLabel(target) = &mut op.kind {
            *target = onward.get(target).copied().unwrap_or(*target);
        }
    }
    let mut is_wanted = FxHashSet::default();
    for op in &ops {
        if let OpKind::AtLabel(target) | OpKind::Call(target) = op.kind {
            is_wanted.insert(target);
        }
    }
    let (mut kept, mut is_reached, mut at) = (Vec::new(), true, 0);
    while let Some(&op) = ops.get(at) {
        is_reached |= label(&op).is_some_and(|label| is_wanted.contains(&label));
        let leads_next = |target| ops[at + 2..].iter().map_while(label).any(|label| label == target);
        if jump_target(&ops[at..]).is_some_and(|target| !is_reached || leads_next(target)) && !is_at(watched, &ops, at)
        {
            at += 2;
            continue;
        }
        is_reached &= !matches!(op.kind, OpKind::Compute(_, _, Jump::ALWAYS));
        kept.push(op);
        at += 1;
    }
    kept
}

/// Whether the op at an index has the address of a label.
pub(super) fn is_at(wanted: Option<Symbol>, ops: &[Op], at: usize) -> bool {
    let mut labels = ops[..at].iter().rev().map_while(label);
    labels.any(|label| Some(label) == wanted)
}

fn label(op: &Op) -> Option<Symbol> {
    if let OpKind::Label(label) = op.kind {
        Some(label)
    } else {
        None
    }
}

/// Where the ops go, if they begin with a plain jump.
fn jump_target(ops: &[Op]) -> Option<Symbol> {
    match (ops.first()?.kind, ops.get(1)?.kind) {
        (OpKind::AtLabel(target), OpKind::JUMP) => Some(target),
        _ => None,
    }
}
