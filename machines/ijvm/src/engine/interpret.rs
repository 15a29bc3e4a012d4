//! Runs operations on any host.

use super::Pause;
use super::ops::{Op, Registers, Test, Value};

/// Runs from the `first` path on. Each of the `slots` is an index in `paths`, or 0.
pub(super) fn run(
    first: &[Op],
    paths: &[Vec<Op>],
    slots: &[u32],
    registers: &mut Registers,
    words: &mut [i32],
) -> Pause {
    let mask = words.len() - 1;
    let mut ops = first.iter();
    loop {
        let get = |value: &Value| registers[usize::from(value.register)].wrapping_add(value.offset);
        match ops.next().expect("a path has an end") {
            Op::Move(to, value) => registers[usize::from(*to)] = get(value),
            Op::Compute(to, operator, x, y) => {
                registers[usize::from(*to)] = operator.apply(get(x), get(y)).unwrap_or(0)
            }
            Op::Load(to, address) => registers[usize::from(*to)] = words[get(address) as usize & mask],
            Op::Store { address, value } => words[get(address) as usize & mask] = get(value),
            Op::If(Test::Compare(x, condition, y), side) if condition.holds(get(x), get(y)) => ops = side.iter(),
            Op::If(Test::Outside(value, range), side) if !range.contains(&get(value)) => ops = side.iter(),
            Op::If(..) => {}
            Op::Goto(slot) => match slots.get(get(slot) as usize) {
                None | Some(0) => return Pause::ForNewPath,
                Some(&path) => ops = paths[path as usize].iter(),
            },
            Op::Stop => return Pause::ForPlainStep,
        }
    }
}
