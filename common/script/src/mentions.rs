//! Which of a command's words name files and variables. A command that is half typed has some too.

use hack_source::{Source, Span};

use crate::language::{Form, Keyword, Language};
use crate::lex::{Kind, Token};
use crate::name::number;
use crate::syntax::{Mention, Role};

pub(crate) fn mentions(form: Form, arguments: &[Token], source: &Source, language: &Language) -> Vec<Mention> {
    let mention = |role, token: &Token| Mention {
        role,
        span: token.inner_span(source.text()),
    };
    let only = |index: usize, role| Vec::from_iter(arguments.get(index).map(|token| mention(role, token)));
    let is_name = |token: &&Token| token.kind != Kind::Mark && number(&token.text, language.word_bits).is_none();
    match (form.keyword, form.name) {
        (Keyword::Load | Keyword::OutputFile | Keyword::CompareTo, _) => only(0, Role::File),
        (Keyword::LoadInto(_), _) => only(1, Role::File),
        (Keyword::Set, _) | (_, "breakpoint") => only(0, Role::Variable),
        (Keyword::While, _) => {
            let names = arguments.iter().filter(is_name);
            names.map(|token| mention(Role::Variable, token)).collect()
        }
        (Keyword::OutputList, _) => columns(arguments).map(|words| in_column(words, source)).collect(),
        _ => Vec::new(),
    }
}

/// The web IDE allows blanks inside a column, so words that cannot stand alone are joined.
pub(crate) fn columns(words: &[Token]) -> impl Iterator<Item = &[Token]> {
    words.chunk_by(|word, next| {
        let cannot_begin = |first: char| first.is_ascii_digit() || "%[].".contains(first);
        next.text.starts_with(cannot_begin) || word.text.ends_with(['%', '['])
    })
}

fn in_column(words: &[Token], source: &Source) -> Mention {
    let text = source.text();
    let column = words[0].inner_span(text).to(words[words.len() - 1].inner_span(text));
    let name = source.slice(column).split('%').next().unwrap_or_default();
    let start = column.range().start;
    Mention {
        role: Role::Variable,
        span: Span::new(start, start + name.trim_end().len()),
    }
}
