//! Runs IJVM code on the engine. A path has a slot for its first address, and stores every word that the plain step
//! would. All of an instruction's checks come before its first store.

use super::step::{SP_RANGE, State, WORDS};
use crate::binary::Instruction;
use crate::engine::{self, Engine, Path, Pause, Registers, Test, Value};
use crate::op::{Condition, Op, Operator};
use crate::program::Program;

const PC: usize = 1;
const SP: usize = 2;
const LV: usize = 3;
/// The steps that may still be taken.
const LEFT: usize = 4;

const LONGEST_PATH: i32 = 100;
/// A larger frame is cleared faster by the plain step.
const MOST_VARIABLES: i32 = 32;

/// Takes at most so many steps, and stops before one that is left to the plain step.
pub(super) fn run(engine: &mut Engine, registers: &mut Registers, state: &mut State, program: &Program, steps: u64) {
    let steps = steps.min(1 << 30) as i32;
    registers[PC] = state.pc;
    registers[SP] = state.sp;
    registers[LV] = state.lv;
    registers[LEFT] = steps;
    while (0..program.binary.end()).contains(&registers[PC]) {
        let slot = registers[PC] as usize;
        if !engine.has(slot) {
            if engine.is_full() {
                break;
            }
            engine.add(slot, translate(program, registers[PC]));
        }
        if engine.run(slot, registers, &mut state.words) == Pause::ForPlainStep {
            break;
        }
    }
    state.pc = registers[PC];
    state.sp = registers[SP];
    state.lv = registers[LV];
    state.time += (steps - registers[LEFT]) as u64;
}

/// The machine at some point of a path.
#[derive(Clone, Copy)]
struct Point {
    pc: Value,
    sp: Value,
    lv: Value,
    steps: i32,
}

impl Point {
    fn go_on(self, path: Path) -> Vec<engine::Op> {
        path.leave(&self.registers(), Some(self.pc))
    }

    fn hand_over(self, path: Path) -> Vec<engine::Op> {
        path.leave(&self.registers(), None)
    }

    fn registers(self) -> [(usize, Value); 4] {
        [
            (PC, self.pc),
            (SP, self.sp),
            (LV, self.lv),
            (LEFT, Value::of(LEFT) + -self.steps),
        ]
    }
}

fn translate(program: &Program, start: i32) -> Vec<engine::Op> {
    let mut point = Point {
        pc: Value::constant(start),
        sp: Value::of(SP),
        lv: Value::of(LV),
        steps: 0,
    };
    let mut path = Path::new();
    path.branch(
        Test::Compare(Value::of(LEFT), Condition::Lt, Value::constant(LONGEST_PATH)),
        |side| point.hand_over(side),
    );
    let mut seen = Vec::new();
    while let Some(pc) = point.pc.known()
        && !seen.contains(&pc)
        && point.steps < LONGEST_PATH
        && !path.is_full()
    {
        seen.push(pc);
        let mut step = Step {
            path: &mut path,
            program,
            before: point,
            after: point,
        };
        match program.decode(pc).ok().and_then(|instruction| step.take(&instruction)) {
            Some(()) => point = step.after,
            None => return point.hand_over(path),
        }
    }
    point.go_on(path)
}

struct Step<'a> {
    path: &'a mut Path,
    program: &'a Program,
    before: Point,
    after: Point,
}

impl Step<'_> {
    /// `None`, having stored nothing, for an instruction that is left to the plain step.
    fn take(&mut self, instruction: &Instruction) -> Option<()> {
        let op = instruction.entry.op?;
        let [operand, second_operand] = instruction.operands;
        let (pops, pushes) = op.effect();
        self.check_stack(pops, pushes);
        self.after.pc = Value::constant(instruction.next);
        self.after.steps += 1;
        match op {
            Op::Nop => {}
            Op::Push => self.push(Value::constant(operand)),
            Op::PushConstant => self.push(Value::constant(self.program.binary.constant(operand).ok()?)),
            Op::Load => {
                let variable = self.variable(operand);
                let value = self.path.load(variable);
                self.push(value);
            }
            Op::Store => {
                let variable = self.variable(operand);
                let value = self.pop();
                self.path.store(variable, value);
            }
            Op::Increment => {
                let variable = self.variable(operand);
                let value = self.path.load(variable);
                self.path.store(variable, value + second_operand);
            }
            Op::Pop => self.after.sp = self.after.sp + -1,
            Op::Dup => {
                let top = self.path.load(self.after.sp);
                self.push(top);
            }
            Op::Swap => {
                let y = self.pop();
                let x = self.pop();
                self.push(y);
                self.push(x);
            }
            Op::Binary(operator) if !matches!(operator, Operator::Div | Operator::Rem) => {
                let y = self.pop();
                let x = self.pop();
                let result = self.path.compute(operator, x, y);
                self.push(result);
            }
            Op::If(_) | Op::Compare(_) | Op::Goto if !(0..=self.program.binary.end()).contains(&operand) => {
                return None;
            }
            Op::If(condition) => self.branch(condition, Value::constant(0), operand),
            Op::Compare(condition) => {
                let y = self.pop();
                self.branch(condition, y, operand);
            }
            Op::Goto => self.after.pc = Value::constant(operand),
            Op::Invoke => self.invoke(operand)?,
            Op::Return => self.leave(),
            _ => return None,
        }
        Some(())
    }

    fn branch(&mut self, condition: Condition, y: Value, target: i32) {
        let x = self.pop();
        let taken = Point {
            pc: Value::constant(target),
            ..self.after
        };
        self.path
            .branch(Test::Compare(x, condition, y), |side| taken.go_on(side));
    }

    fn invoke(&mut self, index: i32) -> Option<()> {
        let method = self
            .program
            .binary
            .method(index)
            .ok()
            .filter(|method| method.variables <= MOST_VARIABLES)?;
        self.check_stack(method.arguments, method.arguments + method.variables + 2);
        let lv = self.after.sp + (1 - method.arguments);
        (0..method.variables).for_each(|_| self.push(Value::constant(0)));
        self.path.store(lv, self.after.sp + 1);
        self.push(self.after.pc);
        self.push(self.after.lv);
        self.after.lv = lv;
        self.after.pc = Value::constant(method.code);
        Some(())
    }

    fn leave(&mut self) {
        let lv = self.before.lv;
        self.require(lv, SP_RANGE);
        let link = self.path.load(lv);
        self.require(link, SP_RANGE);
        self.after.pc = self.path.load(link);
        self.after.lv = self.path.load(link + 1);
        let result = self.pop();
        self.path.store(lv, result);
        self.after.sp = lv;
    }

    fn check_stack(&mut self, pops: i32, pushes: i32) {
        let range = SP_RANGE.start + pops..SP_RANGE.end + pops - pushes;
        // With a margin, so that one check covers the next instructions too.
        const MARGIN: i32 = 16;
        if !self.path.is_within(self.before.sp, &range) {
            self.require(self.before.sp, range.start + MARGIN..range.end - MARGIN);
        }
    }

    fn variable(&mut self, index: i32) -> Value {
        self.require(self.before.lv, 0..WORDS as i32 - (1 << 16));
        self.before.lv + index
    }

    fn require(&mut self, value: Value, range: std::ops::Range<i32>) {
        let before = self.before;
        self.path.require(value, range, |side| before.hand_over(side));
    }

    fn push(&mut self, value: Value) {
        self.after.sp = self.after.sp + 1;
        self.path.store(self.after.sp, value);
    }

    fn pop(&mut self) -> Value {
        self.after.sp = self.after.sp + -1;
        self.path.load(self.after.sp + 1)
    }
}
