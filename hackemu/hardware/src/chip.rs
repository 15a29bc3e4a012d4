//! A chip that has been checked: its pins, and its parts with all their wires resolved.

use std::sync::Arc;

use hack_source::{Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::course::{Model, Store};
use crate::hdl::Use;

/// One bit of wire inside a chip. The three below come first, then the inputs, then each part's outputs.
pub(crate) type Net = u32;

pub(crate) const FALSE: Net = 0;
pub(crate) const TRUE: Net = 1;
pub(crate) const CLOCK: Net = 2;
pub(crate) const FIRST_INPUT: Net = 3;

/// A flip-flop or a register takes as much time and memory to flatten as so many gates.
const STORE_COST: usize = 16;

#[derive(Clone, Debug)]
pub struct Chip {
    pub(crate) name: String,
    /// `None` if no file describes it.
    pub(crate) source: Option<Source>,
    pub(crate) inputs: Vec<Pin>,
    pub(crate) outputs: Vec<Pin>,
    pub(crate) internals: Vec<Pin>,
    pub(crate) index: PinIndex,
    pub(crate) nets: usize,
    /// What it does, if it has no parts.
    pub(crate) model: Option<&'static Model>,
    pub(crate) parts: Vec<Part>,
    /// The parts' numbers, each after those that feed it without a clock between.
    pub(crate) order: Vec<usize>,
    /// Its only part is a built-in chip that was proved equal to what its file says.
    pub(crate) is_twin: bool,
    pub(crate) size: Size,
}

#[derive(Clone, Debug)]
pub(crate) struct Pin {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) nets: Vec<Net>,
    /// No path without a clock leads from this input to an output, or to this output from an input.
    pub(crate) is_clocked: bool,
}

/// Finds a chip's pins by name.
#[derive(Clone, Debug)]
pub(crate) struct PinIndex(Arc<FxHashMap<String, PinPlace>>);

#[derive(Clone, Copy, Debug)]
pub(crate) struct PinPlace {
    /// Among all of the chip's pins.
    pub(crate) number: usize,
    /// Among the bits of its kind: the inputs, the outputs or the internal pins.
    pub(crate) first_bit: usize,
}

impl PinIndex {
    pub(crate) fn of(kinds: &[&[Pin]]) -> Self {
        let mut places = FxHashMap::default();
        let mut number = 0;
        for pins in kinds {
            let mut first_bit = 0;
            for pin in *pins {
                places.insert(pin.name.clone(), PinPlace { number, first_bit });
                number += 1;
                first_bit += pin.width();
            }
        }
        Self(Arc::new(places))
    }

    pub(crate) fn get(&self, name: &str) -> Option<PinPlace> {
        self.0.get(name).copied()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) chip: Arc<Chip>,
    pub(crate) written: Use,
    /// What feeds each bit of its inputs.
    pub(crate) inputs: Vec<Net>,
    pub(crate) races: Vec<Race>,
    pub(crate) first_output: Net,
}

/// An input bit with several sources. Each is the nets of a whole connection, and the one for this bit.
#[derive(Clone, Debug)]
pub(crate) struct Race {
    pub(crate) input: usize,
    pub(crate) sources: Vec<(Vec<Net>, Net)>,
}

/// What a chip holds at all depths. The counts saturate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    /// About the operations of one evaluation, with a memory's words among them.
    pub(crate) gates: u64,
    pub(crate) nets: u64,
    pub(crate) stores: usize,
    /// A bit for each model that is there, by its number.
    pub(crate) models: u64,
    pub(crate) has_race: bool,
    pub(crate) reads_clock: bool,
}

impl Pin {
    pub(crate) fn width(&self) -> usize {
        self.nets.len()
    }
}

/// Gives pins their nets, in a row from `next` on.
pub(crate) fn lay_out(next: &mut Net, name: &str, span: Span, width: usize) -> Pin {
    let first = *next;
    *next += width as Net;
    Pin {
        name: name.to_owned(),
        span,
        nets: (first..*next).collect(),
        is_clocked: false,
    }
}

pub(crate) fn bits(pins: &[Pin]) -> usize {
    pins.iter().map(Pin::width).sum()
}

/// Cuts a row of bits into one piece for each pin.
pub(crate) fn by_pin<'a, T>(pins: &'a [Pin], mut row: &'a [T]) -> impl Iterator<Item = (&'a Pin, &'a [T])> {
    pins.iter()
        .map(move |pin| (pin, row.split_off(..pin.width()).expect("the row has every pin")))
}

impl Chip {
    pub(crate) fn built_in(model: &'static Model) -> Self {
        let mut next = FIRST_INPUT;
        let mut pin = |(name, width, is_clocked)| Pin {
            is_clocked,
            ..lay_out(&mut next, name, Span::default(), width)
        };
        let inputs: Vec<_> = model.inputs().map(&mut pin).collect();
        let outputs: Vec<_> = model.outputs().map(&mut pin).collect();
        let stores = model.stores();
        let words: usize = stores.iter().map(|store| store.words()).sum();
        let logic = if words > stores.len() { 0 } else { model.gates };
        Self {
            name: model.name.to_owned(),
            source: None,
            size: Size {
                gates: logic + (STORE_COST * stores.len() + words / 8) as u64,
                nets: next.into(),
                stores: stores.len(),
                models: 1 << model.number(),
                ..Size::default()
            },
            index: PinIndex::of(&[&inputs, &outputs]),
            inputs,
            outputs,
            internals: Vec::new(),
            nets: next as usize,
            model: Some(model),
            parts: Vec::new(),
            order: Vec::new(),
            is_twin: false,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether no file describes it.
    pub fn is_built_in(&self) -> bool {
        self.source.is_none()
    }

    /// About the operations of one evaluation.
    pub fn gates(&self) -> u64 {
        self.size.gates
    }

    /// Whether an input in it has two sources, so that the official simulator may treat it otherwise.
    pub fn has_race(&self) -> bool {
        self.size.has_race
    }

    pub(crate) fn is_clocked(&self) -> bool {
        self.size.stores > 0 || self.size.reads_clock
    }

    pub(crate) fn pins(&self) -> impl Iterator<Item = &Pin> {
        self.inputs.iter().chain(&self.outputs).chain(&self.internals)
    }

    pub(crate) fn pin(&self, name: &str) -> Option<&Pin> {
        self.numbered_pin(name).map(|(_, pin)| pin)
    }

    pub(crate) fn numbered_pin(&self, name: &str) -> Option<(usize, &Pin)> {
        let number = self.index.get(name)?.number;
        Some((number, self.pins().nth(number)?))
    }

    /// Its pins as its file would declare them.
    pub(crate) fn signature(&self) -> String {
        let list = |pins: &[Pin]| {
            let declared = |pin: &Pin| match pin.width() {
                1 => pin.name.clone(),
                width => format!("{}[{width}]", pin.name),
            };
            Vec::from_iter(pins.iter().take(20).map(declared)).join(", ")
        };
        format!("`IN {}; OUT {};`", list(&self.inputs), list(&self.outputs))
    }

    pub(crate) fn has_input(&self, name: &str) -> bool {
        self.index
            .get(name)
            .is_some_and(|place| place.number < self.inputs.len())
    }

    /// Adds up the parts.
    pub(crate) fn measured(mut self) -> Self {
        let mut size = Size {
            nets: self.nets as u64,
            ..Size::default()
        };
        for part in &self.parts {
            let inner = part.chip.size;
            size.gates = size.gates.saturating_add(inner.gates);
            size.nets = size.nets.saturating_add(inner.nets);
            size.stores = size.stores.saturating_add(inner.stores);
            size.models |= inner.models;
            size.has_race |= inner.has_race || !part.races.is_empty();
            let mut sources = part.races.iter().flat_map(|race| &race.sources);
            size.reads_clock |=
                inner.reads_clock || part.inputs.contains(&CLOCK) || sources.any(|(_, net)| *net == CLOCK);
        }
        self.size = size;
        self
    }

    /// Each part with the number of its first store, counted from that of the chip.
    pub(crate) fn parts_from(&self, mut store: usize) -> impl Iterator<Item = (&Part, usize)> {
        self.parts.iter().map(move |part| {
            store += part.chip.size.stores;
            (part, store - part.chip.size.stores)
        })
    }

    /// In the order of their numbers, each with whether it stands in for parts of the user's own.
    pub(crate) fn stores(&self) -> Vec<(Store, bool)> {
        let mut stores = Vec::with_capacity(self.size.stores);
        self.list_stores(false, &mut stores);
        stores
    }

    fn list_stores(&self, is_twin: bool, stores: &mut Vec<(Store, bool)>) {
        let own = self.model.iter().flat_map(|model| model.stores());
        stores.extend(own.map(|store| (store, is_twin)));
        for part in self.parts.iter().filter(|part| part.chip.size.stores > 0) {
            part.chip.list_stores(is_twin || self.is_twin, stores);
        }
    }

    /// This chip and all inside it, each once, and each after its parts.
    pub(crate) fn family(&self) -> Vec<&Self> {
        let mut family = Vec::new();
        self.add_to(&mut family, &mut FxHashSet::default());
        family
    }

    fn add_to<'a>(&'a self, family: &mut Vec<&'a Self>, known: &mut FxHashSet<*const Self>) {
        if known.insert(self) {
            self.parts.iter().for_each(|part| part.chip.add_to(family, known));
            family.push(self);
        }
    }

    /// The same pins around one built-in part. Each of the model's pins is given by its place among the chip's.
    pub(crate) fn around(&self, model: &'static Model, inputs: &[usize], outputs: &[usize]) -> Self {
        let inner = Self::built_in(model);
        let first_output = FIRST_INPUT + bits(&self.inputs) as Net;
        let resized = |nets: &[Net], width| nets.iter().copied().chain([FALSE; 16]).take(width).collect::<Vec<_>>();
        let fed = inner.inputs.iter().zip(inputs);
        let fed = fed.flat_map(|(pin, &own)| resized(&self.inputs[own].nets, pin.width()));
        let mut chip = Self {
            internals: Vec::new(),
            nets: first_output as usize + bits(&inner.outputs),
            order: vec![0],
            ..self.clone()
        };
        let driven: Vec<_> = (first_output..chip.nets as Net).collect();
        for ((_, nets), &own) in by_pin(&inner.outputs, &driven).zip(outputs) {
            chip.outputs[own].nets = resized(nets, self.outputs[own].width());
        }
        chip.parts = vec![Part {
            inputs: fed.collect(),
            written: Use {
                span: Span::default(),
                chip: Default::default(),
                connections: Vec::new(),
            },
            races: Vec::new(),
            first_output,
            chip: Arc::new(inner),
        }];
        chip.measured()
    }
}
