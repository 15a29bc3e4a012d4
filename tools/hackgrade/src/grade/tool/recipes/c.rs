//! C and C++.

use std::collections::BTreeSet;
use std::path::Path;

use hack_source::files::{self, folder_of};

use super::{COMPILED, PROGRAM, Recipe, common_folder, from, is_unit_test, words};
use crate::code::without_comments;
use crate::submissions::{Work, distance};

pub(super) const CPP_SOURCES: [&str; 4] = ["cpp", "cc", "cxx", "c++"];

pub(super) fn c(work: &Work, main: &Path) -> Vec<Recipe> {
    let compiler = Compiler {
        language: "C",
        command: &["cc", "-std=gnu17", "-fcommon"],
        extensions: &["c"],
    };
    compiler.recipes(
        work,
        main,
        &[
            "-include",
            "stdbool.h",
            "-include",
            "stdint.h",
            "-D_GNU_SOURCE",
            "-fgnu89-inline",
        ],
    )
}

pub(super) fn cpp(work: &Work, main: &Path) -> Vec<Recipe> {
    let compiler = Compiler {
        language: "C++",
        command: &["c++", "-std=c++20"],
        extensions: &CPP_SOURCES,
    };
    // One standard header brings in others, and which ones differs from compiler to compiler.
    compiler.recipes(
        work,
        main,
        &["-std=gnu++17", "-fpermissive", "-include", "bits/stdc++.h"],
    )
}

struct Compiler {
    language: &'static str,
    command: &'static [&'static str],
    extensions: &'static [&'static str],
}

impl Compiler {
    /// What the main file includes, then all that lies around it, then all that lies around its headers, and then each
    /// again with the `lenient` flags.
    fn recipes(&self, work: &Work, main: &Path, lenient: &[&str]) -> Vec<Recipe> {
        let (needed, included) = self.needs(work, main);
        let around = |folder: &Path| {
            let is_part =
                |path: &&Path| path.starts_with(folder) && !included.contains(path) && !is_a_program(&work.text(path));
            let parts = work.of_kinds(self.extensions).filter(is_part);
            parts.chain(needed.iter().copied()).collect()
        };
        let project = common_folder(included.iter().copied().chain([main]));
        let mut lists = vec![needed.clone(), around(folder_of(main)), around(&project)];
        lists.dedup();

        let folder = folder_of(main);
        let header_folders: BTreeSet<_> = included
            .iter()
            .flat_map(|header| folder_of(header).ancestors())
            .collect();
        let recipe = |sources: &BTreeSet<&Path>, flags: &[&str]| {
            let mut build = words(&[self.command, flags, &["-w"]].concat());
            // The student's `string.h` must not hide the system's.
            build.extend(
                header_folders
                    .iter()
                    .rev()
                    .map(|headers| format!("-idirafter{}", from(folder, headers))),
            );
            build.extend(sources.iter().map(|source| from(folder, source)));
            build.extend(words(&["-lm", "-o", PROGRAM]));
            Recipe::in_language(self.language, main, &[PROGRAM]).built_by(build)
        };
        let doubt = Some("it builds here only with standard headers that it does not include, or with lenient flags");
        let plain = lists.iter().map(|sources| recipe(sources, &[]));
        plain
            .chain(lists.iter().map(|sources| Recipe {
                doubt,
                ..recipe(sources, lenient)
            }))
            .collect()
    }

    /// The sources to compile, which are those named like an included header, and the files that are included.
    fn needs<'a>(&self, work: &'a Work, main: &'a Path) -> (BTreeSet<&'a Path>, BTreeSet<&'a Path>) {
        let mut sources = BTreeSet::from([main]);
        let mut included = BTreeSet::new();
        let mut unread = vec![main];
        while let Some(file) = unread.pop() {
            for name in includes(&work.text(file)) {
                let namesakes = work
                    .paths()
                    .filter(|path| files::name(path).eq_ignore_ascii_case(&name));
                let Some(header) = namesakes.min_by_key(|path| (files::name(path) != name, distance(path, file)))
                else {
                    continue;
                };
                if !included.insert(header) {
                    continue;
                }
                unread.push(header);
                let twins = work
                    .of_kinds(self.extensions)
                    .filter(|path| files::stem(path).eq_ignore_ascii_case(&files::stem(header)));
                let twin = twins.min_by_key(|path| distance(path, header));
                if let Some(twin) = twin.filter(|twin| !is_a_program(&work.text(twin)) && sources.insert(twin)) {
                    unread.push(twin);
                }
            }
        }
        (&sources - &included, included)
    }
}

/// The names of the included files, without their folders.
fn includes(text: &str) -> Vec<String> {
    let name = |line: &str| {
        let rest = line
            .trim_start()
            .strip_prefix('#')?
            .trim_start()
            .strip_prefix("include")?;
        let path = rest.split(['"', '<', '>']).nth(1)?;
        path.rsplit(['/', '\\']).next().map(String::from)
    };
    text.lines().filter_map(name).collect()
}

fn is_a_program(text: &str) -> bool {
    let has_main = |line: &str| COMPILED.marks.iter().any(|mark| format!("\n{line}").contains(mark));
    // A module may have a `main` for its own tests, under a condition.
    let mut conditions = 0;
    let is_always_main = |line: &str| {
        conditions += i32::from(line.starts_with("#if")) - i32::from(line.starts_with("#endif"));
        conditions == 0 && has_main(line)
    };
    is_unit_test(text) || without_comments(text).lines().any(is_always_main)
}
