//! Makes a failing input as small as it will go.

#![allow(clippy::single_range_in_vec_init, reason = "a list of one run is meant")]

use std::collections::HashSet;
use std::ops::Range;

/// A line with the index of its file.
pub type Line = (usize, String);

pub struct Shrinker<V, F> {
    lines: Vec<Line>,
    tried: HashSet<Vec<Line>>,
    tries_left: usize,
    is_valid: V,
    fails: F,
}

impl<V: Fn(&[Line]) -> bool, F: Fn(&[Line]) -> bool> Shrinker<V, F> {
    /// `fails` is asked at most so often, and only about valid inputs. `is_valid` must be cheap.
    pub fn new(lines: Vec<Line>, most_tries: usize, is_valid: V, fails: F) -> Self {
        Self {
            lines,
            tried: HashSet::new(),
            tries_left: most_tries,
            is_valid,
            fails,
        }
    }

    /// `fillers` are lines that may stand in for a run of others.
    pub fn drop_lines(mut self, fillers: &[&str]) -> Vec<Line> {
        loop {
            let before = self.lines.len();
            self.drop_functions();
            self.drop_runs(before, fillers);
            self.drop_pairs();
            if self.lines.len() == before {
                return self.lines;
            }
        }
    }

    /// Replaces each line with the first of its `simpler` forms that fails, for as long as there is one.
    pub fn simplify_lines(mut self, simpler: impl Fn(&str) -> Vec<String>) -> Vec<Line> {
        for index in 0..self.lines.len() {
            while simpler(&self.lines[index].1)
                .into_iter()
                .any(|line| self.replace(index, line))
            {}
        }
        self.lines
    }

    fn replace(&mut self, index: usize, line: String) -> bool {
        let mut smaller = self.lines.clone();
        smaller[index].1 = line;
        self.offer(smaller)
    }

    fn drop_functions(&mut self) {
        let mut end = self.lines.len();
        for start in (0..end).rev() {
            if self.lines[start].1.starts_with("function") {
                self.leave_out(&[start..end], None);
                end = start;
            }
        }
    }

    /// Stack code can be cut only where its depth is the same, so every length is tried, the long ones first.
    fn drop_runs(&mut self, longest: usize, fillers: &[&str]) {
        let shorter = |&length: &usize| (length > 1).then(|| if length > 24 { length * 7 / 8 } else { length - 1 });
        for length in std::iter::successors(Some(longest), shorter) {
            for start in (0..self.lines.len()).rev() {
                let run = [start..start + length];
                if !self.leave_out(&run, None) && length > 1 {
                    _ = fillers.iter().any(|filler| self.leave_out(&run, Some(filler)));
                }
            }
        }
    }

    /// A push and its pop, or a label and its jump, may stand far apart.
    fn drop_pairs(&mut self) {
        for second in (0..self.lines.len().min(40)).rev() {
            _ = (0..second.saturating_sub(1))
                .any(|first| self.leave_out(&[first..first + 1, second..second + 1], None));
        }
    }

    /// The `runs` are in order, and the `filler` takes the place of the first. Says whether that is kept.
    fn leave_out(&mut self, runs: &[Range<usize>], filler: Option<&str>) -> bool {
        if self.tries_left == 0 || runs.iter().any(|run| run.end > self.lines.len()) {
            return false;
        }
        let mut smaller = self.lines.clone();
        for run in runs.iter().rev() {
            let filler = filler.filter(|_| *run == runs[0]);
            smaller.splice(
                run.clone(),
                filler.map(|filler| (self.lines[run.start].0, filler.to_owned())),
            );
        }
        // Many cuts give the same lines, and must not use up the tries.
        !smaller.is_empty() && !self.tried.contains(&smaller) && self.offer(smaller)
    }

    /// Says whether it is kept.
    fn offer(&mut self, smaller: Vec<Line>) -> bool {
        if self.tries_left == 0 || !(self.is_valid)(&smaller) {
            return false;
        }
        self.tries_left -= 1;
        let is_kept = self.tried.insert(smaller.clone()) && (self.fails)(&smaller);
        if is_kept {
            self.lines = smaller;
        }
        is_kept
    }
}
