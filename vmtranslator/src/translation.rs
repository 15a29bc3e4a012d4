//! The result of translating: its text and its size.

use std::fmt::Write;

use assembler::memory::{PREDEFINED, STATIC};
use assembler::{Dest, Instruction, Statement};
use rustc_hash::FxHashMap;

use crate::Level;
use crate::codegen::code::{Code, Line, Origin};
use crate::codegen::symbols::scope;
use crate::origin::{CommentWriter, HEADER};
use crate::vm::Program;

pub struct Translation {
    pub(crate) program: Program,
    pub(crate) code: Code,
    pub(crate) level: Level,
    pub(crate) printed: Option<String>,
}

impl Translation {
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The level that was used.
    pub fn level(&self) -> Level {
        self.level
    }

    /// The intermediate form that [`crate::Options::print_after`] asked for, if that pass ran.
    #[doc(hidden)]
    pub fn intermediate_form(&self) -> Option<&str> {
        self.printed.as_deref()
    }

    /// The size in ROM.
    pub fn words(&self) -> usize {
        self.code.words()
    }

    /// The size of each function, biggest first. Code that the translator added is listed too, in brackets.
    pub fn words_by_function(&self) -> Vec<(String, usize)> {
        let mut sizes: FxHashMap<String, usize> = FxHashMap::default();
        for run in self.code.lines.chunk_by(|line, next| line.origin == next.origin) {
            let name = match run[0].origin {
                Origin::Commands { first, .. } => scope(&self.program, first as usize),
                Origin::Routine(description) => format!("({description})"),
            };
            *sizes.entry(name).or_default() +=
                run.iter().filter(|line| !matches!(line.statement, Statement::Label(_))).count();
        }
        let mut sizes: Vec<_> = sizes.into_iter().collect();
        sizes.sort_by(|(name, size), (other_name, other_size)| other_size.cmp(size).then(name.cmp(other_name)));
        sizes
    }

    /// The text of the `.asm` file.
    pub fn assembly(&self) -> String {
        let comments = CommentWriter::new(&self.program);
        let mut text = format!("{HEADER} at {}\n", self.level);
        for run in self.code.lines.chunk_by(|line, next| line.origin == next.origin) {
            match run[0].origin {
                Origin::Commands { first, count } => {
                    (first..first + count).for_each(|at| comments.write(&mut text, at as usize))
                }
                Origin::Routine(description) => _ = writeln!(text, "// {description}"),
            }
            for (index, line) in run.iter().enumerate() {
                let _ = writeln!(text, "{}", self.spelt(line, run.get(index + 1)));
            }
        }
        text
    }

    /// Gives symbols their names, and the first sixteen cells too where they are used as cells.
    fn spelt(&self, line: &Line, next: Option<&Line>) -> Statement<&str> {
        match (line.statement, next.map(|next| next.statement)) {
            (
                Statement::Instruction(Instruction::Load(address @ ..STATIC)),
                Some(Statement::Instruction(Instruction::Compute { dest, comp, .. })),
            ) if comp.reads_m() || dest.has(Dest::M) => Statement::Load(
                PREDEFINED.iter().find(|predefined| predefined.1 == address).map_or("", |found| found.0),
            ),
            (statement, _) => statement.map(|symbol| self.code.symbols.name(symbol)),
        }
    }
}
