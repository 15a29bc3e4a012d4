//! Makes a failing case as small as it will go.

use hack_reference::{Line, Shrinker};

use crate::case::Case;

/// Each try of a valid input starts the tool, which may be a JVM.
const MOST_TRIES: usize = 500;

/// `fillers` are lines that may stand in for a run of others.
pub(crate) fn shrink(
    case: Case,
    fillers: &[&str],
    is_valid: impl Fn(&Case) -> bool,
    fails: impl Fn(&Case) -> bool,
) -> Case {
    let lines = shrinker(&case, MOST_TRIES, is_valid, fails).drop_lines(fillers);
    Case { lines, ..case }
}

pub(crate) fn shrinker(
    case: &Case,
    most_tries: usize,
    is_valid: impl Fn(&Case) -> bool,
    fails: impl Fn(&Case) -> bool,
) -> Shrinker<impl Fn(&[Line]) -> bool, impl Fn(&[Line]) -> bool> {
    let with = move |lines: &[Line]| Case {
        lines: lines.to_vec(),
        names: case.names.clone(),
    };
    Shrinker::new(
        case.lines.clone(),
        most_tries,
        move |lines| is_valid(&with(lines)),
        move |lines| fails(&with(lines)),
    )
}
