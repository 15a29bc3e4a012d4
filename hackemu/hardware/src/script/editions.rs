//! A chip that loads in both editions, and passes its script in only one.

use hack_machine::scripts::Settings;
use hack_script::Script;
use hack_source::files::{self, Files};
use hack_source::{Diagnostic, Report};

use super::{chips, run_with};
use crate::chip::Chip;
use crate::course::lesson_in;
use crate::refusal::try_edition;
use crate::{Edition, Library};

/// Says so if a script that has failed on the desktop passes in the web IDE.
pub(super) fn pass_in_the_web_ide(
    script: &Script,
    mut library: Library,
    files: &dyn Files,
    settings: &Settings,
) -> Option<Diagnostic> {
    if library.edition() == Edition::Web {
        return None;
    }
    let difference = chips(script, files).iter().find_map(|path| {
        let chip = library.chip(&files::stem(path), &mut Report::new()).ok()?;
        difference(&chip)
    })?;
    let mut settings = settings.clone();
    settings.skip_diagnosis = true;
    settings.waveform = None;
    let outcome = run_with(script, library.of_other_edition(), files, &settings, &mut Report::new());
    let advice = try_edition(Edition::Web, &format!("passes this chip, since {difference}"));
    outcome.verdict.is_success().then_some(advice)
}

/// Why the web IDE would make another chip of the same files.
fn difference(chip: &Chip) -> Option<&'static str> {
    let mut parts = chip.family();
    parts.pop();
    let hides_built_in = |part: &&Chip| !part.is_built_in() && lesson_in(Edition::Web, part.name()).is_some();
    if chip.size.reads_clock {
        Some("there `clk` is a name like any other")
    } else if parts.iter().any(hides_built_in) {
        Some("it takes built-in parts before your own")
    } else {
        None
    }
}
