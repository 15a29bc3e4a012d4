//! Executable memory, and the one call into it. This is the only `unsafe` code of the crate.
//!
//! The memory is writable while code is added and executable while it runs, never both.
#![allow(unsafe_code)]

use assembler::memory::ROM_WORDS;
use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};

use super::plan::Pins;
use super::x64::{self, Context};
use crate::cpu::core::CpuState;

/// The processor fetches code in aligned blocks.
const ALIGNMENT: usize = 16;

/// It changes only on demand, since that costs as much as compiling a trace.
enum Memory {
    Writable(MutableBuffer),
    Executable(ExecutableBuffer),
}

impl Memory {
    fn writable(self) -> Option<MutableBuffer> {
        match self {
            Self::Writable(buffer) => Some(buffer),
            Self::Executable(buffer) => buffer.make_mut().ok(),
        }
    }

    fn executable(self) -> Option<ExecutableBuffer> {
        match self {
            Self::Writable(buffer) => buffer.make_exec().ok(),
            Self::Executable(buffer) => Some(buffer),
        }
    }
}

pub(super) struct Arena {
    /// `None` once the system has refused to change its protection.
    memory: Option<Memory>,
    capacity: usize,
    entry: usize,
    first_trace: usize,
    end: usize,
    /// For each ROM address, the offset of its trace, or 0.
    table: Box<[u32; ROM_WORDS]>,
}

impl Arena {
    pub(super) fn new(pins: &Pins, capacity: usize) -> Option<Self> {
        let (prelude, entry) = x64::prelude(pins);
        let mut memory = MutableBuffer::new(capacity).ok()?;
        memory.set_len(capacity);
        memory[..prelude.len()].copy_from_slice(&prelude);
        let first_trace = prelude.len().next_multiple_of(ALIGNMENT);
        let table = vec![0; ROM_WORDS].try_into().ok()?;
        Some(Self {
            memory: Some(Memory::Executable(memory.make_exec().ok()?)),
            capacity,
            entry,
            first_trace,
            end: first_trace,
            table,
        })
    }

    pub(super) fn has_trace(&self, address: u16) -> bool {
        self.table[usize::from(address)] != 0
    }

    /// The offset at which the next trace is added.
    pub(super) fn end(&self) -> u32 {
        self.end as u32
    }

    pub(super) fn has_room_for(&self, bytes: usize) -> bool {
        self.end + bytes <= self.capacity
    }

    pub(super) fn clear(&mut self) {
        self.table.fill(0);
        self.end = self.first_trace;
    }

    /// Adds the trace for `head`, and points each jump of `links`, given by where it ends, at its target's trace.
    pub(super) fn add(&mut self, head: u16, code: &[u8], links: &[(u32, u16)]) {
        self.table[usize::from(head)] = self.end();
        if let Some(mut memory) = self.memory.take().and_then(Memory::writable) {
            memory[self.end..][..code.len()].copy_from_slice(code);
            for &(end, target) in links {
                let distance = self.table[usize::from(target)].wrapping_sub(end);
                memory[end as usize - 4..end as usize].copy_from_slice(&distance.to_le_bytes());
            }
            self.memory = Some(Memory::Writable(memory));
        }
        self.end = (self.end + code.len()).next_multiple_of(ALIGNMENT);
    }

    /// Runs from PC until about `cycles` have passed or the code has no more to offer. Returns the cycles it took.
    pub(super) fn run(&mut self, state: &mut CpuState, cycles: u64) -> u64 {
        if !self.has_trace(state.pc) {
            return 0;
        }
        let Some(memory) = self.memory.take().and_then(Memory::executable) else {
            return 0;
        };
        let budget = cycles.min(i64::MAX as u64 / 2) as i64;
        let mut context = Context {
            pc: state.pc.into(),
            a: state.a.into(),
            d: state.d.into(),
            cycles_left: budget,
            ram: state.ram.as_mut_ptr(),
            table: self.table.as_ptr(),
            arena: memory.as_ptr(),
        };
        // SAFETY: `entry` is the function that `x64::prelude` made, in memory that is executable and cannot change
        // while it is held here. From there control reaches only code that `x64::compile` made, through links and
        // table entries that `add` set. That code keeps the System V convention, and touches only the context, RAM at
        // addresses up to the keyboard's, and the table at addresses below 32768: each is checked when the trace is
        // compiled or as it runs.
        unsafe {
            let enter: extern "sysv64" fn(*mut Context) = std::mem::transmute(memory.as_ptr().add(self.entry));
            enter(&raw mut context);
        }
        self.memory = Some(Memory::Executable(memory));
        state.pc = context.pc as u16;
        state.a = context.a as u16;
        state.d = context.d as u16;
        (budget - context.cycles_left) as u64
    }
}
