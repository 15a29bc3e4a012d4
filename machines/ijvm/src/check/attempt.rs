//! Runs a microprogram on a trial, from the jump to an instruction's routine through the jump to the next.

use std::collections::BTreeSet;

use hack_batch::Console;

use super::trial::{Expected, InstructionTest, Outcome};
use crate::keyboard::Keyboard;
use crate::mic1::cycle::State;
use crate::micro::*;

const MOST_CYCLES: usize = 20_000;

pub(super) struct Attempt {
    /// The address of each cycle's microinstruction, and the registers after it.
    pub(super) cycles: Vec<(u16, [i32; 10])>,
    pub(super) wrong: Option<Wrong>,
}

impl Attempt {
    pub(super) fn is_endless(&self) -> bool {
        self.wrong.is_some() && self.cycles.len() == MOST_CYCLES
    }

    /// The addresses that it keeps coming to, if it is endless.
    pub(super) fn endless_loop(&self) -> BTreeSet<u16> {
        let late = self.cycles.iter().skip(MOST_CYCLES / 2).filter(|_| self.is_endless());
        late.map(|&(address, _)| address).collect()
    }
}

pub(super) struct Wrong {
    pub(super) what: String,
    /// The cycle that last had a hand in it.
    pub(super) cycle: usize,
}

/// Leaves the memory as it was.
pub(super) fn attempt(state: &mut State, store: &[Micro], trial: &InstructionTest) -> Attempt {
    let mut runner = Runner {
        state,
        store,
        keyboard: Keyboard::new(Console::with_input(&*trial.input)),
        cycles: Vec::new(),
        overwritten: Vec::new(),
    };
    let originals: Vec<_> = trial
        .words
        .iter()
        .map(|&(address, word)| (address, std::mem::replace(&mut runner.state.words[address], word)))
        .collect();
    runner.state.registers = trial.registers;
    runner.state.mpc = trial.opcode.into();
    runner.state.requests = FETCH;
    let wrong = runner
        .run()
        .and_then(|has_halted| runner.judge(&trial.expected, has_halted))
        .err();
    let overwritten = runner.overwritten.iter().rev().map(|write| (write.address, write.old));
    for (address, word) in overwritten.chain(originals) {
        runner.state.words[address] = word;
    }
    Attempt {
        cycles: runner.cycles,
        wrong,
    }
}

struct Runner<'a> {
    state: &'a mut State,
    store: &'a [Micro],
    keyboard: Keyboard,
    cycles: Vec<(u16, [i32; 10])>,
    overwritten: Vec<Write>,
}

struct Write {
    address: usize,
    old: i32,
    cycle: usize,
}

impl Runner<'_> {
    /// Says whether it has halted.
    fn run(&mut self) -> Result<bool, Wrong> {
        while self.state.mpc != HALT_ADDRESS {
            let mpc = self.state.mpc;
            let micro = self.store[usize::from(mpc)];
            self.note_write();
            self.state
                .cycle(micro, &mut self.keyboard)
                .map_err(|stop| self.at_end(stop.diagnostic.message()))?;
            self.cycles.push((mpc, self.state.registers));
            if micro.dispatches() {
                self.note_write();
                let [word, _] = self
                    .state
                    .finish_requests(&mut self.keyboard)
                    .map_err(|stop| self.at_end(stop.diagnostic.message()))?;
                self.state.registers[MDR] = word.unwrap_or(self.state.registers[MDR]);
                return Ok(false);
            }
            if self.cycles.len() == MOST_CYCLES {
                return Err(self.at_end("it does not come to the next instruction in 20,000 cycles"));
            }
        }
        Ok(true)
    }

    fn note_write(&mut self) {
        if let Some(address) = self.state.addressed().filter(|_| self.state.requests & WRITE != 0)
            && let Some(&old) = self.state.words.get(address)
        {
            self.overwritten.push(Write {
                address,
                old,
                cycle: self.cycles.len().saturating_sub(1),
            });
        }
    }

    fn judge(&self, expected: &Expected, has_halted: bool) -> Result<(), Wrong> {
        let came_by_err = self.cycles.iter().any(|&(mpc, _)| mpc == ERR_ADDRESS);
        match *expected {
            Expected::Halt { is_err } if has_halted && is_err == came_by_err => Ok(()),
            Expected::Halt { .. } => Err(self.at_end("it does not halt")),
            // It may refuse its operands.
            Expected::Next(_) if has_halted => Ok(()),
            Expected::State(_) if has_halted => {
                let cycle = self
                    .cycles
                    .iter()
                    .take_while(|&&(mpc, _)| mpc != ERR_ADDRESS)
                    .count()
                    .saturating_sub(1);
                Err(Wrong {
                    what: if came_by_err { "it goes to `ERR`" } else { "it halts" }.into(),
                    cycle,
                })
            }
            Expected::Next(next) => self
                .judge_next(next.unwrap_or(self.state.registers[PC] - 1))
                .and_then(|()| self.judge_top()),
            Expected::State(ref outcome) => self.judge_state(outcome),
        }
    }

    fn judge_state(&self, outcome: &Outcome) -> Result<(), Wrong> {
        for (register, wanted) in [(SP, outcome.sp), (LV, outcome.lv), (CPP, crate::mic1::cycle::FIRST_CPP)] {
            self.judge_register(register, wanted, "")?;
        }
        self.judge_next(outcome.pc)?;
        let untouched = self.overwritten.iter().map(|write| (write.address, write.old));
        let mut judged = Vec::new();
        for (address, wanted) in outcome.written.iter().copied().chain(untouched) {
            let found = self.state.words[address];
            let is_free = outcome.free.iter().any(|range| range.contains(&(address as i32)));
            if found != wanted && !is_free && !judged.contains(&address) {
                let place = if address as i32 == outcome.sp {
                    "the top of the stack".to_owned()
                } else {
                    format!("word 0x{address:X}")
                };
                let what = format!("{place} is {} in memory, and should be {}", shown(found), shown(wanted));
                let write = self.overwritten.iter().rfind(|write| write.address == address);
                return Err(Wrong {
                    what,
                    cycle: write.map_or(self.last_own_cycle(), |write| write.cycle),
                });
            }
            judged.push(address);
        }
        let printed = self.keyboard.console.printed();
        if printed != outcome.printed {
            return Err(self.at_end(&format!(
                "it prints the bytes {printed:?}, and should print {:?}",
                outcome.printed
            )));
        }
        if outcome.has_top { self.judge_top() } else { Ok(()) }
    }

    fn judge_next(&self, pc: i32) -> Result<(), Wrong> {
        self.judge_register(PC, pc + 1, ", just past the next opcode")?;
        let opcode = self.state.byte(pc).unwrap_or(0);
        if i32::from(self.state.mpc) != opcode || self.state.requests & FETCH == 0 {
            return Err(self.at_end("the next opcode, or the byte after it, is not fetched in time"));
        }
        Ok(())
    }

    fn judge_top(&self) -> Result<(), Wrong> {
        let top = self.state.words.get(self.state.registers[SP] as usize).copied();
        self.judge_register(TOS, top.unwrap_or(0), ", the word at SP")
    }

    fn judge_register(&self, register: usize, wanted: i32, why: &str) -> Result<(), Wrong> {
        let found = self.state.registers[register];
        if found == wanted {
            return Ok(());
        }
        let own = &self.cycles[..=self.last_own_cycle()];
        let writer = own
            .iter()
            .rposition(|&(mpc, _)| self.store[usize::from(mpc)].written().any(|it| it == register));
        let what = format!(
            "{} ends as {}, and should be {}{why}",
            REGISTERS[register],
            shown(found),
            shown(wanted)
        );
        Err(Wrong {
            what,
            cycle: writer.unwrap_or(self.last_own_cycle()),
        })
    }

    /// The one before the jump to the next instruction.
    fn last_own_cycle(&self) -> usize {
        let has_dispatched = self
            .cycles
            .last()
            .is_some_and(|&(mpc, _)| self.store[usize::from(mpc)].dispatches());
        self.cycles.len().saturating_sub(1 + usize::from(has_dispatched))
    }

    fn at_end(&self, what: &str) -> Wrong {
        Wrong {
            what: what.to_owned(),
            cycle: self.last_own_cycle(),
        }
    }
}
