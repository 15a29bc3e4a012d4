//! A student's class runs among our built-in ones, which need no start and lay out the heap in their own way. These
//! classes are like the official ones in that, and show whether a verdict depends on it.

use hack_source::files::Memory;
use hack_source::{Report, Source};
use hackemu::script::{Script, Settings};

use crate::assignment::{Assignment, Fixture};
use crate::cause::Cause;
use crate::grade::marking::{self, Rules};
use crate::os_tests::PRINTER;

type StandIn = (&'static str, &'static str);

const MEMORY: StandIn = ("Memory", include_str!("Memory.jack"));
const MATH: StandIn = ("Math", include_str!("Math.jack"));
const OUTPUT: StandIn = ("Output", include_str!("Output.jack"));
const LIKE_THE_OFFICIAL: [StandIn; 3] = [MEMORY, MATH, OUTPUT];
/// The VM emulator's built-in `Output` takes nothing from the heap.
const OTHER_HEAPS: [&[StandIn]; 3] = [&[MEMORY], &[OUTPUT], &[("Output", PRINTER)]];
/// The official `Output` stands on these.
const BELOW_OUTPUT: [&str; 4] = ["Array", "Math", "Memory", "String"];

/// The classes of a test that has been marked.
pub(super) struct MarkedClasses<'a> {
    pub(super) assignment: &'a Assignment,
    pub(super) fixture: &'a Fixture,
    pub(super) classes: &'a [Source],
}

impl MarkedClasses<'_> {
    pub(super) fn passes_on_another_heap(&self) -> bool {
        let passes = |stand_ins: &&[StandIn]| {
            let classes = self.among(self.classes, stand_ins);
            classes.len() > self.classes.len()
                && marking::os(self.fixture, &classes, Rules::Ours, self.assignment).passed
        };
        OTHER_HEAPS.iter().any(passes)
    }

    pub(super) fn fails_among_official_classes(&self) -> bool {
        let passes = |classes: &[Source]| {
            let classes = self.among(classes, &LIKE_THE_OFFICIAL);
            let marked = marking::os(self.fixture, &classes, Rules::Ours, self.assignment);
            marked.passed || matches!(marked.cause, Cause::TooSlow)
        };
        // A test that looks at the screen fails among these whatever the student has written.
        let is_fair = || {
            passes(&Vec::from_iter(
                self.classes.iter().filter_map(|class| jackc::os::jack(&class.stem())),
            ))
        };
        self.has_any(&BELOW_OUTPUT) && !passes(self.classes) && is_fair()
    }

    /// Whether the OS starts, and its heap then keeps hundreds of blocks apart.
    pub(super) fn bears_the_official_start(&self) -> bool {
        if !self.has_any(&["Memory", "Sys"]) {
            return true;
        }
        let mut files = Memory::new()
            .with("Main.jack", include_str!("Main.jack"))
            .with("Start.cmp", include_str!("Start.cmp"));
        for class in with_missing(self.classes, &LIKE_THE_OFFICIAL) {
            files = files.with(class.path(), class.text());
        }
        let script = Source::new("Start.tst", include_str!("Start.tst"));
        let script = Script::parse(&script, &mut Report::new()).expect("the script is sound");
        let mut settings = Settings::default();
        settings.skip_diagnosis = true;
        script.run(&files, &settings, &mut Report::new()).verdict.is_success()
    }

    fn has_any(&self, names: &[&str]) -> bool {
        self.classes.iter().any(|class| names.contains(&class.stem().as_str()))
    }

    /// A stand-in replaces no class of the test's own.
    fn among(&self, classes: &[Source], stand_ins: &[StandIn]) -> Vec<Source> {
        let is_free = |(name, _): &StandIn| self.fixture.files.iter().all(|file| file.stem() != *name);
        with_missing(classes, &Vec::from_iter(stand_ins.iter().copied().filter(is_free)))
    }
}

fn with_missing(classes: &[Source], stand_ins: &[StandIn]) -> Vec<Source> {
    let is_missing = |(name, _): &&StandIn| classes.iter().all(|class| class.stem() != *name);
    let missing = stand_ins.iter().filter(is_missing);
    let missing = missing.map(|(name, text)| Source::new(format!("{name}.jack"), *text));
    classes.iter().cloned().chain(missing).collect()
}
