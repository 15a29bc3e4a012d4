//! Tokens to commands.
//!
//! ```text
//! block   = (loop | command | "," | ";" | "!")*
//! loop    = ("repeat" number? | "while" word comparison word) "{" block "}"
//! command = word argument*
//! ```

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::iter::Peekable;

use hack_source::{Diagnostic, Report, Source, Span, count, nearest, quote};

use crate::codes;
use crate::column::Column;
use crate::language::{Form, Keyword, Language};
use crate::lex::{Kind, Token, tokens};
use crate::machine::Fault;
use crate::mentions::{columns, mentions};
use crate::name::{Name, number};
use crate::syntax::{Action, Command, Condition, Script, Tree};

const DEEPEST_NESTING: usize = 64;

/// Reports what [`Script::parse`] does. A fault costs at most its command.
pub fn parse(source: &Source, language: &'static Language, report: &mut Report) -> Tree {
    let read = |source: &Source, report: &mut Report| {
        Parser::new(tokens(source.text()), source, language, report).block(None, 0)
    };
    let mut commands = read(source, report);
    if let Some(mended) = source.with_comments_ended() {
        commands = read(&mended, &mut Report::new());
    }
    Tree { commands }
}

impl Script {
    /// Reports every syntax error. The fault that is returned is the first of them.
    pub fn parse(source: &Source, language: &'static Language, report: &mut Report) -> Result<Self, Fault> {
        let mut parser = Parser::new(tokens(source.text()), source, language, report);
        let commands = parser.block(None, 0);
        match parser.first_error {
            Some(fault) => Err(fault),
            None => Ok(Self {
                source: source.clone(),
                language,
                commands,
            }),
        }
    }
}

struct Parser<'a, T: Iterator> {
    source: &'a Source,
    language: &'static Language,
    report: &'a mut Report,
    tokens: Peekable<T>,
    has_columns: bool,
    first_error: Option<Fault>,
}

impl<'a, T: Iterator<Item = Token>> Parser<'a, T> {
    fn new(tokens: T, source: &'a Source, language: &'static Language, report: &'a mut Report) -> Self {
        Self {
            source,
            language,
            report,
            tokens: tokens.peekable(),
            has_columns: false,
            first_error: None,
        }
    }

    fn block(&mut self, opening: Option<Span>, depth: usize) -> Vec<Command> {
        let mut commands = Vec::new();
        while let Some(token) = self.tokens.next() {
            match (token.kind, token.text.as_str()) {
                (Kind::Mark, "}") if opening.is_some() => return commands,
                (Kind::Mark, "}") => self.error(
                    token.span,
                    "a '}' without a Repeat or While",
                    codes::UNMATCHED_BRACE.error("this `}` closes no loop"),
                ),
                (Kind::Mark, "," | ";") => {}
                (Kind::Mark, "!") => commands.push(Command::new(Action::Stop, token.span)),
                (kind, text) if kind == Kind::Mark || self.number(text).is_some() => {
                    let error = codes::UNKNOWN_COMMAND.error(format!("a command cannot begin with {}", quote(text)));
                    self.error(token.span, &format!("A command cannot begin with {text}"), error);
                }
                _ => {
                    commands.push(self.command(&token, depth));
                    self.join_halves(&mut commands);
                }
            }
        }
        if let Some(opening) = opening {
            self.error(
                opening,
                "Repeat or While not closed",
                codes::UNMATCHED_BRACE.error("this `{` is never closed"),
            );
        }
        commands
    }

    /// Makes one step of the last two commands, if they spell one.
    fn join_halves(&self, commands: &mut Vec<Command>) {
        let [.., first, second] = &commands[..] else { return };
        let (Action::Other(one), Action::Other(other)) = (&first.action, &second.action) else {
            return;
        };
        if let Some(step) = self
            .language
            .steps
            .iter()
            .find(|step| step.split(", ").eq([*one, *other]))
        {
            let span = first.span.to(second.span);
            commands.truncate(commands.len() - 2);
            commands.push(Command::new(Action::Step(step), span));
        }
    }

    fn command(&mut self, keyword: &Token, depth: usize) -> Command {
        let Some(form) = self.language.form(&keyword.text) else {
            return Command::new(Action::Invalid(Box::new(self.unknown(keyword))), keyword.span);
        };
        let arguments = match form.keyword {
            Keyword::Repeat | Keyword::While => return self.repetition(keyword, form, depth),
            // `load` alone is complete, but a word on its line is its argument.
            Keyword::Load => self.arguments(1),
            _ => self.arguments(form.fewest_arguments),
        };
        let span = keyword.span.to(arguments.last().unwrap_or(keyword).span);
        let action = if (form.fewest_arguments..=form.most_arguments).contains(&arguments.len()) {
            self.action(form, &arguments, span)
        } else {
            self.miscounted(form, arguments.len(), span)
        };
        Command {
            action: action.unwrap_or(Action::Broken(Vec::new())),
            span,
            mentions: mentions(form, &arguments, self.source, self.language),
        }
    }

    fn action(&mut self, form: Form, arguments: &[Token], span: Span) -> Option<Action> {
        let text = |index: usize| arguments.get(index).map(|token| token.text.clone());
        Some(match form.keyword {
            Keyword::Load => Action::Load(text(0)),
            Keyword::LoadInto(_) => Action::Load(text(1)),
            Keyword::OutputFile => Action::OutputFile(text(0)?),
            Keyword::CompareTo => Action::CompareTo(text(0)?),
            Keyword::OutputList => Action::OutputList(self.columns(arguments)),
            Keyword::Output if !self.has_columns => {
                let error =
                    codes::NO_OUTPUT_LIST.error("`output` needs an `output-list` above it, which says what to write");
                self.error(span, "No output list created", error);
                return None;
            }
            Keyword::Output => Action::Output,
            Keyword::Set => Action::Set(self.name(&arguments[0]), self.name(&arguments[1])),
            Keyword::Step => Action::Step(form.name),
            Keyword::Other => Action::Other(form.name),
            Keyword::Ignored | Keyword::Repeat | Keyword::While => Action::Nothing,
        })
    }

    /// The official tools count the arguments of a machine's own commands only when they come to them.
    fn miscounted(&mut self, form: Form, given: usize, span: Span) -> Option<Action> {
        let name = form.name;
        let takes = count(given.clamp(form.fewest_arguments, form.most_arguments), "argument");
        let example = self.language.example(form);
        let error = codes::ARGUMENT_COUNT
            .error(format!("`{name}` takes {takes}, but has {given}"))
            .help(format!("for example: `{example};`; a name with blanks needs quotes"));
        if !matches!(form.keyword, Keyword::Load | Keyword::Set | Keyword::Step) {
            self.error(span, "wrong number of arguments", error);
            return None;
        }
        let summary = format!("Illegal number of arguments to command: {name}");
        Some(Action::Invalid(Box::new(Fault::new(
            summary,
            error.at(self.source, span),
        ))))
    }

    /// The words up to a terminator. Where that is missing, they end before the next command, which is known by its
    /// keyword if that starts a line or `enough` arguments have come.
    fn arguments(&mut self, enough: usize) -> Vec<Token> {
        let mut arguments = Vec::new();
        while let Some(token) = self.tokens.next_if(|token| {
            let is_command = is_keyword(token, self.language) && (token.starts_line || arguments.len() >= enough);
            token.kind != Kind::Mark && !is_command
        }) {
            arguments.push(token);
        }
        arguments
    }

    fn repetition(&mut self, keyword: &Token, form: Form, depth: usize) -> Command {
        let mut head = Vec::new();
        while let Some(token) = self
            .tokens
            .next_if(|it| it.kind != Kind::Mark || !["{", "}", ",", ";"].contains(&it.text.as_str()))
        {
            head.push(token);
        }
        let span = keyword.span.to(head.last().unwrap_or(keyword).span);
        let opening = self.tokens.next_if(|token| token.text == "{");
        if depth == DEEPEST_NESTING {
            self.error(
                span,
                "loops nested too deeply",
                codes::TOO_DEEP.error(format!("loops may be nested at most {DEEPEST_NESTING} deep")),
            );
            self.skip_blocks(opening.iter().count());
            return Command::new(Action::Broken(Vec::new()), span);
        }
        let mut action = match opening {
            Some(opening) => {
                let body = self.block(Some(opening.span), depth + 1);
                self.looping(form.keyword, &head, body)
            }
            None => Action::Broken(Vec::new()),
        };
        if let Action::Broken(body) = &mut action {
            let example = self.language.example(form);
            let error = codes::MALFORMED_LOOP
                .error("this loop is malformed")
                .help(format!("for example: `{example}`"));
            self.error(span, "Illegal Repeat or While", error);
            self.give_back(&mut head, body, depth);
        }
        Command {
            action,
            span: keyword.span.to(head.last().unwrap_or(keyword).span),
            mentions: mentions(form, &head, self.source, self.language),
        }
    }

    fn looping(&self, keyword: Keyword, head: &[Token], body: Vec<Command>) -> Action {
        match (keyword, head) {
            (Keyword::Repeat, []) => Action::Repeat(None, body),
            (Keyword::Repeat, [times]) => match self.number(&times.text).map(u64::try_from) {
                Some(Ok(times)) => Action::Repeat(Some(times), body),
                _ => Action::Broken(body),
            },
            (Keyword::While, [left, operator @ .., right]) => match orders(operator) {
                Some(orders) => {
                    let [left, right] = [left, right].map(|token| self.name(token));
                    Action::While(Condition { left, right, orders }, body)
                }
                None => Action::Broken(body),
            },
            _ => Action::Broken(body),
        }
    }

    /// A loop's head that lacks its `{` has run on into the next command, which this moves to the body.
    fn give_back(&self, head: &mut Vec<Token>, body: &mut Vec<Command>, depth: usize) {
        if let Some(start) = head.iter().position(|token| is_keyword(token, self.language)) {
            let tokens = head.split_off(start).into_iter();
            let commands = Parser::new(tokens, self.source, self.language, &mut Report::new()).block(None, depth + 1);
            body.splice(..0, commands);
        }
    }

    /// Passes over all up to the ends of so many blocks.
    fn skip_blocks(&mut self, mut open: usize) {
        while open > 0
            && let Some(token) = self.tokens.next()
        {
            match (token.kind, token.text.as_str()) {
                (Kind::Mark, "{") => open += 1,
                (Kind::Mark, "}") => open -= 1,
                _ => {}
            }
        }
    }

    fn columns(&mut self, words: &[Token]) -> Vec<Column> {
        self.has_columns = true;
        let columns = columns(words).filter_map(|parts| {
            let span = parts[0].span.to(parts[parts.len() - 1].span);
            let text: String = parts.iter().map(|part| part.text.as_str()).collect();
            Column::parse(&text, span, self.language)
                .map_err(|error| self.error(span, "illegal column format", error))
                .ok()
        });
        columns.collect()
    }

    /// Takes the arguments too.
    fn unknown(&mut self, keyword: &Token) -> Fault {
        let word = keyword.text.as_str();
        let error = codes::UNKNOWN_COMMAND
            .error(format!("{} is not a script command", quote(word)))
            .at(self.source, keyword.span);
        let error = match self.language.mistakes.iter().find(|(mistake, _)| *mistake == word) {
            Some((_, advice)) => error.help(*advice),
            None => {
                let near = nearest(word, self.language.forms().map(|form| form.name));
                error.respell(self.source, keyword.span, near)
            }
        };
        let arguments: String = self
            .arguments(usize::MAX)
            .iter()
            .map(|it| format!("{} ", it.text))
            .collect();
        Fault::new(format!("Unknown simulator command: {word} {arguments}"), error)
    }

    fn name(&self, token: &Token) -> Name {
        Name::new(&token.text, token.span, self.language.word_bits)
    }

    fn number(&self, text: &str) -> Option<i64> {
        number(text, self.language.word_bits)
    }

    fn error(&mut self, span: Span, official: &str, diagnostic: Diagnostic) {
        let diagnostic = diagnostic.at(self.source, span);
        let summary = || {
            format!(
                "In script {}, Line {}, {official}",
                self.source.path().display(),
                self.source.line_number(span)
            )
        };
        self.first_error
            .get_or_insert_with(|| Fault::new(summary(), diagnostic.clone()));
        self.report.add(diagnostic);
    }
}

fn is_keyword(token: &Token, language: &Language) -> bool {
    token.kind == Kind::Word && language.form(&token.text).is_some()
}

fn orders(operator: &[Token]) -> Option<&'static [Ordering]> {
    let operator: String = operator.iter().map(|token| token.text.as_str()).collect();
    Some(match operator.as_str() {
        "=" | "==" => &[Equal],
        "<>" | "!=" => &[Less, Greater],
        "<" => &[Less],
        "<=" => &[Less, Equal],
        ">" => &[Greater],
        ">=" => &[Greater, Equal],
        _ => return None,
    })
}
