//! Gives each variable a cell. Callees choose first. A variable that is live across a call avoids the cells that the
//! call may write, and all others share the lowest few, which also makes code alike for [`super::outline`].
//!
//! A variable prefers the cell of a parameter that it is passed to, or of a variable that it is copied from or to, so
//! that the move vanishes.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::FreeCells;
use crate::optimiser::Unfit;
use crate::optimiser::analysis::{CallGraph, Liveness};
use crate::optimiser::ir::{Action, BlockId, Call, Callee, Expr, Function, Module, PerFunction, Var};
use assembler::memory::HEAP;

#[derive(Clone, Default)]
pub(super) struct Frame {
    /// The cell of the return address, if the function returns.
    pub(super) link: Option<u16>,
    /// The variables' cells that a call of it may write, apart from passing the arguments.
    pub(super) writes: FixedBitSet,
    /// What to keep on the stack around each call that may re-enter the function, by its block and step.
    pub(super) saves: FxHashMap<(BlockId, usize), Save>,
}

#[derive(Clone)]
pub(super) struct Save {
    pub(super) cells: Vec<u16>,
    pub(super) book_words: usize,
}

/// Afterwards all variables of the module are fixed cells.
pub(super) fn allocate(
    module: &mut Module,
    graph: &CallGraph,
    free: &mut FreeCells,
) -> Result<PerFunction<Frame>, Unfit> {
    let mut frames = module.functions.each_with(Frame::default());
    let mut cells = Vec::new();
    for group in &graph.groups {
        for &id in group {
            let conflicts = Conflicts::of(module, graph, &frames, id);
            let chosen = conflicts.choose_cells(&mut cells, free)?;
            let link = graph.returns[id].then_some(chosen[chosen.len() - 1]);
            let save = |(site, live, book_words): &(_, Vec<usize>, _)| {
                (
                    *site,
                    Save {
                        cells: live.iter().map(|&var| chosen[var]).chain(link).collect(),
                        book_words: *book_words,
                    },
                )
            };
            frames[id] = Frame {
                link,
                writes: FixedBitSet::new(),
                saves: conflicts.saves.iter().map(save).collect(),
            };
            module.functions[id].rename(|var| var.index().map_or(var, |index| Var::fixed(chosen[index])));
        }
        let mut writes = FixedBitSet::with_capacity(HEAP.into());
        for &id in group {
            let function = &module.functions[id];
            let targets = function
                .actions()
                .filter_map(Action::target)
                .chain(function.calls().flat_map(|call| moved_params(call, module, graph)));
            let saved = frames[id].saves.values().flat_map(|save| save.cells.iter().copied());
            writes.extend(
                targets
                    .filter_map(Var::address)
                    .chain(frames[id].link)
                    .chain(saved)
                    .map(usize::from),
            );
            function
                .calls()
                .filter(|call| graph.returns[call.callee])
                .for_each(|call| writes.union_with(&frames[call.callee].writes));
        }
        group.iter().for_each(|&id| frames[id].writes = writes.clone());
    }
    Ok(frames)
}

/// The parameters that a call writes, if it returns: those whose cells do not hold their arguments already.
fn moved_params<'a>(call: &'a Call, module: &'a Module, graph: &CallGraph) -> impl Iterator<Item = Var> + use<'a> {
    let params = if graph.returns[call.callee] {
        &module.functions[call.callee].params[..]
    } else {
        &[]
    };
    params
        .iter()
        .zip(&call.arguments)
        .filter(|(param, argument)| **argument != Expr::Var(param.var))
        .map(|(param, _)| param.var)
}

/// The last variable is the return address.
struct Conflicts {
    /// For each variable, those that are live at the same time, and the cells that it must avoid.
    neighbours: Vec<FxHashSet<usize>>,
    forbidden: Vec<FixedBitSet>,
    /// For each variable, those that it is copied from or to, and the cells of the parameters that it is passed to.
    partners: Vec<Vec<usize>>,
    wishes: Vec<Vec<u16>>,
    saves: Vec<((BlockId, usize), Vec<usize>, usize)>,
}

impl Conflicts {
    fn of(module: &Module, graph: &CallGraph, frames: &PerFunction<Frame>, id: Callee) -> Self {
        let function: &Function = &module.functions[id];
        let link = function.variables;
        let count = function.variables + 1;
        let mut this = Self {
            neighbours: vec![FxHashSet::default(); count],
            forbidden: vec![FixedBitSet::new(); count],
            partners: vec![Vec::new(); count],
            wishes: vec![Vec::new(); count],
            saves: Vec::new(),
        };
        let params: Vec<_> = function.params.iter().filter_map(|param| param.var.index()).collect();
        params
            .iter()
            .for_each(|&param| this.separate(param, params.iter().copied()));
        this.separate(link, 0..link);
        let liveness = Liveness::of(function);
        for (block_id, block) in function.blocks.with_ids() {
            let mut live = liveness.before_exit(block);
            for (at, step) in block.steps.iter().enumerate().rev() {
                let target = step.action.target().and_then(Var::index);
                let source = if let Action::Assign(_, Expr::Var(source)) = step.action {
                    source.index()
                } else {
                    None
                };
                if let Some(target) = target {
                    this.separate(target, live.ones().filter(|&other| Some(other) != source));
                    this.partners[target].extend(source);
                    source.into_iter().for_each(|source| this.partners[source].push(target));
                }
                let across = live.ones().filter(|&var| Some(var) != target);
                match step.action.call() {
                    Some(call) if graph.reenters(id, call.callee) => {
                        this.saves.push(((block_id, at), across.collect(), call.book_words))
                    }
                    Some(call) if graph.returns[call.callee] => this.call(
                        call,
                        &module.functions[call.callee],
                        &frames[call.callee],
                        across.chain([link]),
                    ),
                    _ => {}
                }
                Liveness::step_back(&mut live, &step.action);
            }
        }
        this
    }

    fn separate(&mut self, var: usize, others: impl Iterator<Item = usize>) {
        for other in others.filter(|&other| other != var) {
            self.neighbours[var].insert(other);
            self.neighbours[other].insert(var);
        }
    }

    fn call(&mut self, call: &Call, callee: &Function, frame: &Frame, across: impl Iterator<Item = usize>) {
        let passed = || {
            let source = |argument: &Expr| {
                if let Expr::Var(var) = argument {
                    var.index()
                } else {
                    None
                }
            };
            callee
                .params
                .iter()
                .zip(&call.arguments)
                .filter_map(move |(param, argument)| Some((param.var.address()?, source(argument))))
        };
        passed().for_each(|(cell, source)| source.into_iter().for_each(|source| self.wishes[source].push(cell)));
        for var in across {
            self.forbidden[var].union_with(&frame.writes);
            self.forbidden[var].extend(
                passed()
                    .filter(|&(_, source)| source != Some(var))
                    .map(|(cell, _)| usize::from(cell)),
            );
        }
    }

    /// `cells` are those that variables have taken so far.
    fn choose_cells(&self, cells: &mut Vec<u16>, free: &mut FreeCells) -> Result<Vec<u16>, Unfit> {
        let mut chosen: Vec<Option<u16>> = vec![None; self.neighbours.len()];
        let mut order: Vec<_> = (0..chosen.len()).collect();
        order.sort_by_key(|&var| std::cmp::Reverse(self.wishes[var].len()));
        for var in order {
            let mut taken = self.forbidden[var].clone();
            taken.extend(
                self.neighbours[var]
                    .iter()
                    .filter_map(|&other| chosen[other])
                    .map(usize::from),
            );
            let mut votes: FxHashMap<u16, usize> = FxHashMap::default();
            let wishes = self.wishes[var]
                .iter()
                .copied()
                .chain(self.partners[var].iter().filter_map(|&other| chosen[other]));
            wishes
                .filter(|&cell| !taken.contains(cell.into()))
                .for_each(|cell| *votes.entry(cell).or_default() += 1);
            let favourite = votes
                .into_iter()
                .max_by_key(|&(cell, votes)| (votes, cell))
                .map(|(cell, _)| cell);
            // Leaving room for the partners that have yet to choose keeps their copies away too.
            let suits_partners = |cell: &&u16| {
                self.partners[var]
                    .iter()
                    .all(|&other| !self.forbidden[other].contains((**cell).into()))
            };
            let mut open = cells.iter().filter(|&&cell| !taken.contains(cell.into()));
            chosen[var] = Some(match favourite.or_else(|| open.find(suits_partners).copied()) {
                Some(cell) => cell,
                None => free.take().inspect(|&cell| cells.push(cell))?,
            });
        }
        Ok(chosen.into_iter().flatten().collect())
    }
}
