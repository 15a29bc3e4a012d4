//! Multiplies and divides by constants without the general loops. Only the built-in `Math` is known to do no more than
//! that, so any other is run as written.
//!
//! Before: `a = Math.multiply(y, 32); b = Math.divide(x, 16)`
//! After:  `a = y * 32; b = Math.divide$16(x)`

use std::collections::BTreeMap;

use assembler::Jump;

use crate::optimiser::analysis::CallGraph;
use crate::optimiser::ir::{
    Action, Block, BlockId, Call, Callee, Exit, Expr, Function, Id, Meaning, Module, Provenance, Test, Var,
};

/// A dividend is first compared with the divisor times 2 to each of these, so that a small one skips the high bits.
const SHORT_CUTS: [u32; 4] = [3, 5, 7, 10];
const MOST_DIVISORS: usize = 16;

/// Replaces each call that an expression can do.
pub(crate) fn fold_arithmetic(module: &mut Module) {
    let meanings = module.functions.map(|function| function.meaning);
    for function in module.functions.iter_mut() {
        let unwanted = function.new_var();
        for step in function.blocks.iter_mut().flat_map(|block| &mut block.steps) {
            if let Action::Call(call) = &step.action
                && let Some(value) = meanings[call.callee].and_then(|meaning| folded(meaning, &call.arguments))
            {
                step.action = Action::Assign(call.result.unwrap_or(unwanted), value);
            }
        }
    }
}

fn folded(meaning: Meaning, arguments: &[Expr]) -> Option<Expr> {
    match (meaning, arguments) {
        (Meaning::Product, [other, Expr::Const(factor)] | [Expr::Const(factor), other])
        | (Meaning::Quotient, [other, Expr::Const(factor @ (-1 | 1))]) => Some(other.clone().times(*factor)),
        (Meaning::Quotient, &[Expr::Const(x), Expr::Const(y)]) => x.checked_div(y).map(Expr::Const),
        _ => None,
    }
}

/// Gives constant divisors functions of their own, which are some three times as fast and take up to 200 words each.
pub(crate) fn specialise_division(module: &mut Module) {
    let is_division = |function: &Function| function.meaning == Some(Meaning::Quotient);
    let Some(general) = module.functions.position(is_division) else {
        return;
    };
    let origin = module.functions[general].origin.unwrap_or_default();
    let divisors = hottest_divisors(module, general);
    let first = module.functions.len();
    for call in module.functions.iter_mut().flat_map(Function::calls_mut) {
        if let Some(index) = divisors
            .iter()
            .position(|&divisor| divisor_of(call, general) == Some(divisor))
        {
            call.arguments.pop();
            call.callee = Callee::new(first + index);
        }
    }
    module
        .functions
        .extend(divisors.iter().map(|&divisor| division_by(divisor, origin)));
}

fn divisor_of(call: &Call, general: Callee) -> Option<i16> {
    match call.arguments[..] {
        [_, Expr::Const(divisor @ 2..)] if call.callee == general => Some(divisor),
        _ => None,
    }
}

fn hottest_divisors(module: &Module, general: Callee) -> Vec<i16> {
    let frequencies = CallGraph::of(module).frequencies(module);
    let blocks = module.functions.iter().flat_map(|function| function.blocks.iter());
    let mut uses = BTreeMap::<i16, f32>::new();
    for (block, frequency) in blocks.zip(frequencies.iter().flat_map(|blocks| blocks.iter())) {
        let divisors = block
            .steps
            .iter()
            .filter_map(|step| divisor_of(step.action.call()?, general));
        divisors.for_each(|divisor| *uses.entry(divisor).or_default() += frequency);
    }
    let mut divisors: Vec<_> = uses.keys().copied().collect();
    divisors.sort_by(|one, other| uses[other].total_cmp(&uses[one]));
    divisors.truncate(MOST_DIVISORS);
    divisors
}

/// Long division, with a step for each bit of the quotient. The magnitude is unsigned, so -32768 stands for 32768, and
/// is compared by the sign of a difference, which always fits.
fn division_by(divisor: i16, origin: Provenance) -> Function {
    let mut function = Function::added(format!("Math.divide${divisor}"), 1, Some(origin));
    let rest = Var::own(0);
    let [quotient, sign] = [(); 2].map(|()| function.new_var());
    let block =
        |actions: Vec<Action>, exit| Block::new(actions.into_iter().map(|it| it.at(origin)).collect(), exit, origin);
    let if_negative = |value, targets| Exit::Branch(Test::sign(Jump::LT, value), targets);
    let less = |bit: u32| Expr::Var(rest) - Expr::Const(divisor << bit);
    let negated = |var| Expr::Var(var).times(-1);

    // Built from the end, so that each block knows where it leads.
    function.blocks.push(block(Vec::new(), Exit::Never));
    let results = [negated(quotient), Expr::Var(quotient)];
    let returns = results.map(|result| function.blocks.push(block(Vec::new(), Exit::Return(Some(result)))));
    let mut next = function
        .blocks
        .push(block(Vec::new(), if_negative(Expr::Var(sign), returns)));
    // For each number of bits, where a quotient that has no more than those is found.
    let mut entries = vec![next];
    let bits = (32768 / divisor as u32).ilog2() + 1;
    for bit in 0..bits {
        let take = vec![
            Action::Assign(rest, less(bit)),
            Action::Assign(quotient, Expr::Var(quotient) + Expr::Const(1 << bit)),
        ];
        let take = function.blocks.push(block(take, Exit::Jump(next)));
        next = function
            .blocks
            .push(block(Vec::new(), if_negative(less(bit), [next, take])));
        entries.push(next);
    }
    for bit in SHORT_CUTS.into_iter().rev().filter(|bit| bit + 1 < bits) {
        next = function
            .blocks
            .push(block(Vec::new(), if_negative(less(bit), [entries[bit as usize], next])));
    }
    let negate = function.blocks.push(Block {
        is_rare: true,
        ..block(vec![Action::Assign(rest, negated(rest))], Exit::Jump(next))
    });
    let start = vec![
        Action::Assign(quotient, Expr::Const(0)),
        Action::Assign(sign, Expr::Var(rest)),
    ];
    function.blocks[BlockId::ENTRY] = block(start, if_negative(Expr::Var(rest), [negate, next]));
    function
}
