//! How a tool is built and run, for each language. `docs/submissions.md` has the same table.

mod c;
mod compiled;
mod java;
mod make;
mod python;
mod scripts;

use std::path::{Path, PathBuf};

use hack_source::files::{self, folder_of, has_extension};

pub(super) use self::make::make;
pub(super) use self::python::does_something;
use crate::code::without_comments;
use crate::submissions::{Work, distance, project_of};

/// Where a build puts what it makes.
pub(super) const BUILT: &str = ".built";
const PROGRAM: &str = if cfg!(windows) {
    ".built/program.exe"
} else {
    ".built/program"
};
const MOST_ROOTS: usize = 40;

#[derive(Clone, PartialEq)]
pub(super) struct Recipe {
    /// To follow "It was run".
    pub(super) how: String,
    /// The folder of the work in which the commands run.
    pub(super) folder: PathBuf,
    pub(super) build: Option<Vec<String>>,
    /// The build does its work even when it complains.
    pub(super) may_complain: bool,
    /// If it is empty, whatever program the build has made.
    pub(super) run: Vec<String>,
    /// A variable, and the folders of the work that it lists.
    pub(super) search_path: Option<(&'static str, Vec<PathBuf>)>,
    pub(super) variables: &'static [(&'static str, &'static str)],
    /// The name and the text of each file that the build finds in its folder for what it makes.
    pub(super) files: Vec<(&'static str, String)>,
    /// What `make` is asked for. Recipes with the same target build the same program.
    pub(super) target: Option<String>,
    /// Nothing says that the work needs it, so what the machine lacks for it does not matter.
    pub(super) is_a_guess: bool,
    /// What a teacher should know, if it comes to this recipe.
    pub(super) doubt: Option<&'static str>,
}

pub(super) struct Language {
    /// What `lang.txt` may call it.
    pub(super) words: &'static [&'static str],
    pub(super) extensions: &'static [&'static str],
    /// A file with one of these is a program, and not just a part of one.
    pub(super) marks: &'static [&'static str],
    pub(super) is_script: bool,
    pub(super) is_prebuilt: bool,
    /// There are none for a file that is no program after all.
    pub(super) recipes: fn(&Work, &Path) -> Vec<Recipe>,
}

const COMPILED: Language = Language {
    words: &[],
    extensions: &[],
    marks: &[" main(", " main (", "\nmain(", "\tmain("],
    is_script: false,
    is_prebuilt: false,
    recipes: |_, _| Vec::new(),
};
const SCRIPT: Language = Language {
    is_script: true,
    ..COMPILED
};

pub(super) static LANGUAGES: [Language; 13] = [
    Language {
        words: &["python", "py"],
        extensions: &["py"],
        marks: &["__main__", "argv", "argparse", "input(", "sys.stdin", "\nmain("],
        recipes: python::python,
        ..SCRIPT
    },
    Language {
        words: &["java"],
        extensions: &["java"],
        recipes: java::source,
        ..COMPILED
    },
    Language {
        words: &["java"],
        extensions: &["jar"],
        marks: &["META-INF/"],
        is_prebuilt: true,
        recipes: java::jar,
        ..COMPILED
    },
    Language {
        words: &["java"],
        extensions: &["class"],
        marks: &["([Ljava/lang/String;)V"],
        is_prebuilt: true,
        recipes: java::class,
        ..COMPILED
    },
    Language {
        words: &["c++", "cpp"],
        extensions: &c::CPP_SOURCES,
        recipes: c::cpp,
        ..COMPILED
    },
    Language {
        words: &["c"],
        extensions: &["c"],
        recipes: c::c,
        ..COMPILED
    },
    Language {
        words: &["nodejs", "node", "node.js", "javascript", "js"],
        extensions: &["js", "mjs", "cjs"],
        marks: &["argv", "process.stdin", "Deno.args", "parseArgs"],
        recipes: scripts::javascript,
        ..SCRIPT
    },
    Language {
        words: &["typescript", "ts"],
        extensions: &["ts"],
        marks: &["argv", "process.stdin", "Deno.args", "parseArgs"],
        recipes: scripts::typescript,
        ..SCRIPT
    },
    Language {
        words: &["rust"],
        extensions: &["rs"],
        recipes: compiled::rust,
        ..COMPILED
    },
    Language {
        words: &["go", "golang"],
        extensions: &["go"],
        recipes: compiled::go,
        ..COMPILED
    },
    Language {
        words: &["c#", "csharp", "cs"],
        extensions: &["cs"],
        marks: &[" Main(", " Main (", "args["],
        recipes: compiled::c_sharp,
        ..COMPILED
    },
    Language {
        words: &["ruby"],
        extensions: &["rb"],
        marks: &["ARGV", "ARGF", "$PROGRAM_NAME", "gets.chomp"],
        recipes: |_, main| vec![Recipe::script("Ruby", "ruby", main)],
        ..SCRIPT
    },
    Language {
        words: &["php"],
        extensions: &["php"],
        marks: &["argv", "STDIN", "readline("],
        recipes: |_, main| vec![Recipe::script("PHP", "php", main)],
        ..SCRIPT
    },
];

/// Extensions of sources that are a tool, but none that is built or run here.
pub(super) const OTHER_LANGUAGES: [&str; 25] = [
    "hs", "kt", "swift", "scala", "pl", "lua", "ml", "rkt", "scm", "lisp", "clj", "zig", "nim", "ex", "exs", "erl",
    "fs", "vb", "jl", "dart", "r", "d", "ipynb", "exe", "y",
];

impl Language {
    pub(super) fn has(&self, path: &Path) -> bool {
        self.extensions.iter().any(|kind| has_extension(path, kind))
    }

    pub(super) fn has_mark(&self, text: &str) -> bool {
        let is_in = |text: &str| self.marks.iter().any(|mark| text.contains(mark));
        // An old `main` is often kept in a comment.
        let has_cs_comments = !self.is_script && !self.is_prebuilt;
        is_in(text) && (!has_cs_comments || is_in(&without_comments(text)))
    }
}

/// Text that a student has written for a computer to run.
pub(super) fn is_source(path: &Path) -> bool {
    let is_in_a_language = LANGUAGES
        .iter()
        .any(|language| !language.is_prebuilt && language.has(path));
    let is_header_or_script = ["h", "hpp", "sh"].iter().any(|kind| has_extension(path, kind));
    let name = files::name(path).to_lowercase();
    let is_run_file =
        path.extension().is_none() && ["translator", "assembler", "jack"].iter().any(|it| name.contains(it));
    is_in_a_language || is_header_or_script || is_run_file
}

/// Of some folders with sources, those that are not the main file's own nor another project's, the nearest first.
fn other_roots<'a>(main: &Path, roots: impl Iterator<Item = &'a Path>) -> Vec<&'a Path> {
    let is_other = |root: &&Path| *root != folder_of(main) && project_of(&root.join("_")) == project_of(main);
    let mut roots: Vec<_> = roots.filter(is_other).collect();
    roots.sort_by_key(|root| (distance(&root.join("_"), main), *root));
    roots.dedup();
    roots.truncate(MOST_ROOTS);
    roots
}

impl Recipe {
    pub(super) fn new(how: &str, folder: &Path, run: Vec<String>) -> Self {
        let how = how.to_owned();
        let folder = folder.to_owned();
        Self {
            how,
            folder,
            build: None,
            may_complain: false,
            run,
            search_path: None,
            variables: &[],
            files: Vec::new(),
            target: None,
            is_a_guess: false,
            doubt: None,
        }
    }

    /// In the folder of its main file.
    fn in_language(language: &str, main: &Path, run: &[&str]) -> Self {
        Self::new(
            &format!("as {language}, from {}", main.display()),
            folder_of(main),
            words(run),
        )
    }

    fn script(language: &str, interpreter: &str, main: &Path) -> Self {
        Self::in_language(language, main, &[interpreter, &beside(main)])
    }

    fn built_by(self, build: Vec<String>) -> Self {
        Self {
            build: Some(build),
            ..self
        }
    }
}

pub(super) fn run_file(work: &Work, path: &Path) -> Recipe {
    let bytes = &work.files[path];
    let mut run = vec![format!("./{}", files::name(path))];
    // A shell runs a script that names no interpreter, and the kernel does not.
    if !bytes.starts_with(b"#!") && !is_binary(bytes) {
        run.insert(0, "bash".into());
    }
    Recipe::new(&format!("through {}", path.display()), folder_of(path), run)
}

/// Machine code for Linux, macOS or Windows, or a Java class.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let signatures: [&[u8]; 5] = [
        b"\x7FELF",
        b"\xCF\xFA\xED\xFE",
        b"\xCA\xFE\xBA\xBE",
        b"MZ\x90",
        b"MZx\0",
    ];
    signatures.iter().any(|signature| bytes.starts_with(signature))
}

/// The deepest folder that holds all of the files.
pub(super) fn common_folder<'a>(paths: impl Iterator<Item = &'a Path>) -> PathBuf {
    let shared = |one: PathBuf, other: PathBuf| {
        one.iter()
            .zip(&other)
            .take_while(|(a, b)| a == b)
            .map(|it| it.0)
            .collect()
    };
    paths
        .map(|path| folder_of(path).to_owned())
        .reduce(shared)
        .unwrap_or_default()
}

fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// A file as a command in its own folder names it.
fn beside(path: &Path) -> String {
    from(folder_of(path), path)
}

/// A path as a command in `folder` names it. It can never be taken for a flag.
fn from(folder: &Path, path: &Path) -> String {
    let shared = folder.iter().zip(path).take_while(|(a, b)| a == b).count();
    let up = folder.iter().skip(shared).map(|_| "..".as_ref());
    let relative: PathBuf = up.chain(path.iter().skip(shared)).collect();
    let text = files::shown(&relative);
    if text.starts_with(['-', '@']) {
        format!("./{text}")
    } else {
        text
    }
}

/// Unit tests need libraries that are not here.
fn is_unit_test(text: &str) -> bool {
    [
        "org.junit",
        "gtest/",
        "catch2/",
        "catch.hpp",
        "doctest",
        "NUnit",
        "Xunit",
        "UnitTesting",
    ]
    .iter()
    .any(|it| text.contains(it))
}
