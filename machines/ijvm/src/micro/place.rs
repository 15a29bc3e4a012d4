//! Gives each statement its address in the order that Ontko's assembler does, so that the files are the same: the
//! anchors, then the pairs of each `if`, then each statement's successor at the lowest address that is free.
//!
//! Where that assembler goes wrong without a word, courses' files rely on the result. So it is kept, with a warning.

use hack_source::{Diagnostic, Report, Severity, Source, Span, nearest, quote};
use rustc_hash::FxHashMap;

use super::instruction::Micro;
use super::parse::{Control, File, Statement};

pub(super) const WORDS: usize = 512;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub(crate) span: Span,
    pub(crate) label: Option<Span>,
    pub(crate) is_anchored: bool,
}

/// For each address, its word and where that came from.
pub(super) fn place(
    source: &Source,
    file: &File,
    report: &mut Report,
) -> Result<(Vec<Micro>, Vec<Option<Line>>), Diagnostic> {
    let statements = &file.statements;
    let Some(default) = &file.default else {
        let error = Diagnostic::error(format!("{} has no `.default`", source.path().display()));
        return Err(error.help("a line such as `.default goto err1` says what the unused addresses hold"));
    };
    let mut placer = Placer {
        source,
        statements,
        report,
        indexes: FxHashMap::default(),
        places: vec![Placement::default(); statements.len()],
        is_taken: [false; WORDS],
    };
    placer.index_labels()?;
    placer.anchor(&file.anchors)?;
    let all = || statements.iter().zip(1..).chain([(default, usize::MAX)]);
    for (statement, _) in all() {
        if let Control::Branch { then, otherwise } = statement.control {
            placer.pair(then, otherwise)?;
        }
    }
    let words: Vec<_> = all()
        .map(|(statement, following)| placer.word(statement, following))
        .collect::<Result<_, _>>()?;
    let mut store = vec![words[statements.len()]; WORDS];
    let mut lines = vec![None; WORDS];
    for (index, &Statement { span, label, .. }) in statements.iter().enumerate() {
        let Placement {
            address: Some(address),
            is_anchored,
            ..
        } = placer.places[index]
        else {
            let warning = placer.error(span, "nothing leads to this line, so it is left out".into());
            placer.warn(warning.help("`.label NAME 0x68` gives an instruction its opcode"));
            continue;
        };
        store[usize::from(address)] = words[index];
        lines[usize::from(address)] = Some(Line {
            span,
            label,
            is_anchored,
        });
    }
    Ok((store, lines))
}

struct Placer<'a> {
    source: &'a Source,
    statements: &'a [Statement],
    report: &'a mut Report,
    /// The place of each label. Those of the statements come first, and then those of labels that no line has.
    indexes: FxHashMap<&'a str, usize>,
    places: Vec<Placement>,
    is_taken: [bool; WORDS],
}

#[derive(Clone, Copy, Default)]
struct Placement {
    address: Option<u16>,
    is_anchored: bool,
    /// The `then` and the `else` of the `if` that leads here.
    pair: Option<[usize; 2]>,
}

impl Placer<'_> {
    fn index_labels(&mut self) -> Result<(), Diagnostic> {
        if let Some(statement) = self.statements.get(WORDS) {
            return Err(self.error(statement.span, format!("the control store has room for {WORDS} lines")));
        }
        for (index, statement) in self.statements.iter().enumerate() {
            if let Some(label) = statement.label
                && let Some(first) = self.indexes.insert(self.source.slice(label), index)
            {
                let error = self.error(
                    label,
                    format!("the label {} is defined twice", quote(self.source.slice(label))),
                );
                return Err(error.labelled(self.source, self.statements[first].span, "first here"));
            }
        }
        Ok(())
    }

    /// Of two anchors for one name the later counts.
    fn anchor(&mut self, anchors: &[(Span, u16)]) -> Result<(), Diagnostic> {
        let latest: FxHashMap<_, _> = anchors
            .iter()
            .map(|&(name, _)| (self.source.slice(name), name))
            .collect();
        for &(name, address) in anchors
            .iter()
            .filter(|(name, _)| latest[self.source.slice(*name)] == *name)
        {
            if self.is_taken[usize::from(address)] {
                let error = self.error(name, format!("two labels have the address 0x{address:02X}"));
                let (first, _) = anchors
                    .iter()
                    .find(|(_, other)| *other == address)
                    .expect("this is one");
                return Err(error.labelled(self.source, *first, "the other"));
            }
            let index = self.index(name);
            self.put(index, address);
            self.places[index].is_anchored = true;
        }
        Ok(())
    }

    fn pair(&mut self, then: Span, otherwise: Span) -> Result<(), Diagnostic> {
        let pair @ [high, low] = [self.index(then), self.index(otherwise)];
        let both = then.to(otherwise);
        let help = "give this `if` lines of its own that `goto` the others";
        if high == low
            || pair
                .iter()
                .any(|&index| self.places[index].pair.is_some_and(|other| other != pair))
        {
            return Err(self
                .error(
                    both,
                    "an `if` needs its two lines 0x100 apart, so a label belongs to one pair only".into(),
                )
                .help(help));
        }
        pair.iter().for_each(|&index| self.places[index].pair = Some(pair));
        match pair.map(|index| self.places[index].address) {
            [high, Some(low)] if high == Some(low | 0x100) => {}
            [_, Some(low)] => {
                let message = format!(
                    "the `else` is anchored, so this `if` goes to 0x{:X} and not to its first label",
                    low | 0x100
                );
                self.warn(self.error(both, message).help(help));
            }
            [anchor, None] => {
                let is_free =
                    |&address: &u16| !self.is_taken[usize::from(address)] && !self.is_taken[usize::from(address) + 256];
                let address = (0..256)
                    .find(is_free)
                    .ok_or_else(|| self.error(both, "no two addresses 0x100 apart are free".into()))?;
                self.put(low, address);
                self.put(high, address + 256);
                if let Some(anchor) = anchor {
                    let message =
                        format!("this `if` moves its first label away from 0x{anchor:02X}, which gets the `.default`");
                    self.warn(self.error(both, message).help(help));
                }
            }
        }
        Ok(())
    }

    /// `following` is the index of the next line.
    fn word(&mut self, statement: &Statement, following: usize) -> Result<Micro, Diagnostic> {
        let successor = match statement.control {
            Control::Dispatch => return Ok(statement.micro),
            Control::Jump(label) | Control::Branch { otherwise: label, .. } => self.index(label),
            Control::NextLine if following < self.statements.len() => following,
            Control::NextLine => {
                return Err(self.error(statement.span, "no line follows this one, so it needs a `goto`".into()));
            }
        };
        let free = || {
            self.is_taken
                .iter()
                .position(|is_taken| !is_taken)
                .map(|address| address as u16)
        };
        let next = self.places[successor].address.or_else(free);
        let next = next.ok_or_else(|| self.error(statement.span, "the control store is full".into()))?;
        self.put(successor, next);
        Ok(Micro {
            next,
            ..statement.micro
        })
    }

    fn put(&mut self, index: usize, address: u16) {
        self.places[index].address = Some(address);
        self.is_taken[usize::from(address)] = true;
    }

    fn index(&mut self, label: Span) -> usize {
        let name = self.source.slice(label);
        if let Some(&index) = self.indexes.get(name) {
            return index;
        }
        let warning = self.error(
            label,
            format!("no line has the label {}, so it stands for the `.default`", quote(name)),
        );
        self.warn(warning.suggest(nearest(name, self.indexes.keys().copied())));
        self.indexes.insert(name, self.places.len());
        self.places.push(Placement::default());
        self.places.len() - 1
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.report.add_with(Severity::Warning, || warning);
    }

    fn error(&self, span: Span, message: String) -> Diagnostic {
        Diagnostic::error(message).at(self.source, span)
    }
}
