//! What a tool is given for a test.

use hack_calling::{Given, Job};
use hack_source::files::{self, has_extension};

use crate::assignment::{Fixture, Subject};
use crate::rubric::InputForm;

pub(super) struct Inputs<'a> {
    fixture: &'a Fixture,
    name: String,
    files: Vec<(String, Vec<u8>)>,
}

impl<'a> Inputs<'a> {
    pub(super) fn of(fixture: &'a Fixture, line_end: &str) -> Self {
        let (name, kind) = match &fixture.subject {
            Subject::Binary(_) => (fixture.files[0].stem(), "asm"),
            Subject::Script(_, program) => (files::stem(program), "vm"),
            Subject::Trees(_) | Subject::Behaviour(..) => (files::name(fixture.test.path().as_ref()), "jack"),
        };
        let mut sources: Vec<_> = fixture
            .files
            .iter()
            .filter(|file| has_extension(file.path(), kind))
            .collect();
        if sources.is_empty() {
            sources.push(&fixture.files[0]);
        }
        let files = sources
            .iter()
            .map(|file| (file.file_name(), file.text().replace('\n', line_end).into_bytes()));
        Self {
            fixture,
            name,
            files: files.collect(),
        }
    }

    pub(super) fn job(&self) -> Job<'_> {
        let test = &self.fixture.test;
        let given = match (test.input, &self.files[..]) {
            (Some(InputForm::File), _) => Given::File,
            _ if self.files[0].0.ends_with(".jack") => Given::Folder,
            (None, [(name, _)]) if files::stem(name.as_ref()) == self.name => Given::File,
            _ => Given::Folder,
        };
        Job {
            name: &self.name,
            files: &self.files,
            given,
            is_given_fixed: test.input.is_some(),
            arguments: &test.arguments,
        }
    }
}
