//! Moves a loop's test from its top to its bottom, which saves a jump on each pass.
//!
//! Before: `top: if i < n { body; goto top }`
//! After:  `if i < n { again: body; if i < n goto again }`
//!
//! The way into the loop gets a copy of the test, and the original is then reached only from the body.

use crate::optimiser::analysis::Loops;
use crate::optimiser::ir::{Exit, Function};

const BIGGEST_COPY: usize = 40;

pub(crate) fn rotate_loops(function: &mut Function) {
    let loops = Loops::of(function);
    for body in &loops.bodies {
        let head = &function.blocks[body[0]];
        let Exit::Branch(_, targets) = head.exit else { continue };
        if body.len() == 1 || targets.iter().all(|target| body.contains(target)) || head.size() > BIGGEST_COPY {
            continue;
        }
        let guard = function.blocks.push(head.clone());
        loops.divert_entries(function, body, guard);
    }
}
