//! The user's chip and the course's, side by side on the same free inputs.

use super::contract::{self, Probe};
use super::counterexample::{Counterexample, Difference, Setting};
use super::formula::{Answer, Formula, Values};
use super::state::{Start, State, Unknown, World};
use crate::chip::Chip;
use crate::course::Store;
use crate::logic::{Bit, Bus, Logic, flipped};
use crate::notation::CYCLE;

/// A search goes no deeper once it has this many gates.
const LARGEST_FORMULA: usize = 1_000_000;

pub(super) struct Duel<'a> {
    pub(super) own: &'a Chip,
    pub(super) course: &'a Chip,
    /// For each of the course's stores. Those that come from outside have none.
    pub(super) probes: Vec<Option<Probe>>,
    pub(super) dead_ends: u64,
}

type Named = Vec<(String, Bus)>;

/// Something that both chips show.
struct Sight {
    name: String,
    /// If it is a word of a store.
    address: Option<Bus>,
    expected: Bus,
    actual: Bus,
    differing: Bus,
}

pub(super) enum Search {
    Found(Counterexample),
    /// With the cycles that were searched to the end.
    Nothing(usize),
}

impl Duel<'_> {
    /// By induction. The course's state is taken to be whatever the user's chip shows of it. That must be 0 at first,
    /// give the same outputs, and go on as the course's chip would, from any contents of the user's stores.
    pub(super) fn is_always_equal(&self) -> bool {
        let formula = &mut Formula::new(self.dead_ends);
        let [keyboard, next_keyboard, rom] = Default::default();
        let world = World {
            keyboard: &keyboard,
            rom: &rom,
        };
        let [own, course] = [self.own, self.course].map(|chip| State::new(chip, world, |_| Start::Zero));
        let at_first = self.stores(formula, &own, &course, |_| true);
        if !matches!(formula.find(&differing(&at_first)), Answer::Never) {
            return false;
        }

        let contents: Vec<_> = own.stores.iter().map(|_| Unknown::default()).collect();
        let own = State::new(self.own, world, |(store, _)| Start::Any(&contents[store]));
        let shown =
            |(store, _): (usize, &Store)| self.probes[store].map_or(Start::Zero, |probe| Start::Shown(&own, probe));
        let course = State::new(self.course, world, shown);
        let inputs = self.free_inputs(formula);
        let clock = formula.free(1)[0];
        let (mut sights, _) = self.outputs(formula, &own, &course, clock, &inputs);
        let [next_own, next_course] =
            [&own, &course].map(|state| state.next(formula, &next_keyboard, by_name(&inputs)));
        sights.extend(self.stores(formula, &next_own, &next_course, |_| true));
        matches!(formula.find(&differing(&sights)), Answer::Never)
    }

    /// Tries every run of up to so many cycles from the start, the shortest first.
    pub(super) fn search(&self, depth: usize) -> Search {
        let formula = &mut Formula::new(self.dead_ends);
        let keyboards: Vec<_> = (0..=depth).map(|_| Unknown::default()).collect();
        let rom = Unknown::default();
        let world = World {
            keyboard: &keyboards[0],
            rom: &rom,
        };
        let [mut own, mut course] = [self.own, self.course].map(|chip| State::new(chip, world, |_| Start::Zero));
        let mut history: Vec<Named> = Vec::new();
        for cycle in 0..depth {
            let inputs = self.free_inputs(formula);
            let (before_tick, given) = self.outputs(formula, &own, &course, Bit::TRUE, &inputs);
            let (after_tick, _) = self.outputs(formula, &own, &course, Bit::FALSE, &inputs);
            history.push([inputs.clone(), given].concat());
            own = own.next(formula, &keyboards[cycle + 1], by_name(&inputs));
            course = course.next(formula, &keyboards[cycle + 1], by_name(&inputs));
            // What pins show is compared when it gets there.
            let after_tock = self.stores(formula, &own, &course, |probe| !matches!(probe, Probe::Pin { .. }));
            for (ending, sights) in [("eval", before_tick), ("tick", after_tick), (CYCLE, after_tock)] {
                let differing = differing(&sights);
                match formula.find(&differing) {
                    Answer::When(values) => {
                        let values = simplest(formula, values, &differing, &history);
                        return Search::Found(counterexample(&values, &history, &sights, ending));
                    }
                    Answer::GaveUp => return Search::Nothing(cycle),
                    Answer::Never => {}
                }
            }
            if formula.len() > LARGEST_FORMULA {
                return Search::Nothing(cycle + 1);
            }
        }
        Search::Nothing(depth)
    }

    fn free_inputs(&self, formula: &mut Formula) -> Named {
        self.course
            .inputs
            .iter()
            .map(|pin| (pin.name.clone(), formula.free(pin.width())))
            .collect()
    }

    /// Also gives what the keyboard and the ROM supply. From here on the inputs are taken to be ones that can occur.
    fn outputs(
        &self,
        formula: &mut Formula,
        own: &State,
        course: &State,
        clock: Bit,
        inputs: &Named,
    ) -> (Vec<Sight>, Named) {
        let [own_nets, course_nets] = [own, course].map(|state| state.nets(formula, clock, by_name(inputs)));
        let expected = |name: &str| course.pin(name, &course_nets);
        let chip = self.course.name.as_str();
        let is_defined = contract::is_defined(chip, &mut course.at(formula), expected);
        formula.assume(is_defined);
        let logic = &mut course.at(formula);
        let mut sights = Vec::new();
        for pin in &self.course.outputs {
            let counts = contract::counts(chip, &pin.name, expected);
            let mut sight = Sight::new(logic, &pin.name, expected(&pin.name), own.pin(&pin.name, &own_nets));
            sight
                .differing
                .iter_mut()
                .for_each(|bit| *bit = logic.and(*bit, counts));
            sights.push(sight);
        }
        let given = course
            .stores
            .iter()
            .enumerate()
            .filter_map(|(number, store)| match store.name {
                "Keyboard" => Some(("Keyboard[]".to_owned(), logic.read(number, &[]))),
                "ROM32K" => Some(("ROM32K[]".to_owned(), expected("instruction"))),
                _ => None,
            });
        (sights, given.collect())
    }

    /// Any one word of each of the course's stores.
    fn stores(&self, formula: &mut Formula, own: &State, course: &State, is_wanted: fn(&Probe) -> bool) -> Vec<Sight> {
        let mut sights = Vec::new();
        for (number, (store, probe)) in course.stores.iter().zip(&self.probes).enumerate() {
            let Some(probe) = probe.filter(is_wanted) else { continue };
            let address = formula.free(store.address_bits);
            let actual = own.shown(formula, probe, &address);
            let logic = &mut course.at(formula);
            let expected = logic.read(number, &address)[..actual.len()].to_vec();
            sights.push(Sight {
                address: Some(address),
                ..Sight::new(logic, store.name, expected, actual)
            });
        }
        sights
    }
}

impl Sight {
    fn new(logic: &mut impl Logic, name: &str, expected: Bus, actual: Bus) -> Self {
        Self {
            name: name.to_owned(),
            address: None,
            differing: logic.select_each(&expected, &actual, &flipped(&actual)),
            expected,
            actual,
        }
    }
}

fn by_name(inputs: &Named) -> impl Fn(&str, usize) -> Bus {
    |name, _| {
        inputs
            .iter()
            .find(|(other, _)| other == name)
            .expect("the pins were compared")
            .1
            .clone()
    }
}

fn differing(sights: &[Sight]) -> Bus {
    sights
        .iter()
        .flat_map(|sight| sight.differing.iter().copied())
        .collect()
}

fn simplest(formula: &mut Formula, found: Values, differing: &[Bit], history: &[Named]) -> Values {
    let differs = *differing.iter().find(|&&bit| found.bit(bit)).expect("one was found");
    let highest_first = history.iter().flatten().flat_map(|(_, bus)| bus.iter().rev());
    formula.simplest(found, differs, &Vec::from_iter(highest_first.copied()))
}

fn counterexample(values: &Values, history: &[Named], sights: &[Sight], ending: &'static str) -> Counterexample {
    let setting = |(name, bus): &(String, Bus)| Setting {
        name: name.clone(),
        width: bus.len(),
        value: values.word(bus),
    };
    let difference = |sight: &Sight| Difference {
        name: match sight.address.as_deref() {
            None => sight.name.clone(),
            Some([]) => format!("{}[]", sight.name),
            Some(address) => format!("{}[{}]", sight.name, values.word(address)),
        },
        width: sight.expected.len(),
        expected: values.word(&sight.expected),
        actual: values.word(&sight.actual),
        is_wrong: values.word(&sight.differing) != 0,
    };
    Counterexample {
        cycles: history
            .iter()
            .map(|inputs| inputs.iter().map(setting).collect())
            .collect(),
        pins: sights.iter().map(difference).collect(),
        ending,
    }
}
