//! Turns a recorded path into [`Op`]s, by running it on [`Value`]s in place of numbers.
//!
//! Before: `@SP  AM=M+1  A=A-1  M=D  @SP  AM=M-1  D=M+1`
//! After:  a check of SP, and one store
//!
//! Where the program might part from the path there is an exit, which brings A, D and the pinned cells up to date.
//! The rest of RAM always is.

mod merge;

use assembler::memory::{HEAP, KBD};
use assembler::{Comp, Dest, Instruction, Jump};

#[cfg(test)]
pub(in crate::cpu) use self::merge::MERGES;
use super::ops::{A, Condition, D, Exit, FIRST_PIN, Op, Operator, Target, Value};
use super::plan::Plan;
use super::trace::Step;
use super::values::Values;
use crate::cpu::core::{Core, LAST_ADDRESS};
use crate::cpu::tuning::Tuning;

/// One check covers all addresses this near to its first, such as a frame's. It may then fail too early, which costs
/// only time.
const NEAR: i32 = 32;

/// The path goes on at the core's PC.
pub(super) fn lower(mut steps: &[Step], core: &Core, plan: &Plan, tuning: &Tuning) -> Vec<Op> {
    let floor = plan.pins.iter().max().map_or(0, |highest| highest + 1);
    let mut lowering = Lowering {
        core,
        plan,
        floor,
        values: Values::new(),
        ops: Vec::with_capacity(steps.len() / 2),
        cycles: 0,
        spare_cycles: tuning.most_cycles - steps.len(),
    };
    while let [step, later @ ..] = steps {
        let covered = lowering.step(step, later);
        steps = &later[covered..];
    }
    let exit = lowering.exit(Value::constant(core.state.pc as i16));
    lowering.ops.push(Op::Leave(exit));
    debug_assert!(
        lowering.most_cycles() <= tuning.most_cycles,
        "a run would go past its end"
    );
    lowering.ops
}

struct Lowering<'a> {
    core: &'a Core,
    plan: &'a Plan,
    /// No cell from here up is pinned.
    floor: u16,
    values: Values,
    ops: Vec<Op>,
    cycles: u16,
    /// How much longer forks may yet make the trace, by their other ways.
    spare_cycles: usize,
}

/// Where M is.
#[derive(Clone, Copy)]
enum MemoryOperand {
    Home(usize),
    /// A cell that is not pinned.
    Cell,
    /// The same, to be written only if the condition holds.
    CellIf(Condition),
    Anywhere,
}

impl Lowering<'_> {
    /// Returns how many of the `later` steps it has lowered too.
    fn step(&mut self, step: &Step, later: &[Step]) -> usize {
        let (dest, comp, jump) = match step.instruction {
            Instruction::Load(value) => {
                self.values.homes[A] = Value::constant(value as i16);
                self.cycles += 1;
                return 0;
            }
            Instruction::Compute { dest, comp, jump } => (dest, comp, jump),
        };
        let target = self.values.homes[A];
        let place = step.instruction.uses_m().then(|| self.find_m(step));
        if jump != Jump::NEVER && place.is_none() {
            self.check(step, 0, LAST_ADDRESS);
        }
        let value = self.execute(dest, comp, place);
        self.cycles += 1;
        if value.register.is_some() && !matches!(jump, Jump::NEVER | Jump::ALWAYS) {
            let condition = Condition { test: jump, value };
            if let Some(covered) = self.merge(step, later, condition, target) {
                return covered;
            }
            self.expect_way(step, condition, target);
        }
        if step.has_jumped {
            self.expect_target(step, target);
        }
        0
    }

    /// By the longer way of each fork.
    fn most_cycles(&self) -> usize {
        let spent = |op: &Op| if let Op::SpendIf(_, cycles) = *op { cycles } else { 0 };
        usize::from(self.cycles + self.ops.iter().map(spent).sum::<u16>())
    }

    /// Does all but the jump, and returns the result.
    fn execute(&mut self, dest: Dest, comp: Comp, place: Option<MemoryOperand>) -> Value {
        let a = self.values.homes[A];
        let y = place.filter(|_| comp.reads_m()).map_or(a, |place| self.read(place));
        let result = self.compute(comp, y);
        self.values.held[0] = result;
        if let Some(place) = place.filter(|_| dest.has(Dest::M)) {
            self.write(place, result);
        }
        for (register, home) in [(Dest::A, A), (Dest::D, D)] {
            if dest.has(register) {
                self.values.homes[home] = result;
            }
        }
        self.values.held = [Value::UNUSED; 2];
        result
    }

    /// Leaves if the jump goes otherwise than it did in the recording.
    fn expect_way(&mut self, step: &Step, is_taken: Condition, target: Value) {
        let (condition, other_way) = if step.has_jumped {
            (is_taken.negated(), Value::constant(step.address as i16 + 1))
        } else {
            (is_taken, target)
        };
        self.ops.push(Op::LeaveIf(condition, self.exit(other_way)));
    }

    /// Leaves if the jump goes elsewhere than it did in the recording.
    fn expect_target(&mut self, step: &Step, target: Value) {
        if let Some(register) = target.register {
            let difference = target + -(step.a as i16);
            let differs = Condition {
                test: Jump::NE,
                value: difference,
            };
            self.ops.push(Op::LeaveIf(differs, self.exit(target)));
            self.values.learn(register, difference.offset.wrapping_neg());
        }
    }

    fn exit(&self, target: Value) -> Exit {
        let mut homes = self.values.homes;
        if target.register.is_none() && matches!(self.core.ordinary(target.offset as u16), Some(Instruction::Load(_))) {
            homes[A] = Value::of(A as u8);
        }
        // Else a trace could go to itself for ever, with the clock standing still.
        let to = if self.cycles == 0 {
            Target::Core(target.offset as u16)
        } else {
            Target::Trace(target)
        };
        Exit {
            homes,
            cycles: self.cycles,
            to,
        }
    }

    /// Leaves before the instruction unless A lies between the two.
    fn check(&mut self, step: &Step, lowest: u16, highest: u16) {
        let Value {
            register: Some(register),
            offset,
        } = self.values.homes[A]
        else {
            return;
        };
        let range = i32::from(lowest) - i32::from(offset)..=i32::from(highest) - i32::from(offset);
        self.ops.push(Op::Check(
            register,
            range,
            self.exit(Value::constant(step.address as i16)),
        ));
    }

    fn find_m(&mut self, step: &Step) -> MemoryOperand {
        let address = self.values.homes[A];
        let Some(register) = address.register else {
            return self.home_of(address).map_or(MemoryOperand::Cell, MemoryOperand::Home);
        };
        let least = if self.core.has_guard(step.address) { HEAP } else { 0 };
        let floor = self.floor.max(least);
        // A trace that begins here may be where a failed check leads, so its own must pass whatever is legal.
        if step.a < self.floor || self.cycles == 0 {
            self.check(step, least, KBD);
            for (&cell, &value) in self.plan.pins.iter().zip(&self.values.homes[FIRST_PIN..]) {
                self.ops.push(Op::Store {
                    address: Value::constant(cell as i16),
                    value,
                });
            }
            return MemoryOperand::Anywhere;
        }
        if !self.extend_check(floor) {
            self.values.checks[usize::from(register)] = Some((self.ops.len(), address.offset));
            self.check(step, floor, KBD);
        }
        MemoryOperand::Cell
    }

    fn home_of(&self, address: Value) -> Option<usize> {
        let mut pins = self.plan.pins.iter();
        let pin = pins.position(|&cell| address == Value::constant(cell as i16))?;
        Some(FIRST_PIN + pin)
    }

    /// Has an earlier check also see that A lies from `floor` to the keyboard. Says whether there is one to do so.
    fn extend_check(&mut self, floor: u16) -> bool {
        let Value { register, offset } = self.values.homes[A];
        let offset = i32::from(offset);
        if let Some((index, first)) = register.and_then(|register| self.values.checks[usize::from(register)])
            && (offset - i32::from(first)).abs() <= NEAR
            && let Op::Check(_, range, _) = &mut self.ops[index]
        {
            let lowest = i32::from(floor) - offset;
            let highest = i32::from(KBD) - offset;
            *range = lowest.max(*range.start())..=highest.min(*range.end());
            return true;
        }
        false
    }

    fn read(&mut self, place: MemoryOperand) -> Value {
        let address = self.values.homes[A];
        match place {
            MemoryOperand::Home(home) => self.values.homes[home],
            MemoryOperand::Anywhere => self.load(address),
            MemoryOperand::Cell | MemoryOperand::CellIf(_) => {
                let value = self.values.recall(address).unwrap_or_else(|| self.load(address));
                self.values.remember(address, value);
                value
            }
        }
    }

    fn load(&mut self, address: Value) -> Value {
        let to = self.values.free_register();
        self.ops.push(Op::Load { to, address });
        Value::of(to)
    }

    fn write(&mut self, place: MemoryOperand, value: Value) {
        let address = self.values.homes[A];
        match place {
            MemoryOperand::Home(home) => self.values.homes[home] = value,
            MemoryOperand::Cell => {
                self.ops.push(Op::Store { address, value });
                let is_low = |cell: Value| cell.register.is_none() && (cell.offset as u16) < self.floor;
                self.values
                    .forget(|other| other.register != address.register && !is_low(other) && !is_low(address));
                self.values.remember(address, value);
            }
            MemoryOperand::CellIf(condition) => {
                let old = self.read(place);
                self.values.held[1] = old;
                let new = self.select(condition, value, old);
                self.write(MemoryOperand::Cell, new);
            }
            MemoryOperand::Anywhere => {
                self.ops.push(Op::Store { address, value });
                self.values.forget(|_| true);
                self.values.homes[FIRST_PIN..].fill(Value::UNUSED);
                for (pin, &cell) in self.plan.pins.iter().enumerate() {
                    self.values.homes[FIRST_PIN + pin] = self.load(Value::constant(cell as i16));
                }
            }
        }
    }

    fn compute(&mut self, comp: Comp, y: Value) -> Value {
        use Operator::{Add, And, Or, Subtract};
        let d = self.values.homes[D];
        self.values.held[1] = y;
        match comp {
            Comp::ZERO | Comp::ONE | Comp::MINUS_ONE => Value::constant(comp.evaluate(0, 0) as i16),
            Comp::D | Comp::D_PLUS_1 | Comp::D_MINUS_1 => d + comp.evaluate(0, 0) as i16,
            Comp::A | Comp::A_PLUS_1 | Comp::A_MINUS_1 | Comp::M | Comp::M_PLUS_1 | Comp::M_MINUS_1 => {
                y + comp.evaluate(0, 0) as i16
            }
            Comp::NOT_D | Comp::MINUS_D => self.apply(Subtract, Value::constant(comp.evaluate(0, 0) as i16), d),
            Comp::NOT_A | Comp::MINUS_A | Comp::NOT_M | Comp::MINUS_M => {
                self.apply(Subtract, Value::constant(comp.evaluate(0, 0) as i16), y)
            }
            Comp::D_MINUS_A | Comp::D_MINUS_M => self.apply(Subtract, d, y),
            Comp::A_MINUS_D | Comp::M_MINUS_D => self.apply(Subtract, y, d),
            Comp::D_OR_A | Comp::D_OR_M => self.apply(Or, d, y),
            Comp::LEFT_D => self.apply(Add, d, d),
            Comp::LEFT_A | Comp::LEFT_M => self.apply(Add, y, y),
            Comp::RIGHT_D => self.halve(d),
            Comp::RIGHT_A | Comp::RIGHT_M => self.halve(y),
            // The ALU as it is wired, which suits `D+M` and `D&M` too.
            _ => {
                let [zx, nx, zy, ny, add, no] = comp.control_bits();
                let x = self.invert_if(nx, if zx { Value::constant(0) } else { d });
                self.values.held[0] = x;
                let y = self.invert_if(ny, if zy { Value::constant(0) } else { y });
                self.values.held[1] = y;
                let result = self.apply(if add { Add } else { And }, x, y);
                self.values.held[0] = result;
                self.invert_if(no, result)
            }
        }
    }

    fn invert_if(&mut self, condition: bool, value: Value) -> Value {
        if condition {
            self.apply(Operator::Subtract, Value::constant(-1), value)
        } else {
            value
        }
    }

    /// Both operands are held, or in their homes.
    fn apply(&mut self, operator: Operator, x: Value, y: Value) -> Value {
        let (x, y) = match (operator, x.register, y.register) {
            (Operator::Add, _, None) => return x + y.offset,
            (Operator::Add, None, _) => return y + x.offset,
            (Operator::Subtract, _, None) => return x + y.offset.wrapping_neg(),
            (Operator::Subtract, ..) if x.register == y.register => {
                return Value::constant(x.offset.wrapping_sub(y.offset));
            }
            (Operator::And, None, None) => return Value::constant(x.offset & y.offset),
            (Operator::Or, None, None) => return Value::constant(x.offset | y.offset),
            (Operator::Add, ..) => (x + y.offset, y.without_offset()),
            (Operator::Subtract, ..) => (x + y.offset.wrapping_neg(), y.without_offset()),
            (Operator::And | Operator::Or, ..) => (x, y),
        };
        let to = self.values.free_register();
        self.ops.push(Op::Apply { to, operator, x, y });
        Value::of(to)
    }

    fn halve(&mut self, value: Value) -> Value {
        if value.register.is_none() {
            return Value::constant(value.offset >> 1);
        }
        let to = self.values.free_register();
        self.ops.push(Op::Halve { to, value });
        Value::of(to)
    }
}
