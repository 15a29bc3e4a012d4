//! From VM commands to the intermediate form, for a program that is well enough behaved.

mod body;
mod frame;
mod idle;
mod temps;

use self::temps::Temps;
use super::Unfit;
use super::ir::{Callee, Id, Module};
use crate::layout::{Cell, Layout, Operand};
use crate::vm::{Command, FunctionId, Program, Segment, flow};

/// Two frames with more locals and operands would not fit the stack.
const BIGGEST_FRAME: usize = 900;

/// What the functions of a program need to know of one another.
struct Context<'a> {
    program: &'a Program,
    layout: &'a Layout,
    reachable: Vec<bool>,
    /// For each VM function that can run, its index in the module.
    callees: Vec<Callee>,
    /// For each VM function, how many arguments and locals it uses.
    arities: Vec<u16>,
    locals: Vec<u16>,
    temps: Temps,
}

/// A program that `is_forgiven` may do what stops the VM emulator: a missing argument or local is then 0, and running
/// past a function's end halts.
pub(super) fn lift(program: &Program, layout: &Layout, entry: FunctionId, is_forgiven: bool) -> Result<Module, Unfit> {
    let reachable = flow::reachable(program, [program.function(entry).commands.start]);
    let all = || (0..program.functions().len() as u32).map(FunctionId);
    let ids: Vec<_> = [entry]
        .into_iter()
        .chain(all().filter(|&id| id != entry && reachable[program.function(id).commands.start]))
        .collect();
    let mut callees = vec![Callee::START; program.functions().len()];
    ids.iter()
        .enumerate()
        .for_each(|(index, id)| callees[id.index()] = Callee::new(index));
    let extent = |id: FunctionId, segment: Segment| {
        let size = |at: usize| match program.commands()[at] {
            Command::Push(used, index) | Command::Pop(used, index) if used == segment && reachable[at] => index + 1,
            _ => 0,
        };
        program.function(id).commands.clone().map(size).max().unwrap_or(0)
    };
    let arities = all().map(|id| extent(id, Segment::Argument)).collect();
    let locals = all()
        .map(|id| extent(id, Segment::Local).max(program.function(id).locals))
        .collect();
    let context = Context {
        program,
        layout,
        temps: Temps::new(program, &ids, &reachable),
        reachable,
        callees,
        arities,
        locals,
    };

    let lift_one = |&id: &FunctionId| {
        let function = program.function(id);
        for at in function.commands.clone().filter(|&at| context.reachable[at]) {
            context.check_layout(at, id, entry).map_err(|why| Unfit::at(at, why))?;
            if !is_forgiven {
                context.check_frame(at, id).map_err(|why| Unfit {
                    stops_the_vm: true,
                    ..Unfit::at(at, why)
                })?;
            }
        }
        let depths =
            flow::stack_depths(program, function).map_err(|at| Unfit::at(at, "the stack may run empty here"))?;
        if let Some(at) = depths.uneven_at.filter(|_| id == entry) {
            return Err(Unfit::at(at, "the stack's depth here is not the same on every path"));
        }
        let deepest = depths.least.iter().flatten().max().unwrap_or(&0);
        if deepest + usize::from(context.locals[id.index()].max(context.arities[id.index()])) > BIGGEST_FRAME {
            return Err(Unfit::at(
                function.commands.start,
                "this function's frame nearly fills the stack",
            ));
        }
        Ok(body::lift(&context, id, &depths.least, id == entry))
    };
    Ok(Module {
        functions: ids.iter().map(lift_one).collect::<Result<_, _>>()?,
    })
}

impl Context<'_> {
    /// Refuses what depends on the book's memory map.
    fn check_layout(&self, at: usize, id: FunctionId, entry: FunctionId) -> Result<(), &'static str> {
        let is_past_temp = matches!(
            self.layout.operand(self.program, at),
            Some(Operand::Cell(Cell::Fixed(13..)))
        );
        match self.program.commands()[at] {
            Command::Push(Segment::Argument, _) | Command::Pop(Segment::Argument, _) if id == entry => {
                Err("`Sys.init` has no arguments")
            }
            Command::Push(segment, _) | Command::Pop(segment, _) if segment != Segment::Static && is_past_temp => {
                Err("this index is outside its segment")
            }
            Command::Call(callee, _) if callee == entry => Err("`Sys.init` is called again"),
            _ => Ok(()),
        }
    }

    /// Refuses what reaches outside a frame or a function.
    fn check_frame(&self, at: usize, id: FunctionId) -> Result<(), &'static str> {
        let program = self.program;
        let function = self.program.function(id);
        if at + 1 == function.commands.end && flow::successors(program, at).contains(&Some(at + 1)) {
            return Err("the function may run on past its end");
        }
        match program.commands()[at] {
            Command::Push(Segment::Local, index) | Command::Pop(Segment::Local, index) if index >= function.locals => {
                Err("this local is outside its frame")
            }
            // The first argument that is missing is the return address, whose value no program can rely on.
            Command::Call(callee, given) if given < self.arities[callee.index()] => {
                let is_written = program.commands()[program.function(callee).commands.clone()]
                    .contains(&Command::Pop(Segment::Argument, given));
                if is_written || given + 1 < self.arities[callee.index()] {
                    Err("this call has too few arguments")
                } else {
                    Ok(())
                }
            }
            _ => Ok(()),
        }
    }
}
