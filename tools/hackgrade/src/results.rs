//! What a run stores: an outline of the assignment, and a file for each student as soon as that is graded. Reports are
//! made from these alone, so a run can be resumed, and shards can be merged.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use hack_source::Diagnostic;
use hack_source::files::{self, reason};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::cause::Cause;
use crate::digest::hex;
use crate::rubric::Ranking;
use crate::submissions::Platform;

/// A new field has a default, so that the format stays the same.
pub(crate) const FORMAT: u32 = 1;
/// Raised with each change that can alter a grade, so that a teacher is told of results from before it.
pub(crate) const GRADER: u32 = 2;

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Outline {
    pub(crate) name: String,
    pub(crate) fingerprint: String,
    pub(crate) tests: Vec<TestOutline>,
    pub(crate) rankings: Vec<Ranking>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) ranks_gates: bool,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct TestOutline {
    pub(crate) name: String,
    pub(crate) points: f64,
    pub(crate) hidden: bool,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Manifest {
    pub(crate) format: u32,
    pub(crate) assignment: Outline,
    /// The ids of all students, of every shard, in order.
    pub(crate) students: Vec<String>,
    /// The ids are those of Moodle's groups, which its worksheet would take for participants'.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_by_teams: bool,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Graded {
    pub(crate) format: u32,
    #[serde(default)]
    pub(crate) grader: u32,
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) late: bool,
    /// The fingerprints of the assignment and of the submission.
    pub(crate) assignment: String,
    pub(crate) submission: String,
    /// Why there is no grade. That is for the teacher to solve, and the next run tries again.
    pub(crate) ungraded: Option<String>,
    /// How the submission was understood.
    pub(crate) notes: Vec<String>,
    /// In the order of the rubric; none if it is ungraded.
    pub(crate) tests: Vec<Marked>,
    /// Why a person should look at the score.
    #[serde(default)]
    pub(crate) attention: Vec<String>,
    /// A tool's output was handed in, and nothing that could be a tool.
    #[serde(default)]
    pub(crate) is_output_only: bool,
    /// The score that the rubric gives in place of the tests'.
    #[serde(default)]
    pub(crate) given_score: Option<f64>,
    #[serde(default)]
    pub(crate) platform: Option<Platform>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Marked {
    pub(crate) passed: bool,
    pub(crate) score: f64,
    pub(crate) message: String,
    pub(crate) details: String,
    /// The size of the program that was tested, if that is machine code.
    pub(crate) words: Option<usize>,
    /// The Nand gates of the chip that was tested.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) gates: Option<usize>,
    #[serde(default)]
    pub(crate) cause: Cause,
    /// What to look for, in a sentence or two.
    #[serde(default)]
    pub(crate) hint: String,
    /// The command that ran, and the files that it wrote.
    #[serde(default)]
    pub(crate) run: String,
}

impl Marked {
    /// In words. The first grader stored only a message.
    pub(crate) fn cause(&self) -> String {
        match &self.cause {
            Cause::None => self.message.clone(),
            cause => cause.clone().into(),
        }
    }
}

impl Outline {
    pub(crate) fn points(&self) -> f64 {
        rounded(self.tests.iter().map(|test| test.points).sum())
    }

    /// What a ranking counts.
    pub(crate) fn unit(&self) -> &'static str {
        if self.ranks_gates { "gates" } else { "words" }
    }

    /// A student's words or gates for a ranking, given that all of its tests pass.
    pub(crate) fn size(&self, ranking: &Ranking, graded: &Graded) -> Option<usize> {
        let counted = self
            .tests
            .iter()
            .enumerate()
            .filter(|(_, test)| ranking.tests.is_empty() || ranking.tests.contains(&test.name));
        counted
            .map(|(index, _)| graded.tests.get(index).filter(|test| test.passed))
            .map(|test| test?.words.or(test?.gates))
            .sum()
    }
}

impl Graded {
    pub(crate) fn score(&self) -> Option<f64> {
        let earned = || rounded(self.tests.iter().map(|test| test.score).sum());
        self.ungraded.is_none().then(|| self.given_score.unwrap_or_else(earned))
    }

    pub(crate) fn attention(&self) -> Option<String> {
        (!self.attention.is_empty()).then(|| self.attention.join("; "))
    }

    /// Each cause once, in the order of the tests.
    pub(crate) fn losses(&self, outline: &Outline) -> Vec<Loss> {
        let mut losses: Vec<Loss> = Vec::new();
        for (test, marked) in outline
            .tests
            .iter()
            .zip(&self.tests)
            .filter(|(_, marked)| !marked.passed)
        {
            let cause = marked.cause();
            let points = test.points - marked.score;
            match losses.iter_mut().find(|loss| loss.cause == cause) {
                Some(loss) => loss.points += points,
                None => losses.push(Loss { cause, points }),
            }
        }
        losses
    }

    /// The cause that cost the most points, and of those the first.
    pub(crate) fn main_cause(&self, outline: &Outline) -> Option<String> {
        let losses = self.losses(outline).into_iter().rev();
        let costliest = losses.max_by(|one, other| one.points.total_cmp(&other.points));
        costliest.map(|loss| loss.cause)
    }

    /// From the output folder.
    pub(crate) fn page(&self) -> String {
        format!("feedback/{}.html", page_stem(&self.id))
    }
}

/// What one cause has cost a student.
pub(crate) struct Loss {
    pub(crate) cause: String,
    pub(crate) points: f64,
}

pub(crate) fn rounded(points: f64) -> f64 {
    (points * 100.0).round() / 100.0 + 0.0
}

/// A name for a student's file that is safe on any system, and that differs for every id.
fn file_stem(id: &str, is_kept: fn(char) -> bool) -> String {
    let readable: String = id
        .chars()
        .take(40)
        .map(|it| if is_kept(it) { it } else { '_' })
        .collect();
    format!("{readable}-{}", hex(&Sha256::digest(id)[..6]))
}

/// People look for a page by its name, so it keeps the letters of every script, with the marks that belong to them.
pub(crate) fn page_stem(id: &str) -> String {
    // Accents that stand apart, as macOS writes them; the scripts of India and Thailand; and the marks of kana.
    const WITH_MARKS: [RangeInclusive<char>; 3] =
        ['\u{300}'..='\u{36F}', '\u{900}'..='\u{EFF}', '\u{3099}'..='\u{30FF}'];
    file_stem(id, |it| {
        it.is_alphanumeric() || WITH_MARKS.iter().any(|block| block.contains(&it))
    })
}

/// Whether [`page_stem`] could have made a name.
pub(crate) fn is_page_stem(name: &str) -> bool {
    name.rsplit_once('-')
        .is_some_and(|(_, digest)| digest.len() == 12 && digest.bytes().all(|it| it.is_ascii_hexdigit()))
}

/// An output folder.
pub(crate) struct Store(pub(crate) PathBuf);

impl Store {
    pub(crate) fn create(folder: &Path, manifest: &Manifest) -> Result<Self, Diagnostic> {
        fs::create_dir_all(folder.join("students"))
            .map_err(|error| Diagnostic::error(format!("cannot make {}: {}", folder.display(), reason(&error))))?;
        files::write(
            &folder.join("run.json"),
            serde_json::to_vec_pretty(manifest).expect("a manifest is plain data"),
        )?;
        Ok(Self(folder.to_owned()))
    }

    pub(crate) fn manifest(&self) -> Result<Manifest, Diagnostic> {
        let path = self.0.join("run.json");
        match read::<Manifest>(&path) {
            Ok(manifest) if manifest.format <= FORMAT => Ok(manifest),
            Ok(_) => Err(Diagnostic::error(format!(
                "{} was written by a later version of hackgrade",
                path.display()
            ))),
            Err(why) => Err(Diagnostic::error(format!("cannot read {}: {why}", path.display()))
                .help("name the folders that `hackgrade run` wrote")),
        }
    }

    pub(crate) fn save(&self, graded: &Graded) -> Result<(), Diagnostic> {
        files::write(
            &self.path(&graded.id),
            serde_json::to_vec(graded).expect("a result is plain data"),
        )
    }

    /// A student's result for this assignment, if there is a sound one.
    pub(crate) fn load(&self, id: &str, assignment: &Outline) -> Option<Graded> {
        let is_whole = |it: &Graded| it.ungraded.is_some() || it.tests.len() == assignment.tests.len();
        read::<Graded>(&self.path(id))
            .ok()
            .filter(|it| it.format <= FORMAT && it.id == id && it.assignment == assignment.fingerprint && is_whole(it))
    }

    fn path(&self, id: &str) -> PathBuf {
        let stem = file_stem(id, |it| it.is_ascii_alphanumeric());
        self.0.join("students").join(stem + ".json")
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T, String> {
    serde_json::from_slice(&fs::read(path).map_err(|error| reason(&error))?).map_err(|error| error.to_string())
}
