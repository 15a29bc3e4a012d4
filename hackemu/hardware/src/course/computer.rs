//! The course's computer, which is made of parts and has no model.

use hack_source::{Source, Span};

use crate::hdl::{Connection, Declaration, Slice, Use, Word};

pub(crate) const COMPUTER: &str = "Computer";
const PARTS: [&str; 3] = ["ROM32K", "CPU", "Memory"];
/// The pins of the memories, each with the CPU's pin that it meets.
const BUSES: [(&str, &str, &str); 6] = [
    ("ROM32K", "address", "pc"),
    ("ROM32K", "out", "instruction"),
    ("Memory", "in", "outM"),
    ("Memory", "load", "writeM"),
    ("Memory", "address", "addressM"),
    ("Memory", "out", "inM"),
];

/// Its three parts, joined by wires that have the names of the CPU's pins.
pub(crate) fn computer() -> Declaration {
    Declaration {
        name: word(COMPUTER),
        inputs: vec![(word("reset"), 1)],
        parts: PARTS.map(part).into(),
        ..Declaration::empty(&Source::new("the built-in Computer", ""))
    }
}

fn part(name: &str) -> Use {
    let connections = if name == "CPU" {
        let wires = BUSES.iter().map(|&(_, _, wire)| wire).chain(["reset"]);
        wires.map(|wire| connection(wire, wire)).collect()
    } else {
        let buses = BUSES.iter().filter(|(part, ..)| *part == name);
        buses.map(|(_, pin, wire)| connection(pin, wire)).collect()
    };
    Use {
        chip: word(name),
        connections,
        span: Span::default(),
    }
}

fn connection(pin: &str, wire: &str) -> Connection {
    let [pin, wire] = [pin, wire].map(|name| Slice {
        name: name.to_owned(),
        ..Slice::default()
    });
    Connection { pin, wire }
}

fn word(text: &str) -> Word {
    Word {
        text: text.to_owned(),
        span: Span::default(),
    }
}
