//! `Memory.tst` loops until someone holds a key. In the official simulator's batch mode nobody can, so it never ends.
//!
//! Here a loop that waits for a value is watched. Once a pass has changed nothing, it would never end, and the value
//! is pressed as a key until it has. So no script that ends there is changed.

use hack_script::{Fault, Value, Wait};
use hack_source::quote;

use super::Bench;
use crate::codes;

#[derive(Default)]
pub(super) struct Finger {
    /// All stores, before the last pass whose number was a power of two.
    before: Option<Vec<u16>>,
    /// The pass from which the key has been down.
    pressed_at: Option<u64>,
}

impl Bench {
    pub(super) fn attend(&mut self, wait: Wait) -> Result<(), Fault> {
        let Wait::Pass {
            variable,
            value,
            passes,
        } = wait
        else {
            if std::mem::take(&mut self.finger).pressed_at.is_some() {
                self.hold_key(0);
            }
            return Ok(());
        };
        let is_stuck = self
            .finger
            .before
            .take()
            .is_some_and(|before| before == self.simulator.memory);
        if !is_stuck {
            let since = passes - self.finger.pressed_at.unwrap_or(0);
            self.finger.before = since.is_power_of_two().then(|| self.simulator.memory.clone());
            return Ok(());
        }
        let has_keyboard = self.store_named("Keyboard").is_some();
        if has_keyboard && self.finger.pressed_at.is_none() {
            self.finger.pressed_at = Some(passes);
            self.hold_key(value as u16);
            return Ok(());
        }
        let stays = match self.get(variable) {
            Ok(Value::Number(number)) => format!("{} stays {number}", quote(variable.text())),
            _ => "the chip does not change any more".to_owned(),
        };
        let error = if has_keyboard {
            codes::STUCK
                .error(format!("key {value} is held down, but {stays}"))
                .help("the `out` of `Keyboard` must reach it; in `Memory`, when `address` is 24576")
        } else {
            codes::STUCK
                .error(format!("this loop waits for {value}, but {stays}"))
                .note("a key would be pressed for it, if the chip had the built-in `Keyboard` among its parts")
        };
        Err(Fault::new(error.message().to_owned(), error))
    }

    fn hold_key(&mut self, key: u16) {
        for store in 0..self.simulator.stores.len() {
            if self.simulator.stores[store].0.name == "Keyboard" {
                self.simulator.fill(store, &[key]);
            }
        }
    }
}
