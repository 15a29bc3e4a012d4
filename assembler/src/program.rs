//! Machine words, each with the place in the source that it came from.

use std::fmt::Write;

use hack_source::{Report, Source, Span, grouped};

use crate::codes;
use crate::memory::ROM_WORDS;

/// The contents of a ROM: at most 32,768 words.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) source: Source,
    pub(crate) words: Vec<u16>,
    pub(crate) spans: Vec<Span>,
    pub(crate) labels: Vec<(String, u16)>,
    pub(crate) variables: Vec<(String, u16)>,
}

impl Program {
    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn words(&self) -> &[u16] {
        &self.words
    }

    /// Where the word at a ROM address stands in the source.
    pub fn span(&self, address: u16) -> Option<Span> {
        self.spans.get(usize::from(address)).copied()
    }

    /// Labels and their ROM addresses, in the order of those.
    pub fn labels(&self) -> &[(String, u16)] {
        &self.labels
    }

    /// Variables and their RAM addresses, in the order of those.
    pub fn variables(&self) -> &[(String, u16)] {
        &self.variables
    }

    /// The text of a `.hack` file.
    pub fn to_binary(&self) -> String {
        let mut text = String::with_capacity(17 * self.words.len());
        for word in &self.words {
            text.extend((0..16).rev().map(|bit| if word >> bit & 1 == 1 { '1' } else { '0' }));
            text.push('\n');
        }
        text
    }

    /// Every source line, beside the address and the bits of each word that it gave.
    pub fn listing(&self) -> String {
        let mut text = String::from("  ROM  word               line  source\n");
        let mut words = self.words.iter().zip(&self.spans).enumerate().peekable();
        for (number, line) in (1..).zip(self.source.text().lines()) {
            let mut next_word = || {
                let (address, (word, _)) = words.next_if(|(_, (_, span))| self.source.line_number(**span) == number)?;
                Some(format!("{address:5}  {word:016b}"))
            };
            let row = format!("{:23}  {number:5}  {line}", next_word().unwrap_or_default());
            let _ = writeln!(text, "{}", row.trim_end());
            while let Some(word) = next_word() {
                let _ = writeln!(text, "{word}");
            }
        }
        text
    }

    /// The labels and variables, one on each line.
    pub fn symbol_table(&self) -> String {
        let rows = |space: &str, symbols: &[(String, u16)]| -> String {
            symbols
                .iter()
                .map(|(name, address)| format!("{space} {address:5}  {name}\n"))
                .collect()
        };
        rows("ROM", &self.labels) + &rows("RAM", &self.variables)
    }

    pub(crate) fn empty(source: &Source) -> Self {
        // Room that stays unused is never touched, and so costs less than growing.
        let most_words = ROM_WORDS.min(source.text().len() / 2);
        Self {
            source: source.clone(),
            words: Vec::with_capacity(most_words),
            spans: Vec::with_capacity(most_words),
            labels: Vec::new(),
            variables: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, word: u16, span: Span) {
        self.words.push(word);
        self.spans.push(span);
    }

    /// Whether the words fit the ROM; reported if not.
    pub(crate) fn check_size(&self, report: &mut Report) -> bool {
        let Some(&span) = self.spans.get(ROM_WORDS) else {
            return true;
        };
        let message = format!(
            "the program has {} words, but the ROM holds {}",
            grouped(self.words.len()),
            grouped(ROM_WORDS)
        );
        report.add(
            codes::TOO_BIG
                .error(message)
                .labelled(&self.source, span, "the first that does not fit"),
        );
        false
    }
}
