//! The function that does a step for each row of a table.

use super::row::{Deed, Row, Shape, evenly_spaced};
use crate::optimiser::ir::{Action, Block, BlockId, Callee, Exit, Expr, Function, Id, Provenance, Var};

/// So few rows list even a constant that they all have, so that more runs share a reader.
const FEW_ROWS: usize = 4;

/// Rows as a call of a reader.
pub(super) struct Packed {
    pub(super) reader: Reader,
    pub(super) arguments: Vec<Expr>,
    pub(super) table: Vec<i16>,
}

/// Runs with equal readers share one function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Reader {
    deed: Deed,
    params: usize,
    /// Each over the parameters, with what a row adds to it.
    operands: Vec<(Expr, Column)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Column {
    Same,
    /// The operand holds the first parameter, which rises by so much after each row.
    Rising(i16),
    Listed,
}

impl Packed {
    pub(super) fn of(rows: &[Row]) -> Self {
        let Shape { deed, bases } = &rows[0].shape;
        let columns = columns(rows);
        let mut arguments = Vec::new();
        // A parameter that rises is the first, and serves no other operand.
        let first_shared = usize::from(matches!(columns[0], Column::Rising(_)));
        let mut pass = |argument: Expr| {
            let known = (first_shared..arguments.len()).find(|&index| arguments[index] == argument);
            Var::own(known.unwrap_or_else(|| {
                arguments.push(argument);
                arguments.len() - 1
            }))
        };
        let mut operands = Vec::new();
        for ((base, &first), &column) in bases.iter().zip(&rows[0].constants).zip(&columns) {
            let constant = Expr::Const(if column == Column::Listed { 0 } else { first });
            let operand = match base.clone() {
                Some(mut base) if may_change(&base, *deed) => {
                    let offset = match column {
                        Column::Rising(_) => Expr::Var(pass(constant)),
                        _ => constant,
                    };
                    base.rename(&mut |var| if var.is_fixed() { var } else { pass(Expr::Var(var)) });
                    base + offset
                }
                None if column == Column::Listed => constant,
                base => Expr::Var(pass(base.unwrap_or_default() + constant)),
            };
            operands.push((operand, column));
        }
        let cells = rows.iter().flat_map(|row| row.constants.iter().zip(&columns));
        let listed = cells.filter(|(_, column)| **column == Column::Listed);
        Self {
            table: listed.map(|(&constant, _)| constant).collect(),
            reader: Reader {
                deed: *deed,
                params: arguments.len(),
                operands,
            },
            arguments,
        }
    }
}

/// Whether the operand must be worked out again for each row.
fn may_change(operand: &Expr, deed: Deed) -> bool {
    let reads_cell = operand.any(&mut |part| matches!(part, Expr::Var(var) if var.is_fixed()));
    operand.loads() || (reads_cell && matches!(deed, Deed::Call(_)))
}

fn columns(rows: &[Row]) -> Vec<Column> {
    let bases = &rows[0].shape.bases;
    let first = &rows[0].constants;
    let column = |index: usize| {
        let base = &bases[index];
        // As the string is to which characters are added.
        let is_subject = base.is_some() && first[index] == 0 && bases.iter().filter(|it| *it == base).count() == 1;
        let is_same = rows.iter().all(|row| row.constants[index] == first[index]);
        let can_rise = index == 0 && rows.len() > 2;
        if is_same && (is_subject || rows.len() > FEW_ROWS) {
            Column::Same
        } else if can_rise && evenly_spaced(rows) == rows.len() {
            Column::Rising(rows[1].constants[0].wrapping_sub(first[0]))
        } else {
            Column::Listed
        }
    };
    let mut columns: Vec<_> = (0..bases.len()).map(column).collect();
    // Without a listed column nothing would count the rows.
    if !columns.contains(&Column::Listed) {
        columns[bases.len() - 1] = Column::Listed;
    }
    columns
}

impl Reader {
    pub(super) fn callee(&self) -> Option<Callee> {
        if let Deed::Call(callee) = self.deed {
            Some(callee)
        } else {
            None
        }
    }

    pub(super) fn words(&self) -> usize {
        self.function().size() + 4
    }

    pub(super) fn function(&self) -> Function {
        let mut function = Function::added("$table".into(), self.params, None);
        let (mut reads, mut operands, mut rises) = (Vec::new(), Vec::new(), Vec::new());
        for (operand, column) in self.operands.iter().cloned() {
            operands.push(match column {
                Column::Same => operand,
                Column::Rising(rise) => {
                    let rising = Var::own(0);
                    rises.push(Action::Assign(rising, Expr::Var(rising) + Expr::Const(rise)));
                    operand
                }
                Column::Listed => {
                    let value = function.new_var();
                    reads.push(Action::Read(value));
                    reads.push(Action::Assign(value, Expr::Var(value) + operand));
                    Expr::Var(value)
                }
            });
        }
        let origin = Provenance::default();
        let actions = reads.into_iter().chain([self.deed.action(operands)]).chain(rises);
        let steps = actions.map(|action| action.at(origin)).collect();
        let again = Exit::Jump(BlockId::new(1));
        function.blocks.push(Block::new(Vec::new(), again.clone(), origin));
        function.blocks.push(Block::new(steps, again, origin));
        function
    }
}
