//! Finds the sources of a program, given a file or a folder.

use std::path::{Path, PathBuf};

use hack_source::files::{self, Files, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source};

/// Reads a `.vm` file, or those directly in a folder in the order of their names.
pub fn read(files: &dyn Files, path: &Path, report: &mut Report) -> Result<Vec<Source>, Failed> {
    let paths = source_paths(files, path).map_err(|error| report.fail(error))?;
    report.gather(|report| {
        paths.iter().filter_map(|path| files.load(path).map_err(|error| report.add(error)).ok()).collect()
    })
}

/// `Foo.vm` gives `Foo.asm` beside it, and the folder `Foo` gives `Foo/Foo.asm`.
pub fn assembly_path(files: &dyn Files, path: &Path) -> PathBuf {
    if !files.is_folder(path) {
        return path.with_extension("asm");
    }
    // `.` and `..` have a name only on the disk.
    let real = path.file_name().is_none().then(|| Path::new(".").join(path).canonicalize().ok()).flatten();
    let mut name = real.as_deref().unwrap_or(path).file_name().unwrap_or("Main".as_ref()).to_owned();
    name.push(".asm");
    path.join(name)
}

fn source_paths(files: &dyn Files, path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !files.is_folder(path) {
        if files.is_file(path) && !has_extension(path, "vm") {
            return Err(Diagnostic::error(format!("{} is not a .vm file or a folder", path.display())));
        }
        return Ok(vec![path.to_owned()]);
    }
    let paths = files.list_kind(path, "vm")?;
    if !paths.is_empty() {
        return Ok(paths);
    }
    let error = Diagnostic::error(format!("the folder {} has no .vm files", files::shown(path)));
    let misnamed = files
        .list(path)
        .unwrap_or_default()
        .iter()
        .map(|path| files::name(path))
        .filter(|name| name.contains(".vm."))
        .min();
    Err(match misnamed {
        Some(name) => error.help(format!("{name} has a second extension; rename it")),
        None => error.help("only files directly in the folder count; `vmtranslator --recursive` visits subfolders"),
    })
}

/// Whether a file is of a kind that [`read`] takes.
pub fn is_source(path: &Path) -> bool {
    has_extension(path, "vm") && !files::is_clutter(path)
}

/// Whether [`read`] finds anything in a folder.
pub fn has_sources(files: &dyn Files, folder: &Path) -> bool {
    files.list(folder).is_ok_and(|paths| paths.iter().any(|path| is_source(path)))
}
