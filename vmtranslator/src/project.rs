//! Finds the sources of a program, given a file or a folder, and compiles those that are Jack.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use hack_source::files::{self, Files, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source};
use jackc::Compiled;

use crate::codes;

const ONLY_DIRECT_FILES: &str =
    "only files directly in the folder count; outside scripts, `--subfolders` takes all below it as one program";

/// The VM code of a `.vm` or `.jack` file, or of those directly in a folder, in the order of their names.
///
/// Where a class has both, the `.vm` file counts, since it may be the work of a student's own compiler. But if the
/// Jack has been edited since, that is compiled instead.
pub fn read(files: &dyn Files, path: &Path, report: &mut Report) -> Result<Vec<Source>, Failed> {
    let (mut vm, mut jack): (Vec<_>, Vec<_>) = source_paths(files, path)
        .map_err(|error| report.fail(error))?
        .into_iter()
        .partition(|it| !has_extension(it, "jack"));
    jack.retain(|class| {
        let Some(twin) = vm
            .iter()
            .position(|it| files::stem(it).eq_ignore_ascii_case(&files::stem(class)))
        else {
            return true;
        };
        // In another folder it is an old build, and the dates tell nothing.
        if files::folder_of(class) != files::folder_of(&vm[twin]) {
            vm.remove(twin);
            return true;
        }
        let is_edited = files.is_newer(class, &vm[twin]);
        if is_edited {
            report.add(codes::NEWER_JACK.remark(format!(
                "{} is newer than {}, so it is compiled in memory",
                class.display(),
                files::name(&vm.remove(twin))
            )));
        }
        is_edited
    });
    let mut options = jackc::Options::default();
    options.source_map = true;
    options.other_classes = vm.iter().map(|it| files::stem(it)).collect();
    let compiled = files
        .load_all(&jack, report)
        .and_then(|jack| compile(&jack, &options, report));
    let written = files.load_all(&vm, report);
    let mut sources = [compiled?, written?].concat();
    sources.sort_by(|one, other| one.path().cmp(other.path()));
    if files.is_folder(path) {
        warn_of_subfolders(files, path, &sources, report);
    }
    Ok(sources)
}

/// A class of the OS is not looked for, since many keep the course's copy in a subfolder.
fn warn_of_subfolders(files: &dyn Files, folder: &Path, sources: &[Source], report: &mut Report) {
    let mut lacking = BTreeSet::new();
    lacking.extend(sources.iter().flat_map(|source| classes_called(source.text())));
    if sources.iter().all(|source| source.stem() != "Sys") && !lacking.is_empty() {
        lacking.insert("Main");
    }
    let own: BTreeSet<_> = sources.iter().map(Source::stem).collect();
    lacking.retain(|class| !own.contains(*class) && !jackc::os::CLASSES.contains(class) && !class.contains(' '));
    if lacking.is_empty() {
        return;
    }
    let is_wanted = |path: &&PathBuf| is_source(path) && lacking.contains(files::stem(path).as_str());
    if let Some(example) = files.list_below(folder).iter().find(is_wanted) {
        let message = format!(
            "classes of this program lie in subfolders, such as {}",
            example.display()
        );
        report.add(codes::SUBFOLDERS.warning(message).help(ONLY_DIRECT_FILES));
    }
}

/// At a glance, without parsing.
fn classes_called(vm_code: &str) -> impl Iterator<Item = &str> {
    const CALL: &str = "call ";
    let rests = memchr::memmem::find_iter(vm_code.as_bytes(), CALL).map(|at| &vm_code[at + CALL.len()..]);
    rests.filter_map(|rest| Some(rest.split_once(['.', '\n'])?.0.trim()))
}

fn compile(classes: &[Source], options: &jackc::Options, report: &mut Report) -> Result<Vec<Source>, Failed> {
    // The compiler would first read the OS's interface, which is a twentieth of a translation.
    if classes.is_empty() {
        return Ok(Vec::new());
    }
    let traced = |class: &Compiled| class.vm_code.compiled_from(&class.jack, |line| class.jack_line(line));
    Ok(jackc::Program::of(classes, options, report)?
        .classes
        .iter()
        .map(traced)
        .collect())
}

/// `Foo.vm` gives `Foo.asm` beside it, and the folder `Foo` gives `Foo/Foo.asm`.
pub fn assembly_path(files: &dyn Files, path: &Path) -> PathBuf {
    if !files.is_folder(path) {
        return path.with_extension("asm");
    }
    let real = path.file_name().is_none().then(|| files.real_path(path)).flatten();
    let mut name = real
        .as_deref()
        .unwrap_or(path)
        .file_name()
        .unwrap_or("Main".as_ref())
        .to_owned();
    name.push(".asm");
    path.join(name)
}

/// Whether a file is of a kind that [`read`] takes.
pub fn is_source(path: &Path) -> bool {
    (has_extension(path, "vm") || has_extension(path, "jack")) && !files::is_clutter(path)
}

/// The `.vm` and `.jack` files that a file or a folder stands for.
pub fn source_paths(files: &dyn Files, path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !files.is_folder(path) {
        if files.is_file(path) && !has_extension(path, "vm") && !has_extension(path, "jack") {
            return Err(codes::NO_SOURCES.error(format!(
                "{} is not a .vm file, a .jack file or a folder",
                path.display()
            )));
        }
        return Ok(vec![path.to_owned()]);
    }
    let paths = [files.list_kind(path, "vm")?, files.list_kind(path, "jack")?].concat();
    if !paths.is_empty() {
        return Ok(paths);
    }
    let error = codes::NO_SOURCES.error(format!("the folder {} has no .vm or .jack files", files::shown(path)));
    let names = files
        .list(path)
        .unwrap_or_default()
        .into_iter()
        .map(|path| files::name(&path));
    Err(
        match names
            .filter(|name| name.contains(".vm.") || name.contains(".jack."))
            .min()
        {
            Some(name) => error.help(format!("{name} has a second extension; rename it")),
            None => error.help(format!(
                "{ONLY_DIRECT_FILES}, and `vmtranslator --recursive` as one for each folder"
            )),
        },
    )
}
