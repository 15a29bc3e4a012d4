//! Every level, and the VM emulator, against the reference interpreter on random programs.
//! `HACK_SEEDS=1000000` tries more of them, `HACK_FIRST_SEED` starts elsewhere, and `HACK_LEVELS="-O2 -Os"` tries
//! only those.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use assembler::memory::{HEAP, KBD, SP};
use assembler::{Dest, Dialect, Instruction, Jump};
use hack_reference::{Features, Interpreter, Line, Shrinker, random_program};
use hack_source::{Report, Source};
use hackemu::{Cpu, CpuOptions, Machine, Vm};
use vmtranslator::vm::Program;
use vmtranslator::{Level, Options};

const LEVELS: [Level; 4] = [Level::O0, Level::O1, Level::O2, Level::Os];
/// How many programs really got `-Os`, and not `-O1` in its place.
static OPTIMISED: AtomicUsize = AtomicUsize::new(0);
/// How many of those had a table.
static PACKED: AtomicUsize = AtomicUsize::new(0);
const SETTINGS: [(u16, i16); 7] = [(0, 256), (1, 1000), (2, 1100), (3, 3100), (4, 3200), (5, 77), (12, -3)];

fn seeds() -> std::ops::Range<u64> {
    hack_testing::seeds(800)
}

fn levels() -> impl Iterator<Item = Level> {
    let wanted = std::env::var("HACK_LEVELS").ok();
    let is_wanted = move |level: &Level| wanted.as_ref().is_none_or(|it| it.contains(&level.to_string()));
    LEVELS.into_iter().filter(is_wanted)
}

fn features(seed: u64) -> Features {
    let mut features = Features::default();
    features.branches = !seed.is_multiple_of(16);
    features.functions = !seed.is_multiple_of(8);
    features.devices = true;
    features.shifts = seed.is_multiple_of(5);
    features.unruly = seed.is_multiple_of(7);
    features
}

fn options(dialect: Dialect) -> Options {
    let mut options = Options::default();
    options.dialect = dialect;
    options
}

/// Code outside functions finds its locals and arguments at 0.
fn settings() -> Vec<(u16, i16)> {
    SETTINGS
        .into_iter()
        .chain((1000..1020).chain(1100..1104).map(|address| (address, 0)))
        .collect()
}

/// The key changes with each store, so a read of the keyboard that moves across one shows.
fn key(changes: usize) -> i16 {
    (changes as i16).wrapping_mul(31)
}

fn reference(program: &Program) -> Option<Interpreter<'_>> {
    let mut interpreter = Interpreter::new(program, &settings(), false);
    for _ in 0..20_000 {
        if interpreter.has_halted() {
            return Some(interpreter);
        }
        interpreter.step().ok()?;
        interpreter.poke(KBD, key(interpreter.changes().len()));
    }
    None
}

/// Runs to the idle loop, and returns the stores that changed the heap or the screen.
fn run(cpu: &mut Cpu) -> Result<Vec<(u16, i16)>, String> {
    let rom = cpu.program().unwrap().words().to_vec();
    let mut changes = Vec::new();
    while cpu.time() < 2_000_000 {
        let (pc, a) = (cpu.state().pc, cpu.state().a);
        let word = *rom.get(usize::from(pc)).ok_or("it ran off its end")?;
        if let Instruction::Compute {
            dest: Dest::NONE,
            jump: Jump::ALWAYS,
            ..
        } = Instruction::decode(word)
            && (a == pc || (a + 1 == pc && rom[usize::from(a)] == a))
        {
            return Ok(changes);
        }
        let before = cpu.ram().get(usize::from(a)).copied();
        cpu.run(1).map_err(|fault| fault.summary)?;
        if a >= HEAP && cpu.ram().get(usize::from(a)).copied() != before {
            changes.push((a, cpu.ram()[usize::from(a)] as i16));
            cpu.ram_mut()[usize::from(KBD)] = key(changes.len()) as u16;
        }
    }
    Err("it did not halt".into())
}

fn check(files: &[Source], expected: &Interpreter, level: Level, dialect: Dialect) -> Result<(), String> {
    let mut report = Report::new();
    let mut options = options(dialect);
    (options.level, options.allow_oversize) = (Some(level), true);
    let translation = vmtranslator::translate(files, &options, &mut report).map_err(|_| report.to_string())?;
    if translation.words() > 32768 {
        return Ok(());
    }
    OPTIMISED.fetch_add(usize::from(translation.level() == Level::Os), Relaxed);
    let assembly = Source::new("Prog.asm", translation.assembly());
    PACKED.fetch_add(usize::from(assembly.text().contains("($next)")), Relaxed);
    let program = assembler::assemble(&assembly, assembler::Options::new(dialect, false), &mut report)
        .map_err(|_| report.to_string())?;
    for instruction in program.words().iter().map(|&word| Instruction::decode(word)) {
        if let Instruction::Compute { dest, comp, jump } = instruction {
            assert!(
                comp.mnemonic().is_some() && (jump == Jump::NEVER || !dest.has(Dest::A)),
                "{instruction} does not run everywhere"
            );
        }
    }
    let mut cpu_options = CpuOptions::default();
    cpu_options.dialect = dialect;
    let mut cpu = Cpu::new(cpu_options);
    cpu.load(program);
    settings()
        .into_iter()
        .for_each(|(address, value)| cpu.ram_mut()[usize::from(address)] = value as u16);
    let changes = run(&mut cpu)?;
    if changes != expected.changes() {
        return Err(format!("the stores are {changes:?}, not {:?}", expected.changes()));
    }
    let mut warnings = Report::new();
    cpu.warn(&mut warnings);
    if !warnings.diagnostics().is_empty() && !warns_on_the_vm(translation.program(), dialect) {
        return Err(format!("a false alarm: {warnings}"));
    }
    // A whole program owns the stack area; what lies there beyond SP is nobody's.
    let end = if files.len() > 1 || files[0].stem() == "Sys" {
        expected.peek(SP).unwrap() as u16
    } else {
        HEAP
    };
    match (0..end).find(|&address| {
        expected
            .peek(address)
            .is_some_and(|value| value != cpu.ram()[usize::from(address)] as i16)
    }) {
        Some(address) => Err(format!(
            "RAM[{address}] is {}, not {:?}",
            cpu.ram()[usize::from(address)] as i16,
            expected.peek(address)
        )),
        None => Ok(()),
    }
}

fn warns_on_the_vm(program: &Program, dialect: Dialect) -> bool {
    let (mut vm, mut warnings) = (Vm::new(dialect), Report::new());
    vm.load(program.clone());
    settings()
        .into_iter()
        .for_each(|(address, value)| vm.ram_mut()[usize::from(address)] = value as u16);
    vm.bootstrap();
    // The keys are those that the translation saw.
    let mut changes = 0;
    let written = usize::from(HEAP)..usize::from(KBD);
    let mut before = vm.ram()[written.clone()].to_vec();
    for _ in 0..20_000 {
        let has_stopped = vm.run(1).is_err();
        vm.warn(&mut warnings);
        if has_stopped || !warnings.diagnostics().is_empty() {
            break;
        }
        if vm.ram()[written.clone()] != before {
            before.copy_from_slice(&vm.ram()[written.clone()]);
            changes += 1;
            vm.ram_mut()[usize::from(KBD)] = key(changes) as u16;
        }
    }
    !warnings.diagnostics().is_empty()
}

/// Leaves out runs of lines for as long as the program still fails in the same way.
fn shrunk(files: &[Source], level: Level) -> String {
    let failure = |files: &[Source]| {
        let program = vmtranslator::vm::link(files, &options(Dialect::Huji), &mut Report::new()).ok()?;
        check(files, &reference(&program)?, level, Dialect::Huji).err()
    };
    let sources = |lines: &[Line]| -> Vec<_> {
        let text = |file| {
            lines
                .iter()
                .filter(move |line| line.0 == file)
                .map(|line| format!("{}\n", line.1))
        };
        let source = |(file, old): (usize, &Source)| Source::new(old.path(), String::from_iter(text(file)));
        files.iter().enumerate().map(source).collect()
    };
    let kind = |lines: &[Line]| failure(&sources(lines)).map(|text| String::from_iter(text.chars().take(10)));
    let lines: Vec<_> = (files.iter().enumerate())
        .flat_map(|(file, source)| source.text().lines().map(move |line| (file, line.to_owned())))
        .collect();
    let wanted = kind(&lines);
    let shrinker = Shrinker::new(lines, 50_000, |_| true, |lines| kind(lines) == wanted);
    let files = sources(&shrinker.drop_lines(&[]));
    files.iter().fold(failure(&files).unwrap_or_default(), |text, file| {
        format!("{text}\n// {}\n{}", file.file_name(), file.text())
    })
}

#[test]
fn every_level_agrees_with_the_reference() {
    let mut judged = 0;
    for seed in seeds() {
        let files = random_program(seed, features(seed));
        let dialect = if features(seed).shifts {
            Dialect::Huji
        } else {
            Dialect::Standard
        };
        let program = vmtranslator::vm::link(&files, &options(dialect), &mut Report::new()).unwrap();
        let Some(expected) = reference(&program) else { continue };
        judged += 1;
        for level in levels() {
            if let Err(failure) = check(&files, &expected, level, dialect) {
                panic!("seed {seed} at {level}: {failure}\n\nshrunk: {}", shrunk(&files, level));
            }
        }
    }
    let optimised = OPTIMISED.load(Relaxed);
    hack_source::terminal::tell(&format!(
        "{judged} programs were judged, and {optimised} of them optimised\n"
    ));
    if levels().any(|level| level == Level::Os) {
        assert!(optimised * 10 > judged * 7, "too many programs fall back to -O1");
        assert!(PACKED.load(Relaxed) * 10 > optimised, "too few programs have a table");
    }
    assert!(judged * 10 > seeds().count() * 9, "the generator strays too often");
}

#[test]
fn a_local_that_a_spoilt_frame_lays_over_sp_is_promised_nothing() {
    let text = "function Sys.init 1\ncall Sys.f 0\npush local 0\nfunction Sys.f 2\npop argument 1\nreturn\n";
    let program =
        vmtranslator::vm::link(&[Source::new("Sys.vm", text)], &Options::default(), &mut Report::new()).unwrap();
    let mut interpreter = Interpreter::new(&program, &[], false);
    assert!(interpreter.run(100).is_err() && interpreter.position() == 3);
}

/// In one long run the emulator uses its fast loop, and step by step it does not.
#[test]
fn the_vm_emulator_agrees_with_the_reference_and_with_itself() {
    for seed in seeds() {
        let mut features = features(seed);
        features.devices = false;
        let program = vmtranslator::vm::link(
            &random_program(seed, features),
            &options(Dialect::Huji),
            &mut Report::new(),
        )
        .unwrap();
        let [mut fast, mut slow] = [(); 2].map(|()| {
            let mut vm = Vm::new(Dialect::Huji);
            settings()
                .into_iter()
                .for_each(|(address, value)| vm.ram_mut()[usize::from(address)] = value as u16);
            vm.load(program.clone());
            vm.bootstrap();
            vm
        });
        for steps in [seed % 50, 7, seed % 300, 20_000] {
            let expected = (0..steps).try_for_each(|_| slow.run(1)).map_err(|fault| fault.summary);
            assert_eq!(fast.run(steps).map_err(|fault| fault.summary), expected, "seed {seed}");
            assert!(
                fast.state() == slow.state() && fast.time() == slow.time(),
                "seed {seed}"
            );
        }
        let mut expected = Interpreter::new(&program, &settings(), true);
        if expected.run(20_000).is_ok() {
            // The two lay out statics differently.
            for address in (0..13).chain(256..4000) {
                let actual = fast.ram()[usize::from(address)] as i16;
                assert!(
                    expected.peek(address).is_none_or(|value| value == actual),
                    "RAM[{address}], seed {seed}"
                );
            }
        }
    }
}
