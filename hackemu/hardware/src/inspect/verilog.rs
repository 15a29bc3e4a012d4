//! A chip as synthesisable Verilog: a module for each kind of part, with the same pins and wires.

use std::fmt::Write;
use std::sync::LazyLock;

use hack_source::{Diagnostic, grouped, quote};
use rustc_hash::FxHashSet;

use super::spelt_out;
use crate::chip::{Chip, FALSE, FIRST_INPUT, Net, Part, Pin, TRUE, bits, by_pin};
use crate::codes;
use crate::course::{Kind, Model};

/// The words without `_` that Verilog, SystemVerilog or Icarus reserve, and our `clk`.
static RESERVED: LazyLock<FxHashSet<&str>> =
    LazyLock::new(|| include_str!("verilog-keywords.txt").split_whitespace().collect());

/// Of parts, in all modules. That is some seconds of writing.
const MOST_PINS: usize = 2_500_000;

const ALU: &str = "\
wire [15:0] left = (zx ? 16'd0 : x) ^ {16{nx}};
wire [15:0] right = (zy ? 16'd0 : y) ^ {16{ny}};
assign out = (f ? left + right : left & right) ^ {16{no}};";

const FLAGS: &str = "\
assign zr = out == 0;
assign ng = out[15];";

/// What stands around the ALU.
const CPU: [&str; 2] = [
    "\
reg [15:0] a = 0, d = 0, counter = 0;
wire computes, reads_m, zx, nx, zy, ny, f, no, to_a, to_d, to_m, if_less, if_zero, if_more;
assign {computes, reads_m} = {instruction[15], instruction[12]};
assign {zx, nx, zy, ny, f, no, to_a, to_d, to_m, if_less, if_zero, if_more} = instruction[11:0];
wire [15:0] x = d, y = reads_m ? inM : a;
wire [15:0] out;",
    "\
wire jumps = computes & (out[15] ? if_less : out == 0 ? if_zero : if_more);
always @(posedge clk) begin
    if (!computes | to_a) a <= computes ? out : instruction;
    if (computes & to_d) d <= out;
    counter <= reset ? 16'd0 : jumps ? a : counter + 16'd1;
end
assign {outM, writeM, addressM, pc} = {out, computes & to_m, a[14:0], counter[14:0]};",
];

const MEMORY: &str = "\
reg [15:0] words [0:24575];
integer i;
initial for (i = 0; i < 24576; i = i + 1) words[i] = 0;
wire is_keyboard = &address[14:13];
always @(posedge clk) if (load & !is_keyboard) words[address] <= in;
assign out = is_keyboard ? key_code : words[address];
assign screen_word = words[{2'b10, screen_address}];";

/// Stores load at the rising edge of `clk`, which is the tock. A keyboard is the further input `key_code`, and a
/// display reads the first screen through `screen_address` and `screen_word`.
pub fn verilog(chip: &Chip) -> Result<String, Diagnostic> {
    let refusal =
        |why: &str| codes::CANNOT_SHOW.error(format!("{} cannot be written as Verilog: {why}", quote(&chip.name)));
    if chip.size.has_race {
        return Err(refusal("an input in it has two sources"));
    }
    if chip.size.reads_clock {
        return Err(refusal("it uses `clk` as data, which would race with the flip-flops"));
    }
    let family = chip.family();
    let parts = family.iter().flat_map(|member| &member.parts);
    if parts
        .map(|part| part.chip.inputs.len() + part.chip.outputs.len())
        .sum::<usize>()
        > MOST_PINS
    {
        return Err(refusal(&format!("its parts have over {} pins", grouped(MOST_PINS))));
    }
    let mut text = format!(
        "// {}, from HDL. The last module is the chip itself.\n",
        identifier(&chip.name)
    );
    if has_part(chip, "ROM32K") {
        text += "`ifndef ROM_FILE\n`define ROM_FILE \"Program.hack\"\n`endif\n";
    }
    let mut written = FxHashSet::default();
    for member in family {
        let name = module_name(member, chip);
        if written.insert(name.clone()) {
            text += &format!("\nmodule {name}({});\n", ports(member).join(", "));
            text += &member
                .model
                .map_or_else(|| structure(member, chip), |model| behaviour(model, member));
            text += "endmodule\n";
        }
    }
    Ok(text)
}

fn has_part(chip: &Chip, name: &str) -> bool {
    let has = |name| Model::named(name).is_some_and(|model| chip.size.models >> model.number() & 1 == 1);
    has(name) || matches!(name, "Screen" | "Keyboard") && has("Memory")
}

/// The inputs that HDL has no need of.
fn extras(chip: &Chip) -> impl Iterator<Item = (&'static str, usize)> {
    let is_given = chip.model.is_some_and(|model| model.kind == Kind::Given);
    let clock = (chip.size.stores > 0 && !is_given).then_some(("clk", 1));
    let keyboard = has_part(chip, "Keyboard").then_some(("key_code", 16));
    let display = has_part(chip, "Screen").then_some(("screen_address", 13));
    [clock, keyboard, display].into_iter().flatten()
}

/// A built-in chip may be used beside a file of its name, and in the web edition so may a file of another folder.
fn module_name(chip: &Chip, top: &Chip) -> String {
    match chip {
        _ if std::ptr::eq(chip, top) => identifier(&chip.name),
        _ if chip.is_built_in() => format!("{}_built_in", chip.name),
        _ if chip.name == top.name => format!("{}_as_part", chip.name),
        _ => identifier(&chip.name),
    }
}

/// HDL has no `_`, so names with one are free for what Verilog does not allow.
fn identifier(name: &str) -> String {
    if RESERVED.contains(name) {
        return format!("{name}_");
    }
    spelt_out(name, |character| character.is_ascii_alphanumeric())
}

fn range(width: usize) -> String {
    if width > 1 {
        format!("[{}:0] ", width - 1)
    } else {
        String::new()
    }
}

fn ports(chip: &Chip) -> Vec<String> {
    let port = |direction, pin: &Pin| format!("{direction} {}{}", range(pin.width()), identifier(&pin.name));
    let extras = extras(chip).map(|(name, width)| format!("input {}{name}", range(width)));
    let inputs = chip.inputs.iter().map(|pin| port("input", pin));
    let outputs = chip.outputs.iter().map(|pin| port("output", pin));
    let display = has_part(chip, "Screen").then(|| "output [15:0] screen_word".to_owned());
    extras.chain(inputs).chain(outputs).chain(display).collect()
}

/// Where a net is found: a vector, its width, and the bit.
#[derive(Clone, PartialEq)]
struct VectorBit(String, usize, usize);

fn structure(chip: &Chip, top: &Chip) -> String {
    let mut text = String::new();
    let mut places = vec![VectorBit(String::new(), 0, 0); FIRST_INPUT as usize];
    let mut declare = |name: String, width| places.extend((0..width).map(|bit| VectorBit(name.clone(), width, bit)));
    chip.inputs
        .iter()
        .for_each(|pin| declare(identifier(&pin.name), pin.width()));
    for (number, part) in chip.parts.iter().enumerate() {
        for pin in &part.chip.outputs {
            let _ = writeln!(text, "    wire {}{};", range(pin.width()), output_wire(number, pin));
            declare(output_wire(number, pin), pin.width());
        }
    }
    let mut display = "screen_word";
    for (number, part) in chip.parts.iter().enumerate() {
        let mut connections = connections(number, part, &places);
        if has_part(&part.chip, "Screen") {
            connections.push(format!(".screen_word({})", std::mem::take(&mut display)));
        }
        let connections = connections.join(", ");
        let _ = writeln!(
            text,
            "    {} part_{number}({connections});",
            module_name(&part.chip, top)
        );
    }
    for pin in &chip.internals {
        let _ = writeln!(
            text,
            "    wire {}{} = {};",
            range(pin.width()),
            identifier(&pin.name),
            bus(&pin.nets, &places)
        );
    }
    for pin in &chip.outputs {
        let _ = writeln!(
            text,
            "    assign {} = {};",
            identifier(&pin.name),
            bus(&pin.nets, &places)
        );
    }
    text
}

/// Without its first word, this would be how a name with a character of that number is spelt out.
fn output_wire(part: usize, pin: &Pin) -> String {
    format!("from_part_{part}_{}", identifier(&pin.name))
}

fn connections(number: usize, part: &Part, places: &[VectorBit]) -> Vec<String> {
    let extras = extras(&part.chip).map(|(name, _)| (name.to_owned(), name.to_owned()));
    let inputs = by_pin(&part.chip.inputs, &part.inputs).map(|(pin, nets)| (identifier(&pin.name), bus(nets, places)));
    let outputs = part
        .chip
        .outputs
        .iter()
        .map(|pin| (identifier(&pin.name), output_wire(number, pin)));
    extras
        .chain(inputs)
        .chain(outputs)
        .map(|(pin, wire)| format!(".{pin}({wire})"))
        .collect()
}

/// Neighbouring bits are written as one slice.
fn bus(nets: &[Net], places: &[VectorBit]) -> String {
    let is_constant = |net: Net| matches!(net, FALSE | TRUE);
    let continues = |&low: &Net, &high: &Net| match is_constant(low) {
        true => is_constant(high),
        false => high == low + 1 && places[low as usize].0 == places[high as usize].0,
    };
    let piece = |run: &[Net]| match &places[run[0] as usize] {
        _ if is_constant(run[0]) => format!(
            "{}'b{}",
            run.len(),
            run.iter()
                .rev()
                .map(|&net| if net == TRUE { '1' } else { '0' })
                .collect::<String>()
        ),
        VectorBit(name, width, _) if *width == run.len() => name.clone(),
        VectorBit(name, _, bit) if run.len() == 1 => format!("{name}[{bit}]"),
        VectorBit(name, _, low) => format!("{name}[{}:{low}]", low + run.len() - 1),
    };
    match &Vec::from_iter(nets.chunk_by(continues).rev().map(piece))[..] {
        [only] => only.clone(),
        pieces => format!("{{{}}}", pieces.join(", ")),
    }
}

fn behaviour(model: &Model, chip: &Chip) -> String {
    let width = bits(&chip.outputs);
    let last_address = model.stores().first().map_or(0, |store| store.words() - 1);
    let names = |pins: &[Pin]| Vec::from_iter(pins.iter().map(|pin| pin.name.clone()));
    let register = |update: &str| {
        format!(
            "reg {}value = 0;\nalways @(posedge clk) {update};\nassign out = value;",
            range(width)
        )
    };
    let memory = |more: &str| {
        format!(
            "reg [15:0] words [0:{last_address}];\ninteger i;\ninitial begin\n    \
             for (i = 0; i <= {last_address}; i = i + 1) words[i] = 0;\n{more}end\nassign out = words[address];"
        )
    };
    let body = match (model.kind, chip.inputs.len()) {
        (Kind::Nand, _) => "assign out = ~(a & b);".into(),
        (Kind::Not, _) => "assign out = ~in;".into(),
        (Kind::And, _) => "assign out = a & b;".into(),
        (Kind::Or, _) => "assign out = a | b;".into(),
        (Kind::Xor, _) => "assign out = a ^ b;".into(),
        (Kind::Mux, pins) => {
            let ways = names(&chip.inputs[..pins - 1]);
            let others: String = (1..ways.len())
                .map(|way| format!("sel == {way} ? {} : ", ways[way]))
                .collect();
            format!("assign out = {others}a;")
        }
        (Kind::DMux, _) => {
            let ways = names(&chip.outputs).into_iter().enumerate();
            Vec::from_iter(ways.map(|(way, name)| format!("assign {name} = in & (sel == {way});"))).join("\n")
        }
        (Kind::Any, _) => "assign out = |in;".into(),
        (Kind::Adder, 2) => "assign sum = a ^ b;\nassign carry = a & b;".into(),
        (Kind::Adder, _) => "assign sum = a ^ b ^ c;\nassign carry = a & b | c & (a ^ b);".into(),
        (Kind::Add, _) => "assign out = a + b;".into(),
        (Kind::Increment, _) => "assign out = in + 16'd1;".into(),
        (Kind::AluWithoutFlags, _) => ALU.into(),
        (Kind::Alu, _) => [ALU, FLAGS].join("\n"),
        (Kind::Storage, 1) => register("value <= in"),
        (Kind::Storage, 2) => register("if (load) value <= in"),
        (Kind::Storage, _) => memory("") + "\nalways @(posedge clk) if (load) words[address] <= in;",
        (Kind::Counter, _) => register("value <= reset ? 16'd0 : load ? in : inc ? value + 16'd1 : value"),
        (Kind::Given, 0) => "assign out = key_code;".into(),
        (Kind::Given, _) => memory("    $readmemb(`ROM_FILE, words);\n"),
        (Kind::Memory, _) => MEMORY.into(),
        (Kind::Cpu, _) => [CPU[0], ALU, CPU[1]].join("\n"),
    };
    let display = (model.name == "Screen").then_some("assign screen_word = words[screen_address];");
    hack_source::indented(body.lines().chain(display), "    ")
}
