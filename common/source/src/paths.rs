//! The parts of a path, what they tell, and why one cannot be used.

use std::io;
use std::path::Path;

/// Extensions are compared without regard to case: `MAIN.VM` is a `.vm` file.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Hidden files, macOS metadata, and what editors leave beside the file they edit.
pub fn is_clutter(path: &Path) -> bool {
    let name = name(path);
    name.starts_with(['.', '~', '#']) || name.ends_with('~') || name == "__MACOSX"
}

/// The folder that holds `path`; empty for the current one.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// A path as a message gives it: the empty one is `.`.
pub fn shown(path: &Path) -> String {
    if path.as_os_str().is_empty() {
        ".".into()
    } else {
        path.display().to_string()
    }
}

/// The last part of `path`.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The last part of `path`, without its extension.
pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

pub(crate) fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    }
}
