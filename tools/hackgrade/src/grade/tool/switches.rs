//! Many translators have a word that turns their bootstrap on or off. It is found by what the translation begins with,
//! and not by its score.

use std::collections::BTreeMap;
use std::io;

use hack_calling::{Attempt, Caller, Job, Switch};
use hack_check::output::Start;

use super::recipes::is_source;
use super::workshop::{Tool, is_manual};
use crate::assignment::Fixture;
use crate::bootstrap;
use crate::grade::{Grading, Task};
use crate::rubric::{Calling, Project};
use crate::submissions::Work;

/// Of the words that only the sources have.
const MOST_FROM_SOURCES: usize = 8;

#[derive(Default)]
pub(super) struct Switches {
    /// For each start that a test has wanted and not got, the switch that gives it, if there is one.
    found: BTreeMap<Start, Option<Switch>>,
    /// One of them has earned points.
    pub(super) has_gained: bool,
}

impl Switches {
    /// The run with the switch, if the `attempt` has the wrong start for its test and there is a switch for that.
    pub(super) fn mend(
        &mut self,
        task: Task,
        caller: &Caller<Tool>,
        fixture: &Fixture,
        job: &Job,
        attempt: &Attempt,
    ) -> io::Result<Option<Attempt>> {
        let rubric = &task.assignment.rubric;
        if !matches!(rubric.project, Project::StackTranslator | Project::Translator) {
            return Ok(None);
        }
        let wanted = Start::wanted_for(&fixture.files);
        if start_of(attempt).is_none_or(|start| start == wanted) {
            return Ok(None);
        }
        let switches = match self.found.get(&wanted) {
            Some(known) => Vec::from_iter(known.clone()),
            // The teacher has said how the tool is called.
            None if rubric.calling == Calling::Book || task.commands.is_some() => Vec::new(),
            None => likely_switches(task.work, caller)?,
        };
        for switch in switches {
            let switched = caller.call_with(job, &switch)?;
            if switched.ran.stop.is_some() {
                break;
            }
            if start_of(&switched) == Some(wanted) {
                self.found.insert(wanted, Some(switch));
                return Ok(Some(switched));
            }
        }
        self.found.entry(wanted).or_default();
        Ok(None)
    }

    pub(super) fn tell(&self, work: &Work, grading: &mut Grading) {
        for (wanted, switch) in &self.found {
            let effect = if *wanted == Start::Bootstrap { "on" } else { "off" };
            let Some(Switch { word, .. }) = switch else {
                if let Some(word) = seeming_switch(work).filter(|_| !grading.is_perfect()) {
                    grading.flag(format!(
                        "its bootstrap costs it tests, and it seems to have a switch for that, `{word}`"
                    ));
                }
                continue;
            };
            let deed = format!("was given `{word}`, which turns its bootstrap {effect}, where a test needs that");
            grading.notes.push(format!("It {deed}."));
            if self.has_gained {
                grading.flag(format!("it {deed}"));
            }
        }
    }
}

fn start_of(attempt: &Attempt) -> Option<Start> {
    Start::of_program(attempt.result.as_ref().ok()?.text())
}

fn likely_switches(work: &Work, caller: &Caller<Tool>) -> io::Result<Vec<Switch>> {
    let mut words = Vec::from_iter(seeming_switch(work));
    // Go's flags are turned off so.
    words.extend(writings(work).find_map(|text| Some(format!("--{}=false", bootstrap::option_in(&text)?))));
    let mut switches: Vec<_> = words.iter().flat_map(|word| Switch::on_each_side(word)).collect();
    switches.extend(caller.switches()?);
    let compared = writings(work).flat_map(|text| bootstrap::words_beside_arguments(&text));
    switches.extend(
        compared
            .take(MOST_FROM_SOURCES)
            .flat_map(|word| Switch::on_each_side(&word)),
    );
    let mut distinct = Vec::new();
    for switch in switches {
        if !distinct.contains(&switch) {
            distinct.push(switch);
        }
    }
    Ok(distinct)
}

fn seeming_switch(work: &Work) -> Option<String> {
    writings(work).find_map(|text| bootstrap::switch_in(&text))
}

/// The student's sources and READMEs.
fn writings(work: &Work) -> impl Iterator<Item = String> {
    let written = work.paths().filter(|path| is_source(path) || is_manual(path));
    written.map(|path| work.text(path))
}
