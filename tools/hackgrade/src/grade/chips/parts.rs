//! Which files make up a student's chip, and which parts it may have.

use std::collections::HashSet;
use std::path::Path;

use hack_hardware::{Declaration, Edition, Lesson, lesson, lesson_in};
use hack_source::files::{self, folder_of};
use hack_source::{Diagnostic, Report, Source, quote};

use crate::assignment::Fixture;
use crate::cause::Cause;
use crate::grade::marking::failed;
use crate::grade::{Task, source};
use crate::results::Marked;
use crate::submissions::{distance, project_of};

/// A chip's file, and those of the helper chips in it. All else is built in.
pub(super) struct Kit {
    pub(super) sources: Vec<Source>,
    /// Its parts that the course does not build before it.
    pub(super) later_parts: Vec<String>,
}

impl Kit {
    /// Fails with the mark for a chip that earns nothing.
    pub(super) fn gather(
        task: Task,
        fixture: &Fixture,
        edition: Edition,
        chip: &str,
        path: &Path,
    ) -> Result<Self, Box<Marked>> {
        let mut kit = Self {
            sources: Vec::new(),
            later_parts: Vec::new(),
        };
        let mut wanted = vec![(chip.to_owned(), path)];
        let mut met = HashSet::new();
        while let Some((name, file)) = wanted.get(kit.sources.len()).cloned() {
            let source = source(task.work, file, &format!("{name}.hdl"))?;
            kit.sources.push(source.clone());
            // Loading it will say what is wrong.
            let Some(declaration) = parse(&source) else { continue };
            let refusal = |cause: Cause, message: String, span| {
                failed(
                    cause,
                    &message,
                    Diagnostic::error(&message).at(&source, span).to_string(),
                )
            };
            if let Some(span) = declaration.built_in() {
                let message = format!("{name}.hdl has a `BUILTIN` line in place of parts");
                return Err(refusal(Cause::NotOfParts, message, span).into());
            }
            // A chip among its own parts does not load, but in the web IDE a helper gets the built-in one.
            let is_itself = |part: &str| part == chip && (name == chip || edition == Edition::Desktop);
            for (part, span) in declaration.parts() {
                if is_itself(part) || !met.insert(part.to_owned()) {
                    continue;
                }
                match lesson_in(edition, part) {
                    Some(lesson) => kit.admit(task, fixture, chip, path, part, lesson).map_err(|why| {
                        refusal(
                            Cause::ForbiddenPart,
                            format!("{} is not allowed: {why}", quote(part)),
                            span,
                        )
                    })?,
                    None if part == chip => {}
                    None => wanted.extend(nearest_file(task, part, path).map(|file| (part.to_owned(), file))),
                }
            }
        }
        Ok(kit)
    }

    /// A later chip would make the work trivial, as a RAM64 does a RAM8, unless the student has built that too.
    fn admit(
        &mut self,
        task: Task,
        fixture: &Fixture,
        chip: &str,
        path: &Path,
        part: &str,
        taught: Lesson,
    ) -> Result<(), String> {
        let allowed = &fixture.test.parts;
        let project = u8::from(task.assignment.rubric.project);
        let own = lesson(chip);
        let is_later = !taught.is_given && own.is_some_and(|own| taught.order >= own.order);
        if allowed.iter().any(|name| name == part) {
            Ok(())
        } else if !allowed.is_empty() {
            Err(format!("this chip may use {}", allowed.join(", ")))
        } else if taught.project > own.map_or(project, |own| own.project) {
            Err(format!("it belongs to project {}", taught.project))
        } else if is_later && !is_built_without(task, part, chip, path) {
            Err(match own {
                Some(own) if own.order == taught.order => format!("it does the work of {chip} itself"),
                _ => format!("it comes after {chip} in the course, and is not built here without that"),
            })
        } else {
            self.later_parts.extend(is_later.then(|| part.to_owned()));
            Ok(())
        }
    }
}

/// By the rules of whichever edition can read it.
fn parse(source: &Source) -> Option<Declaration> {
    let mut editions = [Edition::Desktop, Edition::Web].into_iter();
    editions.find_map(|edition| Declaration::parse(source, edition, &mut Report::new()).ok())
}

fn read(task: Task, path: &Path) -> Option<Declaration> {
    parse(&source(task.work, path, &files::name(path)).ok()?)
}

/// Whether the student has made `part` of parts, among which `chip` is not at any depth.
fn is_built_without(task: Task, part: &str, chip: &str, near: &Path) -> bool {
    let parts_of = |name: &str| {
        let declaration = read(task, nearest_file(task, name, near)?)?;
        Some(Vec::from_iter(declaration.parts().map(|(name, _)| name.to_owned())))
    };
    let mut inside = HashSet::new();
    let mut waiting = parts_of(part).unwrap_or_default();
    while let Some(name) = waiting.pop() {
        if inside.insert(name.clone()) {
            waiting.extend(parts_of(&name).unwrap_or_default());
        }
    }
    !inside.is_empty() && !inside.contains(chip)
}

/// A part that is spelt `not` does not mean `Not.hdl`.
fn nearest_file<'a>(task: Task<'a>, name: &str, near: &Path) -> Option<&'a Path> {
    let declares_it = |path: &Path| read(task, path).is_some_and(|declaration| declaration.name() == name);
    let paths = candidates(task, name)
        .into_iter()
        .filter(|path| files::stem(path) == name || declares_it(path));
    paths.min_by_key(|path| distance(path, near))
}

/// The files for a chip, the likeliest first.
pub(super) fn candidates<'a>(task: Task<'a>, name: &str) -> Vec<&'a Path> {
    let mut paths = task.work.named(&format!("{name}.hdl"));
    paths.retain(|path| !is_the_courses(task, path));
    paths.sort_by_cached_key(|path| standing(task, path));
    paths
}

/// The course's own folder has every built-in chip, and a finished `Xor` for its tutorial.
fn is_the_courses(task: Task, path: &Path) -> bool {
    match files::name(folder_of(path)).as_str() {
        "builtInChips" => true,
        "demo" => task
            .work
            .paths()
            .any(|other| project_of(other).is_some() && !other.starts_with(folder_of(path))),
        _ => false,
    }
}

/// The less, the likelier it is that a file is the one that was meant.
pub(super) fn standing(task: Task, path: &Path) -> (bool, bool, usize) {
    let is_for_another_project =
        project_of(path).is_some_and(|number| number != u8::from(task.assignment.rubric.project));
    let is_skeleton = read(task, path).is_some_and(|declaration| declaration.parts().next().is_none());
    (is_skeleton, is_for_another_project, path.iter().count())
}

/// Files of other names that declare a chip of this one.
pub(super) fn strays<'a>(task: Task<'a>, name: &str) -> Vec<&'a Path> {
    let own = task.work.named(&format!("{name}.hdl"));
    let declares = |path: &&Path| {
        let text = task.work.text(path);
        let mut heads = text.lines().filter_map(|line| line.trim_start().strip_prefix("CHIP "));
        heads.any(|head| {
            head.split('{')
                .next()
                .is_some_and(|declared| declared.trim().eq_ignore_ascii_case(name))
        })
    };
    task.work
        .of_kinds(&["hdl", "txt", "md"])
        .filter(|path| !own.contains(path))
        .filter(declares)
        .collect()
}
