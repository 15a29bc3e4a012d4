//! The order of the passes.

use super::analysis::{CallGraph, Knowledge};
use super::budget::Budget;
use super::ir::{BlockId, Callee, Function, Module, PerBlock, PerFunction, Range};
use super::passes::arithmetic::{fold_arithmetic, specialise_division};
use super::passes::booleans::branch_on_booleans;
use super::passes::common::share_common;
use super::passes::comparisons::lower_comparisons;
use super::passes::dead_code::remove_dead_code;
use super::passes::hoist::hoist_invariants;
use super::passes::inline::inline;
use super::passes::jumps::simplify_jumps;
use super::passes::no_return::cut_after_no_return;
use super::passes::propagate::propagate;
use super::passes::rotate::rotate_loops;
use super::passes::signatures::trim_signatures;
use super::passes::tables::{pack_tables, words_saved_by_tables};
use super::passes::trees::build_trees;
use super::{Unfit, strays};
use crate::Pass;

#[derive(Clone)]
pub(super) struct Pipeline {
    pub(super) module: Module,
    /// What each fixed cell is known to give.
    cells: Vec<Range>,
    print_after: Option<Pass>,
    pub(super) printed: Option<String>,
}

impl Pipeline {
    pub(super) fn new(module: Module, print_after: Option<Pass>) -> Self {
        let mut this = Self {
            module,
            cells: Knowledge::nothing_of_cells(),
            print_after,
            printed: None,
        };
        this.run(Pass::Lift, |_| {});
        this
    }

    /// All that makes the program both smaller and faster.
    pub(super) fn shrink(&mut self) -> Result<(), Unfit> {
        self.run(Pass::NoReturn, cut_after_no_return);
        self.run(Pass::Signatures, trim_signatures);
        self.tidy();
        self.tidy();
        self.inline(0, 0.0);
        self.inline(0, 0.0);
        strays::check(&self.module, &self.cells)
    }

    /// What trades words for cycles or cycles for words, and then what the CPU needs.
    pub(super) fn finish(&mut self, budget: Budget) -> Result<(), Unfit> {
        let mut room = budget.room;
        if room > 0 {
            room += words_saved_by_tables(&self.module, self.colder_than(budget.packed_below));
            self.inline(room, budget.packed_below);
            self.run(Pass::Arithmetic, specialise_division);
        }
        // No more constants will turn up, so what is left of the arithmetic is code like any other.
        self.module
            .functions
            .iter_mut()
            .for_each(|function| function.meaning = None);
        self.tidy();
        self.inline(room, budget.packed_below);

        self.each(Pass::Booleans, branch_on_booleans);
        self.tidy();
        let is_hot = self.hot_functions(budget.cold_below);
        self.each_if(Pass::Rotate, |id| is_hot[id], rotate_loops);
        self.tidy();
        strays::check(&self.module, &self.cells)?;
        if budget.spends_cells {
            // In a recursion each value that is kept would have to be saved on the stack.
            let (graph, is_hot) = (CallGraph::of(&self.module), self.hot_functions(budget.cold_below));
            self.each_if(
                Pass::Hoist,
                |id| is_hot[id] && !graph.is_recursive(id),
                hoist_invariants,
            );
            self.each_if(Pass::Common, |id| !graph.is_recursive(id), share_common);
            self.tidy();
        }

        let (cells, is_cold) = (self.cells.clone(), self.colder_than(budget.cold_below));
        self.run(Pass::Comparisons, |module| lower_comparisons(module, &cells, is_cold));
        let is_cold = self.colder_than(budget.packed_below);
        self.run(Pass::Tables, |module| pack_tables(module, is_cold));
        Ok(())
    }

    fn inline(&mut self, room: usize, least_frequency: f32) {
        self.run(Pass::Inline, |module| inline(module, room, least_frequency));
        self.tidy();
    }

    /// Says of a function and one of its blocks whether it is guessed to run less often.
    fn colder_than(&self, frequency: f32) -> impl Fn(Callee, BlockId) -> bool + use<> {
        let frequencies = self.frequencies();
        move |function, block| frequencies[function][block] < frequency
    }

    fn hot_functions(&self, cold_below: f32) -> PerFunction<bool> {
        let is_hot = |blocks: &PerBlock<f32>| blocks.iter().any(|&frequency| frequency >= cold_below);
        self.frequencies().map(is_hot)
    }

    fn frequencies(&self) -> PerFunction<PerBlock<f32>> {
        CallGraph::of(&self.module).frequencies(&self.module)
    }

    fn each_if(&mut self, pass: Pass, is_wanted: impl Fn(Callee) -> bool, rewrite: fn(&mut Function)) {
        self.run(pass, |module| {
            let functions = module.functions.with_ids_mut();
            functions
                .filter(|(id, _)| is_wanted(*id))
                .for_each(|(_, function)| rewrite(function));
        });
    }

    fn tidy(&mut self) {
        self.each(Pass::Jumps, simplify_jumps);
        self.each(Pass::Trees, build_trees);
        let mut cells = std::mem::take(&mut self.cells);
        self.run(Pass::Propagate, |module| propagate(module, &mut cells));
        self.cells = cells;
        self.run(Pass::Arithmetic, fold_arithmetic);
        self.run(Pass::NoReturn, cut_after_no_return);
        self.each(Pass::DeadCode, remove_dead_code);
        self.run(Pass::Signatures, trim_signatures);
        self.each(Pass::Trees, build_trees);
        self.each(Pass::Jumps, simplify_jumps);
    }

    fn each(&mut self, pass: Pass, rewrite: impl FnMut(&mut Function)) {
        self.run(pass, |module| module.functions.iter_mut().for_each(rewrite));
    }

    fn run(&mut self, pass: Pass, rewrite: impl FnOnce(&mut Module)) {
        rewrite(&mut self.module);
        if cfg!(debug_assertions) {
            self.module
                .verify()
                .unwrap_or_else(|fault| panic!("after {pass:?}, {fault}\n{}", self.module));
        }
        if self.print_after == Some(pass) {
            self.printed = Some(self.module.to_string());
        }
    }
}
