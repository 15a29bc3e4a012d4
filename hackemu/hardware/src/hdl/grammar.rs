//! The grammar, and the ways into it.

use hack_source::Span;
use pest::Parser;
use pest::error::Error;
use pest::iterators::{Pair, Pairs};

use crate::Edition;

#[derive(pest_derive::Parser)]
#[grammar = "hdl/hdl.pest"]
struct Grammar;

#[derive(Clone, Copy)]
pub(super) enum Goal {
    File,
    Part,
    /// What is left of a file that is none.
    Remains,
}

pub(super) fn pairs(goal: Goal, edition: Edition, text: &str) -> Result<Pairs<'_, Rule>, Error<Rule>> {
    let rule = match (goal, edition) {
        (Goal::File, Edition::Desktop) => Rule::desktop_file,
        (Goal::File, Edition::Web) => Rule::web_file,
        (Goal::Part, Edition::Desktop) => Rule::part,
        (Goal::Part, Edition::Web) => Rule::web_part,
        (Goal::Remains, Edition::Desktop) => Rule::desktop_remains,
        (Goal::Remains, Edition::Web) => Rule::web_remains,
    };
    Grammar::parse(rule, text)
}

pub(super) fn words_in(pair: Pair<Rule>) -> impl Iterator<Item = Pair<Rule>> {
    let inner = pair.into_inner().flatten();
    inner.filter(|pair| matches!(pair.as_rule(), Rule::word | Rule::cut_word))
}

/// A word without the blanks and comments that the web IDE allows at its brackets.
pub(super) fn without_gaps(word: &Pair<Rule>) -> String {
    let file = word.get_input();
    let mut text = String::new();
    let mut start = word.as_span().start();
    for gap in word.clone().into_inner().map(|gap| gap.as_span()) {
        text += &file[start..gap.start()];
        start = gap.end();
    }
    text + &file[start..word.as_span().end()]
}

pub(super) fn span_of(pair: &Pair<Rule>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}
