//! The flags and plain words that a tool's usage text or its README names.

use crate::job::Kind;

/// Each costs a few runs of a tool that has given nothing so far.
const MOST_WORDS: usize = 10;
const MOST_FOR_THE_INPUT: usize = 3;
const MOST_FOR_THE_OUTPUT: usize = 2;
/// A line that calls a tool is short, and one that speaks of it is not.
const LONGEST_CALL: usize = 10;

const FOR_THE_INPUT: [&str; 14] = [
    "in", "file", "path", "src", "source", "dir", "folder", "assembl", "translat", "compil", "analy", "pars", "run",
    "build",
];
/// What gives no program, waits, or might do harm with a user's own rights.
const NEVER_TRIED: [&str; 14] = [
    "help",
    "version",
    "verbose",
    "watch",
    "serve",
    "gui",
    "interactive",
    "test",
    "clean",
    "delete",
    "remove",
    "rm",
    "install",
    "force",
];
/// What stands for a path or for more words, and the small words of a sentence.
const NO_ARGUMENTS: [&str; 22] = [
    "file",
    "files",
    "filename",
    "path",
    "input",
    "output",
    "dir",
    "directory",
    "folder",
    "source",
    "options",
    "flags",
    "args",
    "command",
    "the",
    "and",
    "or",
    "to",
    "is",
    "of",
    "with",
    "for",
];

/// A word more for a tool.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Switch {
    pub word: String,
    pub side: Side,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Before the paths.
    First,
    Last,
}

impl Switch {
    pub fn on_each_side(word: &str) -> [Self; 2] {
        [Side::First, Side::Last].map(|side| Self {
            word: word.to_owned(),
            side,
        })
    }
}

#[derive(Debug, Default)]
pub(crate) struct Mentions {
    /// Those that speak of the input or the work come first.
    words: Vec<String>,
    output_flags: Vec<String>,
}

impl Mentions {
    pub(crate) fn in_text(text: &str, kind: &Kind) -> Self {
        let mut mentions = Self::default();
        for line in text.lines() {
            for word in flags(line).chain(plain_words(line, kind)) {
                let name = name_of(word);
                let is_for_the_output = word.starts_with('-') && (name == "o" || name.starts_with("out"));
                let list = if is_for_the_output {
                    &mut mentions.output_flags
                } else {
                    &mut mentions.words
                };
                let is_harmless = name != "h" && !NEVER_TRIED.iter().any(|never| name.starts_with(never));
                if is_harmless && !list.iter().any(|known| known == word) {
                    list.push(word.to_owned());
                }
            }
        }
        mentions.words.sort_by_key(|word| !is_for_the_input(word, kind));
        mentions.words.truncate(MOST_WORDS);
        mentions.output_flags.truncate(MOST_FOR_THE_OUTPUT);
        mentions
    }

    pub(crate) fn switches(&self) -> impl Iterator<Item = Switch> {
        self.words.iter().flat_map(|word| Switch::on_each_side(word))
    }

    /// The likeliest of the words to stand before the input.
    pub(crate) fn for_the_input(&self) -> impl Iterator<Item = Switch> {
        let first = self.switches().filter(|switch| switch.side == Side::First);
        first.take(MOST_FOR_THE_INPUT)
    }

    pub(crate) fn output_flags(&self) -> impl Iterator<Item = &str> {
        self.output_flags.iter().map(String::as_str)
    }
}

fn name_of(word: &str) -> String {
    word.trim_start_matches('-').to_lowercase()
}

fn is_for_the_input(word: &str, kind: &Kind) -> bool {
    let name = name_of(word);
    let is_short = word.starts_with('-') && ["i", "f", "p", "s", "d"].contains(&name.as_str());
    let mut starts = FOR_THE_INPUT.iter().chain([&kind.input, &kind.output]);
    is_short || starts.any(|start| name.starts_with(start))
}

fn is_word(text: &str) -> bool {
    let is_part = |it: char| it.is_ascii_alphanumeric() || it == '-' || it == '_';
    text.len() <= 24 && text.starts_with(|it: char| it.is_ascii_alphabetic()) && text.chars().all(is_part)
}

fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |it: char| it.is_whitespace() || "[]{}()|,`'\"=".contains(it);
    text.split(is_gap).filter(|piece| !piece.is_empty())
}

fn flags(line: &str) -> impl Iterator<Item = &str> {
    let pieces = pieces(line).map(|piece| piece.trim_end_matches([':', '.']));
    pieces.filter(|piece| piece.starts_with('-') && is_word(piece.trim_start_matches('-')))
}

/// The words of a line that calls the tool, such as `bare` in `python3 tool.py Seven.vm bare`; the words in code quotes;
/// and the first of an indented line that explains a subcommand.
fn plain_words<'a>(line: &'a str, kind: &Kind) -> impl Iterator<Item = &'a str> {
    let is_an_input = |piece: &str| piece.contains(&format!(".{}", kind.input)) || piece.contains(['/', '<']);
    let all: Vec<_> = pieces(line).collect();
    let is_usage = line.to_lowercase().contains("usage");
    let is_a_call = is_usage || (all.len() <= LONGEST_CALL && all.iter().any(|piece| is_an_input(piece)));
    let after_the_command = all.into_iter().skip(1).filter(move |_| is_a_call);
    let quoted = line.split('`').skip(1).step_by(2);
    let explained = line
        .strip_prefix("  ")
        .and_then(|rest| rest.trim_start().split_once("  "));
    let words = after_the_command.chain(quoted).chain(explained.map(|(word, _)| word));
    words.filter(|word| is_word(word) && *word == word.to_lowercase() && !NO_ARGUMENTS.contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    const KIND: Kind = Kind {
        input: "vm",
        output: "asm",
        lone: &[],
        several: &[],
        is_program: |_| true,
        is_output_of: None,
    };

    #[test]
    fn words_are_read_from_usage_texts_and_manuals() {
        for (text, words, output_flags) in [
            (
                "Usage of ./x:\n  -quiet\n  -path string\n  -out string",
                &["-path", "-quiet"][..],
                &["-out"][..],
            ),
            (
                "usage: t.py [-h] [--clean] [-o OUT] {lint,translate} FILE",
                &["translate", "lint"],
                &["-o"],
            ),
            (
                "Commands:\n  emit  Writes the code\n  help  Prints this",
                &["emit"],
                &[],
            ),
            (
                "Add the word `bare`, as below.\n    node t.js a/b.vm [n]",
                &["bare", "n"],
                &[],
            ),
            (
                "This well-known tool reads Foo.vm - and then it writes the assembly for it.",
                &[],
                &[],
            ),
        ] {
            let mentions = Mentions::in_text(text, &KIND);
            assert_eq!(mentions.words, words, "{text}");
            assert_eq!(mentions.output_flags, output_flags, "{text}");
        }
    }
}
