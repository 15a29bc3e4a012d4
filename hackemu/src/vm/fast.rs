//! The fast loop: SP stays in a register, and only the usual case of each operation is handled. Before anything
//! else it stops, and [`VmState::step`] takes that one step.

use assembler::memory::{ARG, HEAP, KBD, LCL, SP, STACK};

use super::decode::{Cell, Decoded, Op, SAVED};
use super::step::{Call, DEEPEST, VmState};

const BOTTOM: usize = STACK as usize;
/// The highest that SP may be.
const TOP: usize = HEAP as usize - 1;

impl VmState {
    /// Takes up to `steps` steps, and returns how many.
    pub(super) fn sprint(&mut self, program: &Decoded, steps: u64) -> u64 {
        let Self { calls, ram, .. } = self;
        let (mut pc, mut last, mut sp) = (self.pc, self.pc, usize::from(ram[usize::from(SP)]));
        if !(BOTTOM..=TOP).contains(&sp) {
            return 0;
        }
        let mut arguments = calls.last().map_or(u16::MAX, |call| call.arguments);
        let mut left = steps;
        while left > 0 {
            macro_rules! address {
                ($cell:expr) => {{
                    let (base, index, range) = match $cell {
                        Cell::Fixed(address) => (0, address, 1..KBD + 1),
                        Cell::Local(index) => (ram[usize::from(LCL)], index, STACK..HEAP),
                        Cell::Argument(index) if index < arguments => (ram[usize::from(ARG)], index, STACK..HEAP),
                        Cell::Heap(pointer, index) => (ram[usize::from(pointer)], index, 1..KBD + 1),
                        _ => break,
                    };
                    let address = base.wrapping_add(index);
                    if range.contains(&address) { usize::from(address) } else { break }
                }};
            }
            let mut next = pc + 1;
            match program.fast_ops[pc as usize] {
                Op::Constant(value) if sp < TOP => (ram[sp], sp) = (value, sp + 1),
                Op::Push(cell) if sp < TOP => (ram[sp], sp) = (ram[address!(cell)], sp + 1),
                Op::Pop(cell) if sp > BOTTOM => {
                    ram[address!(cell)] = ram[sp - 1];
                    sp -= 1;
                }
                Op::Unary(operator) if sp > BOTTOM => ram[sp - 1] = operator.apply(ram[sp - 1] as i16) as u16,
                Op::Binary(operator) if sp > BOTTOM + 1 => {
                    sp -= 1;
                    ram[sp - 1] = operator.apply(ram[sp - 1] as i16, ram[sp] as i16) as u16;
                }
                Op::Goto(target) => next = target,
                Op::IfGoto(target) if sp > BOTTOM => {
                    sp -= 1;
                    next = if ram[sp] == 0 { next } else { target };
                }
                Op::Function(locals) if sp + usize::from(locals) <= TOP && !calls.is_empty() => {
                    ram[sp..][..locals.into()].fill(0);
                    sp += usize::from(locals);
                }
                Op::Call(target, count) if sp + 5 <= TOP && calls.len() < DEEPEST => {
                    ram[sp] = program.addresses[next as usize] as u16;
                    ram.copy_within(usize::from(SAVED[0])..=usize::from(SAVED[3]), sp + 1);
                    ram[usize::from(ARG)] = (sp as u16).wrapping_sub(count);
                    sp += 5;
                    ram[usize::from(LCL)] = sp as u16;
                    calls.push(Call { resume: next, arguments: count });
                    (next, arguments) = (target, count);
                }
                Op::Return => {
                    let (frame, result) = (usize::from(ram[usize::from(LCL)]), usize::from(ram[usize::from(ARG)]));
                    let Some(call) = calls.last() else { break };
                    let address = program.addresses[call.resume as usize] as u16;
                    if !(BOTTOM..=TOP).contains(&frame) || !(BOTTOM..TOP).contains(&result) || ram[frame - 5] != address
                    {
                        break;
                    }
                    (ram[13], ram[14], ram[result]) = (frame as u16, address, ram[sp - 1]);
                    ram.copy_within(frame - 4..frame, usize::from(SAVED[0]));
                    (sp, next) = (result + 1, call.resume);
                    calls.pop();
                    arguments = calls.last().map_or(u16::MAX, |call| call.arguments);
                }
                _ => break,
            }
            (last, pc, left) = (pc, next, left - 1);
        }
        ram[usize::from(SP)] = sp as u16;
        if left < steps {
            (self.pc, self.last) = (pc, Some(last));
        }
        steps - left
    }
}
