//! Removes the parameters that a function does not read and the results that no caller needs.
//!
//! Before: `s = String.appendChar(s, 65, this, that)`
//! After:  `String.appendChar(s, 65)`, since it reads neither pointer and returns its first parameter

use crate::optimiser::analysis::Liveness;
use crate::optimiser::ir::{Action, BlockId, Exit, Expr, Function, Module, Step};
use crate::optimiser::passes::dead_code::remove_dead_code;

pub(crate) fn trim_signatures(module: &mut Module) {
    forward_returned_params(module);
    remove_unwanted_results(module);
    remove_unread_params(module);
}

/// The parameter that a function always returns as it got it.
fn returned_param(function: &Function) -> Option<usize> {
    let mut returned = function.blocks.iter().filter_map(|block| {
        if let Exit::Return(value) = &block.exit {
            Some(value)
        } else {
            None
        }
    });
    let &Some(Expr::Var(var)) = returned.next()? else {
        return None;
    };
    let is_sole = returned.all(|value| *value == Some(Expr::Var(var)))
        && function.actions().all(|action| action.target() != Some(var));
    function.params.iter().position(|param| param.var == var && is_sole)
}

fn forward_returned_params(module: &mut Module) {
    let returned = module.functions.map(returned_param);
    for function in module.functions.iter_mut() {
        for id in function.blocks.ids() {
            let mut steps = Vec::new();
            for Step { mut action, origin } in std::mem::take(&mut function.blocks[id].steps) {
                let mut after = None;
                if let Action::Call(call) = &mut action
                    && let Some(index) = returned[call.callee]
                    && let Some(result) = call.result.take()
                {
                    let kept = function.new_var();
                    steps.push(
                        Action::Assign(kept, std::mem::replace(&mut call.arguments[index], Expr::Var(kept))).at(origin),
                    );
                    after = Some(Action::Assign(result, Expr::Var(kept)).at(origin));
                }
                steps.extend([action.at(origin)].into_iter().chain(after));
            }
            function.blocks[id].steps = steps;
        }
    }
}

fn remove_unwanted_results(module: &mut Module) {
    let mut is_wanted = module.functions.each_with(false);
    module
        .functions
        .iter()
        .flat_map(Function::calls)
        .for_each(|call| is_wanted[call.callee] |= call.result.is_some());
    for (function, _) in module
        .functions
        .iter_mut()
        .zip(is_wanted.iter())
        .filter(|(_, is_wanted)| !**is_wanted)
    {
        function
            .blocks
            .iter_mut()
            .filter(|block| matches!(block.exit, Exit::Return(_)))
            .for_each(|block| block.exit = Exit::Return(None));
    }
}

/// A parameter that is only passed on to parameters that nobody reads is unread too, also around a recursion. So all
/// start as unread, and each function is looked at with only the arguments that are known to be read.
fn remove_unread_params(module: &mut Module) {
    let order = module.callees_first(module.functions.ids());
    let functions = &mut module.functions;
    let mut is_read = functions.map(|function| vec![false; function.params.len()]);
    let mut callers = functions.each_with(Vec::new());
    order
        .iter()
        .for_each(|&id| functions[id].calls().for_each(|call| callers[call.callee].push(id)));
    let mut trimmed = functions.each_with(None);
    while order.iter().any(|&id| trimmed[id].is_none()) {
        for &id in &order {
            if trimmed[id].is_some() {
                continue;
            }
            let mut function = functions[id].clone();
            function
                .calls_mut()
                .for_each(|call| keep(&mut call.arguments, &is_read[call.callee]));
            remove_dead_code(&mut function);
            let liveness = Liveness::of(&function);
            let now: Vec<_> = function
                .params
                .iter()
                .map(|param| {
                    param
                        .var
                        .index()
                        .is_some_and(|index| liveness.on_entry(BlockId::ENTRY).contains(index))
                })
                .collect();
            keep(&mut function.params, &now);
            trimmed[id] = Some(function);
            if now != is_read[id] {
                is_read[id] = now;
                callers[id].iter().for_each(|&caller| trimmed[caller] = None);
            }
        }
    }
    *functions = trimmed.drain(..).flatten().collect();
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}
