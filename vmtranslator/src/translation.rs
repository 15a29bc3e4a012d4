//! The result of translating: its text and its size.

use std::fmt::Write;

use assembler::memory::{PREDEFINED, STATIC};
use assembler::{Instruction, Statement};
use rustc_hash::FxHashMap;

use crate::Level;
use crate::codegen::code::{Code, Origin};
use crate::codegen::lines;
use crate::codegen::symbols::{Symbol, scope};
use crate::debug_info::DebugInfo;
use crate::debug_info::comments::{CommentWriter, HEADER};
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

    /// The size of each function, biggest first, with its copies of functions that were inlined in several places.
    /// Code that the translator added is listed too, in brackets.
    pub fn words_by_function(&self) -> Vec<(String, usize)> {
        let mut sizes: FxHashMap<String, usize> = FxHashMap::default();
        for (origin, run) in self.code.lines.runs() {
            let name = match origin {
                Origin::Commands { payer, .. } => scope(&self.program, payer as usize),
                Origin::Routine(description) => format!("({description})"),
            };
            *sizes.entry(name).or_default() += lines::words(run);
        }
        let mut sizes: Vec<_> = sizes.into_iter().collect();
        sizes.sort_by(|(name, size), (other_name, other_size)| other_size.cmp(size).then(name.cmp(other_name)));
        sizes
    }

    /// What [`DebugInfo::read`] would find in the assembly.
    #[doc(hidden)]
    pub fn debug_info(&self) -> DebugInfo {
        let mut rom = Vec::new();
        let mut stretches = Vec::new();
        for (origin, run) in self.code.lines.runs() {
            let commands = match origin {
                Origin::Commands { first, count, .. } => first as usize..(first + count) as usize,
                Origin::Routine(_) => 0..0,
            };
            stretches.push((rom.len(), commands));
            rom.extend(run.iter().filter_map(|statement| match *statement {
                Statement::Instruction(instruction) => Some(instruction),
                // A symbol names a place in ROM, and which one makes no difference here.
                Statement::Load(_) => Some(Instruction::Load(0)),
                Statement::Label(_) => None,
            }));
        }
        DebugInfo::of(&self.program, self.level, stretches, &rom)
    }

    /// The text of the `.asm` file.
    pub fn assembly(&self) -> String {
        let mut comments = CommentWriter::new(&self.program);
        let mut text = format!("{HEADER}{}\n", self.level);
        text.reserve(20 * self.words());
        // Most lines are one of a few dozen, and to look one up is quicker than to format it.
        let mut known: FxHashMap<(u16, bool), String> = FxHashMap::default();
        for (origin, run) in self.code.lines.runs() {
            match origin {
                Origin::Commands { first, count, .. } => {
                    (first..first + count).for_each(|at| comments.write(&mut text, at as usize))
                }
                Origin::Routine(description) => _ = writeln!(text, "// {description}"),
            }
            for (index, &statement) in run.iter().enumerate() {
                let name = |symbol| self.code.symbols.name(symbol);
                let Statement::Instruction(instruction) = statement else {
                    let _ = writeln!(text, "{}", statement.map(name));
                    continue;
                };
                let is_cell = run.get(index + 1).is_some_and(uses_m);
                text += known
                    .entry((instruction.encode(), is_cell))
                    .or_insert_with(|| format!("{}\n", spelt(instruction, is_cell)));
            }
        }
        text
    }
}

fn uses_m(statement: &Statement<Symbol>) -> bool {
    matches!(statement, Statement::Instruction(instruction) if instruction.uses_m())
}

/// The first sixteen cells get their names where they are used as cells.
fn spelt(instruction: Instruction, is_cell: bool) -> Statement<&'static str> {
    let mut names = PREDEFINED.iter().filter(|&&(_, address)| is_cell && address < STATIC);
    let name = names.find(|&&(_, address)| instruction == Instruction::Load(address));
    name.map_or(Statement::Instruction(instruction), |&(name, _)| Statement::Load(name))
}
