//! A class as the two XML files of project 10.

use hack_source::{Diagnostic, Failed, Report, Severity, Source, Span};

use crate::codes;
use crate::grammar::{Pair, Rule};

/// Indentation can make the text a thousand times as long as the class.
const MOST_BYTES: usize = 64 << 20;
const INDENT: &str = "  ";

/// The parse tree, a line for each tag or token.
#[derive(Clone, Debug)]
pub struct Tree {
    pub source: Source,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub text: String,
    pub is_token: bool,
    /// The token, or for a tag the one that comes next.
    pub span: Span,
    /// The innermost element that it belongs to.
    pub element: &'static str,
    depth: usize,
}

impl Tree {
    /// Only the syntax must be right.
    pub fn of(source: &Source, report: &mut Report) -> Result<Self, Failed> {
        let file = crate::parse::checked_tree(source, report)?;
        let mut writer = Writer::default();
        writer.node(file);
        if writer.is_full() {
            return Err(report.fail(too_long(source, &writer.lines)));
        }
        let mut lines = writer.lines;
        warn_of_control_characters(source, &lines, report);
        let mut next = lines
            .iter()
            .rfind(|line| line.is_token)
            .map_or(Span::default(), |line| line.span);
        for line in lines.iter_mut().rev() {
            next = if line.is_token { line.span } else { next };
            line.span = next;
        }
        Ok(Self {
            source: source.clone(),
            lines,
        })
    }

    /// The text of `Foo.xml`.
    pub fn elements(&self) -> String {
        self.lines
            .iter()
            .map(|line| format!("{}{}\n", INDENT.repeat(line.depth), well_formed(&line.text)))
            .collect()
    }

    /// The text of `FooT.xml`.
    pub fn tokens(&self) -> String {
        let tokens: String = self
            .lines
            .iter()
            .filter(|line| line.is_token)
            .map(|line| well_formed(&line.text) + "\n")
            .collect();
        format!("<tokens>\n{tokens}</tokens>\n")
    }
}

fn too_long(source: &Source, lines: &[Line]) -> Diagnostic {
    let last_token = lines.iter().rfind(|line| line.is_token);
    let span = last_token.map_or(Span::default(), |line| line.span);
    codes::TOO_BIG
        .error(format!(
            "the XML of this class is over the limit of {} MiB",
            MOST_BYTES >> 20
        ))
        .labelled(source, span, "it is reached here")
        .help("split the class, or nest less deeply")
}

fn warn_of_control_characters(source: &Source, lines: &[Line], report: &mut Report) {
    for line in lines {
        let Some((character, shown)) = line.text.chars().find_map(|it| Some((it, stand_in(it)?))) else {
            continue;
        };
        report.add_with(Severity::Warning, || {
            let code = u32::from(character);
            codes::CHARACTER
                .warning(format!(
                    "XML cannot hold the character U+{code:04X}, so `{shown}` is written for it"
                ))
                .at(source, line.span)
        });
    }
}

fn well_formed(text: &str) -> String {
    text.chars().map(|it| stand_in(it).unwrap_or(it)).collect()
}

/// For a character that XML forbids, even as a reference. Unicode has a picture of each control character.
fn stand_in(character: char) -> Option<char> {
    match character {
        '\t' => None,
        '\0'..' ' => char::from_u32(u32::from('␀') + u32::from(character)),
        '\u{FFFE}' | '\u{FFFF}' => Some(char::REPLACEMENT_CHARACTER),
        _ => None,
    }
}

#[derive(Default)]
struct Writer {
    lines: Vec<Line>,
    /// The size of the lines as a file.
    bytes: usize,
    open: Vec<&'static str>,
}

impl Writer {
    fn is_full(&self) -> bool {
        self.bytes > MOST_BYTES
    }

    fn node(&mut self, pair: Pair) {
        let children = || Vec::from_iter(pair.clone().into_inner());
        match pair.as_rule() {
            _ if self.is_full() => {}
            Rule::EOI => {}
            Rule::file => self.element("class", &children()),
            Rule::variables => self.element("classVarDec", &children()),
            Rule::locals => self.element("varDec", &children()),
            Rule::let_statement => self.element("letStatement", &children()),
            Rule::if_statement => self.element("ifStatement", &children()),
            Rule::while_statement => self.element("whileStatement", &children()),
            Rule::do_statement => self.element("doStatement", &children()),
            Rule::return_statement => self.element("returnStatement", &children()),
            Rule::expression => self.element("expression", &children()),
            Rule::member | Rule::statement | Rule::index => self.nodes(&children()),
            Rule::subroutine => self.subroutine(&children()),
            Rule::parameters => self.list("parameterList", &children()),
            Rule::call => self.list("expressionList", &children()),
            Rule::block => self.block(&children()),
            Rule::term => self.term(&children()),
            _ => self.token(&pair),
        }
    }

    fn nodes(&mut self, pairs: &[Pair]) {
        pairs.iter().for_each(|pair| self.node(pair.clone()));
    }

    fn element(&mut self, name: &'static str, pairs: &[Pair]) {
        self.begin(name);
        self.nodes(pairs);
        self.end();
    }

    fn subroutine(&mut self, pairs: &[Pair]) {
        let (head, body) = pairs.split_at(pairs.len() - 1);
        self.begin("subroutineDec");
        self.nodes(head);
        self.element("subroutineBody", body);
        self.end();
    }

    /// The parentheses stand outside the element.
    fn list(&mut self, name: &'static str, pairs: &[Pair]) {
        let first = 1 + pairs
            .iter()
            .position(|pair| pair.as_rule() == Rule::open_paren)
            .expect("a list has one");
        let last = pairs.len() - 1;
        self.nodes(&pairs[..first]);
        self.element(name, &pairs[first..last]);
        self.nodes(&pairs[last..]);
    }

    /// The braces and the leading `var`s stand outside the statements.
    fn block(&mut self, pairs: &[Pair]) {
        let is_declaration = |pair: &&Pair| {
            (*pair)
                .clone()
                .into_inner()
                .any(|inner| inner.as_rule() == Rule::locals)
        };
        let first = 1 + pairs[1..].iter().take_while(is_declaration).count();
        let last = pairs.len() - 1;
        self.nodes(&pairs[..first]);
        self.element("statements", &pairs[first..last]);
        self.nodes(&pairs[last..]);
    }

    /// Each sign has a term of its own after it.
    fn term(&mut self, pairs: &[Pair]) {
        let signs = pairs.iter().take_while(|pair| pair.as_rule() == Rule::unary).count();
        for sign in &pairs[..signs] {
            if self.is_full() {
                return;
            }
            self.begin("term");
            self.token(sign);
        }
        self.element("term", &pairs[signs..]);
        (0..signs).for_each(|_| self.end());
    }

    fn token(&mut self, pair: &Pair) {
        let text = pair.as_str();
        let (tag, text) = match pair.as_rule() {
            Rule::integer => ("integerConstant", text),
            Rule::string => ("stringConstant", &text[1..text.len() - 1]),
            Rule::name => ("identifier", text),
            Rule::type_ if !["int", "char", "boolean"].contains(&text) => ("identifier", text),
            _ if text.starts_with(char::is_alphabetic) => ("keyword", text),
            _ => ("symbol", text),
        };
        let escaped = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;");
        let span = Span::new(pair.as_span().start(), pair.as_span().end());
        self.push(format!("<{tag}> {escaped} </{tag}>"), Some(span), self.open.len());
    }

    fn begin(&mut self, name: &'static str) {
        self.open.push(name);
        self.push(format!("<{name}>"), None, self.open.len() - 1);
    }

    fn end(&mut self) {
        let depth = self.open.len() - 1;
        self.push(format!("</{}>", self.open[depth]), None, depth);
        self.open.pop();
    }

    fn push(&mut self, text: String, token: Option<Span>, depth: usize) {
        /// A long row of signs must not make the file grow by its square.
        const DEEPEST_INDENT: usize = 400;
        let depth = depth.min(DEEPEST_INDENT);
        self.bytes += depth * INDENT.len() + text.len() + 1;
        self.lines.push(Line {
            text,
            is_token: token.is_some(),
            span: token.unwrap_or_default(),
            element: self.open.last().expect("all is inside the class"),
            depth,
        });
    }
}
