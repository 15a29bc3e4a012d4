//! Looks through source code whose language is known only roughly.

/// For Jack and the languages with C's comments. Each comment becomes a blank, and line ends stay.
pub(crate) fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some(at) = text.find(['/', '"', '\'', '`']) {
        let (before, rest) = text.split_at(at);
        code += before;
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let comment = inside.find("*/").map_or(rest, |end| &rest[..end + 4]);
            code.extend(comment.matches('\n').chain([" "]));
            comment.len()
        } else {
            let length = literal_at(rest).map_or(1, |literal| literal.len() + 2);
            code += &rest[..length];
            length
        };
        text = &rest[length..];
    }
    code + text
}

/// What stands between the quotes of each string on a line.
pub(crate) fn literals(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            let rest = &line[line.find(['"', '\'', '`'])?..];
            let literal = literal_at(rest);
            line = &rest[literal.map_or(1, |literal| literal.len() + 2)..];
            if literal.is_some() {
                return literal;
            }
        }
    })
}

/// The inside of the string that a text begins with, if that ends soon and on its line.
fn literal_at(text: &str) -> Option<&str> {
    const LONGEST: usize = 500;
    let quote = text.chars().next().filter(|quote| "\"'`".contains(*quote))?;
    let inside = &text[1..];
    let mut characters = inside.char_indices().take(LONGEST);
    loop {
        match characters.next()? {
            (_, '\n') => return None,
            (_, '\\') => _ = characters.next(),
            (end, character) if character == quote => return Some(&inside[..end]),
            _ => {}
        }
    }
}

/// The words of the lines that bring in another file or module.
pub(crate) fn imported_words(text: &str) -> impl Iterator<Item = &str> {
    let is_import = |line: &&str| ["import", "require", "include"].iter().any(|word| line.contains(word));
    let words = text
        .lines()
        .filter(is_import)
        .flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_' && it != '-'));
    words.filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_go_and_strings_stay() {
        for (text, code) in [
            ("a // it's\nb /* c\n*/ d / e", "a \nb \n  d / e"),
            (r#"cut("/*", '"', "\"//"); // x"#, r#"cut("/*", '"', "\"//"); "#),
            ("fn f<'a>() /* open", "fn f<'a>()  "),
        ] {
            assert_eq!(without_comments(text), code);
        }
        assert_eq!(Vec::from_iter(literals(r#"join("a\"", 'b', it's)"#)), [r#"a\""#, "b"]);
    }
}
