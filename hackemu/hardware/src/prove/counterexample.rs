//! Inputs on which a chip is wrong.

use std::fmt;

use assembler::Instruction;

use crate::notation::{CYCLE, signed};

#[derive(Clone, Debug)]
pub struct Counterexample {
    /// The inputs of each cycle from the start. The pins are looked at in the last.
    pub(super) cycles: Vec<Vec<Setting>>,
    pub(super) pins: Vec<Difference>,
    /// The command of the last cycle after which they are.
    pub(super) ending: &'static str,
}

#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub(super) name: String,
    pub(super) width: usize,
    pub(super) value: u16,
}

#[derive(Clone, Debug)]
pub(super) struct Difference {
    pub(super) name: String,
    pub(super) width: usize,
    pub(super) expected: u16,
    pub(super) actual: u16,
    pub(super) is_wrong: bool,
}

impl Counterexample {
    /// The commands of a script that lead to the difference, a cycle to a line.
    pub fn script(&self) -> String {
        let mut text = String::new();
        for (index, settings) in self.cycles.iter().enumerate() {
            let mut remarks = Vec::new();
            for Setting { name, width, value } in settings {
                match name.as_str() {
                    "Keyboard[]" if *value == 0 => {}
                    "Keyboard[]" => remarks.push(format!("with key {} down", *value as i16)),
                    "ROM32K[]" => remarks.push(Instruction::decode(*value).to_string()),
                    "instruction" => {
                        text += &format!("set {name} %B{value:016b}, ");
                        remarks.push(Instruction::decode(*value).to_string());
                    }
                    _ => text += &format!("set {name} {}, ", signed(*value, *width)),
                }
            }
            text += if index + 1 == self.cycles.len() {
                self.ending
            } else {
                CYCLE
            };
            text += ";";
            if !remarks.is_empty() {
                text += &format!("  // {}", remarks.join(", "));
            }
            text += "\n";
        }
        text
    }

    /// The names of the pins that are wrong.
    pub fn wrong(&self) -> impl Iterator<Item = &str> {
        self.pins.iter().filter(|pin| pin.is_wrong).map(|pin| pin.name.as_str())
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.script().lines().try_for_each(|line| writeln!(f, "    {line}"))?;
        let cell = |value: u16, width: usize| match width {
            1 => value.to_string(),
            _ => format!("{} ({value:0width$b})", signed(value, width)),
        };
        let mut rows = vec![[String::new(), "expected".into(), "actual".into(), String::new()]];
        for pin in &self.pins {
            let mark = match (pin.is_wrong, pin.expected == pin.actual) {
                (true, _) => "<- differs",
                (false, false) => "does not count here",
                (false, true) => "",
            };
            rows.push([
                pin.name.clone(),
                cell(pin.expected, pin.width),
                cell(pin.actual, pin.width),
                mark.into(),
            ]);
        }
        write!(f, "\n{}", crate::inspect::aligned(&rows))
    }
}
