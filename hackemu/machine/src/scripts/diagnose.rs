//! Looks for the cause of a mismatch by running the program again from the start of the script's last `repeat`.

use hack_script::{Mismatch, Name, Value};
use hack_source::{Source, Span, count, grouped};
use rustc_hash::FxHashMap;

use super::load::Loadable;
use crate::codes;
use crate::idle::{Checkpoint, period, rewind_to_first, run_until_idle};
use crate::variables::named;

/// The longest run that is replayed, and the most steps that a slow program is given beyond it.
const LONGEST_REPLAY: u64 = 20_000_000;
const CELLS_TRACED: usize = 3;

/// The latest `repeat N { step }`, if nothing but `set` and `output` has followed it.
pub(super) struct LastRun<M: Loadable> {
    pub(super) start: Checkpoint<M>,
    pub(super) steps: u64,
    pub(super) span: Span,
    /// What the script has set since.
    pub(super) settings: Vec<(M::Variable, i64)>,
}

pub(super) fn diagnose<M: Loadable>(mismatch: &mut Mismatch, machine: &mut M, run: &LastRun<M>, script: &Source) {
    if !mismatch.is_in_values() || run.steps > LONGEST_REPLAY {
        return;
    }
    machine.stop_at_end();
    mismatch.steps_needed = steps_needed(mismatch, machine, run);
    if let Some(needed) = mismatch.steps_needed {
        let message = format!(
            "the program was still working when its {} ran out",
            count(run.steps, M::STEP)
        );
        let help = format!(
            "this line would have matched after {}; make the program faster, or allow it more",
            grouped(needed)
        );
        mismatch
            .causes
            .push(codes::TOO_FEW_STEPS.remark(message).at(script, run.span).help(help));
    } else {
        trace_cells(mismatch, machine, run);
    }
}

fn steps_needed<M: Loadable>(mismatch: &Mismatch, machine: &mut M, run: &LastRun<M>) -> Option<u64> {
    let matches = |machine: &mut M| {
        let is_set = run
            .settings
            .iter()
            .all(|&(variable, value)| machine.set(variable, value).is_ok());
        is_set && mismatch.would_match(|name| machine.get(named::<M>(name)?).ok())
    };
    run.start.restore(machine);
    machine.run(run.steps).ok()?;
    if period(machine).is_some() {
        return None;
    }
    let out_of_steps = Checkpoint::of(machine);
    run_until_idle(machine, (run.steps * 100).clamp(LONGEST_REPLAY / 20, LONGEST_REPLAY)).ok()?;
    let end = machine.time();
    if !matches(machine) {
        return None;
    }
    rewind_to_first(machine, out_of_steps, end, matches).ok()?;
    Some(machine.time() - run.start.time)
}

/// A cell that is watched during a replay.
struct Traced<M: Loadable> {
    name: Name,
    variable: M::Variable,
    value: Result<Value, String>,
    /// The step that last changed it, and the position of that step.
    change: Option<(u64, usize)>,
}

/// Finds the step that last changed each of the first few cells that differ.
fn trace_cells<M: Loadable>(mismatch: &mut Mismatch, machine: &mut M, run: &LastRun<M>) {
    run.start.restore(machine);
    let traced = |name: Name| {
        let variable = named::<M>(&name).filter(|_| name.index().is_some())?;
        Some(Traced {
            name,
            variable,
            value: machine.get(variable),
            change: None,
        })
    };
    let mut cells: Vec<_> = mismatch
        .differing_names()
        .into_iter()
        .filter_map(traced)
        .take(CELLS_TRACED)
        .collect();
    if !cells.is_empty() {
        replay(machine, run.steps, &mut cells);
    }
    for Traced { name, change, .. } in cells {
        let name = name.text();
        let Some((step, position)) = change else {
            let message = format!("{name} did not change in the last {}", count(run.steps, M::STEP));
            mismatch.causes.push(codes::LAST_WRITE.remark(message));
            continue;
        };
        let message = format!(
            "{name} got its value here, in {} {} of {}",
            M::STEP,
            grouped(step),
            grouped(run.steps)
        );
        let cause = machine.locate(position, codes::LAST_WRITE.remark(message));
        if machine.is_translated() {
            mismatch.add_firm_cause(cause);
        } else {
            mismatch.causes.push(cause);
        }
    }
}

fn replay<M: Loadable>(machine: &mut M, steps: u64, cells: &mut [Traced<M>]) {
    let mut is_in_routine = FxHashMap::default();
    let mut position = machine.position();
    for step in 1..=steps {
        // What a shared routine does is the doing of the command that went there.
        let here = machine.position();
        if !*is_in_routine.entry(here).or_insert_with(|| machine.is_in_routine(here)) {
            position = here;
        }
        if machine.run(1).is_err() {
            return;
        }
        for cell in &mut *cells {
            let now = machine.get(cell.variable);
            if now != cell.value {
                cell.value = now;
                cell.change = Some((step, position));
            }
        }
    }
}
