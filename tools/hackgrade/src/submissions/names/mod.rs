//! Whose work each file or folder at the top of a download is. No student is dropped, and no two are merged.

mod blackboard;
mod canvas;
mod moodle;

use std::collections::BTreeMap;
use std::path::PathBuf;

use hack_source::files::{has_extension, is_clutter};
use serde::{Deserialize, Serialize};

pub(super) use self::moodle::are_of_teams;
use super::archive::stem_of_archive;

/// What systems and editors leave in a folder.
const LITTER: [&str; 9] = [
    "__MACOSX",
    ".git",
    ".github",
    ".svn",
    ".idea",
    ".vscode",
    ".ipynb_checkpoints",
    "Thumbs.db",
    "desktop.ini",
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Upload {
    pub(super) name: String,
    pub(super) is_folder: bool,
}

/// A platform that takes grades back by the ids in its download.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Platform {
    Moodle,
    Canvas,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Student {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) late: bool,
    pub(crate) platform: Option<Platform>,
    /// The download itself says that this is a team.
    pub(crate) is_team: bool,
    /// What the names leave open, for the teacher.
    pub(crate) doubts: Vec<String>,
}

impl Student {
    pub(super) fn called(name: &str) -> Self {
        Self {
            id: name.into(),
            name: name.into(),
            ..Self::default()
        }
    }
}

/// What the name of one upload says.
struct Reading {
    student: Student,
    /// The name that the student gave the file; empty for a folder. `None` if it is no part of the work.
    file: Option<String>,
}

/// A student and the uploads, each with its name within the student's work.
type Found = (Student, Vec<(Upload, PathBuf)>);

/// The students in the order of their ids.
pub(super) fn students(uploads: Vec<Upload>) -> Vec<Found> {
    let mut readings: Vec<_> = uploads.iter().map(moodle::read).collect();
    blackboard::read(&uploads, &mut readings);
    canvas::read(&uploads, &mut readings);

    let mut found: BTreeMap<(String, String), Found> = BTreeMap::new();
    for (upload, reading) in uploads.into_iter().zip(readings) {
        let Reading { student: read, file } = reading.unwrap_or_else(|| plain(&upload));
        let key = (read.id.clone(), read.name.clone());
        let (student, own) = found.entry(key).or_insert_with(|| (read.clone(), Vec::new()));
        student.late |= read.late;
        for doubt in read.doubts {
            if !student.doubts.contains(&doubt) {
                student.doubts.push(doubt);
            }
        }
        let inside_the_work = |file: String| {
            if file == ".." || file == "." {
                "_".into()
            } else {
                PathBuf::from(file)
            }
        };
        own.extend(file.map(|file| (upload, inside_the_work(file))));
    }
    let mut students: Vec<_> = found.into_values().collect();
    for (student, own) in &mut students {
        part_equal_names(student, own);
    }
    part_equal_ids(&mut students);
    students
}

/// An upload that is named after its student.
fn plain(upload: &Upload) -> Reading {
    if upload.is_folder {
        return Reading {
            student: Student::called(&upload.name),
            file: Some(String::new()),
        };
    }
    let stem = stem_of_archive(&upload.name).or_else(|| Some(upload.name.rsplit_once('.')?.0));
    let name = stem.filter(|stem| !stem.is_empty()).unwrap_or(&upload.name);
    Reading {
        student: Student::called(name),
        file: Some(upload.name.clone()),
    }
}

/// Of files that a student has given one name, the last upload keeps it. The others go into folders of their own.
fn part_equal_names(student: &mut Student, own: &mut [(Upload, PathBuf)]) {
    for index in 0..own.len() {
        let (upload, name) = &own[index];
        if let Some((later, _)) = own[index + 1..]
            .iter()
            .rfind(|(_, other)| other == name && !upload.is_folder)
        {
            student.doubts.push(format!(
                "{} was handed in twice, and {} was taken",
                name.display(),
                later.name
            ));
            own[index].1 = PathBuf::from(format!("upload {}", index + 1)).join(name);
        }
    }
}

fn part_equal_ids(students: &mut [Found]) {
    for namesakes in students
        .chunk_by_mut(|one, other| one.0.id == other.0.id)
        .filter(|group| group.len() > 1)
    {
        for (student, _) in namesakes {
            student.doubts.push(format!(
                "the download has the id {} under more than one name",
                student.id
            ));
            student.id = format!("{} {}", student.id, student.name);
            student.platform = None;
        }
    }
}

pub(super) fn is_from_download(upload: &Upload) -> bool {
    moodle::read(upload).is_some() || blackboard::may_be(upload) || canvas::may_be(upload)
}

/// Whether the names of files and folders are those that Moodle gives to more than one student.
pub(super) fn are_of_several_students(names: impl Iterator<Item = String>) -> bool {
    let mut ids = names.filter_map(|name| Some(moodle::read(&Upload { name, is_folder: true })?.student.id));
    ids.next().is_some_and(|first| ids.any(|id| id != first))
}

/// A student's name may begin with `#` or a dot, so only what is known to be no student is passed over.
pub(super) fn is_litter(upload: &Upload) -> bool {
    let name = &upload.name;
    let is_program = ["asm", "hack", "jack"]
        .iter()
        .any(|kind| has_extension(name.as_ref(), kind));
    let may_be_work = upload.is_folder || is_program || stem_of_archive(name).is_some() || is_from_download(upload);
    LITTER.contains(&name.as_str())
        || name.starts_with("._")
        || name.starts_with(".#")
        || (!may_be_work && is_clutter(name.as_ref()))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_download_names_its_students() {
        let upload = |name: &str| Upload {
            name: name.trim_end_matches('/').into(),
            is_folder: name.ends_with('/'),
        };
        for download in include_str!("cases.txt").replace('\r', "").split("\n\n").skip(1) {
            let cases: Vec<_> = download.lines().map(|line| line.split_once(" -> ").unwrap()).collect();
            let found = students(cases.iter().map(|case| upload(case.0)).collect());
            for (name, expected) in cases {
                let expected: Vec<_> = expected.split('|').map(str::trim).collect();
                let (student, own) = found.iter().find(|(student, _)| student.id == expected[0]).expect(name);
                let file = own.iter().find(|(own, _)| *own == upload(name));
                let file = file.map_or("none".into(), |(_, file)| file.to_string_lossy().replace('\\', "/"));
                let marks = [(student.late, "late"), (!student.doubts.is_empty(), "doubt")];
                let marks: String = marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect();
                assert_eq!([&student.name, &file, &marks], expected[1..], "{name}");
                assert!(!is_litter(&upload(name)), "{name}");
            }
        }
    }
}
