//! A `.hdl` file as it is written.

mod mistakes;
mod words;

use hack_source::{Diagnostic, Failed, Report, Severity, Source, Span};
use pest::Parser;
use pest::iterators::{Pair, Pairs};

pub(crate) use self::words::WIDEST;
use crate::{Edition, Refused};

/// A RAM64 that is written out in single gates has about a quarter of this.
const MOST_BYTES: usize = 4 << 20;

#[derive(pest_derive::Parser)]
#[grammar = "hdl/hdl.pest"]
struct Grammar;

/// A chip before its parts have been looked up.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub(crate) source: Source,
    pub(crate) edition: Edition,
    pub(crate) name: Word,
    pub(crate) inputs: Vec<(Word, usize)>,
    pub(crate) outputs: Vec<(Word, usize)>,
    pub(crate) parts: Vec<Use>,
    /// The class after `BUILTIN`, and the pins after `CLOCKED`. In the web IDE the class is the chip's own name.
    pub(crate) class: Option<Word>,
    pub(crate) clocked: Vec<Word>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Word {
    pub(crate) text: String,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Use {
    pub(crate) chip: Word,
    pub(crate) connections: Vec<Connection>,
}

/// `pin=wire`: a pin of the part, and one of the chip around it.
#[derive(Clone, Debug)]
pub(crate) struct Connection {
    pub(crate) pin: Slice,
    pub(crate) wire: Slice,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Slice {
    pub(crate) name: String,
    pub(crate) bits: Option<words::Bits>,
    pub(crate) span: Span,
}

impl Connection {
    pub(crate) fn span(&self) -> Span {
        self.pin.span.to(self.wire.span)
    }
}

impl Declaration {
    pub fn parse(source: &Source, edition: Edition, report: &mut Report) -> Result<Self, Refused> {
        if source.text().len() > MOST_BYTES {
            let message = format!(
                "{} is over the limit of {} MiB",
                source.path().display(),
                MOST_BYTES >> 20
            );
            report.add(Diagnostic::error(message));
            return Err(Refused::ByUs);
        }
        let file = match edition {
            Edition::Desktop => Rule::desktop_file,
            Edition::Web => Rule::web_file,
        };
        let pairs = Grammar::parse(file, source.text())
            .map_err(|error| report.fail(mistakes::unexpected(&error, 0, source, edition)))?;
        let refused = match pairs.clone().any(declares_too_wide_a_pin) {
            true => Refused::ByUs,
            false => Refused::ByTheRules,
        };
        let read = report.gather(|report| {
            Reader {
                source,
                edition,
                report,
            }
            .chip(pairs)
        });
        read.map_err(|Failed| refused)
    }

    pub(crate) fn empty(source: &Source) -> Self {
        Self {
            source: source.clone(),
            edition: Edition::default(),
            name: Word::default(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            parts: Vec::new(),
            class: None,
            clocked: Vec::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.name.text
    }

    /// The name of each part, and where it stands.
    pub fn parts(&self) -> impl Iterator<Item = (&str, Span)> {
        self.parts.iter().map(|part| (part.chip.text.as_str(), part.chip.span))
    }

    /// Where it names a `BUILTIN` class, if it does.
    pub fn built_in(&self) -> Option<Span> {
        self.class.as_ref().map(|class| class.span)
    }
}

struct Reader<'a> {
    source: &'a Source,
    edition: Edition,
    report: &'a mut Report,
}

impl Reader<'_> {
    fn chip(&mut self, pairs: Pairs<Rule>) -> Declaration {
        let mut chip = Declaration::empty(self.source);
        chip.edition = self.edition;
        for pair in pairs {
            match pair.as_rule() {
                Rule::word => chip.name = self.name(&pair),
                Rule::inputs => chip.inputs = words_in(pair).map(|word| self.pin(&word)).collect(),
                Rule::outputs => chip.outputs = words_in(pair).map(|word| self.pin(&word)).collect(),
                Rule::parts => chip.parts = pair.into_inner().filter_map(|pair| self.part(pair)).collect(),
                Rule::built_in if self.edition == Edition::Web => {
                    chip.class = Some(Word {
                        text: chip.name.text.clone(),
                        span: span_of(&pair),
                    });
                }
                Rule::built_in => {
                    let mut names = words_in(pair).map(|word| self.name(&word));
                    chip.class = names.next();
                    chip.clocked = names.collect();
                }
                _ => {}
            }
        }
        chip
    }

    fn part(&mut self, pair: Pair<Rule>) -> Option<Use> {
        match pair.as_rule() {
            Rule::part => {
                let words: Vec<_> = words_in(pair).collect();
                let chip = self.name(&words[0]);
                let connections = words[1..].chunks(2).map(|sides| Connection {
                    pin: self.slice(&sides[0]),
                    wire: self.slice(&sides[1]),
                });
                let connections = connections.collect();
                Some(Use { chip, connections })
            }
            Rule::broken => {
                let start = pair.as_span().start();
                let Self { source, edition, .. } = *self;
                let rule = match edition {
                    Edition::Desktop => Rule::part,
                    Edition::Web => Rule::web_part,
                };
                self.report.add_with(Severity::Error, || {
                    let error = Grammar::parse(rule, &source.text()[start..]).expect_err("it was no part");
                    mistakes::unexpected(&error, start, source, edition)
                });
                None
            }
            _ => None,
        }
    }

    fn name(&mut self, pair: &Pair<Rule>) -> Word {
        self.checked(pair, words::check_name(pair.as_str(), self.edition));
        Word {
            text: pair.as_str().to_owned(),
            span: span_of(pair),
        }
    }

    fn pin(&mut self, pair: &Pair<Rule>) -> (Word, usize) {
        let text = without_gaps(pair);
        let (name, width) = self.checked(pair, words::pin(&text, self.edition));
        let word = Word {
            text: name.to_owned(),
            span: span_of(pair),
        };
        (word, width)
    }

    fn slice(&mut self, pair: &Pair<Rule>) -> Slice {
        let text = without_gaps(pair);
        let (name, bits) = self.checked(pair, words::slice(&text, self.edition));
        Slice {
            name: name.to_owned(),
            bits,
            span: span_of(pair),
        }
    }

    /// A stand-in takes the place of a faulty word, since the file is refused anyway.
    fn checked<T: Default>(&mut self, pair: &Pair<Rule>, read: Result<T, Diagnostic>) -> T {
        if let Some(advice) = words::dropped_tail(pair.as_str()).filter(|_| self.edition == Edition::Desktop) {
            self.report.add(advice.at(self.source, span_of(pair)));
        }
        read.unwrap_or_else(|error| {
            self.report.add(error.at(self.source, span_of(pair)));
            T::default()
        })
    }
}

fn declares_too_wide_a_pin(section: Pair<Rule>) -> bool {
    matches!(section.as_rule(), Rule::inputs | Rule::outputs)
        && words_in(section).any(|pin| words::is_too_wide(&without_gaps(&pin)))
}

/// A word without the blanks and comments that the web IDE allows at its brackets.
fn without_gaps(word: &Pair<Rule>) -> String {
    let file = word.get_input();
    let mut text = String::new();
    let mut start = word.as_span().start();
    for gap in word.clone().into_inner().map(|gap| gap.as_span()) {
        text += &file[start..gap.start()];
        start = gap.end();
    }
    text + &file[start..word.as_span().end()]
}

fn words_in(pair: Pair<Rule>) -> impl Iterator<Item = Pair<Rule>> {
    pair.into_inner().flatten().filter(|pair| pair.as_rule() == Rule::word)
}

fn span_of(pair: &Pair<Rule>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}
