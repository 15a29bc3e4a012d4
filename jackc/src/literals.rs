//! The values of constants.

/// The official compiler cuts off a fraction.
pub(crate) fn whole_part(number: &str) -> &str {
    number.split('.').next().unwrap_or(number)
}

/// The codes between a string's quotes. The book has no escapes, but the official compiler has Java's.
pub(crate) fn character_codes(string: &str) -> Vec<u32> {
    let mut characters = string[1..string.len() - 1].chars().peekable();
    std::iter::from_fn(|| {
        Some(match characters.next()? {
            '\\' => match characters.next()? {
                first @ '0'..='7' => {
                    let more = std::iter::from_fn(|| characters.next_if(|digit| digit.is_digit(8)))
                        .take(if first < '4' { 2 } else { 1 });
                    [first]
                        .into_iter()
                        .chain(more)
                        .fold(0, |code, digit| 8 * code + digit as u32 - '0' as u32)
                }
                other => "abtnvfr".find(other).map_or(other as u32, |index| 7 + index as u32),
            },
            other => other as u32,
        })
    })
    .collect()
}
