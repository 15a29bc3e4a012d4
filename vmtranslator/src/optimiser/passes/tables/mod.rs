//! Packs a run of steps that differ only in their constants into a table, which takes two words for each value.
//!
//! Before: `[p] = 960; [p + 32] = 2016; [p + 64] = 4080`
//! After:  `$table(p) over 960, 2016, 4080`  `$table(p): loop { v = read; [p] = v; p = p + 32 }`
//!
//! Strings, sprites and arrays of constants are such runs. A value takes some 30 cycles to read, so this is for code
//! whose size matters more than its speed. One cursor serves all tables, so no row may call what has a table itself.

mod reader;
mod row;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::reader::{Packed, Reader};
use self::row::Row;
use crate::optimiser::analysis::CallGraph;
use crate::optimiser::ir::{Action, BlockId, Call, Callee, Module};

/// What all tables share takes about this many words.
const SHARED_WORDS: f32 = 12.0;

/// Steps of one block that could become a table.
struct Run {
    function: Callee,
    block: BlockId,
    steps: Range<usize>,
    packed: Packed,
    /// About how many words that saves, without the reader.
    saving: f32,
}

/// `is_cold` says, for a function and one of its blocks, whether words matter more there.
pub(crate) fn pack_tables(module: &mut Module, is_cold: impl Fn(Callee, BlockId) -> bool) {
    let mut callees = FxHashMap::default();
    // From the back, so that the steps before a run keep their places.
    for run in worthwhile_runs(module, is_cold).into_iter().rev() {
        let Packed {
            reader,
            arguments,
            table,
        } = run.packed;
        let callee = *callees
            .entry(reader)
            .or_insert_with_key(|reader| module.functions.push(reader.function()));
        let call = Call {
            table,
            ..Call::added(callee, arguments, None)
        };
        let steps = &mut module.functions[run.function].blocks[run.block].steps;
        let origin = steps[run.steps.start].origin;
        steps.splice(run.steps, [Action::Call(call).at(origin)]);
    }
}

/// About how many words [`pack_tables`] would save.
pub(crate) fn words_saved_by_tables(module: &Module, is_cold: impl Fn(Callee, BlockId) -> bool) -> usize {
    worthwhile_runs(module, is_cold)
        .iter()
        .map(|run| run.saving)
        .sum::<f32>() as usize
}

fn worthwhile_runs(module: &Module, is_cold: impl Fn(Callee, BlockId) -> bool) -> Vec<Run> {
    let graph = CallGraph::of(module);
    let stretches = stretches(module, &graph, is_cold);
    let mut uses = FxHashMap::<i16, f32>::default();
    for row in stretches.iter().flat_map(|stretch| &stretch.rows) {
        row.constants
            .iter()
            .for_each(|&value| *uses.entry(value).or_default() += 1.0);
    }
    // Each different value takes two more words, once.
    let words = |value: &i16| 2.0 + 2.0 / uses[value];
    let mut runs: Vec<_> = stretches.iter().flat_map(|stretch| stretch.best_runs(&words)).collect();
    discount_repeats(&mut runs);
    keep_paying_readers(&mut runs);
    drop_nested(module, &graph, &mut runs);
    keep_paying_readers(&mut runs);
    runs
}

/// Rows of one shape that follow one another.
struct Stretch {
    function: Callee,
    block: BlockId,
    start: usize,
    rows: Vec<Row>,
}

fn stretches(module: &Module, graph: &CallGraph, is_cold: impl Fn(Callee, BlockId) -> bool) -> Vec<Stretch> {
    let mut found = Vec::new();
    for (function, body) in module.functions.with_ids() {
        let is_plain = |action: &&Action| {
            action
                .call()
                .is_none_or(|call| graph.returns[call.callee] && !graph.reenters(function, call.callee))
        };
        for block in body.blocks.ids().filter(|&block| is_cold(function, block)) {
            let steps = body.blocks[block].steps.iter();
            let rows: Vec<_> = steps
                .map(|step| Some(&step.action).filter(is_plain).and_then(Row::of))
                .collect();
            let mut start = 0;
            for alike in
                rows.chunk_by(|one, next| one.as_ref().zip(next.as_ref()).is_some_and(|(x, y)| x.shape == y.shape))
            {
                if alike[0].is_some() {
                    let rows = alike.iter().flatten().cloned().collect();
                    found.push(Stretch {
                        function,
                        block,
                        start,
                        rows,
                    });
                }
                start += alike.len();
            }
        }
    }
    found
}

impl Stretch {
    /// All in one table, or else a table for each part whose first constant rises evenly, as addresses do.
    fn best_runs(&self, words: &impl Fn(&i16) -> f32) -> Vec<Run> {
        let whole = Vec::from_iter(self.run(0..self.rows.len(), words));
        let (mut parts, mut start) = (Vec::new(), 0);
        while start + 1 < self.rows.len() {
            let end = start + row::evenly_spaced(&self.rows[start..]);
            let part = self.run(start..end, words);
            // The last row of a part that is too short may be the first of a good one.
            start = if part.is_some() { end } else { end - 1 };
            parts.extend(part);
        }
        let saving = |runs: &[Run]| runs.iter().map(|run| run.saving).sum::<f32>();
        if saving(&parts) > saving(&whole) { parts } else { whole }
    }

    fn run(&self, range: Range<usize>, words: &impl Fn(&i16) -> f32) -> Option<Run> {
        let rows = &self.rows[range.clone()];
        let packed = Packed::of(rows);
        let call_words = 4 + packed.arguments.iter().map(|it| it.size() + 2).sum::<usize>();
        let saving = row::words(rows) as f32 - call_words as f32 - packed.table.iter().map(words).sum::<f32>();
        // A store takes ten times as long from a table, which one word does not pay for.
        let least = if packed.reader.callee().is_none() {
            rows.len()
        } else {
            0
        };
        (saving > least as f32).then_some(Run {
            function: self.function,
            block: self.block,
            steps: self.start + range.start..self.start + range.end,
            packed,
            saving,
        })
    }
}

/// Equal runs would share their code, packed or not, so together they save only what one does.
fn discount_repeats(runs: &mut [Run]) {
    let key = |run: &Run| (run.packed.reader.clone(), run.packed.table.clone());
    let mut counts = FxHashMap::<_, f32>::default();
    runs.iter().for_each(|run| *counts.entry(key(run)).or_default() += 1.0);
    runs.iter_mut().for_each(|run| run.saving /= counts[&key(run)]);
}

fn keep_paying_readers(runs: &mut Vec<Run>) {
    let mut profits = FxHashMap::<Reader, f32>::default();
    for Run { packed, saving, .. } in runs.iter() {
        let cost = || -(packed.reader.words() as f32);
        *profits.entry(packed.reader.clone()).or_insert_with(cost) += saving;
    }
    let is_worth_any = profits.values().map(|profit| profit.max(0.0)).sum::<f32>() > SHARED_WORDS;
    runs.retain(|run| is_worth_any && profits[&run.packed.reader] > 0.0);
}

fn drop_nested(module: &Module, graph: &CallGraph, runs: &mut Vec<Run>) {
    let mut moves_cursor = module.functions.each_with(false);
    runs.iter().for_each(|run| moves_cursor[run.function] = true);
    for group in &graph.groups {
        let calls = group.iter().flat_map(|&id| module.functions[id].calls());
        let callees = calls.map(|call| call.callee).filter(|&callee| graph.returns[callee]);
        let does = callees.chain(group.iter().copied()).any(|id| moves_cursor[id]);
        group.iter().for_each(|&id| moves_cursor[id] = does);
    }
    runs.retain(|run| run.packed.reader.callee().is_none_or(|callee| !moves_cursor[callee]));
}
