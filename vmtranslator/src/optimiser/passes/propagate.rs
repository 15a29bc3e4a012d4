//! Puts constants and originals in place of variables, and decides the branches that ranges decide.
//!
//! Before: `n = 3; m = k; if n > 0 goto b1 else b2`  `b1: return m + n`
//! After:  `goto b1`  `b1: return k + 3`
//!
//! Each run also notes what is passed to each function, what it returns, and what is written to each static. The
//! next run starts from that, so a constant travels one call further every time.

use crate::optimiser::analysis::{Knowledge, Values, unset_statics};
use crate::optimiser::ir::{Action, Exit, Expr, Function, Module, PerBlock, PerFunction, Range};

/// `cells` holds what each fixed cell is known to give.
pub(crate) fn propagate(module: &mut Module, cells: &mut Vec<Range>) {
    let knowledge = Knowledge::new(module, std::mem::take(cells));
    let mut seen = Seen {
        cells: vec![None; knowledge.cells.len()],
        arguments: module.functions.map(|it| vec![None; it.params.len()]),
    };
    module
        .functions
        .iter_mut()
        .for_each(|function| rewrite(function, &knowledge, &mut seen));

    let functions = module.functions.iter_mut().zip(seen.arguments.drain(..));
    for (function, arguments) in functions.filter(|(function, _)| function.meaning.is_none()) {
        function
            .params
            .iter_mut()
            .zip(arguments)
            .for_each(|(param, passed)| narrow(&mut param.range, passed));
    }
    *cells = knowledge.cells;
    let unset = unset_statics(module);
    (0..unset.len())
        .filter(|&cell| !unset.contains(cell))
        .for_each(|cell| narrow(&mut cells[cell], seen.cells[cell]));
}

struct Seen {
    cells: Vec<Option<Range>>,
    arguments: PerFunction<Vec<Option<Range>>>,
}

fn include(seen: &mut Option<Range>, range: Range) {
    *seen = Some(seen.map_or(range, |seen| seen.union(range)));
}

fn narrow(known: &mut Range, seen: Option<Range>) {
    *known = seen.and_then(|seen| seen.intersection(*known)).unwrap_or(*known);
}

fn rewrite(function: &mut Function, knowledge: &Knowledge, seen: &mut Seen) {
    let mut values = Values::of(function, knowledge);
    let is_reached: PerBlock<_> = function.blocks.ids().map(|id| values.enter(id)).collect();
    let mut result = None;
    for (id, block) in function.blocks.with_ids_mut().filter(|(id, _)| is_reached[*id]) {
        values.enter(id);
        for step in &mut block.steps {
            note(&step.action, &values, knowledge, seen);
            // The facts are about the step as it was: an original that is no longer live has none.
            let before = step.action.clone();
            step.action
                .operands_mut()
                .for_each(|operand| simplify(operand, &values));
            values.step(&before);
        }
        match &block.exit {
            Exit::Return(Some(value)) => include(&mut result, values.range(value)),
            &Exit::Branch(ref test, targets) => {
                let taken = values
                    .outcome(test)
                    .map(|holds| usize::from(!holds))
                    .filter(|&side| is_reached[targets[side]]);
                if let Some(side) = taken.or_else(|| {
                    targets
                        .iter()
                        .position(|&target| !is_reached[target])
                        .map(|side| 1 - side)
                }) {
                    block.exit = Exit::Jump(targets[side]);
                }
            }
            _ => {}
        }
        block.exit.operands_mut().for_each(|operand| simplify(operand, &values));
        block.exit.simplify();
    }
    narrow(&mut function.result, result);
}

fn note(action: &Action, values: &Values, knowledge: &Knowledge, seen: &mut Seen) {
    let written = match action {
        Action::Assign(_, value) => values.range(value),
        Action::Call(call) => {
            seen.arguments[call.callee]
                .iter_mut()
                .zip(&call.arguments)
                .for_each(|(seen, argument)| include(seen, values.range(argument)));
            knowledge.results[call.callee]
        }
        Action::Read(_) => Range::ANY,
        Action::Store { .. } => return,
    };
    if let Some(address) = action.target().and_then(|var| var.address()) {
        include(&mut seen.cells[usize::from(address)], written);
    }
}

fn simplify(expr: &mut Expr, values: &Values) {
    expr.rewrite(&mut |part| match part {
        Expr::Const(_) | Expr::Load(_) => None,
        _ if let Some(value) = values.range(part).constant() => Some(Expr::Const(value)),
        Expr::Var(var) => values.copy_of(*var).map(Expr::Var),
        _ => None,
    });
}
