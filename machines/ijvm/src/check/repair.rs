//! Finds the microinstruction that is wrong, as the one whose smallest change makes the most trials pass.
//!
//! Where a wrong value shows is seldom where it was made, and a routine may work in any way that it likes. So nothing
//! is assumed of its steps.

use super::bench::Bench;
use super::trial::InstructionTest;
use crate::micro::*;

pub(super) struct Repair {
    pub(super) address: u16,
    pub(super) micro: Micro,
}

/// `trials` are those of one instruction, which fails some at the `addresses`. `others` pass, and must go on passing.
pub(super) fn find(
    bench: &mut Bench,
    store: &[Micro],
    addresses: &[u16],
    trials: &[InstructionTest],
    others: &[&InstructionTest],
    usual: &[Micro],
) -> Option<Repair> {
    let (passing, failing): (Vec<_>, Vec<_>) = trials.iter().partition(|trial| bench.passes(store, trial));
    let mut best: Option<((usize, bool, usize), Repair)> = None;
    let mut changed = store.to_vec();
    for (position, &address) in addresses.iter().enumerate() {
        let original = store[usize::from(address)];
        for micro in variants(original, addresses) {
            if bench.is_spent() {
                return None;
            }
            changed[usize::from(address)] = micro;
            if !failing
                .iter()
                .take(QUICK_TRIALS)
                .any(|trial| bench.passes(&changed, trial))
            {
                continue;
            }
            let mended = failing.iter().filter(|trial| bench.passes(&changed, trial)).count();
            let is_usual = usual.iter().any(|other| {
                Micro {
                    next: micro.next,
                    ..*other
                } == micro
            });
            // An earlier line may be bent to make up for a later one.
            let score = (mended, is_usual, position);
            // A change that mends a few may do so by chance.
            let is_telling = 4 * mended >= failing.len() && (mended == failing.len() || is_usual);
            if is_telling
                && best.as_ref().is_none_or(|(best, _)| score > *best)
                && passing.iter().chain(others).all(|trial| bench.passes(&changed, trial))
            {
                best = Some((score, Repair { address, micro }));
            }
        }
        changed[usize::from(address)] = original;
    }
    best.map(|(_, repair)| repair)
}

const QUICK_TRIALS: usize = 6;

/// The word with one thing changed. It may lead to any address that its routine has come by, or to `(MBR)`.
fn variants(micro: Micro, addresses: &[u16]) -> Vec<Micro> {
    let sources = 0..SOURCES.len() as u8;
    let mut variants = Vec::from_iter(sources.clone().map(|source| Micro { source, ..micro }));
    for (_, alu) in FUNCTIONS {
        match (alu & ENB != 0, micro.alu & ENB != 0) {
            (true, false) => variants.extend(sources.clone().map(|source| Micro { alu, source, ..micro })),
            (true, true) => variants.push(Micro { alu, ..micro }),
            (false, _) => variants.push(Micro {
                alu,
                source: 0,
                ..micro
            }),
        }
    }
    variants.extend([0, SLL8, SRA1].map(|shift| Micro { shift, ..micro }));
    variants.extend((0..8).map(|requests| Micro { requests, ..micro }));
    for register in MAR..=H {
        let targets = micro.targets ^ 1 << register;
        variants.push(Micro { targets, ..micro });
        variants.extend(micro.written().map(|other| Micro {
            targets: targets & !(1 << other),
            ..micro
        }));
    }
    match micro.jam {
        0 => variants.extend(addresses.iter().map(|&next| Micro { next, ..micro })),
        JAMN | JAMZ => variants.push(Micro {
            jam: micro.jam ^ (JAMN | JAMZ),
            ..micro
        }),
        _ => {}
    }
    variants.push(Micro {
        jam: JMPC,
        next: 0,
        ..micro
    });
    variants.retain(|variant| *variant != micro);
    variants
}
