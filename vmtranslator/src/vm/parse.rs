//! The files of a program, parsed for the linker.

use assembler::Dialect;
use hack_source::{Report, Source};

use super::syntax::{Line, read};
use super::{Command, distinct};

pub(super) struct ParsedFile {
    pub(super) source: Source,
    pub(super) lines: Vec<Line>,
}

impl ParsedFile {
    pub(super) fn new(source: &Source, dialect: Dialect, report: &mut Report) -> Self {
        Self::all(std::slice::from_ref(source), dialect, report).remove(0)
    }

    pub(super) fn all(sources: &[Source], dialect: Dialect, report: &mut Report) -> Vec<Self> {
        // Faults are told from whole files, so that each has its own place.
        let quickly = distinct::parse_once(sources, |distinct| parse_faultless(distinct, dialect));
        let file = |(source, lines): (&Source, Option<_>)| Self {
            source: source.clone(),
            lines: lines.unwrap_or_else(|| read(source, dialect, report).lines),
        };
        sources.iter().zip(quickly).map(file).collect()
    }

    pub(super) fn named(&self, line: &Line) -> Option<Command<&str, &str>> {
        Some(
            line.command?
                .map(|name| self.source.slice(name), |name| self.source.slice(name)),
        )
    }

    pub(super) fn commands(&self) -> impl Iterator<Item = Command<&str, &str>> {
        self.lines.iter().filter_map(|line| self.named(line))
    }

    pub(super) fn remove_function(&mut self, unwanted: &str) {
        let mut is_inside = false;
        self.lines.retain(|line| {
            if let Some(Command::Function(name, _)) = line.command {
                is_inside = self.source.slice(name) == unwanted;
            }
            !is_inside
        });
    }

    /// Each function, and before them any commands that stand outside one.
    pub(super) fn scopes(&self) -> impl Iterator<Item = &[Line]> {
        self.lines
            .chunk_by(|_, next| !matches!(next.command, Some(Command::Function(..))))
    }
}

fn parse_faultless(source: &Source, dialect: Dialect) -> Option<Vec<Line>> {
    Report::new().gather(|report| read(source, dialect, report).lines).ok()
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    const GOOD: &[&str] = &[
        "push constant 7",
        "pop\tlocal  +2",
        "add",
        "return",
        "label é",
        "goto END",
        "if-goto END",
        "function Main.main 2",
        "call Main.main 0",
        "",
    ];
    const ODD: &[&str] = &[
        "push",
        "pop constant 1",
        "shiftleft",
        "add add",
        "/*",
        "*/",
        "/* add */ neg",
    ];

    fn random_file(rng: &mut Rng) -> Source {
        let line = |_| {
            let code = if rng.u8(..60) == 0 { ODD } else { GOOD };
            let parts = [&["", "", " \t"][..], code, &["", "", " ", "// add"]];
            parts.map(|part| *rng.choice(part).unwrap()).concat()
        };
        Source::new("Random.vm", Vec::from_iter((0..20).map(line)).join("\n"))
    }

    #[test]
    fn distinct_lines_mean_what_whole_files_do() {
        let seeds = hack_testing::seeds(300);
        let dialect = Dialect::Standard;
        let mut quick_files = 0;
        for seed in seeds.clone() {
            let rng = &mut Rng::with_seed(seed);
            let sources = [random_file(rng), random_file(rng)];
            let mut report = Report::new();
            let mut expected = Report::new();
            for file in ParsedFile::all(&sources, dialect, &mut report) {
                assert_eq!(
                    file.lines,
                    read(&file.source, dialect, &mut expected).lines,
                    "seed {seed}"
                );
            }
            assert_eq!(report.render(false), expected.render(false), "seed {seed}");
            let quickly = distinct::parse_once(&sources, |distinct| parse_faultless(distinct, dialect));
            quick_files += quickly.iter().flatten().count() as u64;
        }
        assert!(
            quick_files > seeds.count() as u64 / 2,
            "too few files took the quick way: {quick_files}"
        );
    }
}
