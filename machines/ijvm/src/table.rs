//! The opcodes and their operands, as an `ijvm.conf` lists them.

use hack_source::{Diagnostic, Failed, Report, Severity, Source, Span, quote};
use rustc_hash::FxHashMap;

use crate::number::number;
use crate::op::{Op, Operand};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Dialect {
    /// goJASM's, with arrays and TAILCALL; names that differ in case are different
    #[default]
    Vu,
    /// That of Ontko's ijvmasm, where a blank line among the variables takes a slot
    Ontko,
    /// As ontko, but IOR is 0x80
    Book,
}

impl Dialect {
    /// One of our own texts, with this dialect's opcode for `IOR`.
    pub(crate) fn adapt(self, text: &str) -> String {
        if self == Self::Book {
            text.replace("0xB0", "0x80")
        } else {
            text.to_owned()
        }
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) source: Source,
    pub(crate) entries: Vec<Entry>,
    /// The index of each opcode's entry.
    by_opcode: Vec<Option<usize>>,
    /// For each opcode, the indexes of two entries that give it different meanings.
    clashes: Vec<Option<[usize; 2]>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) opcode: u8,
    /// In capitals.
    pub(crate) name: String,
    pub(crate) operands: Vec<Operand>,
    /// `None` for an instruction that only a microprogram knows.
    pub(crate) op: Option<Op>,
    pub(crate) span: Span,
}

impl Entry {
    fn means_the_same_as(&self, other: &Self) -> bool {
        self.operands == other.operands && (self.name == other.name || (self.op.is_some() && self.op == other.op))
    }
}

impl Table {
    pub fn standard(dialect: Dialect) -> Self {
        let more = if dialect == Dialect::Vu {
            include_str!("vu.conf")
        } else {
            ""
        };
        let source = Source::new(
            "ijvm.conf (built in)",
            dialect.adapt(include_str!("standard.conf")) + more,
        );
        Self::parse(&source, &mut Report::new()).expect("our own table is sound")
    }

    /// Where two lines share a name, the later one counts. An opcode that two instructions share means neither. Both
    /// are warned of.
    pub fn parse(source: &Source, report: &mut Report) -> Result<Self, Failed> {
        let entries: Vec<_> = report.gather(|report| {
            let lines = (1..).map_while(|number| source.code_on_line(number));
            lines
                .filter_map(|line| {
                    entry(source, line)
                        .map_err(|error| report.add(error.at(source, line)))
                        .ok()?
                })
                .collect()
        })?;
        let mut by_opcode = vec![None; 256];
        let mut clashes = vec![None; 256];
        for (index, entry) in entries.iter().enumerate() {
            let opcode = usize::from(entry.opcode);
            if let Some(earlier) = by_opcode[opcode].replace(index)
                && !entry.means_the_same_as(&entries[earlier])
            {
                clashes[opcode] = Some([earlier, index]);
            }
        }
        let table = Self {
            source: source.clone(),
            entries,
            by_opcode,
            clashes,
        };
        for clash in (0..=u8::MAX).filter_map(|opcode| table.tell_clash(opcode, Severity::Warning)) {
            report.add_grave(|| clash);
        }
        table.warn_of_repeated_names(report);
        Ok(table)
    }

    fn warn_of_repeated_names(&self, report: &mut Report) {
        let mut by_name = FxHashMap::default();
        for entry in &self.entries {
            if let Some(earlier) = by_name.insert(&entry.name, entry)
                && (earlier.opcode, &earlier.operands) != (entry.opcode, &entry.operands)
            {
                report.add_with(Severity::Warning, || {
                    Diagnostic::warning(format!("{} is listed twice", quote(&entry.name)))
                        .labelled(&self.source, entry.span, "programs are assembled by this line")
                        .labelled(&self.source, earlier.span, "and not by this")
                });
            }
        }
    }

    /// Two different instructions that have this opcode.
    pub(crate) fn clash(&self, opcode: u8) -> Option<[&Entry; 2]> {
        Some(self.clashes[usize::from(opcode)]?.map(|index| &self.entries[index]))
    }

    pub(crate) fn tell_clash(&self, opcode: u8, severity: Severity) -> Option<Diagnostic> {
        let [earlier, later] = self.clash(opcode)?;
        let message = format!(
            "`{}` and `{}` both have the opcode 0x{opcode:02X}",
            earlier.name, later.name
        );
        let told = Diagnostic::new(severity, message)
            .at(&self.source, later.span)
            .labelled(&self.source, earlier.span, "the other");
        Some(told.help("give one of them a free opcode, or remove its line"))
    }

    pub(crate) fn named(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().rfind(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn numbered(&self, opcode: u8) -> Option<&Entry> {
        Some(&self.entries[self.by_opcode[usize::from(opcode)]?])
    }
}

fn entry(source: &Source, span: Span) -> Result<Option<Entry>, Diagnostic> {
    let code = source.slice(span).split("//").next().unwrap_or_default();
    let mut words = code.split_whitespace();
    let Some(first) = words.next() else { return Ok(None) };
    let opcode = number(first).and_then(|opcode| u8::try_from(opcode).ok());
    let (Some(opcode), Some(name)) = (opcode, words.next()) else {
        return Err(Diagnostic::error("a line has an opcode up to 0xFF, and then a name")
            .help("for example: `0x10 BIPUSH byte`"));
    };
    let mut operands = Vec::new();
    for word in words {
        operands.push(match word.to_ascii_lowercase().as_str() {
            "byte" => Operand::Byte,
            "const" if operands == [Operand::Variable] => Operand::Byte,
            "varnum" | "var" => Operand::Variable,
            "label" => Operand::Label,
            "index" | "const" | "constant" => Operand::Constant,
            "offset" | "method" => Operand::Method,
            _ => {
                let error = Diagnostic::error(format!("{} is not a kind of operand", quote(word)));
                return Err(error.help("the kinds are byte, varnum, label, index and offset"));
            }
        });
    }
    let name = name.to_ascii_uppercase();
    let span = Span::new(span.range().start, span.range().start + code.trim_end().len());
    Ok(Some(Entry {
        opcode,
        op: Op::named(&name, &operands),
        name,
        operands,
        span,
    }))
}
