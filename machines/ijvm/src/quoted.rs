//! Text in quotes, as Go reads it and so goJASM.

/// The bytes of a string in `"`, `'` or backticks, which have no escapes. `None` if an escape is wrong.
pub(crate) fn unquoted(quoted: &str) -> Option<Vec<u8>> {
    let mut rest = quoted.get(1..quoted.len() - 1)?;
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\').filter(|_| !quoted.starts_with('`')) {
        bytes.extend(plain.bytes());
        rest = unescape(escape, &mut bytes)?;
    }
    bytes.extend(rest.bytes());
    Some(bytes)
}

/// Adds what the text after a backslash stands for, and gives what follows that.
fn unescape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let number = |digits: &'a str, length: usize, base: u32| {
        let (digits, rest) = digits.split_at_checked(length)?;
        let value = digits
            .chars()
            .try_fold(0, |value, it| Some(value * base + it.to_digit(base)?))?;
        Some((value, rest))
    };
    let (letter, rest) = text.split_at_checked(1)?;
    let (byte, rest) = match letter {
        "a" => (7, rest),
        "b" => (8, rest),
        "t" => (9, rest),
        "n" => (10, rest),
        "v" => (11, rest),
        "f" => (12, rest),
        "r" => (13, rest),
        "\\" | "'" | "\"" => (letter.as_bytes()[0].into(), rest),
        "x" => number(rest, 2, 16)?,
        "u" | "U" => {
            let (code, rest) = number(rest, if letter == "u" { 4 } else { 8 }, 16)?;
            bytes.extend(char::from_u32(code)?.to_string().bytes());
            return Some(rest);
        }
        _ => number(text, 3, 8)?,
    };
    bytes.push(u8::try_from(byte).ok()?);
    Some(rest)
}

/// The code of each character. A byte that is no part of one in UTF-8 stands for itself.
pub(crate) fn codes(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let strays = chunk.invalid().iter().copied().map(u32::from);
        chunk.valid().chars().map(u32::from).chain(strays)
    })
}
