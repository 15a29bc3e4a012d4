//! The course's chips: their pins, their state and their usual cost.

mod behaviour;
mod computer;

pub(crate) use self::behaviour::Kind;
pub(crate) use self::computer::{COMPUTER, computer};
use crate::Edition;

#[derive(Debug)]
pub(crate) struct Model {
    pub(crate) name: &'static str,
    /// The project that builds it, or first has it as a part.
    pub(crate) project: u8,
    /// As HDL declares them. A `*` marks an input that only the tick reads, or an output that no input reaches.
    inputs: &'static str,
    outputs: &'static str,
    pub(crate) kind: Kind,
    /// The Nand gates of the usual design.
    pub(crate) gates: u64,
}

/// A register or a memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Store {
    pub(crate) name: &'static str,
    pub(crate) address_bits: usize,
    pub(crate) width: usize,
}

const fn model(
    name: &'static str,
    project: u8,
    inputs: &'static str,
    outputs: &'static str,
    kind: Kind,
    gates: u64,
) -> Model {
    Model {
        name,
        project,
        inputs,
        outputs,
        kind,
        gates,
    }
}

const TWO_WORDS: &str = "a[16] b[16]";
const WORD: &str = "out[16]";
const ALU: &str = "x[16] y[16] zx nx zy ny f no";
const REGISTER: &str = "*in[16] *load";

/// In the order in which the course builds them.
#[rustfmt::skip]
pub(crate) static MODELS: [Model; 40] = [
    model("Nand", 1, "a b", "out", Kind::Nand, 1),
    model("Not", 1, "in", "out", Kind::Not, 1),
    model("And", 1, "a b", "out", Kind::And, 2),
    model("Or", 1, "a b", "out", Kind::Or, 3),
    model("Xor", 1, "a b", "out", Kind::Xor, 4),
    model("Mux", 1, "a b sel", "out", Kind::Mux, 4),
    model("DMux", 1, "in sel", "a b", Kind::DMux, 4),
    model("Nand16", 1, TWO_WORDS, WORD, Kind::Nand, 16),
    model("Not16", 1, "in[16]", WORD, Kind::Not, 16),
    model("And16", 1, TWO_WORDS, WORD, Kind::And, 32),
    model("Or16", 1, TWO_WORDS, WORD, Kind::Or, 48),
    model("Xor16", 1, TWO_WORDS, WORD, Kind::Xor, 64),
    model("Mux16", 1, "a[16] b[16] sel", WORD, Kind::Mux, 49),
    model("Or8Way", 1, "in[8]", "out", Kind::Any, 21),
    model("Mux4Way16", 1, "a[16] b[16] c[16] d[16] sel[2]", WORD, Kind::Mux, 147),
    model("Mux8Way16", 1, "a[16] b[16] c[16] d[16] e[16] f[16] g[16] h[16] sel[3]", WORD, Kind::Mux, 343),
    model("DMux4Way", 1, "in sel[2]", "a b c d", Kind::DMux, 12),
    model("DMux8Way", 1, "in sel[3]", "a b c d e f g h", Kind::DMux, 28),
    model("HalfAdder", 2, "a b", "sum carry", Kind::Adder, 5),
    model("FullAdder", 2, "a b c", "sum carry", Kind::Adder, 9),
    model("Add16", 2, TWO_WORDS, WORD, Kind::Add, 140),
    model("Inc16", 2, "in[16]", WORD, Kind::Increment, 76),
    model("ALUNoStat", 2, ALU, WORD, Kind::AluWithoutFlags, 514),
    model("ALU", 2, ALU, "out[16] zr ng", Kind::Alu, 560),
    model("DFF", 3, "*in", "out", Kind::Storage, 0),
    model("Bit", 3, "*in *load", "out", Kind::Storage, 4),
    model("Register", 3, REGISTER, WORD, Kind::Storage, 49),
    model("RAM8", 3, "*in[16] *load address[3]", WORD, Kind::Storage, 763),
    model("RAM64", 3, "*in[16] *load address[6]", WORD, Kind::Storage, 6_475),
    model("RAM512", 3, "*in[16] *load address[9]", WORD, Kind::Storage, 52_171),
    model("RAM4K", 3, "*in[16] *load address[12]", WORD, Kind::Storage, 417_739),
    model("RAM16K", 3, "*in[16] *load address[14]", WORD, Kind::Storage, 1_671_115),
    model("PC", 3, "*in[16] *load *inc *reset", WORD, Kind::Counter, 223),
    model("ARegister", 5, REGISTER, WORD, Kind::Storage, 49),
    model("DRegister", 5, REGISTER, WORD, Kind::Storage, 49),
    model("Screen", 5, "*in[16] *load address[13]", WORD, Kind::Storage, 835_531),
    model("Keyboard", 5, "", WORD, Kind::Given, 0),
    model("ROM32K", 5, "address[15]", WORD, Kind::Given, 0),
    model("Memory", 5, "*in[16] *load address[15]", WORD, Kind::Memory, 2_506_748),
    model("CPU", 5, "inM[16] instruction[16] *reset", "outM[16] writeM *addressM[15] *pc[15]", Kind::Cpu, 1_010),
];

/// A chip that the web IDE has built in, and that is none of the course's.
struct WebExtra {
    name: &'static str,
    model: &'static str,
    /// The course's chip whose work it does.
    counts_as: &'static str,
}

#[rustfmt::skip]
static WEB_EXTRAS: [WebExtra; 5] = [
    WebExtra { name: "Nand16", model: "Nand16", counts_as: "Nand" },
    WebExtra { name: "XOr", model: "Xor", counts_as: "Xor" },
    WebExtra { name: "Xor16", model: "Xor16", counts_as: "Xor" },
    WebExtra { name: "XOr16", model: "Xor16", counts_as: "Xor" },
    WebExtra { name: "ALUNoStat", model: "ALUNoStat", counts_as: "ALU" },
];

fn web_extra(name: &str) -> Option<&'static WebExtra> {
    WEB_EXTRAS.iter().find(|extra| extra.name == name)
}

/// What the course makes of a chip's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lesson {
    pub project: u8,
    /// A chip may be made of those with a lower number.
    pub order: usize,
    /// Whether students are given it, and do not build it.
    pub is_given: bool,
    /// Whether the official simulator has it. The web IDE has them all.
    pub is_built_in: bool,
}

pub fn lesson(name: &str) -> Option<Lesson> {
    if name == COMPUTER {
        return Some(Lesson {
            project: 5,
            order: MODELS.len(),
            is_given: false,
            is_built_in: false,
        });
    }
    let model = Model::named(name)?;
    Some(Lesson {
        project: model.project,
        order: model.number(),
        is_built_in: model.is_built_in(),
        is_given: ["Nand", "DFF", "ARegister", "DRegister", "Screen", "Keyboard", "ROM32K"].contains(&name),
    })
}

/// The same for any name that the edition knows.
pub fn lesson_in(edition: Edition, name: &str) -> Option<Lesson> {
    if edition == Edition::Desktop {
        return lesson(name);
    }
    let lesson = lesson(web_extra(name).map_or(name, |extra| extra.counts_as))?;
    Some(Lesson {
        is_built_in: true,
        ..lesson
    })
}

/// A pin's name and width, and whether it is clocked.
type PinSketch = (&'static str, usize, bool);

impl Model {
    /// One of the course's.
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        Self::in_the_web_ide(name).filter(|_| web_extra(name).is_none())
    }

    pub(crate) fn in_the_web_ide(name: &str) -> Option<&'static Self> {
        let name = web_extra(name).map_or(name, |extra| extra.model);
        MODELS.iter().find(|model| model.name == name)
    }

    /// The model behind a class of the official simulator, some of which take pins of any width.
    pub(crate) fn of_class(class: &str, is_wide: bool) -> Option<&'static Self> {
        match class {
            "And16" | "Or16" | "Mux16" => None,
            "And" | "Or" | "Xor" | "Mux" if is_wide => MODELS.iter().find(|model| model.name == format!("{class}16")),
            _ => Self::named(class).filter(|model| model.is_built_in()),
        }
    }

    pub(crate) fn number(&self) -> usize {
        MODELS.element_offset(self).expect("every model is in the table")
    }

    /// Whether the desktop simulator has it.
    pub(crate) fn is_built_in(&self) -> bool {
        !matches!(self.kind, Kind::Memory | Kind::Cpu)
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = PinSketch> {
        pins(self.inputs)
    }

    pub(crate) fn outputs(&self) -> impl Iterator<Item = PinSketch> {
        pins(self.outputs)
    }

    pub(crate) fn stores(&self) -> Vec<Store> {
        let stores_of = |names: [&str; 3]| {
            names
                .into_iter()
                .filter_map(Self::named)
                .flat_map(Self::stores)
                .collect()
        };
        match self.kind {
            Kind::Memory => stores_of(["RAM16K", "Screen", "Keyboard"]),
            Kind::Cpu => stores_of(["ARegister", "DRegister", "PC"]),
            Kind::Storage | Kind::Counter | Kind::Given => {
                let address = self.inputs().find(|(name, ..)| *name == "address");
                vec![Store {
                    name: self.name,
                    address_bits: address.map_or(0, |(_, width, _)| width),
                    width: self.outputs().map(|(_, width, _)| width).sum(),
                }]
            }
            _ => Vec::new(),
        }
    }
}

impl Store {
    pub(crate) fn words(self) -> usize {
        1 << self.address_bits
    }

    /// Whether its contents come from outside the chip.
    pub(crate) fn is_given(self) -> bool {
        matches!(self.name, "Keyboard" | "ROM32K")
    }
}

fn pins(list: &'static str) -> impl Iterator<Item = PinSketch> {
    list.split_whitespace().map(|pin| {
        let plain = pin.trim_start_matches('*').trim_end_matches(']');
        let (name, width) = plain.split_once('[').unwrap_or((plain, "1"));
        (
            name,
            width.parse().expect("the table has numbers"),
            pin.starts_with('*'),
        )
    })
}
