//! Cuts off what follows a call that never returns, and drops the functions that nothing calls.
//!
//! Before: `if x < 0 { Sys.error(1) }; use(x)`, where x may be anything
//! After:  the error's path ends there, so x is known not to be negative
//!
//! A function returns if some path to a `return` has only calls that return.

use crate::optimiser::analysis::postorder;
use crate::optimiser::ir::{Block, BlockId, Callee, Exit, Function, Id, Module, PerFunction};
use crate::optimiser::passes::jumps::simplify_jumps;

pub(crate) fn cut_after_no_return(module: &mut Module) {
    let mut returns = module.functions.each_with(false);
    let order = module.callees_first([Callee::START]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in &order {
            if !returns[id] && can_return(&module.functions[id], &returns) {
                returns[id] = true;
                changed = true;
            }
        }
    }
    for function in module.functions.iter_mut() {
        for block in function.blocks.iter_mut() {
            if let Some(last) = first_stop(block, &returns) {
                block.steps.truncate(last + 1);
                block.exit = Exit::Never;
            }
        }
        simplify_jumps(function);
    }
    drop_uncalled(module);
}

fn first_stop(block: &Block, returns: &PerFunction<bool>) -> Option<usize> {
    block
        .steps
        .iter()
        .position(|step| step.action.call().is_some_and(|call| !returns[call.callee]))
}

fn can_return(function: &Function, returns: &PerFunction<bool>) -> bool {
    let passable = |id: BlockId| Some(&function.blocks[id]).filter(|block| first_stop(block, returns).is_none());
    let reached = postorder(&function.blocks, [BlockId::ENTRY], |id| {
        passable(id).into_iter().flat_map(|block| block.exit.targets()).copied()
    });
    reached
        .into_iter()
        .filter_map(passable)
        .any(|block| matches!(block.exit, Exit::Return(_)))
}

fn drop_uncalled(module: &mut Module) {
    let mut kept = module.callees_first([Callee::START]);
    kept.sort_unstable();
    let mut ids = module.functions.ids();
    module
        .functions
        .retain(|_| ids.next().is_some_and(|id| kept.binary_search(&id).is_ok()));
    for call in module.functions.iter_mut().flat_map(Function::calls_mut) {
        call.callee = Callee::new(kept.binary_search(&call.callee).expect("what is called is kept"));
    }
}
