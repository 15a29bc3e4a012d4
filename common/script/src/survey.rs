//! What can be told about a script without running it.

use std::path::{Path, PathBuf};

use hack_source::files::{self, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Report, Source};

use crate::codes;
use crate::name::Name;
use crate::syntax::{Action, Command, Script, flattened};

impl Script {
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The path of a file that the script names.
    pub fn beside(&self, name: &str) -> PathBuf {
        folder_of(self.source.path()).join(name)
    }

    /// Whether the script comes to a `repeat` without a count, with no `!` to stop it.
    pub fn never_ends(&self) -> bool {
        let has_endless_loop = self
            .commands
            .iter()
            .any(|command| matches!(command.action, Action::Repeat(None, _)));
        has_endless_loop && !self.actions().any(|action| matches!(action, Action::Stop))
    }

    /// The names of the `.cmp` files.
    pub fn comparisons(&self) -> impl Iterator<Item = &str> {
        self.actions().filter_map(|action| match action {
            Action::CompareTo(name) => Some(name.as_str()),
            _ => None,
        })
    }

    /// What each `load` names.
    pub fn loads(&self) -> impl Iterator<Item = Option<&str>> {
        self.actions().filter_map(|action| match action {
            Action::Load(name) => Some(name.as_deref()),
            _ => None,
        })
    }

    /// The command by which the script first steps.
    pub fn step_command(&self) -> Option<&'static str> {
        self.actions().find_map(|action| match action {
            Action::Step(command) => Some(*command),
            _ => None,
        })
    }

    /// Whether the script is plainly for some other machine than one with these kinds of program.
    pub fn is_foreign(&self, extensions: &[&str], files: &dyn Files) -> bool {
        let is_other_kind = |path: &PathBuf| !extensions.iter().any(|kind| has_extension(path, kind));
        let paths: Vec<_> = self.loads().flatten().map(|name| self.beside(name)).collect();
        !paths.is_empty()
            && paths
                .iter()
                .all(|path| is_other_kind(path) && files.find(path).is_some())
    }

    /// In the web IDE's edition the program is whichever one is open, so scripts step without loading.
    pub fn lacks_load(&self) -> bool {
        self.loads().next().is_none() && (self.step_command().is_some() || self.language.implies_files)
    }

    /// The `.cmp` file of a web IDE's script that names none.
    pub fn implied_comparison(&self, files: &dyn Files) -> Option<PathBuf> {
        let is_implied = self.language.implies_files && self.is_web_edition() && self.comparisons().next().is_none();
        is_implied.then(|| files.find(&self.source.path().with_extension("cmp")))?
    }

    /// The commands that are not common to all languages and are no steps, known to this one or not.
    pub fn further_commands(&self) -> impl Iterator<Item = &str> {
        self.all_commands().filter_map(|command| match command.action {
            Action::Other(word) => Some(word),
            Action::Invalid(_) => Some(self.source.slice(command.span)),
            _ => None,
        })
    }

    /// How many commands a run may come to. With a `while` there is no telling.
    pub fn most_commands(&self) -> u64 {
        most_commands(&self.commands)
    }

    /// Every word that may be a variable.
    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        let tested = self.actions().filter_map(|action| match action {
            Action::While(condition, _) => Some([&condition.left, &condition.right]),
            _ => None,
        });
        self.inputs().chain(self.outputs()).chain(tested.flatten())
    }

    /// The variables that the script sets.
    pub fn inputs(&self) -> impl Iterator<Item = &Name> {
        self.actions().filter_map(|action| match action {
            Action::Set(name, _) => Some(name),
            _ => None,
        })
    }

    /// The variables that the script outputs.
    pub fn outputs(&self) -> impl Iterator<Item = &Name> {
        let columns = self.actions().flat_map(|action| match action {
            Action::OutputList(columns) => columns.as_slice(),
            _ => &[],
        });
        columns.map(|column| &column.name)
    }

    /// What the script sets before its first step.
    pub fn presets(&self) -> impl Iterator<Item = (&Name, i64)> {
        let opening = self.actions().take_while(|action| !matches!(action, Action::Step(_)));
        opening.filter_map(|action| match action {
            Action::Set(name, value) => Some((name, value.number?)),
            _ => None,
        })
    }

    /// The desktop tools refuse a script that outputs without an `output-file`, so such a one is the web IDE's.
    pub fn is_web_edition(&self) -> bool {
        !self.actions().any(|action| matches!(action, Action::OutputFile(_)))
    }

    fn actions(&self) -> impl Iterator<Item = &Action> {
        self.all_commands().map(|command| &command.action)
    }

    fn all_commands(&self) -> impl Iterator<Item = &Command> {
        flattened(&self.commands)
    }
}

fn most_commands(commands: &[Command]) -> u64 {
    let count = |command: &Command| match &command.action {
        Action::Repeat(Some(times), body) => times.saturating_mul(most_commands(body)),
        Action::Repeat(None, _) | Action::While(..) => u64::MAX,
        _ => 1,
    };
    commands.iter().map(count).fold(0, u64::saturating_add)
}

/// The file that a script means by a path. Scripts are written on systems that ignore letter case.
pub fn resolve(path: &Path, files: &dyn Files, report: &mut Report) -> PathBuf {
    match files.find(path) {
        Some(found) if found != path => {
            let message = format!("there is no {}, so {} was used", files::name(path), files::name(&found));
            report.add(Diagnostic::remark(message).coded(codes::LETTER_CASE));
            found
        }
        _ => path.to_owned(),
    }
}
