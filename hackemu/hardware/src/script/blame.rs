//! What lies behind a row that differs: the parts that drive its pins.

use hack_script::Mismatch;
use hack_source::{Diagnostic, quote};

use crate::chip::{Chip, FALSE, Net, Part, Pin, bits};
use crate::codes;
use crate::engine::Simulator;
use crate::notation::signed;
use crate::prove::wrong_part;
use crate::wiring::some_bits;

const MOST_PINS: usize = 4;
const MOST_PARTS: usize = 4;
const MOST_READINGS: usize = 40;

pub(super) fn causes(mismatch: &Mismatch, chip: &Chip, simulator: &Simulator) -> Vec<Diagnostic> {
    if !mismatch.is_in_values() || chip.parts.is_empty() {
        return Vec::new();
    }
    let mut causes = Vec::new();
    for name in mismatch.differing_names().iter().take(MOST_PINS) {
        let mut driven = chip.pins().enumerate().skip(chip.inputs.len());
        if let Some((number, pin)) = driven.find(|(_, pin)| pin.name == name.text()) {
            let wrong = mismatch
                .expected_number(name)
                .map_or(!0, |expected| expected as u16 ^ simulator.pin(number));
            causes.extend(drivers(chip, pin, wrong, simulator));
        }
    }
    if let Some(proof) = wrong_part(chip) {
        let name = &proof.chip;
        let remark = Diagnostic::remark(format!("the part `{name}` is not right itself")).coded(codes::WRONG_PART);
        causes.push(remark.help(format!(
            "mend that first: `hackemu chip {name}.hdl --prove` shows where it differs"
        )));
    }
    causes
}

/// `wrong` has the bits of the pin that differ.
fn drivers(chip: &Chip, pin: &Pin, wrong: u16, simulator: &Simulator) -> Option<Diagnostic> {
    let source = chip.source.as_ref()?;
    let is_wrong = |bit: usize| wrong >> bit & 1 == 1;
    let subject = some_bits(pin, is_wrong)?;
    let nets: Vec<Net> = (0..pin.width())
        .filter(|&bit| is_wrong(bit))
        .map(|bit| pin.nets[bit])
        .collect();
    let drives = |part: &&Part| {
        let outputs = part.first_output..part.first_output + bits(&part.chip.outputs) as Net;
        nets.iter().any(|net| outputs.contains(net))
    };
    let mut remark = Diagnostic::remark(format!("what drives {subject}")).coded(codes::DRIVERS);
    for part in chip.parts.iter().filter(drives).take(MOST_PARTS) {
        let last = part.written.connections.last()?;
        remark = remark.labelled(
            source,
            part.written.chip.span.to(last.span()),
            readings(chip, part, simulator),
        );
    }
    if nets.contains(&FALSE) {
        remark = remark.labelled(source, pin.span, "nothing does");
    }
    Some(remark)
}

/// The values of the wires that a part reads.
fn readings(chip: &Chip, part: &Part, simulator: &Simulator) -> String {
    let is_input = |name: &str| part.chip.has_input(name);
    let mut readings = Vec::new();
    for connection in part.written.connections.iter().filter(|it| is_input(&it.pin.name)) {
        if let Some((number, pin)) = chip.numbered_pin(&connection.wire.name) {
            let reading = format!("{} = {}", quote(&pin.name), signed(simulator.pin(number), pin.width()));
            if readings.len() < MOST_READINGS && !readings.contains(&reading) {
                readings.push(reading);
            }
        }
    }
    readings.join(", ")
}
