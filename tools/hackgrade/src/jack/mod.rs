//! Plays what a student's compiler has made of the course's programs.

mod course;
mod play;

use hack_source::{Failed, Report, Source};

pub(crate) use self::course::inputs_for;
pub(crate) use self::play::{Play, Recording};

/// Our own compiler's VM code for all classes.
pub(crate) fn our_code(classes: &[Source], report: &mut Report) -> Result<String, Failed> {
    Ok(jackc::compile(classes, &Default::default(), report)?
        .iter()
        .map(Source::text)
        .collect())
}
