//! Traces as x86-64 machine code. It is one System V function, which calls no other:
//!
//! | Register | Holds |
//! |---|---|
//! | `eax` | A, zero-extended; stale while the trace knows A as a constant |
//! | `dx` | D |
//! | `rsi` | the address of RAM |
//! | `r8` | the cycles that are left |
//! | `r9`, `r10` | the address of the table of traces, and of the arena |
//! | `rdi` | the address of the [`Context`] |
//! | `bx`, `bp`, `r12w` to `r15w` | copies of the cells that are pinned; RAM is always written too |
//! | `ecx`, `r11d` | scratch |

use std::mem::offset_of;

use assembler::memory::KBD;
use assembler::{Comp, Dest, Instruction, Jump};
use dynasmrt::x64::{Rq, X64Relocation};
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

use super::pins::Pins;
use super::trace::{Step, Trace};
use crate::cpu::core::Core;

macro_rules! x64 {
    ($ops:expr; $($code:tt)*) => { dynasm!($ops ; .arch x64 ; $($code)*) };
}

/// What passes between Rust and native code.
#[repr(C)]
pub(super) struct Context {
    pub(super) pc: u32,
    pub(super) a: u32,
    pub(super) d: u32,
    pub(super) cycles_left: i64,
    pub(super) ram: *mut u16,
    /// For each ROM address, the offset of its trace in the arena, or 0.
    pub(super) table: *const u32,
    pub(super) arena: *const u8,
}

const PINNED: [Rq; 6] = [Rq::RBX, Rq::RBP, Rq::R12, Rq::R13, Rq::R14, Rq::R15];

fn load_pins(ops: &mut VecAssembler<X64Relocation>, pins: &Pins) {
    for (register, &address) in PINNED.into_iter().zip(pins) {
        x64!(ops; movzx Rd(register), WORD [rsi + 2 * i32::from(address)]);
    }
}

/// The start of the arena, and the offset in it of the function that Rust calls. Offset 0 is where an indirect jump
/// lands if its target, which is in `ecx`, has no trace.
pub(super) fn prelude(pins: &Pins) -> (Vec<u8>, usize) {
    let mut ops = VecAssembler::<X64Relocation>::new(0);
    x64!(ops
        ; mov [rdi + offset_of!(Context, pc) as i32], ecx
        ; mov [rdi + offset_of!(Context, a) as i32], eax
        ; mov [rdi + offset_of!(Context, d) as i32], edx
        ; mov [rdi + offset_of!(Context, cycles_left) as i32], r8
        ; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx
        ; ret
    );
    let entry = ops.offset().0;
    x64!(ops
        ; push rbx; push rbp; push r12; push r13; push r14; push r15
        ; mov ecx, [rdi + offset_of!(Context, pc) as i32]
        ; mov eax, [rdi + offset_of!(Context, a) as i32]
        ; mov edx, [rdi + offset_of!(Context, d) as i32]
        ; mov r8, [rdi + offset_of!(Context, cycles_left) as i32]
        ; mov rsi, [rdi + offset_of!(Context, ram) as i32]
        ; mov r9, [rdi + offset_of!(Context, table) as i32]
        ; mov r10, [rdi + offset_of!(Context, arena) as i32]
    );
    load_pins(&mut ops, pins);
    dispatch(&mut ops);
    (ops.finalize().expect("the prelude has no labels"), entry)
}

/// Goes to the trace for the address in `ecx`.
fn dispatch(ops: &mut VecAssembler<X64Relocation>) {
    x64!(ops; mov r11d, [r9 + rcx * 4]; add r11, r10; jmp r11);
}

pub(super) struct Compiled {
    pub(super) code: Vec<u8>,
    /// Jumps that leave native code until they are pointed at a trace: where each ends, and the address it goes to.
    pub(super) links: Vec<(u32, u16)>,
}

pub(super) fn compile(trace: &Trace, core: &Core, pins: &Pins) -> Compiled {
    let ops = VecAssembler::new(0);
    let mut emitter = Emitter {
        ops,
        core,
        pins,
        reloads: Vec::new(),
        exits: Vec::new(),
        links: Vec::new(),
        uncharged: 0,
        is_a_checked: false,
    };
    let out_of_cycles = emitter.exit(trace.steps[0].address, None);
    x64!(emitter.ops; test r8, r8; jle =>out_of_cycles);
    let mut a = None;
    for step in &trace.steps {
        a = emitter.step(step);
    }
    if let Some(next) = trace.next {
        emitter.charge();
        emitter.link(Jump::ALWAYS, next, a);
    }
    emitter.finish()
}

/// A way out of native code, to the core.
struct Exit {
    label: DynamicLabel,
    pc: u16,
    a: Option<u16>,
    uncharged: i32,
}

/// The ALU's second input.
#[derive(Clone, Copy)]
enum Y {
    Constant(u16),
    A,
    /// M, with A if that is known.
    M(Option<u16>),
}

struct Emitter<'a> {
    ops: VecAssembler<X64Relocation>,
    core: &'a Core,
    pins: &'a Pins,
    /// For each store that may have hit a pinned cell, where the pins are loaded anew and where to go on.
    reloads: Vec<(DynamicLabel, DynamicLabel)>,
    exits: Vec<Exit>,
    links: Vec<(u32, u16)>,
    /// Cycles that have run on this path but are not yet taken from the budget.
    uncharged: i32,
    /// Whether `eax` is known to be a RAM address.
    is_a_checked: bool,
}

const RESULT: Rq = Rq::RCX;
const D: Rq = Rq::RDX;

impl Emitter<'_> {
    /// Returns A after the step, if it is known.
    fn step(&mut self, step: &Step) -> Option<u16> {
        let (dest, comp, jump) = match step.instruction {
            Instruction::Load(value) => {
                self.uncharged += 1;
                self.is_a_checked = false;
                return Some(value);
            }
            Instruction::Compute { dest, comp, jump } => (dest, comp, jump),
        };
        if !self.check_address(step, comp.reads_m() || dest.has(Dest::M), jump != Jump::NEVER) {
            return step.a;
        }
        self.uncharged += 1;
        let y = if comp.reads_m() { Y::M(step.a) } else { step.a.map_or(Y::A, Y::Constant) };
        let is_used = dest != Dest::NONE || !matches!(jump, Jump::NEVER | Jump::ALWAYS);
        let result = match (dest, comp, jump) {
            _ if !is_used => RESULT,
            (Dest::A, Comp::M, Jump::NEVER) => {
                self.load(Rq::RAX, y);
                self.is_a_checked = false;
                return None;
            }
            (_, Comp::D, _) => D,
            _ => {
                let pinned = step.a.and_then(|address| self.pinned(address)).filter(|_| dest.has(Dest::M));
                self.compute(if dest.has(Dest::D) { D } else { pinned.unwrap_or(RESULT) }, comp, y)
            }
        };
        if dest.has(Dest::M) {
            self.store(step.a, result);
        }
        let writes_a = dest.has(Dest::A);
        if writes_a {
            if jump != Jump::NEVER {
                x64!(self.ops; mov r11d, eax);
            }
            x64!(self.ops; movzx eax, Rw(result));
            self.is_a_checked = false;
        }
        let new_a = step.a.filter(|_| !writes_a);
        self.jump(jump, result, step.a, new_a, writes_a);
        new_a
    }

    fn pinned(&self, address: u16) -> Option<Rq> {
        Some(PINNED[self.pins.iter().position(|&pinned| pinned == address)?])
    }

    fn store(&mut self, address: Option<u16>, value: Rq) {
        let Some(address) = address else {
            let (reload, back) = (self.ops.new_dynamic_label(), self.ops.new_dynamic_label());
            let highest = self.pins.iter().copied().max().unwrap_or(0);
            x64!(self.ops; mov [rsi + rax * 2], Rw(value); cmp eax, i32::from(highest); jbe =>reload; =>back);
            return self.reloads.push((reload, back));
        };
        x64!(self.ops; mov [rsi + 2 * i32::from(address)], Rw(value));
        if let Some(register) = self.pinned(address).filter(|&register| register != value) {
            x64!(self.ops; mov Rd(register), Rd(value));
        }
    }

    /// Leaves to the core if the instruction might fault. Returns false if it surely does.
    fn check_address(&mut self, step: &Step, uses_m: bool, jumps: bool) -> bool {
        match step.a {
            Some(address) if uses_m && address > KBD => {
                let exit = self.exit(step.address, step.a);
                x64!(self.ops; jmp =>exit);
                return false;
            }
            None if (uses_m || jumps) && !self.is_a_checked => {
                let exit = self.exit(step.address, None);
                x64!(self.ops; cmp eax, if uses_m { KBD.into() } else { 0x7FFF }; ja =>exit);
                self.is_a_checked = uses_m;
            }
            _ => {}
        }
        true
    }

    fn jump(&mut self, jump: Jump, result: Rq, target: Option<u16>, new_a: Option<u16>, writes_a: bool) {
        // The trace itself goes on at a known target.
        if jump == Jump::NEVER || (jump == Jump::ALWAYS && target.is_some()) {
            return;
        }
        self.charge();
        if jump != Jump::ALWAYS {
            x64!(self.ops; test Rw(result), Rw(result));
        }
        if let Some(target) = target {
            return self.link(jump, target, new_a);
        }
        let not_taken = self.ops.new_dynamic_label();
        self.branch(jump.negated(), not_taken);
        if writes_a {
            x64!(self.ops; mov ecx, r11d)
        } else {
            x64!(self.ops; mov ecx, eax)
        }
        dispatch(&mut self.ops);
        x64!(self.ops; =>not_taken);
    }

    /// Jumps to the trace for `target`, if the flags pass the test.
    fn link(&mut self, test: Jump, target: u16, a: Option<u16>) {
        let is_a_dead = matches!(self.core.ordinary(target), Some(Instruction::Load(_)));
        if let Some(a) = a.filter(|_| !is_a_dead) {
            x64!(self.ops; mov eax, i32::from(a));
        }
        let exit = self.exit(target, a);
        self.branch(test, exit);
        self.links.push((self.ops.offset().0 as u32, target));
    }

    fn branch(&mut self, test: Jump, label: DynamicLabel) {
        match test {
            Jump::GT => x64!(self.ops; jg =>label),
            Jump::EQ => x64!(self.ops; je =>label),
            Jump::GE => x64!(self.ops; jge =>label),
            Jump::LT => x64!(self.ops; jl =>label),
            Jump::NE => x64!(self.ops; jne =>label),
            Jump::LE => x64!(self.ops; jle =>label),
            Jump::ALWAYS => x64!(self.ops; jmp =>label),
            _ => {}
        }
    }

    fn charge(&mut self) {
        if self.uncharged > 0 {
            x64!(self.ops; sub r8, std::mem::take(&mut self.uncharged));
        }
    }

    fn exit(&mut self, pc: u16, a: Option<u16>) -> DynamicLabel {
        let label = self.ops.new_dynamic_label();
        self.exits.push(Exit { label, pc, a, uncharged: self.uncharged });
        label
    }

    fn load(&mut self, to: Rq, y: Y) {
        match y {
            Y::Constant(value) => x64!(self.ops; mov Rd(to), i32::from(value)),
            Y::A => x64!(self.ops; mov Rd(to), eax),
            Y::M(Some(address)) => match self.pinned(address) {
                Some(register) if to == Rq::RAX => x64!(self.ops; movzx eax, Rw(register)),
                Some(register) if to == register => {}
                Some(register) => x64!(self.ops; mov Rd(to), Rd(register)),
                None => x64!(self.ops; movzx Rd(to), WORD [rsi + 2 * i32::from(address)]),
            },
            Y::M(None) => x64!(self.ops; movzx Rd(to), WORD [rsi + rax * 2]),
        }
    }

    /// Computes into the low half of `to`, and returns that.
    fn compute(&mut self, to: Rq, comp: Comp, y: Y) -> Rq {
        let [zx, nx, zy, ny, add, no] = comp.control_bits();
        let (uses_d, uses_y) = match comp {
            Comp::LEFT_D | Comp::RIGHT_D => (true, false),
            _ => (!zx && !comp.is_shift(), !zy),
        };
        match (uses_d, uses_y, y) {
            (false, false, _) => x64!(self.ops; mov Rd(to), i32::from(comp.evaluate(0, 0))),
            (false, true, Y::Constant(value)) => x64!(self.ops; mov Rd(to), i32::from(comp.evaluate(0, value))),
            _ if comp.mnemonic().is_none() => {
                self.load(Rq::R11, if zy { Y::Constant(0) } else { y });
                x64!(self.ops; mov Rd(to), edx; and Rd(to), if zx { 0 } else { -1 });
                x64!(self.ops; xor Rd(to), -i32::from(nx); xor r11d, -i32::from(ny));
                if add {
                    x64!(self.ops; add Rd(to), r11d)
                } else {
                    x64!(self.ops; and Rd(to), r11d)
                }
                x64!(self.ops; xor Rd(to), -i32::from(no));
            }
            _ => {
                match (uses_d, uses_y) {
                    (false, _) => self.load(to, y),
                    (true, true) => self.load(Rq::R11, y),
                    (true, false) => {}
                }
                if uses_d && to != D {
                    x64!(self.ops; mov Rd(to), edx);
                }
                self.operate(to, comp);
            }
        }
        to
    }

    /// With the first operand in `to` and any second in `r11d`.
    fn operate(&mut self, to: Rq, comp: Comp) {
        match comp {
            Comp::NOT_D | Comp::NOT_A | Comp::NOT_M => x64!(self.ops; not Rd(to)),
            Comp::MINUS_D | Comp::MINUS_A | Comp::MINUS_M => x64!(self.ops; neg Rd(to)),
            Comp::D_PLUS_1 | Comp::A_PLUS_1 | Comp::M_PLUS_1 => x64!(self.ops; inc Rd(to)),
            Comp::D_MINUS_1 | Comp::A_MINUS_1 | Comp::M_MINUS_1 => x64!(self.ops; dec Rd(to)),
            Comp::D_PLUS_A | Comp::D_PLUS_M => x64!(self.ops; add Rd(to), r11d),
            Comp::D_MINUS_A | Comp::D_MINUS_M => x64!(self.ops; sub Rd(to), r11d),
            Comp::A_MINUS_D | Comp::M_MINUS_D => x64!(self.ops; neg Rd(to); add Rd(to), r11d),
            Comp::D_AND_A | Comp::D_AND_M => x64!(self.ops; and Rd(to), r11d),
            Comp::D_OR_A | Comp::D_OR_M => x64!(self.ops; or Rd(to), r11d),
            Comp::LEFT_D | Comp::LEFT_A | Comp::LEFT_M => x64!(self.ops; add Rd(to), Rd(to)),
            Comp::RIGHT_D | Comp::RIGHT_A | Comp::RIGHT_M => x64!(self.ops; sar Rw(to), 1),
            _ => {}
        }
    }

    fn finish(mut self) -> Compiled {
        for (reload, back) in self.reloads {
            x64!(self.ops; =>reload);
            load_pins(&mut self.ops, self.pins);
            x64!(self.ops; jmp =>back);
        }
        for Exit { label, pc, a, uncharged } in self.exits {
            x64!(self.ops; =>label; mov ecx, i32::from(pc));
            if let Some(a) = a {
                x64!(self.ops; mov eax, i32::from(a));
            }
            if uncharged > 0 {
                x64!(self.ops; sub r8, uncharged);
            }
            x64!(self.ops; jmp r10);
        }
        Compiled { code: self.ops.finalize().expect("every label is placed"), links: self.links }
    }
}
