//! Finds each student's work in a folder or a bulk download.

mod archive;
mod names;
mod unpack;
mod work;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use hack_source::Diagnostic;
use hack_source::files::{self, has_extension, reason};

use self::archive::Archive;
pub(crate) use self::names::{Platform, Student};
use self::names::{Upload, is_from_download, is_litter};
use self::unpack::Unpacker;
pub(crate) use self::work::{Work, distance, plain, project_of};

/// What a compressed tar of a whole class may unpack to.
const MOST_BYTES: u64 = 16 << 30;

pub(crate) struct Class {
    /// In the order of their ids.
    pub(crate) submissions: Vec<Submission>,
    archive: Option<Mutex<Archive>>,
}

pub(crate) struct Submission {
    pub(crate) student: Student,
    /// Each with the path that it has within the student's work.
    parts: Vec<(Part, PathBuf)>,
}

enum Part {
    /// A file or a folder.
    Disk(PathBuf),
    /// A file of the bulk download, by its index.
    Archived(usize),
}

/// What lies at the top of a class's folder or archive, each with its parts and their paths below it.
type Uploads = BTreeMap<Upload, Vec<(Part, PathBuf)>>;

impl Class {
    /// All of `path` as one student's work.
    pub(crate) fn single(path: &Path) -> Result<Self, Diagnostic> {
        let real = path.canonicalize().map_err(|error| unreadable(path, &reason(&error)))?;
        let inner = if path.is_dir() {
            PathBuf::new()
        } else {
            files::name(path).into()
        };
        let parts = vec![(Part::Disk(path.to_owned()), inner)];
        Ok(Self {
            submissions: vec![Submission {
                student: Student::called(&files::stem(&real)),
                parts,
            }],
            archive: None,
        })
    }

    /// `ignored` is a folder that is no student's, although it may lie among theirs.
    pub(crate) fn open(path: &Path, ignored: &Path) -> Result<Self, Diagnostic> {
        let mut archive = if path.is_dir() { None } else { Some(open_archive(path)?) };
        let mut uploads = match &mut archive {
            Some(archive) => uploads_in_archive(archive),
            None => uploads_in_folder(path, ignored)?,
        };
        let mut submissions = Vec::new();
        for (student, own) in names::students(uploads.keys().cloned().collect()) {
            let mut parts = Vec::new();
            for (upload, name) in own {
                let below = uploads.remove(&upload).unwrap_or_default();
                parts.extend(
                    below
                        .into_iter()
                        .map(|(part, path)| (part, name.iter().chain(&path).collect())),
                );
            }
            submissions.push(Submission { student, parts });
        }
        if submissions.is_empty() {
            return Err(Diagnostic::error(format!(
                "there are no submissions in {}",
                path.display()
            )));
        }
        Ok(Self {
            submissions,
            archive: archive.map(Mutex::new),
        })
    }

    /// Whether it is from Moodle, and its names look like those of groups.
    pub(crate) fn is_by_teams(&self) -> bool {
        names::are_of_teams(&Vec::from_iter(
            self.submissions.iter().map(|submission| &submission.student),
        ))
    }

    /// Fails with a sentence for the teacher.
    pub(crate) fn read(&self, submission: &Submission) -> Result<Work, String> {
        let mut unpacker = Unpacker::default();
        for (part, path) in &submission.parts {
            match (part, &self.archive) {
                (Part::Disk(source), _) => unpacker.add_from_disk(source, path)?,
                (Part::Archived(index), Some(archive)) => {
                    let mut archive = archive.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
                    unpacker.add_entry(&mut archive, *index, path)?;
                }
                (Part::Archived(_), None) => unreachable!("entries come with their archive"),
            }
        }
        let work = unpacker.finish()?;
        if names::are_of_several_students(work.paths().flatten().map(legible)) {
            return Err("it is a download with the work of several students; grade that as a class of its own".into());
        }
        Ok(work)
    }
}

fn unreadable(path: &Path, why: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot read {}: {why}", path.display()))
}

fn open_archive(path: &Path) -> Result<Archive, Diagnostic> {
    let file = File::open(path).map_err(|error| unreadable(path, &reason(&error)))?;
    Archive::open(BufReader::new(file), MOST_BYTES).map_err(|error| {
        unreadable(
            path,
            &format!("it is not a folder, a zip archive or a .tar.gz ({error})"),
        )
    })
}

fn uploads_in_folder(folder: &Path, ignored: &Path) -> Result<Uploads, Diagnostic> {
    let ignored = ignored.canonicalize().ok();
    let mut uploads = Uploads::new();
    let cannot_list = |error| unreadable(folder, &reason(&error));
    for entry in fs::read_dir(folder).map_err(cannot_list)? {
        let path = entry.map_err(cannot_list)?.path();
        let upload = Upload {
            name: legible(path.file_name().unwrap_or_default()),
            is_folder: path.is_dir(),
        };
        let is_rubric = has_extension(&path, "toml") && !is_from_download(&upload);
        let is_output = ignored.is_some() && path.canonicalize().ok() == ignored;
        if !is_litter(&upload) && !is_rubric && !is_output {
            uploads
                .entry(upload)
                .or_default()
                .push((Part::Disk(path), PathBuf::new()));
        }
    }
    Ok(uploads)
}

/// A name that is not UTF-8 keeps its bytes as escapes, so that it stays unlike every other.
fn legible(name: &OsStr) -> String {
    name.to_str()
        .map_or_else(|| name.as_encoded_bytes().escape_ascii().to_string(), String::from)
}

fn uploads_in_archive(archive: &mut Archive) -> Uploads {
    let mut entries = std::mem::take(&mut archive.entries);
    let upload_of = |entry: &archive::Entry| {
        let name = entry.path.iter().next()?.to_string_lossy().into_owned();
        let is_folder = entry.index.is_none() || entry.path.iter().count() > 1;
        Some(Upload { name, is_folder }).filter(|upload| !is_litter(upload))
    };
    entries.retain(|entry| upload_of(entry).is_some());

    // A teacher's own archive of the students' folders has one folder around them all.
    let outer = entries
        .first()
        .and_then(upload_of)
        .filter(|outer| outer.is_folder && !is_from_download(outer));
    if outer.is_some() && entries.iter().all(|entry| upload_of(entry) == outer) {
        entries
            .iter_mut()
            .for_each(|entry| entry.path = entry.path.iter().skip(1).collect());
    }
    let mut uploads = Uploads::new();
    for entry in &entries {
        let Some(upload) = upload_of(entry) else { continue };
        let part = entry
            .index
            .map(|index| (Part::Archived(index), entry.path.iter().skip(1).collect()));
        // An empty folder is a student too.
        uploads.entry(upload).or_default().extend(part);
    }
    uploads
}
