//! The ways in which students' tools want to be told what to work on.

use crate::job::Given;
use crate::usage::{Mentions, Side, Switch};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Way {
    pub(crate) channel: Channel,
    pub(crate) subject: Subject,
    pub(crate) spelling: Spelling,
    pub(crate) words: Words,
}

/// Flags and plain words around the paths.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Words {
    pub(crate) first: Vec<String>,
    pub(crate) before_output: Option<String>,
    pub(crate) last: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Argument,
    /// `IN OUT`
    TwoArguments,
    /// `OUT IN...`
    OutputFirst,
    /// It asks for the path.
    Answer,
    /// It asks for both paths.
    TwoAnswers,
    /// It reads the text itself from standard input.
    Pipe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    File,
    /// The file without its extension.
    Stem,
    Folder,
    FolderAndSlash,
    EachFile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    Absolute,
    /// The last part alone.
    Name,
    /// The last two parts.
    Relative,
}

impl Way {
    pub(crate) fn of_the_book(given: Given) -> Self {
        let subject = match given {
            Given::File => Subject::File,
            Given::Folder => Subject::Folder,
        };
        Self {
            channel: Channel::Argument,
            subject,
            spelling: Spelling::Absolute,
            words: Words::default(),
        }
    }

    /// Every way that is known to be in use for these subjects, the commonest first.
    pub(crate) fn all(subjects: &[Subject]) -> Vec<Self> {
        use Channel::*;
        let bare = |channel| Self::through(channel, subjects);
        let after_o = |channel| {
            let named = bare(channel).into_iter().filter(|way| way.spelling == Spelling::Name);
            named.map(|way| way.with_output_flag("-o")).collect()
        };
        [
            bare(Argument),
            bare(TwoArguments),
            bare(Answer),
            bare(TwoAnswers),
            after_o(TwoArguments),
            bare(Pipe),
            bare(OutputFirst),
            after_o(OutputFirst),
        ]
        .concat()
    }

    fn through(channel: Channel, subjects: &[Subject]) -> Vec<Self> {
        use Channel::*;
        use Spelling::*;
        let mut ways = Vec::new();
        for &subject in subjects {
            let is_usual = subject.is_usual();
            let spellings: &[_] = match (channel, subject) {
                (Argument, _) if is_usual => &[Absolute, Name, Relative],
                (Pipe, Subject::File) => &[Name],
                (Pipe, _) => &[],
                (TwoArguments | Answer, _) if is_usual => &[Absolute, Name],
                (Argument, _) | (Answer, Subject::Stem) | (TwoArguments | OutputFirst, Subject::EachFile) => &[Name],
                _ if is_usual => &[Name],
                _ => &[],
            };
            ways.extend(spellings.iter().map(|&spelling| Self {
                channel,
                subject,
                spelling,
                words: Words::default(),
            }));
        }
        ways
    }

    /// The ways with the words that a tool's author has named, the likeliest first.
    pub(crate) fn all_with(mentions: &Mentions, subjects: &[Subject]) -> Vec<Self> {
        let usual = |channel, spelling| {
            let ways = Self::through(channel, subjects).into_iter();
            ways.filter(move |way| way.subject.is_usual() && way.spelling == spelling)
        };
        let mut ways = Vec::new();
        for switch in mentions.switches() {
            ways.extend(usual(Channel::Argument, Spelling::Absolute).map(|way| way.with(&switch)));
            if switch.side == Side::First {
                ways.extend(usual(Channel::Argument, Spelling::Name).map(|way| way.with(&switch)));
            }
        }
        for flag in mentions.output_flags() {
            for way in usual(Channel::TwoArguments, Spelling::Name).map(|way| way.with_output_flag(flag)) {
                ways.extend(mentions.for_the_input().map(|switch| way.with(&switch)));
                ways.push(way);
            }
            ways.extend(usual(Channel::OutputFirst, Spelling::Name).map(|way| way.with_output_flag(flag)));
        }
        for way in usual(Channel::TwoArguments, Spelling::Name) {
            ways.extend(mentions.for_the_input().map(|switch| way.with(&switch)));
        }
        ways
    }

    fn with_output_flag(mut self, flag: &str) -> Self {
        self.words.before_output = Some(flag.to_owned());
        self
    }

    pub(crate) fn with(&self, switch: &Switch) -> Self {
        let mut way = self.clone();
        match switch.side {
            // A subcommand stays first, and the input's flag stays next to the input.
            Side::First => {
                let at = way.words.first.iter().take_while(|word| !word.starts_with('-')).count();
                way.words.first.insert(at, switch.word.clone());
            }
            Side::Last => way.words.last.push(switch.word.clone()),
        }
        way
    }

    /// Such a way is taken only if a whole program comes of it. A tool that takes one file and ignores the others does
    /// not take a list of them, and one that makes a bootstrap of the output's name does not take that first.
    pub(crate) fn is_far_fetched(&self) -> bool {
        let has_words = !self.words.first.is_empty() || !self.words.last.is_empty();
        self.subject == Subject::EachFile || self.channel == Channel::OutputFirst || has_words
    }

    /// The same with several files in place of one, if that can be.
    pub(crate) fn as_list(&self) -> Option<Self> {
        (self.subject == Subject::File && !self.uses_stdin()).then(|| Self {
            subject: Subject::EachFile,
            spelling: Spelling::Name,
            ..self.clone()
        })
    }

    /// Whether the two differ only in what they name, and in how that is spelt.
    pub(crate) fn is_told_like(&self, other: &Self) -> bool {
        self.channel == other.channel && self.words == other.words
    }

    /// Whether the command runs in its own folder, as it would by hand. Otherwise it runs among the inputs.
    pub(crate) fn is_at_home(&self) -> bool {
        self.channel == Channel::Argument && self.spelling == Spelling::Absolute
    }

    pub(crate) fn uses_stdin(&self) -> bool {
        matches!(self.channel, Channel::Answer | Channel::TwoAnswers | Channel::Pipe)
    }

    /// A tool that takes `OUT IN...` may never end if an `IN` is a folder or is missing, as it is in the other ways.
    pub(crate) fn ends_with_input_files(&self) -> bool {
        self.channel == Channel::OutputFirst && matches!(self.subject, Subject::File | Subject::EachFile)
    }

    /// To follow "it is given".
    pub(crate) fn describe(&self) -> String {
        let subject = match self.subject {
            Subject::File => "the file's",
            Subject::Stem => "the file's bare",
            Subject::Folder | Subject::FolderAndSlash => "the folder's",
            Subject::EachFile => "each file's",
        };
        let spelling = match (self.spelling, self.subject) {
            (_, Subject::FolderAndSlash) => "name with a slash",
            (Spelling::Absolute, _) => "path",
            (Spelling::Name, _) => "name",
            (Spelling::Relative, _) => "relative path",
        };
        let channel = match (self.channel, &self.words.before_output) {
            (Channel::Argument, _) => String::new(),
            (Channel::TwoArguments, None) => " and then the output's".into(),
            (Channel::TwoArguments, Some(flag)) => format!(", and the output's after `{flag}`"),
            (Channel::OutputFirst, None) => ", with the output's before it".into(),
            (Channel::OutputFirst, Some(flag)) => format!(", with `{flag}` and the output's before it"),
            (Channel::Answer, _) => " on standard input".into(),
            (Channel::TwoAnswers, _) => " and then the output's on standard input".into(),
            (Channel::Pipe, _) => return "the file's text on standard input".into(),
        };
        let words = |lead: &str, words: &[String]| match words {
            [] => String::new(),
            _ => format!("{lead} `{}`", words.join(" ")),
        };
        let first = words(" after", &self.words.first);
        let last = words(", and then", &self.words.last);
        format!("{subject} {spelling}{first}{channel}{last}")
    }
}

impl Subject {
    pub(crate) fn is_usual(self) -> bool {
        matches!(self, Self::File | Self::Folder)
    }
}
