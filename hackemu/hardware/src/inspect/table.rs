//! A truth table, in the form of a `.cmp` file.

use hack_source::{Diagnostic, quote};

use crate::chip::{Chip, Pin, bits};
use crate::codes;
use crate::engine::Simulator;

const MOST_INPUT_BITS: usize = 17;
/// Rows times gates, which is some seconds of work.
const MOST_WORK: u64 = 2_000_000_000;

pub fn truth_table(chip: &Chip) -> Result<String, Diagnostic> {
    let refusal = |why: String| codes::CANNOT_SHOW.error(format!("{} has no truth table: {why}", quote(&chip.name)));
    let input_bits = bits(&chip.inputs);
    if chip.is_clocked() || chip.size.has_race {
        return Err(refusal("its outputs depend on what came before".into())
            .help("run a script with `--vcd` to see them over time"));
    }
    if input_bits > MOST_INPUT_BITS {
        let error = refusal(format!(
            "it has {input_bits} input bits, and the limit is {MOST_INPUT_BITS}"
        ));
        return Err(error.help("`--prove` tries every input of one of the course's chips"));
    }
    let pins: Vec<&Pin> = chip.inputs.iter().chain(&chip.outputs).collect();
    if (chip.size.gates + 100 * pins.len() as u64) << input_bits > MOST_WORK {
        return Err(refusal("it is too large for so many rows".into()));
    }
    let line = |cell: &dyn Fn(usize, &Pin) -> String| {
        let cells = pins.iter().enumerate().map(|(number, pin)| {
            let room = pin.name.chars().count().max(pin.width());
            format!(" {:^room$} |", cell(number, pin))
        });
        format!("|{}\n", cells.collect::<String>())
    };
    let mut text = line(&|_, pin| pin.name.clone());
    let mut simulator = Simulator::new(chip);
    for row in 0..1u32 << input_bits {
        // The last input counts fastest.
        let mut rest = row;
        for (number, pin) in chip.inputs.iter().enumerate().rev() {
            simulator.set_input(number, rest as u16);
            rest >>= pin.width();
        }
        simulator.settle();
        text += &line(&|number, pin| format!("{:01$b}", simulator.pin(number), pin.width()));
    }
    Ok(text)
}
