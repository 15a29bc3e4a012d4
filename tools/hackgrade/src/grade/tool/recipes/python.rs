//! Python, in whichever of this machine's versions runs it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use hack_source::files::{self, folder_of};

use super::{Recipe, beside, other_roots, words};
use crate::submissions::Work;

const ONLY_IN_PYTHON_2: [&str; 10] = [
    " print \"",
    " print '",
    "\nprint \"",
    "\nprint '",
    "raw_input(",
    "xrange(",
    ".has_key(",
    ".iteritems(",
    ".iterkeys(",
    ".itervalues(",
];

/// On Windows `python3` is mostly a link to the app store.
const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

/// By major and minor version.
static INSTALLED: LazyLock<BTreeMap<(u32, u32), String>> = LazyLock::new(installed);

pub(super) fn python(work: &Work, main: &Path) -> Vec<Recipe> {
    let text = work.text(main);
    // Editors put a project's root on the path, so `from src.parser import …` works there in `src/main.py`.
    let above: Vec<_> = folder_of(main).ancestors().skip(1).map(PathBuf::from).collect();
    let recipe = |language: &str, interpreter: &str| {
        let mut recipe = Recipe::in_language(language, main, &[interpreter, &beside(main)]);
        let has_relative_imports = text.lines().any(|line| line.starts_with("from ."));
        if has_relative_imports && let Some(package) = folder_of(main).file_name() {
            let module = format!("{}.{}", package.display(), files::stem(main));
            recipe.run = words(&[interpreter, "-m", &module]);
            recipe.folder = folder_of(folder_of(main)).to_owned();
        }
        recipe.search_path = Some(("PYTHONPATH", above.clone()));
        recipe
    };
    let mut recipes = vec![recipe("Python", PYTHON)];

    let roots = other_roots(main, work.of_kinds(&["py"]).map(folder_of));
    if !roots.is_empty() {
        let folders = above.iter().cloned().chain(roots.into_iter().map(PathBuf::from));
        recipes.push(Recipe {
            search_path: Some(("PYTHONPATH", folders.collect())),
            is_a_guess: true,
            ..recipe("Python", PYTHON)
        });
    }
    if let Some(((3, minor), latest)) = INSTALLED.last_key_value() {
        recipes.push(Recipe {
            is_a_guess: true,
            ..recipe(&format!("Python 3.{minor}"), latest)
        });
    }

    let asks_for_2 = text.starts_with("#!") && text.lines().next().is_some_and(|line| line.contains("python2"));
    let mut modules = work.of_kinds(&["py"]).filter(|path| folder_of(path) == folder_of(main));
    let python2 = INSTALLED.get(&(2, 7)).map_or("python2", String::as_str);
    let old = Recipe {
        is_a_guess: !asks_for_2 && !modules.any(|path| is_python_2(&work.text(path))),
        ..recipe("Python 2", python2)
    };
    recipes.insert(if asks_for_2 { 0 } else { recipes.len() }, old);
    recipes
}

fn is_python_2(text: &str) -> bool {
    let text = text.replace('\t', " ");
    ONLY_IN_PYTHON_2.iter().any(|mark| text.contains(mark))
}

/// Whether running a file does more than define things.
pub(in crate::grade::tool) fn does_something(text: &str) -> bool {
    let is_a_deed = |line: &str| {
        let first_word = line.split(|it: char| !it.is_alphanumeric() && it != '_').next();
        match first_word.unwrap_or_default() {
            "" | "def" | "class" | "import" | "from" => false,
            "if" | "for" | "while" | "try" | "with" | "print" => true,
            _ => line.contains('('),
        }
    };
    text.lines().any(is_a_deed)
}

/// Commands such as `python3.13`. Those that pyenv has not been told to use run only from their own folders.
fn installed() -> BTreeMap<(u32, u32), String> {
    let entries = |folder: &Path| {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
    };
    let mut found = BTreeMap::new();
    for folder in env::split_paths(&env::var_os("PATH").unwrap_or_default()).filter(|folder| folder.is_absolute()) {
        let bins = if folder.ends_with("shims") {
            Vec::from_iter(entries(&folder.with_file_name("versions")).map(|version| version.join("bin")))
        } else {
            vec![folder]
        };
        for command in bins.iter().flat_map(|bin| entries(bin)) {
            if let Some(version) = version_of(&files::name(&command)) {
                found.entry(version).or_insert_with(|| command.display().to_string());
            }
        }
    }
    found
}

fn version_of(command: &str) -> Option<(u32, u32)> {
    let (major, minor) = command.strip_prefix("python")?.split_once('.')?;
    Some((major.parse().ok()?, minor.parse().ok()?))
}
