//! The grammar's pairs to a declaration.

use hack_source::{Diagnostic, Report, Severity, Source, Span};
use pest::iterators::{Pair, Pairs};

use super::grammar::{self, Goal, Rule, span_of, without_gaps, words_in};
use super::mistakes;
use super::tree::{Connection, Declaration, Slice, Use, Word};
use super::words::{self, Written};
use crate::Edition;

/// The pairs are those of a file, or of its remains.
pub(super) fn read(pairs: Pairs<Rule>, source: &Source, edition: Edition, report: &mut Report) -> Declaration {
    let mut reader = Reader {
        source,
        edition,
        report,
    };
    reader.chip(pairs)
}

pub(super) fn declares_too_wide_a_pin(section: Pair<Rule>) -> bool {
    matches!(section.as_rule(), Rule::inputs | Rule::outputs)
        && words_in(section).any(|pin| words::is_too_wide(&without_gaps(&pin)))
}

struct Reader<'a> {
    source: &'a Source,
    edition: Edition,
    report: &'a mut Report,
}

impl<'a> Reader<'a> {
    fn chip(&mut self, pairs: Pairs<Rule>) -> Declaration {
        let mut chip = Declaration::empty(self.source);
        chip.edition = self.edition;
        let mut is_among_parts = false;
        for pair in pairs {
            match pair.as_rule() {
                Rule::word => chip.name = self.name(&pair),
                Rule::chip_name if chip.name.text.is_empty() => {
                    words_in(pair).for_each(|word| chip.name = self.name(&word))
                }
                Rule::inputs | Rule::loose_inputs => chip.inputs.extend(words_in(pair).map(|word| self.pin(&word))),
                Rule::outputs | Rule::loose_outputs => chip.outputs.extend(words_in(pair).map(|word| self.pin(&word))),
                Rule::parts => chip.parts = self.parts(pair),
                Rule::loose_parts_word => is_among_parts = true,
                Rule::loose_part => {
                    let part = self
                        .part(pair)
                        .filter(|part| is_among_parts || !part.connections.is_empty());
                    chip.parts.extend(part);
                }
                Rule::built_in | Rule::loose_built_in if self.edition == Edition::Web => {
                    chip.class = Some(Word {
                        text: chip.name.text.clone(),
                        span: span_of(&pair),
                    });
                }
                Rule::built_in | Rule::loose_built_in => {
                    let mut names = words_in(pair).map(|word| self.name(&word));
                    chip.class = names.next();
                    chip.clocked = names.collect();
                }
                _ => {}
            }
        }
        chip
    }

    fn parts(&mut self, section: Pair<Rule>) -> Vec<Use> {
        let Self { source, edition, .. } = *self;
        let mut parts = Vec::new();
        for pair in section.into_inner() {
            match pair.as_rule() {
                Rule::part => parts.extend(self.part(pair)),
                Rule::broken => self.report.add_with(Severity::Error, || {
                    let start = pair.as_span().start();
                    let parsed = grammar::pairs(Goal::Part, edition, &source.text()[start..]);
                    mistakes::unexpected(&parsed.expect_err("it was no part"), start, source, edition)
                }),
                _ => {}
            }
        }
        parts
    }

    fn part(&mut self, pair: Pair<Rule>) -> Option<Use> {
        let span = span_of(&pair);
        let mut inner = pair.into_inner();
        let chip = self.name(&inner.next()?);
        let connections = inner.filter_map(|pair| self.connection(pair)).collect();
        Some(Use {
            chip,
            connections,
            span,
        })
    }

    /// A bracket or a comma gives none.
    fn connection(&mut self, pair: Pair<Rule>) -> Option<Connection> {
        let end = pair.as_span().end();
        let mut sides = words_in(pair).map(|word| self.slice(&word));
        let pin = sides.next()?;
        let wire = sides.next().unwrap_or_else(|| Slice {
            span: Span::new(end, end),
            ..Slice::default()
        });
        Some(Connection { pin, wire })
    }

    fn name(&mut self, pair: &Pair<Rule>) -> Word {
        let word = self.written(pair, pair.as_str());
        self.checked(&word, word.check_name(word.text));
        Word {
            text: word.text.to_owned(),
            span: word.span,
        }
    }

    fn pin(&mut self, pair: &Pair<Rule>) -> (Word, usize) {
        let text = without_gaps(pair);
        let word = self.written(pair, &text);
        let name = Word {
            text: word.name().to_owned(),
            span: word.span,
        };
        (name, self.checked(&word, word.width()))
    }

    fn slice(&mut self, pair: &Pair<Rule>) -> Slice {
        let text = without_gaps(pair);
        let word = self.written(pair, &text);
        Slice {
            name: word.name().to_owned(),
            bits: self.checked(&word, word.bits()),
            span: word.span,
        }
    }

    fn written<'t>(&self, pair: &Pair<Rule>, text: &'t str) -> Written<'t>
    where
        'a: 't,
    {
        Written {
            text,
            source: self.source,
            span: span_of(pair),
            edition: self.edition,
        }
    }

    /// A stand-in takes the place of what is faulty, since the file is refused anyway.
    fn checked<T: Default>(&mut self, word: &Written, read: Result<T, Diagnostic>) -> T {
        if let Some(advice) = word.dropped_tail() {
            self.report.add(advice.at(self.source, word.span));
        }
        read.unwrap_or_else(|error| {
            self.report.add(error.at(self.source, word.span));
            T::default()
        })
    }
}
