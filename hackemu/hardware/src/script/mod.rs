//! The simulator under the course's scripts.

mod blame;
mod doubts;
mod editions;
mod keys;
mod variables;
mod waveform;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hack_machine::build::machine_code;
use hack_machine::scripts::{Settings, programs};
use hack_script::{Bounds, Fault, Language, Name, Outcome, Refusal, Script, Stepping, Value, Verdict, Wait, resolve};
use hack_source::files::{self, Files, folder_of, has_extension};
use hack_source::{Failed, Report, Source, Span};

use self::keys::Finger;
use self::waveform::Waveform;
use crate::Edition;
use crate::chip::Chip;
use crate::codes;
use crate::engine::Simulator;
use crate::library::Library;
use crate::notation::CYCLE;
use crate::prove::with_twins;

pub const LANGUAGE: Language = Language {
    steps: &[CYCLE],
    loaders: &[("ROM32K", "Max.hack")],
    others: &["eval", "tick", "tock"],
    mistakes: &[(
        "ticktock",
        "it belongs to the CPU emulator; on a chip, one cycle is `tick, tock`",
    )],
    implies_files: true,
    word_bits: 16,
    limit_flag: "--max-cycles",
    example_program: "Xor.hdl",
    example_variable: "out",
};

/// Proofs take some hundredths of a second, in which about so many gates can be evaluated.
const WORTH_PROVING: u64 = 20_000_000;
/// Flattening a gate costs as much as this many evaluations.
const FLATTENING: u64 = 200;

/// Runs a script on the chips beside it. Nothing is written: the outcome holds the `.out` files and the waveform.
pub fn run(script: &Script, files: &dyn Files, settings: &Settings, report: &mut Report) -> Outcome {
    let library = || {
        Library::new(
            files,
            vec![folder_of(script.source().path()).to_owned()],
            settings.edition,
        )
    };
    let mut outcome = run_with(script, library(), files, settings, report);
    let is_wrong = matches!(
        outcome.verdict,
        Verdict::Mismatch(_) | Verdict::Fault(_) | Verdict::BadInput(_)
    );
    if is_wrong
        && !settings.skip_diagnosis
        && let Some(advice) = editions::pass_in_the_web_ide(script, library(), files, settings)
    {
        match &mut outcome.verdict {
            Verdict::Mismatch(mismatch) => mismatch.causes.push(advice),
            _ => report.add(advice),
        }
    }
    outcome
}

/// The same, with chips from a library of one's own.
pub fn run_with(
    script: &Script,
    library: Library,
    files: &dyn Files,
    settings: &Settings,
    report: &mut Report,
) -> Outcome {
    let mut driver = Driver {
        script,
        library,
        files,
        settings,
        bench: None,
    };
    let bounds = Bounds {
        limits: settings.limits,
        step_budget: settings.step_budget,
    };
    let mut outcome = script.run(&mut driver, files, bounds, report);
    let Some(bench) = driver.bench else { return outcome };
    if let Verdict::Mismatch(mismatch) = &mut outcome.verdict
        && !settings.skip_diagnosis
    {
        mismatch.causes = blame::causes(mismatch, &bench.chip, &bench.simulator);
    }
    if let Some((path, waveform)) = settings.waveform.clone().zip(bench.waveform) {
        outcome.outputs.push((path, waveform.finish(report)));
    }
    outcome
}

/// The files of the chips that a script loads, whether they exist or not.
pub fn chips(script: &Script, files: &dyn Files) -> Vec<PathBuf> {
    if script.loads().next().is_none() {
        return vec![own_chip(script, files)];
    }
    let mut paths = programs(script, files);
    paths.retain(|path| has_extension(path, "hdl"));
    paths
}

/// In the web IDE a script without a `load` is for the chip that is open, as `ALU-basic.tst` is for `ALU.hdl`.
fn own_chip(script: &Script, files: &dyn Files) -> PathBuf {
    let own = script.source().path().with_extension("hdl");
    match script.source().stem().split_once('-') {
        Some((chip, _)) if files.find(&own).is_none() => script.beside(&format!("{chip}.hdl")),
        _ => own,
    }
}

struct Driver<'a> {
    script: &'a Script,
    library: Library<'a>,
    files: &'a dyn Files,
    settings: &'a Settings,
    bench: Option<Bench>,
}

/// A chip under test.
struct Bench {
    /// As it is written.
    chip: Arc<Chip>,
    simulator: Simulator,
    is_web_edition: bool,
    finger: Finger,
    waveform: Option<Waveform>,
}

impl Bench {
    fn record(&mut self) {
        if let Some(waveform) = &mut self.waveform {
            waveform.record(&self.simulator);
        }
    }
}

impl Driver<'_> {
    fn is_web_edition(&self) -> bool {
        self.script.is_web_edition() || self.library.edition() == Edition::Web
    }

    fn load_chip(&mut self, path: &Path, report: &mut Report) -> Result<(), Failed> {
        let name = files::stem(path);
        let chip = self
            .library
            .with_advice(report, |library, report| library.chip(&name, report))?;
        doubts::about(&chip, self.script).for_each(|doubt| report.add(doubt));
        let work = chip
            .size
            .gates
            .saturating_mul(self.script.most_commands().saturating_add(FLATTENING));
        let simulator = if work > WORTH_PROVING && !self.settings.every_gate {
            Simulator::new(&with_twins(&chip, variables::named_models(self.script)))
        } else {
            Simulator::new(&chip)
        };
        self.bench = Some(Bench {
            waveform: self
                .settings
                .waveform
                .is_some()
                .then(|| Waveform::new(&chip, &simulator)),
            is_web_edition: self.is_web_edition(),
            finger: Finger::default(),
            chip,
            simulator,
        });
        Ok(())
    }

    fn load_rom(&mut self, path: &Path, report: &mut Report) -> Result<(), Failed> {
        let mut source = self
            .files
            .load(&resolve(path, self.files, report))
            .map_err(|error| report.fail(error))?;
        // The web IDE's files begin with an empty line, which the desktop tools take for an instruction.
        if self.is_web_edition() && has_extension(path, "hack") && source.text().starts_with('\n') {
            source = Source::new(source.path(), source.text().trim_start());
        }
        let program = machine_code(&source, self.settings.cpu.dialect, report)?;
        let rom = self
            .bench
            .as_mut()
            .and_then(|bench| Some((bench.store_named("ROM32K")?, bench)));
        let Some((rom, bench)) = rom else {
            let error = codes::MISSING_CHIP.error(format!(
                "there is no built-in `ROM32K` to load {} into",
                files::name(path)
            ));
            return Err(report
                .fail(error.help("a script loads a .hdl file first, and that must have `ROM32K` among its parts")));
        };
        bench.simulator.fill(rom, program.words());
        bench.simulator.settle();
        Ok(())
    }

    fn bench(&mut self) -> Result<&mut Bench, Fault> {
        let error = || codes::MISSING_CHIP.error("no chip has been loaded yet");
        self.bench
            .as_mut()
            .ok_or_else(|| Fault::new("Illegal command since no gate is currently loaded", error()))
    }
}

fn out_of_turn(command: &str, clock: &str) -> Fault {
    let error = codes::OUT_OF_TURN
        .error(format!("this `{command}` is out of turn"))
        .help("`tick` and `tock` alternate, and `tick` comes first");
    Fault::new(
        format!("Illegal command since clock is already {clock}: {command} "),
        error,
    )
}

impl hack_script::Machine for Driver<'_> {
    fn stepping(&self) -> Stepping {
        Stepping {
            command: CYCLE,
            noun: "cycle",
        }
    }

    fn load(&mut self, name: Option<&str>, report: &mut Report) -> Result<(), Failed> {
        let Some(name) = name else {
            return self.load_chip(&own_chip(self.script, self.files), report);
        };
        let path = self.script.beside(name);
        let refusal = if has_extension(&path, "hack") || has_extension(&path, "asm") {
            return self.load_rom(&path, report);
        } else if !has_extension(&path, "hdl") {
            codes::BAD_PATH.error(format!("{name} is not a .hdl file"))
        } else if name.contains(['/', '\\']) {
            codes::BAD_PATH
                .error(format!("{name} names a folder"))
                .help("a chip must be in its script's folder")
        } else {
            return self.load_chip(&path, report);
        };
        Err(report.fail(refusal))
    }

    fn step(&mut self, cycles: u64, _: Option<Span>) -> Result<(), Fault> {
        let mut left = cycles;
        while left > 0 && self.bench()?.waveform.as_ref().is_some_and(Waveform::has_room) {
            self.obey("tick")?;
            self.obey("tock")?;
            left -= 1;
        }
        let simulator = &mut self.bench()?.simulator;
        if left > 0 && simulator.is_after_tick() {
            return Err(out_of_turn("tick", "up"));
        }
        if left > 0 {
            simulator.run(left);
        }
        Ok(())
    }

    fn obey(&mut self, command: &str) -> Result<(), Fault> {
        let bench = self.bench()?;
        match (command, bench.simulator.is_after_tick()) {
            ("tick", true) => return Err(out_of_turn(command, "up")),
            ("tock", false) => return Err(out_of_turn(command, "down")),
            ("tick", false) => bench.simulator.tick(),
            ("tock", true) => bench.simulator.tock(),
            _ => bench.simulator.settle(),
        }
        bench.record();
        Ok(())
    }

    fn wait(&mut self, wait: Wait) -> Result<(), Fault> {
        self.bench()?.attend(wait)
    }

    fn get(&self, name: &Name) -> Result<Value, Refusal> {
        self.bench.as_ref().ok_or_else(no_chip)?.get(name)
    }

    fn set(&mut self, name: &Name, value: i64) -> Result<(), Refusal> {
        self.bench.as_mut().ok_or_else(no_chip)?.set(name, value)
    }

    fn width(&self, name: &Name) -> Option<usize> {
        Some(self.bench.as_ref()?.chip.pin(name.text())?.width())
    }

    fn variables(&self) -> String {
        self.bench.as_ref().map(Bench::variables).unwrap_or_default()
    }
}

fn no_chip() -> Refusal {
    Refusal::Because("no chip has been loaded yet".into())
}
