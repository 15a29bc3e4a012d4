//! Runs any microprogram on the engine, with exact cycles.
//!
//! While the text and the pool do not change, a known PC gives a known MBR. So the microprogram can be run ahead of time
//! on the IJVM program: fetching, dispatching and counting vanish, and what is done to data remains.
//!
//! A path begins where MBR is the byte at PC and no fetch is under way. It has a slot for its PC among those of its
//! *phase*, which is MPC and the requests that are under way.

use std::ops::Range;

use super::Core;
use super::cycle::{FIRST_CPP, State, WORDS};
use crate::engine::{Engine, Op, Path, Pause, Registers, Test, Value};
use crate::micro::*;
use crate::op::{Condition, Operator};

/// The engine's registers: the Mic-1's from 1 on, and then these.
const MPC: usize = 11;
const REQUESTED: usize = 12;
/// The address of the instruction in hand, and how many have been begun.
const AT: usize = 13;
const BEGUN: usize = 14;
/// The cycles that may still be taken.
const LEFT: usize = 15;

/// A path ends at the next chance after the first of these, and at the second in any case.
const USUAL_PATH: i32 = 250;
const LONGEST_PATH: i32 = 320;
/// How many cycles are followed for one path, with all its sides.
const MOST_CYCLES: u32 = 3000;
const MOST_PHASES: usize = 64;
/// While the address is not known, MBR holds this plus the address of its byte.
const BYTE_AT: i32 = 256;

pub(crate) struct Fast {
    engine: Engine,
    registers: Registers,
    phases: Vec<(u16, u8)>,
}

impl Fast {
    pub(crate) fn new(engine: Engine) -> Self {
        Self {
            engine,
            registers: [0; 256],
            phases: Vec::new(),
        }
    }

    /// Takes at most so many cycles, and stops before one that is left to the plain cycle.
    pub(super) fn run(&mut self, core: &mut Core, microprogram: &Microprogram, cycles: u64) {
        let end = core.cycles + cycles.min(1 << 30);
        while let Some(slot) = self.slot_here(core, microprogram) {
            let registers = &mut self.registers;
            registers[1..=10].copy_from_slice(&core.state.registers);
            registers[AT] = core.at;
            registers[BEGUN] = 0;
            registers[LEFT] = (end - core.cycles) as i32;
            let pause = self.engine.run(slot, registers, &mut core.state.words);
            core.state.registers.copy_from_slice(&registers[1..=10]);
            if let address @ 0.. = registers[1 + MBR] - BYTE_AT {
                core.state.registers[MBR] = core.state.byte(address).expect("it was found to lie in the text");
            }
            core.state.mpc = registers[MPC] as u16;
            core.state.requests = registers[REQUESTED] as u8;
            core.at = registers[AT];
            core.instructions += registers[BEGUN] as u64;
            core.cycles = end - registers[LEFT] as u64;
            if pause == Pause::ForPlainStep {
                return;
            }
        }
    }

    /// The slot of a path that begins in this state, if one can.
    fn slot_here(&mut self, core: &Core, microprogram: &Microprogram) -> Option<usize> {
        let state = &core.state;
        let mut translator = Translator {
            core,
            microprogram,
            phases: &mut self.phases,
            cycles_left: MOST_CYCLES,
        };
        let mut point = Point::start(state);
        let slot = translator
            .slot(&point)
            .filter(|_| state.registers[CPP] == FIRST_CPP)?
            .known()? as usize;
        if !self.engine.has(slot) {
            if self.engine.is_full() {
                return None;
            }
            let mut path = Path::new();
            let is_late = Test::Compare(Value::of(LEFT), Condition::Lt, Value::constant(LONGEST_PATH));
            path.branch(is_late, |side| point.leave(side, None));
            let ops = translator.follow(path, &mut point, USUAL_PATH);
            self.engine.add(slot, ops);
        }
        Some(slot)
    }
}

/// The machine at some point of a path.
#[derive(Clone, Copy)]
struct Point {
    registers: [Value; 10],
    mpc: u16,
    requests: u8,
    at: Value,
    begun: i32,
    cycles: i32,
}

impl Point {
    fn start(state: &State) -> Self {
        let mut registers = std::array::from_fn(|register| Value::of(1 + register));
        for register in [PC, MBR, CPP] {
            registers[register] = Value::constant(state.registers[register]);
        }
        Self {
            registers,
            mpc: state.mpc,
            requests: state.requests,
            at: Value::of(AT),
            begun: 0,
            cycles: 0,
        }
    }

    fn leave(self, path: Path, slot: Option<Value>) -> Vec<Op> {
        let mut registers: Vec<_> = (1..).zip(self.registers).collect();
        registers.extend([
            (MPC, Value::constant(self.mpc.into())),
            (REQUESTED, Value::constant(self.requests.into())),
            (AT, self.at),
            (BEGUN, Value::of(BEGUN) + self.begun),
            (LEFT, Value::of(LEFT) + -self.cycles),
        ]);
        path.leave(&registers, slot)
    }
}

struct Translator<'a> {
    core: &'a Core,
    microprogram: &'a Microprogram,
    phases: &'a mut Vec<(u16, u8)>,
    cycles_left: u32,
}

impl Translator<'_> {
    /// Goes on for at least so many cycles of the path if it can, and then to the next place where another may begin.
    fn follow(&mut self, mut path: Path, point: &mut Point, wanted: i32) -> Vec<Op> {
        let start = (point.mpc, point.registers[PC]);
        loop {
            let is_long = point.cycles >= wanted || path.is_full() || (point.mpc, point.registers[PC]) == start;
            let is_overdue = point.cycles >= USUAL_PATH + 40 || self.cycles_left == 0;
            let is_lost = point.registers[PC].known().is_none();
            let is_between = self.microprogram.store[usize::from(point.mpc)].dispatches();
            if point.cycles > 0
                && (is_overdue || (is_between && (is_long || is_lost)))
                && let Some(slot) = self.slot(point)
            {
                return point.leave(path, Some(slot));
            }
            let has_room = point.cycles < LONGEST_PATH && self.cycles_left > 0 && path.has_room();
            match has_room.then(|| self.cycle(&mut path, *point)).flatten() {
                Some(next) => *point = next,
                None => return point.leave(path, None),
            }
        }
    }

    fn slot(&mut self, point: &Point) -> Option<Value> {
        let [pc, mbr] = [point.registers[PC], point.registers[MBR]];
        let has_its_byte = match pc.known() {
            Some(pc) => self.text_byte(pc) == Some(mbr),
            None => mbr == pc + BYTE_AT,
        };
        if !has_its_byte || point.requests & FETCH != 0 {
            return None;
        }
        let phase = (point.mpc, point.requests);
        if !self.phases.contains(&phase) && self.phases.len() < MOST_PHASES {
            self.phases.push(phase);
        }
        let index = self.phases.iter().position(|known| *known == phase)?;
        Some(pc + index as i32 * self.core.text_end)
    }

    fn text_byte(&self, address: i32) -> Option<Value> {
        self.core
            .state
            .byte(address)
            .filter(|_| address < self.core.text_end)
            .map(Value::constant)
    }

    /// `None` for a cycle that is left to the plain one. That may repeat a write, which does no harm.
    fn cycle(&mut self, path: &mut Path, before: Point) -> Option<Point> {
        let micro = self.microprogram.store[usize::from(before.mpc)];
        let is_special = matches!(before.mpc, HALT_ADDRESS | ERR_ADDRESS) || super::is_idle(micro, before.mpc);
        let has_two_jams = micro.jam.count_ones() > 1;
        if is_special || has_two_jams || micro.targets >> CPP & 1 == 1 {
            return None;
        }
        self.cycles_left -= 1;
        let mut after = Point {
            requests: micro.requests,
            mpc: micro.next,
            cycles: before.cycles + 1,
            ..before
        };
        let [word, byte] = self.finish_requests(path, before)?;
        let is_used = micro.targets != 0 || micro.jam & (JAMN | JAMZ) != 0;
        let result = if is_used {
            alu(path, micro, &before)?
        } else {
            Value::constant(0)
        };
        let c = shifted(path, result, micro.shift);
        micro.written().for_each(|register| after.registers[register] = c);
        after.registers[MDR] = word.unwrap_or(after.registers[MDR]);
        after.registers[MBR] = byte.unwrap_or(after.registers[MBR]);
        if micro.dispatches() {
            let pc = before.registers[PC]
                .known()
                .filter(|pc| (0..self.core.text_end).contains(pc))?;
            after.at = Value::constant(pc);
            after.begun += 1;
        }
        let condition = if micro.jam == JAMN {
            Condition::Lt
        } else {
            Condition::Eq
        };
        match (micro.jam, result.known()) {
            (0, _) => {}
            (JMPC, _) => after.mpc |= after.registers[MBR].known()? as u16,
            (_, Some(result)) => after.mpc |= u16::from(condition.holds(result, 0)) << 8,
            (_, None) => {
                let mut jammed = Point {
                    mpc: after.mpc | 0x100,
                    ..after
                };
                path.branch(Test::Compare(result, condition, Value::constant(0)), |side| {
                    self.follow(side, &mut jammed, 0)
                });
            }
        }
        (!micro.dispatches() || !self.microprogram.lacks_routine(after.mpc)).then_some(after)
    }

    fn finish_requests(&mut self, path: &mut Path, before: Point) -> Option<[Option<Value>; 2]> {
        let [mar, pc] = [before.registers[MAR], before.registers[PC]];
        let fixed = self.core.fixed_words;
        let mut require = |value: Value, range: Range<i32>| {
            let can_hold = value.known().is_none_or(|value| range.contains(&value));
            can_hold.then(|| path.require(value, range, |side| before.leave(side, None)))
        };
        let mut arrived = [None; 2];
        if before.requests & FETCH != 0 {
            require(pc, 0..self.core.text_end)?;
            arrived[1] = Some(pc.known().and_then(|pc| self.text_byte(pc)).unwrap_or(pc + BYTE_AT));
        }
        if before.requests == READ || before.requests == READ | FETCH {
            let constant = mar.known().filter(|address| (0..fixed).contains(address));
            arrived[0] = constant.map(|address| Value::constant(self.core.state.words[address as usize]));
        }
        if before.requests & (READ | WRITE) != 0 && arrived[0].is_none() {
            require(mar, fixed..WORDS as i32)?;
            if before.requests & WRITE != 0 {
                path.store(mar, before.registers[MDR]);
            }
            arrived[0] = (before.requests & READ != 0).then(|| path.load(mar));
        }
        Some(arrived)
    }
}

fn alu(path: &mut Path, micro: Micro, before: &Point) -> Option<Value> {
    let zero = Value::constant(0);
    let ones = Value::constant(-1);
    let b = match SOURCES.get(usize::from(micro.source)).filter(|_| micro.alu & ENB != 0) {
        Some((_, MBR)) => {
            let byte = before.registers[MBR].known()?;
            Value::constant(if micro.source == SIGNED_MBR {
                (byte as i8).into()
            } else {
                byte
            })
        }
        Some(&(_, register)) => before.registers[register],
        None => zero,
    };
    let a = if micro.alu & ENA != 0 {
        before.registers[H]
    } else {
        zero
    };
    let result = match (micro.alu >> 4, micro.alu & INVA != 0) {
        (2, _) => path.compute(Operator::Xor, b, ones),
        (3, true) => path.compute(Operator::Sub, b, a) + -1,
        (function, is_inverted) => {
            let a = if is_inverted {
                path.compute(Operator::Xor, a, ones)
            } else {
                a
            };
            let operator = [Operator::And, Operator::Or]
                .get(usize::from(function))
                .unwrap_or(&Operator::Add);
            path.compute(*operator, a, b)
        }
    };
    Some(result + i32::from(micro.alu & INC))
}

fn shifted(path: &mut Path, mut value: Value, shift: u8) -> Value {
    for (bit, operator, places) in [(SLL8, Operator::Shl, 8), (SRA1, Operator::Shr, 1)] {
        if shift & bit != 0 {
            value = path.compute(operator, value, Value::constant(places));
        }
    }
    value
}
