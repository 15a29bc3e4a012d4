//! A flat chip as operations on words. Single bits are words of all zeros or all ones, so one set of operations serves
//! gates and built-in parts alike. Equal operations are made once, and constants fold away.

use rustc_hash::FxHashMap;

use crate::gate::{Gate, Gates, Simplest};
use crate::hdl::WIDEST;
use crate::logic::{Bit, Bus, Logic};

/// The number of an operation, which is also where its result is kept.
pub(super) type Slot = u32;

/// A result, with some bits flipped. Slot 0 holds 0, so this can be any constant too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C, packed(2))]
pub(super) struct Operand {
    pub(super) slot: Slot,
    pub(super) flip: u16,
}

/// Where a store lies in the simulator's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StoreRegion {
    pub(super) start: u32,
    pub(super) address_mask: u16,
    pub(super) is_one_bit: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// Set from outside.
    Given,
    /// Bit by bit.
    Select {
        by: Operand,
        low: Operand,
        high: Operand,
    },
    Add(Operand, Operand),
    /// One bit, all over the word.
    Spread {
        from: Slot,
        bit: u8,
    },
    Any {
        of: Operand,
        mask: u16,
    },
    /// Adds some bits of `from`, turned to the left, to those of `into`.
    Merge {
        into: Slot,
        from: Slot,
        turn: u8,
        mask: u16,
    },
    Read {
        start: u32,
        address: Operand,
        mask: u16,
    },
    /// Whether a word differs from what it was at the last evaluation, which is kept in `before`.
    Changed {
        now: Operand,
        mask: u16,
        before: Slot,
    },
    /// Keeps its value until `when` holds.
    Hold {
        when: Operand,
        value: Operand,
    },
}

pub(super) struct Netlist<'a> {
    pub(super) ops: Vec<Op>,
    /// Whether each result is one bit, and not a word of different ones.
    is_one_bit: Vec<bool>,
    /// The gate that a one-bit selection was made for.
    gates: Vec<Option<Gate>>,
    known: FxHashMap<(Op, bool), Slot>,
    places: &'a [StoreRegion],
}

fn bit(slot: Slot, index: usize) -> Bit {
    Bit::of(slot as usize * WIDEST + index)
}

fn bus(slot: Slot, width: usize) -> Bus {
    (0..width).map(|index| bit(slot, index)).collect()
}

/// A bit's slot, and its place in that word.
fn locate(bit: Bit) -> (Slot, usize) {
    ((bit.signal() / WIDEST) as Slot, bit.signal() % WIDEST)
}

pub(super) fn mask(width: usize) -> u16 {
    ((1u32 << width) - 1) as u16
}

impl<'a> Netlist<'a> {
    pub(super) fn new(places: &'a [StoreRegion]) -> Self {
        Self {
            ops: vec![Op::Given],
            is_one_bit: vec![true],
            gates: vec![None],
            known: FxHashMap::default(),
            places,
        }
    }

    /// A slot that the simulator sets.
    pub(super) fn given(&mut self, width: usize) -> (Slot, Bus) {
        let slot = self.push(Op::Given, width == 1);
        (slot, bus(slot, width))
    }

    fn push(&mut self, op: Op, is_one_bit: bool) -> Slot {
        self.ops.push(op);
        self.is_one_bit.push(is_one_bit);
        self.gates.push(None);
        (self.ops.len() - 1) as Slot
    }

    fn make(&mut self, op: Op, is_one_bit: bool) -> Slot {
        let next = self.ops.len() as Slot;
        let slot = *self.known.entry((op, is_one_bit)).or_insert(next);
        if slot == next {
            self.push(op, is_one_bit);
        }
        slot
    }

    /// A word that has this bit in every place.
    pub(super) fn spread(&mut self, bit: Bit) -> Operand {
        let (mut slot, index) = locate(bit);
        if !self.is_one_bit[slot as usize] {
            slot = self.make(
                Op::Spread {
                    from: slot,
                    bit: index as u8,
                },
                true,
            );
        }
        Operand {
            slot,
            flip: if bit.is_flipped() { !0 } else { 0 },
        }
    }

    /// A word whose lowest bits are these. The others may be anything.
    pub(super) fn word(&mut self, bits: &[Bit]) -> Operand {
        let Some(&first) = bits.first() else {
            return Operand::default();
        };
        let flip = bits
            .iter()
            .rev()
            .fold(0, |flip, bit| flip << 1 | u16::from(bit.is_flipped()));
        if bits.iter().all(|bit| bit.signal() == first.signal()) {
            let spread = self.spread(first);
            return if bits.len() == 1 {
                spread
            } else {
                Operand { flip, ..spread }
            };
        }
        // Bits that come from one word by one turn are moved together.
        let mut pieces: Vec<(Slot, u8, u16)> = Vec::new();
        for (place, &bit) in bits.iter().enumerate() {
            let (slot, index) = locate(bit);
            let turn = if self.is_one_bit[slot as usize] {
                0
            } else {
                ((place + WIDEST - index) % WIDEST) as u8
            };
            match pieces.iter_mut().find(|piece| (piece.0, piece.1) == (slot, turn)) {
                Some((_, _, mask)) => *mask |= 1 << place,
                None => pieces.push((slot, turn, 1 << place)),
            }
        }
        if let [(slot, 0, _)] = pieces[..] {
            return Operand { slot, flip };
        }
        pieces.retain(|&(slot, ..)| slot != 0);
        let merge = |into, (from, turn, mask)| self.make(Op::Merge { into, from, turn, mask }, false);
        Operand {
            slot: pieces.into_iter().fold(0, merge),
            flip,
        }
    }
}

impl Gates for Netlist<'_> {
    fn definition(&self, signal: usize) -> Option<Gate> {
        self.gates[signal / WIDEST]
    }

    fn intern(&mut self, gate: Gate) -> Bit {
        let [by, low, high] = [gate.by, gate.low, gate.high].map(|bit| self.spread(bit));
        let slot = self.make(Op::Select { by, low, high }, true);
        self.gates[slot as usize] = Some(gate);
        bit(slot, 0)
    }
}

impl Logic for Netlist<'_> {
    fn select(&mut self, by: Bit, low: Bit, high: Bit) -> Bit {
        self.gate(Gate { by, low, high })
    }

    fn select_each(&mut self, by: &[Bit], low: &[Bit], high: &[Bit]) -> Bus {
        let gates = (0..by.len()).map(|at| Gate {
            by: by[at],
            low: low[at],
            high: high[at],
        });
        let needed = gates
            .clone()
            .filter(|gate| matches!(gate.simplest(), Simplest::Gate(..)));
        if needed.count() <= 1 {
            return gates.map(|gate| self.gate(gate)).collect();
        }
        let width = by.len();
        let [by, low, high] = [by, low, high].map(|bits| self.word(bits));
        bus(self.make(Op::Select { by, low, high }, false), width)
    }

    fn add(&mut self, a: &[Bit], b: &[Bit]) -> Bus {
        let op = Op::Add(self.word(a), self.word(b));
        bus(self.make(op, false), a.len())
    }

    fn any(&mut self, bits: &[Bit]) -> Bit {
        let op = Op::Any {
            of: self.word(bits),
            mask: mask(bits.len()),
        };
        bit(self.make(op, true), 0)
    }

    fn read(&mut self, store: usize, address: &[Bit]) -> Bus {
        let StoreRegion {
            start,
            address_mask: mask,
            is_one_bit,
        } = self.places[store];
        let op = Op::Read {
            start,
            address: self.word(address),
            mask,
        };
        bus(self.make(op, is_one_bit), if is_one_bit { 1 } else { WIDEST })
    }

    fn latest(&mut self, at_first: Bit, sources: &[(Bus, Bit)]) -> Bit {
        let mut when = Bit::FALSE;
        let mut value = Bit::FALSE;
        for (watched, source) in sources {
            let op = Op::Changed {
                now: self.word(watched),
                mask: mask(watched.len()),
                before: self.given(WIDEST).0,
            };
            let has_changed = bit(self.push(op, true), 0);
            when = self.or(when, has_changed);
            value = self.select(has_changed, value, *source);
        }
        // Slots start at 0, so a bit that starts at 1 is kept flipped.
        let flip = at_first == Bit::TRUE;
        let op = Op::Hold {
            when: self.spread(when),
            value: self.spread(value.flipped_if(flip)),
        };
        bit(self.push(op, true), 0).flipped_if(flip)
    }
}

impl Op {
    /// Replaces each slot that it uses.
    pub(super) fn renumber(&mut self, mut new: impl FnMut(Slot) -> Slot) {
        match self {
            Self::Given => {}
            Self::Select { by, low, high } => [by, low, high].into_iter().for_each(|it| it.slot = new(it.slot)),
            Self::Add(a, b) | Self::Hold { when: a, value: b } => {
                [a, b].into_iter().for_each(|it| it.slot = new(it.slot))
            }
            Self::Any { of: it, .. } | Self::Read { address: it, .. } => it.slot = new(it.slot),
            Self::Spread { from, .. } => *from = new(*from),
            Self::Merge { into, from, .. } => [into, from].into_iter().for_each(|slot| *slot = new(*slot)),
            Self::Changed { now, before, .. } => {
                now.slot = new(now.slot);
                *before = new(*before);
            }
        }
    }
}
