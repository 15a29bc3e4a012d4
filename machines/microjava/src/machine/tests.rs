//! The fast engine against the plain step, on random programs, sizes and budgets.

use fastrand::Rng;
use hack_source::{Report, Source};

use super::*;
use crate::Dialect;
use crate::forms::{FORMS, Form, Op, Operand};

/// Mostly it keeps its stack in order, so that it lives long enough to loop and to call.
fn random_program(rng: &mut Rng, dialect: Dialect) -> String {
    let forms: Vec<_> = FORMS.iter().filter(|form| form.dialects.contains(&dialect)).collect();
    let mut text = String::from(".data 4\n");
    let statements = rng.usize(2..12);
    for (method, parameters) in [("main", 0), ("f0", 0), ("f1", 1), ("f2", 2)] {
        text += &format!("{method}: enter {parameters} {}\n", rng.i8(2..6));
        text += "const 9\n newarray 1\n putstatic 0\n";
        for statement in 0..statements {
            text += &format!("{method}_{statement}:\n");
            let mut depth = 0;
            for left in (0..rng.usize(1..9)).rev() {
                let form = pick(rng, &forms, depth, left);
                let label = format!("{method}_{}", rng.usize(..statements));
                text += &instruction(rng, form, &label, &mut depth);
            }
            text += &"store_1\n".repeat(depth);
        }
        text += "exit\n return\n";
    }
    text
}

fn pick<'a>(rng: &mut Rng, forms: &[&'a Form], depth: usize, left: usize) -> &'a Form {
    loop {
        let form = forms[rng.usize(..forms.len())];
        let is_sound = match form.op {
            Op::Return | Op::Enter | Op::Exit | Op::Trap | Op::InvokeVirtual => false,
            Op::Jump | Op::Branch(_) => form.pops == depth || left == 0,
            _ => form.pops <= depth,
        };
        if is_sound || rng.u16(..400) == 0 {
            return form;
        }
    }
}

fn instruction(rng: &mut Rng, form: &Form, label: &str, depth: &mut usize) -> String {
    *depth = depth.saturating_sub(form.pops) + form.pushes;
    if form.op == Op::Call {
        let parameters = rng.usize(..=2.min(*depth));
        *depth -= parameters;
        return format!("call f{parameters}\n");
    }
    let mut operand = |kind: &Operand| match kind {
        Operand::Target => label.to_owned(),
        Operand::Name => "f".to_owned(),
        Operand::Word => rng
            .choice([2, 2, 3, 7, -9, 40, i32::MIN, i32::MAX])
            .unwrap()
            .to_string(),
        _ if rng.u8(..20) == 0 => rng.i8(-3..9).to_string(),
        _ => rng.i8(0..4).to_string(),
    };
    let operands: Vec<_> = form.operands.iter().map(&mut operand).collect();
    format!("{} {}\n", form.name, operands.join(" "))
}

fn observed(machine: &Machine) -> impl PartialEq + std::fmt::Debug {
    let state = &machine.state;
    let registers = (state.pc, state.fp, state.sp, state.time, state.has_halted);
    let globals = &state.cells[state.global_cells.clone()];
    (
        registers,
        state.stack(),
        state.method_stack(),
        globals,
        &state.heap,
        machine.console.printed(),
    )
}

#[test]
fn the_fast_engine_agrees_with_the_plain_step() {
    let seeds = hack_testing::seeds(3000);
    let mut steps_taken = 0;
    for seed in seeds.clone() {
        let mut rng = Rng::with_seed(seed);
        let dialect = *rng.choice(Dialect::ALL).unwrap();
        let text = random_program(&mut rng, dialect);
        let program = Program::assemble(&Source::new("R.mja", &text), Some(dialect), &mut Report::new()).unwrap();
        let options = Options {
            checked: false,
            expression_stack: rng.u32(3..12),
            method_stack: Some(rng.u32(5..60)),
            heap: rng.u32(40..400),
        };
        let [mut fast, mut plain] =
            [(); 2].map(|()| Machine::new(program.clone(), options, Console::with_input("1 -2 x3 ".repeat(50))));
        // After a fault both go on from the next instruction, so that one program meets many.
        for _ in 0..60 {
            let steps = rng.u64(2..100);
            let fast_ending = fast.advance(steps);
            let plain_ending = (0..steps).try_for_each(|_| plain.advance(1));
            assert_eq!(
                format!("{fast_ending:?}"),
                format!("{plain_ending:?}"),
                "seed {seed}\n{text}"
            );
            assert_eq!(observed(&fast), observed(&plain), "seed {seed}\n{text}");
            if let (Err(_), Ok(instruction)) = (plain_ending, program.object.decode(plain.state.pc)) {
                fast.state.pc = instruction.next;
                plain.state.pc = instruction.next;
            }
        }
        steps_taken += plain.state.time;
    }
    assert!(
        steps_taken > 200 * seeds.count() as u64,
        "the programs die young: {steps_taken} steps"
    );
}
