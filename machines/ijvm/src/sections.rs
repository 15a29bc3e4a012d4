//! A binary's text as `main` and its methods, each swept into instructions.

use std::ops::Range;

use crate::binary::{Binary, Instruction, Method};
use crate::op::Operand;
use crate::table::Table;

pub(crate) struct Section<'a> {
    /// With its index in the pool. `main` has none.
    pub(crate) method: Option<(usize, Method)>,
    /// Without the header.
    pub(crate) code: Range<i32>,
    /// A byte that begins none is passed over.
    pub(crate) instructions: Vec<Instruction<'a>>,
}

impl<'a> Section<'a> {
    /// How many arguments and variables it has. For `main` that is recorded nowhere, so it is as many as it uses.
    pub(crate) fn slots(&self) -> i32 {
        match self.method {
            Some((_, method)) => method.arguments + method.variables,
            None => self.operands(Operand::Variable).max().map_or(0, |highest| highest + 1),
        }
    }

    pub(crate) fn operands(&self, wanted: Operand) -> impl Iterator<Item = i32> {
        let all = self
            .instructions
            .iter()
            .flat_map(|it| it.entry.operands.iter().zip(it.operands));
        all.filter(move |(kind, _)| **kind == wanted).map(|(_, value)| value)
    }

    pub(crate) fn instruction_at(&self, address: i32) -> Option<&Instruction<'a>> {
        let index = self
            .instructions
            .binary_search_by_key(&address, |instruction| instruction.at)
            .ok()?;
        Some(&self.instructions[index])
    }
}

pub(crate) fn sections<'a>(binary: &Binary, table: &'a Table) -> Vec<Section<'a>> {
    let indexes = binary.first_method()..binary.pool.len();
    let ends = indexes.clone().map(|index| binary.pool[index]).chain([binary.end()]);
    let methods = indexes.map(|index| Some((index, binary.method(index as i32).ok()?)));
    let section = |(method, end): (Option<(usize, Method)>, i32)| {
        let code = method.map_or(0, |(_, method)| method.code)..end;
        Section {
            method,
            instructions: sweep(binary, table, code.clone()),
            code,
        }
    };
    [None].into_iter().chain(methods).zip(ends).map(section).collect()
}

fn sweep<'a>(binary: &Binary, table: &'a Table, mut rest: Range<i32>) -> Vec<Instruction<'a>> {
    let mut instructions = Vec::new();
    while !rest.is_empty() {
        let instruction = binary.decode(rest.start, table).ok().filter(|it| it.next <= rest.end);
        rest.start = instruction.map_or(rest.start + 1, |it| it.next);
        instructions.extend(instruction);
    }
    instructions
}
