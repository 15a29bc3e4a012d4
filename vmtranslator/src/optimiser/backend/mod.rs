//! From the intermediate form to assembly.
//!
//! Every variable has a fixed cell. A caller writes the arguments into the callee's cells and passes the return
//! address in D, and the result comes back in D. Only around a call that may re-enter the caller is a stack used.

mod allocate;
mod expressions;
mod functions;
mod jumps;
mod machine;
mod op;
mod outline;
mod products;
mod prune;
mod repeats;
mod steps;
mod tables;

use std::collections::BTreeSet;

use assembler::memory::{HEAP, STACK, STATIC};
use assembler::{Comp, Dest, Instruction, Jump, Statement};

use self::jumps::shorten_jumps;
use self::machine::Machine;
use self::op::{Op, OpKind};
use self::outline::Outliner;
use self::tables::Tables;
use super::Unfit;
use super::analysis::CallGraph;
use super::budget::Budget;
use super::ir::{Function, Module};
use crate::codegen::code::{Code, Origin};
use crate::codegen::frames::FRAME_WORDS;
use crate::codegen::symbols::{Symbols, scope};
use crate::layout::Layout;
use crate::vm::Program;

/// The cell that points at the stack which optimised code keeps for recursion.
pub(crate) const OPTIMISED_STACK_POINTER: u16 = 13;

const OUT_OF_CELLS: Unfit = Unfit::because("its variables would leave too little room below the heap");

/// The cells below the heap that are not yet spoken for, lowest first.
struct FreeCells(std::iter::Peekable<std::vec::IntoIter<u16>>);

impl FreeCells {
    fn new(module: &Module, layout: &Layout) -> Self {
        // What `Sys.init` writes for a test to read.
        let above = written_cells(module).max().unwrap_or(0).max(STACK + FRAME_WORDS - 1) + 1;
        let cells: Vec<_> = (OPTIMISED_STACK_POINTER + 1..STATIC)
            .chain(STATIC + layout.static_count()..STACK)
            .chain(above..HEAP)
            .collect();
        Self(cells.into_iter().peekable())
    }

    fn take(&mut self) -> Result<u16, Unfit> {
        self.0.next().ok_or(OUT_OF_CELLS)
    }

    /// The start of all that is left of the book's stack.
    fn stack_start(mut self) -> Result<u16, Unfit> {
        self.0.find(|&cell| cell >= STACK).ok_or(OUT_OF_CELLS)
    }
}

fn written_cells(module: &Module) -> impl Iterator<Item = u16> {
    module
        .functions
        .iter()
        .flat_map(Function::actions)
        .filter_map(|action| action.target()?.address())
}

/// Shares repeated code, the coldest first, until the program is down to the budget's words.
pub(super) fn generate(mut module: Module, program: &Program, layout: &Layout, budget: Budget) -> Result<Code, Unfit> {
    let graph = CallGraph::of(&module);
    let frequencies = graph.frequencies(&module);
    let mut free = FreeCells::new(&module, layout);
    let stack_pointer = OPTIMISED_STACK_POINTER;
    let mut symbols = Symbols::new(program);
    let tables = Tables::of(&module, &mut symbols, &mut free)?;
    let shared_cells = written_cells(&module)
        .chain([stack_pointer])
        .chain(tables.as_ref().map(|tables| tables.cursor))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let frames = allocate::allocate(&mut module, &graph, &mut free)?;

    let entries = module.functions.map(|function| {
        match function.origin.and_then(|at| program.function_at(at.command as usize)) {
            Some(id) if program.function(id).name == function.name => symbols.function(id),
            _ => symbols.named(&function.name),
        }
    });
    let mut machine = Machine::new(symbols, &mut free);
    let functions_by_entry = entries.with_ids().map(|(id, &entry)| (entry, id)).collect();
    let context = functions::Context {
        module: &module,
        graph: &graph,
        frames: &frames,
        entries: &entries,
        stack_pointer,
        tables: tables.as_ref(),
        functions_by_entry,
        shared_cells,
    };
    let mut ops = Vec::new();
    let heights = graph.heights(&module);
    for (id, frequencies) in frequencies.with_ids() {
        // At height 0 no sequence goes on past a call, so all routines of a round have one cell.
        machine.height = if budget.spends_cells { heights[id] } else { 0 };
        functions::select(&mut machine, &context, id, frequencies);
        ops.extend(prune::prune(std::mem::take(&mut machine.ops), &context));
    }
    let mut symbols = machine.finish()?;

    let is_recursive = module.functions.ids().any(|id| graph.is_recursive(id));
    let bootstrap_words = if is_recursive { 4 } else { 0 };
    let mut routines = Code::new(symbols.clone());
    tables.iter().for_each(|tables| tables.write_routines(&mut routines));
    let watched = module.functions.position(Function::is_watched).map(|id| entries[id]);
    let outliner = Outliner {
        program,
        symbols: &mut symbols,
        free: &mut free,
        heights: entries.iter().copied().zip(heights.iter().copied()).collect(),
        watched,
    };
    let ops = outliner.outline(
        shorten_jumps(ops, watched),
        budget.words.saturating_sub(bootstrap_words + routines.words()),
    )?;
    let ops = shorten_jumps(ops, watched);
    let mut code = Code::new(symbols);
    if is_recursive {
        let start = free.stack_start()?;
        check_stack_room(&frames, start)?;
        code.constant(start as i16 - 1).store(stack_pointer);
    }
    ops.into_iter()
        .for_each(|op| expand(op, &mut code, program, tables.as_ref()));
    code.lines.extend(routines.lines);
    Ok(code)
}

/// Recursion that fits the book's stack must fit ours, which starts later but takes less for each call.
fn check_stack_room(frames: &[allocate::Frame], start: u16) -> Result<(), Unfit> {
    let ours = usize::from(HEAP - start);
    let books = usize::from(HEAP - STACK - FRAME_WORDS);
    let mut saves = frames.iter().flat_map(|frame| frame.saves.values());
    if saves.all(|save| save.cells.len() * books <= save.book_words * ours) {
        Ok(())
    } else {
        Err(OUT_OF_CELLS)
    }
}

fn expand(op: Op, code: &mut Code, program: &Program, tables: Option<&Tables>) {
    code.origin = op.origin;
    match op.kind {
        OpKind::Label(symbol) => code.label(symbol),
        OpKind::At(value) => code.add(Statement::Instruction(Instruction::Load(value))),
        OpKind::AtLabel(symbol) => code.at_symbol(symbol),
        OpKind::Compute(dest, comp, jump) => code.compute(dest, comp, jump),
        OpKind::Table { number, .. } => tables.expect("there are tables").write_table(number, code),
        OpKind::Call(callee) => {
            let caller = if let Origin::Commands { first, .. } = op.origin {
                scope(program, first as usize)
            } else {
                String::new()
            };
            let back = code.symbols.numbered(&format!("{caller}$ret"));
            code.address_of(back)
                .at_symbol(callee)
                .compute(Dest::NONE, Comp::ZERO, Jump::ALWAYS)
                .label(back)
        }
    };
}
