//! A whole program, with every name resolved.

use std::ops::Range;

use hack_source::{Source, Span};
use jackc::SourceMap;
use jackc::os::{BuiltIn, Role};

use super::command::Command;
use super::ids::{FunctionId, LabelId};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function {
    pub name: String,
    pub locals: u16,
    /// From its `function` command up to the next one, or to the end of its file.
    pub commands: Range<usize>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    pub name: String,
    /// The index of its `label` command.
    pub at: usize,
}

/// The commands of all files in one list. A command is known by its index in that list.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(super) files: Vec<Source>,
    /// For each file that was compiled from Jack with a source map, that map.
    jack_maps: Vec<Option<SourceMap>>,
    /// For each file, the class of the built-in OS that it is.
    built_in: Vec<Option<&'static BuiltIn>>,
    pub(super) commands: Vec<Command>,
    /// Each command's file and span.
    pub(super) places: Vec<(u32, Span)>,
    pub(super) functions: Vec<Function>,
    pub(super) labels: Vec<Label>,
}

impl Program {
    pub(super) fn empty(files: Vec<Source>) -> Self {
        Self {
            jack_maps: files.iter().map(SourceMap::of).collect(),
            built_in: files.iter().map(BuiltIn::behind).collect(),
            files,
            ..Self::default()
        }
    }

    pub fn files(&self) -> &[Source] {
        &self.files
    }

    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }

    pub fn label(&self, id: LabelId) -> &Label {
        &self.labels[id.index()]
    }

    pub fn function_named(&self, name: &str) -> Option<FunctionId> {
        self.functions
            .iter()
            .position(|function| function.name == name)
            .map(|index| FunctionId(index as u32))
    }

    /// The function that holds a command, unless it stands outside any.
    pub fn function_at(&self, command: usize) -> Option<FunctionId> {
        let index = self
            .functions
            .partition_point(|function| function.commands.end <= command);
        self.functions
            .get(index)?
            .commands
            .contains(&command)
            .then_some(FunctionId(index as u32))
    }

    /// The index in [`Program::files`] of the file that holds a command.
    pub fn file_at(&self, command: usize) -> usize {
        self.places[command].0 as usize
    }

    pub fn place(&self, command: usize) -> (&Source, Span) {
        (&self.files[self.file_at(command)], self.places[command].1)
    }

    /// The name of the `.jack` file that a command was compiled from, and the line there, if that is known.
    pub fn jack_place(&self, command: usize) -> Option<(&str, usize)> {
        let (source, span) = self.place(command);
        self.jack_maps[self.file_at(command)]
            .as_ref()?
            .origin(source.line_number(span))
    }

    /// Whether a command is one of the built-in OS.
    #[doc(hidden)]
    pub fn is_built_in(&self, command: usize) -> bool {
        self.built_in[self.file_at(command)].is_some()
    }

    /// What the built-in OS declares of one of its commands.
    #[doc(hidden)]
    pub fn role(&self, command: usize) -> Option<Role> {
        let class = self.built_in[self.file_at(command)]?;
        let (source, span) = self.place(command);
        class.role_at(source.line_number(span))
    }

    /// A command with its names as the source has them.
    pub fn named(&self, command: usize) -> Command<&str, &str> {
        self.commands[command].map(|id| self.function(id).name.as_str(), |id| self.label(id).name.as_str())
    }
}
