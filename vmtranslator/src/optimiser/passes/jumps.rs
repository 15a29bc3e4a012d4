//! Tidies the control flow: jumps to jumps, branches whose outcome the way in decides, blocks that always follow one
//! another, and blocks and variables that nothing uses.
//!
//! Before: `b1: v = 0; goto b2`  `b2: if v != 0 goto b3 else b4`
//! After:  `b1: v = 0; goto b4`

use crate::optimiser::ir::{Action, Block, BlockId, Exit, Expr, Function, Id, PerBlock, Provenance, Var};

pub(crate) fn simplify_jumps(function: &mut Function) {
    for id in function.blocks.ids() {
        thread(function, id);
    }
    merge_chains(function);
    drop_unreachable(function);
    renumber_variables(function);
}

/// Bounds the walk, which in an idle loop would never end.
const MOST_HOPS: usize = 16;

fn thread(function: &mut Function, id: BlockId) {
    let mut exit = std::mem::replace(&mut function.blocks[id].exit, Exit::Never);
    let steps = &function.blocks[id].steps;
    let latest = |var: Var| {
        steps
            .iter()
            .rev()
            .take(8)
            .map(|step| &step.action)
            .find(|action| action.target() == Some(var))
    };
    let mut constant = |part: &Expr| match part {
        Expr::Var(var)
            if !var.is_fixed()
                && let Some(Action::Assign(_, value @ Expr::Const(_))) = latest(*var) =>
        {
            Some(value.clone())
        }
        _ => None,
    };
    for target in exit.targets_mut() {
        for _ in 0..MOST_HOPS {
            let next = &function.blocks[*target];
            let Some(mut decided) = next.steps.is_empty().then(|| next.exit.clone()) else {
                break;
            };
            decided
                .operands_mut()
                .for_each(|operand| _ = operand.rewrite(&mut constant));
            decided.simplify();
            let Exit::Jump(further) = decided else { break };
            *target = further;
        }
    }
    exit.simplify();
    // A return is hardly longer than a jump to one, and lets a value go straight to D.
    if let Exit::Jump(target) = exit
        && let Block {
            steps: none,
            exit: leave @ Exit::Return(value),
            origin,
            ..
        } = &function.blocks[target]
        && none.is_empty()
        && value.as_ref().is_none_or(|value| value.children().is_empty())
    {
        exit = leave.clone();
        function.blocks[id].origin = *origin;
    }
    function.blocks[id].exit = exit;
}

fn merge_chains(function: &mut Function) {
    let order = function.block_order();
    let mut entries = function.blocks.each_with(0);
    order
        .iter()
        .flat_map(|&id| function.blocks[id].exit.targets())
        .for_each(|&target| entries[target] += 1);
    for id in order {
        while let Exit::Jump(next) = function.blocks[id].exit
            && next != id
            && entries[next] == 1
        {
            let next = std::mem::replace(
                &mut function.blocks[next],
                Block::new(Vec::new(), Exit::Never, Provenance::default()),
            );
            let block = &mut function.blocks[id];
            block.steps.extend(next.steps);
            block.exit = next.exit;
            block.origin = next.origin;
        }
    }
}

fn drop_unreachable(function: &mut Function) {
    let order = function.block_order();
    let mut new_ids = function.blocks.each_with(BlockId::ENTRY);
    order
        .iter()
        .enumerate()
        .for_each(|(new, &old)| new_ids[old] = BlockId::new(new));
    let mut old_blocks: PerBlock<_> = function.blocks.drain(..).map(Some).collect();
    function.blocks = order.iter().filter_map(|&old| old_blocks[old].take()).collect();
    function
        .blocks
        .iter_mut()
        .flat_map(|block| block.exit.targets_mut())
        .for_each(|target| *target = new_ids[*target]);
}

fn renumber_variables(function: &mut Function) {
    let (mut new_names, mut count) = (vec![None; function.variables], 0);
    function.rename(|var| {
        let Some(index) = var.index() else { return var };
        *new_names[index].get_or_insert_with(|| {
            count += 1;
            Var::own(count - 1)
        })
    });
    function.variables = count;
}
