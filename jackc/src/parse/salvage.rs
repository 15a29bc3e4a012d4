//! Takes the declarations and the names from text that does not parse.

use pest::Parser;

use super::build::Builder;
use super::nesting::{self, Fault};
use crate::grammar::{Grammar, Pair, Rule};
use crate::syntax::{Action, Callee, Mention, Statement};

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

    /// The names go to the latest subroutine, which may begin in this text.
    pub(super) fn broken_members(&mut self, text: &str) {
        for piece in parts_of(Rule::pieces, text) {
            for signature in Grammar::parse(Rule::signature, piece.as_str()).into_iter().flatten() {
                self.begin_subroutine(signature);
            }
            let statement = self.remains(piece.as_str());
            let has_names = matches!(&statement.action, Action::Broken(mentions) if !mentions.is_empty());
            if let Some(subroutine) = self.class.subroutines.last_mut().filter(|_| has_names) {
                subroutine.body.push(statement);
            }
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
