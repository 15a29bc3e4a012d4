//! Holds a chip against the course's chip of its name, for every input.

mod contract;
mod counterexample;
mod duel;
mod formula;
mod state;
mod twins;

use std::fmt;
use std::sync::Arc;

use hack_source::files::Memory;
use hack_source::{Diagnostic, Report, count, grouped, nearest, quote};

use self::contract::Probe;
pub use self::counterexample::Counterexample;
use self::duel::{Duel, Search};
pub(crate) use self::twins::with_twins;
use crate::Edition;
use crate::chip::{Chip, Pin};
use crate::codes;
use crate::course::{MODELS, lesson};
use crate::library::Library;

pub const USUAL_DEPTH: usize = 10;
/// For a hint that nobody has asked for.
pub(crate) const SHORT_SEARCH: usize = 4;
/// Some seconds of the solver's work.
const DEAD_ENDS: u64 = 300_000;
/// In nets, after parts that were proved have given way to their twins. A RAM64 of single gates has half of this.
const LARGEST_CHIP: u64 = 1_000_000;

#[derive(Clone, Debug)]
pub struct Proof {
    pub chip: String,
    pub finding: Finding,
}

#[derive(Clone, Debug)]
pub enum Finding {
    /// For every input, and for a clocked chip for every run of them.
    Equal {
        is_clocked: bool,
    },
    /// There is no proof, but no run of up to so many cycles differs.
    EqualFor(usize),
    Differs(Counterexample),
}

/// Searches runs of up to `depth` cycles where it finds no proof. Fails if neither can be tried.
pub fn prove(chip: &Arc<Chip>, depth: usize) -> Result<Proof, Diagnostic> {
    let simpler = with_twins(chip, 0);
    let course = course_chip(&simpler)?;
    let duel = duel(&simpler, &course, DEAD_ENDS)?;
    let is_clocked = chip.is_clocked() || course.is_clocked();
    let finding = if is_clocked && duel.is_always_equal() {
        Finding::Equal { is_clocked }
    } else {
        match duel.search(if is_clocked { depth } else { 1 }) {
            Search::Found(counterexample) => Finding::Differs(counterexample),
            Search::Nothing(0) => {
                return Err(codes::UNPROVABLE.error(format!("{} is too hard for the solver", quote(&chip.name))));
            }
            Search::Nothing(cycles) if is_clocked => Finding::EqualFor(cycles),
            Search::Nothing(_) => Finding::Equal { is_clocked },
        }
    };
    Ok(Proof {
        chip: chip.name.clone(),
        finding,
    })
}

/// The first of a chip's own parts, at any depth, that is not the course's chip of its name. Its own parts all are.
pub fn wrong_part(chip: &Chip) -> Option<Proof> {
    let mut family = chip.family();
    family.pop();
    let own = family.into_iter().filter(|part| !part.is_built_in() && !part.is_twin);
    own.filter_map(|part| prove(&Arc::new(part.clone()), SHORT_SEARCH).ok())
        .find(|proof| matches!(proof.finding, Finding::Differs(_)))
}

fn course_chip(own: &Chip) -> Result<Arc<Chip>, Diagnostic> {
    if lesson(&own.name).is_none_or(|lesson| lesson.is_given && matches!(own.name(), "Keyboard" | "ROM32K")) {
        let error = codes::UNPROVABLE.error(format!("the course has no chip {} to compare with", quote(&own.name)));
        let names = MODELS
            .iter()
            .map(|model| model.name)
            .filter(|name| lesson(name).is_some());
        return Err(error.suggest(nearest(&own.name, names).filter(|name| *name != own.name)));
    }
    let no_files = Memory::new();
    let mut library = Library::new(&no_files, Vec::new(), Edition::Desktop);
    library.has_whole_course = true;
    let course = library
        .chip(&own.name, &mut Report::new())
        .expect("the course's chips are sound");
    let are_alike = |these: &[Pin], those: &[Pin]| {
        let is_among = |this: &Pin| {
            those
                .iter()
                .any(|that| (&this.name, this.width()) == (&that.name, that.width()))
        };
        these.len() == those.len() && these.iter().all(is_among)
    };
    if !are_alike(&own.inputs, &course.inputs) || !are_alike(&own.outputs, &course.outputs) {
        let error = codes::UNPROVABLE.error(format!(
            "{} does not have the pins of the course's chip",
            quote(&own.name)
        ));
        return Err(error.help(format!("those are {}", course.signature())));
    }
    Ok(course)
}

fn duel<'a>(own: &'a Chip, course: &'a Chip, dead_ends: u64) -> Result<Duel<'a>, Diagnostic> {
    let refusal = |why: String| codes::UNPROVABLE.error(format!("{} cannot be proved: {why}", quote(&own.name)));
    if own.size.has_race {
        return Err(refusal(
            "an input in it has two sources, so what it gives depends on what came before".into(),
        ));
    }
    if own.size.nets > LARGEST_CHIP {
        return Err(refusal(format!(
            "it has over {} wires outside the parts that were proved",
            grouped(LARGEST_CHIP)
        )));
    }
    let mut probes = Vec::new();
    for (store, _) in course.stores() {
        let probe = Probe::of(own, store).filter(|_| !store.is_given());
        if probe.is_none() && !store.is_given() {
            let error = refusal(format!("it has no `{}` to look at", store.name));
            return Err(error.help("prove `CPU.hdl` and `Memory.hdl` by themselves"));
        }
        probes.push(probe);
    }
    Ok(Duel {
        own,
        course,
        probes,
        dead_ends,
    })
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.chip;
        match &self.finding {
            Finding::Equal { is_clocked: false } => {
                writeln!(f, "Proved: {name} equals the course's chip for every input.")?
            }
            Finding::Equal { is_clocked: true } => writeln!(
                f,
                "Proved: {name} equals the course's chip for every input, in runs of any length. \
                 Their states match after each cycle."
            )?,
            Finding::EqualFor(cycles) => writeln!(
                f,
                "Not proved, but searched: {name} equals the course's chip in every run of up to {}. \
                 Their states could not be matched.",
                count(cycles, "cycle")
            )?,
            Finding::Differs(counterexample) => {
                return write!(
                    f,
                    "Wrong: {name} differs from the course's chip after\n\n{counterexample}"
                );
            }
        }
        contract::proviso(name).map_or(Ok(()), |proviso| writeln!(f, "As in the book, {proviso}."))
    }
}
