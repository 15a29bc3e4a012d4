//! Finds that a program has halted. Hack has no halt instruction, and programs idle in many ways, so the test is
//! general: the whole state comes round again within a few steps. From then on time can be skipped exactly.

use assembler::memory::KBD;
use hack_script::Fault;

use crate::machine::Machine;

/// The longest loop that counts as idle. Polling the keyboard through a naively translated OS takes some hundred cycles.
const LONGEST_PERIOD: u64 = 2048;

/// The steps until the next look. A program that only waits for a key is found soon, and then looks grow rarer.
fn stride(machine: &impl Machine, start: u64) -> u64 {
    let cost_of_a_look = LONGEST_PERIOD * machine.steps_for_the_price_of_one();
    match machine.time() - start {
        0 => 4 * cost_of_a_look,
        elapsed => (elapsed / 2).clamp(16 * cost_of_a_look, 1 << 26),
    }
}

/// As [`Machine::run`], but the time that the program spends idle costs nothing.
pub fn run_skipping<M: Machine>(machine: &mut M, steps: u64) -> Result<(), Fault> {
    let start = machine.time();
    let end = machine.time().saturating_add(steps);
    while end - machine.time() > stride(machine, start) {
        machine.run(stride(machine, start))?;
        if let Some(period) = period(machine) {
            machine.set_time(end - (end - machine.time()) % period);
        }
    }
    machine.run(end - machine.time())
}

/// Runs to the first step at which the program is idle, or else for `limit` steps. Says whether it is idle.
pub fn run_until_idle<M: Machine>(machine: &mut M, limit: u64) -> Result<bool, Fault> {
    let start = machine.time();
    let end = machine.time().saturating_add(limit);
    let mut busy = None;
    let period = loop {
        if let Some(period) = period(machine) {
            break period;
        }
        if machine.time() == end {
            return Ok(false);
        }
        busy = Some(Checkpoint::of(machine));
        machine.run(stride(machine, start).min(end - machine.time()))?;
    };
    if let Some(busy) = busy {
        let idle_at = machine.time();
        rewind_to_first(machine, busy, idle_at, |machine| comes_round(machine, period))?;
    }
    Ok(true)
}

/// A run ends in only one loop, so once its period is known, this is a far quicker test than a look.
fn comes_round(machine: &mut impl Machine, period: u64) -> bool {
    let state = machine.state().clone();
    machine.run(period).is_ok() && *machine.state() == state
}

/// Whether an idle program would go on if a key were pressed or let go. Leaves the machine as it was.
pub fn waits_for_key<M: Machine>(machine: &mut M) -> bool {
    let now = Checkpoint::of(machine);
    let key = machine.ram()[usize::from(KBD)];
    let [plain, other] = [key, if key == 0 { b' '.into() } else { 0 }].map(|pressed| {
        machine.ram_mut()[usize::from(KBD)] = pressed;
        let _ = machine.run(LONGEST_PERIOD);
        machine.ram_mut()[usize::from(KBD)] = key;
        let state = machine.state().clone();
        now.restore(machine);
        state
    });
    plain != other
}

/// A moment of a run that can be gone back to.
pub struct Checkpoint<M: Machine> {
    state: M::State,
    pub time: u64,
}

impl<M: Machine> Checkpoint<M> {
    pub fn of(machine: &M) -> Self {
        Self {
            state: machine.state().clone(),
            time: machine.time(),
        }
    }

    pub fn restore(&self, machine: &mut M) {
        machine.restore(&self.state);
        machine.set_time(self.time);
    }
}

/// Leaves the machine at the step where `holds` becomes true, given that it is false at `before` and true at `after`.
/// `holds` may run the machine on.
pub(crate) fn rewind_to_first<M: Machine>(
    machine: &mut M,
    mut before: Checkpoint<M>,
    mut after: u64,
    mut holds: impl FnMut(&mut M) -> bool,
) -> Result<(), Fault> {
    while after - before.time > 1 {
        before.restore(machine);
        machine.run((after - before.time) / 2)?;
        let middle = Checkpoint::of(machine);
        if holds(machine) {
            after = middle.time
        } else {
            before = middle
        }
    }
    before.restore(machine);
    machine.run(1)
}

/// After how many steps the state comes round again, if it does soon. Leaves the machine as it was.
pub fn period<M: Machine>(machine: &mut M) -> Option<u64> {
    let now = Checkpoint::of(machine);
    let mut period = None;
    for steps in 1..=LONGEST_PERIOD {
        if machine.run(1).is_err() {
            break;
        }
        if *machine.state() == now.state {
            period = Some(steps);
            break;
        }
    }
    now.restore(machine);
    period
}
