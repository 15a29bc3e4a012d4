//! Files that replace the old ones only once all of them have been written.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{folder_of, reason};
use crate::paths::or_current;
use crate::{Code, Diagnostic};

/// If it is dropped, nothing has changed.
#[derive(Default)]
pub struct Drafts(Vec<Draft>);

struct Draft {
    written: TempPath,
    target: PathBuf,
}

impl Drafts {
    pub fn add(&mut self, path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Diagnostic> {
        self.0.extend(draft(path, fill).map_err(|error| refusal(path, &error))?);
        Ok(())
    }

    pub fn publish(self) -> Result<(), Diagnostic> {
        self.0.into_iter().try_for_each(|Draft { written, target }| {
            written
                .persist(&target)
                .map_err(|failure| refusal(&target, &failure.error))
        })
    }
}

/// There is none for a device or a pipe, which must be written to and not renamed over.
fn draft(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<Option<Draft>> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return match fill(&mut File::create(path)?) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error),
            _ => Ok(None),
        };
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("the file is read-only"));
    }
    let target = if old.is_some() {
        path.canonicalize()?
    } else {
        path.to_owned()
    };
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(or_current(folder_of(&target)), create)?;
    fill(file.as_file_mut())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    let written = file.into_temp_path();
    Ok(Some(Draft { written, target }))
}

fn refusal(path: &Path, error: &io::Error) -> Diagnostic {
    Code::UNWRITABLE.error(format!("cannot write {}: {}", path.display(), reason(error)))
}
