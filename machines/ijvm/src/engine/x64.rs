//! Operations as x86-64 code.
//!
//! `rdi` points at the registers, `rsi` at the words, `rdx` at the slots and `r9` at the code. `r8` is the number of
//! slots. `eax` and `ecx` are scratch.

use dynasmrt::x64::Assembler;
use dynasmrt::{AssemblyOffset, DynasmApi, DynasmLabelApi, dynasm};

use super::Pause;
use super::ops::{Op, Registers, Test, Value};
use crate::op::{Condition, Operator};

type Entry = unsafe extern "sysv64" fn(*mut i32, *mut i32, *const u32, usize, usize, *const u8) -> u32;

const EAX: u8 = 0;
const ECX: u8 = 1;

pub(super) struct Code {
    assembler: Assembler,
    /// The most words that any of it addresses.
    words: usize,
}

impl Code {
    pub(super) fn new() -> Option<Self> {
        let mut assembler = Assembler::new().ok()?;
        // An offset of 0 means no code.
        dynasm!(assembler ; .arch x64 ; int3);
        assembler.commit().ok()?;
        Some(Self { assembler, words: 0 })
    }

    pub(super) fn bytes(&self) -> usize {
        self.assembler.offset().0
    }

    /// Returns the offset of its code, which can be run after a [`commit`](Self::commit).
    pub(super) fn add(&mut self, ops: &[Op], words: usize) -> u32 {
        self.words = self.words.max(words);
        let start = self.assembler.offset();
        let mut waiting = vec![(self.assembler.new_dynamic_label(), ops)];
        while let Some((label, ops)) = waiting.pop() {
            dynasm!(self.assembler ; .arch x64 ; =>label);
            for op in ops {
                if let Op::If(test, side) = op {
                    let side_label = self.assembler.new_dynamic_label();
                    self.jump_if(test, side_label);
                    waiting.push((side_label, side));
                } else {
                    self.emit(op, words as i32 - 1);
                }
            }
        }
        start.0 as u32
    }

    pub(super) fn commit(&mut self) {
        self.assembler.commit().expect("every label is defined");
    }

    #[allow(unsafe_code)]
    pub(super) fn run(&self, slots: &[u32], slot: usize, registers: &mut Registers, words: &mut [i32]) -> Pause {
        assert!(words.len() >= self.words && slots[slot] != 0);
        let reader = self.assembler.reader();
        let code = reader.lock();
        assert_eq!(code.len(), self.bytes(), "all code is committed");
        // SAFETY: each slot is 0 or an offset that `add` gave. That code indexes the registers by a byte, the words
        // under a mask that the assertion covers, and the slots after a check. It uses only registers that a callee may.
        let has_stopped = unsafe {
            let entry: Entry = std::mem::transmute(code.ptr(AssemblyOffset(slots[slot] as usize)));
            entry(
                registers.as_mut_ptr(),
                words.as_mut_ptr(),
                slots.as_ptr(),
                0,
                slots.len(),
                code.as_ptr(),
            )
        };
        if has_stopped == 1 {
            Pause::ForPlainStep
        } else {
            Pause::ForNewPath
        }
    }

    fn emit(&mut self, op: &Op, mask: i32) {
        match *op {
            Op::Move(to, value) => {
                self.get(EAX, value);
                self.put(to);
            }
            Op::Compute(to, operator, x, y) => {
                self.get(EAX, x);
                self.get(ECX, y);
                self.compute(operator);
                self.put(to);
            }
            Op::Load(to, address) => {
                self.get(EAX, address);
                dynasm!(self.assembler ; .arch x64 ; and eax, mask ; mov eax, [rsi + rax * 4]);
                self.put(to);
            }
            Op::Store { address, value } => {
                self.get(EAX, address);
                self.get(ECX, value);
                dynasm!(self.assembler ; .arch x64 ; and eax, mask ; mov [rsi + rax * 4], ecx);
            }
            Op::Goto(slot) => {
                self.get(EAX, slot);
                dynasm!(self.assembler ; .arch x64
                    ; cmp rax, r8
                    ; jae >missing
                    ; mov eax, [rdx + rax * 4]
                    ; test eax, eax
                    ; jz >missing
                    ; add rax, r9
                    ; jmp rax
                    ; missing:
                    ; xor eax, eax
                    ; ret
                );
            }
            Op::Stop => dynasm!(self.assembler ; .arch x64 ; mov eax, 1 ; ret),
            Op::If(..) => unreachable!("`add` takes these"),
        }
    }

    fn compute(&mut self, operator: Operator) {
        let assembler = &mut self.assembler;
        match operator {
            Operator::Add => dynasm!(assembler ; .arch x64 ; add eax, ecx),
            Operator::Sub => dynasm!(assembler ; .arch x64 ; sub eax, ecx),
            Operator::And => dynasm!(assembler ; .arch x64 ; and eax, ecx),
            Operator::Or => dynasm!(assembler ; .arch x64 ; or eax, ecx),
            Operator::Xor => dynasm!(assembler ; .arch x64 ; xor eax, ecx),
            Operator::Mul => dynasm!(assembler ; .arch x64 ; imul eax, ecx),
            Operator::Shl => dynasm!(assembler ; .arch x64 ; shl eax, cl),
            Operator::Shr => dynasm!(assembler ; .arch x64 ; sar eax, cl),
            Operator::UnsignedShr => dynasm!(assembler ; .arch x64 ; shr eax, cl),
            Operator::Div | Operator::Rem => unreachable!("a division can fail, so it is left to the plain step"),
        }
    }

    fn jump_if(&mut self, test: &Test, label: dynasmrt::DynamicLabel) {
        match test {
            Test::Outside(value, range) => {
                self.get(EAX, *value + range.start.wrapping_neg());
                dynasm!(self.assembler ; .arch x64 ; cmp eax, range.len() as i32 ; jae =>label);
            }
            Test::Compare(x, condition, y) => {
                self.get(EAX, *x);
                self.get(ECX, *y);
                let assembler = &mut self.assembler;
                dynasm!(assembler ; .arch x64 ; cmp eax, ecx);
                match condition {
                    Condition::Eq => dynasm!(assembler ; .arch x64 ; je =>label),
                    Condition::Ne => dynasm!(assembler ; .arch x64 ; jne =>label),
                    Condition::Lt => dynasm!(assembler ; .arch x64 ; jl =>label),
                    Condition::Le => dynasm!(assembler ; .arch x64 ; jle =>label),
                    Condition::Gt => dynasm!(assembler ; .arch x64 ; jg =>label),
                    Condition::Ge => dynasm!(assembler ; .arch x64 ; jge =>label),
                }
            }
        }
    }

    #[allow(clippy::useless_conversion, reason = "the macro makes it")]
    fn get(&mut self, scratch: u8, Value { register, offset }: Value) {
        if register == 0 {
            return dynasm!(self.assembler ; .arch x64 ; mov Rd(scratch), offset);
        }
        dynasm!(self.assembler ; .arch x64 ; mov Rd(scratch), [rdi + place(register)]);
        if offset != 0 {
            dynasm!(self.assembler ; .arch x64 ; add Rd(scratch), offset);
        }
    }

    fn put(&mut self, register: u8) {
        dynasm!(self.assembler ; .arch x64 ; mov [rdi + place(register)], eax);
    }
}

fn place(register: u8) -> i32 {
    4 * i32::from(register)
}
