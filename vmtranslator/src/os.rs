//! The choice of an operating system.

use std::path::Path;

use hack_source::files::Files;
use hack_source::{Failed, Report, Source};

use crate::codes;

/// Where missing classes come from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Os {
    #[default]
    BuiltIn,
    None,
    /// VM code, a file for each class.
    Classes(Vec<Source>),
}

impl Os {
    /// From the value of `--os`: `builtin`, `none`, or a folder of `.vm` or `.jack` files.
    pub fn named(name: &Path, files: &dyn Files, report: &mut Report) -> Result<Self, Failed> {
        match name.to_str() {
            Some("builtin") => Ok(Self::BuiltIn),
            Some("none") => Ok(Self::None),
            _ if files.is_folder(name) => crate::project::read(files, name, report).map(Self::Classes),
            _ => Err(report.fail(
                codes::NO_SOURCES
                    .error(format!("there is no folder {} to take an OS from", name.display()))
                    .help("`--os` takes `builtin`, `none` or a folder"),
            )),
        }
    }

    pub(crate) fn class(&self, name: &str) -> Option<Source> {
        match self {
            Self::BuiltIn => jackc::os::vm_code(name),
            Self::None => None,
            Self::Classes(classes) => classes.iter().find(|class| class.stem() == name).cloned(),
        }
    }
}
