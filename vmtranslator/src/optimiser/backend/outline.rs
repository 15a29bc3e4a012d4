//! Shares sequences that occur several times.
//!
//! One that ends in a jump is kept once, and the others jump to it: two words each. Any other becomes a routine, and
//! is called: four words each, and D must be free where it starts, since it brings the return address. A routine that
//! ends in a call passes that address on.
//!
//! A routine keeps its return address in a fixed cell, so nothing that it calls on its way may use that cell. Routines
//! share one if they are made in the same round, call no routine on their way, and call functions of one height.

use std::collections::hash_map::Entry;
use std::ops::Range;

use assembler::{Comp, Dest, Jump};
use rustc_hash::FxHashMap;

use super::FreeCells;
use super::jumps::is_at;
use super::op::{Op, OpKind, words};
use super::repeats::{Candidate, Ending, Heights, best_repeats, ending, height_of_call};
use crate::codegen::code::Origin;
use crate::codegen::symbols::{Symbol, Symbols};
use crate::optimiser::Unfit;
use crate::vm::Program;

const ROUTINE: &str = "$shared";
/// Each round also shares the calls that the one before it made.
const ROUNDS: usize = 3;
/// The code below each of these frequencies is shared in turn, until the program is small enough.
const FREQUENCIES: [f32; 6] = [2.0, 50.0, 1e3, 3e4, 1e6, f32::INFINITY];

pub(super) struct Outliner<'a> {
    pub(super) program: &'a Program,
    pub(super) symbols: &'a mut Symbols,
    pub(super) free: &'a mut FreeCells,
    pub(super) heights: Heights,
    /// No other code may be sent to this label's address.
    pub(super) watched: Option<Symbol>,
}

impl Outliner<'_> {
    pub(super) fn outline(mut self, mut ops: Vec<Op>, target: usize) -> Result<Vec<Op>, Unfit> {
        let skipped = if target == 0 { FREQUENCIES.len() - 1 } else { 0 };
        for &below in &FREQUENCIES[skipped..] {
            for _ in 0..ROUNDS {
                let Some(excess @ 1..) = words(&ops).checked_sub(target) else {
                    return Ok(ops);
                };
                let chosen = best_repeats(&ops, &self.heights, below, excess);
                if chosen.is_empty() {
                    break;
                }
                ops = self.rewrite(&ops, &chosen)?;
            }
        }
        Ok(ops)
    }

    fn rewrite(&mut self, ops: &[Op], chosen: &[Candidate]) -> Result<Vec<Op>, Unfit> {
        let mut links = FxHashMap::default();
        let mut replacements: Vec<(Range<usize>, Vec<Op>)> = Vec::new();
        let mut routines = Vec::new();
        for Candidate { length, starts, .. } in chosen {
            let body = &ops[starts[0]..][..*length];
            let label = self.symbols.numbered(ROUTINE);
            let highest = |ops: &[Op]| ops.iter().filter_map(|op| height_of_call(op, &self.heights)).max();
            let (on_its_way, height) = (highest(&body[..length - 1]), highest(body));
            self.heights.insert(label, height.unwrap_or(0));
            let is_tail = ending(&body[length - 1]) == Ending::Jump;
            let (site, mut routine) = if is_tail {
                (
                    vec![OpKind::AtLabel(label), OpKind::JUMP],
                    framed(label, &[], body, &[body[length - 1].kind]),
                )
            } else {
                let calls_routine = body[..length - 1].iter().any(|op| self.is_routine_call(op));
                // A routine that calls another may be running while any routine of its round does.
                let link = match links.entry((on_its_way, calls_routine.then_some(label))) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => *new.insert(self.free.take()?),
                };
                (vec![OpKind::Call(label)], routine(label, body, link))
            };
            self.credit(&mut routine, ops, starts);
            for &start in starts {
                let replacement = if is_tail && start == starts[0] && !is_at(self.watched, ops, start) {
                    std::mem::take(&mut routine)
                } else {
                    site.iter()
                        .map(|&kind| Op {
                            kind,
                            ..ops[start + length - 1]
                        })
                        .collect()
                };
                replacements.push((start..start + length, replacement));
            }
            routines.extend(routine);
        }
        replacements.sort_by_key(|(place, _)| place.start);
        let mut result = Vec::new();
        let mut copied = 0;
        for (place, replacement) in replacements {
            result.extend(ops[copied..place.start].iter().copied().chain(replacement));
            copied = place.end;
        }
        result.extend(ops[copied..].iter().copied().chain(routines));
        Ok(result)
    }

    fn is_routine_call(&self, op: &Op) -> bool {
        matches!(op.kind, OpKind::Call(callee) if self.symbols.name(callee).starts_with(ROUTINE))
    }

    /// Makes a routine stand for all the places that use it.
    fn credit(&self, routine: &mut [Op], ops: &[Op], starts: &[usize]) {
        let users = || starts.iter().map(|&start| ops[start]);
        let function = |op: Op| match op.origin {
            Origin::Commands { payer, .. } => self.program.function_at(payer as usize),
            Origin::Routine(_) => None,
        };
        // Code that several functions share is none of theirs.
        let is_common = users().any(|op| function(op) != function(ops[starts[0]]));
        let frequency = users().map(|op| op.frequency).sum();
        let height = users().map(|op| op.height).min().unwrap_or(0);
        for op in routine {
            let origin = if is_common {
                Origin::Routine("shared sequence")
            } else {
                op.origin
            };
            *op = Op {
                origin,
                frequency,
                height,
                ..*op
            };
        }
    }
}

fn routine(label: Symbol, body: &[Op], link: u16) -> Vec<Op> {
    let set = |dest, comp| OpKind::Compute(dest, comp, Jump::NEVER);
    let epilogue = match body[body.len() - 1].kind {
        OpKind::Call(callee) => [
            OpKind::At(link),
            set(Dest::D, Comp::M),
            OpKind::AtLabel(callee),
            OpKind::JUMP,
        ],
        last => [last, OpKind::At(link), set(Dest::A, Comp::M), OpKind::JUMP],
    };
    framed(label, &[OpKind::At(link), set(Dest::M, Comp::D)], body, &epilogue)
}

/// The epilogue takes the place of the last op.
fn framed(label: Symbol, prologue: &[OpKind], body: &[Op], epilogue: &[OpKind]) -> Vec<Op> {
    let (&last, rest) = body.split_last().expect("a sequence is not empty");
    let like = |op: Op| move |&kind: &OpKind| Op { kind, ..op };
    let label = [OpKind::Label(label)];
    let head = label.iter().chain(prologue).map(like(body[0]));
    head.chain(rest.iter().copied())
        .chain(epilogue.iter().map(like(last)))
        .collect()
}
