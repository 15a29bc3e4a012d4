//! Which fixed cells a program may read before it has written them. Those hold whatever a test script put there.

use assembler::memory::STACK;
use fixedbitset::FixedBitSet;

use crate::optimiser::ir::{BlockId, Callee, Exit, Expr, Function, Module, PerFunction};

/// What a call does to the cells below the stack.
#[derive(Clone, PartialEq)]
struct Effect {
    reads_first: FixedBitSet,
    surely_writes: FixedBitSet,
}

pub(crate) fn unset_statics(module: &Module) -> FixedBitSet {
    let none = FixedBitSet::with_capacity(STACK.into());
    let mut all = none.clone();
    all.insert_range(..);
    let best = Effect {
        reads_first: none,
        surely_writes: all,
    };
    let mut effects = module.functions.each_with(best.clone());
    let order = module.callees_first([Callee::START]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in &order {
            let effect = effect(&module.functions[id], &effects, &best);
            changed |= effect != effects[id];
            effects[id] = effect;
        }
    }
    std::mem::take(&mut effects[Callee::START].reads_first)
}

fn effect(function: &Function, effects: &PerFunction<Effect>, best: &Effect) -> Effect {
    let mut effect = best.clone();
    let mut written_on_entry = function.blocks.each_with(best.surely_writes.clone());
    written_on_entry[BlockId::ENTRY].clear();
    let (order, mut is_stale) = (function.block_order(), function.blocks.each_with(true));
    while order.iter().any(|&id| is_stale[id]) {
        for &id in &order {
            if !std::mem::take(&mut is_stale[id]) {
                continue;
            }
            let block = &function.blocks[id];
            let mut written = written_on_entry[id].clone();
            for step in &block.steps {
                step.action
                    .operands()
                    .for_each(|operand| read(operand, &written, &mut effect.reads_first));
                if let Some(call) = step.action.call() {
                    effect
                        .reads_first
                        .extend(effects[call.callee].reads_first.difference(&written));
                    written.union_with(&effects[call.callee].surely_writes);
                }
                written.extend(
                    step.action
                        .target()
                        .and_then(|var| var.address())
                        .filter(|&address| address < STACK)
                        .map(usize::from),
                );
            }
            block
                .exit
                .operands()
                .for_each(|operand| read(operand, &written, &mut effect.reads_first));
            if let Exit::Return(_) = block.exit {
                effect.surely_writes.intersect_with(&written);
            }
            for &target in block.exit.targets() {
                is_stale[target] |= !written_on_entry[target].is_subset(&written);
                written_on_entry[target].intersect_with(&written);
            }
        }
    }
    effect
}

fn read(expr: &Expr, written: &FixedBitSet, unset: &mut FixedBitSet) {
    expr.for_each_var(&mut |var| {
        unset.extend(
            var.address()
                .map(usize::from)
                .filter(|&address| !written.contains(address)),
        )
    });
}
