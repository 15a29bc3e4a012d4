//! Works out how a student's translator or assembler is built and run.

use std::path::{Path, PathBuf};

use hack_source::Source;
use hack_source::files::{self, folder_of, has_extension};

use super::Blame;
use crate::assignment::Assignment;
use crate::rubric::Project;
use crate::submissions::Work;

pub(super) struct Convention {
    /// The folder of the work in which the commands run.
    pub(super) root: PathBuf,
    pub(super) build: Vec<String>,
    /// It gets the path in place of `{}`, or last.
    pub(super) run: Vec<String>,
    pub(super) note: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Language {
    Python,
    Java,
    C,
    Cpp,
    Node,
}

/// Each with the words that `lang.txt` may have for it, and the extension of its files.
const LANGUAGES: [(Language, &[&str], &str); 5] = [
    (Language::Python, &["python", "python3", "py"], "py"),
    (Language::Java, &["java"], "java"),
    (Language::Cpp, &["c++", "cpp"], "cpp"),
    (Language::C, &["c"], "c"),
    (Language::Node, &["nodejs", "node", "node.js", "javascript", "js"], "js"),
];

/// Extensions of sources that are a tool, but none that can be run by convention.
const OTHER_LANGUAGES: [&str; 16] =
    ["rs", "cs", "go", "rb", "hs", "kt", "swift", "scala", "ts", "php", "pl", "lua", "ml", "rkt", "zig", "jar"];

impl Convention {
    /// `None` if the work holds no tool. With `prefers_ready`, only what is plainly meant as one counts.
    pub(super) fn of(work: &Work, assignment: &Assignment, prefers_ready: bool) -> Option<Result<Self, Blame>> {
        let names: &[&str] = if assignment.rubric.project == Project::Assembler {
            &["Assembler", "HackAssembler", "hasm"]
        } else {
            &["VMTranslator", "hvm"]
        };
        if let Some(command) = &assignment.command {
            // The command's files may lie in a folder of the student's making.
            let named = command
                .words()
                .iter()
                .find_map(|word| Some(folder_of(work.find(&files::name(word.as_ref()))?.0).to_owned()));
            let root = named.or_else(|| common_folder(work.files.keys())).unwrap_or_default();
            let build = assignment.build.iter().flat_map(|build| build.words().to_vec()).collect();
            return Some(Ok(Self {
                root,
                build,
                run: command.words().to_vec(),
                note: "It was run with the rubric's command.".into(),
            }));
        }
        let (makefile, run_file) = (work.find("Makefile"), names.iter().find_map(|name| work.find(name)));
        let declared = work.find("lang.txt").map(|(_, bytes)| words_of(bytes)).unwrap_or_default();
        let language =
            LANGUAGES.into_iter().find(|(_, words, _)| declared.iter().any(|word| words.contains(&word.as_str())));
        if let Some((path, _)) =
            makefile.or(run_file).filter(|_| language.is_none() || makefile.and(run_file).is_some())
        {
            let name = run_file.map_or(names[0].to_owned(), |(path, _)| files::name(path));
            let build =
                makefile.iter().flat_map(|(path, _)| ["make".to_owned(), "-f".to_owned(), files::name(path)]).collect();
            let note =
                format!("It was run through its {}run-file.", if makefile.is_some() { "Makefile and " } else { "" });
            return Some(Ok(Self { root: folder_of(path).to_owned(), build, run: vec![format!("./{name}")], note }));
        }
        let entry = |extension: &str| {
            names.iter().chain(&["main"]).find_map(|name| Some(work.find(&format!("{name}.{extension}"))?.0))
        };
        let has = |extension: &str| work.files.keys().any(|path| has_extension(path, extension));
        let guess = || {
            let named = LANGUAGES.into_iter().find(|language| entry(language.2).is_some());
            named.or_else(|| {
                LANGUAGES.into_iter().find(|language| has(language.2) && !prefers_ready && declared.is_empty())
            })
        };
        match (language.or_else(guess), declared.iter().find(|word| *word != "debug")) {
            (None, None) => {
                let is_foreign =
                    |path: &&PathBuf| OTHER_LANGUAGES.iter().any(|extension| has_extension(path, extension));
                let name = files::name(work.files.keys().find(is_foreign).filter(|_| !prefers_ready)?);
                Some(Err(Blame::Grader(format!(
                    "{name} is in a language that needs a Makefile or a `command` in the rubric"
                ))))
            }
            (None, Some(word)) => Some(Err(Blame::Grader(format!(
                "its lang.txt says `{word}`, a language that needs a Makefile or a `command` in the rubric"
            )))),
            (Some((language, _, extension)), _) => {
                Some(Self::in_language(work, language, extension, entry(extension), names[0], assignment))
            }
        }
    }

    fn in_language(
        work: &Work,
        language: Language,
        extension: &str,
        entry: Option<&Path>,
        name: &str,
        assignment: &Assignment,
    ) -> Result<Self, Blame> {
        let sources: Vec<_> = work
            .files
            .keys()
            .filter(|path| has_extension(path, extension) || (language == Language::Cpp && has_extension(path, "cc")))
            .collect();
        let text = |path: &Path| String::from_utf8_lossy(&work.files[path]).into_owned();
        let is_main = |path: &&&PathBuf| {
            sources.len() == 1 || [" main(", " main (", "__main__"].iter().any(|mark| text(path).contains(mark))
        };
        let entry = entry.or_else(|| sources.iter().find(is_main).map(|path| path.as_path())).ok_or_else(|| {
            match sources.len() {
                0 => super::missing(&format!("{name}.{extension}"), work),
                _ => Blame::Grader(format!("it has no {name}.{extension}, and which file to run cannot be told")),
            }
        })?;
        let root = if language == Language::Java {
            common_folder(sources.iter().copied()).unwrap_or_default()
        } else {
            folder_of(entry).to_owned()
        };
        let inside = |path: &Path| Some(format!("./{}", path.strip_prefix(&root).ok()?.display()));
        let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
        // Unit tests need libraries that are not here.
        let compiled = sources
            .iter()
            .filter(|path| !["org.junit", "gtest/"].iter().any(|library| text(path).contains(library)))
            .filter_map(|path| inside(path));
        let (build, run) = match language {
            Language::Python => (Vec::new(), words(&["python3", &inside(entry).unwrap_or_default()])),
            Language::Node => (Vec::new(), words(&["node", &inside(entry).unwrap_or_default()])),
            Language::C | Language::Cpp => {
                let compiler = if language == Language::C { &["cc"][..] } else { &["c++", "-std=c++20"] };
                (
                    words(compiler)
                        .into_iter()
                        .chain(compiled)
                        .chain(words(&["-I.", "-w", "-lm", "-o", "program"]))
                        .collect(),
                    words(&["./program"]),
                )
            }
            Language::Java => {
                let package = text(entry).lines().find_map(|line| {
                    Some(line.trim().strip_prefix("package ")?.split(';').next()?.trim().to_owned() + ".")
                });
                // A JVM sizes itself to the machine, and not to the limits.
                let flags = [
                    format!("-Xmx{}m", assignment.rubric.limits.memory_mb / 2),
                    "-XX:+UseSerialGC".into(),
                    "-XX:TieredStopAtLevel=1".into(),
                    "-XX:-UsePerfData".into(),
                ];
                let javac = words(&["javac", "-nowarn", "-encoding", "ISO-8859-1", "-d", "classes"])
                    .into_iter()
                    .chain(flags.iter().map(|flag| format!("-J{flag}")));
                let class = package.unwrap_or_default().trim_start_matches(['-', '@']).to_owned()
                    + files::stem(entry).trim_start_matches(['-', '@']);
                (
                    javac.chain(compiled).collect(),
                    words(&["java"]).into_iter().chain(flags).chain(words(&["-cp", "classes", &class])).collect(),
                )
            }
        };
        Ok(Self {
            root: root.clone(),
            build,
            run,
            note: format!("It was run as {language:?}, from {}.", entry.display()).replace("as Cpp", "as C++"),
        })
    }
}

/// The words of a `lang.txt`, in lower case. Some are saved as RTF, where the text follows the last control word.
fn words_of(bytes: &[u8]) -> Vec<String> {
    let text = match Source::decode("lang.txt", bytes.to_vec()) {
        Ok(source) => source.text().to_owned(),
        Err(_) => {
            let rich = String::from_utf8_lossy(bytes);
            let body = rich.trim_end().trim_end_matches('}').rsplit('}').next().unwrap_or_default();
            body.split_whitespace().filter_map(|word| word.split('\\').next()).collect::<Vec<_>>().join(" ")
        }
    };
    let words = text
        .split(|character: char| character.is_whitespace() || ",;\"'".contains(character))
        .filter(|word| !word.is_empty());
    // `python3.11` and `java17` name a version.
    words
        .map(|word| word.to_lowercase().trim_end_matches(|it: char| it.is_ascii_digit() || it == '.').to_owned())
        .filter(|word| !word.is_empty())
        .collect()
}

/// The deepest folder that holds all of the files.
fn common_folder<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Option<PathBuf> {
    let shared = |one: PathBuf, other: PathBuf| {
        one.components().zip(other.components()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect()
    };
    paths.map(|path| folder_of(path).to_owned()).reduce(shared)
}
