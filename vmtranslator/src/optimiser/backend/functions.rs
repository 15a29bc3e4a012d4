//! Instructions for a function: the order of its blocks, its jumps, and its calls and returns.

use assembler::{Comp, Dest, Jump};

use rustc_hash::FxHashMap;

use super::allocate::Frame;
use super::machine::Machine;
use super::op::{OpKind, reads_a};
use super::tables::Tables;
use crate::codegen::code::Origin;
use crate::codegen::symbols::Symbol;
use crate::optimiser::analysis::{CallGraph, Loops, postorder};
use crate::optimiser::ir::{
    Action, Block, BlockId, Call, Callee, Exit, Expr, Function, Module, PerBlock, PerFunction, Provenance, Var,
};

pub(super) struct Context<'a> {
    pub(super) module: &'a Module,
    pub(super) graph: &'a CallGraph,
    pub(super) frames: &'a PerFunction<Frame>,
    pub(super) entries: &'a PerFunction<Symbol>,
    /// The cell that points at the top word of the stack.
    pub(super) stack_pointer: u16,
    pub(super) tables: Option<&'a Tables>,
    pub(super) functions_by_entry: FxHashMap<Symbol, Callee>,
    /// The cells that outlive a call, in ascending order: statics, what a test reads, and the stack pointer.
    pub(super) shared_cells: Vec<u16>,
}

impl Context<'_> {
    pub(super) fn is_shared(&self, var: Var) -> bool {
        var.address()
            .is_some_and(|cell| self.shared_cells.binary_search(&cell).is_ok())
    }
}

pub(super) fn select(machine: &mut Machine, context: &Context, id: Callee, frequencies: &PerBlock<f32>) {
    let function = &context.module.functions[id];
    let loops = Loops::of(function);
    let order = layout(function, &loops);
    let stem = format!("{}$b", function.name);
    let labels = function
        .blocks
        .ids()
        .map(|block| {
            if block == BlockId::ENTRY {
                context.entries[id]
            } else {
                machine.symbols.numbered(&stem)
            }
        })
        .collect();
    let mut selector = Selector {
        machine,
        context,
        id,
        function,
        labels,
        depths: &loops.depths,
    };
    let mut is_done = function.blocks.each_with(false);
    for (position, &block) in order.iter().enumerate() {
        selector.machine.frequency = frequencies[block];
        let are_all_ways_seen = block != BlockId::ENTRY && loops.predecessors[block].iter().all(|&from| is_done[from]);
        selector.block(block, are_all_ways_seen, order.get(position + 1).copied());
        is_done[block] = true;
    }
}

/// Each block comes before those that it leads to, loops stay together, and what is rare comes last.
fn layout(function: &Function, loops: &Loops) -> Vec<BlockId> {
    let is_rare = |id: BlockId| {
        function.blocks[id].is_rare || (id != BlockId::ENTRY && matches!(function.blocks[id].exit, Exit::Never))
    };
    // The walk takes last what is to come first.
    let successors = |id: BlockId| {
        let mut targets = function.blocks[id].exit.targets().to_vec();
        targets.sort_by_key(|&target| (!is_rare(target), loops.depths[target], std::cmp::Reverse(target)));
        targets.into_iter()
    };
    let mut order = postorder(&function.blocks, [BlockId::ENTRY], successors);
    order.reverse();
    order.sort_by_key(|&id| is_rare(id));
    order
}

struct Selector<'a, 'm> {
    machine: &'a mut Machine<'m>,
    context: &'a Context<'a>,
    id: Callee,
    function: &'a Function,
    labels: PerBlock<Symbol>,
    /// How many loops hold each block.
    depths: &'a PerBlock<u32>,
}

impl Selector<'_, '_> {
    fn block(&mut self, id: BlockId, are_all_ways_seen: bool, next: Option<BlockId>) {
        let block = &self.function.blocks[id];
        self.set_origin(
            self.function
                .origin
                .filter(|_| id == BlockId::ENTRY)
                .or(block.steps.first().map(|step| step.origin))
                .unwrap_or(block.origin),
        );
        self.machine.label(self.labels[id], are_all_ways_seen);
        if id == BlockId::ENTRY {
            self.keep_link();
        }
        for (at, step) in block.steps.iter().enumerate() {
            self.set_origin(step.origin);
            match &step.action {
                Action::Assign(var, value) => self.machine.assign(*var, value),
                Action::Store { address, value } => self.machine.store(address, value),
                Action::Read(var) => self.read(*var),
                Action::Call(call) if at + 1 == block.steps.len() && self.is_last_deed(call, block) => {
                    return self.leave_to(call);
                }
                Action::Call(call) => self.call(call, (id, at)),
            }
        }
        self.set_origin(block.origin);
        self.exit(&block.exit, next);
    }

    fn keep_link(&mut self) {
        if let Some(tables) = self.context.tables.filter(|_| self.function.reads_table()) {
            // The table begins at the return address, and the cursor is moved before each value.
            self.machine
                .at(tables.cursor)
                .set(Dest::M, Comp::D_MINUS_1)
                .set(Dest::M, Comp::M_MINUS_1);
        } else if let Some(link) = self.context.frames[self.id].link {
            self.machine.at(link).set(Dest::M, Comp::D);
        }
    }

    fn read(&mut self, var: Var) {
        let tables = self.context.tables.expect("a reader has a table");
        self.machine.push(OpKind::Call(tables.next));
        self.machine.forget(|_| false);
        self.machine
            .at(var.address().expect("every variable has a cell"))
            .set(Dest::M, Comp::D);
    }

    fn set_origin(&mut self, Provenance { command, payer }: Provenance) {
        let is_added = self.function.origin.is_none();
        self.machine.origin = if is_added {
            Origin::Routine("shared routine")
        } else {
            Origin::Commands {
                first: command,
                count: 1,
                payer,
            }
        };
    }

    fn exit(&mut self, exit: &Exit, next: Option<BlockId>) {
        let otherwise = match exit {
            Exit::Jump(target) => *target,
            Exit::Branch(test, targets) => {
                // If neither follows, the way that stays in a loop gets the single jump.
                let is_second_likelier = self.depths[targets[1]] > self.depths[targets[0]] && Some(targets[1]) != next;
                let (jump, taken, otherwise) = if Some(targets[0]) == next || is_second_likelier {
                    (test.jump.negated(), targets[1], targets[0])
                } else {
                    (test.jump, targets[0], targets[1])
                };
                debug_assert!(test.operands[1] == Expr::Const(0), "comparisons have been lowered");
                let mut comp = self.machine.compute(&test.operands[0]);
                if reads_a(comp) {
                    self.machine.set(Dest::D, comp);
                    comp = Comp::D;
                }
                self.machine.jump(comp, jump, self.labels[taken]);
                otherwise
            }
            Exit::Return(value) => {
                let comp = value.as_ref().map(|value| self.machine.compute(value));
                // The jump itself can compute the result, if that needs no A.
                let last = comp.filter(|&comp| !reads_a(comp));
                comp.filter(|_| last.is_none())
                    .into_iter()
                    .for_each(|comp| _ = self.machine.set(Dest::D, comp));
                self.machine.compute_into(Dest::A, &self.link());
                let kind = comp.map_or(OpKind::JUMP, |_| {
                    OpKind::Compute(Dest::D, last.unwrap_or(Comp::D), Jump::ALWAYS)
                });
                return self.machine.push(kind);
            }
            Exit::Never => return,
        };
        if Some(otherwise) == next {
            self.machine.arrive(self.labels[otherwise])
        } else {
            self.machine.goto(self.labels[otherwise])
        }
    }

    fn link(&self) -> Expr {
        Expr::Var(Var::fixed(
            self.context.frames[self.id]
                .link
                .expect("a function that returns has a link"),
        ))
    }

    /// Whether nothing is left to do after the call that ends a block, so that the callee can return for its caller.
    fn is_last_deed(&self, call: &Call, block: &Block) -> bool {
        // Another function of a recursion may have a parameter in the cell of this one's return address.
        let keeps_link = call.callee == self.id || !self.context.graph.reenters(self.id, call.callee);
        let is_plain_result = call.result.is_none_or(|var| !self.context.is_shared(var));
        match &block.exit {
            Exit::Return(value) => {
                keeps_link
                    && is_plain_result
                    && call.table.is_empty()
                    && (value.is_none() || *value == call.result.map(Expr::Var))
            }
            exit => matches!(exit, Exit::Never),
        }
    }

    fn leave_to(&mut self, call: &Call) {
        self.pass_arguments(call);
        if self.context.graph.returns[call.callee] {
            self.machine.compute_into(Dest::D, &self.link());
        }
        self.machine.goto(self.context.entries[call.callee]);
    }

    fn call(&mut self, call: &Call, site: (BlockId, usize)) {
        let Context {
            frames,
            entries,
            stack_pointer,
            ..
        } = *self.context;
        let saved = frames[self.id].saves.get(&site).map_or(&[][..], |save| &save.cells);
        for &cell in saved {
            self.machine.compute_into(Dest::D, &Expr::Var(Var::fixed(cell)));
            self.machine
                .at(stack_pointer)
                .set(Dest::AM, Comp::M_PLUS_1)
                .set(Dest::M, Comp::D);
        }
        self.pass_arguments(call);
        self.machine.push(OpKind::Call(entries[call.callee]));
        if let Some(table) = self.context.tables.and_then(|tables| tables.op(&call.table)) {
            self.machine.push(table);
        }
        // Only a parameter that the callee leaves alone is worth remembering: the next call may pass the same.
        let params = &self.context.module.functions[call.callee].params;
        self.machine.forget(|cell| {
            frames[call.callee].writes.contains(cell.into()) || params.iter().all(|param| param.var != Var::fixed(cell))
        });
        if let Some(cell) = call.result.and_then(Var::address) {
            self.machine.at(cell).set(Dest::M, Comp::D);
        }
        for &cell in saved.iter().rev() {
            self.machine
                .at(stack_pointer)
                .set(Dest::AM, Comp::M_MINUS_1)
                .set(Dest::A, Comp::A_PLUS_1)
                .set(Dest::D, Comp::M);
            self.machine.at(cell).set(Dest::M, Comp::D);
        }
    }

    fn pass_arguments(&mut self, call: &Call) {
        let params = &self.context.module.functions[call.callee].params;
        self.machine.assign_all(
            params
                .iter()
                .map(|param| param.var)
                .zip(call.arguments.iter().cloned())
                .collect(),
        );
    }
}
