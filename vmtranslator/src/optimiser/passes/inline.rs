//! Puts a function's body in place of calls to it.
//!
//! Before: `Memory.poke(a, 7)`
//! After:  `p = a; q = 7; [p] = q`
//!
//! It is done where the code gets no bigger: for the only call of a function, and for tiny functions. With words to
//! spare it is also done where it saves the most cycles for each. Recursive functions, those that never return and
//! `Sys.error` stay.

use rustc_hash::FxHashSet;

use crate::optimiser::analysis::CallGraph;
use crate::optimiser::ir::{Action, Block, BlockId, Call, Callee, Exit, Expr, Function, Id, Module, Var};

/// A function that branches and has grown past this many blocks takes in no more, since analysing it would get slow.
const MOST_BLOCKS: usize = 600;
/// Each function of a chain of calls gets a copy of all below it, so without a bound the work would be quadratic.
const DEEPEST: usize = 32;
/// The biggest function that is copied for speed.
const BIGGEST_COPY: usize = 400;

/// A call, by its function, block and step.
type Site = (Callee, BlockId, usize);

/// Lets the program grow to about `room` words, through calls that are guessed to run at least so often.
pub(crate) fn inline(module: &mut Module, room: usize, least_frequency: f32) {
    let graph = CallGraph::of(module);
    let mut spare = room.saturating_sub(module.size());
    let worthwhile = worthwhile_sites(module, &graph, spare, least_frequency);
    let mut calls = module.functions.each_with(0);
    module
        .functions
        .iter()
        .flat_map(Function::calls)
        .for_each(|call| calls[call.callee] += 1);
    let mut is_free = module.functions.each_with(false);
    let mut depths = module.functions.each_with(0);
    for &caller in graph.groups.iter().flatten() {
        let mut function = module.functions[caller].clone();
        for id in function.blocks.ids() {
            // From the back, so that the steps before a call keep their places.
            for at in (0..function.blocks[id].steps.len()).rev() {
                let Some(&Call { callee, .. }) = function.blocks[id].steps[at].action.call() else {
                    continue;
                };
                let body = &module.functions[callee];
                let has_room = body.blocks.len() == 1 || function.blocks.len() + body.blocks.len() <= MOST_BLOCKS;
                // The callee may have grown since its calls were weighed.
                let mut is_worthwhile = || worthwhile.contains(&(caller, id, at)) && spend(&mut spare, growth(body));
                if has_room && depths[callee] < DEEPEST && (is_free[callee] || is_worthwhile()) {
                    expand(&mut function, id, at, body, calls[callee] > 1);
                    depths[caller] = depths[caller].max(depths[callee] + 1);
                }
            }
        }
        super::jumps::simplify_jumps(&mut function);
        is_free[caller] = can_inline(module, &graph, caller)
            && (calls[caller] == 1 || growth(&function) * calls[caller] <= function.size() + 2);
        module.functions[caller] = function;
    }
}

fn can_inline(module: &Module, graph: &CallGraph, callee: Callee) -> bool {
    let function = &module.functions[callee];
    graph.returns[callee] && !graph.is_recursive(callee) && function.meaning.is_none() && !function.is_watched()
}

/// About how many words more the body takes than a call does. A body that reads each parameter once takes the
/// arguments into its own expressions.
fn growth(callee: &Function) -> usize {
    let per_param = if callee.blocks.len() == 1 && callee.blocks[BlockId::ENTRY].steps.len() <= 2 {
        4
    } else {
        1
    };
    callee.size().saturating_sub(7 + per_param * callee.params.len())
}

fn worthwhile_sites(module: &Module, graph: &CallGraph, mut spare: usize, least_frequency: f32) -> FxHashSet<Site> {
    if spare == 0 {
        return FxHashSet::default();
    }
    let frequencies = graph.frequencies(module);
    let growths = module.functions.map(growth);
    let mut sites = Vec::new();
    for (caller, function) in module.functions.with_ids() {
        for (id, block) in function.blocks.with_ids() {
            for (at, call) in block
                .steps
                .iter()
                .enumerate()
                .filter_map(|(at, step)| Some((at, step.action.call()?)))
            {
                let constants = call
                    .arguments
                    .iter()
                    .filter(|argument| matches!(argument, Expr::Const(_)))
                    .count();
                let saved_cycles = frequencies[caller][id] * (9 + 2 * call.arguments.len() + 4 * constants) as f32;
                let words = growths[call.callee];
                let is_hot = frequencies[caller][id] >= least_frequency;
                if can_inline(module, graph, call.callee) && is_hot && saved_cycles > 2.0 * words as f32 {
                    sites.push((saved_cycles / (words + 1) as f32, words, (caller, id, at)));
                }
            }
        }
    }
    sites.sort_by(|one, other| other.0.total_cmp(&one.0));
    sites.retain(|&(_, words, _)| spend(&mut spare, words));
    sites.into_iter().map(|(.., site)| site).collect()
}

fn spend(spare: &mut usize, words: usize) -> bool {
    let is_affordable = words <= BIGGEST_COPY.min(*spare);
    *spare -= if is_affordable { words } else { 0 };
    is_affordable
}

fn expand(function: &mut Function, id: BlockId, at: usize, callee: &Function, is_one_of_several: bool) {
    let mut body = callee.clone();
    body.rename(|var| var.index().map_or(var, |index| Var::own(function.variables + index)));
    function.variables += body.variables;
    let count = function.blocks.len();
    let moved = |id: BlockId| BlockId::new(count + id.index());
    let first = moved(BlockId::ENTRY);
    let after = moved(body.blocks.next_id());

    let block = &mut function.blocks[id];
    let rest = Block {
        steps: block.steps.split_off(at + 1),
        exit: std::mem::replace(&mut block.exit, Exit::Jump(first)),
        ..*block
    };
    let step = block.steps.pop().expect("the call is there");
    let Action::Call(call) = step.action else {
        unreachable!("only calls are expanded")
    };
    block.steps.extend(
        body.params
            .iter()
            .zip(call.arguments)
            .map(|(param, value)| Action::Assign(param.var, value).at(step.origin)),
    );

    for block in body.blocks.iter_mut() {
        if is_one_of_several {
            let origins = block
                .steps
                .iter_mut()
                .map(|step| &mut step.origin)
                .chain([&mut block.origin]);
            origins.for_each(|origin| origin.payer = step.origin.payer);
        }
        block
            .exit
            .targets_mut()
            .iter_mut()
            .for_each(|target| *target = moved(*target));
        if let Exit::Return(value) = &mut block.exit {
            block.steps.extend(
                call.result
                    .zip(value.take())
                    .map(|(result, value)| Action::Assign(result, value).at(block.origin)),
            );
            block.exit = Exit::Jump(after);
        }
    }
    if let [only] = body.blocks.as_mut_slice() {
        // No blocks are added, so that a long run of such calls stays one block.
        let block = &mut function.blocks[id];
        block.steps.extend(only.steps.drain(..).chain(rest.steps));
        block.exit = rest.exit;
    } else {
        function.blocks.extend(body.blocks.drain(..).chain([rest]));
    }
}
