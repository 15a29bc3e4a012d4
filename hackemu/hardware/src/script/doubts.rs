//! Why a script's verdict may not mean what it seems to.

use hack_script::Script;
use hack_source::{Diagnostic, Severity, quote};

use crate::chip::Chip;
use crate::codes;
use crate::course::lesson;

pub(super) fn about(chip: &Chip, script: &Script) -> impl Iterator<Item = Diagnostic> {
    // Without a comparison there is no verdict to be misled by.
    let is_compared = script.comparisons().next().is_some() || script.is_web_edition();
    let severity = if is_compared {
        Severity::Warning
    } else {
        Severity::Advice
    };
    [missing_file(chip, severity), stale_pin(chip, script, severity)]
        .into_iter()
        .flatten()
}

fn missing_file(chip: &Chip, severity: Severity) -> Option<Diagnostic> {
    let message = format!("there is no {}.hdl, so the built-in chip was tested", chip.name);
    let is_missing = chip.is_built_in() && lesson(&chip.name).is_none_or(|lesson| !lesson.is_given);
    is_missing.then(|| {
        Diagnostic::new(severity, message)
            .coded(codes::MISSING_CHIP)
            .help("the chip's file must be in the script's folder")
    })
}

/// The official `eval` does nothing unless an input that reaches an output has changed.
fn stale_pin(chip: &Chip, script: &Script, severity: Severity) -> Option<Diagnostic> {
    if chip.is_clocked() || !chip.inputs.iter().any(|pin| pin.is_clocked) {
        return None;
    }
    let pin = chip
        .internals
        .iter()
        .find(|pin| script.outputs().any(|name| name.text() == pin.name))?;
    let message = format!(
        "the script looks at {}, which is not declared after `OUT`",
        quote(&pin.name)
    );
    let doubt = Diagnostic::new(severity, message)
        .coded(codes::STALE_PIN)
        .at(chip.source.as_ref()?, pin.span);
    Some(doubt.note("the official simulator may not keep it up to date"))
}
