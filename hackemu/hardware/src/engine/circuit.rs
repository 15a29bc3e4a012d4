//! A chip that is ready to run: flattened, put in order, and without what nothing reads.

use super::netlist::{Netlist, Op, Operand, Slot, StoreRegion, mask};
use crate::chip::Chip;
use crate::course::Store;
use crate::logic::Bit;
use crate::unfold::{Unfolding, values};

pub(super) struct Circuit {
    /// Those that are given come first.
    pub(super) ops: Vec<Op>,
    pub(super) first_computed: usize,
    pub(super) clock: Slot,
    pub(super) inputs: Vec<Slot>,
    /// Of the inputs, the outputs and the internal pins.
    pub(super) pins: Vec<Operand>,
    pub(super) writes: Vec<Writing>,
    pub(super) places: Vec<StoreRegion>,
    pub(super) words: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Writing {
    pub(super) place: StoreRegion,
    pub(super) load: Operand,
    pub(super) address: Operand,
    pub(super) value: Operand,
}

impl Circuit {
    pub(super) fn of(chip: &Chip, stores: &[(Store, bool)]) -> Self {
        let (places, words) = place(stores);
        let mut netlist = Netlist::new(&places);
        let (clock, clock_bit) = netlist.given(1);
        let (inputs, buses): (Vec<_>, Vec<_>) = chip.inputs.iter().map(|pin| netlist.given(pin.width())).unzip();
        let first_computed = netlist.ops.len();

        let mut writes = Vec::new();
        let mut unfolding = Unfolding::new(&mut netlist, clock_bit[0]);
        let nets = unfolding.nets(chip, &buses.concat(), 0);
        unfolding.writes(chip, &nets, 0, &mut writes);
        drop(unfolding);

        let pins = chip.pins().map(|pin| netlist.word(&values(&pin.nets, &nets))).collect();
        let writes = writes
            .iter()
            .filter(|write| write.load != Bit::FALSE)
            .map(|write| Writing {
                place: places[write.store],
                load: netlist.spread(write.load),
                address: netlist.word(&write.address),
                value: netlist.word(&write.value),
            });
        let writes = writes.collect();
        let ops = netlist.ops;
        let mut circuit = Self {
            ops,
            first_computed,
            clock,
            inputs,
            pins,
            writes,
            places,
            words,
        };
        circuit.drop_unread();
        circuit
    }

    fn results(&mut self) -> impl Iterator<Item = &mut Operand> {
        let written = self
            .writes
            .iter_mut()
            .flat_map(|write| [&mut write.load, &mut write.address, &mut write.value]);
        self.pins.iter_mut().chain(written)
    }

    fn drop_unread(&mut self) {
        let mut is_read = vec![false; self.ops.len()];
        is_read[..self.first_computed].fill(true);
        self.results().for_each(|operand| is_read[operand.slot as usize] = true);
        for (slot, op) in self.ops.iter_mut().enumerate().rev() {
            if is_read[slot] {
                op.renumber(|used| {
                    is_read[used as usize] = true;
                    used
                });
            }
        }
        let mut kept = 0;
        let mut new_slots = Vec::with_capacity(self.ops.len());
        self.ops.retain_mut(|op| {
            let is_kept = is_read[new_slots.len()];
            new_slots.push(kept);
            kept += Slot::from(is_kept);
            op.renumber(|used| new_slots[used as usize]);
            is_kept
        });
        self.results()
            .for_each(|operand| operand.slot = new_slots[operand.slot as usize]);
    }
}

/// Registers come first, so that two states are told apart quickly. Then a computer's RAM, screen and keyboard lie
/// as they do for its program.
fn place(stores: &[(Store, bool)]) -> (Vec<StoreRegion>, usize) {
    let first = |name| stores.iter().position(|(store, _)| store.name == name);
    let mapped = ["RAM16K", "Screen", "Keyboard"].map(first);
    let mut order = Vec::from_iter(0..stores.len());
    order.sort_by_key(|&number| match mapped.iter().position(|&it| it == Some(number)) {
        Some(rank) => 1 + rank,
        None if stores[number].0.address_bits == 0 => 0,
        None => usize::MAX,
    });
    let mut starts = vec![0; stores.len()];
    let mut words = 0;
    for number in order {
        starts[number] = words as u32;
        words += stores[number].0.words();
    }
    let place = |((store, _), start): (&(Store, bool), u32)| StoreRegion {
        start,
        address_mask: mask(store.address_bits),
        is_one_bit: store.width == 1,
    };
    (stores.iter().zip(starts).map(place).collect(), words)
}
