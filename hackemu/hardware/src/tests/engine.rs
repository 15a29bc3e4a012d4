//! The simulator against plain references, and against bad input.

use assembler::memory::KBD;
use fastrand::Rng;
use hack_machine::{Cpu, Machine};
use hack_source::files::{Files, Memory};
use hack_source::{Report, Source};
use hack_testing::seeds;

use super::plain::Plain;
use super::{library, load, random};
use crate::engine::Simulator;
use crate::prove::with_twins;

/// Often small, so that memories are read where they were written.
pub(super) fn word(random: &mut Rng, width: usize) -> u16 {
    let word = [random.u16(..), random.u16(..3), !0][random.usize(..3)];
    word & u16::MAX >> (16 - width)
}

#[test]
fn random_chips_run_as_they_do_part_by_part() {
    let (mut loops, mut twins) = (0, 0);
    for seed in seeds(600) {
        let random = &mut Rng::with_seed(seed);
        let (design, files) = random::chips(random);
        let mut report = Report::new();
        let Ok(chip) = load(&files, &design.name, &mut report) else {
            let code = report.first_error().and_then(|error| error.code());
            assert_eq!(code, Some(crate::codes::LOOP), "seed {seed}: {report}");
            loops += 1;
            continue;
        };
        let simpler = with_twins(&chip, 0);
        twins += simpler.family().iter().filter(|part| part.is_twin).count();
        let mut simulators = [&chip, &simpler].map(|chip| Simulator::new(chip));
        let mut plain = Plain::new(&design);
        for round in 0..30 {
            plain.inputs = design.inputs.iter().map(|(_, width)| word(random, *width)).collect();
            let cycles = random.u64(..3);
            plain.settle();
            for _ in 0..cycles {
                plain.store();
                plain.settle();
            }
            for simulator in &mut simulators {
                plain
                    .inputs
                    .iter()
                    .enumerate()
                    .for_each(|(pin, &word)| simulator.set_input(pin, word));
                if cycles == 1 && random.bool() {
                    simulator.tick();
                    simulator.tock();
                } else {
                    simulator.run(cycles);
                }
                let outputs: Vec<_> = (0..plain.outputs.len())
                    .map(|pin| simulator.pin(plain.inputs.len() + pin))
                    .collect();
                assert_eq!(outputs, plain.outputs, "seed {seed}, round {round}");
            }
        }
    }
    assert!(
        loops > 0 && loops < seeds(600).count() / 2 && twins > 0,
        "{loops} loops, {twins} twins"
    );
}

/// This holds the prover's idea of `CPU`, `Memory` and `Computer` to the emulator's.
#[test]
fn the_courses_computer_runs_programs_as_the_emulator_does() {
    let chip = library(&Memory::new(), crate::Edition::Web)
        .chip("Computer", &mut Report::new())
        .unwrap();
    let mut cycles = 0;
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let instruction = |_| match random.u8(..8) {
            0..=2 => random.u16(..60),
            3 => random.u16(16380..16390),
            4 => 0xE000 | random.u16(..),
            _ => 0xE000 | random.u16(..) & 0x1FD8,
        };
        let words: Vec<_> = (0..60).map(instruction).collect();
        let text: String = words.iter().map(|word| format!("{word:016b}\n")).collect();
        let mut cpu = Cpu::new(Default::default());
        cpu.load(assembler::read_binary(&Source::new("R.hack", text), Default::default(), &mut Report::new()).unwrap());
        let mut simulator = Simulator::new(&chip);
        let store = |name| chip.stores().iter().position(|(store, _)| store.name == name).unwrap();
        simulator.fill(store("ROM32K"), &words);
        let registers = ["ARegister", "DRegister", "PC"].map(|name| simulator.place(store(name)).start);
        while cpu.time() < 200 && !cpu.is_at_end() && cpu.state().a != KBD && cpu.run(1).is_ok() {
            simulator.run(1);
            let state = cpu.state();
            assert_eq!(
                registers.map(|place| simulator.memory[place]),
                [state.a, state.d, state.pc],
                "seed {seed}"
            );
            cycles += 1;
        }
        assert!(
            simulator.memory[simulator.place(store("RAM16K")).start..].starts_with(cpu.ram()),
            "seed {seed}"
        );
    }
    assert!(cycles > 5000, "only {cycles}");
}

#[test]
fn mutated_files_are_refused_or_work() {
    let mut loaded = 0;
    for seed in seeds(3000) {
        let random = &mut Rng::with_seed(seed);
        let (design, files) = random::chips(random);
        let path = format!("{}.hdl", design.name);
        let text = hack_batch::cases::mutated(&files.read(path.as_ref()).unwrap(), |limit| random.usize(..limit));
        let mut report = Report::new();
        match load(&files.with(path, text), &design.name, &mut report) {
            Ok(chip) => {
                Simulator::new(&chip).run(2);
                assert!(crate::statistics(&chip).contains(&design.name));
                assert_eq!(crate::verilog(&chip).is_ok(), !chip.has_race(), "seed {seed}");
                loaded += 1;
            }
            Err(_) => assert!(report.to_string().contains("error"), "seed {seed}"),
        }
    }
    assert!(loaded > 10, "only {loaded}");
}

#[test]
fn a_chip_of_billions_of_gates_or_of_wires_is_refused_unflattened() {
    for (leaf, limit) in [
        ("Nand(a=in, b=in, out=out);", "over the limit of 20,000,000 gates"),
        ("", "over the limit"),
    ] {
        let chip = |level: u32, parts: String| format!("CHIP L{level} {{ IN in; OUT out; PARTS: {parts} }}");
        let mut files = Memory::new().with("L0.hdl", chip(0, leaf.into()));
        for level in 1..=150 {
            let parts = format!("L{0}(in=in, out=x); L{0}(in=x, out=out);", level - 1);
            files = files.with(format!("L{level}.hdl"), chip(level, parts));
        }
        for (name, words) in [("L90", limit), ("L150", "nested at most 100 deep")] {
            let mut report = Report::new();
            assert!(load(&files, name, &mut report).is_err());
            assert!(report.first_error().unwrap().message().contains(words), "{report}");
        }
    }
}
