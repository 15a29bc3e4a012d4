//! A chip whose file says `BUILTIN`. Its pins meet those of the class by position.

use hack_source::{Diagnostic, count, nearest, quote};
use rustc_hash::FxHashSet;

use crate::chip::{Chip, Pin};
use crate::codes;
use crate::course::{MODELS, Model};
use crate::hdl::{Declaration, Word};

pub(super) fn bind(mut chip: Chip, class: &Word, declaration: &Declaration) -> Result<Chip, Diagnostic> {
    let error = |message: String| codes::BAD_BUILT_IN.error(message).at(&declaration.source, class.span);
    let is_wide = chip.pins().any(|pin| pin.width() > 1);
    let model = Model::of_class(&class.text, is_wide).ok_or_else(|| {
        let classes = MODELS
            .iter()
            .map(|model| model.name)
            .filter(|name| Model::of_class(name, false).is_some());
        error(format!("there is no built-in class {}", quote(&class.text))).respell(
            &declaration.source,
            class.span,
            nearest(&class.text, classes),
        )
    })?;
    let inner = Chip::built_in(model);
    for (own, wanted, noun) in [
        (&chip.inputs, &inner.inputs, "input"),
        (&chip.outputs, &inner.outputs, "output"),
    ] {
        if own.len() < wanted.len() {
            return Err(error(format!(
                "{} needs {}",
                quote(&class.text),
                count(wanted.len(), noun)
            )));
        }
    }
    if let Some((own, wanted)) = chip
        .inputs
        .iter()
        .zip(&inner.inputs)
        .find(|(own, wanted)| own.width() > wanted.width())
    {
        let takes = count(wanted.width(), "bit");
        return Err(error(format!(
            "{} takes only {takes} of {}",
            quote(&class.text),
            quote(&own.name)
        )));
    }
    // The word of `CLOCKED` is taken only where it is true.
    let declared: FxHashSet<_> = declaration.clocked.iter().map(|name| &name.text).collect();
    let is_declared = |pin: &Pin| declared.contains(&pin.name);
    for (index, pin) in chip.inputs.iter_mut().enumerate() {
        pin.is_clocked = is_declared(pin) && inner.inputs.get(index).is_none_or(|inner| inner.is_clocked);
    }
    for pin in &mut chip.outputs {
        pin.is_clocked = is_declared(pin) && inner.inputs.iter().all(|inner| inner.is_clocked);
    }
    let [inputs, outputs] = [&inner.inputs, &inner.outputs].map(|pins| Vec::from_iter(0..pins.len()));
    Ok(chip.around(model, &inputs, &outputs))
}
