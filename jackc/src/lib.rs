//! Compiles the Jack language of nand2tetris to VM code, and holds an operating system written in it.
//!
//! ```
//! use hack_source::{Report, Source};
//!
//! let class = Source::new("Main.jack", "class Main { function int one() { return 1; } }");
//! let compiled = jackc::compile(&[class], &Default::default(), &mut Report::new()).unwrap();
//! assert_eq!(compiled[0].text(), "function Main.one 0\npush constant 1\nreturn\n");
//! ```

// The parser that pest derives names this crate.
extern crate alloc;

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod codes;
mod generate;
mod grammar;
mod literals;
pub mod os;
mod parse;
#[cfg(feature = "reference")]
#[doc(hidden)]
pub mod reference;
mod source_map;
mod syntax;
#[doc(hidden)]
pub mod xml;

use hack_source::{Failed, Report, Source};

use crate::analysis::Analysis;
#[doc(hidden)]
pub use crate::generate::Compiled;
pub use crate::source_map::SourceMap;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Put each Jack line above its commands, as a comment.
    pub source_map: bool,
    /// Classes of the program that are not compiled in this run. Calls to them are not checked.
    pub other_classes: Vec<String>,
}

/// Compiles classes that may call one another. Each gives a `.vm` source with the path beside its own.
pub fn compile(classes: &[Source], options: &Options, report: &mut Report) -> Result<Vec<Source>, Failed> {
    let compiled = Program::of(classes, options, report)?.classes;
    Ok(compiled.into_iter().map(|class| class.vm_code).collect())
}

/// Compiled classes, with all that the compiler knows of them.
#[doc(hidden)]
pub struct Program {
    pub analysis: Analysis,
    pub classes: Vec<Compiled>,
}

impl Program {
    pub fn of(sources: &[Source], options: &Options, report: &mut Report) -> Result<Self, Failed> {
        let analysis = report.gather(|report| Analysis::of(sources, &options.other_classes, report))?;
        let classes = analysis
            .classes()
            .map(|id| generate::generate(&analysis, id, options))
            .collect();
        Ok(Self { analysis, classes })
    }
}
