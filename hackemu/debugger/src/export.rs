//! A program as one HTML file, which plays it on a CPU of its own.

use std::io::Write;

use assembler::Dialect;
use assembler::memory::SP;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use hack_machine::{Cpu, CpuOptions, Machine};
use hack_source::page;
use serde_json::json;
use vmtranslator::Clock;

const MODULES: [(&str, &str); 8] = hack_source::modules![
    "page/display.js",
    "page/dom.js",
    "page/keyboard.js",
    "player/cpu.js",
    "player/idle.js",
    "player/keys.js",
    "player/main.js",
    "player/player.js"
];

/// The page for a CPU that was made with `options` and has not yet run.
pub fn export(name: &str, cpu: &Cpu, options: CpuOptions, clock: Clock) -> String {
    let game = json!({
        "name": name,
        "rom": packed(cpu.program().map_or(&[], |program| program.words())),
        "hertz": clock.hertz(),
        "cpu": {
            "sp": cpu.ram()[usize::from(SP)],
            "hasShifts": options.dialect == Dialect::Huji,
            "jumpsToNewA": options.jump_to_new_a,
        },
    });
    include_str!("../player/index.html")
        .replace("/* MODULES */", &page::import_map(&MODULES))
        .replace("/* GAME */", &page::data(&game))
}

fn packed(rom: &[u16]) -> String {
    let bytes: Vec<u8> = rom.iter().flat_map(|word| word.to_le_bytes()).collect();
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    let compressed = encoder.write_all(&bytes).and_then(|()| encoder.finish());
    STANDARD.encode(compressed.expect("memory takes any write"))
}
