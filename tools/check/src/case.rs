//! An input as lines, which is the form that shrinking works on.

use hack_source::Source;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    /// Each line with the index of its file. A line keeps a `\r` at its end.
    pub(crate) lines: Vec<(usize, String)>,
    pub(crate) names: Vec<String>,
}

impl Case {
    pub(crate) fn of<'a>(files: impl IntoIterator<Item = (String, &'a str)>) -> Self {
        let (names, texts): (Vec<_>, Vec<_>) = files.into_iter().unzip();
        let lines = texts
            .iter()
            .enumerate()
            .flat_map(|(file, text)| text.split_terminator('\n').map(move |line| (file, line.to_owned())));
        Self {
            lines: lines.collect(),
            names,
        }
    }

    /// From `Name.vm: line; line | Other.vm: …`. Without a name it is one file called `default`.
    pub(crate) fn written(text: &str, default: &str) -> Self {
        let file = |part: &str| {
            let (name, body) = part
                .split_once(".vm: ")
                .map_or((default.to_owned(), part), |(name, body)| (format!("{name}.vm"), body));
            (name, body.replace("; ", "\n"))
        };
        let files: Vec<_> = text.split(" | ").map(file).collect();
        Self::of(files.iter().map(|(name, text)| (name.clone(), text.as_str())))
    }

    /// The name and the text of each file that has a line.
    pub(crate) fn files(&self) -> Vec<(String, String)> {
        let file = |lines: &[(usize, String)]| {
            (
                self.names[lines[0].0].clone(),
                lines.iter().map(|(_, line)| format!("{line}\n")).collect(),
            )
        };
        self.lines.chunk_by(|one, other| one.0 == other.0).map(file).collect()
    }

    pub(crate) fn sources(&self) -> Vec<Source> {
        self.files()
            .into_iter()
            .map(|(name, text)| Source::new(name, text))
            .collect()
    }

    pub(crate) fn has_line_starting(&self, start: &str) -> bool {
        self.lines.iter().any(|(_, line)| line.trim_start().starts_with(start))
    }
}
