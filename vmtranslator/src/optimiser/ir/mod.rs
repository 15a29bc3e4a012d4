//! The intermediate form: functions of basic blocks, whose steps compute expression trees over variables.
//!
//! There is no operand stack and there are no frames. `this`, `that` and `temp` are variables like any other. Memory
//! that is reached through an address is never a variable's: that is what the optimiser assumes of a program.

mod expr;
mod ids;
mod print;
mod range;
mod var;

pub(crate) use expr::{Expr, Operator, Test};
pub(crate) use ids::{BlockId, Callee, Id, IdVec, PerBlock, PerFunction};
pub(crate) use range::Range;
pub(crate) use var::Var;

#[derive(Clone)]
pub(crate) struct Module {
    pub(crate) functions: PerFunction<Function>,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) params: Vec<Param>,
    /// What it is known to return.
    pub(crate) result: Range,
    pub(crate) blocks: PerBlock<Block>,
    /// How many variables of its own it has.
    pub(crate) variables: usize,
    /// Its `function` command, or that of the function which it is made from, if there is one.
    pub(crate) origin: Option<Provenance>,
    /// While it has one, its two parameters stay as they are, and it is not inlined.
    pub(crate) meaning: Option<Meaning>,
}

/// What a function of the built-in `Math` is known to compute.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Product,
    Quotient,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Provenance {
    /// The index of a VM command.
    pub(crate) command: u32,
    /// A command of the function that its size counts for. Each copy of an inlined function counts for the caller.
    pub(crate) payer: u32,
}

impl Provenance {
    pub(crate) fn of(command: usize) -> Self {
        Self {
            command: command as u32,
            payer: command as u32,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Param {
    pub(crate) var: Var,
    /// What every caller is known to pass.
    pub(crate) range: Range,
}

#[derive(Clone)]
pub(crate) struct Block {
    pub(crate) steps: Vec<Step>,
    pub(crate) exit: Exit,
    /// The VM command behind the exit.
    pub(crate) origin: Provenance,
    /// It is laid out of the way of the usual path.
    pub(crate) is_rare: bool,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) action: Action,
    /// The VM command behind it.
    pub(crate) origin: Provenance,
}

#[derive(Clone)]
pub(crate) enum Action {
    Assign(Var, Expr),
    Store {
        address: Expr,
        value: Expr,
    },
    Call(Call),
    /// Takes the next value of the call's table. If there is none, the function returns instead.
    Read(Var),
}

#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) callee: Callee,
    pub(crate) arguments: Vec<Expr>,
    pub(crate) result: Option<Var>,
    /// The stack that the book's mapping takes for the caller during this call.
    pub(crate) book_words: usize,
    /// The values for a callee that reads.
    pub(crate) table: Vec<i16>,
}

impl Call {
    /// One that the optimiser adds, which is never part of a recursion.
    pub(crate) fn added(callee: Callee, arguments: Vec<Expr>, result: Option<Var>) -> Self {
        Self {
            callee,
            arguments,
            result,
            book_words: 0,
            table: Vec::new(),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Exit {
    Jump(BlockId),
    /// To the first block if the test holds, and else to the second.
    Branch(Test, [BlockId; 2]),
    /// Without a value if no caller wants one.
    Return(Option<Expr>),
    /// After a call that never returns.
    Never,
}

impl Module {
    /// About how many words it will take.
    pub(crate) fn size(&self) -> usize {
        self.functions.iter().map(Function::size).sum()
    }
}

impl Function {
    /// An emulator knows that a program has failed by its coming to `Sys.error`. So each call must pass that label, and
    /// nothing else may.
    pub(crate) fn is_watched(&self) -> bool {
        self.name == "Sys.error"
    }

    /// One that the optimiser adds. Its parameters are its first variables, and it has no blocks yet.
    pub(crate) fn added(name: String, params: usize, origin: Option<Provenance>) -> Self {
        let param = |index| Param {
            var: Var::own(index),
            range: Range::ANY,
        };
        Self {
            name,
            params: (0..params).map(param).collect(),
            result: Range::ANY,
            blocks: PerBlock::new(),
            variables: params,
            origin,
            meaning: None,
        }
    }

    pub(crate) fn new_var(&mut self) -> Var {
        self.variables += 1;
        Var::own(self.variables - 1)
    }

    pub(crate) fn returns(&self) -> bool {
        self.blocks.iter().any(|block| matches!(block.exit, Exit::Return(_))) || self.reads_table()
    }

    pub(crate) fn reads_table(&self) -> bool {
        self.actions().any(|action| matches!(action, Action::Read(_)))
    }

    pub(crate) fn actions(&self) -> impl Iterator<Item = &Action> {
        self.blocks
            .iter()
            .flat_map(|block| &block.steps)
            .map(|step| &step.action)
    }

    /// Those of all steps and exits.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Expr> {
        let of_exits = self.blocks.iter().flat_map(|block| block.exit.operands());
        self.actions().flat_map(Action::operands).chain(of_exits)
    }

    pub(crate) fn calls(&self) -> impl Iterator<Item = &Call> {
        self.actions().filter_map(Action::call)
    }

    pub(crate) fn calls_mut(&mut self) -> impl Iterator<Item = &mut Call> {
        let actions = self
            .blocks
            .iter_mut()
            .flat_map(|block| &mut block.steps)
            .map(|step| &mut step.action);
        actions.filter_map(|action| {
            if let Action::Call(call) = action {
                Some(call)
            } else {
                None
            }
        })
    }

    /// Renames every variable, wherever it is read or written.
    pub(crate) fn rename(&mut self, mut new_name: impl FnMut(Var) -> Var) {
        self.params.iter_mut().for_each(|param| param.var = new_name(param.var));
        for block in self.blocks.iter_mut() {
            for Step { action, .. } in &mut block.steps {
                action.operands_mut().for_each(|operand| operand.rename(&mut new_name));
                if let Action::Assign(var, _) | Action::Read(var) | Action::Call(Call { result: Some(var), .. }) =
                    action
                {
                    *var = new_name(*var);
                }
            }
            block
                .exit
                .operands_mut()
                .for_each(|operand| operand.rename(&mut new_name));
        }
    }

    /// About how many words it will take.
    pub(crate) fn size(&self) -> usize {
        self.blocks.iter().map(Block::size).sum()
    }
}

impl Block {
    pub(crate) fn new(steps: Vec<Step>, exit: Exit, origin: Provenance) -> Self {
        Self {
            steps,
            exit,
            origin,
            is_rare: false,
        }
    }

    /// About how many words it will take.
    pub(crate) fn size(&self) -> usize {
        let exit = match self.exit {
            Exit::Jump(_) | Exit::Never => 1,
            Exit::Branch(..) | Exit::Return(_) => 3,
        };
        self.steps.iter().map(|step| step.action.size()).sum::<usize>()
            + self.exit.operands().map(Expr::size).sum::<usize>()
            + exit
    }
}

impl Action {
    pub(crate) fn at(self, origin: Provenance) -> Step {
        Step { action: self, origin }
    }

    pub(crate) fn call(&self) -> Option<&Call> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }

    /// The variable that it writes.
    pub(crate) fn target(&self) -> Option<Var> {
        match self {
            Self::Assign(var, _) | Self::Read(var) => Some(*var),
            Self::Store { .. } => None,
            Self::Call(call) => call.result,
        }
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (first, rest) = match self {
            Self::Assign(_, value) => (None, std::slice::from_ref(value)),
            Self::Store { address, value } => (Some(address), std::slice::from_ref(value)),
            Self::Call(call) => (None, &call.arguments[..]),
            Self::Read(_) => (None, &[][..]),
        };
        first.into_iter().chain(rest)
    }

    pub(crate) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let (first, rest) = match self {
            Self::Assign(_, value) => (None, std::slice::from_mut(value)),
            Self::Store { address, value } => (Some(address), std::slice::from_mut(value)),
            Self::Call(call) => (None, &mut call.arguments[..]),
            Self::Read(_) => (None, &mut [][..]),
        };
        first.into_iter().chain(rest)
    }

    /// Whether `expr` might have another value after this than before.
    pub(crate) fn disturbs(&self, expr: &Expr) -> bool {
        expr.any(&mut |part| match part {
            Expr::Var(var) => self.target() == Some(*var) || (var.is_fixed() && self.call().is_some()),
            Expr::Load(loaded) => match self {
                Self::Assign(..) | Self::Read(_) => false,
                Self::Store { address, .. } => !address.is_apart_from(loaded),
                Self::Call(_) => true,
            },
            _ => false,
        })
    }

    /// About how many words it will take.
    pub(crate) fn size(&self) -> usize {
        let own = self
            .call()
            .map_or(2, |call| 4 + 2 * (call.arguments.len() + call.table.len()));
        own + self.operands().map(Expr::size).sum::<usize>()
    }
}

impl Exit {
    /// A jump, if the test is decided or does not matter.
    pub(crate) fn branch(test: Test, targets: [BlockId; 2]) -> Self {
        match test.outcome() {
            Some(holds) => Self::Jump(targets[usize::from(!holds)]),
            None if targets[0] == targets[1] => Self::Jump(targets[0]),
            None => Self::Branch(test, targets),
        }
    }

    pub(crate) fn targets(&self) -> &[BlockId] {
        match self {
            Self::Jump(target) => std::slice::from_ref(target),
            Self::Branch(_, targets) => targets,
            Self::Return(_) | Self::Never => &[],
        }
    }

    pub(crate) fn targets_mut(&mut self) -> &mut [BlockId] {
        match self {
            Self::Jump(target) => std::slice::from_mut(target),
            Self::Branch(_, targets) => targets,
            Self::Return(_) | Self::Never => &mut [],
        }
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = &Expr> {
        match self {
            Self::Branch(test, _) => &test.operands[..],
            Self::Return(value) => value.as_slice(),
            Self::Jump(_) | Self::Never => &[],
        }
        .iter()
    }

    pub(crate) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        match self {
            Self::Branch(test, _) => &mut test.operands[..],
            Self::Return(value) => value.as_mut_slice(),
            Self::Jump(_) | Self::Never => &mut [],
        }
        .iter_mut()
    }

    /// Brings a branch back to its simplest form after its operands have changed.
    pub(crate) fn simplify(&mut self) {
        *self = match std::mem::replace(self, Self::Never) {
            Self::Branch(
                Test {
                    jump,
                    operands: [left, right],
                },
                targets,
            ) => Self::branch(Test::new(jump, left, right), targets),
            other => other,
        };
    }
}
