//! The fast engine of both machines. Each runs its own rules ahead of time along a [`Path`] through the program, which
//! leaves a few [`Op`]s on registers and words. Those become x86-64 code, or are interpreted.

mod interpret;
#[cfg(target_arch = "x86_64")]
mod native;
mod ops;
mod path;
#[cfg(target_arch = "x86_64")]
mod x64;

pub(crate) use self::ops::{Op, Registers, Test, Value};
pub(crate) use self::path::Path;

/// How many operations are translated in all, so that no program can fill the memory.
const MOST_OPS: usize = 1 << 20;
/// A run that is shorter is over before translating would pay.
pub(crate) const WARM_UP: u64 = 20_000;

pub(crate) struct Engine {
    backend: Backend,
    /// For each place where a path may begin, where its code is. 0 if it has none yet.
    slots: Vec<u32>,
    ops_left: usize,
}

enum Backend {
    Interpreter(Vec<Vec<Op>>),
    #[cfg(target_arch = "x86_64")]
    Native(Box<native::Native>),
}

/// Why the engine has come back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pause {
    ForNewPath,
    ForPlainStep,
}

impl Engine {
    pub(crate) fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(native) = native::Native::new() {
            return Self {
                backend: Backend::Native(Box::new(native)),
                ..Self::portable()
            };
        }
        Self::portable()
    }

    pub(crate) fn portable() -> Self {
        Self {
            backend: Backend::Interpreter(vec![Vec::new()]),
            slots: Vec::new(),
            ops_left: MOST_OPS,
        }
    }

    pub(crate) fn has(&self, slot: usize) -> bool {
        match &self.backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Native(native) if native.is_waiting(slot) => true,
            _ => self.slots.get(slot).is_some_and(|&code| code != 0),
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.ops_left == 0
    }

    pub(crate) fn add(&mut self, slot: usize, ops: Vec<Op>) {
        self.ops_left = self.ops_left.saturating_sub(ops::count(&ops));
        self.slots.resize(self.slots.len().max(slot + 1), 0);
        match &mut self.backend {
            Backend::Interpreter(paths) => {
                self.slots[slot] = paths.len() as u32;
                paths.push(ops);
            }
            #[cfg(target_arch = "x86_64")]
            Backend::Native(native) => native.add(slot, ops),
        }
    }

    /// Runs from a slot that it [has](Self::has). The number of words is a power of two.
    pub(crate) fn run(&mut self, slot: usize, registers: &mut Registers, words: &mut [i32]) -> Pause {
        let slots = &mut self.slots;
        match &mut self.backend {
            Backend::Interpreter(paths) => interpret::run(&paths[slots[slot] as usize], paths, slots, registers, words),
            #[cfg(target_arch = "x86_64")]
            Backend::Native(native) => native.run(slots, slot, registers, words),
        }
    }
}
