//! A rubric with all the files of its tests, read once.

use std::path::{Path, PathBuf};

use assembler::Dialect;
use hack_check::output::{self, Ending};
use hack_hardware::script::chips;
use hack_process::CommandLine;
use hack_source::files::{self, Disk, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source};
use hackemu::script::{Script, Target};
use jackc::xml::Tree;
use sha2::{Digest, Sha256};
use vmtranslator::project::is_source;

use crate::digest::hex;
use crate::jack::{self, Play, Recording};
use crate::os_tests;
use crate::results::{Outline, TestOutline};
use crate::rubric::legacy_encoding;
use crate::rubric::{Exception, Project, Rubric, Test, error_at};
use crate::submissions::Student;

/// The VM steps that one of project 11's programs may take with our compiler.
const LONGEST_PLAY: u64 = 500_000_000;

pub(crate) struct Assignment {
    pub(crate) rubric: Rubric,
    /// For every student, and for each of the rubric's exceptions.
    commands: Option<Commands>,
    own_commands: Vec<Option<Commands>>,
    pub(crate) tests: Vec<Fixture>,
    /// The folders that hold what students must not see: each test's, and then the rubric's.
    pub(crate) folders: Vec<PathBuf>,
}

/// What runs a student's tool, in place of the conventions.
pub(crate) struct Commands {
    pub(crate) build: Option<CommandLine>,
    pub(crate) run: CommandLine,
}

impl Commands {
    fn parse(run: &Option<String>, build: &Option<String>, rubric: &Source) -> Result<Option<Self>, Diagnostic> {
        let words = |text: &String| text.parse().map_err(|why| error_at(rubric, text, why));
        let build = build.as_ref().map(words).transpose()?;
        Ok(run.as_ref().map(words).transpose()?.map(|run| Self { build, run }))
    }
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
    /// What the student's analyzer must give.
    Trees(Vec<Tree>),
    /// What the program does when our compiler has compiled it.
    Behaviour(Play, Recording),
}

impl Assignment {
    pub(crate) fn load(path: &Path, report: &mut Report) -> Result<Self, Failed> {
        let source = Disk.load(path).map_err(|error| report.fail(error))?;
        if let Some(warning) = legacy_encoding(&Disk.read(path).unwrap_or_default(), &source) {
            report.add(warning);
        }
        let rubric = Rubric::parse(&source).map_err(|error| report.fail(error))?;
        let commands = Commands::parse(&rubric.command, &rubric.build, &source).map_err(|error| report.fail(error))?;
        let own_commands = rubric
            .exceptions
            .iter()
            .map(|own| Commands::parse(&own.command, &own.build, &source));
        let own_commands = own_commands
            .collect::<Result<_, _>>()
            .map_err(|error| report.fail(error))?;
        let paths: Vec<_> = rubric
            .tests
            .iter()
            .map(|test| folder_of(path).join(test.path()))
            .collect();
        let tests = report.gather(|report| {
            rubric
                .tests
                .iter()
                .zip(&paths)
                .filter_map(|(test, path)| Fixture::load(test, path, &rubric, report).ok())
                .collect()
        })?;
        let folders = paths
            .iter()
            .map(|path| if Disk.is_folder(path) { path } else { folder_of(path) })
            .chain([folder_of(path)])
            .map(Path::to_owned)
            .collect();
        Ok(Self {
            rubric,
            commands,
            own_commands,
            tests,
            folders,
        })
    }

    /// What the rubric has for one student, and the commands that then hold.
    pub(crate) fn terms_for(&self, student: &Student) -> (Option<&Exception>, Option<&Commands>) {
        let position = |key: &str| self.rubric.exceptions.iter().position(|exception| exception.id == key);
        let index = position(&student.id).or_else(|| position(&student.name));
        let own_commands = index.and_then(|index| self.own_commands[index].as_ref());
        (
            index.map(|index| &self.rubric.exceptions[index]),
            own_commands.or(self.commands.as_ref()),
        )
    }

    pub(crate) fn dialect(&self) -> Dialect {
        dialect(&self.rubric)
    }

    /// What reports need to know. Its fingerprint changes with the rubric and the tests.
    pub(crate) fn outline(&self) -> Outline {
        let mut digest = Sha256::new();
        // An exception regrades only its own student.
        let common = Rubric {
            exceptions: Vec::new(),
            ..self.rubric.clone()
        };
        digest.update(serde_json::to_vec(&common).expect("a rubric is plain data"));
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
            ranks_gates: self.rubric.project.has_chips(),
        }
    }
}

fn dialect(rubric: &Rubric) -> Dialect {
    if rubric.huji { Dialect::Huji } else { Dialect::Standard }
}

impl Fixture {
    fn load(test: &Test, path: &Path, rubric: &Rubric, report: &mut Report) -> Result<Self, Failed> {
        let bare = |source: &Source| Source::new(source.file_name(), source.text());
        if let Some(class) = &test.built_in {
            return Ok(Self::built_in(test, class));
        }
        if rubric.project.reads_jack() {
            return Self::of_jack(test, path, rubric.project, report);
        }
        let own = Disk.load(path).map_err(|error| report.fail(error))?;
        if rubric.project == Project::Assembler {
            let program = assembler::assemble(&bare(&own), assembler::Options::new(dialect(rubric), false), report)?;
            return Ok(Self {
                test: test.clone(),
                files: vec![bare(&own)],
                subject: Subject::Binary(program),
            });
        }
        let on_disk = Script::parse(&own, report).map_err(|_| Failed)?;
        let script = Script::parse(&bare(&own), report).map_err(|_| Failed)?;
        let mut neighbours = Disk.list(folder_of(path)).unwrap_or_default();
        let has_chips = rubric.project.has_chips();
        let is_program = |path: &Path| {
            if has_chips {
                has_extension(path, "hack") || has_extension(path, "asm")
            } else {
                is_source(path)
            }
        };
        neighbours.retain(|it| (is_program(it) || has_extension(it, "cmp")) && !files::is_clutter(it));
        neighbours.sort();
        let files: Vec<_> = [own]
            .iter()
            .chain(&Disk.load_all(&neighbours, report)?)
            .map(bare)
            .collect();
        let no_files = files::Memory::new();
        let mut loaded = if has_chips {
            chips(script.inner(), &no_files)
        } else {
            script.programs(&no_files)
        };
        if has_chips && loaded.len() > 1 {
            let message = format!("{} cannot be graded: it loads several chips", path.display());
            return Err(report.fail(Diagnostic::error(message)));
        }
        let fixture = Self {
            test: test.clone(),
            subject: Subject::Script(script.clone(), loaded.pop().unwrap_or_default()),
            files,
        };
        fixture
            .check(&on_disk, rubric.project)
            .map_err(|why| report.fail(Diagnostic::error(format!("{} cannot be graded: {why}", path.display()))))?;
        Ok(fixture)
    }

    fn built_in(test: &Test, class: &str) -> Self {
        let (script, files) = os_tests::test_of(class);
        let test = Test {
            classes: vec![class.to_owned()],
            ..test.clone()
        };
        let subject = Subject::Script(script, PathBuf::new());
        Self { test, files, subject }
    }

    fn of_jack(test: &Test, folder: &Path, project: Project, report: &mut Report) -> Result<Self, Failed> {
        let refusal = |why: &str| Diagnostic::error(format!("{} cannot be graded: {why}", folder.display()));
        let paths = Disk.list_kind(folder, "jack").map_err(|error| report.fail(error))?;
        if paths.is_empty() {
            return Err(report.fail(refusal("it has no .jack file")));
        }
        let bare = |source: &Source| Source::new(format!("{}.jack", source.stem()), source.text());
        let files: Vec<_> = Disk.load_all(&paths, report)?.iter().map(bare).collect();
        let subject = if project == Project::Analyzer {
            Subject::Trees(
                files
                    .iter()
                    .map(|file| Tree::of(file, report))
                    .collect::<Result<_, _>>()?,
            )
        } else {
            let play = Play::of(test).map_err(|why| report.fail(refusal(&why)))?;
            let mut remarks = Report::new();
            let vm = output::machine(&jack::our_code(&files, report)?, &[], &mut remarks);
            let vm = vm.map_err(|_| report.fail(refusal(remarks.first_error().map_or("", Diagnostic::message))))?;
            let recording = play.record(vm, LONGEST_PLAY);
            if matches!(recording.ending, Ending::OutOfSteps | Ending::Fault(_)) {
                return Err(report.fail(refusal(&format!("it {}", recording.ending.describe()))));
            }
            Subject::Behaviour(play, recording)
        };
        Ok(Self {
            test: test.clone(),
            files,
            subject,
        })
    }

    /// Finds the rubric's own mistakes, which would otherwise cost every student the points.
    fn check(&self, script: &Script, project: Project) -> Result<(), String> {
        let has = |name: &str| {
            self.files
                .iter()
                .any(|file| file.file_name().eq_ignore_ascii_case(name))
        };
        let target = project.target();
        if script.never_ends() {
            Err("it never ends".into())
        } else if script.comparisons().is_empty() && script.inner().implied_comparison(&Disk).is_none() {
            Err("it has no `compare-to`".into())
        } else if let Some(missing) = script.comparisons().into_iter().find(|name| !has(name)) {
            Err(format!("{missing} is not in its folder"))
        } else if script.target() != target {
            let machine = match target {
                Target::Hardware => "hardware simulator",
                Target::Vm => "VM emulator",
                _ => "CPU emulator",
            };
            Err(format!("project {} needs a script for the {machine}", project as u8))
        } else if project.has_chips() {
            let mut programs = script
                .inner()
                .loads()
                .flatten()
                .filter(|name| !has_extension(name.as_ref(), "hdl"));
            programs
                .find(|name| !has(name))
                .map_or(Ok(()), |missing| Err(format!("{missing} is not in its folder")))
        } else if project != Project::Assembly && !self.files.iter().any(|file| is_source(file.path())) {
            Err("its folder has no program".into())
        } else {
            Ok(())
        }
    }
}
