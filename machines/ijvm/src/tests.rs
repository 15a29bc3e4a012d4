//! Both levels against each other, and each engine against its plain step, on seeded random programs.

use fastrand::Rng;
use hack_source::{Report, Source};

use crate::engine::Engine;
use crate::mic1::fast::Fast;
use crate::micro::{Micro, TOS};
use crate::*;

const VARIABLES: [&str; 3] = ["a", "b", "far"];

fn seeds() -> std::ops::Range<u64> {
    hack_testing::seeds(150)
}

/// It halts: a loop counts down, and a method calls only later ones. `is_tame` keeps it within its frames.
fn random_program(rng: &mut Rng, is_tame: bool) -> Program {
    let mut text = format!(".constant\nbig {}\nsmall 7\n.end-constant\n", rng.i32(..));
    for method in 0..4 {
        text += &if method == 0 {
            ".main\n.var\na\n".into()
        } else {
            format!(".method m{method}(a)\n.var\n")
        };
        text += "b\nturns\n";
        text.extend((0..rng.choice([0, 0, 130, 300]).unwrap()).map(|index| format!("v{index}\n")));
        text += &format!(
            "far\n.end-var\nIN\nISTORE b\nIN\nISTORE far\nBIPUSH {}\nISTORE turns\nagain:\n",
            rng.u8(1..6)
        );
        for statement in 0..rng.usize(1..7) {
            text += &expression(rng, method, 3);
            text += &match rng.u8(..if is_tame { 6 } else { 8 }) {
                0 => "OUT\n".into(),
                1 => format!("IINC b {}\nPOP\n", rng.i8(..)),
                2 => format!(
                    "{} skip{statement}\nIINC a 1\nskip{statement}:\n",
                    rng.choice(["IFEQ", "IFLT", "ILOAD b\nIF_ICMPEQ"]).unwrap()
                ),
                6 => "POP\nPOP\n".into(),
                7 => "SWAP\n".into(),
                _ => format!(
                    "{}ISTORE {}\n",
                    if rng.bool() { "WIDE " } else { "" },
                    rng.choice(VARIABLES).unwrap()
                ),
            };
        }
        text += "IINC turns -1\nILOAD turns\nIFEQ done\nGOTO again\ndone: ILOAD a\nILOAD b\nIADD\n";
        text += if method == 0 {
            "HALT\n.end-main\n"
        } else {
            "IRETURN\n.end-method\n"
        };
    }
    let options = Options {
        widen: true,
        ..Options::new(Dialect::Vu)
    };
    Program::assemble(&Source::new("R.jas", text), &options, &mut Report::new()).unwrap()
}

fn expression(rng: &mut Rng, method: usize, depth: u8) -> String {
    let inner = |rng: &mut Rng| expression(rng, method, depth - 1);
    match rng.u8(..if depth == 0 { 4 } else { 9 }) {
        0 => format!("BIPUSH {}\n", rng.i8(..) >> rng.u8(..8)),
        1 => format!("LDC_W {}\n", rng.choice(["big", "small"]).unwrap()),
        2 | 3 => format!("ILOAD {}\n", rng.choice(VARIABLES).unwrap()),
        4 if method < 3 => format!("BIPUSH 0\n{}INVOKEVIRTUAL m{}\n", inner(rng), rng.usize(method + 1..4)),
        5 => inner(rng) + "DUP\nNOP\nIADD\n",
        _ => {
            inner(rng)
                + &inner(rng)
                + rng
                    .choice(["IADD\n", "ISUB\n", "IAND\n", "IOR\n", "SWAP\nISUB\n"])
                    .unwrap()
        }
    }
}

fn console() -> Console {
    Console::with_input(b"some \xFF input".repeat(5000))
}

/// A machine that is given one uses it from the start.
fn engine(seed: u64) -> Engine {
    if seed.is_multiple_of(3) {
        Engine::portable()
    } else {
        Engine::new()
    }
}

#[test]
fn both_levels_give_the_same_result() {
    let microprogram = Microprogram::standard(Dialect::Vu);
    let mut warmed_up = 0;
    for seed in seeds() {
        let program = random_program(&mut Rng::with_seed(seed), true);
        let mut machine = Machine::checked(program.clone(), console());
        let mut mic1 = Mic1::new(microprogram.clone(), Some(program), console()).unwrap();
        machine.run(u64::MAX).unwrap();
        mic1.run(u64::MAX).unwrap();
        assert_eq!(machine.console().printed(), mic1.console().printed(), "seed {seed}");
        assert_eq!(
            machine.state.words[machine.state.sp as usize], mic1.core.state.registers[TOS],
            "seed {seed}"
        );
        assert_eq!(machine.time(), mic1.core.instructions, "seed {seed}");
        warmed_up += usize::from(mic1.fast.is_some());
    }
    assert!(
        warmed_up > seeds().count() / 20,
        "too few runs were long enough for the engine: {warmed_up}"
    );
}

/// Runs one in long stretches and the other step by step, and compares them after each stretch.
fn race<E: Emulator>(rng: &mut Rng, [fast, plain]: &mut [E; 2], agree: impl Fn(&E, &E) -> bool, seed: u64) {
    let message = |ending: Result<(), Stop>| ending.err().map(|stop| stop.diagnostic.message().to_owned());
    for _ in 0..12 {
        let steps = rng.u64(2..3000);
        let fast_ending = message(fast.run(steps));
        let plain_ending = message((0..steps).try_for_each(|_| plain.run(1)));
        assert_eq!(
            (&fast_ending, fast.time(), fast.has_halted()),
            (&plain_ending, plain.time(), plain.has_halted()),
            "seed {seed}"
        );
        assert!(
            agree(fast, plain) && fast.console().printed() == plain.console().printed(),
            "seed {seed}"
        );
        if plain_ending.is_some() || plain.has_halted() {
            break;
        }
    }
}

#[test]
fn the_fast_ijvm_agrees_with_the_plain_step() {
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let mut program = random_program(&mut rng, false);
        for _ in 0..rng.usize(..3) {
            let at = rng.usize(..program.binary.text.len());
            program.binary.text[at] = rng.choice(program.binary.text.clone()).unwrap();
        }
        let mut machines = [(); 2].map(|()| Machine::new(program.clone(), console()));
        machines[0].engine = Some(engine(seed));
        let agree = |fast: &Machine, plain: &Machine| {
            let [fast, plain] = [&fast.state, &plain.state];
            (fast.pc, fast.sp, fast.lv) == (plain.pc, plain.sp, plain.lv)
                && fast.words[..1 << 18] == plain.words[..1 << 18]
        };
        race(&mut rng, &mut machines, agree, seed);
    }
}

#[test]
fn the_fast_mic1_agrees_with_the_plain_cycle_on_any_microprogram() {
    let standard = Microprogram::standard(Dialect::Vu);
    let used = Vec::from_iter((0..512).filter(|&address| standard.lines[address].is_some()));
    for seed in seeds().flat_map(|seed| 4 * seed..4 * seed + 4) {
        let mut rng = Rng::with_seed(seed);
        let program = random_program(&mut rng, false);
        let mut microprogram = standard.clone();
        for _ in 0..rng.usize(..6) {
            let micro = &mut microprogram.store[*rng.choice(&used).unwrap()];
            let mut bytes = micro.to_bytes();
            bytes[rng.usize(..5)] ^= 1 << rng.u8(..8);
            *micro = Micro::from_bytes(bytes);
        }
        let mut machines = [(); 2].map(|()| Mic1::new(microprogram.clone(), Some(program.clone()), console()).unwrap());
        machines[0].fast = Some(Fast::new(engine(seed)));
        race(&mut rng, &mut machines, |fast, plain| fast.core == plain.core, seed);
    }
}
