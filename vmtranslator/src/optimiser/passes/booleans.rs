//! Turns truth values into control flow, since the CPU has no other way to make one.
//!
//! Before: `if (a < 0) | (a > 9) goto b1 else b2`
//! After:  `if a < 0 goto b1 else b3`  `b3: if a > 9 goto b1 else b2`
//!
//! Before: `v = (a < b)`
//! After:  `t = 0; if a < b { t = -1 }; v = t`
//!
//! Relies on: expressions have no effects, so one that cannot change the outcome may be skipped.

use assembler::Jump;

use crate::optimiser::ir::{Action, Block, BlockId, Exit, Expr, Function, Id, Operator, Provenance, Test};

pub(crate) fn branch_on_booleans(function: &mut Function) {
    let mut id = BlockId::ENTRY;
    while id < function.blocks.next_id() {
        while split_branch(function, id) {}
        extract_truths(function, id);
        id = BlockId::new(id.index() + 1);
    }
}

/// Splits a test of `x & y` or `x | y` against 0 or -1 into a test of each, if one of them is a truth value.
fn split_branch(function: &mut Function, id: BlockId) -> bool {
    let Block {
        exit:
            Exit::Branch(
                Test {
                    jump: jump @ (Jump::EQ | Jump::NE),
                    operands,
                },
                targets,
            ),
        origin,
        ..
    } = &function.blocks[id]
    else {
        return false;
    };
    let [
        Expr::Binary(operator @ (Operator::And | Operator::Or), parts),
        constant @ Expr::Const(-1 | 0),
    ] = operands
    else {
        return false;
    };
    if !parts.iter().any(Expr::is_boolean) {
        return false;
    }
    let [equal, unequal] = if *jump == Jump::EQ {
        *targets
    } else {
        [targets[1], targets[0]]
    };
    let [first, second] = parts.clone().map(|part| Test::new(Jump::EQ, part, constant.clone()));
    let needs_both = (*operator == Operator::And) == (*constant == Expr::Const(-1));
    let second = function
        .blocks
        .push(Block::new(Vec::new(), Exit::branch(second, [equal, unequal]), *origin));
    function.blocks[id].exit = Exit::branch(first, if needs_both { [second, unequal] } else { [equal, second] });
    true
}

/// Computes each truth value that a step needs in blocks of its own, before that step.
fn extract_truths(function: &mut Function, mut id: BlockId) {
    let Block {
        steps,
        mut exit,
        origin,
        ..
    } = std::mem::replace(
        &mut function.blocks[id],
        Block::new(Vec::new(), Exit::Never, Provenance::default()),
    );
    for mut step in steps {
        step.action
            .operands_mut()
            .for_each(|operand| id = extract(function, id, operand, step.origin));
        function.blocks[id].steps.push(step);
    }
    exit.operands_mut()
        .for_each(|operand| id = extract(function, id, operand, origin));
    function.blocks[id].exit = exit;
    function.blocks[id].origin = origin;
}

/// Returns the block that the code goes on in.
fn extract(function: &mut Function, mut id: BlockId, expr: &mut Expr, origin: Provenance) -> BlockId {
    expr.rewrite(&mut |part| {
        let test = part.is_boolean().then(|| Test::sign(Jump::NE, part.clone()))?;
        let truth = function.new_var();
        let set = |value| Action::Assign(truth, Expr::Const(value)).at(origin);
        let after = function.blocks.push(Block::new(Vec::new(), Exit::Never, origin));
        let holds = function
            .blocks
            .push(Block::new(vec![set(-1)], Exit::Jump(after), origin));
        // In a block of its own, which is split in its turn.
        let ask = function
            .blocks
            .push(Block::new(Vec::new(), Exit::branch(test, [holds, after]), origin));
        let block = &mut function.blocks[std::mem::replace(&mut id, after)];
        block.steps.push(set(0));
        block.exit = Exit::Jump(ask);
        block.origin = origin;
        Some(Expr::Var(truth))
    });
    id
}
