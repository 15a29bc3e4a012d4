//! Syntax errors in a programmer's words.

use hack_source::{Diagnostic, Source, Span, quote};
use pest::error::{Error, ErrorVariant, InputLocation};

use crate::codes;
use crate::grammar::Rule;

const SEMICOLON: &str = "`;`";

/// The help for an error, and what can be done about it at the place where it was found.
enum Hint {
    Words(&'static str),
    Insert(&'static str, &'static str),
    Remove(&'static str),
}

/// `offset` is where the text that pest was given begins in the source.
pub(super) fn explain(source: &Source, offset: usize, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let (before, rest) = source.text().split_at(offset + at);
    let word_length = rest
        .find(|character: char| !character.is_alphanumeric() && character != '_')
        .unwrap_or(rest.len());
    let found = &rest[..word_length.max(rest.chars().next().map_or(0, char::len_utf8))];
    let rules = if let ErrorVariant::ParsingError { positives, .. } = &error.variant {
        &positives[..]
    } else {
        &[]
    };
    let expected = expected(rules, found);
    let shown = if found.is_empty() {
        "the end of the file".into()
    } else {
        quote(found)
    };
    let found_span = Span::new(before.len(), before.len() + found.len());
    // A missing `;` belongs at the end of the line above.
    let lacks_semicolon = expected == SEMICOLON && before[before.trim_end().len()..].contains('\n');
    let span = if lacks_semicolon {
        end_of_code(before)
    } else {
        found_span
    };
    let error = codes::SYNTAX
        .error(format!("expected {expected}, but found {shown}"))
        .at(source, span);
    let insertion = |at: usize| Span::new(at, at);
    match hint(before.trim_end(), found, rest, rules) {
        Some(Hint::Words(help)) => error.help(help),
        Some(Hint::Insert(keyword, help)) => error.help(help).fixed_by(source, insertion(before.len()), keyword),
        Some(Hint::Remove(help)) => error.help(help).fixed_by(source, found_span, ""),
        None if lacks_semicolon => error.fixed_by(source, insertion(span.range().end), ";"),
        None => error,
    }
}

/// The last character that is neither blank nor in a comment at the end of its line.
fn end_of_code(text: &str) -> Span {
    let text = text.trim_end();
    let comment = text.rfind("//").filter(|&start| !text[start..].contains(['\n', '"']));
    let code = text[..comment.unwrap_or(text.len())].trim_end();
    Span::new(code.char_indices().last().map_or(0, |(at, _)| at), code.len())
}

fn expected(rules: &[Rule], found: &str) -> &'static str {
    // What would merely carry on an expression or a list comes last, since it is seldom what is missing.
    let wordings = [
        (Rule::statement, "a statement"),
        (Rule::member, "a field, a static or a subroutine"),
        (Rule::semicolon, SEMICOLON),
        (Rule::close_paren, "`)`"),
        (Rule::close_bracket, "`]`"),
        (Rule::equals, "`=`"),
        (Rule::expression, "an expression"),
        (Rule::term, "an expression"),
        (Rule::integer, "an expression"),
        (Rule::block, "`{`"),
        (Rule::open_brace, "`{`"),
        (Rule::close_brace, "`}`"),
        (Rule::type_, "a type"),
        (Rule::name, "a name"),
        (Rule::EOI, "the end of the file after the class"),
        (Rule::class, "`class`"),
        (Rule::file, "`class`"),
    ];
    let wording = wordings
        .iter()
        .find(|(rule, _)| rules.contains(rule))
        .map(|(_, wording)| *wording);
    wording.unwrap_or(if found == "else" { "a statement" } else { "`(`" })
}

/// Mostly habits from other languages.
fn hint(before: &str, found: &str, rest: &str, rules: &[Rule]) -> Option<Hint> {
    use Hint::*;
    let after = rest[found.len()..].trim_start();
    let wants_statement = rules.contains(&Rule::statement);
    let is_word = found.chars().all(|it| it.is_alphanumeric() || it == '_');
    Some(match found {
        "for" if wants_statement => Words("Jack has no `for`; write a `while` loop"),
        "int" | "char" | "boolean" if wants_statement => {
            Insert("var ", "a local variable is declared with `var`, as in `var int x;`")
        }
        "if" if before.ends_with("else") => Words("Jack has no `else if`; write `else { if (…) { … } }`"),
        "=" if before.ends_with(['<', '>']) => Words("Jack has no `<=` or `>=`; write `~(a > b)` or `~(a < b)`"),
        "=" if before.ends_with('=') => Remove("Jack compares with a single `=`"),
        "=" if rules.contains(&Rule::semicolon) => Words("a variable gets its value in a `let` statement of its own"),
        "&" | "|" if before.ends_with(found) => Remove("Jack's `&` and `|` are single"),
        "!" => Words("Jack's `not` is `~`, so `a != b` is `~(a = b)`"),
        "+" | "-" if rules.contains(&Rule::equals) => Words("Jack has no `+=` or `++`; write `let x = x + 1;`"),
        "'" => Words("Jack has no character constants; write the character's code, such as 65 for A"),
        "%" => Words("Jack has no `%`; write `a - ((a / b) * b)`"),
        "“" | "”" => Words("a string stands in plain quotes: \""),
        _ if wants_statement && after.starts_with(['=', '[']) => Insert("let ", "an assignment begins with `let`"),
        _ if wants_statement && after.starts_with(['(', '.']) && is_word => Insert("do ", "a call begins with `do`"),
        _ if rules.contains(&Rule::block) || rules.contains(&Rule::open_brace) => {
            Words("braces are needed, even around one statement")
        }
        _ => return None,
    })
}
