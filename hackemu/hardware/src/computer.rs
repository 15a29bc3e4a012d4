//! A program on the computer that someone built in HDL, as a machine that can be run, played and stepped back.

use std::convert::Infallible;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use hack_machine::{Cpu, Machine, Ram, VmOrigin};
use hack_script::{Fault, Value};
use hack_source::files::{self, Files};
use hack_source::{Diagnostic, Failed, Report};

use crate::chip::Chip;
use crate::course::COMPUTER;
use crate::engine::{Simulator, Tap};
use crate::library::{Library, check_folders};
use crate::prove::{Finding, Proof, SHORT_SEARCH, prove, with_twins, wrong_part};
use crate::{Edition, codes};

pub struct Computer {
    /// Knows the program and its sources. It is never run.
    listing: Cpu,
    simulator: Simulator,
    ram: Range<usize>,
    rom_address: Tap,
    /// As of the last cycle. Nothing that is set from outside changes it.
    position: usize,
    breakpoints: Vec<usize>,
}

impl Computer {
    /// Moves the program and the RAM of `cpu` into the `Computer.hdl` of some folders. Where that or `Memory.hdl` is
    /// missing, ours stands in.
    pub fn new(
        cpu: Cpu,
        files: &dyn Files,
        folders: &[PathBuf],
        edition: Edition,
        every_gate: bool,
        report: &mut Report,
    ) -> Result<Self, Failed> {
        let chip = own_computer(files, folders, edition, report)?;
        let simpler = with_twins(&chip, 0);
        let is_wrong = |proof: &Proof| matches!(proof.finding, Finding::Differs(_));
        if let Some(proof) = wrong_part(&simpler).or_else(|| prove(&simpler, SHORT_SEARCH).ok().filter(is_wrong)) {
            let warning = codes::COMPUTER.warning(format!(
                "the chip `{}` is not right, so the program may go wrong",
                proof.chip
            ));
            report.add(warning.help(format!(
                "`hackemu chip {}.hdl --prove` shows where it differs",
                proof.chip
            )));
        }
        let mut simulator = Simulator::new(if every_gate { &chip } else { &simpler });
        let mut store = |name: &str| {
            let error = codes::COMPUTER
                .error(format!("the computer has no `{name}` that a program could use"))
                .help("it must be the built-in one, or one that can be proved equal to that");
            simulator
                .stores
                .iter()
                .position(|(store, _)| store.name == name)
                .ok_or_else(|| report.fail(error))
        };
        let [ram, _, keyboard, rom] = [store("RAM16K")?, store("Screen")?, store("Keyboard")?, store("ROM32K")?];
        let rom_address = simulator
            .address_of(rom)
            .ok_or_else(|| report.fail(codes::COMPUTER.error("nothing in the computer reads its ROM")))?;
        simulator.fill(rom, cpu.program().map_or(&[], |program| program.words()));
        simulator.settle();
        let mut computer = Self {
            ram: simulator.place(ram).start..simulator.place(keyboard).end,
            position: simulator.tapped(rom_address).into(),
            simulator,
            rom_address,
            breakpoints: Vec::new(),
            listing: cpu,
        };
        let ram = *computer.listing.ram();
        *computer.ram_mut() = ram;
        Ok(computer)
    }

    /// A and D show only if they are the course's `ARegister` and `DRegister`.
    pub fn registers(&self) -> Vec<(&'static str, u16)> {
        let register = |(shown, name)| {
            let store = self.simulator.stores.iter().position(|(store, _)| store.name == name)?;
            Some((shown, self.simulator.memory[self.simulator.place(store).start]))
        };
        let others = [("A", "ARegister"), ("D", "DRegister")]
            .into_iter()
            .filter_map(register);
        [("PC", self.position as u16)].into_iter().chain(others).collect()
    }

    fn cycle(&mut self) {
        if self.is_at_end() {
            self.simulator.time += 1;
            return;
        }
        self.simulator.run(1);
        self.position = self.simulator.tapped(self.rom_address).into();
    }
}

fn own_computer(
    files: &dyn Files,
    folders: &[PathBuf],
    edition: Edition,
    report: &mut Report,
) -> Result<Arc<Chip>, Failed> {
    check_folders(files, folders, report)?;
    let has = |name: &str| {
        folders
            .iter()
            .any(|folder| files.find(&folder.join(format!("{name}.hdl"))).is_some())
    };
    if !has("CPU") && !has(COMPUTER) {
        let shown: Vec<_> = folders.iter().map(|folder| files::shown(folder)).collect();
        let error = codes::COMPUTER.error(format!("there is no CPU.hdl in {}", shown.join(" or ")));
        return Err(
            report.fail(error.help("name the folder of project 5; further `--chips` add your own ALU and gates"))
        );
    }
    for name in [COMPUTER, "CPU", "Memory"].into_iter().filter(|name| !has(name)) {
        report.add(codes::COMPUTER.remark(format!("there is no {name}.hdl, so ours stands in")));
    }
    let mut library = Library::new(files, Vec::new(), edition);
    library.further_folders = folders.to_vec();
    library.has_whole_course = true;
    let chip = library.with_advice(report, |library, report| library.chip(COMPUTER, report))?;
    if chip.size.has_race {
        return Err(report
            .fail(codes::COMPUTER.error("an input in the computer has two sources, so its runs cannot be repeated")));
    }
    Ok(chip)
}

impl Machine for Computer {
    type State = Vec<u16>;
    /// A script reaches a chip through its pins, and so has no use for this machine.
    type Variable = Infallible;

    const STEP: &str = "cycle";
    const VARIABLES: &str = "none";

    fn run(&mut self, steps: u64) -> Result<(), Fault> {
        for _ in 0..steps {
            if self.breakpoints.contains(&self.position) {
                return Err(Fault::breakpoint());
            }
            self.cycle();
        }
        Ok(())
    }

    fn time(&self) -> u64 {
        self.simulator.time
    }

    fn set_time(&mut self, time: u64) {
        self.simulator.time = time;
    }

    fn state(&self) -> &Vec<u16> {
        &self.simulator.memory
    }

    fn restore(&mut self, state: &Vec<u16>) {
        self.simulator.memory_mut().clone_from(state);
        self.simulator.settle();
        self.position = self.simulator.tapped(self.rom_address).into();
    }

    fn step(&mut self) -> Result<(), Fault> {
        self.cycle();
        Ok(())
    }

    fn set_breakpoints(&mut self, positions: &[usize]) {
        positions.clone_into(&mut self.breakpoints);
    }

    fn function_entry(&self, name: &str) -> Option<usize> {
        self.listing.function_entry(name)
    }

    fn has_frames(&self) -> bool {
        self.listing.has_frames()
    }

    fn callers(&self) -> Vec<VmOrigin> {
        self.listing.callers_in(self.ram())
    }

    fn origin(&self) -> Option<VmOrigin> {
        self.listing.origins(self.position as u16).pop()
    }

    fn ram(&self) -> &Ram {
        self.simulator.memory[self.ram.clone()]
            .try_into()
            .expect("the three lie in a row")
    }

    fn ram_mut(&mut self) -> &mut Ram {
        (&mut self.simulator.memory_mut()[self.ram.clone()])
            .try_into()
            .expect("the three lie in a row")
    }

    fn is_at_end(&self) -> bool {
        self.listing
            .program()
            .is_none_or(|program| self.position >= program.words().len())
    }

    fn position(&self) -> usize {
        self.position
    }

    fn locate(&self, position: usize, diagnostic: Diagnostic) -> Diagnostic {
        self.listing.locate(position, diagnostic)
    }

    fn is_translated(&self) -> bool {
        self.listing.is_translated()
    }

    fn is_in_routine(&self, position: usize) -> bool {
        self.listing.is_in_routine(position)
    }

    fn variable(_: &str, _: Option<u16>) -> Option<Infallible> {
        None
    }

    fn get(&self, variable: Infallible) -> Result<Value, String> {
        match variable {}
    }

    fn set(&mut self, variable: Infallible, _: i64) -> Result<(), String> {
        match variable {}
    }
}
