//! Makes a failing input as small as it will go.

#![allow(clippy::single_range_in_vec_init, reason = "a list of one run is meant")]

use std::collections::HashSet;
use std::ops::Range;

use crate::case::Case;

/// Each try of a valid input starts the tool, which may be a JVM.
const MOST_TRIES: usize = 500;

/// `fails` is asked only about inputs that are `valid`, which must be cheap to find out. `fillers` are lines that may
/// stand in for a run of others.
pub(crate) fn shrink(
    case: Case,
    fillers: &[&str],
    valid: impl Fn(&Case) -> bool,
    fails: impl Fn(&Case) -> bool,
) -> Case {
    let mut shrinker = Shrinker {
        case,
        tried: HashSet::new(),
        valid,
        fails,
    };
    loop {
        let before = shrinker.case.lines.len();
        shrinker.drop_functions();
        // Stack code can be cut only where its depth is the same, so every length is tried, the long ones first.
        let lengths = std::iter::successors(Some(before), |&length| {
            (length > 1).then(|| if length > 24 { length * 7 / 8 } else { length - 1 })
        });
        for length in lengths {
            for start in (0..shrinker.case.lines.len()).rev() {
                let _ = shrinker.attempt(&[start..start + length], None)
                    || (length > 1
                        && fillers
                            .iter()
                            .any(|filler| shrinker.attempt(&[start..start + length], Some(filler))));
            }
        }
        shrinker.drop_pairs();
        if shrinker.case.lines.len() == before {
            return shrinker.case;
        }
    }
}

struct Shrinker<V, F> {
    case: Case,
    tried: HashSet<Case>,
    valid: V,
    fails: F,
}

impl<V: Fn(&Case) -> bool, F: Fn(&Case) -> bool> Shrinker<V, F> {
    /// Leaves out the `runs`, which are in order, with the `filler` in place of the first. Says whether that is kept.
    fn attempt(&mut self, runs: &[Range<usize>], filler: Option<&str>) -> bool {
        if self.tried.len() >= MOST_TRIES || runs.iter().any(|run| run.end > self.case.lines.len()) {
            return false;
        }
        let mut smaller = self.case.clone();
        for run in runs.iter().rev() {
            let filler = filler
                .filter(|_| *run == runs[0])
                .map(|filler| (self.case.lines[run.start].0, filler.to_owned()));
            smaller.lines.splice(run.clone(), filler);
        }
        let is_kept = !smaller.lines.is_empty()
            && (self.valid)(&smaller)
            && self.tried.insert(smaller.clone())
            && (self.fails)(&smaller);
        if is_kept {
            self.case = smaller;
        }
        is_kept
    }

    fn drop_functions(&mut self) {
        let mut end = self.case.lines.len();
        for start in (0..end).rev() {
            if self.case.lines[start].1.starts_with("function") {
                self.attempt(&[start..end], None);
                end = start;
            }
        }
    }

    /// A push and its pop, or a label and its jump, may stand far apart.
    fn drop_pairs(&mut self) {
        for second in (0..self.case.lines.len()).rev().filter(|&second| second < 40) {
            let _ =
                (0..second.saturating_sub(1)).any(|first| self.attempt(&[first..first + 1, second..second + 1], None));
        }
    }
}
