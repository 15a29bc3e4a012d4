//! What the course's chips do, in any logic. The simulator and the prover both go by this.

use crate::logic::{Bit, Bus, Logic, Write, constant, flipped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Nand,
    Not,
    And,
    Or,
    Xor,
    Mux,
    DMux,
    Any,
    Adder,
    Add,
    Increment,
    Alu,
    AluWithoutFlags,
    /// A flip-flop, a register or a RAM.
    Storage,
    Counter,
    /// The keyboard or the ROM.
    Given,
    Memory,
    Cpu,
}

impl Kind {
    /// All output bits in a row. `store` is the number of the chip's first.
    pub(crate) fn outputs(self, logic: &mut impl Logic, pins: &[&[Bit]], store: usize) -> Bus {
        match (self, pins) {
            (Self::Nand, [a, b]) => flipped(&and(logic, a, b)),
            (Self::Not, [input]) => flipped(input),
            (Self::And, [a, b]) => and(logic, a, b),
            (Self::Or, [a, b]) => logic.select_each(a, b, &constant(!0, a.len())),
            (Self::Xor, [a, b]) => logic.select_each(a, b, &flipped(b)),
            (Self::Mux, [ways @ .., by]) => choose(logic, ways, by),
            (Self::DMux, [input, by]) => spread(logic, input[0], by),
            (Self::Any, [input]) => vec![logic.any(input)],
            (Self::Adder, [a, b, rest @ ..]) => {
                let carry = rest.first().map_or(Bit::FALSE, |c| c[0]);
                let half = logic.xor(a[0], b[0]);
                vec![logic.xor(half, carry), logic.select(half, a[0], carry)]
            }
            (Self::Add, [a, b]) => logic.add(a, b),
            (Self::Increment, [input]) => logic.add(input, &constant(1, 16)),
            (Self::AluWithoutFlags, [x, y, controls @ ..]) => alu(logic, x, y, &controls.concat()),
            (Self::Alu, [x, y, controls @ ..]) => {
                let out = alu(logic, x, y, &controls.concat());
                let flags = [!logic.any(&out), out[15]];
                [&out[..], &flags].concat()
            }
            (Self::Storage, [_, _, address]) | (Self::Given, [address]) => logic.read(store, address),
            (Self::Storage | Self::Counter | Self::Given, _) => logic.read(store, &[]),
            (Self::Memory, [_, _, address]) => {
                let ram = logic.read(store, &address[..14]);
                let screen = logic.read(store + 1, &address[..13]);
                let keyboard = logic.read(store + 2, &[]);
                choose(logic, &[&ram, &ram, &screen, &keyboard], &address[13..])
            }
            (Self::Cpu, [in_m, instruction, _]) => {
                let Cpu { a, pc, result } = Cpu::of(logic, in_m, instruction, store);
                let writes_m = logic.and(instruction[15], instruction[3]);
                [&result[..], &[writes_m], &a[..15], &pc[..15]].concat()
            }
            _ => unreachable!("the table gives each kind its pins"),
        }
    }

    /// What the tick stores.
    pub(crate) fn writes(self, logic: &mut impl Logic, pins: &[&[Bit]], store: usize) -> Vec<Write> {
        let write = |offset: usize, load: Bit, address: &[Bit], value: &[Bit]| Write {
            store: store + offset,
            load,
            address: address.to_vec(),
            value: value.to_vec(),
        };
        match (self, pins) {
            (Self::Storage, [value]) => vec![write(0, Bit::TRUE, &[], value)],
            (Self::Storage, [value, load]) => vec![write(0, load[0], &[], value)],
            (Self::Storage, [value, load, address]) => vec![write(0, load[0], address, value)],
            (Self::Counter, [value, load, inc, reset]) => {
                let now = logic.read(store, &[]);
                vec![write(
                    0,
                    Bit::TRUE,
                    &[],
                    &count(logic, &now, value, [load[0], inc[0], reset[0]]),
                )]
            }
            (Self::Memory, [value, load, address]) => {
                let to_ram = logic.and(load[0], !address[14]);
                let to_screen = spread(logic, load[0], &address[13..])[2];
                vec![
                    write(0, to_ram, &address[..14], value),
                    write(1, to_screen, &address[..13], value),
                ]
            }
            (Self::Cpu, [in_m, instruction, reset]) => {
                let Cpu { a, pc, result } = Cpu::of(logic, in_m, instruction, store);
                let computes = instruction[15];
                let is_zero = !logic.any(&result);
                let if_not_negative = logic.select(is_zero, instruction[0], instruction[1]);
                let holds = logic.select(result[15], if_not_negative, instruction[2]);
                let jumps = logic.and(computes, holds);
                vec![
                    write(
                        0,
                        logic.or(!computes, instruction[5]),
                        &[],
                        &logic.mux(computes, instruction, &result),
                    ),
                    write(1, logic.and(computes, instruction[4]), &[], &result),
                    write(2, Bit::TRUE, &[], &count(logic, &pc, &a, [jumps, Bit::TRUE, reset[0]])),
                ]
            }
            _ => Vec::new(),
        }
    }
}

struct Cpu {
    a: Bus,
    pc: Bus,
    result: Bus,
}

impl Cpu {
    fn of(logic: &mut impl Logic, in_m: &[Bit], instruction: &[Bit], store: usize) -> Self {
        let [a, d, pc] = [0, 1, 2].map(|offset| logic.read(store + offset, &[]));
        let y = logic.mux(instruction[12], &a, in_m);
        let controls: Bus = instruction[6..12].iter().rev().copied().collect();
        let result = alu(logic, &d, &y, &controls);
        Self { a, pc, result }
    }
}

fn and(logic: &mut impl Logic, a: &[Bit], b: &[Bit]) -> Bus {
    logic.select_each(a, &constant(0, a.len()), b)
}

fn choose(logic: &mut impl Logic, ways: &[&[Bit]], by: &[Bit]) -> Bus {
    let Some((&highest, lower)) = by.split_last() else {
        return ways[0].to_vec();
    };
    let (low, high) = ways.split_at(ways.len() / 2);
    let low = choose(logic, low, lower);
    let high = choose(logic, high, lower);
    logic.mux(highest, &low, &high)
}

fn spread(logic: &mut impl Logic, input: Bit, by: &[Bit]) -> Bus {
    let mut ways = vec![input];
    for &bit in by.iter().rev() {
        ways = ways
            .iter()
            .flat_map(|&way| [logic.and(way, !bit), logic.and(way, bit)])
            .collect();
    }
    ways
}

fn alu(logic: &mut impl Logic, x: &[Bit], y: &[Bit], controls: &[Bit]) -> Bus {
    let &[zx, nx, zy, ny, f, no] = controls else {
        unreachable!("the ALU has six controls")
    };
    let [x, y] = [(x, zx, nx), (y, zy, ny)].map(|(operand, zero, negate)| {
        let kept = logic.mux(zero, operand, &constant(0, 16));
        logic.mux(negate, &kept, &flipped(&kept))
    });
    let both = and(logic, &x, &y);
    let sum = logic.add(&x, &y);
    let result = logic.mux(f, &both, &sum);
    logic.mux(no, &result, &flipped(&result))
}

fn count(logic: &mut impl Logic, now: &[Bit], value: &[Bit], [load, inc, reset]: [Bit; 3]) -> Bus {
    let more = logic.add(now, &constant(1, 16));
    let counted = logic.mux(inc, now, &more);
    let loaded = logic.mux(load, &counted, value);
    logic.mux(reset, &loaded, &constant(0, 16))
}
