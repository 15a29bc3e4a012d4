//! `.vm` text to commands.

use assembler::Dialect;
use assembler::memory::MAX_CONSTANT;
use hack_source::{Diagnostic, Report, Severity, Source, Span};
use pest::Parser;
use pest::iterators::Pair;

use super::{Binary, Command, Segment, Unary, distinct, malformed};

#[derive(pest_derive::Parser)]
#[grammar = "vm/vm.pest"]
struct Grammar;

pub(super) struct ParsedFile {
    pub(super) source: Source,
    pub(super) lines: Vec<Line>,
}

/// A line with code on it. One that is no command has been reported; the linker keeps it to avoid follow-up errors.
#[derive(Debug, PartialEq)]
pub(super) struct Line {
    pub(super) command: Option<Command<Span, Span>>,
    pub(super) span: Span,
}

impl ParsedFile {
    pub(super) fn new(source: &Source, dialect: Dialect, report: &mut Report) -> Self {
        Self::all(std::slice::from_ref(source), dialect, report).remove(0)
    }

    pub(super) fn all(sources: &[Source], dialect: Dialect, report: &mut Report) -> Vec<Self> {
        // Faults are told from whole files, so that each has its own place.
        let quickly = distinct::parse_once(sources, |distinct| parse_faultless(distinct, dialect));
        let file = |(source, lines): (&Source, Option<_>)| Self {
            source: source.clone(),
            lines: lines.unwrap_or_else(|| parse(source, dialect, report)),
        };
        sources.iter().zip(quickly).map(file).collect()
    }

    pub(super) fn named(&self, line: &Line) -> Option<Command<&str, &str>> {
        Some(
            line.command?
                .map(|name| self.source.slice(name), |name| self.source.slice(name)),
        )
    }

    pub(super) fn commands(&self) -> impl Iterator<Item = Command<&str, &str>> {
        self.lines.iter().filter_map(|line| self.named(line))
    }

    pub(super) fn remove_function(&mut self, unwanted: &str) {
        let mut is_inside = false;
        self.lines.retain(|line| {
            if let Some(Command::Function(name, _)) = line.command {
                is_inside = self.source.slice(name) == unwanted;
            }
            !is_inside
        });
    }

    /// Each function, and before them any commands that stand outside one.
    pub(super) fn scopes(&self) -> impl Iterator<Item = &[Line]> {
        self.lines
            .chunk_by(|_, next| !matches!(next.command, Some(Command::Function(..))))
    }
}

fn parse_faultless(source: &Source, dialect: Dialect) -> Option<Vec<Line>> {
    Report::new().gather(|report| parse(source, dialect, report)).ok()
}

fn parse(source: &Source, dialect: Dialect, report: &mut Report) -> Vec<Line> {
    let file = match Grammar::parse(Rule::file, source.text()) {
        Ok(mut pairs) => pairs.next().expect("a parse gives its rule"),
        // The grammar takes any text, so only a limit of the parser itself leads here.
        Err(error) => {
            report.add(Diagnostic::error(format!(
                "cannot parse {}: {}",
                source.path().display(),
                error.variant.message()
            )));
            return Vec::new();
        }
    };
    let pairs = file.into_inner();
    let mut lines = Vec::with_capacity(pairs.len());
    for pair in pairs {
        let span = span_of(&pair);
        match pair.as_rule() {
            Rule::EOI => {}
            Rule::unclosed => {
                report.add(
                    Diagnostic::error("this comment is never closed")
                        .at(source, span)
                        .help("end it with `*/`"),
                );
            }
            _ => {
                let command = command(pair.clone());
                if command.is_none() {
                    report.add_with(Severity::Error, || malformed::explain(source, &words(pair)));
                }
                if matches!(command, Some(Command::Unary(Unary::ShiftLeft | Unary::ShiftRight)))
                    && dialect != Dialect::Huji
                {
                    report.add(
                        Diagnostic::error("the VM has no shift command")
                            .at(source, span)
                            .help(Dialect::SHIFT_HELP),
                    );
                }
                lines.push(Line { command, span });
            }
        }
    }
    lines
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

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    const GOOD: &[&str] = &[
        "push constant 7",
        "pop\tlocal  +2",
        "add",
        "return",
        "label é",
        "goto END",
        "if-goto END",
        "function Main.main 2",
        "call Main.main 0",
        "",
    ];
    const ODD: &[&str] = &[
        "push",
        "pop constant 1",
        "shiftleft",
        "add add",
        "/*",
        "*/",
        "/* add */ neg",
    ];

    fn random_file(rng: &mut Rng) -> Source {
        let line = |_| {
            let code = if rng.u8(..60) == 0 { ODD } else { GOOD };
            let parts = [&["", "", " \t"][..], code, &["", "", " ", "// add"]];
            parts.map(|part| *rng.choice(part).unwrap()).concat()
        };
        Source::new("Random.vm", Vec::from_iter((0..20).map(line)).join("\n"))
    }

    #[test]
    fn distinct_lines_mean_what_whole_files_do() {
        let seeds = hack_testing::seeds(300);
        let dialect = Dialect::Standard;
        let mut quick_files = 0;
        for seed in seeds.clone() {
            let rng = &mut Rng::with_seed(seed);
            let sources = [random_file(rng), random_file(rng)];
            let mut report = Report::new();
            let mut expected = Report::new();
            for file in ParsedFile::all(&sources, dialect, &mut report) {
                assert_eq!(file.lines, parse(&file.source, dialect, &mut expected), "seed {seed}");
            }
            assert_eq!(report.render(false), expected.render(false), "seed {seed}");
            let quickly = distinct::parse_once(&sources, |distinct| parse_faultless(distinct, dialect));
            quick_files += quickly.iter().flatten().count() as u64;
        }
        assert!(
            quick_files > seeds.count() as u64 / 2,
            "too few files took the quick way: {quick_files}"
        );
    }
}
