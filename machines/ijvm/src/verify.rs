//! Checks the stack's depth, the targets and the indexes on every path, without running anything.

use std::collections::BTreeMap;

use hack_source::{Diagnostic, count};

use crate::binary::Instruction;
use crate::op::{Op, Operand};
use crate::program::Program;
use crate::sections::{Section, sections};

/// Warnings. A program that has some may still run well, as one does that keeps a list on the stack.
pub fn verify(program: &Program) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    let first_method = program.binary.first_method();
    for section in sections(&program.binary, &program.table) {
        let mut walker = Walker {
            program,
            first_method,
            section: &section,
            depths: BTreeMap::new(),
            findings: BTreeMap::new(),
            has_stack_finding: false,
        };
        walker.walk();
        findings.extend(walker.findings.into_values());
    }
    findings
}

struct Walker<'a> {
    program: &'a Program,
    first_method: usize,
    section: &'a Section<'a>,
    /// Before each instruction. It is not known after one that only a microprogram knows.
    depths: BTreeMap<i32, Option<i32>>,
    findings: BTreeMap<i32, Diagnostic>,
    /// Others would follow from the first.
    has_stack_finding: bool,
}

impl Walker<'_> {
    fn walk(&mut self) {
        let start = self.section.code.start;
        let mut open = vec![(start, start, Some(0))];
        while let Some((from, at, depth)) = open.pop() {
            if at == self.section.code.end {
                // VU's machine ends there.
                if self.section.method.is_some() || at != self.program.binary.end() {
                    self.find(from, "the method can run past its end here".into());
                }
                continue;
            }
            if let Some(&earlier) = self.depths.get(&at) {
                self.join(from, at, earlier.zip(depth));
                continue;
            }
            self.depths.insert(at, depth);
            let Some(instruction) = self.section.instruction_at(at) else {
                self.find(
                    at,
                    self.program
                        .decode(at)
                        .err()
                        .unwrap_or("this instruction reaches into the next method".into()),
                );
                continue;
            };
            let depth = self.depth_after(instruction, depth);
            open.extend(self.check_operands(instruction).map(|target| (at, target, depth)));
            if !matches!(
                instruction.entry.op,
                Some(Op::Goto | Op::Return | Op::TailCall | Op::Halt | Op::Err)
            ) {
                open.push((at, instruction.next, depth));
            }
        }
    }

    fn join(&mut self, from: i32, at: i32, depths: Option<(i32, i32)>) {
        let Some((earlier, later)) = depths.filter(|(earlier, later)| earlier != later) else {
            return;
        };
        if !std::mem::replace(&mut self.has_stack_finding, true) {
            let listing = self.program.listing();
            let finding = Diagnostic::warning("paths meet here with different depths of the stack");
            let finding = listing.label(finding, at, format!("one comes with {}", count(earlier, "value")));
            self.findings
                .insert(at, listing.label(finding, from, format!("and this one with {later}")));
        }
    }

    fn depth_after(&mut self, instruction: &Instruction, depth: Option<i32>) -> Option<i32> {
        let op = instruction.entry.op?;
        if matches!(op, Op::Return | Op::TailCall) && self.section.method.is_none() {
            self.find(
                instruction.at,
                "`main` has no caller to return to; it ends with `HALT`".into(),
            );
        }
        let (mut pops, pushes) = op.effect();
        if matches!(op, Op::Invoke | Op::TailCall) {
            pops = self.program.binary.method(instruction.operands[0]).ok()?.arguments;
        }
        let depth = depth?;
        if depth < pops && !std::mem::replace(&mut self.has_stack_finding, true) {
            let objref = if matches!(op, Op::Invoke | Op::TailCall) {
                " with OBJREF"
            } else {
                ""
            };
            let name = &instruction.entry.name;
            self.find(
                instruction.at,
                format!(
                    "this `{name}` needs {}{objref}, and its method has pushed {depth}",
                    count(pops, "value")
                ),
            );
        }
        Some(depth - pops + pushes)
    }

    /// Gives the target, if it has a sound one.
    fn check_operands(&mut self, instruction: &Instruction) -> Option<i32> {
        let binary = &self.program.binary;
        let code = &self.section.code;
        let mut target = None;
        for (kind, value) in instruction.entry.operands.iter().zip(instruction.operands) {
            let slots = self
                .section
                .method
                .map(|(_, method)| method.arguments + method.variables);
            let fault = match kind {
                Operand::Byte => None,
                Operand::Variable => slots
                    .filter(|&slots| value >= slots)
                    .map(|slots| format!("variable {value} is outside a frame of {slots}")),
                Operand::Constant => binary.constant(value).err(),
                Operand::Method if (value as usize) < self.first_method => {
                    Some(format!("constant {value} is no method"))
                }
                Operand::Method => binary.method(value).err(),
                Operand::Label if !(code.start..=code.end).contains(&value) => {
                    Some(format!("this leads to address {value}, outside its method"))
                }
                Operand::Label if value != code.end && self.section.instruction_at(value).is_none() => {
                    Some(format!("this leads to address {value}, where no instruction begins"))
                }
                Operand::Label => {
                    target = Some(value);
                    None
                }
            };
            fault.into_iter().for_each(|message| self.find(instruction.at, message));
        }
        target
    }

    fn find(&mut self, at: i32, message: String) {
        self.findings
            .entry(at)
            .or_insert_with(|| self.program.listing().label(Diagnostic::warning(message), at, ""));
    }
}
