//! `.vm` text to commands.

use assembler::Dialect;
use assembler::memory::MAX_CONSTANT;
use hack_source::{Report, Severity, Source, Span};
use pest::Parser;
use pest::iterators::Pair;

use super::{Binary, Command, Segment, Unary, malformed};
use crate::codes;

#[derive(pest_derive::Parser)]
#[grammar = "vm/vm.pest"]
struct Grammar;

/// All that can be read of one file.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub lines: Vec<Line>,
    /// The words of each line that is no command.
    pub broken: Vec<Vec<Span>>,
}

/// A line with code on it. One that is no command has been reported; the linker keeps it to avoid follow-up errors.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// With the span of its function's or its label's name.
    pub command: Option<Command<Span, Span>>,
    pub span: Span,
}

/// The names of the functions that a file defines, whatever else is wrong with it.
pub fn functions_in(source: &Source) -> impl Iterator<Item = &str> {
    let lines = parse(source, Dialect::Huji, &mut Report::new()).lines;
    lines.into_iter().filter_map(|line| match line.command? {
        Command::Function(name, _) => Some(source.slice(name)),
        _ => None,
    })
}

impl Line {
    /// Where it names a function or a label.
    pub fn name(&self) -> Option<Span> {
        match self.command? {
            Command::Label(name) | Command::Goto(name) | Command::IfGoto(name) => Some(name),
            Command::Function(name, _) | Command::Call(name, _) => Some(name),
            _ => None,
        }
    }
}

/// Reports what the linker does before it looks names up. A fault costs at most its line.
pub fn parse(source: &Source, dialect: Dialect, report: &mut Report) -> Tree {
    let tree = read(source, dialect, report);
    match source.with_comments_ended() {
        Some(mended) => read(&mended, dialect, &mut Report::new()),
        None => tree,
    }
}

/// Ends at a comment that is never closed.
pub(super) fn read(source: &Source, dialect: Dialect, report: &mut Report) -> Tree {
    let file = match Grammar::parse(Rule::file, source.text()) {
        Ok(mut pairs) => pairs.next().expect("a parse gives its rule"),
        // The grammar takes any text, so only a limit of the parser itself leads here.
        Err(error) => {
            report.add(codes::TOO_BIG.error(format!(
                "cannot parse {}: {}",
                source.path().display(),
                error.variant.message()
            )));
            return Tree::default();
        }
    };
    let pairs = file.into_inner();
    let mut lines = Vec::with_capacity(pairs.len());
    let mut broken = Vec::new();
    for pair in pairs {
        let span = span_of(&pair);
        match pair.as_rule() {
            Rule::EOI => {}
            Rule::unclosed => {
                report.add(
                    codes::UNCLOSED_COMMENT
                        .error("this comment is never closed")
                        .at(source, span)
                        .help("end it with `*/`"),
                );
            }
            _ => {
                let command = command(pair.clone());
                if command.is_none() {
                    let words = words(pair);
                    report.add_with(Severity::Error, || malformed::explain(source, &words));
                    broken.push(words);
                }
                if matches!(command, Some(Command::Unary(Unary::ShiftLeft | Unary::ShiftRight)))
                    && dialect != Dialect::Huji
                {
                    report.add(
                        codes::SHIFT
                            .error("the VM has no shift command")
                            .at(source, span)
                            .help(Dialect::SHIFT_HELP),
                    );
                }
                lines.push(Line { command, span });
            }
        }
    }
    Tree { lines, broken }
}

fn command(pair: Pair<'_, Rule>) -> Option<Command<Span, Span>> {
    let rule = pair.as_rule();
    let text = pair.as_str();
    if rule == Rule::usual {
        let start = text.bytes().position(|byte| byte == b' ')?;
        let end = text.bytes().rposition(|byte| byte == b' ')?;
        return access(text.starts_with("push"), &text[start + 1..end], &text[end + 1..]);
    }
    let mut operands = pair.into_inner();
    let first = operands.next();
    let second = operands.next().map(|digits| digits.as_str());
    let name = first.as_ref().map(span_of);
    Some(match rule {
        Rule::push | Rule::pop => access(rule == Rule::push, first?.as_str(), second?)?,
        Rule::label => Command::Label(name?),
        Rule::goto => Command::Goto(name?),
        Rule::if_goto => Command::IfGoto(name?),
        Rule::function => Command::Function(name?, number(second?)?),
        Rule::call => Command::Call(name?, number(second?)?),
        Rule::bare if text == "return" => Command::Return,
        Rule::bare => Unary::parse(text)
            .map(Command::Unary)
            .or(Binary::parse(text).map(Command::Binary))?,
        _ => return None,
    })
}

fn access(is_push: bool, segment: &str, index: &str) -> Option<Command<Span, Span>> {
    match (Segment::parse(segment)?, number(index)?) {
        (segment, index) if is_push => Some(Command::Push(segment, index)),
        (Segment::Constant, _) => None,
        (segment, index) => Some(Command::Pop(segment, index)),
    }
}

fn number(digits: &str) -> Option<u16> {
    digits.parse().ok().filter(|&number| number <= MAX_CONSTANT)
}

/// The words of a line, its keyword first.
fn words(line: Pair<'_, Rule>) -> Vec<Span> {
    let start = line.as_span().start();
    if line.as_rule() == Rule::usual {
        let spans = line.as_str().split(' ').scan(start, |next, word| {
            let start = std::mem::replace(next, *next + word.len() + 1);
            Some(Span::new(start, start + word.len()))
        });
        return spans.collect();
    }
    let keyword = Span::new(
        start,
        start + line.as_str().find([' ', '\t', '/']).unwrap_or(line.as_str().len()),
    );
    let keyword = (line.as_rule() != Rule::malformed).then_some(keyword);
    keyword
        .into_iter()
        .chain(line.into_inner().map(|word| span_of(&word)))
        .collect()
}

fn span_of(pair: &Pair<'_, Rule>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}
