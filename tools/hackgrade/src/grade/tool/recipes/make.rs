//! Makefiles.

use std::collections::BTreeMap;
use std::path::Path;

use hack_source::files::{self, folder_of};

use super::{Recipe, run_file, words};
use crate::grade::tool::standing::Name;
use crate::rubric::Project;
use crate::submissions::Work;

const MOST_TARGETS: usize = 3;
/// Parts of the names of targets that make no tool.
const CHORES: [&str; 17] = [
    "clean", "test", "check", "run", "install", "zip", "tar", "submi", "dist", "help", "doc", "format", "lint",
    "grade", "debug", "valgrind", "depend",
];

/// Plain `make` first, and then the likeliest of the other targets.
pub(in crate::grade::tool) fn make(work: &Work, makefile: &Path, run: Option<&Path>, project: Project) -> Vec<Recipe> {
    let recipe = |command: &str| match run {
        Some(run) => Recipe {
            how: format!("through {}, after `{command}`", run.display()),
            ..run_file(work, run)
        },
        None => Recipe::new(
            &format!("as `{command}` built it from {}", makefile.display()),
            folder_of(makefile),
            Vec::new(),
        ),
    };
    let name = files::name(makefile);
    let plain = words(&["make", "-f", &name]);
    // On macOS, `sh` is `bash`.
    let with_bash = words(&["make", "-f", &name, "SHELL=bash"]);
    let mut recipes = vec![
        recipe("make").built_by(plain),
        recipe("make").built_by(with_bash.clone()),
    ];
    let mut targets = later_targets(&work.text(makefile));
    targets.sort_by_key(|target| Name::of(target.as_ref(), project));
    for target in targets.into_iter().take(MOST_TARGETS) {
        let build = [with_bash.clone(), words(&[&target])].concat();
        let recipe = recipe(&format!("make {target}")).built_by(build);
        recipes.push(Recipe {
            target: Some(target),
            is_a_guess: true,
            ..recipe
        });
    }
    recipes
}

/// Those after the first that may make a program.
fn later_targets(makefile: &str) -> Vec<String> {
    let mut variables = BTreeMap::new();
    let mut targets = Vec::new();
    for line in makefile.lines().filter(|line| !line.starts_with(['\t', '#', '.'])) {
        let expanded = |text: &str| {
            let put_in = |text: String, (name, value): (&&str, &String)| {
                let text = text.replace(&format!("$({name})"), value);
                text.replace(&format!("${{{name}}}"), value)
            };
            variables.iter().fold(text.trim().to_owned(), put_in)
        };
        match (line.split_once('='), line.split_once(':')) {
            (Some((name, value)), _) if !name.trim_end_matches(':').contains(':') => {
                // Only a short value can be part of a target's name.
                let value = Some(expanded(value)).filter(|value| value.len() < 80);
                variables.extend(value.map(|value| (name.trim_end_matches([':', '?', ' ', '\t']), value)));
            }
            (_, Some((target, _))) => targets.push(expanded(target)),
            _ => {}
        }
    }
    let may_be_a_tool = |target: &String| {
        let name = files::name(target.as_ref()).to_lowercase();
        let is_plain = target.chars().all(|it| it.is_alphanumeric() || "_-./".contains(it));
        let has_no_kind = matches!(name.rsplit_once('.'), None | Some((_, "out" | "exe")));
        is_plain && has_no_kind && !target.starts_with('-') && !CHORES.iter().any(|chore| name.contains(chore))
    };
    targets.into_iter().skip(1).filter(may_be_a_tool).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_targets_are_those_that_may_be_a_tool() {
        let makefile = "BIN := bin\nAPP = $(BIN)/hasm\n.PHONY: clean\na.o: a.c\n\tcc -c a:b\n%.o: %.c\n\
                        ${APP}: a.o\nclean:\nrelease: CFLAGS=-O2\nlib.a: a.o\nrun_tests: all\n";
        assert_eq!(later_targets(makefile), ["bin/hasm", "release"]);
    }
}
