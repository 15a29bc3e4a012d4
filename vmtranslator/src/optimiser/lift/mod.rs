//! From VM commands to the intermediate form, for a program that is well enough behaved.

mod body;
mod idle;
mod temps;

use assembler::memory::ARG;

use self::temps::Temps;
use super::Unfit;
use super::ir::Module;
use crate::layout::{Cell, Layout, Operand};
use crate::vm::{Command, FunctionId, Program, Segment, flow};

/// Two frames with more would not fit the stack.
const MOST_LOCALS: u16 = 900;

/// What the functions of a program need to know of one another.
struct Context<'a> {
    program: &'a Program,
    layout: &'a Layout,
    /// For each VM function that can run, its index in the module.
    callees: Vec<usize>,
    /// For each VM function, how many arguments it uses.
    arities: Vec<u16>,
    temps: Temps,
}

pub(super) fn lift(program: &Program, layout: &Layout, entry: FunctionId) -> Result<Module, Unfit> {
    let reachable = flow::reachable(program, [program.function(entry).commands.start]);
    let others = (0..program.functions().len() as u32).map(FunctionId).filter(|&id| id != entry);
    let ids: Vec<_> =
        [entry].into_iter().chain(others.filter(|&id| reachable[program.function(id).commands.start])).collect();
    let (mut callees, mut arities) = (vec![0; program.functions().len()], vec![0; program.functions().len()]);
    let mut depths = Vec::new();
    for (index, &id) in ids.iter().enumerate() {
        let function = program.function(id);
        depths.push(
            flow::stack_depths(program, function)
                .map_err(|at| Unfit::at(at, "the stack's depth here is not the same on every path"))?,
        );
        callees[id.index()] = index;
        arities[id.index()] = function
            .commands
            .clone()
            .filter(|&at| reachable[at])
            .filter_map(|at| argument(program, layout, at))
            .map(|index| index + 1)
            .max()
            .unwrap_or(0);
    }
    for at in (0..reachable.len()).filter(|&at| reachable[at]) {
        check(program, layout, &reachable, &arities, entry, at).map_err(|why| Unfit::at(at, why))?;
    }
    let context = Context { program, layout, callees, arities, temps: Temps::new(program, &ids, &reachable) };
    let deepest = depths[0].iter().flatten().copied().max().unwrap_or(0);
    if deepest > usize::from(MOST_LOCALS) - usize::from(program.function(entry).locals) {
        return Err(Unfit::at(program.function(entry).commands.start, "its operands nearly fill the stack"));
    }
    let functions =
        ids.iter().zip(&depths).map(|(&id, depths)| body::lift(&context, id, depths, id == entry)).collect();
    Ok(Module { functions })
}

fn argument(program: &Program, layout: &Layout, at: usize) -> Option<u16> {
    if let Some(Operand::Cell(Cell::Based { base: ARG, index })) = layout.operand(program, at) {
        Some(index)
    } else {
        None
    }
}

/// Refuses what depends on the book's frames.
fn check(
    program: &Program,
    layout: &Layout,
    reachable: &[bool],
    arities: &[u16],
    entry: FunctionId,
    at: usize,
) -> Result<(), &'static str> {
    let Some(id) = program.function_at(at) else { return Err("this command stands outside any function") };
    let function = program.function(id);
    if at + 1 == function.commands.end && flow::successors(program, at).contains(&Some(at + 1)) {
        return Err("the function may run on past its end");
    }
    let beyond_static = |segment| {
        segment != Segment::Static && matches!(layout.operand(program, at), Some(Operand::Cell(Cell::Fixed(13..))))
    };
    match program.commands()[at] {
        Command::Function(_, locals) if locals > MOST_LOCALS => Err("the function's locals nearly fill the stack"),
        Command::Push(Segment::Local, index) | Command::Pop(Segment::Local, index) if index >= function.locals => {
            Err("this local is outside its frame")
        }
        Command::Push(Segment::Argument, _) | Command::Pop(Segment::Argument, _) if id == entry => {
            Err("`Sys.init` has no arguments")
        }
        Command::Push(segment, _) | Command::Pop(segment, _) if beyond_static(segment) => {
            Err("this index is outside its segment")
        }
        Command::Call(callee, _) if callee == entry => Err("`Sys.init` is called again"),
        // The first argument that is missing is the return address, whose value no program can rely on.
        Command::Call(callee, given) if given < arities[callee.index()] => {
            let mut commands = program.function(callee).commands.clone();
            let is_written =
                commands.any(|at| reachable[at] && program.commands()[at] == Command::Pop(Segment::Argument, given));
            if is_written || given + 1 < arities[callee.index()] {
                Err("the call has too few arguments, so the callee uses its frame")
            } else {
                Ok(())
            }
        }
        _ => Ok(()),
    }
}
