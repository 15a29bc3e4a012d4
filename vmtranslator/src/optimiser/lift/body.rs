//! One function's commands to blocks. The operand stack is run at compile time, on expressions.
//!
//! Before: `push local 0; push constant 1; add; pop pointer 1; push that 0; pop local 1`
//! After:  `that = local0 + 1; local1 = [that]`
//!
//! A callee starts with its caller's `this` and `that` and cannot change them for the caller, so they are simply two
//! more arguments. Hardly any callee reads them before it sets them, and unused arguments are removed later.

use assembler::Jump;
use assembler::memory::{ARG, LCL, THAT, THIS};

use jackc::os::Role;

use super::frame::Frame;
use super::temps::Mask;
use super::{Context, idle};
use crate::codegen::frames::FRAME_WORDS;
use crate::layout::{Cell, Operand};
use crate::optimiser::ir::{
    Action, Block, BlockId, Call, Exit, Expr, Function, Id, Meaning, Param, PerBlock, Provenance, Range, Step, Test,
    Var,
};
use crate::vm::{Command, FunctionId};

pub(super) fn lift(context: &Context, id: FunctionId, depths: &[Option<usize>], is_entry: bool) -> Function {
    let source = context.program.function(id);
    let start = source.commands.start;
    let commands = context.program.commands();
    let mut function = Function {
        name: source.name.clone(),
        params: Vec::new(),
        result: Range::ANY,
        blocks: PerBlock::new(),
        variables: 0,
        origin: Some(Provenance::of(start)),
        meaning: match context.program.role(start) {
            Some(Role::Product) => Some(Meaning::Product),
            Some(Role::Quotient) => Some(Meaning::Quotient),
            Some(Role::Ticks) | None => None,
        },
    };
    let mut variables = |count: usize| (0..count).map(|_| function.new_var()).collect();
    let frame = Frame {
        arguments: variables(context.arities[id.index()].into()),
        locals: variables(context.locals[id.index()].into()),
        registers: variables(10),
        slots: variables(depths.iter().flatten().copied().max().unwrap_or(0) + 1),
    };
    if !is_entry {
        function.params = frame
            .arguments
            .iter()
            .chain(&frame.registers[..2])
            .map(|&var| Param { var, range: Range::ANY })
            .collect();
    }
    let begins_block = |&at: &usize| {
        depths[at - start].is_some()
            && (at == start
                || matches!(commands[at], Command::Label(_))
                || matches!(commands[at - 1], Command::IfGoto(_)))
    };
    let starts: Vec<_> = source.commands.clone().filter(begins_block).collect();
    let mut lifter = Lifter {
        context,
        id,
        function,
        frame: &frame,
        starts: &starts,
        stack: Vec::new(),
        steps: Vec::new(),
        at: start,
    };
    for &first in &starts {
        lifter.block(first, depths[first - start].unwrap_or(0));
    }
    let mut function = lifter.function;
    // What runs past the function's end halts here.
    let end = function.blocks.next_id();
    function.blocks.push(Block::new(
        Vec::new(),
        Exit::Jump(end),
        Provenance::of(source.commands.end - 1),
    ));
    if is_entry {
        let depths: PerBlock<_> = starts
            .iter()
            .map(|first| depths[first - start].unwrap_or(0))
            .chain([0])
            .collect();
        idle::keep_book_state(&mut function, &frame, &depths, context.temps.written[id.index()]);
    }
    function
}

struct Lifter<'a> {
    context: &'a Context<'a>,
    id: FunctionId,
    function: Function,
    frame: &'a Frame,
    /// The first command of each block.
    starts: &'a [usize],
    stack: Vec<Expr>,
    steps: Vec<Step>,
    at: usize,
}

/// Each action looks through the values that wait on the stack, so only this many of them are left as trees.
const MOST_PENDING: usize = 32;

impl Lifter<'_> {
    fn block(&mut self, first: usize, depth: usize) {
        self.stack = self.frame.slots[..depth].iter().rev().copied().map(Expr::Var).collect();
        self.at = first;
        let exit = loop {
            if let Some(exit) = self.command(self.at == first) {
                break exit;
            }
            if self.at + 1 == self.context.program.function(self.id).commands.end {
                break Exit::Jump(BlockId::new(self.starts.len()));
            }
            self.at += 1;
        };
        self.function.blocks.push(Block::new(
            std::mem::take(&mut self.steps),
            exit,
            Provenance::of(self.at),
        ));
    }

    fn command(&mut self, is_first: bool) -> Option<Exit> {
        let Context {
            program, layout, temps, ..
        } = self.context;
        let label = |label| self.block_at(program.label(label).at);
        match program.commands()[self.at] {
            Command::Function(..) => {
                self.frame
                    .locals
                    .iter()
                    .for_each(|&local| self.assign(local, Expr::Const(0)));
                self.frame
                    .temps(Mask::MAX)
                    .for_each(|(var, cell)| self.assign(var, Expr::Var(cell)));
            }
            Command::Push(..) => {
                let value = self.place(layout.operand(program, self.at)?);
                self.push(value);
            }
            Command::Pop(..) => {
                let value = self.pop();
                match self.place(layout.operand(program, self.at)?) {
                    Expr::Load(address) => self.perform(Action::Store {
                        address: *address,
                        value,
                    }),
                    Expr::Var(var) => self.assign(var, value),
                    _ => unreachable!("the parser refuses `pop constant`"),
                }
            }
            Command::Unary(operator) => {
                let operand = self.pop();
                self.push(Expr::unary(operator, operand));
            }
            Command::Binary(operator) => {
                let right = self.pop();
                let left = self.pop();
                self.push(Expr::from_vm(operator, left, right));
            }
            Command::Label(_) if is_first => {}
            Command::Label(target) | Command::Goto(target) => {
                let target = label(target);
                self.settle_stack(None);
                return Some(Exit::Jump(target));
            }
            Command::IfGoto(target) => {
                let targets = [label(target), self.block_at(self.at + 1)];
                let condition = self.pop();
                return Some(Exit::branch(
                    Test::sign(Jump::NE, self.settle_stack(Some(condition))?),
                    targets,
                ));
            }
            Command::Call(callee, given) => self.call(callee, given),
            Command::Return => {
                let value = self.pop();
                self.stack.clear();
                let escaping = temps.live[self.at] & temps.written[self.id.index()];
                self.frame
                    .temps(escaping)
                    .for_each(|(var, cell)| self.assign(cell, Expr::Var(var)));
                return Some(Exit::Return(Some(value)));
            }
        }
        None
    }

    fn call(&mut self, callee: FunctionId, given: u16) {
        let Context {
            program,
            callees,
            arities,
            temps,
            ..
        } = self.context;
        let book_words = usize::from(FRAME_WORDS) + self.frame.locals.len() + self.stack.len();
        let wanted = temps.live[program.function(callee).commands.start] & temps.used[callee.index()];
        self.frame
            .temps(wanted)
            .for_each(|(var, cell)| self.assign(cell, Expr::Var(var)));
        let mut arguments = self.stack.split_off(self.stack.len() - usize::from(given));
        arguments.resize(arities[callee.index()].into(), Expr::Const(0));
        arguments.extend([THIS, THAT].map(|cell| Expr::Var(self.frame.register(cell))));
        let result = self.function.new_var();
        self.perform(Action::Call(Call {
            callee: callees[callee.index()],
            arguments,
            result: Some(result),
            book_words,
            table: Vec::new(),
        }));
        self.frame
            .temps(temps.written[callee.index()] & temps.live[self.at + 1])
            .for_each(|(var, cell)| self.assign(var, Expr::Var(cell)));
        self.push(Expr::Var(result));
    }

    fn place(&self, operand: Operand) -> Expr {
        match operand {
            Operand::Constant(value) => Expr::Const(value),
            Operand::Cell(Cell::Based { base: LCL, index }) => Expr::Var(self.frame.locals[usize::from(index)]),
            Operand::Cell(Cell::Based { base: ARG, index }) => Expr::Var(self.frame.arguments[usize::from(index)]),
            Operand::Cell(Cell::Based { base, index }) => {
                Expr::load(Expr::Var(self.frame.register(base)) + Expr::Const(index as i16))
            }
            Operand::Cell(Cell::Fixed(cell @ ..13)) => Expr::Var(self.frame.register(cell)),
            Operand::Cell(Cell::Fixed(cell)) => Expr::Var(Var::fixed(cell)),
        }
    }

    fn block_at(&self, command: usize) -> BlockId {
        BlockId::new(self.starts.partition_point(|&start| start < command))
    }

    fn push(&mut self, value: Expr) {
        let value = if value.depth() < Expr::DEEPEST {
            value
        } else {
            self.computed(value)
        };
        self.stack.push(value);
        if let Some(buried) = self.stack.len().checked_sub(MOST_PENDING + 1) {
            self.compute_in_place(buried);
        }
    }

    fn pop(&mut self) -> Expr {
        self.stack.pop().expect("the depths have been checked")
    }

    fn assign(&mut self, var: Var, value: Expr) {
        self.perform(Action::Assign(var, value));
    }

    /// First works out each waiting value that the action might change.
    fn perform(&mut self, action: Action) {
        for index in self.stack.len().saturating_sub(MOST_PENDING)..self.stack.len() {
            if action.disturbs(&self.stack[index]) {
                self.compute_in_place(index);
            }
        }
        self.steps.push(action.at(Provenance::of(self.at)));
    }

    fn compute_in_place(&mut self, index: usize) {
        let value = std::mem::take(&mut self.stack[index]);
        self.stack[index] = self.computed(value);
    }

    /// The value in a variable that nothing else writes.
    fn computed(&mut self, value: Expr) -> Expr {
        let var = self.function.new_var();
        self.steps.push(Action::Assign(var, value).at(Provenance::of(self.at)));
        Expr::Var(var)
    }

    /// Moves the waiting values into their slots, as the next block expects, and keeps `condition` as it is now.
    fn settle_stack(&mut self, condition: Option<Expr>) -> Option<Expr> {
        let waiting = std::mem::take(&mut self.stack).into_iter().rev().zip(&self.frame.slots);
        let moves: Vec<_> = waiting
            .filter(|(value, slot)| *value != Expr::Var(**slot))
            .map(|(value, &slot)| (slot, self.computed(value)))
            .collect();
        let condition = condition.map(|condition| {
            if moves.is_empty() || matches!(condition, Expr::Const(_)) {
                condition
            } else {
                self.computed(condition)
            }
        });
        moves.into_iter().for_each(|(slot, value)| self.assign(slot, value));
        condition
    }
}
