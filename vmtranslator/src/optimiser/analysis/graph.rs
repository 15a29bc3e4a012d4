//! The orders of blocks and of functions, and the one graph walk that they share.

use crate::optimiser::ir::{BlockId, Callee, Function, Id, IdVec, Module};

impl Module {
    /// The functions that `roots` lead to, each after those that it calls, but for recursion.
    pub(crate) fn callees_first(&self, roots: impl IntoIterator<Item = Callee>) -> Vec<Callee> {
        postorder(&self.functions, roots, |id| {
            self.functions[id].calls().map(|call| call.callee)
        })
    }
}

impl Function {
    /// The blocks that can be reached, each before those that it leads to, but for loops.
    pub(crate) fn block_order(&self) -> Vec<BlockId> {
        let mut order = postorder(&self.blocks, [BlockId::ENTRY], |id| {
            self.blocks[id].exit.targets().iter().rev().copied()
        });
        order.reverse();
        order
    }
}

/// The nodes that `roots` lead to, each after those that it leads to, but for cycles.
pub(crate) fn postorder<I: Id, T, Next: Iterator<Item = I>>(
    nodes: &IdVec<I, T>,
    roots: impl IntoIterator<Item = I>,
    successors: impl Fn(I) -> Next,
) -> Vec<I> {
    let (mut order, mut seen, mut path) = (Vec::new(), nodes.each_with(false), Vec::new());
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, successors(root)));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&next| !std::mem::replace(&mut seen[next], true)) {
                Some(next) => path.push((next, successors(next))),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}
