//! Takes the declarations and the names from text that does not parse.

use pest::Parser;

use super::build::Builder;
use super::nesting::{self, Fault};
use crate::grammar::{Grammar, Pair, Rule};
use crate::syntax::{Action, Callee, Kind, Mention, Statement, Subroutine};

impl Builder<'_> {
    /// For a class whose outline is at fault. Each piece begins with a member's keyword, and is parsed by itself.
    pub(super) fn pieces(&mut self) {
        for piece in parts_of(Rule::pieces, self.source.text()) {
            let text = piece.as_str();
            let balanced = match nesting::check(text) {
                Ok(()) => text,
                Err(Fault::SpareBrace(at) | Fault::OpenComment(at)) => &text[..at],
                Err(_) => "",
            };
            let member = Grammar::parse(Rule::member, balanced)
                .ok()
                .and_then(|mut pairs| pairs.next());
            let end = member.as_ref().map_or(0, |member| member.as_str().len());
            member.into_iter().for_each(|member| self.member(member));
            self.broken_members(&text[end..]);
        }
    }

    /// Statements belong to the subroutine before them, whose end may have come too early. Anything else may be a
    /// subroutine, even without a keyword or a name.
    pub(super) fn broken_members(&mut self, text: &str) {
        for piece in parts_of(Rule::pieces, text).filter(|pair| pair.as_rule() == Rule::piece) {
            let text = piece.as_str();
            let is_new = self.class.subroutines.is_empty() || Grammar::parse(Rule::carries_on, text).is_err();
            match Grammar::parse(Rule::signature, text)
                .ok()
                .and_then(|mut pairs| pairs.next())
            {
                Some(signature) => self.begin_subroutine(signature),
                None if is_new => self.class.subroutines.push(Subroutine::nameless(Kind::Method)),
                None => {}
            }
            let statement = self.remains(text);
            let has_names = matches!(&statement.action, Action::Broken(mentions) if !mentions.is_empty());
            let subroutine = self.class.subroutines.last_mut().expect("one has been begun");
            subroutine.body.extend(has_names.then_some(statement));
            self.class
                .subroutines
                .pop_if(|it| it.signature.range().is_empty() && it.locals.is_empty() && it.body.is_empty());
        }
    }

    /// Adds the variables that the text declares to the class, and returns its other names.
    pub(super) fn remains(&mut self, text: &str) -> Statement {
        let mut mentions = Vec::new();
        for pair in parts_of(Rule::remains, text) {
            match pair.as_rule() {
                Rule::heading if self.class.name.range().is_empty() => self.heading(pair),
                Rule::declaration => self.declaration(pair),
                Rule::mention => mentions.push(self.mention(pair)),
                _ => {}
            }
        }
        Statement {
            action: Action::Broken(mentions),
            span: self.span_of(text.trim_end()),
        }
    }

    fn mention(&self, pair: Pair) -> Mention {
        let parts = Vec::from_iter(pair.into_inner().map(|part| (part.as_rule(), self.span(&part))));
        let (_, first) = parts[0];
        match parts[1..] {
            [] => Mention::Variable(first),
            [(Rule::open_paren, _)] => Mention::Callee(Callee {
                owner: None,
                name: first,
            }),
            [_, (Rule::name, name), ..] => Mention::Callee(Callee {
                owner: Some(first),
                name,
            }),
            _ => Mention::Owner(first),
        }
    }
}

fn parts_of(rule: Rule, text: &str) -> impl Iterator<Item = Pair<'_>> {
    let whole = Grammar::parse(rule, text).expect("the rule takes any text");
    whole.flat_map(Pair::into_inner)
}
