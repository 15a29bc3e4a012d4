//! What a translation does before its first VM command.

use assembler::memory::SP;
use hack_source::{Report, Source};
use hackemu::{Cpu, CpuOptions, Machine};

/// More than any bootstrap takes.
const CYCLES: usize = 200;
/// The words that a call pushes.
const FRAME: u16 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    Nothing,
    /// It sets SP, be it to the right value or not, and goes on with the first command.
    SetsStack,
    /// It sets SP and goes to `Sys.init`, be it in the right way or not.
    Bootstrap,
}

impl Start {
    pub(crate) fn of(assembly: &str) -> Self {
        let options = assembler::Options::new(assembler::Dialect::Huji, true);
        let Ok(program) = assembler::assemble(&Source::new("", assembly), options, &mut Report::new()) else {
            return Self::Nothing;
        };
        let [one, other] = [1000, 1500].map(|start| stack_pointers(&program, start));
        // Code that only pushes and pops keeps the two apart.
        let Some(set_at) = one.iter().zip(&other).position(|(one, other)| one == other) else {
            return Self::Nothing;
        };
        let names_init = assembly.lines().any(|line| {
            let code = line.split("//").next().unwrap_or_default().trim().to_lowercase();
            code.starts_with('@') && code.replace(['.', '_'], "").ends_with("sysinit")
        });
        // A call needs no jump if its function comes next.
        let has_label = assembly.contains("Sys.init)");
        let pushes_frame = one[set_at..].contains(&one[set_at].wrapping_add(FRAME));
        if names_init || (has_label && pushes_frame) { Self::Bootstrap } else { Self::SetsStack }
    }
}

/// SP after each of the first cycles.
fn stack_pointers(program: &assembler::Program, start: u16) -> Vec<u16> {
    let mut options = CpuOptions::default();
    options.jump_to_new_a = true;
    let mut cpu = Cpu::new(options);
    cpu.load(program.clone());
    cpu.stop_at_end();
    cpu.ram_mut()[usize::from(SP)] = start;
    (0..CYCLES).map_while(|_| cpu.step().ok().map(|()| cpu.ram()[usize::from(SP)])).collect()
}
