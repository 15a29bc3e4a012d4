//! A `.hdl` file as it is written.

mod grammar;
mod mistakes;
mod reader;
mod tree;
mod words;

use hack_source::{Failed, Report, Source};

use self::grammar::Goal;
use self::reader::{declares_too_wide_a_pin, read};
pub use self::tree::{Bits, Connection, Declaration, Slice, Use, Word};
pub(crate) use self::words::WIDEST;
use crate::{Edition, Refused, codes};

/// A RAM64 that is written out in single gates has about a quarter of this.
const MOST_BYTES: usize = 4 << 20;

/// All that can be read of a file, with the reports of [`Declaration::parse`]. A fault costs at most its part or its
/// list of pins.
pub fn parse(source: &Source, edition: Edition, report: &mut Report) -> Declaration {
    Declaration::parse(source, edition, report).unwrap_or_else(|_| {
        let mended = source.with_comments_ended().unwrap_or_else(|| source.clone());
        let text = Some(mended.text()).filter(|text| text.len() <= MOST_BYTES);
        match text.and_then(|text| grammar::pairs(Goal::Remains, edition, text).ok()) {
            Some(remains) => read(remains, source, edition, &mut Report::new()),
            None => Declaration::empty(source),
        }
    })
}

impl Declaration {
    /// Fails if the file has any fault.
    pub fn parse(source: &Source, edition: Edition, report: &mut Report) -> Result<Self, Refused> {
        if source.text().len() > MOST_BYTES {
            let message = format!(
                "{} is over the limit of {} MiB",
                source.path().display(),
                MOST_BYTES >> 20
            );
            report.add(codes::OVER_LIMIT.error(message));
            return Err(Refused::ByUs);
        }
        let pairs = grammar::pairs(Goal::File, edition, source.text())
            .map_err(|error| report.fail(mistakes::unexpected(&error, 0, source, edition)))?;
        let refused = match pairs.clone().any(declares_too_wide_a_pin) {
            true => Refused::ByUs,
            false => Refused::ByTheRules,
        };
        let chip = report.gather(|report| read(pairs, source, edition, report));
        chip.map_err(|Failed| refused)
    }
}
