//! A rubric with all the files of its tests, read once.

use std::path::{Path, PathBuf};

use assembler::Dialect;
use hack_source::files::{self, Disk, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source};
use hackemu::external::CommandLine;
use hackemu::script::{Script, Target};
use sha2::{Digest, Sha256};
use vmtranslator::project::is_source;

use crate::results::{Outline, TestOutline, hex};
use crate::rubric::{Project, Rubric, Test, error_at};

pub(crate) struct Assignment {
    pub(crate) rubric: Rubric,
    pub(crate) command: Option<CommandLine>,
    pub(crate) build: Option<CommandLine>,
    pub(crate) tests: Vec<Fixture>,
    /// The folders that hold what students must not see: each test's, and then the rubric's.
    pub(crate) folders: Vec<PathBuf>,
}

/// One test's files. They are named without folders, so that feedback shows no path of the grader's.
pub(crate) struct Fixture {
    pub(crate) test: Test,
    /// The test's own file first.
    pub(crate) files: Vec<Source>,
    pub(crate) subject: Subject,
}

pub(crate) enum Subject {
    /// With the name of the program that it loads.
    Script(Script, PathBuf),
    /// What the student's assembler must give.
    Binary(assembler::Program),
}

impl Assignment {
    pub(crate) fn load(path: &Path, report: &mut Report) -> Result<Self, Failed> {
        let source = Disk.load(path).map_err(|error| report.fail(error))?;
        let rubric = Rubric::parse(&source).map_err(|error| report.fail(error))?;
        let mut words = |text: &Option<String>| {
            text.as_ref().map(|text| text.parse().map_err(|why| report.fail(error_at(&source, text, why)))).transpose()
        };
        let (command, build) = (words(&rubric.command)?, words(&rubric.build)?);
        let paths: Vec<_> = rubric.tests.iter().map(|test| folder_of(path).join(&test.file)).collect();
        let tests = report.gather(|report| {
            rubric
                .tests
                .iter()
                .zip(&paths)
                .filter_map(|(test, path)| Fixture::load(test, path, &rubric, report).ok())
                .collect()
        })?;
        let folders = paths.iter().map(PathBuf::as_path).chain([path]).map(|path| folder_of(path).to_owned()).collect();
        Ok(Self { rubric, command, build, tests, folders })
    }

    pub(crate) fn dialect(&self) -> Dialect {
        dialect(&self.rubric)
    }

    /// What reports need to know. Its fingerprint changes with the rubric and the tests.
    pub(crate) fn outline(&self) -> Outline {
        let mut digest = Sha256::new();
        digest.update(serde_json::to_vec(&self.rubric).expect("a rubric is plain data"));
        self.tests
            .iter()
            .flat_map(|test| &test.files)
            .for_each(|file| digest.update([&file.file_name(), "\0", file.text(), "\0"].concat()));
        let test = |Fixture { test, .. }: &Fixture| TestOutline {
            name: test.name(),
            points: test.points,
            hidden: test.hidden,
        };
        let name = Some(self.rubric.name.clone())
            .filter(|name| !name.is_empty())
            .unwrap_or(format!("Project {}", self.rubric.project as u8));
        Outline {
            name,
            fingerprint: hex(&digest.finalize()),
            tests: self.tests.iter().map(test).collect(),
            rankings: self.rubric.rankings.clone(),
        }
    }
}

fn dialect(rubric: &Rubric) -> Dialect {
    if rubric.huji { Dialect::Huji } else { Dialect::Standard }
}

impl Fixture {
    fn load(test: &Test, path: &Path, rubric: &Rubric, report: &mut Report) -> Result<Self, Failed> {
        let bare = |source: &Source| Source::new(source.file_name(), source.text());
        let own = Disk.load(path).map_err(|error| report.fail(error))?;
        if rubric.project == Project::Assembler {
            let program = assembler::assemble(&bare(&own), assembler::Options::new(dialect(rubric), false), report)?;
            return Ok(Self { test: test.clone(), files: vec![bare(&own)], subject: Subject::Binary(program) });
        }
        Script::parse(&own, report).map_err(|_| Failed)?;
        let script = Script::parse(&bare(&own), report).map_err(|_| Failed)?;
        let mut neighbours = Disk.list(folder_of(path)).unwrap_or_default();
        neighbours.retain(|it| (is_source(it) || has_extension(it, "cmp")) && !files::is_clutter(it));
        neighbours.sort();
        let files: Vec<_> = [own].iter().chain(&Disk.load_all(&neighbours, report)?).map(bare).collect();
        let fixture = Self {
            test: test.clone(),
            subject: Subject::Script(script.clone(), script.programs(&files::Memory::new()).pop().unwrap_or_default()),
            files,
        };
        fixture
            .check(&script, rubric.project)
            .map_err(|why| report.fail(Diagnostic::error(format!("{} cannot be graded: {why}", path.display()))))?;
        Ok(fixture)
    }

    /// Finds the rubric's own mistakes, which would otherwise cost every student the points.
    fn check(&self, script: &Script, project: Project) -> Result<(), String> {
        let has = |name: &str| self.files.iter().any(|file| file.file_name().eq_ignore_ascii_case(name));
        let target = project.target();
        if script.never_ends() {
            Err("it never ends".into())
        } else if script.comparisons().is_empty() {
            Err("it has no `compare-to`".into())
        } else if let Some(missing) = script.comparisons().into_iter().find(|name| !has(name)) {
            Err(format!("{missing} is not in its folder"))
        } else if script.target() != target {
            Err(format!(
                "project {} needs a script for the {} emulator",
                project as u8,
                if target == Target::Vm { "VM" } else { "CPU" }
            ))
        } else if project != Project::Assembly && !self.files.iter().any(|file| is_source(file.path())) {
            Err("its folder has no program".into())
        } else {
            Ok(())
        }
    }
}
