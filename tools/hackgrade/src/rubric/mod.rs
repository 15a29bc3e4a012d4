//! The rubric file. `docs/grading.md` describes each key.

mod parse;
mod text;

use hack_process::sandbox;
use hackemu::script::{Edition, Target};
use serde::{Deserialize, Serialize};

pub(crate) use self::text::{error_at, legacy_encoding};

pub(crate) const FORMAT: u32 = 1;

/// Stored results hold a digest of this as JSON, so a new key is left out of that while it has its default.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rubric {
    pub(crate) format: u32,
    pub(crate) project: Project,
    #[serde(default)]
    pub(crate) name: String,
    /// Runs the student's tool, in place of the conventions.
    pub(crate) command: Option<String>,
    pub(crate) build: Option<String>,
    /// Whether `.asm` or `.hack` files may stand in for a translator or an assembler.
    #[serde(default = "yes")]
    pub(crate) ready_files: bool,
    #[serde(default, with = "EditionName", skip_serializing_if = "is_desktop")]
    pub(crate) edition: Edition,
    /// Whether a download from Moodle is by teams. Where the rubric does not say, its names do. It changes no grade.
    #[serde(default, skip_serializing)]
    pub(crate) teams: Option<bool>,
    /// Where the rubric does not say, it follows the edition.
    #[serde(default = "yes")]
    pub(crate) jump_to_new_a: bool,
    #[serde(default)]
    pub(crate) huji: bool,
    #[serde(default, skip_serializing_if = "Calling::is_any")]
    pub(crate) calling: Calling,
    /// Whether a chip must also equal the course's for every input.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) prove: bool,
    #[serde(default)]
    pub(crate) limits: Limits,
    #[serde(rename = "test")]
    pub(crate) tests: Vec<Test>,
    #[serde(default, rename = "ranking", skip_serializing_if = "Vec::is_empty")]
    pub(crate) rankings: Vec<Ranking>,
    #[serde(default, rename = "student", skip_serializing_if = "Vec::is_empty")]
    pub(crate) exceptions: Vec<Exception>,
}

impl Rubric {
    /// The XML that lies beside project 10's programs is the course's own, and any compiler's VM code would pass.
    pub(crate) fn takes_ready_files(&self) -> bool {
        self.ready_files && !self.project.reads_jack()
    }
}

#[derive(Deserialize, Serialize)]
#[serde(remote = "Edition", rename_all = "lowercase")]
enum EditionName {
    Desktop,
    Web,
}

fn is_desktop(edition: &Edition) -> bool {
    *edition == Edition::Desktop
}

/// How a student's tool may want to be called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Calling {
    #[default]
    Any,
    Book,
}

impl Calling {
    fn is_any(&self) -> bool {
        *self == Self::Any
    }
}

/// What the teacher has decided for one student.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exception {
    /// The student's id or name.
    pub(crate) id: String,
    pub(crate) command: Option<String>,
    pub(crate) build: Option<String>,
    pub(crate) score: Option<f64>,
    pub(crate) reason: String,
}

fn yes() -> bool {
    true
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "u8", into = "u8")]
pub(crate) enum Project {
    Gates = 1,
    Arithmetic = 2,
    Memory = 3,
    Assembly = 4,
    Computer = 5,
    Assembler = 6,
    StackTranslator = 7,
    Translator = 8,
    Analyzer = 10,
    Compiler = 11,
    Os = 12,
}

impl Project {
    /// Whether students hand in a program that makes what is tested.
    pub(crate) fn has_tool(self) -> bool {
        matches!(self, Self::Assembler | Self::StackTranslator | Self::Translator) || self.reads_jack()
    }

    pub(crate) fn reads_jack(self) -> bool {
        matches!(self, Self::Analyzer | Self::Compiler)
    }

    pub(crate) fn target(self) -> Target {
        match self {
            Self::Gates | Self::Arithmetic | Self::Memory | Self::Computer => Target::Hardware,
            Self::Os => Target::Vm,
            _ => Target::Cpu,
        }
    }

    pub(crate) fn has_chips(self) -> bool {
        self.target() == Target::Hardware
    }
}

impl TryFrom<u8> for Project {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        let all = [
            Self::Gates,
            Self::Arithmetic,
            Self::Memory,
            Self::Assembly,
            Self::Computer,
            Self::Assembler,
            Self::StackTranslator,
            Self::Translator,
            Self::Analyzer,
            Self::Compiler,
            Self::Os,
        ];
        all.into_iter()
            .find(|&project| project as u8 == number)
            .ok_or("the projects that can be graded are 1 to 8 and 10 to 12")
    }
}

impl From<Project> for u8 {
    fn from(project: Project) -> Self {
        project as u8
    }
}

/// For each run of a student's code.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Limits {
    pub(crate) seconds: u32,
    pub(crate) build_seconds: u32,
    pub(crate) memory_mb: u32,
    /// Threads count too.
    pub(crate) processes: u32,
    pub(crate) disk_mb: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            seconds: 20,
            build_seconds: 120,
            memory_mb: 2048,
            processes: 256,
            disk_mb: 256,
        }
    }
}

impl Limits {
    pub(crate) fn for_run(self) -> sandbox::Limits {
        let Self {
            seconds,
            memory_mb,
            processes,
            disk_mb,
            ..
        } = self;
        sandbox::Limits {
            seconds,
            memory_mb,
            processes,
            disk_mb,
        }
    }

    pub(crate) fn for_build(self) -> sandbox::Limits {
        sandbox::Limits {
            seconds: self.build_seconds,
            ..self.for_run()
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Test {
    /// A `.tst` script, for project 6 a `.asm` file, or for 10 and 11 a folder, from the rubric's folder.
    #[serde(default)]
    pub(crate) file: String,
    /// In place of a file, the class of the OS that one of our own tests is for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) built_in: Option<String>,
    pub(crate) name: Option<String>,
    pub(crate) points: f64,
    #[serde(default)]
    pub(crate) by_row: bool,
    #[serde(default)]
    pub(crate) hidden: bool,
    pub(crate) cycles: Option<u64>,
    pub(crate) max_words: Option<usize>,
    pub(crate) input: Option<InputForm>,
    /// Words for the student's tool, before the path.
    #[serde(default)]
    pub(crate) arguments: Vec<String>,
    /// The OS classes that are the student's.
    #[serde(default)]
    pub(crate) classes: Vec<String>,
    /// In place of the rubric's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) prove: Option<bool>,
    /// The course's chips that this one may be made of, in place of all that its project allows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) parts: Vec<String>,
    /// What a compiled program is given, and the cells that are compared beside its screen.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) keys: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) set: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) dump: Vec<String>,
}

impl Test {
    pub(crate) fn name(&self) -> String {
        self.name
            .clone()
            .or(self.built_in.as_ref().map(|class| format!("{class}Test")))
            .unwrap_or_else(|| hack_source::files::stem(self.path().as_ref()))
    }

    /// The file with `/`, which every system takes.
    pub(crate) fn path(&self) -> String {
        self.file.replace('\\', "/")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum InputForm {
    File,
    Folder,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ranking {
    pub(crate) name: String,
    /// The names of the tests whose words, or gates, are added up; all, if there are none.
    #[serde(default)]
    pub(crate) tests: Vec<String>,
}
