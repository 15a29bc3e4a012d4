//! Cycles as a page that steps through them. `page/types.d.ts` describes the data.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use hack_batch::Stop;
use hack_source::{files, page};
use serde_json::{Value, json};

use super::Mic1;
use super::cycle::FIRST_SP;
use crate::binary::HEADER_BYTES;
use crate::micro::*;
use crate::program::Program;
use crate::sections::{Section, sections};

/// A page of more would be slow to open.
const MOST_CYCLES: u64 = 10_000;
/// Of a longer listing only the lines that ran are shown.
const MOST_LINES: usize = 5_000;
const LONGEST_LINE: usize = 200;
const MOST_VARIABLES: usize = 300;

const MODULES: [(&str, &str); 5] = hack_source::modules![
    "page/listing.js",
    "page/main.js",
    "page/panels.js",
    "page/path.js",
    "page/recording.js"
];

#[derive(Default)]
struct Recording {
    cycles: Vec<Value>,
    micro_addresses: BTreeSet<u16>,
    /// Those of the IJVM instructions that were begun.
    addresses: BTreeSet<i32>,
}

impl Mic1 {
    /// Takes the first cycles, and writes them as a page that needs no other file.
    pub fn write_page(&mut self, cycles: u64, out: &mut dyn Write) -> io::Result<Result<(), Stop>> {
        let first_registers = self.core.state.registers;
        let mut recording = Recording::default();
        let ending = self.record(cycles.min(MOST_CYCLES), &mut recording);
        let end = match &ending {
            Err(stop) => json!({ "kind": "fault", "message": stop.diagnostic.message() }),
            Ok(()) if self.has_halted => json!({ "kind": "halt" }),
            Ok(()) if cycles < MOST_CYCLES => json!({ "kind": "asked" }),
            Ok(()) => json!({ "kind": "full" }),
        };
        let micros = recording.micro_addresses.iter().map(|&it| (it, self.describe(it)));
        let trace = json!({
            "name": self.program.as_ref().map_or("A microprogram".into(), |program| files::name(program.name.as_ref())),
            "registers": REGISTERS,
            "firstRegisters": first_registers,
            "stackBottom": FIRST_SP + 1,
            "micros": BTreeMap::from_iter(micros),
            "program": self.program.as_ref().map(|program| describe_program(program, &recording.addresses)),
            "cycles": recording.cycles,
            "end": end,
        });
        let html = include_str!("../../page/trace.html")
            .replace("/* STYLE */", include_str!("../../page/style.css"))
            .replace("/* MODULES */", &page::import_map(&MODULES));
        out.write_all(html.replace("/* DATA */", &page::data(&trace)).as_bytes())?;
        Ok(ending)
    }

    fn record(&mut self, cycles: u64, recording: &mut Recording) -> Result<(), Stop> {
        self.look_ahead()?;
        while !self.has_halted && self.core.cycles < cycles {
            let mpc = self.core.state.mpc;
            let instructions = self.core.instructions;
            let buses = self.step()?;
            let state = &self.core.state;
            let begun = (self.core.instructions != instructions).then_some(self.core.at);
            recording.micro_addresses.insert(mpc);
            recording.addresses.extend(begun);
            recording.cycles.push(json!({
                "mpc": mpc,
                "after": state.registers,
                "buses": [buses.b, buses.alu, buses.c],
                "word": state.addressed(),
                "begins": begun,
            }));
            self.look_ahead()?;
        }
        Ok(())
    }

    fn describe(&self, address: u16) -> Value {
        let micro = self.microprogram.store[usize::from(address)];
        let is_used = micro.targets != 0 || micro.jam & (JAMN | JAMZ) != 0;
        let source = SOURCES
            .get(usize::from(micro.source))
            .filter(|_| is_used && micro.alu & ENB != 0);
        let requests = REQUESTS.iter().filter(|(_, bit)| micro.requests & bit != 0);
        json!({
            "name": self.microprogram.name(address),
            "text": self.microprogram.text(address),
            "source": source.map(|&(_, register)| REGISTERS[register]),
            "usesAlu": is_used,
            "usesH": is_used && micro.alu & ENA != 0,
            "targets": Vec::from_iter(micro.written().map(|register| REGISTERS[register])),
            "requests": Vec::from_iter(requests.map(|(word, _)| word)),
        })
    }
}

/// As much of a program as the instructions at the `addresses` need.
fn describe_program(program: &Program, addresses: &BTreeSet<i32>) -> Value {
    let listing = program.listing();
    let source = &listing.source;
    let mut instructions = BTreeMap::new();
    let mut methods = BTreeMap::new();
    let mut lines_run = BTreeSet::new();
    let sections = sections(&program.binary, &program.table);
    for &address in addresses {
        let Some((_, &span)) = listing.places.range(..=address).next_back() else {
            continue;
        };
        let method = listing
            .methods
            .range(..=address)
            .next_back()
            .map_or(0, |(&start, _)| start);
        methods
            .entry(method)
            .or_insert_with(|| describe_method(program, method, &sections));
        let line = source.line_number(span);
        lines_run.insert(line);
        instructions.insert(
            address,
            json!({ "line": line, "method": method, "text": cut(source.slice(span)) }),
        );
    }
    let is_short = source.line(MOST_LINES + 1).is_none();
    let lines = (1..).map_while(|number| Some((number, cut(source.slice(source.line(number)?)))));
    let lines = lines.filter(|(number, _)| is_short || lines_run.contains(number));
    json!({ "lines": Vec::from_iter(lines), "isWhole": is_short, "instructions": instructions, "methods": methods })
}

/// The variables of a binary are named as in its disassembly.
fn describe_method(program: &Program, start: i32, sections: &[Section]) -> Value {
    let section = sections
        .iter()
        .find(|section| section.method.map_or(0, |(_, method)| method.code - HEADER_BYTES) == start);
    let made_up = || {
        let slots = 0..section.map_or(0, Section::slots);
        Vec::from_iter(slots.map(|slot| (start == 0 || slot > 0).then(|| format!("v{slot}"))))
    };
    let names = program.variables.get(&start).cloned().unwrap_or_else(made_up);
    json!({
        "name": program.listing().method_at(start),
        "slots": names.len(),
        "variables": Vec::from_iter(names.iter().take(MOST_VARIABLES)),
    })
}

fn cut(text: &str) -> String {
    text.chars().take(LONGEST_LINE).collect()
}
