//! Whose work a file or a folder is, by the names that Moodle and Canvas give them.

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Owner {
    pub(super) id: String,
    pub(super) name: String,
    pub(super) late: bool,
    /// The name that the student gave the file; empty for a folder.
    pub(super) file: String,
}

pub(super) fn owner(entry: &str, is_folder: bool) -> Owner {
    let plain = || {
        let (name, file) =
            if is_folder { (entry, "") } else { (entry.rsplit_once('.').map_or(entry, |(stem, _)| stem), entry) };
        Owner { id: name.into(), name: name.into(), late: false, file: file.into() }
    };
    moodle(entry).or_else(|| canvas(entry).filter(|_| !is_folder)).unwrap_or_else(plain)
}

pub(super) fn is_from_download(entry: &str) -> bool {
    moodle(entry).is_some()
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_digit())
}

/// `Full Name_ID_assignsubmission_file`, with `_NAME` after it if folders are switched off.
fn moodle(entry: &str) -> Option<Owner> {
    let (who, what) = entry.split_once("_assignsubmission_")?;
    let (name, id) = who.rsplit_once('_').filter(|(_, id)| is_number(id))?;
    Some(Owner {
        id: id.into(),
        name: name.into(),
        late: false,
        file: what.split_once('_').map_or("", |(_, file)| file).into(),
    })
}

/// `name[_LATE]_USERID_FILEID_NAME` or `[LATE_]anon_ID_FILEID_NAME`, or with `text.html` or `link.html` after the id.
fn canvas(entry: &str) -> Option<Owner> {
    let words: Vec<_> = entry.split('_').collect();
    let (name, late, rest) = match words[..] {
        ["LATE", name @ "anon", ref rest @ ..] | [name, "LATE", ref rest @ ..] => (name, true, rest),
        [name, ref rest @ ..] => (name, false, rest),
        [] => return None,
    };
    let (id, file) = match rest {
        [id, file @ ("text.html" | "link.html")] => (id, (*file).to_owned()),
        [id, file_id, file @ ..] if is_number(file_id) && !file.is_empty() => (id, without_version(&file.join("_"))),
        _ => return None,
    };
    (is_number(id) || name == "anon").then(|| Owner { id: (*id).into(), name: name.into(), late, file })
}

/// Canvas calls a second upload of `Mult.asm` `Mult-1.asm`.
fn without_version(file: &str) -> String {
    let parts = file.rsplit_once('.').and_then(|(stem, extension)| Some((stem.rsplit_once('-')?, extension)));
    parts
        .filter(|((_, version), _)| is_number(version))
        .map_or(file.to_owned(), |((stem, _), extension)| format!("{stem}.{extension}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_download_names_its_students() {
        for (entry, is_folder, (id, name, late, file)) in [
            ("Student One_41_assignsubmission_file", true, ("41", "Student One", false, "")),
            ("Student One_41_assignsubmission_file_my_work.zip", false, ("41", "Student One", false, "my_work.zip")),
            ("onestudent_LATE_52_9001_my_Mult-2.asm", false, ("52", "onestudent", true, "my_Mult.asm")),
            ("LATE_anon_aB3xZ_9001_p7.zip", false, ("aB3xZ", "anon", true, "p7.zip")),
            ("onestudent_52_text.html", false, ("52", "onestudent", false, "text.html")),
            ("group_7_2024_final", true, ("group_7_2024_final", "group_7_2024_final", false, "")),
            ("s.one.zip", false, ("s.one", "s.one", false, "s.one.zip")),
        ] {
            assert_eq!(owner(entry, is_folder), Owner { id: id.into(), name: name.into(), late, file: file.into() });
        }
    }
}
