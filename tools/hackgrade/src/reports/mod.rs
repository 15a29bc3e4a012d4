//! The reports on a class. Each is written a student at a time, so memory does not grow with the class.

mod html;
pub(crate) mod platforms;
mod tables;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use hack_source::Diagnostic;
use hack_source::files::{self, reason};

use crate::results::{Graded, Manifest, Outline, Store, file_stem};

/// A class whose results are all stored.
pub(crate) struct Results<'a> {
    store: &'a Store,
    manifest: &'a Manifest,
    /// For each ranking, the words of all who take part, in ascending order.
    rankings: Vec<Vec<usize>>,
    /// The scores of those who have one, in ascending order.
    pub(crate) scores: Vec<f64>,
    passes: Vec<usize>,
}

impl<'a> Results<'a> {
    pub(crate) fn new(store: &'a Store, manifest: &'a Manifest) -> Self {
        let outline = &manifest.assignment;
        let mut this = Self {
            store,
            manifest,
            rankings: vec![Vec::new(); outline.rankings.len()],
            scores: Vec::new(),
            passes: vec![0; outline.tests.len()],
        };
        for graded in this.students() {
            this.scores.extend(graded.score());
            this.passes.iter_mut().zip(&graded.tests).for_each(|(passes, test)| *passes += usize::from(test.passed));
            this.rankings
                .iter_mut()
                .zip(&outline.rankings)
                .for_each(|(words, ranking)| words.extend(outline.words(ranking, &graded)));
        }
        this.scores.sort_by(f64::total_cmp);
        this.rankings.iter_mut().for_each(|words| words.sort_unstable());
        this
    }

    fn outline(&self) -> &'a Outline {
        &self.manifest.assignment
    }

    pub(crate) fn students(&self) -> impl Iterator<Item = Graded> + use<'a> {
        let (store, manifest) = (self.store, self.manifest);
        manifest.students.iter().filter_map(move |id| store.load(id, &manifest.assignment))
    }

    /// For each ranking, a student's words and place. Equal sizes share a place.
    fn places(&self, graded: &Graded) -> Vec<Option<(usize, usize)>> {
        let place = |(ranking, all): (_, &Vec<usize>)| {
            self.outline().words(ranking, graded).map(|words| (words, 1 + all.partition_point(|&other| other < words)))
        };
        self.outline().rankings.iter().zip(&self.rankings).map(place).collect()
    }

    pub(crate) fn write_reports(&self) -> Result<(), Diagnostic> {
        let folder = &self.store.0;
        streamed(&folder.join("gradebook.csv"), |out| tables::gradebook(self, out))?;
        streamed(&folder.join("results.json"), |out| tables::json(self, out))?;
        streamed(&folder.join("junit.xml"), |out| tables::junit(self, out))?;
        streamed(&folder.join("report.html"), |out| html::overview(self, out))?;
        let feedback = folder.join("feedback");
        std::fs::create_dir_all(&feedback)
            .map_err(|error| Diagnostic::error(format!("cannot make {}: {}", feedback.display(), reason(&error))))?;
        self.students().try_for_each(|graded| {
            files::write(&feedback.join(file_stem(&graded.id) + ".html"), html::feedback(self, &graded))
        })
    }
}

fn streamed(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Diagnostic> {
    files::write_with(path, |file| {
        let mut out = BufWriter::new(file);
        fill(&mut out).and_then(|()| out.flush())
    })
}
