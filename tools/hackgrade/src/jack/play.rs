//! Runs a program with keys and presets, and compares two such runs.
//!
//! Keys are timed by the program's own calls of `Keyboard.keyPressed`, so code of any speed sees the same ones.

use std::ops::RangeInclusive;

use assembler::memory::{KBD, SCREEN};
use hack_check::output::{Ending, overrun, run_until_stop};
use hack_machine::{Machine, Vm};
use hack_source::{Report, count, quote};
use hackemu::keys;
use hackemu::text::Font;

use crate::rubric::Test;

/// The reads for which a key is held unless it says otherwise, and for which it is then let go.
const USUAL_READS: u32 = 2;
const MOST_READS: u32 = 100_000;

pub(crate) struct Play {
    /// The keyboard's word, each with its number of reads.
    keys: Vec<(u16, u32)>,
    set: Vec<(u16, u16)>,
    dump: Vec<RangeInclusive<u16>>,
}

pub(crate) struct Recording {
    /// Whenever the keyboard has changed, and at the end.
    screens: Vec<Vec<u16>>,
    ram: Vec<u16>,
    pub(crate) ending: Ending,
    pub(crate) steps: u64,
}

impl Play {
    pub(crate) fn of(test: &Test) -> Result<Self, String> {
        let mut keys = vec![(0, USUAL_READS)];
        for word in test.keys.split_whitespace() {
            let (name, reads) = word
                .rsplit_once('*')
                .filter(|(name, _)| !name.is_empty())
                .map_or((word, Some(USUAL_READS)), |(name, reads)| (name, reads.parse().ok()));
            let key = keys::named(name).zip(reads.filter(|reads| (1..=MOST_READS).contains(reads)));
            keys.push(key.ok_or_else(|| format!("{} is no key such as `Q`, `enter` or `left*40`", quote(word)))?);
            keys.push((0, USUAL_READS));
        }
        let address = |text: &str| text.trim().parse().ok().filter(|&address| address < KBD);
        let setting = |text: &String| {
            let parsed = text
                .split_once('=')
                .and_then(|(at, value)| Some((address(at)?, value.trim().parse::<i16>().ok()? as u16)));
            parsed.ok_or_else(|| format!("{} is no setting such as `8000=5`", quote(text)))
        };
        let range = |text: &String| {
            let (first, last) = text.split_once("..").unwrap_or((text, text));
            let range = address(first).zip(address(last)).filter(|(first, last)| first <= last);
            range
                .map(|(first, last)| first..=last)
                .ok_or_else(|| format!("{} is no range such as `8001..8016`", quote(text)))
        };
        Ok(Self {
            keys,
            set: test.set.iter().map(setting).collect::<Result<_, _>>()?,
            dump: test.dump.iter().map(range).collect::<Result<_, _>>()?,
        })
    }

    pub(crate) fn record(&self, mut vm: Vm, most_steps: u64) -> Recording {
        self.set
            .iter()
            .for_each(|&(address, value)| vm.ram_mut()[usize::from(address)] = value);
        let screen = |vm: &Vm| vm.ram()[usize::from(SCREEN)..usize::from(KBD)].to_vec();
        let mut screens = Vec::new();
        let mut reads = self
            .keys
            .iter()
            .flat_map(|&(key, reads)| (0..reads).map(move |read| (key, read == 0)));
        let ending = loop {
            let ending = run_until_stop(&mut vm, most_steps);
            let (Ending::WantsKey, Some((key, is_new))) = (&ending, reads.next()) else {
                break ending;
            };
            screens.extend(is_new.then(|| screen(&vm)));
            vm.ram_mut()[usize::from(KBD)] = key;
            if let Err(fault) = vm.step() {
                break Ending::Fault(fault.diagnostic);
            }
        };
        screens.push(screen(&vm));
        Recording {
            screens,
            ram: vm.ram().to_vec(),
            ending,
            steps: vm.time(),
        }
    }

    /// The cause, the message and the details of the first difference.
    pub(crate) fn compare(&self, expected: &Recording, actual: &Recording) -> Option<(&'static str, String, String)> {
        let stop = || {
            let details = if let Ending::Fault(error) = &actual.ending {
                error.to_string()
            } else {
                String::new()
            };
            (
                "the compiled program does not run to its end",
                format!("the program {}", actual.ending.describe()),
                details,
            )
        };
        if let (None, Some(message)) = (overrun(&expected.ram), overrun(&actual.ram)) {
            let help = "A constructor must ask for a word for each field.";
            return Some(("the compiled program writes outside its objects", message, help.into()));
        }
        if matches!(actual.ending, Ending::Fault(_) | Ending::OutOfSteps) {
            return Some(stop());
        }
        let mut screens = expected.screens.iter().zip(&actual.screens).enumerate();
        if let Some((moment, (wanted, shown))) = screens.find(|(_, (wanted, shown))| wanted != shown) {
            let when = match moment + 1 == expected.screens.len() {
                true => "at the end".to_owned(),
                false => format!("after {}", count(moment / 2, "key")),
            };
            return Some((
                "the compiled program draws something else",
                format!("the screen differs {when}"),
                describe_screens(wanted, shown),
            ));
        }
        let is_same_ending = std::mem::discriminant(&expected.ending) == std::mem::discriminant(&actual.ending);
        if !is_same_ending || expected.screens.len() != actual.screens.len() {
            return Some((
                "the compiled program ends at another time",
                stop().1,
                format!("Ours {}.", expected.ending.describe()),
            ));
        }
        let address = self
            .dump
            .iter()
            .cloned()
            .flatten()
            .map(usize::from)
            .find(|&at| expected.ram[at] != actual.ram[at])?;
        let message = format!(
            "RAM[{address}] is {}, and should be {}",
            actual.ram[address] as i16, expected.ram[address] as i16
        );
        Some(("the compiled program gives a wrong result", message, String::new()))
    }
}

fn describe_screens(expected: &[u16], actual: &[u16]) -> String {
    let differences = || expected.iter().zip(actual).map(|(a, b)| a ^ b);
    let pixels: u32 = differences().map(u16::count_ones).sum();
    let (word, bits) = differences()
        .enumerate()
        .find(|(_, bits)| *bits != 0)
        .unwrap_or_default();
    let x = word as u32 % 32 * 16 + bits.trailing_zeros();
    let mut details = format!(
        "{} differ, the first at x = {x}, y = {}.\n",
        count(pixels, "pixel"),
        word / 32
    );
    let Ok(font) = Font::of(&[], &Default::default(), &mut Report::new()) else {
        return details;
    };
    let [expected, actual] = [expected, actual].map(|screen| {
        let mut ram = Box::new([0; KBD as usize + 1]);
        ram[usize::from(SCREEN)..usize::from(KBD)].copy_from_slice(screen);
        font.read(&ram)
    });
    if expected != actual && !expected.contains(char::REPLACEMENT_CHARACTER) {
        details += &format!("The text should be:\n{expected}It is:\n{actual}");
    }
    details
}
