//! Finds loads and stores that are known to reach below the heap, where the optimiser does not keep the book's layout.

use assembler::memory::{HEAP, THAT, THIS};

use super::Unfit;
use super::analysis::{Knowledge, Values};
use super::ir::{Action, BlockId, Callee, Expr, Function, Module, Operator, PerFunction, Provenance, Range};

pub(super) fn check(module: &Module, cells: &[Range]) -> Result<(), Unfit> {
    let functions = &module.functions;
    let mut cells = cells.to_vec();
    // Until a program sets them, both pointers are 0 unless a script has set them.
    cells[usize::from(THIS)..=usize::from(THAT)].fill(Range::exactly(0));
    let knowledge = Knowledge::new(module, cells);
    // For each function, the parameters that it is sure to use as addresses, each with its offset.
    let mut pointers = functions.each_with(Vec::new());
    for id in module.callees_first([Callee::START]) {
        pointers[id] = pointer_params(&functions[id], &pointers);
    }
    for function in functions.iter() {
        let mut values = Values::of(function, &knowledge);
        for (id, block) in function.blocks.with_ids() {
            if !values.enter(id) {
                continue;
            }
            let check = |values: &Values, addresses: Vec<(&Expr, i16)>, origin: Provenance| {
                let below_heap = Range {
                    low: 0,
                    high: i32::from(HEAP) - 1,
                };
                let strays = |&(base, offset): &(&Expr, i16)| {
                    below_heap.contains(values.range(base).binary(Operator::Add, Range::exactly(offset)))
                };
                if addresses.iter().any(strays) {
                    Err(Unfit::at(
                        origin.command as usize,
                        "this reaches below the heap through `this` or `that`",
                    ))
                } else {
                    Ok(())
                }
            };
            for step in &block.steps {
                check(&values, addresses(&step.action, &pointers), step.origin)?;
                values.step(&step.action);
            }
            check(&values, loads(block.exit.operands()), block.origin)?;
        }
    }
    Ok(())
}

fn pointer_params(function: &Function, pointers: &PerFunction<Vec<(usize, i16)>>) -> Vec<(usize, i16)> {
    let entry = &function.blocks[BlockId::ENTRY];
    let mut params: Vec<_> = function.params.iter().map(|param| Some(Expr::Var(param.var))).collect();
    let mut found = Vec::new();
    let mut note = |params: &[Option<Expr>], addresses: Vec<(&Expr, i16)>| {
        for (address, more) in addresses {
            let (base, offset) = address.offset();
            found.extend(
                params
                    .iter()
                    .position(|param| base.is_some() && param.as_ref() == base)
                    .map(|index| (index, offset.wrapping_add(more))),
            );
        }
    };
    for step in &entry.steps {
        note(&params, addresses(&step.action, pointers));
        params
            .iter_mut()
            .for_each(|param| _ = param.take_if(|param| step.action.target().is_some_and(|var| param.reads(var))));
    }
    note(&params, loads(entry.exit.operands()));
    found.sort_unstable();
    found.dedup_by_key(|(index, _)| *index);
    found
}

/// The addresses that an action uses, each as an expression and an offset.
fn addresses<'a>(action: &'a Action, pointers: &PerFunction<Vec<(usize, i16)>>) -> Vec<(&'a Expr, i16)> {
    let mut addresses = loads(action.operands());
    match action {
        Action::Store { address, .. } => addresses.push((address, 0)),
        Action::Call(call) => addresses.extend(
            pointers[call.callee]
                .iter()
                .map(|&(index, offset)| (&call.arguments[index], offset)),
        ),
        Action::Assign(..) | Action::Read(_) => {}
    }
    addresses
}

fn loads<'a>(operands: impl Iterator<Item = &'a Expr>) -> Vec<(&'a Expr, i16)> {
    let (mut pending, mut found): (Vec<_>, _) = (operands.collect(), Vec::new());
    while let Some(expr) = pending.pop() {
        if let Expr::Load(address) = expr {
            found.push((&**address, 0));
        }
        pending.extend(expr.children());
    }
    found
}
