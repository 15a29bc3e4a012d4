//! Finds each student's work in a folder or a bulk download.

mod names;
mod work;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use hack_source::Diagnostic;
use hack_source::files::{self, has_extension, is_clutter, reason};
use zip::ZipArchive;

use self::names::Owner;
pub(crate) use self::work::Work;

pub(crate) struct Class {
    /// In the order of their ids.
    pub(crate) submissions: Vec<Submission>,
    archive: Option<Mutex<Archive>>,
}

pub(crate) struct Submission {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) late: bool,
    /// Each with the path that it has within the student's work.
    parts: Vec<(Part, PathBuf)>,
}

enum Part {
    /// A file or a folder.
    Disk(PathBuf),
    /// A file of the bulk download, by its index.
    Archived(usize),
}

impl Class {
    /// All of `path` as one student's work.
    pub(crate) fn single(path: &Path) -> Result<Self, Diagnostic> {
        fs::metadata(path).map_err(|error| unreadable(path, &reason(&error)))?;
        let (name, inner) = (
            files::stem(&path.canonicalize().unwrap_or_default()),
            if path.is_dir() { PathBuf::new() } else { files::name(path).into() },
        );
        Ok(Self {
            submissions: vec![Submission {
                id: name.clone(),
                name,
                late: false,
                parts: vec![(Part::Disk(path.to_owned()), inner)],
            }],
            archive: None,
        })
    }

    /// `ignored` is a folder that is no student's, although it may lie among theirs.
    pub(crate) fn open(path: &Path, ignored: &Path) -> Result<Self, Diagnostic> {
        let (entries, archive) =
            if path.is_dir() { (folder_entries(path, ignored)?, None) } else { archive_entries(path)? };
        let mut by_id: BTreeMap<String, Submission> = BTreeMap::new();
        for (part, entry) in entries {
            let mut components = entry.components();
            let first =
                components.next().map(|first| first.as_os_str().to_string_lossy().into_owned()).unwrap_or_default();
            let is_folder = components.clone().next().is_some() || matches!(&part, Part::Disk(path) if path.is_dir());
            let Owner { id, name, late, file } = names::owner(&first, is_folder);
            let submission = by_id.entry(id.clone()).or_insert(Submission { id, name, late: false, parts: Vec::new() });
            submission.late |= late;
            submission.parts.push((part, Path::new(&file).components().chain(components).collect()));
        }
        if by_id.is_empty() {
            return Err(Diagnostic::error(format!("there are no submissions in {}", path.display())));
        }
        Ok(Self { submissions: by_id.into_values().collect(), archive: archive.map(Mutex::new) })
    }

    /// Fails with a sentence for the teacher.
    pub(crate) fn read(&self, submission: &Submission) -> Result<Work, String> {
        let mut work = Work::default();
        for (part, path) in &submission.parts {
            match (part, &self.archive) {
                (Part::Disk(source), _) => work.add_from_disk(source, path)?,
                (Part::Archived(index), Some(archive)) => work.add_entry(
                    &mut archive.lock().unwrap_or_else(|poisoned| poisoned.into_inner()),
                    *index,
                    path,
                    0,
                )?,
                (Part::Archived(_), None) => unreachable!("entries come with their archive"),
            }
        }
        Ok(work)
    }
}

type Archive = ZipArchive<BufReader<File>>;
type Entries = Vec<(Part, PathBuf)>;

fn unreadable(path: &Path, why: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot read {}: {why}", path.display()))
}

fn folder_entries(folder: &Path, ignored: &Path) -> Result<Entries, Diagnostic> {
    let mut paths: Vec<_> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .map_err(|error| unreadable(folder, &reason(&error)))?;
    let ignored = ignored.canonicalize().ok();
    paths.retain(|path: &PathBuf| {
        !is_clutter(path) && path.canonicalize().ok() != ignored && !has_extension(path, "toml")
    });
    paths.sort();
    Ok(paths.into_iter().map(|path| (Part::Disk(path.clone()), files::name(&path).into())).collect())
}

fn archive_entries(path: &Path) -> Result<(Entries, Option<Archive>), Diagnostic> {
    let file = File::open(path).map_err(|error| unreadable(path, &reason(&error)))?;
    let mut archive = ZipArchive::new(BufReader::new(file))
        .map_err(|error| unreadable(path, &format!("it is neither a folder nor a zip archive ({error})")))?;
    let mut entries: Vec<_> = (0..archive.len())
        .filter_map(|index| Some((Part::Archived(index), work::entry_path(&mut archive, index)?)))
        .collect();
    // A teacher's own zip of the students' folders has one folder around them all.
    let first = |entry: &Path| entry.components().next().map(|first| first.as_os_str().to_string_lossy().into_owned());
    let outer = entries.first().and_then(|(_, entry)| first(entry)).filter(|outer| !names::is_from_download(outer));
    if outer
        .is_some_and(|outer| entries.iter().all(|(_, entry)| entry.starts_with(&outer) && entry != Path::new(&outer)))
    {
        entries.iter_mut().for_each(|(_, entry)| *entry = entry.components().skip(1).collect());
    }
    Ok((entries, Some(archive)))
}
