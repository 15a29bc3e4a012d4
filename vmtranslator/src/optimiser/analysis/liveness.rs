//! Which of a function's own variables hold a value that may yet be read.

use fixedbitset::FixedBitSet;

use crate::optimiser::ir::{Action, Block, BlockId, Expr, Function, PerBlock};

pub(crate) struct Liveness {
    on_entry: PerBlock<FixedBitSet>,
}

impl Liveness {
    pub(crate) fn of(function: &Function) -> Self {
        Self::solve(function, |_, _| true)
    }

    /// Counts only the reads of the actions that are `needed`, given what is live after them.
    pub(crate) fn solve(function: &Function, needed: impl Fn(&Action, &FixedBitSet) -> bool) -> Self {
        let mut this = Self {
            on_entry: function
                .blocks
                .each_with(FixedBitSet::with_capacity(function.variables)),
        };
        let order = function.block_order();
        let mut is_stale = function.blocks.each_with(true);
        let mut predecessors = function.blocks.each_with(Vec::new());
        order.iter().for_each(|&id| {
            function.blocks[id]
                .exit
                .targets()
                .iter()
                .for_each(|&target| predecessors[target].push(id))
        });
        while order.iter().any(|&id| is_stale[id]) {
            for &id in order.iter().rev() {
                if !std::mem::take(&mut is_stale[id]) {
                    continue;
                }
                let mut live = this.before_exit(&function.blocks[id]);
                for step in function.blocks[id].steps.iter().rev() {
                    if needed(&step.action, &live) {
                        Self::step_back(&mut live, &step.action);
                    }
                }
                if live != this.on_entry[id] {
                    this.on_entry[id] = live;
                    predecessors[id].iter().for_each(|&from| is_stale[from] = true);
                }
            }
        }
        this
    }

    pub(crate) fn on_entry(&self, block: BlockId) -> &FixedBitSet {
        &self.on_entry[block]
    }

    pub(crate) fn after_exit(&self, block: &Block) -> FixedBitSet {
        let mut live = FixedBitSet::with_capacity(self.on_entry[BlockId::ENTRY].len());
        block
            .exit
            .targets()
            .iter()
            .for_each(|&target| live.union_with(&self.on_entry[target]));
        live
    }

    pub(crate) fn before_exit(&self, block: &Block) -> FixedBitSet {
        let mut live = self.after_exit(block);
        block.exit.operands().for_each(|operand| read(&mut live, operand));
        live
    }

    /// From what is live after an action to what is live before it.
    pub(crate) fn step_back(live: &mut FixedBitSet, action: &Action) {
        if let Some(index) = action.target().and_then(|var| var.index()) {
            live.remove(index);
        }
        action.operands().for_each(|operand| read(live, operand));
    }
}

fn read(live: &mut FixedBitSet, expr: &Expr) {
    expr.for_each_var(&mut |var| live.extend(var.index()));
}
