//! The part's side of a connection.

use std::ops::Range;

use hack_source::{Diagnostic, Report, Severity, Source, count, nearest, quote};

use crate::chip::{Chip, PinPlace};
use crate::codes;
use crate::hdl::Slice;

pub(super) struct End {
    pub(super) is_input: bool,
    /// Among the part's inputs, or its outputs.
    pub(super) position: usize,
    pub(super) bits: Range<usize>,
}

impl End {
    /// Reports a pin or a bit that the part does not have.
    pub(super) fn of(slice: &Slice, part: &Chip, source: &Source, report: &mut Report) -> Option<Self> {
        let is_outside = |place: &PinPlace| place.number < part.inputs.len() + part.outputs.len();
        let Some(PinPlace { number, first_bit }) = part.index.get(&slice.name).filter(is_outside) else {
            report.add_with(Severity::Error, || no_such_pin(slice, part, source));
            return None;
        };
        let is_input = number < part.inputs.len();
        let position = if is_input { number } else { number - part.inputs.len() };
        let pins = if is_input { &part.inputs } else { &part.outputs };
        let range = range(slice, pins[position].width(), source)
            .map_err(|error| report.add(error))
            .ok()?;
        Some(Self {
            is_input,
            position,
            bits: first_bit + range.start..first_bit + range.end,
        })
    }
}

/// The bits that a slice takes of a pin.
pub(super) fn range(slice: &Slice, width: usize, source: &Source) -> Result<Range<usize>, Diagnostic> {
    match slice.bits {
        None => Ok(0..width),
        Some((low, high)) if high < width => Ok(low..high + 1),
        Some((_, high)) => Err(codes::UNKNOWN_BIT
            .error(format!("{} has no bit {high}", quote(&slice.name)))
            .at(source, slice.span)
            .help(format!("it has {}, and the first is bit 0", count(width, "bit")))),
    }
}

fn no_such_pin(slice: &Slice, part: &Chip, source: &Source) -> Diagnostic {
    let names = part.inputs.iter().chain(&part.outputs).map(|pin| pin.name.as_str());
    codes::UNKNOWN_PIN
        .error(format!("{} has no pin {}", quote(&part.name), quote(&slice.name)))
        .at(source, slice.span)
        .note(format!("it has {}", part.signature()))
        .help("the part's pin stands on the left of `=`")
        .respell(source, slice.name_span(), nearest(&slice.name, names))
}
