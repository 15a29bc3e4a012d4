//! Small programs that each aim at one known mistake. They are in `probes.txt`.

use crate::case::Case;

pub(super) struct Probe {
    pub(super) title: String,
    pub(super) stage: Stage,
    pub(super) case: Case,
    pub(super) mistake: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// After a failure here, later ones mean little.
    Basic,
    Detail,
    Random,
}

const FOR_ANALYZERS: &str = "compare what is written for this construct with the book's grammar";

pub(super) fn all(is_compiler: bool) -> Vec<Probe> {
    let texts = include_str!("probes.txt").split("\n=== ").skip(1);
    let fitting = texts.filter(|text| is_compiler || !text.starts_with("compiler"));
    fitting.map(|text| probe(text, is_compiler)).collect()
}

fn probe(text: &str, is_compiler: bool) -> Probe {
    let mut lines = text.lines().filter(|line| !line.is_empty());
    let [title, mistake] = [(); 2].map(|()| lines.next().expect("a probe has a title and a mistake"));
    let (marks, title) = title.split_once(": ").unwrap_or(("", title));
    let mut files: Vec<(String, String)> = Vec::new();
    for line in lines {
        if let Some(name) = line.strip_prefix("--- ") {
            files.push((format!("{name}.jack"), String::new()));
        } else {
            if files.is_empty() {
                files.push((String::new(), String::new()));
            }
            files.last_mut().expect("there is one").1 += &format!("{line}\n");
        }
    }
    if let [(name, body), ..] = &mut files[..]
        && name.is_empty()
    {
        *name = "Main.jack".into();
        *body = format!(
            "class Main {{\n  function void main() {{\n{}    return;\n  }}\n}}\n",
            hack_source::indented(body.lines(), "    ")
        );
    }
    for (_, text) in &mut files {
        *text = text.replace("print(", "do Output.printInt(").replace('→', "\t");
        if marks.contains("crlf") {
            *text = text.replace('\n', "\r\n");
        }
    }
    Probe {
        title: title.to_owned(),
        stage: if marks.contains("basic") {
            Stage::Basic
        } else {
            Stage::Detail
        },
        case: Case::of(files.iter().map(|(name, text)| (name.clone(), text.as_str()))),
        mistake: if is_compiler || marks.contains("syntax") {
            mistake
        } else {
            FOR_ANALYZERS
        }
        .to_owned(),
    }
}
