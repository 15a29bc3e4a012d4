//! What each variable holds at each point of a function: a range of values, and perhaps a copy of another variable.
//! A branch narrows the ranges of what it tests.

use assembler::memory::HEAP;

use super::Liveness;
use crate::optimiser::ir::{
    Action, Block, BlockId, Exit, Expr, Function, Module, PerBlock, PerFunction, Range, Test, Var,
};

/// What holds throughout the program.
pub(crate) struct Knowledge {
    /// For each fixed cell, what a read of it can give.
    pub(crate) cells: Vec<Range>,
    /// For each function, what it can return.
    pub(crate) results: PerFunction<Range>,
}

impl Knowledge {
    pub(crate) fn new(module: &Module, cells: Vec<Range>) -> Self {
        Self {
            cells,
            results: module.functions.map(|function| function.result),
        }
    }

    pub(crate) fn nothing_of_cells() -> Vec<Range> {
        vec![Range::ANY; HEAP.into()]
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Fact {
    range: Range,
    copy_of: Option<Var>,
}

#[derive(Clone, Copy)]
struct Slot {
    fact: Fact,
    /// When the fact was set, when the variable was last assigned, and so whether a copy is still one.
    set_at: u64,
    assigned_at: u64,
}

/// The solution, and a cursor that walks through a block of it.
pub(crate) struct Values<'a> {
    knowledge: &'a Knowledge,
    /// For each block, the variables that are live on entry.
    live: PerBlock<Vec<usize>>,
    /// For each block that can be reached, the facts about those.
    on_entry: PerBlock<Option<Vec<Fact>>>,
    slots: Vec<Slot>,
    clock: u64,
    entered_at: u64,
}

impl<'a> Values<'a> {
    pub(crate) fn of(function: &Function, knowledge: &'a Knowledge) -> Self {
        let liveness = Liveness::of(function);
        let unknown = Slot {
            fact: Fact {
                range: Range::ANY,
                copy_of: None,
            },
            set_at: 0,
            assigned_at: 0,
        };
        let live = function
            .blocks
            .ids()
            .map(|id| liveness.on_entry(id).ones().collect())
            .collect();
        let mut this = Self {
            knowledge,
            live,
            on_entry: function.blocks.each_with(None),
            slots: vec![unknown; function.variables],
            clock: 1,
            entered_at: 1,
        };
        function.params.iter().for_each(|param| {
            this.assign(
                param.var,
                Fact {
                    range: param.range,
                    copy_of: None,
                },
            )
        });
        this.on_entry[BlockId::ENTRY] = Some(this.facts_for(BlockId::ENTRY));

        let order = function.block_order();
        let mut ranks = function.blocks.each_with(0);
        order.iter().enumerate().for_each(|(rank, &id)| ranks[id] = rank);
        // The earliest block first, so that a loop settles before what follows it is looked at.
        let mut pending = std::collections::BTreeSet::from([0]);
        while let Some(rank) = pending.pop_first() {
            let block = &function.blocks[order[rank]];
            this.enter(order[rank]);
            block.steps.iter().for_each(|step| this.step(&step.action));
            for (index, &target) in block.exit.targets().iter().enumerate() {
                let facts = match &block.exit {
                    Exit::Branch(test, _) => this.facts_if(test, index == 0, target),
                    _ => Some(this.facts_for(target)),
                };
                let bounds = (ranks[target] <= rank).then(|| bounds([block, &function.blocks[target]]));
                if facts.is_some_and(|facts| this.merge(target, facts, bounds.as_deref())) {
                    pending.insert(ranks[target]);
                }
            }
        }
        this
    }

    /// Moves to the start of a block. Says whether it can be reached.
    pub(crate) fn enter(&mut self, block: BlockId) -> bool {
        self.clock += 1;
        self.entered_at = self.clock;
        for (&index, &fact) in self.live[block].iter().zip(self.on_entry[block].iter().flatten()) {
            self.slots[index].fact = fact;
            self.slots[index].set_at = self.clock;
        }
        self.on_entry[block].is_some()
    }

    /// Moves past an action.
    pub(crate) fn step(&mut self, action: &Action) {
        let (range, copy_of) = match action {
            Action::Assign(_, Expr::Var(source)) if !source.is_fixed() => {
                (self.fact(*source).range, self.copy_of(*source).or(Some(*source)))
            }
            Action::Assign(_, value) => (self.range(value), None),
            Action::Call(call) => (self.knowledge.results[call.callee], None),
            Action::Read(_) => (Range::ANY, None),
            Action::Store { .. } => return,
        };
        if let Some(var) = action.target() {
            self.assign(
                var,
                Fact {
                    range,
                    copy_of: copy_of.filter(|&source| source != var),
                },
            );
        }
    }

    pub(crate) fn range(&self, expr: &Expr) -> Range {
        match expr {
            Expr::Const(value) => Range::exactly(*value),
            Expr::Var(var) => self.fact(*var).range,
            Expr::Load(_) => Range::ANY,
            Expr::Unary(operator, operand) => self.range(operand).unary(*operator),
            Expr::Binary(operator, operands) => self.range(&operands[0]).binary(*operator, self.range(&operands[1])),
            Expr::Times(operand, factor) => self.range(operand).times(*factor),
            Expr::Truth(test) => self
                .outcome(test)
                .map_or(Range::BOOLEAN, |holds| Range::exactly(-i16::from(holds))),
        }
    }

    pub(crate) fn outcome(&self, test: &Test) -> Option<bool> {
        let [left, right] = test.operands.each_ref().map(|operand| self.range(operand));
        let is_possible = |jump| left.passing(jump, right).is_some();
        (is_possible(test.jump) != is_possible(test.jump.negated())).then(|| is_possible(test.jump))
    }

    pub(crate) fn copy_of(&self, var: Var) -> Option<Var> {
        self.fact(var).copy_of
    }

    fn fact(&self, var: Var) -> Fact {
        match var.index().map(|index| self.slots[index]) {
            Some(Slot { fact, set_at, .. }) if set_at >= self.entered_at => {
                let is_unchanged = |source: &Var| {
                    source
                        .index()
                        .is_some_and(|index| self.slots[index].assigned_at < set_at)
                };
                Fact {
                    copy_of: fact.copy_of.filter(is_unchanged),
                    ..fact
                }
            }
            _ => Fact {
                range: var
                    .address()
                    .map_or(Range::ANY, |address| self.knowledge.cells[usize::from(address)]),
                copy_of: None,
            },
        }
    }

    fn assign(&mut self, var: Var, fact: Fact) {
        self.clock += 1;
        if let Some(index) = var.index() {
            self.slots[index] = Slot {
                fact,
                set_at: self.clock,
                assigned_at: self.clock,
            };
        }
    }

    fn facts_for(&self, block: BlockId) -> Vec<Fact> {
        self.live[block]
            .iter()
            .map(|&index| self.fact(Var::own(index)))
            .collect()
    }

    /// The facts on one side of a branch, unless that side is never taken.
    fn facts_if(&self, test: &Test, holds: bool, block: BlockId) -> Option<Vec<Fact>> {
        let jump = if holds { test.jump } else { test.jump.negated() };
        let [left, right] = test.operands.each_ref().map(|operand| self.range(operand));
        let narrowed = [left.passing(jump, right)?, right.passing(jump.mirrored(), left)?];
        let mut facts = self.facts_for(block);
        for (operand, range) in test.operands.iter().zip(narrowed) {
            let (Some(&Expr::Var(var)), offset) = operand.offset() else {
                continue;
            };
            // Taking the offset off again is exact, unless that wraps for some of the values.
            let range = Some(range.difference(Range::exactly(offset)))
                .filter(|&range| Range::ANY.contains(range))
                .unwrap_or(Range::ANY);
            if let Some(position) = var
                .index()
                .and_then(|index| self.live[block].binary_search(&index).ok())
            {
                facts[position].range = facts[position].range.intersection(range)?;
            }
        }
        Some(facts)
    }

    /// Says whether the block has learnt anything. The way back to a loop's head has `bounds`.
    fn merge(&mut self, block: BlockId, facts: Vec<Fact>, bounds: Option<&[i32]>) -> bool {
        let Some(known) = &mut self.on_entry[block] else {
            self.on_entry[block] = Some(facts);
            return true;
        };
        let mut changed = false;
        for (old, new) in known.iter_mut().zip(facts) {
            let range = match bounds {
                Some(bounds) => old.range.widened(new.range, bounds),
                None => old.range.union(new.range),
            };
            let merged = Fact {
                range,
                copy_of: old.copy_of.filter(|_| old.copy_of == new.copy_of),
            };
            changed |= std::mem::replace(old, merged) != merged;
        }
        changed
    }
}

/// The values around the constants that a loop's last block and its head compare with.
fn bounds(blocks: [&Block; 2]) -> Vec<i32> {
    let mut bounds = Vec::new();
    for block in blocks {
        if let Exit::Branch(
            Test {
                operands: [left, Expr::Const(right)],
                ..
            },
            _,
        ) = &block.exit
        {
            let bound = i32::from(right.wrapping_sub(left.offset().1));
            bounds.extend((bound - 1..=bound + 1).filter(|&bound| i16::try_from(bound).is_ok()));
        }
    }
    bounds
}
