//! Random ROMs of several kinds.

use assembler::memory::{HEAP, KBD};
use assembler::{Comp, Dest, Instruction, Jump};
use fastrand::Rng;

use crate::cpu::core::LAST_ADDRESS;
use crate::cpu::patterns;

const TO_BE_GUARDED: u16 = set(Dest::D, Comp::MINUS_M);
const TESTS: [Jump; 6] = [Jump::GT, Jump::EQ, Jump::GE, Jump::LT, Jump::NE, Jump::LE];
/// The lowest cell above the first plan's pins.
const UNPINNED: u16 = 16;

/// Mostly instructions that keep a program alive and looping, with some of everything else.
pub(super) fn random_rom(rng: &mut Rng) -> Vec<u16> {
    let length = *rng.choice(&[4, 20, 60, 300, 1500]).unwrap();
    let (wildness, jumpiness) = (*rng.choice(&[0, 0, 5, 40]).unwrap(), rng.u32(3..60));
    let mut rom = Vec::new();
    while rom.len() < usize::from(length) {
        let bits = 0xE000 | rng.u16(..0x2000);
        let Instruction::Compute { dest, comp, jump } = Instruction::decode(bits) else {
            unreachable!()
        };
        let shifts = [
            Comp::LEFT_A,
            Comp::LEFT_D,
            Comp::LEFT_M,
            Comp::RIGHT_A,
            Comp::RIGHT_D,
            Comp::RIGHT_M,
        ];
        let comp = if rng.u8(..100) < wildness {
            *rng.choice(&shifts).unwrap()
        } else {
            comp
        };
        if comp.mnemonic().is_none() && rng.u8(..20) > 0 {
            continue;
        }
        let cell = if rng.bool() { rng.u16(..6) } else { rng.u16(..40) };
        if rng.u8(..200) < wildness {
            let any = rng.u16(..);
            rom.push(*rng.choice(&[any, bits, KBD, KBD + 1, LAST_ADDRESS]).unwrap());
        } else if rng.u8(..12) == 0 {
            rom.extend(random_idiom(rng, 16));
        } else if rng.u32(..jumpiness) > 0 {
            rom.push(cell);
            if rng.u8(..4) == 0 {
                // An address that is unknown until run time, and mostly legal.
                rom.extend([
                    compute(Dest::D, Comp::M, Jump::NEVER),
                    63,
                    compute(Dest::A, Comp::D_AND_A, Jump::NEVER),
                ]);
            }
            rom.push(compute(dest, comp, Jump::NEVER));
        } else {
            rom.push(rng.u16(..length));
            if rng.bool() {
                rom.extend([
                    compute(Dest::D, Comp::A, Jump::NEVER),
                    cell,
                    compute(Dest::M, Comp::D, Jump::NEVER),
                ]);
                rom.push(compute(Dest::A, Comp::M, Jump::NEVER));
            }
            rom.push(compute(if rng.u8(..3) == 0 { dest } else { Dest::NONE }, comp, jump));
        }
    }
    if rng.u8(..10) > 0 {
        rom.extend([0, jump(Comp::ZERO, Jump::ALWAYS)]);
    }
    if rng.u8(..50) == 0 {
        rom = rom.into_iter().cycle().take(usize::from(LAST_ADDRESS) + 1).collect();
    }
    rom
}

/// None, or on any access, or on those at computed addresses, or on those that were made to have one.
pub(super) fn random_guards(rng: &mut Rng, rom: &[u16]) -> Vec<bool> {
    let kind = rng.u8(..5);
    let mut is_computed = false;
    let is_guarded = |&word: &u16| {
        let instruction = Instruction::decode(word);
        let is_chosen = match kind {
            0 => false,
            1 => rng.u8(..12) == 0,
            2 => is_computed && rng.bool(),
            _ => word == TO_BE_GUARDED,
        };
        is_computed = matches!(instruction, Instruction::Compute { dest, .. } if dest.has(Dest::A));
        is_chosen && instruction.uses_m()
    };
    rom.iter().map(is_guarded).collect()
}

/// One of the interpreter's long patterns, on the first few `cells`.
fn random_idiom(rng: &mut Rng, cells: u16) -> Vec<u16> {
    let pattern = patterns::PATTERNS[patterns::COUNT - 1 - rng.usize(..40)];
    let word = |part: Instruction| {
        if part == patterns::AT {
            rng.u16(..cells)
        } else {
            part.encode()
        }
    };
    pattern.into_iter().flatten().map(word).collect()
}

/// A loop of what translators write.
pub(super) fn idiom_rom(rng: &mut Rng) -> Vec<u16> {
    let mut rom = fresh_pointers(rng, 4, [12, 300], 15);
    for _ in 0..rng.u8(1..12) {
        rom.extend(random_idiom(rng, 4));
    }
    rom.extend([0, jump(Comp::ZERO, Jump::ALWAYS)]);
    rom
}

/// Stores between two reads, of which one kind goes by name and the other through a pointer, to the same few cells.
pub(super) fn alias_rom(rng: &mut Rng) -> Vec<u16> {
    use {Comp as C, Dest as To};
    let base = *rng.choice(&[UNPINNED - 1, UNPINNED, 300]).unwrap();
    let mut rom = fresh_pointers(rng, 2, [base; 2], 1);
    for _ in 0..rng.u8(1..8) {
        let mut ways = [vec![base + rng.u16(..2)], vec![rng.u16(..2), set(To::A, C::M)]];
        rng.shuffle(&mut ways);
        let [read, written] = ways;
        rom.extend([&read[..], &[set(To::D, C::M)], &written, &[set(To::M, C::NOT_D)], &read].concat());
        rom.extend([set(To::D, C::M), 402, set(To::M, C::D_PLUS_M)]);
    }
    rom.extend([0, jump(C::ZERO, Jump::ALWAYS)]);
    rom
}

/// Little but reads that may have a guard, so that traces begin at those. A pointer seldom falls below the heap.
pub(super) fn heap_rom(rng: &mut Rng) -> Vec<u16> {
    let mut rom = fresh_pointers(rng, 4, [HEAP - 1, HEAP], 15);
    // One lies on a way that is seldom taken, after a read through the same pointer that needs no guard.
    rom.extend([3, set(Dest::A, Comp::M), set(Dest::D, Comp::M)]);
    rom.extend([401, set(Dest::D, Comp::M), 12, set(Dest::D, Comp::D_AND_A)]);
    let address = if rng.u8(..4) == 0 {
        [HEAP, set(Dest::A, Comp::A_MINUS_1)]
    } else {
        [3, set(Dest::A, Comp::M_MINUS_1)]
    };
    rom.extend([rom.len() as u16 + 5, jump(Comp::D, Jump::NE)]);
    rom.extend(address);
    rom.push(TO_BE_GUARDED);
    for _ in 0..rng.u8(1..40) {
        let address = *rng.choice(&[Comp::M, Comp::M_PLUS_1]).unwrap();
        rom.extend([rng.u16(..3), set(Dest::A, address), TO_BE_GUARDED]);
    }
    rom.extend([0, jump(Comp::ZERO, Jump::ALWAYS)]);
    rom
}

/// Tests in quick succession, with little but moves between them, so that one may find the flags of another.
pub(super) fn chain_rom(rng: &mut Rng) -> Vec<u16> {
    use Comp as C;
    let mut rom = fresh_pointers(rng, 2, [0, LAST_ADDRESS - 7], 15);
    for _ in 0..rng.u8(5..40) {
        if rng.u8(..3) == 0 {
            let tested = *rng.choice(&[C::D, C::D, C::D, C::D_PLUS_1]).unwrap();
            rom.extend([rom.len() as u16 + 4, jump(tested, *rng.choice(&TESTS).unwrap())]);
            rom.extend([rng.u16(13..16), set(Dest::M, C::M_PLUS_1)]);
        } else {
            let cell = *rng.choice(&[0, 1, 127, 128, 129, 400, 401]).unwrap();
            let comps = [
                C::M,
                C::M,
                C::M,
                C::MINUS_A,
                C::D_PLUS_A,
                C::D_MINUS_A,
                C::D_MINUS_M,
                C::D_PLUS_M,
                C::D_AND_M,
                C::RIGHT_D,
                C::RIGHT_A,
            ];
            rom.extend([cell, set(Dest::D, *rng.choice(&comps).unwrap())]);
        }
    }
    rom.extend([0, jump(C::ZERO, Jump::ALWAYS)]);
    rom
}

/// Where pointers that range over `spread` cells begin. Most lie at some border, on one side of it or on both.
fn random_bases(rng: &mut Rng, spread: u16) -> [u16; 2] {
    let bases = [
        1,
        12,
        UNPINNED,
        300,
        300,
        HEAP - 1,
        HEAP - 1,
        HEAP,
        KBD - spread,
        KBD - spread - 2,
    ];
    let [first, second] = [(); 2].map(|()| *rng.choice(&bases).unwrap());
    [first, if rng.bool() { first } else { second }]
}

/// Sets the first cells of RAM to addresses that differ in each round.
fn fresh_pointers(rng: &mut Rng, pointers: u16, bases: [u16; 2], spread: u16) -> Vec<u16> {
    use {Comp as C, Dest as To};
    let mut rom = Vec::new();
    // RAM[400] goes through all numbers in no simple order, and each round's pointers come from it.
    for pointer in 0..pointers {
        rom.extend([
            400,
            set(To::D, C::M),
            set(To::M, C::D_PLUS_M),
            set(To::M, C::D_PLUS_M),
            set(To::MD, C::M_PLUS_1),
        ]);
        rom.extend([
            401,
            set(To::MD, C::D_PLUS_M),
            set(To::D, C::RIGHT_D),
            set(To::D, C::RIGHT_D),
            spread,
        ]);
        rom.extend([
            set(To::D, C::D_AND_A),
            *rng.choice(&bases).unwrap(),
            set(To::D, C::D_PLUS_A),
        ]);
        rom.extend([pointer, set(To::M, C::D)]);
    }
    rom
}

/// Code that lives on pointers, as translated code does. They overlap one another, fixed cells and the end of RAM.
pub(super) fn pointer_rom(rng: &mut Rng) -> Vec<u16> {
    use {Comp as C, Dest as To};
    let (pointers, length, spread) = (rng.u16(1..8), rng.usize(40..120), *rng.choice(&[1, 3, 15]).unwrap());
    let bases = random_bases(rng, spread);
    let mut rom = fresh_pointers(rng, pointers, bases, spread);
    let end = rom.len() + length;
    while rom.len() < end {
        let (pointer, cell) = (
            rng.u16(..pointers),
            *rng.choice(&[12, bases[0], bases[1]]).unwrap() + rng.u16(..=spread),
        );
        let here = rom.len() as u16;
        match rng.u8(..16) {
            0 => rom.extend([pointer, set(To::AM, C::M_PLUS_1)]),
            1 => rom.extend([pointer, set(To::AM, C::M_MINUS_1)]),
            2 => rom.extend([rng.u16(..40), set(To::D, C::A), pointer, set(To::A, C::M_MINUS_D)]),
            3 => rom.extend([
                pointer,
                set(To::D, C::M),
                rng.u16(..pointers),
                set(To::M, C::D_MINUS_1),
                cell,
            ]),
            4 => rom.extend([here + 3, jump(C::D, Jump::LT), set(To::D, C::NOT_D), cell]),
            5 => {
                // A return to one of two places.
                rom.extend([
                    1,
                    set(To::D, C::D_AND_A),
                    here + 6,
                    set(To::D, C::D_PLUS_A),
                    set(To::A, C::D),
                ]);
                rom.extend([jump(C::ZERO, Jump::ALWAYS), set(To::D, C::NOT_D), cell]);
            }
            6 if rng.bool() => {
                // A jump that is seldom taken, to an address that may be illegal, and perhaps with a store.
                let (dest, target) = (
                    *rng.choice(&[To::NONE, To::AM]).unwrap(),
                    *rng.choice(&[pointer, cell]).unwrap(),
                );
                rom.extend([401, set(To::D, C::M), 7, set(To::D, C::D_AND_A), target]);
                rom.extend(match rng.u8(..6) {
                    0 => vec![set(To::A, C::MINUS_ONE)],
                    1 => vec![LAST_ADDRESS, set(To::A, C::A_PLUS_1)],
                    _ => vec![set(To::A, C::M)],
                });
                rom.extend([
                    Instruction::Compute {
                        dest,
                        comp: C::D,
                        jump: Jump::EQ,
                    }
                    .encode(),
                    cell,
                ]);
            }
            7 if rng.u8(..4) == 0 => {
                // A return that now and then goes beyond the ROM.
                rom.extend([
                    LAST_ADDRESS,
                    set(To::D, C::NOT_A),
                    400,
                    set(To::D, C::D_AND_M),
                    401,
                    set(To::D, C::D_AND_M),
                ]);
                rom.extend([here + 9, set(To::A, C::D_PLUS_A), jump(C::ZERO, Jump::ALWAYS), cell]);
            }
            6..11 => rom.push(cell),
            _ => rom.extend([
                pointer,
                set(To::A, *rng.choice(&[C::M, C::M, C::M_PLUS_1, C::M_MINUS_1]).unwrap()),
            ]),
        }
        let comps = [
            C::D,
            C::M,
            C::D_PLUS_M,
            C::D_PLUS_M,
            C::M_MINUS_D,
            C::D_PLUS_1,
            C::D_OR_M,
            C::NOT_M,
            C::MINUS_M,
        ];
        rom.push(set(
            *rng.choice(&[To::D, To::M, To::MD]).unwrap(),
            *rng.choice(&comps).unwrap(),
        ));
        // A sum, so that a wrong value is not lost.
        if rng.u8(..3) == 0 {
            rom.extend([402, set(To::M, C::D_PLUS_M)]);
        }
    }
    if rng.u8(..4) == 0 {
        // Back to 0, or now and then to the first address beyond the ROM.
        rom.extend([LAST_ADDRESS, set(To::D, C::NOT_A), 400, set(To::D, C::D_AND_M)]);
        rom.extend([
            401,
            set(To::D, C::D_AND_M),
            set(To::D, C::NOT_D),
            set(To::A, C::D_PLUS_1),
        ]);
        rom.push(jump(C::D, *rng.choice(&[Jump::ALWAYS, Jump::NE]).unwrap()));
    } else {
        rom.extend([0, jump(C::ZERO, Jump::ALWAYS)]);
    }
    rom
}

/// Jumps that go either way, over a few instructions. Those need not be legal on the way that is not taken.
pub(super) fn fork_rom(rng: &mut Rng) -> Vec<u16> {
    let bases = random_bases(rng, 3);
    let mut rom = fresh_pointers(rng, 3, bases, 3);
    for _ in 0..rng.u8(1..12) {
        for _ in 0..rng.u8(..4) {
            rom.extend(random_statement(rng));
        }
        let [mut first, mut second] = [(); 2].map(|()| random_way(rng));
        rom.extend([rng.u16(400..403), set(Dest::D, Comp::M)]);
        let branch = if rng.u8(..8) == 0 {
            // The first way is seldom taken, and then may well fault.
            let pointer = vec![rng.u16(..3), set(Dest::A, Comp::M)];
            let named = *rng.choice(&[KBD + 1, HEAP - 1]).unwrap();
            first.extend(rng.choice([vec![named], pointer]).unwrap());
            first.push(TO_BE_GUARDED);
            rom.extend([30, set(Dest::D, Comp::D_AND_A)]);
            jump(Comp::D, Jump::NE)
        } else if rng.u8(..12) == 0 {
            // At times the jump is entered from elsewhere, and then goes to itself.
            rom.extend([7, set(Dest::D, Comp::D_AND_A), 4, set(Dest::D, Comp::D_MINUS_A)]);
            rom.extend([rom.len() as u16 + 3, jump(Comp::D_MINUS_1, Jump::GT)]);
            compute(Dest::D, Comp::RIGHT_D, Jump::GT)
        } else {
            rom.push(*rng.choice(&[1, 3, 0x100, LAST_ADDRESS]).unwrap());
            rom.push(set(Dest::D, *rng.choice(&[Comp::D_AND_A, Comp::D_MINUS_A]).unwrap()));
            let tested = [Comp::D, Comp::D, Comp::D_MINUS_1, Comp::NOT_D];
            jump(*rng.choice(&tested).unwrap(), *rng.choice(&TESTS).unwrap())
        };
        let has_else = rng.bool();
        let picks_index = has_else && rng.u8(..4) == 0;
        if picks_index {
            first.push(set(Dest::D, Comp::ONE));
            second.push(set(Dest::D, Comp::MINUS_ONE));
        }
        let target = (rom.len() + first.len()) as u16 + if has_else { 4 } else { 2 };
        rom.extend([target, branch]);
        rom.extend(first);
        if has_else {
            let join = target + second.len() as u16;
            rom.extend([join, compute(Dest::D, Comp::D_PLUS_1, Jump::ALWAYS)]);
            rom.append(&mut second);
        }
        if picks_index {
            rom.extend([300, set(Dest::A, Comp::D_PLUS_A), set(Dest::D, Comp::M)]);
        }
        // A sum of what both ways leave in D, and at times in A.
        rom.extend(rng.bool().then_some(set(Dest::D, Comp::D_PLUS_A)));
        rom.extend([402, set(Dest::M, Comp::D_PLUS_M)]);
    }
    rom.extend([0, jump(Comp::ZERO, Jump::ALWAYS)]);
    rom
}

fn random_way(rng: &mut Rng) -> Vec<u16> {
    if rng.u8(..4) > 0 {
        let mut way: Vec<_> = (0..rng.u8(..6)).flat_map(|_| random_statement(rng)).collect();
        way.extend((rng.u8(..3) == 0).then_some(set(Dest::A, Comp::D_AND_A)));
        return way;
    }
    // New values in cells that may be pinned, so that the store after them finds few registers or none.
    let mut way: Vec<_> = (12..rng.u16(14..17))
        .flat_map(|cell| [cell, set(Dest::M, Comp::D_PLUS_M)])
        .collect();
    way.extend([
        rng.u16(300..304),
        set(Dest::M, *rng.choice(&[Comp::D, Comp::D_PLUS_1]).unwrap()),
    ]);
    way
}

/// On a named cell, or through one of three pointers.
fn random_statement(rng: &mut Rng) -> Vec<u16> {
    use Comp as C;
    let mut words = match rng.u8(..4) {
        0 => vec![rng.u16(..3), set(Dest::A, *rng.choice(&[C::M, C::M_PLUS_1]).unwrap())],
        1 => vec![rng.u16(300..304)],
        2 if rng.bool() => vec![rng.u16(16..32)],
        _ => vec![rng.u16(8..16)],
    };
    let comps = [
        C::D,
        C::M,
        C::ONE,
        C::M_PLUS_1,
        C::D_PLUS_M,
        C::D_MINUS_M,
        C::D_AND_M,
        C::D_OR_M,
        C::RIGHT_M,
    ];
    let dest = *rng.choice(&[Dest::D, Dest::M, Dest::MD]).unwrap();
    words.push(set(dest, *rng.choice(&comps).unwrap()));
    words
}

const fn set(dest: Dest, comp: Comp) -> u16 {
    compute(dest, comp, Jump::NEVER)
}

const fn compute(dest: Dest, comp: Comp, jump: Jump) -> u16 {
    Instruction::Compute { dest, comp, jump }.encode()
}

fn jump(comp: Comp, jump: Jump) -> u16 {
    compute(Dest::NONE, comp, jump)
}
