//! A `.jas` file to a binary. The pool gets the constants, then a word for each `=` literal, then the methods.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use hack_batch::Listing;
use hack_source::{Diagnostic, Failed, Report, Severity, Source, Span, count, grouped, nearest, quote};

use super::names::Names;
use super::parse::{Body, Item, parse};
use crate::binary::{Binary, MOST_CONSTANTS, MOST_TEXT, Symbols};
use crate::number::number;
use crate::op::{Op, Operand};
use crate::options::Options;
use crate::quoted::{codes, unquoted};
use crate::table::{Dialect, Entry};

/// The name of each slot that has one, by the address of its method.
pub(crate) type Variables = BTreeMap<i32, Vec<Option<String>>>;

const WORD: RangeInclusive<i64> = i32::MIN as i64..=u32::MAX as i64;

pub(crate) fn assemble(
    source: &Source,
    options: &Options,
    report: &mut Report,
) -> Result<(Binary, Listing, Variables), Failed> {
    report.gather(|report| {
        let file = parse(source, options.dialect, report);
        if file.bodies.is_empty() {
            report.add(Diagnostic::error(format!("{} has no `.main`", source.path().display())));
        }
        let mut assembler = Assembler {
            source,
            options,
            report,
            binary: Binary::default(),
            symbols: Symbols::default(),
            constants: Names::new(source, "constant", options.dialect),
            pool_uses: Vec::new(),
            places: BTreeMap::new(),
        };
        file.constants
            .iter()
            .for_each(|&(name, value)| assembler.constant(name, value));
        file.bodies.iter().for_each(|body| assembler.body(body));
        assembler.link(&file.bodies);
        let Assembler {
            mut binary,
            symbols,
            places,
            ..
        } = assembler;
        let methods = symbols.methods.iter().cloned().collect();
        let names =
            |body: &Body| Vec::from_iter(body.slots.iter().map(|name| name.map(|it| source.slice(it).to_owned())));
        let starts = symbols.methods.iter().map(|&(start, _)| start);
        let variables = starts.zip(file.bodies.iter().map(names)).collect();
        binary.symbols = (options.symbols || file.wants_symbols).then_some(symbols);
        (
            binary,
            Listing {
                source: source.clone(),
                places,
                methods,
            },
            variables,
        )
    })
}

struct Assembler<'a> {
    source: &'a Source,
    options: &'a Options,
    report: &'a mut Report,
    binary: Binary,
    symbols: Symbols,
    constants: Names<'a>,
    pool_uses: Vec<Use>,
    places: BTreeMap<i32, Span>,
}

/// An operand that is filled in once its name is known.
struct Use {
    name: Span,
    kind: Operand,
    opcode_at: i32,
    operand_at: usize,
}

/// What belongs to one method.
struct Scope<'a> {
    variables: Names<'a>,
    label_uses: Vec<Use>,
    /// A `WIDE` that waits for its instruction.
    wide: Option<Span>,
}

impl Assembler<'_> {
    fn constant(&mut self, name: Span, value: Span) {
        self.constants
            .define(name, self.binary.pool.len() as i32, Severity::Warning, self.report);
        let wraps = self.options.truncate && self.options.dialect == Dialect::Vu;
        let word = self.number(value, if wraps { -WORD.end()..=*WORD.end() } else { WORD });
        if wraps && number(self.source.slice(value)).is_some_and(|number| number < *WORD.start()) && word != 0 {
            let warning = Diagnostic::warning(format!("a word holds nothing below -2,147,483,648, so this is {word}"));
            self.report.add(warning.at(self.source, value));
        }
        self.binary.pool.push(word);
    }

    fn body(&mut self, body: &Body) {
        let method = body.name.map_or("main", |name| self.source.slice(name));
        self.symbols.methods.push((self.binary.end(), method.to_owned()));
        if let Some(name) = body.name {
            if body.slots.len() > usize::from(u16::MAX) {
                self.error(name, "a method has at most 65,535 variables".into());
            }
            self.emit(body.arguments as i32, 2);
            self.emit((body.slots.len() - body.arguments) as i32, 2);
        }
        let mut labels = Names::new(self.source, "label", self.options.dialect);
        let mut scope = Scope {
            variables: Names::new(self.source, "variable", self.options.dialect),
            label_uses: Vec::new(),
            wide: None,
        };
        for (slot, name) in (0..).zip(&body.slots) {
            name.iter()
                .for_each(|&name| scope.variables.define(name, slot, Severity::Warning, self.report));
        }
        for item in &body.items {
            match item {
                Item::Label(name) => {
                    labels.define(*name, self.binary.end(), Severity::Error, self.report);
                    self.symbols
                        .labels
                        .push((self.binary.end(), format!("{method}#{}", self.source.slice(*name))));
                }
                Item::Words(words) => self.words(words, &mut scope),
                Item::Print(string) => self.print(*string),
            }
        }
        for label_use in &scope.label_uses {
            let Some(target) = labels.find(label_use.name, self.report) else {
                continue;
            };
            match i16::try_from(target - label_use.opcode_at) {
                Ok(offset) => self.fill(label_use, offset.into()),
                Err(_) => self.error(label_use.name, "this label is more than 32 KiB away".into()),
            }
        }
    }

    fn words(&mut self, words: &[Span], scope: &mut Scope) {
        let [mnemonic, operands @ ..] = words else { return };
        let name = self.source.slice(*mnemonic);
        self.places
            .insert(self.binary.end(), mnemonic.to(words[words.len() - 1]));
        let table = &self.options.table;
        match table.named(name) {
            Some(entry) if entry.op == Some(Op::Wide) => {
                self.refuse_clash(entry, *mnemonic);
                self.emit(entry.opcode.into(), 1);
                scope.wide = Some(*mnemonic);
                self.words(operands, scope);
            }
            Some(entry) => self.instruction(entry, *mnemonic, operands, scope),
            None if name == ".byte" => operands.iter().for_each(|&operand| self.byte(operand)),
            None if name.starts_with("#print") => self.error(
                *mnemonic,
                r#"`#print` takes one string, as in `#print "Hello\n"`"#.into(),
            ),
            None if name.starts_with('#') && self.options.dialect == Dialect::Vu => {
                let warning = Diagnostic::warning("as in goJASM, a line that begins with `#` is ignored");
                let help = "a comment begins with `//`, and the only macro is `#print`";
                self.report.add(warning.at(self.source, *mnemonic).help(help));
            }
            None => self.report.add_with(Severity::Error, || {
                let error =
                    Diagnostic::error(format!("{} is not an instruction", quote(name))).at(self.source, *mnemonic);
                let error =
                    error.help("one that a microprogram adds needs a line in the ijvm.conf that `--conf` names");
                error.suggest(nearest(name, table.entries.iter().map(|entry| entry.name.as_str())))
            }),
        }
    }

    fn instruction(&mut self, entry: &Entry, mnemonic: Span, operands: &[Span], scope: &mut Scope) {
        self.refuse_clash(entry, mnemonic);
        let wanted = entry.operands.len();
        if operands.len() != wanted {
            // Ontko's assembler ignores what follows the operands.
            let is_harmless = wanted > 0 && operands.len() > wanted && self.options.dialect != Dialect::Vu;
            let severity = if is_harmless {
                Severity::Warning
            } else {
                Severity::Error
            };
            let message = format!(
                "`{}` takes {}, but has {}",
                entry.name,
                count(wanted, "operand"),
                operands.len()
            );
            self.report
                .add(Diagnostic::new(severity, message).at(self.source, mnemonic));
        }
        let operands = || entry.operands.iter().copied().zip(operands.iter().copied());
        let is_far =
            |(kind, name)| kind == Operand::Variable && scope.variables.get(name).is_some_and(|slot| slot > 255);
        let is_wide = match (scope.wide.take(), self.options.table.named("WIDE")) {
            (Some(wide), _) if !entry.operands.contains(&Operand::Variable) => {
                self.error(
                    wide,
                    format!("`WIDE` stands before `{}`, which names no variable", entry.name),
                );
                false
            }
            (None, Some(wide)) if self.options.widen && operands().any(is_far) => {
                self.emit(wide.opcode.into(), 1);
                true
            }
            (wide, _) => wide.is_some(),
        };
        let opcode_at = self.binary.end();
        self.emit(entry.opcode.into(), 1);
        for (kind, name) in operands() {
            let later = Use {
                name,
                kind,
                opcode_at,
                operand_at: self.binary.text.len(),
            };
            let value = match kind {
                Operand::Byte => self.signed_byte(name),
                Operand::Variable => self.variable(name, kind.bytes(is_wide), scope),
                Operand::Constant if self.source.slice(name).starts_with('=') => self.literal(name),
                Operand::Label | Operand::Constant | Operand::Method => {
                    let uses = if kind == Operand::Label {
                        &mut scope.label_uses
                    } else {
                        &mut self.pool_uses
                    };
                    uses.push(later);
                    0
                }
            };
            self.emit(value, kind.bytes(is_wide));
        }
    }

    /// goJASM refuses such a table. Ontko's assembler takes it, and leaves the meaning to the microprogram.
    fn refuse_clash(&mut self, entry: &Entry, span: Span) {
        if let Some([one, other]) = self.options.table.clash(entry.opcode)
            && self.options.dialect == Dialect::Vu
        {
            let message = format!(
                "no machine could tell whether this is `{}` or `{}`",
                one.name, other.name
            );
            self.error(span, message);
        }
    }

    /// In hex a byte is taken for its bits.
    fn signed_byte(&mut self, span: Span) -> i32 {
        let range = match self.options.dialect {
            _ if !self.options.truncate => -128..=255,
            Dialect::Vu => -255..=255,
            Dialect::Ontko | Dialect::Book => WORD,
        };
        let value = self.number(span, range);
        let is_bits = (0..=255).contains(&value) && self.source.slice(span).starts_with(['0', '#']);
        if i8::try_from(value).is_err() && !is_bits {
            let warning = Diagnostic::warning(format!("a byte holds -128 to 127, so this is {}", value as i8));
            self.report
                .add(warning.at(self.source, span).help("`LDC_W` pushes a larger constant"));
        }
        value
    }

    fn byte(&mut self, span: Span) {
        let value = self.number(span, -128..=255);
        self.emit(value, 1);
    }

    fn variable(&mut self, name: Span, bytes: usize, scope: &Scope) -> i32 {
        let slot = scope.variables.find(name, self.report).unwrap_or(0);
        if slot >> (8 * bytes) != 0 {
            let error = Diagnostic::error(format!(
                "this is variable {slot}, which does not fit in {}",
                count(bytes, "byte")
            ));
            self.report.add(
                error
                    .at(self.source, name)
                    .help("`WIDE` before the instruction gives it two; `--widen` adds that where it is needed"),
            );
        }
        slot
    }

    fn literal(&mut self, span: Span) -> i32 {
        let value = self.number(Span::new(span.range().start + 1, span.range().end), WORD);
        self.binary.pool.push(value);
        self.binary.pool.len() as i32 - 1
    }

    fn print(&mut self, string: Span) {
        let table = &self.options.table;
        let (Some(push), Some(out)) = (table.named("BIPUSH"), table.named("OUT")) else {
            return self.error(string, "`#print` needs `BIPUSH` and `OUT`".into());
        };
        self.refuse_clash(push, string);
        self.refuse_clash(out, string);
        let Some(bytes) = unquoted(self.source.slice(string)) else {
            let error = Diagnostic::error("this string has an escape that is unknown or incomplete")
                .at(self.source, string)
                .help(r#"the escapes are \a \b \f \n \r \t \v \\ \" \x1B \033 and \u00E9; a string in backticks has none"#);
            return self.report.add(error);
        };
        for code in codes(&bytes) {
            let Ok(byte) = u8::try_from(code) else {
                return self.error(
                    string,
                    format!("`OUT` prints one byte, and U+{code:04X} does not fit in that"),
                );
            };
            self.places.insert(self.binary.end(), string);
            self.binary.text.extend([push.opcode, byte, out.opcode]);
        }
    }

    fn link(&mut self, bodies: &[Body]) {
        let mut methods = Names::new(self.source, "method", self.options.dialect);
        for (body, &(address, _)) in bodies.iter().zip(&self.symbols.methods) {
            if let Some(name) = body.name {
                methods.define(name, self.binary.pool.len() as i32, Severity::Error, self.report);
                self.binary.pool.push(address);
            }
        }
        for pool_use in std::mem::take(&mut self.pool_uses) {
            let [usual, other] = if pool_use.kind == Operand::Method {
                [&methods, &self.constants]
            } else {
                [&self.constants, &methods]
            };
            let name = pool_use.name;
            let index = usual
                .get(name)
                .or(other.get(name))
                .or_else(|| usual.find(name, self.report));
            self.fill(&pool_use, index.unwrap_or(0));
        }
        if self.binary.text.len() > MOST_TEXT || self.binary.pool.len() > MOST_CONSTANTS {
            let limits = format!(
                "{} bytes of text and {} constants",
                grouped(MOST_TEXT),
                grouped(MOST_CONSTANTS)
            );
            self.report
                .add(Diagnostic::error(format!("the program is over the limits of {limits}")));
        }
    }

    fn number(&mut self, span: Span, range: RangeInclusive<i64>) -> i32 {
        let text = self.source.slice(span);
        match number(text) {
            Some(value) if range.contains(&value) => return value as i32,
            Some(value) => self.error(
                span,
                format!("this is {value}, but must be from {} to {}", range.start(), range.end()),
            ),
            None => self.error(
                span,
                format!("{} is not a number such as -7, 0x1F, 017 or 'A'", quote(text)),
            ),
        }
        0
    }

    fn emit(&mut self, value: i32, bytes: usize) {
        self.binary.text.extend(&value.to_be_bytes()[4 - bytes..]);
    }

    fn fill(&mut self, operand: &Use, value: i32) {
        self.binary.text[operand.operand_at..][..2].copy_from_slice(&(value as u16).to_be_bytes());
    }

    fn error(&mut self, span: Span, message: String) {
        self.report.add(Diagnostic::error(message).at(self.source, span));
    }
}
