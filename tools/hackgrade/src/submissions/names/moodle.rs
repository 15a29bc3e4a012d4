//! Moodle's `Full Name_ID_assignsubmission_file`, with `_NAME` after it if folders are switched off.

use super::{Platform, Reading, Student, Upload, is_number};

/// What Moodle, in its commoner languages, and teachers call a team.
const TEAM_WORDS: [&str; 25] = [
    "group",
    "team",
    "pair",
    "grp",
    "gruppe",
    "groupe",
    "grupo",
    "gruppo",
    "groep",
    "grupp",
    "grupa",
    "grup",
    "skupina",
    "csoport",
    "ryhmä",
    "equipo",
    "equipe",
    "équipe",
    "binôme",
    "группа",
    "група",
    "команда",
    "ομάδα",
    "קבוצה",
    "مجموعة",
];
/// The same in scripts without blanks.
const TEAM_SIGNS: [&str; 6] = ["组", "組", "グループ", "チーム", "그룹", "팀"];

/// A group's upload is named just as a participant's is, so the names decide: a word for a team in one of them, or one
/// word with a number or a letter in all, as in `Lab 1` and `Lab 2`.
pub(in crate::submissions) fn are_of_teams(students: &[&Student]) -> bool {
    let from_moodle = students
        .iter()
        .filter(|student| student.platform == Some(Platform::Moodle));
    let names: Vec<_> = from_moodle.map(|student| student.name.to_lowercase()).collect();
    // Older versions put the group before the participant's name, and then the id is the participant's.
    let names_a_team = |name: &String| {
        let has_word = name
            .split(|it: char| !it.is_alphabetic())
            .any(|word| TEAM_WORDS.contains(&word));
        let has_member = name
            .split_once('-')
            .is_some_and(|(_, member)| member.trim().contains(' '));
        !has_member && (has_word || TEAM_SIGNS.iter().any(|sign| name.contains(sign)))
    };
    let is_numbered = names.len() > 1
        && names
            .iter()
            .all(|name| series_of(name).is_some_and(|it| Some(it) == series_of(&names[0])));
    !names.is_empty()
        && (students.iter().any(|student| student.is_team) || names.iter().any(names_a_team) || is_numbered)
}

/// What stands before a short number or a lone letter at the end.
fn series_of(name: &str) -> Option<&str> {
    let before_digits = name.trim_end_matches(|it: char| it.is_ascii_digit());
    if (1..=3).contains(&(name.len() - before_digits.len())) {
        return Some(before_digits);
    }
    let (series, last) = name.rsplit_once(' ')?;
    (last.len() == 1).then_some(series)
}

pub(super) fn read(upload: &Upload) -> Option<Reading> {
    let (who, what) = upload.name.split_once("_assignsubmission_")?;
    let student = match who.rsplit_once('_').filter(|(_, id)| is_number(id)) {
        Some((name, id)) => Student {
            id: id.into(),
            platform: Some(Platform::Moodle),
            ..Student::called(name)
        },
        // Those who are in no team share one without an id.
        None => Student {
            is_team: true,
            ..Student::called(who)
        },
    };
    let file = what.split_once('_').map_or("", |(_, file)| file);
    Some(Reading {
        student,
        file: Some(file.into()),
    })
}
