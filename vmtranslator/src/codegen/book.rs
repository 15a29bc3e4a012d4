//! `-O0`: the book's mapping, one command at a time and nothing shared, for reading.

use assembler::memory::{ARG, LCL, SP, THAT, THIS};
use assembler::{Comp, Dest, Jump};
use rustc_hash::FxHashMap;

use super::code::{Code, Origin};
use super::frames::FRAME_WORDS;
use super::operators::Operation;
use super::stack::R13;
use super::symbols::{Symbol, Symbols, scope};
use crate::layout::{Cell, Layout, Operand};
use crate::vm::{Command, FunctionId, Program, Segment, flow};

/// With an `entry`, the bootstrap calls that function.
pub(crate) fn generate(program: &Program, layout: &Layout, entry: Option<FunctionId>) -> Code {
    let mut book = Book {
        program,
        layout,
        code: Code::new(Symbols::new(program)),
        statics: FxHashMap::default(),
    };
    if let Some(entry) = entry {
        book.code.start_stack();
        book.call(entry, 0, "$bootstrap");
        book.code.halt();
    }
    let wanted = wanted(program, entry);
    for at in (0..program.commands().len()).filter(|&at| wanted[at]) {
        book.code.origin = Origin::commands(at, 1);
        book.command(at);
    }
    book.code.origin = Origin::Routine("closing loop");
    book.code.halt();
    book.code
}

/// All of a program's own commands, and as much of the built-in OS as those need. The whole OS would fill the ROM.
fn wanted(program: &Program, entry: Option<FunctionId>) -> Vec<bool> {
    let own = (0..program.commands().len()).filter(|&at| !program.is_built_in(at));
    let Some(entry) = entry else {
        return vec![true; program.commands().len()];
    };
    let mut wanted = flow::reachable(program, own.chain([program.function(entry).commands.start]));
    // A jump that is never taken, as out of `while (true)`, still names its label.
    for (at, &command) in program.commands().iter().enumerate() {
        if let Command::IfGoto(label) = command {
            wanted[program.label(label).at] |= wanted[at];
        }
    }
    wanted
}

struct Book<'a> {
    program: &'a Program,
    layout: &'a Layout,
    code: Code,
    /// The variable for each static's address.
    statics: FxHashMap<u16, Symbol>,
}

impl Book<'_> {
    fn command(&mut self, at: usize) {
        let code = &mut self.code;
        match self.program.commands()[at] {
            Command::Push(..) => self.push(at),
            Command::Pop(..) => self.pop(at),
            Command::Unary(operator) => _ = code.point_at_top().set(Dest::M, operator.on_m()),
            Command::Binary(operator) => match operator.into() {
                Operation::Arithmetic { m_d, .. } => {
                    _ = code.pop_to_d().set(Dest::A, Comp::A_MINUS_1).set(Dest::M, m_d)
                }
                Operation::Comparison(test) => {
                    let stem = format!("${}", operator.keyword());
                    if test == Jump::EQ {
                        code.pop_to_d().pop_to_m().set(Dest::D, Comp::M_MINUS_D);
                    } else {
                        code.pop_to_d().store(R13).exact_difference(&stem);
                    }
                    code.truth_of(test, &stem).push(Comp::D);
                }
            },
            Command::Label(label) => _ = code.label(code.symbols.label(label)),
            Command::Goto(label) => _ = code.goto(code.symbols.label(label)),
            Command::IfGoto(label) => {
                let target = code.symbols.label(label);
                code.pop_to_d().branch(Jump::NE, target);
            }
            Command::Function(function, locals) => code.label(code.symbols.function(function)).push_zeros(locals),
            Command::Call(callee, arguments) => self.call(callee, arguments, &scope(self.program, at)),
            Command::Return => code.pop_to_d().return_d(),
        }
    }

    fn push(&mut self, at: usize) {
        match self.layout.operand(self.program, at).expect("a push names an operand") {
            Operand::Constant(value) => self.code.at(value as u16).set(Dest::D, Comp::A),
            Operand::Cell(Cell::Fixed(address)) => self.point_at_fixed(at, address).set(Dest::D, Comp::M),
            Operand::Cell(Cell::Based { base, index }) => self
                .code
                .load(base)
                .at(index)
                .set(Dest::A, Comp::D_PLUS_A)
                .set(Dest::D, Comp::M),
        }
        .push(Comp::D);
    }

    fn pop(&mut self, at: usize) {
        match self.layout.operand(self.program, at) {
            Some(Operand::Cell(Cell::Based { base, index })) => {
                self.code.load(base).at(index).set(Dest::D, Comp::D_PLUS_A).store(R13);
                self.code.pop_to_d().at(R13).set(Dest::A, Comp::M)
            }
            Some(Operand::Cell(Cell::Fixed(address))) => {
                self.code.pop_to_d();
                self.point_at_fixed(at, address)
            }
            _ => unreachable!("the parser refuses `pop constant`"),
        }
        .set(Dest::M, Comp::D);
    }

    /// A static is the variable `File.index`. The assembler gives it `address`, since it too goes by first use.
    fn point_at_fixed(&mut self, at: usize, address: u16) -> &mut Code {
        let (Command::Push(Segment::Static, index) | Command::Pop(Segment::Static, index)) =
            self.program.commands()[at]
        else {
            return self.code.at(address);
        };
        let name = || {
            self.code
                .symbols
                .named(&format!("{}.{index}", self.program.place(at).0.stem()))
        };
        let variable = *self.statics.entry(address).or_insert_with(name);
        self.code.at_symbol(variable)
    }

    fn call(&mut self, callee: FunctionId, arguments: u16, caller: &str) {
        let code = &mut self.code;
        let target = code.symbols.function(callee);
        let back = code.symbols.numbered(&format!("{caller}$ret"));
        code.address_of(back).push(Comp::D);
        for pointer in [LCL, ARG, THIS, THAT] {
            code.load(pointer).push(Comp::D);
        }
        code.load(SP)
            .store(LCL)
            .at(FRAME_WORDS)
            .set(Dest::D, Comp::D_MINUS_A)
            .at(arguments)
            .set(Dest::D, Comp::D_MINUS_A);
        code.store(ARG).goto(target).label(back);
    }
}
