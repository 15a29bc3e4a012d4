//! Who calls whom.

use super::{Loops, postorder};
use crate::optimiser::ir::{Callee, Module, PerBlock, PerFunction};

/// Only calls that return count. A function that never returns needs nothing of its callers kept, so the official
/// OS's `Sys.error`, which prints and so divides and so may call `Sys.error`, makes no cycle.
pub(crate) struct CallGraph {
    /// Functions that call one another, each group after those that it calls.
    pub(crate) groups: Vec<Vec<Callee>>,
    pub(crate) returns: PerFunction<bool>,
    group_of: PerFunction<usize>,
    is_recursive: PerFunction<bool>,
}

impl CallGraph {
    pub(crate) fn of(module: &Module) -> Self {
        let functions = &module.functions;
        let returns = functions.map(|function| function.returns());
        let mut callees = functions.each_with(Vec::new());
        let mut callers = functions.each_with(Vec::new());
        for (caller, function) in functions.with_ids() {
            for call in function.calls().filter(|call| returns[call.callee]) {
                callees[caller].push(call.callee);
                callers[call.callee].push(caller);
            }
        }
        // Kosaraju's algorithm.
        let mut groups = Vec::new();
        let mut group_of = functions.each_with(usize::MAX);
        for first in postorder(functions, functions.ids(), |id| callers[id].iter().copied())
            .into_iter()
            .rev()
        {
            let mut group = Vec::new();
            let mut pending = vec![first];
            while let Some(id) = pending.pop() {
                if group_of[id] == usize::MAX {
                    group_of[id] = groups.len();
                    group.push(id);
                    pending.extend(&callees[id]);
                }
            }
            groups.extend((!group.is_empty()).then_some(group));
        }
        let is_recursive = functions
            .ids()
            .map(|id| callees[id].iter().any(|&callee| group_of[callee] == group_of[id]))
            .collect();
        Self {
            groups,
            returns,
            group_of,
            is_recursive,
        }
    }

    pub(crate) fn is_recursive(&self, function: Callee) -> bool {
        self.is_recursive[function]
    }

    /// Whether the caller may be entered again before this call returns.
    pub(crate) fn reenters(&self, caller: Callee, callee: Callee) -> bool {
        self.returns[callee] && self.group_of[caller] == self.group_of[callee]
    }

    /// For each function, a number above 0 and above those of the functions that it calls, but for recursion.
    pub(crate) fn heights(&self, module: &Module) -> PerFunction<u32> {
        let mut heights = module.functions.each_with(0);
        for group in &self.groups {
            let calls = group.iter().flat_map(|&id| module.functions[id].calls());
            let returning = calls.filter(|call| self.returns[call.callee]);
            let height = 1 + returning.map(|call| heights[call.callee]).max().unwrap_or(0);
            group.iter().for_each(|&id| heights[id] = height);
        }
        heights
    }

    /// A guess at how often each block of each function runs.
    pub(crate) fn frequencies(&self, module: &Module) -> PerFunction<PerBlock<f32>> {
        let functions = &module.functions;
        let mut entries = functions.each_with(0.0);
        let mut blocks = functions.each_with(PerBlock::new());
        entries[Callee::START] = 1.0;
        for id in module.callees_first(functions.ids()).into_iter().rev() {
            let entry = f32::min(entries[id] * if self.is_recursive(id) { 16.0 } else { 1.0 }, 1e12);
            blocks[id] = Loops::of(&functions[id])
                .frequencies(&functions[id])
                .map(|share| share * entry);
            for (block, frequency) in functions[id].blocks.iter().zip(blocks[id].iter()) {
                block
                    .steps
                    .iter()
                    .filter_map(|step| step.action.call())
                    .for_each(|call| entries[call.callee] += frequency);
            }
        }
        blocks
    }
}
