//! JavaScript and TypeScript.

use std::path::Path;

use hack_source::files::{self, folder_of};

use super::{BUILT, Recipe, beside, from, words};
use crate::submissions::Work;

pub(super) fn javascript(work: &Work, main: &Path) -> Vec<Recipe> {
    // It was compiled from that.
    if !work.named(&format!("{}.ts", files::stem(main))).is_empty() {
        return Vec::new();
    }
    vec![on_deno(work, main).unwrap_or_else(|| Recipe::script("Node", "node", main))]
}

pub(super) fn typescript(work: &Work, main: &Path) -> Vec<Recipe> {
    if let Some(recipe) = on_deno(work, main) {
        return vec![recipe];
    }
    let root = from(folder_of(main), Path::new(""));
    let compiled = Path::new(BUILT).join(main).with_extension("js");
    let mut build = words(&[
        "tsc",
        "--module",
        "commonjs",
        "--target",
        "es2021",
        "--esModuleInterop",
        "--skipLibCheck",
    ]);
    build.extend(words(&["--rootDir", &root, "--outDir", BUILT, &beside(main)]));
    let recipe = Recipe::in_language("TypeScript", main, &["node", &compiled.to_string_lossy()]).built_by(build);
    // The types of Node's own modules are a library, and the code runs without them.
    vec![Recipe {
        may_complain: true,
        // What TypeScript compiles to is no ES module, whatever the student's own package says.
        files: vec![("package.json", "{}".into())],
        ..recipe
    }]
}

fn on_deno(work: &Work, main: &Path) -> Option<Recipe> {
    let is_for_deno = work.text(main).contains("Deno.");
    is_for_deno.then(|| Recipe::in_language("Deno", main, &["deno", "run", "--allow-all", &beside(main)]))
}
