//! The two runs, written down so that they can be laid side by side.

use assembler::memory::KBD;
use assembler::{Dest, Instruction};
use hack_machine::{Cpu, CpuOptions, Machine};
use hack_reference::Interpreter;
use vmtranslator::vm::{Command, Program};

const MOST_COMMANDS: usize = 400_000;
const MOST_CYCLES: usize = 10_000_000;
/// No command takes longer in any sensible translation.
const CYCLES_PER_COMMAND: usize = 200;

pub(crate) struct VmStep {
    /// `None` for the bootstrap.
    pub(crate) command: Option<usize>,
    /// Each word that it writes, with the value that is promised from then on.
    pub(crate) writes: Vec<(u16, Option<i16>)>,
    /// Whether every translation has the book's state after it, as at a label or a call.
    pub(crate) is_barrier: bool,
}

pub(crate) struct VmRun {
    /// The first step sets all that is promised at the start.
    pub(crate) steps: Vec<VmStep>,
    /// The command that would have run next.
    pub(crate) next_command: usize,
    pub(crate) has_halted: bool,
    pub(crate) unspecified_at: Option<usize>,
}

impl VmRun {
    pub(crate) fn record(program: &Program, setup: &[(u16, i16)]) -> Self {
        let mut vm = Interpreter::new(program, &[], false);
        vm.assume_zeros();
        let has_bootstrap = program.function_named("Sys.init").is_some();
        // A script's words in the stack are rubbish on purpose, and a bootstrap sets the pointers anew.
        let is_kept = |address: u16| !has_bootstrap || (5..13).contains(&address) || address >= 2048;
        setup
            .iter()
            .filter(|setting| is_kept(setting.0))
            .for_each(|&(address, value)| vm.poke(address, value));
        let is_scratch = |address: u16| !has_bootstrap && (vm.peek(0).unwrap_or(0) as u16..2048).contains(&address);
        let writes = (0..=KBD)
            .map(|address| (address, vm.promised(address).filter(|_| !is_scratch(address))))
            .collect();
        let mut run = Self {
            steps: vec![VmStep {
                command: None,
                writes,
                is_barrier: true,
            }],
            next_command: 0,
            has_halted: false,
            unspecified_at: None,
        };
        while !vm.has_halted() && run.steps.len() < MOST_COMMANDS {
            let at = vm.position();
            if vm.step().is_err() {
                run.unspecified_at = Some(at);
                break;
            }
            let writes = vm
                .written()
                .iter()
                .map(|&address| (address, vm.promised(address)))
                .collect();
            let is_barrier = !matches!(
                program.commands()[at],
                Command::Push(..) | Command::Pop(..) | Command::Unary(_) | Command::Binary(_)
            );
            run.steps.push(VmStep {
                command: Some(at),
                writes,
                is_barrier,
            });
        }
        run.has_halted = vm.has_halted();
        run.next_command = if run.unspecified_at.is_some() {
            usize::MAX
        } else {
            vm.position()
        };
        run
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cycle {
    pub(crate) pc: u16,
    /// A before the instruction.
    pub(crate) a: u16,
    pub(crate) reads: bool,
    /// The word at A before and after, if the instruction writes it.
    pub(crate) write: Option<(i16, i16)>,
}

pub(crate) struct CpuRun {
    pub(crate) initial: Vec<i16>,
    pub(crate) cycles: Vec<Cycle>,
    /// Where it would have gone on.
    pub(crate) last_pc: u16,
    pub(crate) fault: Option<String>,
    pub(crate) is_at_limit: bool,
}

impl CpuRun {
    pub(crate) fn record(
        assembly: &assembler::Program,
        setup: &[(u16, i16)],
        options: CpuOptions,
        commands: usize,
    ) -> Self {
        let mut cpu = Cpu::new(options);
        cpu.load(assembly.clone());
        setup
            .iter()
            .for_each(|&(address, value)| cpu.ram_mut()[usize::from(address)] = value as u16);
        let initial = cpu.ram().iter().map(|&word| word as i16).collect();
        let mut cycles = Vec::new();
        let mut fault = None;
        while fault.is_none()
            && !cpu.is_at_end()
            && cycles.len() < MOST_CYCLES.min(CYCLES_PER_COMMAND * (commands + 100))
        {
            let pc = cpu.state().pc;
            let a = cpu.state().a;
            let (reads, writes) = match Instruction::decode(assembly.words()[usize::from(pc)]) {
                Instruction::Compute { dest, comp, .. } => (comp.reads_m(), dest.has(Dest::M)),
                Instruction::Load(_) => (false, false),
            };
            let word = |cpu: &Cpu| {
                cpu.ram()
                    .get(usize::from(a))
                    .map(|&word| word as i16)
                    .filter(|_| writes)
            };
            let before = word(&cpu);
            fault = cpu.step().err().map(|fault| fault.diagnostic.message().to_owned());
            cycles.push(Cycle {
                pc,
                a,
                reads,
                write: before.zip(word(&cpu)),
            });
        }
        Self {
            initial,
            is_at_limit: cycles.len() == MOST_CYCLES,
            cycles,
            last_pc: cpu.state().pc,
            fault,
        }
    }

    /// The address of the instruction after a cycle.
    pub(crate) fn pc_after(&self, time: usize) -> u16 {
        self.cycles.get(time + 1).map_or(self.last_pc, |next| next.pc)
    }
}
