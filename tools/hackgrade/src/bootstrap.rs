//! The words by which a translator's source or notes seem to turn its bootstrap on and off.

use crate::code::literals;

/// A flag or a question by which a translator's source or notes seem to turn the bootstrap on and off.
pub(crate) fn switch_in(text: &str) -> Option<String> {
    let is_about_it = |text: &str| ["boot", "init"].iter().any(|word| text.to_lowercase().contains(word));
    let is_word = |text: &str| text.len() < 24 && !text.contains([' ', '\n']);
    let is_named_switch = |literal: &&str| {
        (literal.starts_with('-') || literal.to_lowercase().starts_with("no"))
            && is_word(literal)
            && is_about_it(literal)
    };
    let is_switch = |word: &&str| {
        let is_flag = word.starts_with('-') && word.trim_start_matches('-').starts_with(char::is_alphabetic);
        (is_flag && is_word(word)) || word.eq_ignore_ascii_case("y/n")
    };
    let on_its_line = || {
        let lines = text.lines().filter(|line| line.to_lowercase().contains("bootstrap"));
        lines
            .flat_map(|line| line.split([' ', '\t', '"', '\'', '`', '(', ')', '[', ']', ',']))
            .find(is_switch)
    };
    text.split(['"', '\'', '`'])
        .find(is_named_switch)
        .or_else(on_its_line)
        .map(String::from)
}

/// The name of an option such as `flag.Bool("bootstrap", true, …)`.
pub(crate) fn option_in(text: &str) -> Option<String> {
    let names = text
        .lines()
        .filter(|line| line.contains("Bool"))
        .filter_map(|line| literals(line).next());
    names
        .map(String::from)
        .find(|name| is_an_argument(name) && name.to_lowercase().contains("boot"))
}

/// The strings on the lines that look at the command line, such as `n` in `if argv[2] == "n"`.
pub(crate) fn words_beside_arguments(text: &str) -> Vec<String> {
    let is_about_them = |line: &&str| {
        ["argv", "args", "$2"]
            .iter()
            .any(|word| line.to_lowercase().contains(word))
    };
    let words = text.lines().filter(is_about_them).flat_map(literals);
    words.filter(|word| is_an_argument(word)).map(String::from).collect()
}

fn is_an_argument(text: &str) -> bool {
    (1..24).contains(&text.len()) && text.chars().all(|it| it.is_ascii_alphanumeric() || "-_".contains(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_switch_is_known_by_its_name_or_its_line() {
        assert_eq!(switch_in("if '--no-init' in argv:").as_deref(), Some("--no-init"));
        assert_eq!(
            switch_in("Pass `-b` to write the bootstrap code.").as_deref(),
            Some("-b")
        );
        assert_eq!(switch_in("input('Bootstrap? (y/n) ')").as_deref(), Some("y/n"));
        assert_eq!(switch_in("# --- bootstrap - sets SP ---\nrun('-v')"), None);
    }
}
