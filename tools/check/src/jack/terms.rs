//! Shrinks the expressions of a failing program, once its lines are few.

use std::ops::Range;

use crate::case::Case;
use crate::shrink::shrinker;

/// Each try starts the tool, which may be a JVM.
const MOST_TRIES: usize = 200;

pub(super) fn shrink(case: Case, is_valid: impl Fn(&Case) -> bool, fails: impl Fn(&Case) -> bool) -> Case {
    let lines = shrinker(&case, MOST_TRIES, is_valid, fails).simplify_lines(simpler_lines);
    Case { lines, ..case }
}

/// The line with one part of it replaced by a constant or by a part of that, the shortest first.
fn simpler_lines(line: &str) -> Vec<String> {
    let parts = parts(line);
    let mut lines = Vec::new();
    for outer in &parts {
        let inner = parts
            .iter()
            .filter(|inner| outer.start <= inner.start && inner.end <= outer.end);
        for text in inner.map(|inner| &line[inner.clone()]).chain(["1", "0", "true"]) {
            lines.push(format!("{}{text}{}", &line[..outer.start], &line[outer.end..]));
        }
    }
    lines.retain(|shorter| shorter.len() < line.len());
    lines.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
    lines.dedup();
    lines
}

/// Whatever may be an expression: names, brackets with the name before them, their insides, and whole values.
fn parts(line: &str) -> Vec<Range<usize>> {
    let is_in_name = |character: char| character.is_alphanumeric() || "_.".contains(character);
    let name_start = |end: usize| line[..end].trim_end_matches(is_in_name).len();
    let mut parts = Vec::new();
    let mut open = Vec::new();
    for (at, character) in line.char_indices() {
        match character {
            '(' | '[' => open.push(at),
            ')' | ']' => parts.extend(
                open.pop()
                    .into_iter()
                    .flat_map(|start| [name_start(start)..at + 1, start + 1..at]),
            ),
            _ => {}
        }
        if !is_in_name(character) && name_start(at) < at {
            parts.push(name_start(at)..at);
        }
    }
    let starts = line
        .match_indices("= ")
        .chain(line.match_indices("return "))
        .map(|(at, word)| at + word.len());
    parts.extend(
        starts
            .filter(|_| line.ends_with(';'))
            .map(|start| start..line.len() - 1),
    );
    parts
}
