//! The reports on a class. Each is written a student at a time, so memory hardly grows with the class.

mod feedback;
mod html;
mod imports;
mod overview;
pub(crate) mod platforms;
mod tables;

use std::collections::HashSet;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use hack_source::files::{self, Disk, Files, reason};
use hack_source::{Diagnostic, Failed, Report, Severity, count};

use crate::results::{GRADER, Graded, Manifest, Outline, Store, is_page_stem, page_stem, rounded};
use crate::submissions::Platform;

const BY_TEAMS: &str = "this download is by teams, and Moodle would take their ids for those of other participants";

/// Writes the reports, and returns a summary. Each student who could not be graded is reported as an error.
pub(crate) fn finish(store: &Store, manifest: &Manifest, report: &mut Report) -> Result<String, Failed> {
    let results = Results::new(store, manifest);
    results.write_reports().map_err(|error| report.fail(error))?;
    if results.ungraded() > 0 {
        report_ungraded(results.students(), report);
    }
    if let Some(warning) = results.age_warning() {
        report.add(Diagnostic::warning(warning).help("`hackgrade run --regrade` grades them again"));
    }
    if manifest.is_by_teams {
        let warning = Diagnostic::warning(format!("there is no moodle.csv: {BY_TEAMS}"));
        report
            .add(warning.help("enter the scores by hand; or if these are no teams, put `teams = false` in the rubric"));
    }
    let graded = results.scores.len();
    let all = count(manifest.students.len(), "submission");
    let mut summary = format!(
        "Graded {graded} of {all}; the mean is {} of {}.\n",
        results.mean(),
        manifest.assignment.points()
    );
    if results.flagged > 0 {
        summary += &format!(
            "The report begins with {} for you to look at.\n",
            count(results.flagged, "score")
        );
    }
    if results.platforms.contains(&Platform::Moodle) && !manifest.is_by_teams {
        summary += "moodle.csv is for single participants. If these are teams, do not upload it.\n";
    }
    let [gradebook, overview] = ["gradebook.csv", "report.html"].map(|name| store.0.join(name));
    Ok(summary + &format!("See {} and {}.\n", gradebook.display(), overview.display()))
}

pub(crate) fn report_ungraded(students: impl Iterator<Item = Graded>, report: &mut Report) {
    for Graded { name, ungraded, .. } in students {
        if let Some(why) = ungraded {
            report.add_with(Severity::Error, || {
                Diagnostic::error(format!("{name} was not graded: {why}"))
            });
        }
    }
}

/// A class whose results are all stored.
struct Results<'a> {
    store: &'a Store,
    manifest: &'a Manifest,
    /// For each ranking, the sizes of all who take part, in ascending order.
    rankings: Vec<Vec<usize>>,
    /// The scores of those who have one, in ascending order.
    scores: Vec<f64>,
    passes: Vec<usize>,
    /// How many scores need attention, and how many are an older grader's.
    flagged: usize,
    outdated: usize,
    /// Most of the class has handed in output and no tool, so that is what was asked for.
    expects_output: bool,
    platforms: Vec<Platform>,
    /// Each name in lower case, with its id, in ascending order.
    names: Vec<(String, String)>,
}

impl<'a> Results<'a> {
    fn new(store: &'a Store, manifest: &'a Manifest) -> Self {
        let outline = &manifest.assignment;
        let mut this = Self {
            store,
            manifest,
            rankings: vec![Vec::new(); outline.rankings.len()],
            scores: Vec::new(),
            passes: vec![0; outline.tests.len()],
            flagged: 0,
            outdated: 0,
            expects_output: true,
            platforms: Vec::new(),
            names: Vec::new(),
        };
        let mut outputs = 0;
        let mut unflagged_outputs = 0;
        for graded in this.students() {
            this.count(&graded);
            outputs += usize::from(graded.is_output_only);
            unflagged_outputs += usize::from(graded.is_output_only && graded.attention.is_empty());
        }
        this.expects_output = outputs > 1 && 2 * outputs > this.scores.len();
        if !this.expects_output {
            this.flagged += unflagged_outputs;
        }
        this.names.sort();
        this.scores.sort_by(f64::total_cmp);
        this.rankings.iter_mut().for_each(|sizes| sizes.sort_unstable());
        this
    }

    fn count(&mut self, graded: &Graded) {
        self.names.push((graded.name.to_lowercase(), graded.id.clone()));
        let Some(score) = graded.score() else { return };
        self.scores.push(score);
        self.flagged += usize::from(!graded.attention.is_empty());
        self.outdated += usize::from(graded.grader < GRADER);
        self.platforms
            .extend(graded.platform.filter(|platform| !self.platforms.contains(platform)));
        for (passes, test) in self.passes.iter_mut().zip(&graded.tests) {
            *passes += usize::from(test.passed);
        }
        let outline = self.outline();
        for (sizes, ranking) in self.rankings.iter_mut().zip(&outline.rankings) {
            sizes.extend(outline.size(ranking, graded));
        }
    }

    fn outline(&self) -> &'a Outline {
        &self.manifest.assignment
    }

    /// In the order of their ids.
    fn students(&self) -> impl Iterator<Item = Graded> + use<'a> {
        self.load(&self.manifest.students)
    }

    fn students_by_name(&self) -> impl Iterator<Item = Graded> {
        self.load(self.names.iter().map(|(_, id)| id))
    }

    fn load<'b, I: IntoIterator<Item = &'b String>>(&self, ids: I) -> impl Iterator<Item = Graded> + use<'a, 'b, I> {
        let store = self.store;
        let outline = self.outline();
        let expects_output = self.expects_output;
        ids.into_iter().filter_map(move |id| {
            let mut graded = store.load(id, outline)?;
            if graded.is_output_only && !expects_output {
                graded
                    .attention
                    .push("only a tool's output was handed in, and that was graded".into());
            }
            Some(graded)
        })
    }

    fn ungraded(&self) -> usize {
        self.manifest.students.len() - self.scores.len()
    }

    fn mean(&self) -> f64 {
        rounded(self.scores.iter().sum::<f64>() / self.scores.len().max(1) as f64)
    }

    fn age_warning(&self) -> Option<String> {
        let scores = count(self.outdated, "score");
        (self.outdated > 0).then(|| format!("an older hackgrade, which may have been wrong in silence, gave {scores}"))
    }

    /// For each ranking, a student's size and place. Equal sizes share a place.
    fn places(&self, graded: &Graded) -> Vec<Option<(usize, usize)>> {
        let place = |(ranking, all): (_, &Vec<usize>)| {
            self.outline()
                .size(ranking, graded)
                .map(|size| (size, 1 + all.partition_point(|&other| other < size)))
        };
        self.outline().rankings.iter().zip(&self.rankings).map(place).collect()
    }

    fn write_reports(&self) -> Result<(), Diagnostic> {
        let folder = &self.store.0;
        streamed(&folder.join("gradebook.csv"), |out| tables::gradebook(self, out))?;
        streamed(&folder.join("results.json"), |out| tables::json(self, out))?;
        streamed(&folder.join("junit.xml"), |out| tables::junit(self, out))?;
        streamed(&folder.join("report.html"), |out| overview::write(self, out))?;
        for (platform, name) in [(Platform::Moodle, "moodle.csv"), (Platform::Canvas, "canvas.csv")] {
            if self.platforms.contains(&platform) && !(platform == Platform::Moodle && self.manifest.is_by_teams) {
                streamed(&folder.join(name), |out| imports::write(self, platform, out))?;
            } else {
                remove(&folder.join(name))?;
            }
        }
        self.write_feedback(&folder.join("feedback"))
    }

    /// The folder is handed out as a whole, so pages of another class must not stay in it.
    fn write_feedback(&self, folder: &Path) -> Result<(), Diagnostic> {
        fs::create_dir_all(folder)
            .map_err(|error| Diagnostic::error(format!("cannot make {}: {}", folder.display(), reason(&error))))?;
        let own: HashSet<_> = self.manifest.students.iter().map(|id| page_stem(id)).collect();
        for page in Disk.list_kind(folder, "html")? {
            let stem = files::stem(&page);
            if is_page_stem(&stem) && !own.contains(&stem) {
                remove(&page)?;
            }
        }
        self.students()
            .try_for_each(|graded| files::write(&self.store.0.join(graded.page()), feedback::page(self, &graded)))
    }
}

fn streamed(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Diagnostic> {
    files::write_with(path, |file| {
        let mut out = BufWriter::new(file);
        fill(&mut out).and_then(|()| out.flush())
    })
}

fn remove(path: &Path) -> Result<(), Diagnostic> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Diagnostic::error(format!(
            "cannot remove {}: {}",
            path.display(),
            reason(&error)
        ))),
        _ => Ok(()),
    }
}
