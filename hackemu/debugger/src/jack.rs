//! Finds the Jack behind VM code. The code may be ours or the official compiler's, which is the same command for
//! command; if the Jack compiles to anything else, it is not shown.

use hack_source::files::Files;
use hack_source::{Report, Source};
use jackc::analysis::Names;
use jackc::os::BuiltIn;
use rustc_hash::FxHashMap;

pub(crate) struct Jack {
    pub(crate) source: Source,
    pub(crate) names: Names,
    /// From the lines of the VM code to those of the Jack.
    pub(crate) lines: FxHashMap<usize, usize>,
}

impl Jack {
    /// `classes` are all those of the program.
    pub(crate) fn behind(vm_code: &Source, classes: &[Source], files: &dyn Files) -> Option<Self> {
        let source = match BuiltIn::behind(vm_code) {
            Some(class) => class.jack.clone(),
            None => files.load(&files.find(&vm_code.path().with_extension("jack"))?).ok()?,
        };
        let mut options = jackc::Options::default();
        options.other_classes = classes.iter().map(Source::stem).collect();
        let program = jackc::Program::of(std::slice::from_ref(&source), &options, &mut Report::new()).ok()?;
        let compiled = program.classes.first()?;
        let given = commands(vm_code);
        if !given
            .iter()
            .map(|&(_, command)| command)
            .eq(compiled.vm_code.text().lines())
        {
            return None;
        }
        let pair = |(&(given_line, _), made_line)| Some((given_line, compiled.jack_line(made_line)?));
        let lines = given.iter().zip(1..).filter_map(pair).collect();
        Some(Self {
            names: program.analysis.names(program.analysis.classes().next()?),
            source,
            lines,
        })
    }
}

/// The lines that hold a command, with their numbers.
fn commands(vm_code: &Source) -> Vec<(usize, &str)> {
    let code = vm_code
        .text()
        .lines()
        .map(|line| line.split("//").next().unwrap_or_default().trim());
    (1..).zip(code).filter(|(_, code)| !code.is_empty()).collect()
}
