//! What feeds each input bit of a part: nothing, one thing or several.

use std::ops::Range;

use hack_source::{Diagnostic, Report, Severity, Source, Span, quote};
use rustc_hash::FxHashSet;

use crate::Refused;
use crate::chip::{FALSE, Net, Part, Pin, Race, TRUE, by_pin};
use crate::codes;

/// A connection to an input.
pub(super) struct Feed {
    /// Among all of the part's input bits.
    pub(super) bits: Range<usize>,
    pub(super) nets: Vec<Net>,
    pub(super) span: Span,
}

impl Feed {
    fn is_constant(&self) -> bool {
        matches!(self.nets[0], FALSE | TRUE)
    }

    fn net(&self, bit: usize) -> Net {
        self.nets[bit - self.bits.start]
    }
}

pub(super) fn resolve(part: &mut Part, feeds: &[Feed], source: &Source, report: &mut Report) -> Result<(), Refused> {
    let mut by_bit: Vec<Vec<&Feed>> = vec![Vec::new(); part.inputs.len()];
    for feed in feeds {
        feed.bits.clone().for_each(|bit| by_bit[bit].push(feed));
    }
    let mut reported = FxHashSet::default();
    let mut resolved = Ok(());
    for (bit, feeds) in by_bit.iter().enumerate() {
        let Some(doubt) = connect(part, bit, feeds) else {
            continue;
        };
        let [first, .., last] = feeds[..] else { continue };
        if doubt.severity() == Severity::Error {
            resolved = Err(Refused::ByUs);
        }
        if reported.insert(last.span.range()) {
            let doubt = doubt.coded(codes::TWO_SOURCES);
            report.add(doubt.at(source, last.span).labelled(source, first.span, "the first"));
        }
    }
    for (pin, feeds) in by_pin(&part.chip.inputs, &by_bit) {
        // `b[0]=true` is the usual way to write 1.
        let is_number = feeds.iter().flatten().any(|feed| feed.is_constant());
        if !is_number && feeds.iter().any(Vec::is_empty) {
            report.add_with(Severity::Advice, || {
                let open = some_bits(pin, |bit| feeds[bit].is_empty()).unwrap_or_default();
                let message = format!(
                    "the input {open} of this {} is not connected, so it is 0",
                    quote(&part.chip.name)
                );
                codes::UNCONNECTED.warning(message).at(source, part.written.chip.span)
            });
        }
    }
    resolved
}

/// As in the official simulator, a constant is applied once, and a wire whenever it changes.
fn connect(part: &mut Part, bit: usize, feeds: &[&Feed]) -> Option<Diagnostic> {
    let has = |constant: Net| feeds.iter().any(|feed| feed.net(bit) == constant);
    if has(TRUE) && has(FALSE) {
        let error = Diagnostic::error("an input is connected to both `true` and `false`");
        return Some(
            error
                .help("the official simulator takes either. Give each its own bits, as in `b[0]=true, b[1..15]=false`"),
        );
    }
    let wires: Vec<_> = feeds.iter().filter(|feed| !feed.is_constant()).collect();
    let at_first = if has(TRUE) { TRUE } else { FALSE };
    let is_plain = at_first == FALSE && wires.iter().all(|wire| wire.net(bit) == wires[0].net(bit));
    if wires.is_empty() || is_plain {
        part.inputs[bit] = wires.first().map_or(at_first, |wire| wire.net(bit));
        return (feeds.len() > 1).then(|| Diagnostic::new(Severity::Advice, "an input is connected twice"));
    }
    part.inputs[bit] = at_first;
    let mut sources: Vec<_> = wires.iter().map(|wire| (wire.nets.clone(), wire.net(bit))).collect();
    // The chip's inputs change before its parts do, and earlier parts mostly before later ones.
    sources.sort_by_key(|&(_, net)| net);
    part.races.push(Race { input: bit, sources });
    let message = "an input has two sources, and follows whichever changed last";
    Some(match wires.len() {
        1 => Diagnostic::new(Severity::Advice, message),
        _ => Diagnostic::warning(message).note("if both change at once, the official simulator may take the other"),
    })
}

/// Names the bits of a pin that something holds for, if there are any.
pub(crate) fn some_bits(pin: &Pin, holds: impl Fn(usize) -> bool) -> Option<String> {
    let bits: Vec<_> = (0..pin.width()).filter(|&bit| holds(bit)).collect();
    if bits.len() == pin.width() {
        return Some(quote(&pin.name));
    }
    let run = |run: &[usize]| match run {
        [low, .., high] => quote(&format!("{}[{low}..{high}]", pin.name)),
        _ => quote(&format!("{}[{}]", pin.name, run[0])),
    };
    let runs: Vec<_> = bits.chunk_by(|low, high| low + 1 == *high).map(run).collect();
    (!runs.is_empty()).then(|| runs.join(" and "))
}
