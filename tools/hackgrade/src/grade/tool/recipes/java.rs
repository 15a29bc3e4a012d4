//! Java, from sources, a jar or classes.

use std::path::Path;

use hack_source::files::{self, folder_of, has_extension};

use super::{BUILT, Recipe, beside, from, is_unit_test, other_roots, words};
use crate::submissions::Work;

const SEPARATOR: &str = if cfg!(windows) { ";" } else { ":" };

/// The private copy has every source in UTF-8.
pub(super) fn source(work: &Work, main: &Path) -> Vec<Recipe> {
    let root = root_of(work, main);
    let class = format!("{}.{}", package(&work.text(main)), files::stem(main));

    let is_library = |jar: &&Path| {
        let lib = jar
            .ancestors()
            .find(|folder| folder.ends_with("lib") || folder.ends_with("libs"));
        lib.is_some_and(|lib| main.starts_with(folder_of(lib)))
    };
    let libraries = work.of_kinds(&["jar"]).filter(is_library);
    let mut class_path = words(&[BUILT, "."]);
    if root.ends_with("main/java") {
        class_path.push("../resources".into());
    }
    class_path.extend(libraries.map(|jar| from(root, jar)));
    let class_path = class_path.join(SEPARATOR);
    let recipe = |sources: Vec<&Path>, roots: &[&Path]| {
        let mut build = words(&[
            "javac",
            "-nowarn",
            "-proc:none",
            "-encoding",
            "UTF-8",
            "-Xprefer:source",
        ]);
        build.extend(words(&["-cp", &class_path, "-d", BUILT]));
        if !roots.is_empty() {
            let roots = roots.iter().map(|other| from(root, &other.join(".")));
            let source_path = Vec::from_iter([".".to_owned()].into_iter().chain(roots));
            build.extend(["-sourcepath".into(), source_path.join(SEPARATOR)]);
        }
        build.extend(sources.into_iter().map(|path| from(root, path)));
        let run = ["java", "-cp", &class_path, class.trim_start_matches(['.', '-', '@'])];
        Recipe {
            folder: root.to_owned(),
            ..Recipe::in_language("Java", main, &run)
        }
        .built_by(build)
    };
    // `javac` finds what the main class needs, unless a class lies in a file or a folder of another name.
    let is_part = |path: &&Path| path.starts_with(root) && !is_unit_test(&work.text(path));
    let mut recipes = vec![
        recipe(vec![main], &[]),
        recipe(work.of_kinds(&["java"]).filter(is_part).collect(), &[]),
    ];
    recipes.dedup();
    // An editor's project may have several folders of sources.
    let roots = other_roots(main, work.of_kinds(&["java"]).map(|path| root_of(work, path)));
    if roots.iter().any(|other| *other != root) {
        recipes.push(recipe(vec![main], &roots));
    }
    recipes
}

/// The folder in which a source's package lies.
fn root_of<'a>(work: &Work, source: &'a Path) -> &'a Path {
    let package_folder = package(&work.text(source)).replace('.', "/");
    let depth = if folder_of(source).ends_with(&package_folder) {
        Path::new(&package_folder).iter().count()
    } else {
        0
    };
    folder_of(source).ancestors().nth(depth).unwrap_or(Path::new(""))
}

pub(super) fn jar(work: &Work, jar: &Path) -> Vec<Recipe> {
    let manifest = || {
        let mut archive = zip::ZipArchive::new(std::io::Cursor::new(&work.files[jar])).ok()?;
        let file = archive.by_name("META-INF/MANIFEST.MF").ok()?;
        std::io::read_to_string(std::io::Read::take(file, 1 << 16)).ok()
    };
    let is_program = manifest().is_some_and(|text| text.contains("Main-Class:"));
    is_program
        .then(|| Recipe::in_language("Java", jar, &["java", "-jar", &beside(jar)]))
        .into_iter()
        .collect()
}

/// Only for work without its sources.
pub(super) fn class(work: &Work, class: &Path) -> Vec<Recipe> {
    if work.paths().any(|path| has_extension(path, "java")) {
        return Vec::new();
    }
    vec![Recipe::in_language(
        "Java",
        class,
        &["java", "-cp", ".", files::stem(class).trim_start_matches(['-', '@'])],
    )]
}

fn package(text: &str) -> String {
    let declared = text
        .lines()
        .find_map(|line| line.trim().strip_prefix("package ")?.split_once(';'));
    declared.map(|(name, _)| name.trim().to_owned()).unwrap_or_default()
}
