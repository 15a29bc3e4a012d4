//! Both engines against the core, on random ROMs, RAM and cycle budgets.

mod roms;

use fastrand::Rng;

use self::roms::{alias_rom, chain_rom, fork_rom, heap_rom, idiom_rom, pointer_rom, random_guards, random_rom};
use super::*;
use crate::idle;

/// Compiles at once, plans anew often and runs out of room early, so that a short run comes by everything.
const EAGER: Tuning = Tuning {
    short_run: 2,
    native_gain: 1,
    hot: 2,
    arena_capacity: 1 << 16,
    longest_trace: 160,
    most_cycles: 164,
    first_interval: 50,
    last_interval: 400,
    samples_in_a_review: 6,
    // Even a jump that never changes is merged, since a way that faults is seldom taken.
    erratic_changes: 0,
};

const TUNINGS: [Tuning; 9] = [
    Tuning::SHIPPED,
    // Has the plans and the long traces that the shipped engine comes to only after 67 million cycles.
    Tuning {
        first_interval: 200,
        last_interval: 1600,
        samples_in_a_review: 12,
        ..Tuning::SHIPPED
    },
    // Keeps its first plan, whose pins the ROMs know.
    Tuning {
        first_interval: u64::MAX,
        ..EAGER
    },
    // Traces begin and end anywhere, and with their forks take far longer than they did when recorded.
    Tuning {
        longest_trace: 40,
        most_cycles: 56,
        ..EAGER
    },
    // They may take no longer.
    Tuning {
        longest_trace: 24,
        most_cycles: 24,
        ..EAGER
    },
    // The arena is full again and again.
    Tuning {
        longest_trace: 60,
        arena_capacity: 1 << 12,
        ..EAGER
    },
    EAGER,
    EAGER,
    EAGER,
];

fn random_cpu(seed: u64, engine: Engine) -> Cpu {
    let rng = &mut Rng::with_seed(seed);
    let makers = [
        random_rom,
        random_rom,
        pointer_rom,
        pointer_rom,
        fork_rom,
        fork_rom,
        chain_rom,
        idiom_rom,
        heap_rom,
        alias_rom,
    ];
    let kind = seed as usize % makers.len();
    let needs_shifts = kind >= 2;
    let dialect = if needs_shifts || rng.u8(..4) > 0 {
        Dialect::Huji
    } else {
        Dialect::Standard
    };
    let mut cpu = Cpu::new(CpuOptions {
        engine,
        dialect,
        jump_to_new_a: rng.u8(..8) == 0,
        strict: true,
    });
    cpu.tuning = rng.choice(&TUNINGS).unwrap();
    cpu.core.rom = makers[kind](rng);
    if rng.u8(..6) == 0 {
        cpu.set_breakpoints(&[rng.usize(..cpu.core.rom.len())]);
    }
    cpu.core.guards = random_guards(rng, &cpu.core.rom);
    cpu.core.stops_at_end = rng.bool();
    cpu.core.state.d = rng.u16(..);
    cpu.ram_mut()[64..402].fill_with(|| rng.u16(..));
    cpu.ram_mut()[..64].fill_with(|| if rng.bool() { rng.u16(..64) } else { rng.u16(..) });
    cpu
}

fn assert_same(cpu: &Cpu, reference: &Cpu, seed: u64) {
    let facts = |Cpu { core, .. }: &Cpu| {
        (
            core.time,
            core.state.pc,
            core.state.a,
            core.state.d,
            core.first_doubtful_jump,
            core.first_wrap,
        )
    };
    assert_eq!(facts(cpu), facts(reference), "seed {seed}");
    assert!(cpu.ram() == reference.ram(), "RAM, seed {seed}");
}

fn seeds() -> std::ops::Range<u64> {
    hack_testing::seeds(5000)
}

fn agrees_with_the_core(engine: Engine) {
    let (mut cycles, mut traps) = (0, 0);
    for seed in seeds() {
        let (mut cpu, mut reference) = (random_cpu(seed, engine), random_cpu(seed, engine));
        let rng = &mut Rng::with_seed(!seed);
        // Many short runs, since much can go wrong only where one begins or ends.
        for _ in 0..50 {
            let longest = *rng.choice(&[3, 20, 300, 300, 300, 600, 600, 8000]).unwrap();
            let budget = rng.u64(..longest);
            let expected = (0..budget).try_for_each(|_| reference.core.step_to(reference.time() + 1));
            assert_eq!(cpu.run_to(cpu.time() + budget), expected, "seed {seed}");
            assert_same(&cpu, &reference, seed);
            if expected.is_err() {
                traps += 1;
                let anywhere = rng.usize(..cpu.core.rom.len()) as u16;
                let pc = *rng.choice(&[0, cpu.state().pc + 1, anywhere]).unwrap();
                cpu.start_at(pc);
                reference.start_at(pc);
            }
        }
        cycles += cpu.time();
    }
    let count = seeds().count() as u64;
    assert!(
        cycles > 3000 * count && traps > count / 10,
        "too tame: {cycles} cycles, {traps} traps"
    );
}

#[test]
fn the_interpreter_agrees_with_the_core() {
    agrees_with_the_core(Engine::Interpreter);
}

#[test]
fn native_code_agrees_with_the_core() {
    agrees_with_the_core(Engine::Native);
    #[cfg(target_arch = "x86_64")]
    {
        let merges = native::MERGES.get();
        assert!(merges > seeds().count() as u64, "too few forks were merged: {merges}");
    }
}

#[test]
fn skipping_idle_time_changes_nothing() {
    let mut halted = 0;
    for seed in 0..400 {
        let [mut skipping, mut stopping, mut reference] = [(); 3].map(|()| random_cpu(seed, Engine::Auto));
        let budget = 45_000 + seed;
        assert_eq!(
            idle::run_skipping(&mut skipping, budget).is_ok(),
            reference.core.step_to(budget).is_ok(),
            "seed {seed}"
        );
        assert!(
            skipping.state() == reference.state() && skipping.time() == reference.time(),
            "seed {seed}"
        );

        if let (Ok(true), 1..) = (idle::run_until_idle(&mut stopping, budget), stopping.time()) {
            halted += 1;
            let mut replay = random_cpu(seed, Engine::Auto);
            replay.core.step_to(stopping.time() - 1).unwrap();
            assert!(idle::period(&mut replay).is_none(), "it was idle earlier, seed {seed}");
            replay.core.step().unwrap();
            assert!(
                replay.state() == stopping.state() && idle::period(&mut replay).is_some(),
                "seed {seed}"
            );
        }
    }
    assert!(halted > 20, "too few programs halted: {halted}");
}

#[test]
fn unused_rom_has_breakpoints_too_and_no_state_leads_beyond_it() {
    let mut cpu = Cpu::new(CpuOptions::default());
    cpu.set_breakpoints(&[700]);
    assert_eq!(
        (cpu.run_to(5000), cpu.position(), cpu.time()),
        (Err(Trap::Breakpoint), 700, 700)
    );
    cpu.restore(&CpuState {
        pc: 0x8000 + 690,
        ..cpu.state().clone()
    });
    assert_eq!((cpu.run_to(5000), cpu.time()), (Err(Trap::Breakpoint), 710));
}
