//! The parser that pest makes of `jack.pest`.

#[derive(pest_derive::Parser)]
#[grammar = "jack.pest"]
pub(crate) struct Grammar;

pub(crate) type Pair<'a> = pest::iterators::Pair<'a, Rule>;
