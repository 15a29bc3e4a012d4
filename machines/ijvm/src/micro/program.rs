//! A control store, from MAL or from a `.mic1` file.

use std::path::Path;

use hack_source::files::{Files, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source};

use super::instruction::Micro;
use super::parse::parse;
use super::place::{Line, WORDS, place};
use crate::table::Dialect;

const MAGIC: [u8; 4] = [0x12, 0x34, 0x56, 0x78];
/// A run ends on coming to the one, and has failed if it came by the other.
pub(crate) const HALT_ADDRESS: u16 = 0xFF;
pub(crate) const ERR_ADDRESS: u16 = 0xFE;

#[derive(Clone, Debug)]
pub struct Microprogram {
    pub(crate) store: Vec<Micro>,
    pub(crate) source: Option<Source>,
    /// For each address. There is none where the `.default` lies, or without a source.
    pub(crate) lines: Vec<Option<Line>>,
}

impl Microprogram {
    /// The source of [`Microprogram::standard`].
    pub fn standard_source(dialect: Dialect) -> Source {
        Source::new("standard.mal (built in)", dialect.adapt(include_str!("standard.mal")))
    }

    /// The lecture's, with `IN`, `OUT`, `ERR` and `HALT`.
    pub fn standard(dialect: Dialect) -> Self {
        Self::assemble(&Self::standard_source(dialect), &mut Report::new()).expect("our own microprogram is sound")
    }

    /// Takes a `.mic1` file as it is, and any other for MAL.
    pub fn load(files: &dyn Files, path: &Path, report: &mut Report) -> Result<Self, Failed> {
        let bytes = files.load_bytes(path).map_err(|error| report.fail(error))?;
        if has_extension(path, "mic1") {
            return Self::from_bytes(&path.display().to_string(), &bytes).map_err(|error| report.fail(error));
        }
        Self::assemble(
            &Source::decode(path, bytes).map_err(|error| report.fail(error))?,
            report,
        )
    }

    pub fn assemble(source: &Source, report: &mut Report) -> Result<Self, Failed> {
        let file = report.gather(|report| parse(source, report))?;
        let (store, lines) = place(source, &file, report).map_err(|error| report.fail(error))?;
        Ok(Self {
            store,
            source: Some(source.clone()),
            lines,
        })
    }

    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        match bytes.strip_prefix(&MAGIC).map(<[u8]>::as_chunks) {
            Some((words, [])) if words.len() == WORDS => Ok(Self {
                store: words.iter().copied().map(Micro::from_bytes).collect(),
                source: None,
                lines: vec![None; WORDS],
            }),
            _ => Err(Diagnostic::error(format!(
                "{name} is no control store, which has 12345678 and then {WORDS} words of 5 bytes"
            ))),
        }
    }

    /// The `.mic1` file.
    pub fn to_bytes(&self) -> Vec<u8> {
        MAGIC
            .into_iter()
            .chain(self.store.iter().flat_map(|micro| micro.to_bytes()))
            .collect()
    }

    /// Whether the source shows that no instruction begins at an address.
    pub(crate) fn lacks_routine(&self, opcode: u16) -> bool {
        self.lines[usize::from(opcode)].is_some_and(|line| !line.is_anchored)
    }

    /// The label at an address, or else the address.
    pub(crate) fn name(&self, address: u16) -> String {
        match (
            &self.source,
            self.lines[usize::from(address)].and_then(|line| line.label),
        ) {
            (Some(source), Some(label)) => source.slice(label).to_owned(),
            _ => format!("0x{address:03X}"),
        }
    }

    /// The word at an address as MAL.
    pub(crate) fn text(&self, address: u16) -> String {
        self.text_of(address, self.store[usize::from(address)])
    }

    /// How a word would be written at an address.
    pub(crate) fn text_of(&self, address: u16, micro: Micro) -> String {
        let start = |address: u16| self.lines[usize::from(address)].map(|line| line.span.range().start);
        let following = (0..WORDS as u16)
            .filter_map(start)
            .filter(|&other| Some(other) > start(address))
            .min();
        let falls_through = start(address).is_some() && following.is_some() && start(micro.next) == following;
        micro.to_mal(|address| self.name(address), !falls_through)
    }

    /// Adds the line of an address.
    pub(crate) fn label(&self, diagnostic: Diagnostic, address: u16, words: &str) -> Diagnostic {
        match (&self.source, self.lines[usize::from(address)]) {
            (Some(source), Some(line)) => diagnostic.labelled(source, line.span, words),
            _ => diagnostic.note(format!(
                "the microinstruction at 0x{address:03X} is `{}`",
                self.text(address)
            )),
        }
    }
}
