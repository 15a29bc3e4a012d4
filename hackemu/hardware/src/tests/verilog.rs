//! Our Verilog under Icarus, against the simulator.

use std::fmt::Write;
use std::process::Command;

use fastrand::Rng;
use hack_source::Report;
use hack_source::files::Memory;
use hack_testing::seeds;

use super::engine::word;
use super::{library, load, random};
use crate::engine::Simulator;
use crate::{Chip, Edition};

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_runs_random_chips_as_the_simulator_does() {
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let (design, files) = random::chips(random);
        if let Ok(chip) = load(&files, &design.name, &mut Report::new()) {
            compare(&chip, 20, random, &format!("seed {seed}"));
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_runs_the_web_ides_further_chips_as_the_simulator_does() {
    let no_files = Memory::new();
    for name in ["Nand16", "Xor16", "ALUNoStat", "Memory", "CPU"] {
        let chip = library(&no_files, Edition::Web).chip(name, &mut Report::new()).unwrap();
        compare(&chip, 2000, &mut Rng::with_seed(0), name);
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_takes_names_that_are_reserved_or_like_our_own() {
    let reserved = include_str!("../inspect/verilog-keywords.txt").split_whitespace();
    // The last is spelt out as `part_100_out`.
    let names = reserved
        .chain(["a.b", "a-b", "part\u{100}out"])
        .filter(|&name| name != "clk");
    let parts: String = names.map(|name| format!("Not(in=in, out={name});")).collect();
    let text = format!("CHIP A {{ IN in; OUT out; PARTS: {parts} Not(in=wone, out=out); }}");
    let chip = load(&Memory::new().with("A.hdl", text), "A", &mut Report::new()).unwrap();
    compare(&chip, 20, &mut Rng::with_seed(0), "names");
}

fn compare(chip: &Chip, cycles: usize, random: &mut Rng, title: &str) {
    let folder = tempfile::tempdir().unwrap();
    let run = |command: &str, arguments: &[&str]| {
        let output = Command::new(command)
            .args(arguments)
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let rom: Vec<u16> = (0..32768u16).map(|address| address.wrapping_mul(40503) ^ 77).collect();
    let text: String = rom.iter().map(|word| format!("{word:016b}\n")).collect();
    std::fs::write(folder.path().join("Program.hack"), text).unwrap();
    let mut simulator = Simulator::new(chip);
    for (number, (store, _)) in chip.stores().iter().enumerate() {
        match store.name {
            "ROM32K" => simulator.fill(number, &rom),
            "Keyboard" => simulator.fill(number, &[75]),
            _ => {}
        }
    }
    let mut text = crate::verilog(chip).unwrap();
    let head = text
        .lines()
        .rfind(|line| line.starts_with("module"))
        .unwrap()
        .to_owned();
    let extras = [("clk,", "clk"), ("key_code", "16'd75"), ("screen_address", "13'd0")];
    let mut ports: Vec<_> = extras
        .iter()
        .filter(|(port, _)| head.contains(port))
        .map(|(_, wire)| wire.to_string())
        .collect();
    text += "module bench;\nreg clk = 0;\n";
    for (number, pin) in chip.inputs.iter().chain(&chip.outputs).enumerate() {
        let kind = if number < chip.inputs.len() { "reg" } else { "wire" };
        writeln!(text, "{kind} [{}:0] p{number};", pin.width() - 1).unwrap();
        ports.push(format!("p{number}"));
    }
    ports.extend(head.contains("screen_word").then(String::new));
    writeln!(text, "{} chip({});\ninitial begin", chip.name, ports.join(", ")).unwrap();
    let mut expected = String::new();
    for _ in 0..cycles {
        for (number, pin) in chip.inputs.iter().enumerate() {
            let value = word(random, pin.width());
            simulator.set_input(number, value);
            writeln!(text, "p{number} = {value};").unwrap();
        }
        simulator.run(1);
        text += "#1 clk = 1; #1 clk = 0;\n";
        for number in (chip.inputs.len()..).take(chip.outputs.len()) {
            writeln!(text, "$display(\"%0d\", p{number});").unwrap();
            writeln!(expected, "{}", simulator.pin(number)).unwrap();
        }
    }
    std::fs::write(folder.path().join("chip.v"), text + "end\nendmodule\n").unwrap();
    run("iverilog", &["-g2012", "-o", "chip", "chip.v"]);
    assert_eq!(run("vvp", &["chip"]), expected, "{title}");
}
