//! Works out only once what is wanted again while it still has the same value.
//!
//! Before: `if [p + 5] == 1 goto b1 else b2`  `b2: x = [p + 5] + y * 32; z = y * 32`
//! After:  `t = [p + 5]; if t == 1 goto b1 else b2`  `b2: u = y * 32; x = t + u; z = u`
//!
//! Each place that works out such an expression also keeps it, and later passes undo that where it is not used again.
//! A load is never kept from one pass of a loop to the next, nor from a constant address, so polling still polls.

use assembler::memory::SCREEN;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::optimiser::analysis::Loops;
use crate::optimiser::ir::{Action, Block, Expr, Function, Id, Provenance, Step, Var};

/// Keeping a value and fetching it again take four words.
const CHEAPEST: usize = 4;
/// The work for each step grows with the number of candidates.
const MOST_CANDIDATES: usize = 256;

pub(crate) fn share_common(function: &mut Function) {
    let repeated = repeated(function);
    if repeated.is_empty() {
        return;
    }
    let candidates = Candidates {
        kept_in: repeated.iter().map(|_| function.new_var()).collect(),
        numbers: repeated.iter().cloned().zip(0..).collect(),
        exprs: repeated,
    };
    let mut on_entry = function.blocks.each_with(None::<FixedBitSet>);
    let heads: FixedBitSet = Loops::of(function).bodies.iter().map(|body| body[0].index()).collect();
    for id in function.block_order() {
        let at_hand = on_entry[id].take().filter(|_| !heads.contains(id.index()));
        let mut at_hand = at_hand.unwrap_or_else(|| FixedBitSet::with_capacity(candidates.exprs.len()));
        candidates.rewrite(&mut function.blocks[id], &mut at_hand);
        for &target in function.blocks[id].exit.targets() {
            on_entry[target]
                .get_or_insert_with(|| at_hand.clone())
                .intersect_with(&at_hand);
        }
    }
}

fn repeated(function: &Function) -> Vec<Expr> {
    let mut pending: Vec<_> = function.operands().collect();
    let (mut counts, mut found) = (FxHashMap::<&Expr, usize>::default(), Vec::new());
    while let Some(expr) = pending.pop() {
        if is_worth_keeping(expr) {
            let count = counts.entry(expr).or_default();
            *count += 1;
            found.extend((*count == 2).then(|| expr.clone()));
        }
        pending.extend(expr.children());
    }
    found.truncate(MOST_CANDIDATES);
    found
}

/// Adding a constant is no work to speak of, and truth values are to become branches.
fn is_worth_keeping(expr: &Expr) -> bool {
    let is_unfit = &mut |part: &Expr| match part {
        Expr::Load(address) => matches!(address.offset(), (None, _) | (_, SCREEN_START..)),
        other => matches!(other, Expr::Truth(_)),
    };
    const SCREEN_START: i16 = SCREEN as i16;
    expr.offset().1 == 0 && expr.size() >= CHEAPEST && !expr.any(is_unfit)
}

struct Candidates {
    exprs: Vec<Expr>,
    numbers: FxHashMap<Expr, usize>,
    kept_in: Vec<Var>,
}

impl Candidates {
    fn rewrite(&self, block: &mut Block, at_hand: &mut FixedBitSet) {
        let mut steps = Vec::new();
        for mut step in std::mem::take(&mut block.steps) {
            let original = step.action.clone();
            for operand in step.action.operands_mut() {
                self.share(operand, at_hand, &mut steps, step.origin);
            }
            let lost: Vec<_> = at_hand
                .ones()
                .filter(|&it| original.disturbs(&self.exprs[it]))
                .collect();
            lost.into_iter().for_each(|number| at_hand.remove(number));
            steps.push(step);
        }
        for operand in block.exit.operands_mut() {
            self.share(operand, at_hand, &mut steps, block.origin);
        }
        block.steps = steps;
    }

    fn share(&self, expr: &mut Expr, at_hand: &mut FixedBitSet, steps: &mut Vec<Step>, origin: Provenance) {
        expr.rewrite(&mut |part| {
            let &number = self.numbers.get(part)?;
            if !at_hand.put(number) {
                let mut value = part.clone();
                for child in value.children_mut() {
                    self.share(child, at_hand, steps, origin);
                }
                steps.push(Action::Assign(self.kept_in[number], value).at(origin));
            }
            Some(Expr::Var(self.kept_in[number]))
        });
    }
}
