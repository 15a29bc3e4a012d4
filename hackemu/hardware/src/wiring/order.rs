//! Sorts a chip's parts, and finds its loops and its clocked pins. As in the official simulator a part is judged
//! whole: each of its unclocked inputs is taken to reach each of its unclocked outputs.

use hack_source::{Diagnostic, Source, quote};

use crate::chip::{Chip, FIRST_INPUT, Net, Part, bits};
use crate::codes;

pub(super) fn sort(chip: &mut Chip, source: &Source) -> Result<(), Diagnostic> {
    let mut driver = vec![None; chip.nets];
    for (index, part) in chip.parts.iter().enumerate() {
        unclocked_outputs(part).for_each(|net| driver[net as usize] = Some(index));
    }
    let reads: Vec<_> = chip.parts.iter().map(unclocked_inputs).collect();
    chip.order = topological(&reads, &driver).map_err(|circle| loop_error(chip, &circle, source))?;

    let first_output = FIRST_INPUT as usize + bits(&chip.inputs);
    let mut follows_input = vec![false; chip.nets];
    follows_input[FIRST_INPUT as usize..first_output].fill(true);
    for &index in &chip.order {
        let follows = reads[index].iter().any(|&net| follows_input[net as usize]);
        unclocked_outputs(&chip.parts[index]).for_each(|net| follows_input[net as usize] = follows);
    }
    let mut reaches_output = vec![false; chip.nets];
    for pin in &mut chip.outputs {
        pin.is_clocked = !pin.nets.iter().any(|&net| follows_input[net as usize]);
        pin.nets.iter().for_each(|&net| reaches_output[net as usize] = true);
    }
    for &index in chip.order.iter().rev() {
        if unclocked_outputs(&chip.parts[index]).any(|net| reaches_output[net as usize]) {
            reads[index].iter().for_each(|&net| reaches_output[net as usize] = true);
        }
    }
    for pin in &mut chip.inputs {
        pin.is_clocked = !pin.nets.iter().any(|&net| reaches_output[net as usize]);
    }
    Ok(())
}

fn unclocked_outputs(part: &Part) -> impl Iterator<Item = Net> {
    let is_clocked = part
        .chip
        .outputs
        .iter()
        .flat_map(|pin| pin.nets.iter().map(|_| pin.is_clocked));
    (part.first_output..)
        .zip(is_clocked)
        .filter(|(_, is_clocked)| !is_clocked)
        .map(|(net, _)| net)
}

fn unclocked_inputs(part: &Part) -> Vec<Net> {
    let is_clocked = Vec::from_iter(
        part.chip
            .inputs
            .iter()
            .flat_map(|pin| pin.nets.iter().map(|_| pin.is_clocked)),
    );
    let raced = part
        .races
        .iter()
        .flat_map(|race| race.sources.iter().map(|&(_, net)| (race.input, net)));
    let sources = part.inputs.iter().copied().enumerate().chain(raced);
    sources
        .filter(|&(bit, _)| !is_clocked[bit])
        .map(|(_, net)| net)
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// The parts, each after its drivers. Or a loop: parts, each with the net by which it reads the next.
fn topological(reads: &[Vec<Net>], driver: &[Option<usize>]) -> Result<Vec<usize>, Vec<(usize, Net)>> {
    let mut order = Vec::new();
    let mut visits = vec![Visit::New; reads.len()];
    for start in 0..reads.len() {
        // Parts, and how many of their reads have been followed.
        let mut path = Vec::from_iter((visits[start] == Visit::New).then_some((start, 0)));
        while let Some((part, followed)) = path.last_mut() {
            visits[*part] = Visit::Open;
            let Some(&net) = reads[*part].get(*followed) else {
                visits[*part] = Visit::Done;
                order.push(*part);
                path.pop();
                continue;
            };
            *followed += 1;
            match driver[net as usize] {
                Some(next) if visits[next] == Visit::New => path.push((next, 0)),
                Some(next) if visits[next] == Visit::Open => {
                    let circle = path.into_iter().skip_while(|&(part, _)| part != next);
                    return Err(circle
                        .map(|(part, followed)| (part, reads[part][followed - 1]))
                        .collect());
                }
                _ => {}
            }
        }
    }
    Ok(order)
}

fn loop_error(chip: &Chip, circle: &[(usize, Net)], source: &Source) -> Diagnostic {
    const MOST_SHOWN: usize = 12;
    let wire = |part: &Part, net: Net| {
        let carries = |name: &str| chip.pin(name).is_some_and(|pin| pin.nets.contains(&net));
        let mut inputs = part
            .written
            .connections
            .iter()
            .filter(|connection| part.chip.has_input(&connection.pin.name));
        inputs
            .find(|connection| carries(&connection.wire.name))
            .cloned()
            .expect("only internal pins lead from part to part")
    };
    let shown = circle
        .iter()
        .rev()
        .take(MOST_SHOWN)
        .map(|&(part, net)| (&chip.parts[part], wire(&chip.parts[part], net)));
    let shown: Vec<_> = shown.collect();
    let mut path: String = shown
        .iter()
        .map(|(part, read)| format!("{} -> {} -> ", quote(&read.wire.name), part.chip.name))
        .collect();
    if circle.len() > MOST_SHOWN {
        path += "… -> ";
    }
    let error = codes::LOOP.error(format!("the parts form a loop: {path}{}", quote(&shown[0].1.wire.name)));
    let error = shown
        .iter()
        .fold(error, |error, (_, read)| error.at(source, read.span()));
    error
        .note("a part counts as a whole, so this holds even if the loop goes through different bits of it")
        .help("a loop must pass a clocked input, such as the `in` of a `DFF` or a `Register`")
}
