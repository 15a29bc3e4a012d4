//! A chip's variables: its pins, the time, and the contents of its built-in parts.

use assembler::memory::{KBD, SCREEN};
use hack_script::{Name, Refusal, Script, Value};
use hack_source::count;

use super::Bench;
use crate::course::Model;
use crate::notation::signed;

/// The built-in chips that scripts can look into.
const OPEN_TO_SCRIPTS: [&str; 11] = [
    "RAM8",
    "RAM64",
    "RAM512",
    "RAM4K",
    "RAM16K",
    "Screen",
    "ROM32K",
    "ARegister",
    "DRegister",
    "PC",
    "Keyboard",
];

enum Variable {
    Time,
    /// By its number, with its width.
    Pin(usize, usize),
    /// A place in the simulator's memory, and whether it can be set.
    Stored(usize, bool),
}

/// The built-in chips that a script looks into, as a set of models. These must stay what they are.
pub(super) fn named_models(script: &Script) -> u64 {
    let chips = script
        .variables()
        .filter_map(|name| Some(name.text().split_once('[')?.0));
    let chips = chips.flat_map(|chip| match chip {
        "Memory" => vec!["RAM16K", "Screen"],
        "Register" => vec!["Register", "ARegister", "DRegister"],
        _ => vec![chip],
    });
    chips
        .filter_map(Model::named)
        .fold(0, |set, model| set | 1 << model.number())
}

impl Bench {
    /// The first built-in part of a name.
    pub(super) fn store_named(&self, name: &str) -> Option<usize> {
        self.simulator
            .stores
            .iter()
            .position(|(store, is_twin)| store.name == name && !is_twin)
    }

    fn variable(&self, name: &Name) -> Result<Variable, Refusal> {
        if name.text() == "time" {
            return Ok(Variable::Time);
        }
        if let Some((number, pin)) = self.chip.numbered_pin(name.text()) {
            return Ok(Variable::Pin(number, pin.width()));
        }
        let (chip, index) = name
            .text()
            .strip_suffix(']')
            .and_then(|text| text.split_once('['))
            .ok_or(Refusal::Unknown)?;
        if self.chip.pin(chip).is_some() && !OPEN_TO_SCRIPTS.contains(&chip) {
            return Err(Refusal::Because(
                "a script takes a pin whole, and not by its bits".into(),
            ));
        }
        let index = if index.is_empty() {
            Some(0)
        } else {
            index.parse::<u16>().ok()
        };
        let index = index.ok_or_else(|| Refusal::Because("its index is no address".into()))?;
        let (chip, index) = match chip {
            "Memory" if self.is_web_edition && index < SCREEN => ("RAM16K", index),
            "Memory" if self.is_web_edition && index < KBD => ("Screen", index - SCREEN),
            "Memory" if self.is_web_edition => ("Keyboard", index - KBD),
            "Register" if self.is_web_edition => (chip, index),
            _ if OPEN_TO_SCRIPTS.contains(&chip) => (chip, index),
            _ => return Err(Refusal::Unknown),
        };
        let store = self.store_named(chip).ok_or_else(|| self.absent(chip))?;
        let mut place = self.simulator.place(store);
        let words = count(place.len(), "word");
        let place = place
            .nth(index.into())
            .ok_or_else(|| Refusal::Because(format!("`{chip}` has {words}")))?;
        Ok(Variable::Stored(place, chip != "Keyboard"))
    }

    fn absent(&self, chip: &str) -> Refusal {
        let is_own = self.chip.family().iter().any(|part| part.name == chip);
        Refusal::Because(match is_own {
            true => format!("only the built-in `{chip}` has such a variable, and {chip}.hdl in this folder hides that"),
            false => format!("the chip has no built-in `{chip}` among its parts"),
        })
    }

    pub(super) fn get(&self, name: &Name) -> Result<Value, Refusal> {
        let simulator = &self.simulator;
        Ok(match self.variable(name)? {
            Variable::Time => Value::Text(format!(
                "{}{}",
                simulator.time,
                if simulator.is_after_tick() { '+' } else { ' ' }
            )),
            Variable::Pin(number, width) => Value::Number(signed(simulator.pin(number), width)),
            Variable::Stored(place, _) => simulator.stored(place).into(),
        })
    }

    pub(super) fn set(&mut self, name: &Name, value: i64) -> Result<(), Refusal> {
        let variable = self.variable(name)?;
        let word = i16::try_from(value).map_err(|_| Refusal::Because("values are from -32768 to 32767".into()))?;
        match variable {
            Variable::Pin(number, _) if number >= self.chip.inputs.len() => {
                return Err(Refusal::Because("it is not an input".into()));
            }
            Variable::Pin(_, width) if value >> width > 0 => {
                return Err(Refusal::Because(format!("it has {}", count(width, "bit"))));
            }
            Variable::Pin(number, _) => self.simulator.set_input(number, word as u16),
            Variable::Stored(place, true) => {
                self.simulator.store(place, word as u16);
                self.simulator.settle();
            }
            Variable::Time | Variable::Stored(_, false) => return Err(Refusal::read_only()),
        }
        Ok(())
    }

    pub(super) fn variables(&self) -> String {
        let pins = self.chip.pins().take(30).map(|pin| pin.name.clone());
        let stores = OPEN_TO_SCRIPTS.iter().filter_map(|name| {
            let words = self.simulator.place(self.store_named(name)?).len();
            Some(format!("{name}[{}]", if words > 1 { "i" } else { "" }))
        });
        Vec::from_iter(pins.chain(stores)).join(", ") + " and time"
    }
}
