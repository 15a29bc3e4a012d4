//! From text to the tree. What does not parse is reported, and loses only itself.

mod build;
mod errors;
mod nesting;
mod salvage;

use hack_source::{Diagnostic, Failed, Report, Source};
use pest::Parser;

use self::build::Builder;
use crate::codes;
use crate::grammar::{Grammar, Pair, Rule};
use crate::syntax::{Class, Damage};

/// Compiling takes up to 200 times a file's size in memory, and no class that fits the ROM comes near this.
const MOST_BYTES: usize = 4 << 20;

/// Reports every syntax error.
pub fn parse(source: &Source, report: &mut Report) -> Class {
    match outline(source) {
        Ok(file) => Builder::new(source, report).file(file),
        Err(error) => {
            report.add(error);
            let mut unsaid = Report::new();
            let mut builder = Builder::new(source, &mut unsaid);
            if source.text().len() <= MOST_BYTES {
                builder.pieces();
            }
            Class {
                damage: Damage::Outline,
                ..builder.class
            }
        }
    }
}

/// The grammar's own tree, if there is no syntax error to report.
pub(crate) fn checked_tree<'a>(source: &'a Source, report: &mut Report) -> Result<Pair<'a>, Failed> {
    let file = outline(source).map_err(|error| report.fail(error))?;
    report.gather(|report| Builder::new(source, report).file(file.clone()))?;
    Ok(file)
}

fn outline(source: &Source) -> Result<Pair<'_>, Diagnostic> {
    if source.text().len() > MOST_BYTES {
        let message = format!(
            "{} is over the limit of {} MiB for a class",
            source.path().display(),
            MOST_BYTES >> 20
        );
        return Err(codes::TOO_BIG.error(message).help("split it into several classes"));
    }
    nesting::check(source.text()).map_err(|fault| fault.diagnostic(source))?;
    let mut pairs = Grammar::parse(Rule::file, source.text()).map_err(|error| errors::explain(source, 0, &error))?;
    Ok(pairs.next().expect("it is the file"))
}
