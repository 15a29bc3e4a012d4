//! Rust, Go and C#, which have project files.

use std::path::Path;

use hack_source::files::{self, folder_of};

use super::{BUILT, PROGRAM, Recipe, beside, from, is_unit_test, words};
use crate::code::without_comments;
use crate::submissions::{Work, distance};

pub(super) fn rust(work: &Work, main: &Path) -> Vec<Recipe> {
    if files::name(main) == "build.rs" {
        return Vec::new();
    }
    let alone = Recipe::in_language("Rust", main, &[PROGRAM]).built_by(words(&[
        "rustc",
        "--edition",
        "2021",
        "-Awarnings",
        "--crate-name",
        "tool",
        "-o",
        PROGRAM,
        &beside(main),
    ]));
    let Some(manifest) = work.above(main, "Cargo.toml") else {
        return vec![alone];
    };
    let mut build = words(&[
        "cargo",
        "build",
        "--quiet",
        "--release",
        "--ignore-rust-version",
        "--target-dir",
        BUILT,
    ]);
    if folder_of(main).ends_with("src/bin") {
        build.push(format!("--bin={}", files::stem(main)));
    }
    let by_cargo = Recipe {
        folder: folder_of(manifest).to_owned(),
        ..Recipe::in_language("Rust", main, &[])
    };
    // Cargo wants even the libraries that only the tests use.
    vec![by_cargo.built_by(build), alone]
}

pub(super) fn go(work: &Work, main: &Path) -> Vec<Recipe> {
    let is_part = |path: &&Path| {
        let has_main = without_comments(&work.text(path)).contains("func main(");
        folder_of(path) == folder_of(main) && !files::name(path).ends_with("_test.go") && (*path == main || !has_main)
    };
    let mut build = words(&["go", "build", "-o", PROGRAM]);
    build.extend(work.of_kinds(&["go"]).filter(is_part).map(beside));
    let recipe = Recipe::in_language("Go", main, &[PROGRAM]).built_by(build.clone());
    // Before there were modules, a package was imported by its relative path.
    let without_modules = Recipe {
        variables: &[("GO111MODULE", "off")],
        ..recipe.clone()
    };
    let bare_module = work.above(main, "go.mod").map(|module| {
        build.insert(2, format!("-modfile={BUILT}/go.mod"));
        Recipe {
            files: vec![("go.mod", without_requirements(&work.text(module)))],
            ..recipe.clone().built_by(build)
        }
    });
    [recipe, without_modules].into_iter().chain(bare_module).collect()
}

/// A `go.mod` may ask for libraries that only the tests use, or spell its version as only a later Go does.
fn without_requirements(module: &str) -> String {
    let kept = |line: &str| match line.trim().split_once(' ')? {
        ("module", name) => Some(format!("module {name}\n")),
        ("go", version) => Some(format!("go {}\n", Vec::from_iter(version.split('.').take(2)).join("."))),
        _ => None,
    };
    module.lines().filter_map(kept).collect()
}

pub(super) fn c_sharp(work: &Work, main: &Path) -> Vec<Recipe> {
    let projects = work
        .of_kinds(&["csproj"])
        .filter(|project| main.starts_with(folder_of(project)));
    let project = projects.min_by_key(|project| distance(project, main));
    let folder = folder_of(project.unwrap_or(main));
    let is_part = |path: &&Path| {
        let is_made = path.iter().any(|part| part == "obj" || part == "bin");
        !is_made && !is_unit_test(&work.text(path))
    };
    let sources: Vec<_> = work.of_kinds(&["cs"]).filter(is_part).collect();
    let recipe = |run: &[&str], build| {
        Recipe {
            folder: folder.to_owned(),
            ..Recipe::in_language("C#", main, run)
        }
        .built_by(build)
    };

    let by_mono = |roots: &[&Path]| {
        let mut build = words(&["mcs", "-warn:0", "-out:.built/program.exe"]);
        let taken = sources
            .iter()
            .filter(|path| roots.iter().any(|root| path.starts_with(root)));
        build.extend(taken.map(|path| from(folder, path)));
        recipe(&["mono", ".built/program.exe"], build)
    };
    // A solution keeps its library in a project beside the program's.
    let project_text = project.map(|project| work.text(project)).unwrap_or_default();
    let is_referred_to = |other: &&Path| project_text.contains(&files::name(other));
    let libraries = work.of_kinds(&["csproj"]).filter(is_referred_to).map(folder_of);
    let by_mono = by_mono(&Vec::from_iter(libraries.chain([folder])));
    let by_dotnet = project
        .filter(|project| work.text(project).contains("Sdk="))
        .map(|project| {
            let build = [
                "dotnet",
                "build",
                &beside(project),
                "-o",
                BUILT,
                "-p:AssemblyName=program",
                "-p:UseAppHost=false",
            ];
            recipe(
                &["dotnet", "exec", "--roll-forward", "Major", ".built/program.dll"],
                words(&build),
            )
        });
    by_dotnet.into_iter().chain([by_mono]).collect()
}
