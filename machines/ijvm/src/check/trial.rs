//! One instruction in a random state, and what the IJVM machine makes of it.

use std::ops::Range;

use fastrand::Rng;
use hack_batch::Console;

use crate::binary::Binary;
use crate::keyboard::Keyboard;
use crate::machine;
use crate::mic1::cycle::{FIRST_CPP, State, WORDS};
use crate::micro::*;
use crate::op::{Op, Operand, Operator};
use crate::table::{Entry, Table};

const TEXT_BYTES: i32 = 4096;
/// So high that the first byte of an index may have its top bit set.
const INDEXES: u16 = 0xB000;
/// Above the stack's top a microprogram may leave what it likes.
const SCRATCH_WORDS: i32 = 64;

/// The memory that all trials begin with.
pub(super) struct World {
    pub(super) state: State,
    binary: Binary,
    machine: machine::State,
    /// A trial's memory. To allocate one for each took more system time than the trials did.
    draft: Vec<i32>,
}

pub(super) struct InstructionTest {
    /// The instruction and its operands, for a message.
    pub(super) text: String,
    /// As they are just after the jump to its routine.
    pub(super) registers: [i32; 10],
    pub(super) opcode: u8,
    pub(super) words: Vec<(usize, i32)>,
    pub(super) input: Vec<u8>,
    pub(super) expected: Expected,
}

pub(super) enum Expected {
    State(Outcome),
    /// The run ends, by way of `ERR` or not.
    Halt {
        is_err: bool,
    },
    /// The meaning is not known, only where the next instruction is, unless it may jump.
    Next(Option<i32>),
}

pub(super) struct Outcome {
    pub(super) pc: i32,
    pub(super) sp: i32,
    pub(super) lv: i32,
    /// The words that change, and those that may.
    pub(super) written: Vec<(usize, i32)>,
    pub(super) free: [Range<i32>; 2],
    pub(super) printed: Vec<u8>,
    /// A method begins with nothing on its stack, and so with anything in TOS.
    pub(super) has_top: bool,
}

impl World {
    pub(super) fn new(rng: &mut Rng) -> Self {
        let pool = (0..WORDS - FIRST_CPP as usize).map(|_| rng.i32(..)).collect();
        let binary = Binary {
            pool,
            text: (0..TEXT_BYTES).map(|_| rng.u8(..)).collect(),
            symbols: None,
        };
        let mut state = State::new(&binary);
        state.words[TEXT_BYTES as usize / 4..FIRST_CPP as usize].fill_with(|| rng.i32(..));
        Self {
            state,
            binary,
            machine: machine::State::new(),
            draft: Vec::new(),
        }
    }

    /// `None` if the state that was drawn is a fault, as with a divisor of 0.
    pub(super) fn trial(
        &mut self,
        rng: &mut Rng,
        table: &Table,
        entry: &Entry,
        wide: Option<u8>,
    ) -> Option<InstructionTest> {
        let mut binary = self.binary.clone();
        let words = &mut self.draft;
        words.clone_from(&self.state.words);
        let at = rng.i32(1500..2500);
        let lv = rng.i32(0x1000..0x2000);
        let link = lv + rng.i32(256..300);
        let sp = link + rng.i32(300..400);
        let frame = [
            (lv, link),
            (link, rng.i32(0..TEXT_BYTES - 2)),
            (link + 1, rng.i32(0x800..0x1000)),
        ];
        let top = value(rng, entry.op);
        let below = if rng.u8(..3) == 0 { top } else { value(rng, entry.op) };
        for (address, word) in frame.into_iter().chain([(sp, top), (sp - 1, below)]) {
            words[address as usize] = word;
        }
        let mut code = Vec::from_iter(wide.into_iter().chain([entry.opcode]));
        for &kind in &entry.operands {
            let operand = operand(rng, kind, wide.is_some(), &mut binary);
            code.extend(&operand.to_be_bytes()[2 - kind.bytes(wide.is_some())..]);
        }
        binary.text[at as usize..][..code.len()].copy_from_slice(&code);
        let program = State::new(&binary).words;
        for range in [0..TEXT_BYTES as usize / 4, FIRST_CPP as usize..WORDS] {
            words[range.clone()].copy_from_slice(&program[range]);
        }

        let mut registers: [i32; 10] = std::array::from_fn(|_| rng.i32(..));
        for (register, value) in [
            (PC, at + 1),
            (MBR, code[0].into()),
            (SP, sp),
            (LV, lv),
            (CPP, FIRST_CPP),
            (TOS, top),
            (MAR, sp),
        ] {
            registers[register] = value;
        }
        let input = vec![rng.u8(1..)];
        let expected = match entry.op {
            Some(op @ (Op::Halt | Op::Err)) => Expected::Halt { is_err: op == Op::Err },
            None | Some(Op::NewArray | Op::LoadElement | Op::StoreElement | Op::Collect) => {
                let may_jump = entry
                    .operands
                    .iter()
                    .any(|kind| matches!(kind, Operand::Label | Operand::Method));
                Expected::Next((!may_jump).then_some(at + code.len() as i32))
            }
            Some(_) => Expected::State(self.outcome(&binary, table, registers, &input)?),
        };
        let instruction = binary.decode(at, table).ok()?;
        let operands = entry.operands.iter().zip(instruction.operands);
        let operands: String = operands
            .map(|(kind, value)| format!(" {}", if *kind == Operand::Label { value - at } else { value }))
            .collect();
        let text = format!(
            "`{}{}{operands}` at address {at}, with {below} and then {top} on the stack",
            if wide.is_some() { "WIDE " } else { "" },
            entry.name
        );
        Some(InstructionTest {
            text,
            registers,
            opcode: code[0],
            words: differences(&self.state.words, &self.draft),
            input,
            expected,
        })
    }

    fn outcome(&mut self, binary: &Binary, table: &Table, registers: [i32; 10], input: &[u8]) -> Option<Outcome> {
        let words = &self.draft;
        let machine = &mut self.machine;
        machine.words[..WORDS].copy_from_slice(words);
        machine.pc = registers[PC] - 1;
        machine.sp = registers[SP];
        machine.lv = registers[LV];
        let instruction = binary.decode(machine.pc, table).ok()?;
        let mut keyboard = Keyboard::new(Console::with_input(input));
        machine.step(binary, table, &mut keyboard).ok()?;
        // The Mic-1 does not clear a method's variables.
        let variables = match binary.method(instruction.operands[0]) {
            Ok(method) if instruction.entry.operands == [Operand::Method] => {
                machine.lv + method.arguments..machine.sp - 1
            }
            _ => 0..0,
        };
        let scratch = machine.sp + 1..machine.sp.max(registers[SP]) + SCRATCH_WORDS;
        Some(Outcome {
            pc: machine.pc,
            sp: machine.sp,
            lv: machine.lv,
            written: differences(words, &machine.words[..WORDS]),
            has_top: instruction.entry.operands != [Operand::Method],
            free: [variables, scratch],
            printed: keyboard.console.printed().to_vec(),
        })
    }
}

/// Students multiply and divide by repeated addition, so those get small numbers.
fn value(rng: &mut Rng, op: Option<Op>) -> i32 {
    match (op, rng.u8(..4)) {
        (None | Some(Op::Binary(Operator::Shl | Operator::Shr | Operator::UnsignedShr)), _) => rng.i32(0..32),
        (Some(Op::Binary(Operator::Mul | Operator::Div | Operator::Rem)), _) => rng.i32(-40..100),
        (_, 0) => rng.i32(-1..=1),
        (_, 1) => rng.i32(-200..200),
        _ => rng.i32(..),
    }
}

fn operand(rng: &mut Rng, kind: Operand, is_wide: bool, binary: &mut Binary) -> u16 {
    let index = if rng.bool() { rng.u16(..600) } else { rng.u16(..INDEXES) };
    match kind {
        Operand::Variable if is_wide => index,
        Operand::Byte | Operand::Variable => rng.u16(..256),
        Operand::Label => (rng.i16(20..1400) * if rng.bool() { 1 } else { -1 }) as u16,
        Operand::Constant => index,
        Operand::Method => {
            let address = rng.usize(3950..4050);
            let header = [rng.u16(1..290), rng.u16(..600)].map(u16::to_be_bytes);
            binary.text[address..][..4].copy_from_slice(header.as_flattened());
            binary.pool[usize::from(index)] = address as i32;
            index
        }
    }
}

fn differences(old: &[i32], new: &[i32]) -> Vec<(usize, i32)> {
    const CHUNK: usize = 256;
    let changed = (0..old.len())
        .step_by(CHUNK)
        .filter(|&start| old[start..][..CHUNK] != new[start..][..CHUNK]);
    changed
        .flat_map(|start| start..start + CHUNK)
        .filter(|&at| old[at] != new[at])
        .map(|at| (at, new[at]))
        .collect()
}
