//! Brings every test down to the sign of one value, which is all that the CPU can test.
//!
//! Before: `if x < y goto yes else no`
//! After:  `if x - y < 0 goto yes else no`, if the ranges show that the difference cannot overflow
//!
//! It can overflow only if the signs differ, and then the negative one is the smaller. So each sign that the ranges do
//! not give is tested first. Where words matter more than cycles, two unknown signs are left to a shared function.

use assembler::Jump;

use crate::optimiser::analysis::{Knowledge, Values};
use crate::optimiser::ir::{
    Action, Block, BlockId, Call, Callee, Exit, Expr, Function, Id, Module, Provenance, Range, Test, Var,
};

/// The shared function takes about as many words as this many uses save.
const USES_WORTH_SHARING: usize = 4;

/// `is_cold` says, for a function and one of its blocks, whether words matter more there.
pub(crate) fn lower_comparisons(module: &mut Module, cells: &[Range], is_cold: impl Fn(Callee, BlockId) -> bool) {
    let knowledge = Knowledge::new(module, cells.to_vec());
    let mut comparisons = Vec::new();
    for (callee, function) in module.functions.with_ids() {
        let mut values = Values::of(function, &knowledge);
        for (id, block) in function.blocks.with_ids() {
            let Exit::Branch(test, _) = &block.exit else { continue };
            values.enter(id);
            block.steps.iter().for_each(|step| values.step(&step.action));
            let ranges = test.operands.each_ref().map(|operand| values.range(operand));
            let is_hard = may_overflow(test, ranges) && ranges.iter().all(|&range| is_negative(range).is_none());
            let wants_shared = is_hard && is_cold(callee, id);
            comparisons.push(Comparison {
                function: callee,
                block: id,
                ranges,
                wants_shared,
            });
        }
    }
    let mut shared = None;
    if comparisons.iter().filter(|it| it.wants_shared).count() >= USES_WORTH_SHARING {
        shared = Some(module.functions.push(shared_function()));
    }
    for Comparison {
        function,
        block,
        ranges,
        wants_shared,
    } in comparisons
    {
        lower(
            &mut module.functions[function],
            block,
            ranges,
            shared.filter(|_| wants_shared),
        );
    }
}

/// The test that ends a block.
struct Comparison {
    function: Callee,
    block: BlockId,
    ranges: [Range; 2],
    wants_shared: bool,
}

fn may_overflow(test: &Test, [left, right]: [Range; 2]) -> bool {
    !matches!(test.jump, Jump::EQ | Jump::NE) && !Range::ANY.contains(left.difference(right))
}

fn is_negative(range: Range) -> Option<bool> {
    (range.low >= 0 || range.high < 0).then_some(range.high < 0)
}

fn lower(function: &mut Function, id: BlockId, ranges: [Range; 2], shared: Option<Callee>) {
    let Block {
        exit: Exit::Branch(test, targets),
        origin,
        ..
    } = &function.blocks[id]
    else {
        return;
    };
    let test = test.clone();
    let targets = *targets;
    let origin = *origin;
    let is_exact = !may_overflow(&test, ranges);
    // These are not simplified, since that would bring the comparison back.
    let sign = |jump, value, targets| {
        Exit::Branch(
            Test {
                jump,
                operands: [value, Expr::Const(0)],
            },
            targets,
        )
    };
    let Test { jump, operands: [x, y] } = test;
    if is_exact {
        function.blocks[id].exit = sign(jump, x - y, targets);
        return;
    }
    if let Some(callee) = shared {
        let result = function.new_var();
        let call = Call::added(callee, vec![x, y], Some(result));
        function.blocks[id].steps.push(Action::Call(call).at(origin));
        function.blocks[id].exit = sign(jump, Expr::Var(result), targets);
        return;
    }
    // The operand whose sign is tested last is in D for the subtraction.
    let [x_sign, y_sign] = ranges.map(is_negative);
    let (jump, x, y, y_sign) = if x_sign.is_some() {
        (jump.mirrored(), y, x, x_sign)
    } else {
        (jump, x, y, y_sign)
    };
    let [y, x] = [y, x].map(|operand| held(function, id, operand));
    let outcome = |difference: i16| targets[usize::from(!jump.is_taken(difference as u16))];
    let mut add = |exit, is_rare| {
        function.blocks.push(Block {
            is_rare,
            ..Block::new(Vec::new(), exit, origin)
        })
    };
    // Operands of one sign can be subtracted. Otherwise their signs decide.
    let mut given_y = |y_is_negative: bool| {
        let is_rare = y_is_negative && y_sign.is_none();
        let subtract = add(sign(jump, x.clone() - y.clone(), targets), is_rare);
        let by_sign_of_x = if y_is_negative {
            [subtract, outcome(1)]
        } else {
            [outcome(-1), subtract]
        };
        add(sign(Jump::LT, x.clone(), by_sign_of_x), is_rare)
    };
    function.blocks[id].exit = match y_sign {
        Some(is_negative) => Exit::Jump(given_y(is_negative)),
        None => sign(Jump::LT, y.clone(), [true, false].map(given_y)),
    };
}

/// The operand as something that is cheap to get twice.
fn held(function: &mut Function, id: BlockId, operand: Expr) -> Expr {
    if matches!(operand.offset(), (None, _) | (Some(Expr::Var(_)), -1..=1)) {
        return operand;
    }
    let var = function.new_var();
    let block = &mut function.blocks[id];
    block.steps.push(Action::Assign(var, operand).at(block.origin));
    Expr::Var(var)
}

/// Returns a value with the sign of the true difference of its two parameters.
fn shared_function() -> Function {
    let [x, y] = [0, 1].map(|index| Expr::Var(Var::own(index)));
    let if_negative = |value: &Expr, targets: [usize; 2]| {
        Exit::Branch(Test::sign(Jump::LT, value.clone()), targets.map(BlockId::new))
    };
    let exits = [
        if_negative(&y, [1, 2]),
        if_negative(&x, [3, 4]),
        if_negative(&x, [5, 3]),
        Exit::Return(Some(x.clone() - y)),
        Exit::Return(Some(Expr::Const(1))),
        Exit::Return(Some(x)),
    ];
    Function {
        blocks: exits
            .into_iter()
            .map(|exit| Block::new(Vec::new(), exit, Provenance::default()))
            .collect(),
        ..Function::added("$compare".into(), 2, None)
    }
}
