//! Where an instruction may not do what its author means. A table gives only names, and IJVM defines few of those.

use std::collections::BTreeMap;

use hack_source::{Diagnostic, Report, quote};

use crate::binary::Instruction;
use crate::micro::Microprogram;
use crate::op::{Condition, Op, Operator};
use crate::program::Program;
use crate::sections::sections;
use crate::table::{Dialect, Entry, Table};

/// A meaning that an instruction has here only because of its name.
pub(crate) struct Borrowed {
    /// As in "the JVM's".
    pub(crate) whose: &'static str,
    deed: String,
}

impl Borrowed {
    pub(crate) fn by(entry: &Entry) -> Option<Self> {
        let jvm = |deed| Self {
            whose: "the JVM's",
            deed,
        };
        // With VU's opcode too, the table is VU's.
        let vu = |deed: &str| {
            let usual = Table::standard(Dialect::Vu).named(&entry.name)?.opcode;
            (usual != entry.opcode).then(|| Self {
                whose: "VU Amsterdam's",
                deed: deed.to_owned(),
            })
        };
        match entry.op? {
            Op::Binary(Operator::Add | Operator::Sub | Operator::And | Operator::Or)
            | Op::If(Condition::Eq | Condition::Lt)
            | Op::Compare(Condition::Eq) => None,
            Op::Binary(operator) => Some(jvm(format!("pops b, then a, and pushes a {operator} b"))),
            Op::Negate => Some(jvm("pops a, and pushes -a".into())),
            Op::If(condition) => Some(jvm(format!("pops a, and jumps if a {condition} 0"))),
            Op::Compare(condition) => Some(jvm(format!("pops b, then a, and jumps if a {condition} b"))),
            Op::TailCall => vu("calls a method in place of the one that is running"),
            Op::NewArray => vu("pops a length, and pushes a new array"),
            Op::LoadElement => vu("pops an array, then an index, and pushes the element"),
            Op::StoreElement => vu("pops an array, then an index, then the value to store"),
            Op::Collect => vu("frees the arrays that nothing refers to"),
            _ => None,
        }
    }

    pub(crate) fn sentence(&self, name: &str) -> String {
        format!(
            "IJVM has no `{name}`, so it is taken for {}, which {}",
            self.whose, self.deed
        )
    }
}

impl Program {
    /// For the IJVM machine and `verify`, which know an instruction only by its name.
    #[doc(hidden)]
    pub fn warn_of_borrowed_meanings(&self, report: &mut Report) {
        for instruction in self.first_uses() {
            if let Some(borrowed) = Borrowed::by(instruction.entry) {
                let warning = Diagnostic::warning(borrowed.sentence(&instruction.entry.name))
                    .help("if your course means something else, run the program with its `--microprogram`");
                report.add(self.listing().label(warning, instruction.at, ""));
            }
        }
    }

    /// For the Mic-1, which knows an instruction only by its opcode.
    #[doc(hidden)]
    pub fn warn_of_other_routines(&self, microprogram: &Microprogram, report: &mut Report) {
        for Instruction { entry, at, .. } in self.first_uses() {
            let label = microprogram.name(entry.opcode.into());
            let routine = label
                .strip_suffix('1')
                .and_then(|stem| Op::with_name(&stem.to_ascii_uppercase()));
            if routine.is_some() && routine != Op::with_name(&entry.name) {
                let warning = Diagnostic::warning(format!(
                    "`{}` has the opcode 0x{:02X}, where the microprogram has {}",
                    entry.name,
                    entry.opcode,
                    quote(&label)
                ));
                report.add_grave(|| self.listing().label(warning, at, ""));
            }
        }
    }

    /// One instruction for each opcode that the program has.
    fn first_uses(&self) -> impl Iterator<Item = Instruction<'_>> {
        let mut by_opcode = BTreeMap::new();
        for section in sections(&self.binary, &self.table) {
            for instruction in section.instructions {
                by_opcode.entry(instruction.entry.opcode).or_insert(instruction);
            }
        }
        by_opcode.into_values()
    }
}
