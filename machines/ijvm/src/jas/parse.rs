//! A `.jas` file to its constants and its methods.

use hack_source::{Diagnostic, Report, Severity, Source, Span, quote};
use pest::Parser;
use pest::iterators::Pair;

use crate::table::Dialect;

#[derive(pest_derive::Parser)]
#[grammar = "jas/jas.pest"]
struct Grammar;

#[derive(Default)]
pub(super) struct File {
    /// Each with its name and its value.
    pub(super) constants: Vec<(Span, Span)>,
    /// `main` comes first.
    pub(super) bodies: Vec<Body>,
    pub(super) wants_symbols: bool,
}

pub(super) struct Body {
    /// `None` for `main`.
    pub(super) name: Option<Span>,
    pub(super) arguments: usize,
    /// The arguments, and then the other variables. A slot may have no name.
    pub(super) slots: Vec<Option<Span>>,
    pub(super) items: Vec<Item>,
}

pub(super) enum Item {
    Label(Span),
    /// A mnemonic and its operands.
    Words(Vec<Span>),
    /// With the string in its quotes.
    Print(Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Block {
    None,
    Constants,
    Variables,
    Code,
}

pub(super) fn parse(source: &Source, dialect: Dialect, report: &mut Report) -> File {
    let mut reader = Reader {
        source,
        dialect,
        report,
        file: File::default(),
        block: Block::None,
        opening: Span::default(),
    };
    for line in (1..).map_while(|number| source.line(number)) {
        let mut parsed = Grammar::parse(Rule::line, source.slice(line)).expect("any line is some words");
        let parts = parsed.next().into_iter().flat_map(Pair::into_inner);
        reader.line(parts.filter(|part| part.as_rule() != Rule::EOI).collect(), line);
    }
    if reader.block != Block::None {
        let severity = if reader.block == Block::Code {
            Severity::Warning
        } else {
            Severity::Error
        };
        reader.say(severity, reader.opening, "this block is never closed");
    }
    reader.file
}

struct Reader<'a> {
    source: &'a Source,
    dialect: Dialect,
    report: &'a mut Report,
    file: File,
    block: Block,
    opening: Span,
}

impl Reader<'_> {
    fn line(&mut self, parts: Vec<Pair<Rule>>, line: Span) {
        let span = |pair: &Pair<Rule>| {
            Span::new(
                line.range().start + pair.as_span().start(),
                line.range().start + pair.as_span().end(),
            )
        };
        let inner = |pair: &Pair<Rule>, rule| -> Vec<_> {
            pair.clone()
                .into_inner()
                .flatten()
                .filter(|it| it.as_rule() == rule)
                .map(|it| span(&it))
                .collect()
        };
        let words: Vec<_> = parts
            .iter()
            .filter(|part| part.as_rule() == Rule::word)
            .map(span)
            .collect();
        let Some(first) = parts.first() else {
            if self.block == Block::Variables && self.dialect != Dialect::Vu {
                self.body().slots.push(None);
            }
            return;
        };
        if first.as_rule() == Rule::method {
            words
                .iter()
                .take(1)
                .for_each(|&extra| self.say(Severity::Warning, extra, "this is ignored"));
            let parameters = self.parameters(&inner(first, Rule::parameter));
            return self.method(inner(first, Rule::name)[0], parameters);
        }
        let is_directive =
            first.as_rule() == Rule::word && first.as_str().starts_with('.') && first.as_str() != ".byte";
        match (self.block, &words[..]) {
            _ if is_directive => self.directive(span(first)),
            (Block::None, _) => self.stray(span(first), "this stands outside any block"),
            (Block::Constants, &[name, value, ref rest @ ..]) if words.len() == parts.len() => {
                rest.iter()
                    .take(1)
                    .for_each(|&extra| self.say(Severity::Warning, extra, "this is ignored"));
                self.file.constants.push((name, value));
            }
            (Block::Constants, _) => self.say(Severity::Error, span(first), "a constant has a name and then a value"),
            (Block::Variables, &[name]) if parts.len() == 1 => self.body().slots.push(Some(name)),
            (Block::Variables, _) => self.say(
                Severity::Error,
                span(first),
                "each variable has a line of its own, up to `.end-var`",
            ),
            (Block::Code, _) => {
                let items = &mut self.body().items;
                for part in &parts {
                    items.extend(inner(part, Rule::label_name).into_iter().map(Item::Label));
                    items.extend(inner(part, Rule::string).into_iter().map(Item::Print));
                }
                items.extend((!words.is_empty()).then_some(Item::Words(words)));
            }
        }
    }

    fn directive(&mut self, span: Span) {
        let directive = self.source.slice(span).to_ascii_lowercase();
        self.block = match (self.block, directive.as_str()) {
            (Block::None, ".symbols") => {
                self.file.wants_symbols = true;
                Block::None
            }
            (Block::None, ".constant") => self.open(span, Block::Constants),
            (Block::None, ".main") => {
                if !self.file.bodies.is_empty() {
                    self.say(Severity::Error, span, "`.main` stands once, before all methods");
                }
                self.file.bodies.push(Body {
                    name: None,
                    arguments: 0,
                    slots: Vec::new(),
                    items: Vec::new(),
                });
                self.open(span, Block::Code)
            }
            (Block::Code, ".var") => self.open(span, Block::Variables),
            (Block::Variables, ".end-var") => Block::Code,
            (Block::Constants, ".end-constant") | (Block::Code, ".end-main" | ".end-method") => Block::None,
            (_, ".method") => return self.say(Severity::Error, span, "a method begins like `.method name(a, b)`"),
            (Block::None, _) => return self.stray(span, &format!("{} opens no block", quote(&directive))),
            _ => return self.misplaced(span),
        };
    }

    /// goJASM counts whatever lies between the brackets and the commas, even a blank or nothing, unless it is `()`.
    fn parameters(&mut self, pieces: &[Span]) -> Vec<Option<Span>> {
        if matches!(pieces, [only] if only.range().is_empty()) {
            return Vec::new();
        }
        let mut slots = Vec::new();
        for &piece in pieces {
            let text = self.source.slice(piece);
            let start = piece.range().end - text.trim_start().len();
            let name = Span::new(start, start + text.trim().len());
            if text.trim().contains([' ', '\t']) {
                self.say(
                    Severity::Warning,
                    name,
                    "this is one parameter, which no instruction can name",
                );
            }
            if !name.range().is_empty() {
                slots.push(Some(name));
            } else if self.dialect == Dialect::Vu {
                self.report.add_grave(|| {
                    Diagnostic::warning(
                        "as in goJASM, this counts as a parameter, so each call must push one value more",
                    )
                    .at(self.source, piece)
                    .help("remove the blank or the comma: `f()`, `f(a, b)`")
                });
                slots.push(None);
            }
        }
        slots
    }

    fn method(&mut self, name: Span, parameters: Vec<Option<Span>>) {
        if self.block != Block::None {
            self.misplaced(name);
        } else if self.file.bodies.is_empty() {
            self.say(Severity::Error, name, "`.main` must come before this method");
        }
        // OBJREF has the first slot.
        let slots: Vec<_> = [None].into_iter().chain(parameters).collect();
        self.file.bodies.push(Body {
            name: Some(name),
            arguments: slots.len(),
            slots,
            items: Vec::new(),
        });
        self.block = self.open(name, Block::Code);
    }

    fn open(&mut self, span: Span, block: Block) -> Block {
        self.opening = span;
        block
    }

    fn body(&mut self) -> &mut Body {
        self.file.bodies.last_mut().expect("code and variables lie in a body")
    }

    fn misplaced(&mut self, span: Span) {
        let error = Diagnostic::error(format!("{} cannot stand in this block", quote(self.source.slice(span))));
        self.report.add(
            error
                .at(self.source, span)
                .labelled(self.source, self.opening, "opened here"),
        );
    }

    /// goJASM passes over such text, and its users' files have some.
    fn stray(&mut self, span: Span, message: &str) {
        self.say(
            if self.dialect == Dialect::Vu {
                Severity::Warning
            } else {
                Severity::Error
            },
            span,
            message,
        );
    }

    fn say(&mut self, severity: Severity, span: Span, message: &str) {
        self.report
            .add_with(severity, || Diagnostic::error(message).at(self.source, span));
    }
}
