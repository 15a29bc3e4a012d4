//! A function's loops.

use crate::optimiser::ir::{BlockId, Exit, Function, PerBlock};

/// How often a loop is taken to run.
const PASSES: f32 = 8.0;

pub(crate) struct Loops {
    pub(crate) predecessors: PerBlock<Vec<BlockId>>,
    /// Each loop's blocks, its head first.
    pub(crate) bodies: Vec<Vec<BlockId>>,
    /// How many loops hold each block.
    pub(crate) depths: PerBlock<u32>,
}

impl Loops {
    pub(crate) fn of(function: &Function) -> Self {
        let order = function.block_order();
        let mut ranks = function.blocks.each_with(0);
        let mut predecessors = function.blocks.each_with(Vec::new());
        for (rank, &id) in order.iter().enumerate() {
            ranks[id] = rank;
            function.blocks[id]
                .exit
                .targets()
                .iter()
                .for_each(|&target| predecessors[target].push(id));
        }
        let mut bodies = Vec::new();
        let mut depths = function.blocks.each_with(0);
        let mut last_head = function.blocks.each_with(None);
        for &head in &order {
            let mut pending: Vec<_> = predecessors[head]
                .iter()
                .copied()
                .filter(|&from| ranks[from] >= ranks[head])
                .collect();
            if pending.is_empty() {
                continue;
            }
            let mut body = vec![head];
            last_head[head] = Some(head);
            while let Some(id) = pending.pop() {
                if ranks[id] > ranks[head] && last_head[id].replace(head) != Some(head) {
                    body.push(id);
                    pending.extend(&predecessors[id]);
                }
            }
            body.iter().for_each(|&id| depths[id] += 1);
            bodies.push(body);
        }
        Self {
            predecessors,
            bodies,
            depths,
        }
    }

    /// Sends the ways into a loop to another block.
    pub(crate) fn divert_entries(&self, function: &mut Function, body: &[BlockId], to: BlockId) {
        for &outside in self.predecessors[body[0]].iter().filter(|from| !body.contains(from)) {
            let targets = function.blocks[outside].exit.targets_mut().iter_mut();
            targets
                .filter(|target| **target == body[0])
                .for_each(|target| *target = to);
        }
    }

    /// A guess at how often each block runs for one call of its function.
    pub(crate) fn frequencies(&self, function: &Function) -> PerBlock<f32> {
        let frequency = |(id, &depth): (BlockId, &u32)| match function.blocks[id].exit {
            // A branch that gives up, as a call of `Sys.error` does.
            Exit::Never if id != BlockId::ENTRY && function.returns() => 0.0,
            _ => PASSES.powi(depth.min(6) as i32) * if function.blocks[id].is_rare { 0.25 } else { 1.0 },
        };
        self.depths.with_ids().map(frequency).collect()
    }
}
