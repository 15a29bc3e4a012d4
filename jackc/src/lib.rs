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

mod directory;
mod generate;
mod grammar;
mod names;
mod official;
pub mod os;
mod parse;
#[cfg(feature = "reference")]
#[doc(hidden)]
pub mod reference;
mod scope;
mod source_map;
mod syntax;
mod syntax_errors;
#[doc(hidden)]
pub mod xml;

use hack_source::{Diagnostic, Failed, Report, Source};

use crate::directory::Directory;
#[doc(hidden)]
pub use crate::names::{Names, SubroutineNames};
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
    report.gather(|report| {
        let mut parsed = Vec::new();
        let mut others = options.other_classes.clone();
        for source in classes {
            match parse::parse(source, report) {
                Some(class) => parsed.push(class),
                None => others.push(source.stem()),
            }
        }
        let directory = Directory::new(&parsed, &others);
        let vm_code = |class: &syntax::Class| {
            let code = report.gather(|report| generate::generate(class, &directory, options, report));
            // What is refused here needs no word of the official compiler.
            if code.is_ok() {
                official::check(class, report);
            }
            Source::new(class.source.path().with_extension("vm"), code.unwrap_or_default())
        };
        parsed.iter().map(vm_code).collect()
    })
}

/// The first thing for which a class that compiles here fails with the official compiler.
#[doc(hidden)]
pub fn official_refusal(source: &Source) -> Option<Diagnostic> {
    let class = parse::parse(source, &mut Report::new())?;
    let mut report = Report::new();
    official::check(&class, &mut report);
    report.diagnostics().first().cloned()
}
