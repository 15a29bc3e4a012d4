//! An IJVM program, from a binary or from a source.

use std::path::Path;
use std::sync::OnceLock;

use hack_batch::Listing;
use hack_source::files::{Files, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source};

use crate::binary::{Binary, Instruction};
use crate::jas::{Variables, assemble, disassemble};
use crate::options::Options;
use crate::table::Table;

#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) binary: Binary,
    pub(crate) table: Table,
    pub(crate) name: String,
    listing: OnceLock<Listing>,
    /// A binary has none.
    pub(crate) variables: Variables,
}

impl Program {
    /// Assembles a `.jas` file, and takes any other for a binary.
    pub fn load(files: &dyn Files, path: &Path, options: &Options, report: &mut Report) -> Result<Self, Failed> {
        let loaded = if has_extension(path, "jas") {
            files.load(path).map(|source| Self::assemble(&source, options, report))
        } else {
            let bytes = files.load_bytes(path);
            bytes
                .and_then(|bytes| Self::from_bytes(&path.display().to_string(), &bytes, options))
                .map(Ok)
        };
        loaded.map_err(|error| report.fail(error))?
    }

    pub fn from_bytes(name: &str, bytes: &[u8], options: &Options) -> Result<Self, Diagnostic> {
        let binary = Binary::read(name, bytes)?;
        Ok(Self {
            binary,
            table: options.table.clone(),
            name: name.to_owned(),
            listing: OnceLock::new(),
            variables: Variables::new(),
        })
    }

    pub fn assemble(source: &Source, options: &Options, report: &mut Report) -> Result<Self, Failed> {
        let (binary, listing, variables) = assemble(source, options, report)?;
        Ok(Self {
            binary,
            table: options.table.clone(),
            name: source.path().display().to_string(),
            listing: listing.into(),
            variables,
        })
    }

    /// The `.ijvm` file.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.binary.to_bytes()
    }

    /// A source that gives the same constants and text, and the same symbols if goJASM wrote them.
    pub fn disassemble(&self) -> String {
        disassemble(&self.binary, &self.table, &self.name)
            .source
            .text()
            .to_owned()
    }

    pub(crate) fn listing(&self) -> &Listing {
        self.listing
            .get_or_init(|| disassemble(&self.binary, &self.table, &self.name))
    }

    pub(crate) fn decode(&self, at: i32) -> Result<Instruction<'_>, String> {
        self.binary.decode(at, &self.table)
    }

    /// Points at an instruction, with the calls that the link pointers from `lv` on lead through.
    pub(crate) fn locate(
        &self,
        diagnostic: Diagnostic,
        at: i32,
        words: &[i32],
        mut lv: i32,
        main_lv: i32,
    ) -> Diagnostic {
        let listing = self.listing();
        let word = |address: i32| words.get(address as usize).copied();
        let frame = |address: i32| match listing.places.range(..=address).next_back() {
            Some((_, &span)) => format!(
                "{} at line {}",
                listing.method_at(address),
                listing.source.line_number(span)
            ),
            None => format!("address {address}"),
        };
        let mut frames = vec![frame(at)];
        while lv != main_lv
            && let Some(link) = word(lv)
            && let (Some(resume @ 1..), Some(outer)) = (word(link), word(link.wrapping_add(1)))
            && (outer < lv || outer == main_lv)
            && frames.len() < MOST_FRAMES
        {
            frames.push(frame(resume - 1));
            lv = outer;
        }
        listing.label(diagnostic, at, "").note(hack_source::call_stack(&frames))
    }
}

const MOST_FRAMES: usize = 100_000;
