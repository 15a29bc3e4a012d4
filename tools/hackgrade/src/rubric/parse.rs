//! Reads a rubric, and refuses one that would not do what it says.

use hack_hardware::{Edition, lesson_in};
use hack_source::{Diagnostic, Source, nearest};

use super::text::{check_path, error_at, located};
use super::{Calling, FORMAT, InputForm, Project, Rubric, Test};
use crate::os_tests::CLASSES as OS_TESTS;

impl Rubric {
    pub(crate) fn parse(source: &Source) -> Result<Self, Diagnostic> {
        let located = |error| located(&error, source);
        let table: toml::Table = source.text().parse().map_err(located)?;
        let format = table.get("format").and_then(toml::Value::as_integer);
        if format.is_some_and(|format| format > FORMAT.into()) {
            let message = "this rubric was written for a later version of hackgrade";
            return Err(error_at(source, "format", message.into()));
        }
        let mut rubric: Self = toml::from_str(source.text()).map_err(located)?;
        if !table.contains_key("jump_to_new_a") {
            rubric.jump_to_new_a = rubric.edition == Edition::Desktop;
        }
        if let Some((key, why)) = rubric.idle_key() {
            return Err(error_at(source, key, format!("`{key}` would have no effect: {why}")));
        }
        rubric.check_exceptions(source)?;
        let names: Vec<_> = rubric.tests.iter().map(Test::name).collect();
        rubric.check_tests(&names, source)?;
        rubric.check_rankings(&names, source)?;
        Ok(rubric)
    }

    fn check_tests(&self, names: &[String], source: &Source) -> Result<(), Diagnostic> {
        for (index, test) in self.tests.iter().enumerate() {
            check_path(&test.file, source)?;
            match &test.built_in {
                None if test.file.is_empty() => {
                    return Err(error_at(source, "[[test]]", "a test has no `file`".into()));
                }
                Some(class) if !test.file.is_empty() || !OS_TESTS.contains(&class.as_str()) => {
                    let message = format!(
                        "`built_in` stands in place of `file`, and is one of {}",
                        OS_TESTS.join(", ")
                    );
                    return Err(error_at(source, &format!("\"{class}\""), message));
                }
                _ => {}
            }
            if names[..index].contains(&names[index]) {
                return Err(
                    error_at(source, &test.file, format!("two tests are called `{}`", names[index]))
                        .help("give one a `name`"),
                );
            }
            if let Some(unknown) = test.parts.iter().find(|part| lesson_in(self.edition, part).is_none()) {
                return Err(error_at(source, unknown, format!("the course has no chip `{unknown}`")));
            }
            if !(0.0..=1e6).contains(&test.points) {
                return Err(error_at(
                    source,
                    &test.file,
                    "this test's points must be from 0 to 1,000,000".into(),
                ));
            }
        }
        Ok(())
    }

    fn check_rankings(&self, names: &[String], source: &Source) -> Result<(), Diagnostic> {
        let mut ranked = self.rankings.iter().flat_map(|ranking| &ranking.tests);
        let Some(unknown) = ranked.find(|name| !names.contains(name)) else {
            return Ok(());
        };
        let error = error_at(source, unknown, format!("there is no test called `{unknown}`"));
        Err(error.suggest(nearest(unknown, names.iter().map(String::as_str))))
    }

    fn check_exceptions(&self, source: &Source) -> Result<(), Diagnostic> {
        for (index, exception) in self.exceptions.iter().enumerate() {
            let fault = if self.exceptions[..index]
                .iter()
                .any(|earlier| earlier.id == exception.id)
            {
                "this student is in the rubric twice"
            } else if exception.command.is_none() && exception.score.is_none() {
                "this student has neither a `command` nor a `score`"
            } else if exception.command.is_some() && !self.project.has_tool() {
                "this student has a `command`, but in this project students hand in no tool"
            } else if exception.build.is_some() && exception.command.is_none() {
                "this student has a `build`, but no `command` for it to prepare"
            } else if exception.score.is_some_and(|score| !(0.0..=1e9).contains(&score)) {
                "this student's `score` must be from 0 to 1,000,000,000"
            } else {
                continue;
            };
            return Err(error_at(source, &format!("\"{}\"", exception.id), fault.into()));
        }
        Ok(())
    }

    /// A key that nothing would look at, with the reason. A teacher must not think that it was applied.
    fn idle_key(&self) -> Option<(&'static str, &'static str)> {
        let any = |has: fn(&Test) -> bool| self.tests.iter().any(has);
        let has_tool = self.project.has_tool();
        let has_sizes = !matches!(self.project, Project::Assembler | Project::Os) && !self.project.reads_jack();
        let is_played = self.project == Project::Compiler;
        let not_played = "it is for project 11";
        let has_chips = self.project.has_chips();
        let no_chips = "it is for projects 1, 2, 3 and 5";
        let no_tool = "in this project students hand in no tool";
        let no_sizes = "this project has no code sizes";
        let keys = [
            (self.command.is_some() && !has_tool, "command", no_tool),
            (self.calling != Calling::Any && !has_tool, "calling", no_tool),
            (
                self.build.is_some() && self.command.is_none(),
                "build",
                "it prepares a `command`, and there is none",
            ),
            (
                any(|test| !test.arguments.is_empty()) && !has_tool,
                "arguments",
                no_tool,
            ),
            (
                any(|test| test.max_words.is_some()) && (!has_sizes || has_chips),
                "max_words",
                no_sizes,
            ),
            (!self.rankings.is_empty() && !has_sizes, "ranking", no_sizes),
            (
                any(|test| test.cycles.is_some()) && matches!(self.project, Project::Assembler | Project::Analyzer),
                "cycles",
                "nothing is run",
            ),
            (
                any(|test| !test.classes.is_empty()) && self.project != Project::Os,
                "classes",
                "it is for project 12",
            ),
            (
                (self.prove || any(|test| test.prove.is_some())) && !has_chips,
                "prove",
                no_chips,
            ),
            (any(|test| !test.parts.is_empty()) && !has_chips, "parts", no_chips),
            (
                any(|test| test.built_in.is_some()) && self.project != Project::Os,
                "built_in",
                "it is for project 12",
            ),
            (
                any(|test| test.built_in.is_some() && test.cycles.is_some()),
                "cycles",
                "a built-in test has its own",
            ),
            (
                any(|test| test.built_in.is_some() && !test.classes.is_empty()),
                "classes",
                "a built-in test is for one class",
            ),
            (any(|test| !test.keys.is_empty()) && !is_played, "keys", not_played),
            (any(|test| !test.set.is_empty()) && !is_played, "set", not_played),
            (any(|test| !test.dump.is_empty()) && !is_played, "dump", not_played),
            (any(|test| test.by_row) && is_played, "by_row", "a program has no rows"),
            (
                any(|test| test.input == Some(InputForm::File)) && self.project.reads_jack(),
                "input",
                "a test is a whole folder",
            ),
        ];
        keys.into_iter()
            .find_map(|(is_idle, key, why)| is_idle.then_some((key, why)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cpu_jumps_as_that_of_the_edition_unless_the_rubric_says() {
        let jumps_to_new_a = |keys: &str| {
            let text = format!("format = 1\nproject = 4\n{keys}\n[[test]]\nfile = 'A.tst'\npoints = 1");
            Rubric::parse(&Source::new("rubric.toml", text)).unwrap().jump_to_new_a
        };
        assert!(jumps_to_new_a(""));
        assert!(!jumps_to_new_a("edition = 'web'"));
        assert!(jumps_to_new_a("edition = 'web'\njump_to_new_a = true"));
    }
}
