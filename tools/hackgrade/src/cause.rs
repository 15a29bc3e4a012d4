//! Why a test failed, in words that fit every student who has made the same mistake.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Results store only the words.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(from = "String", into = "String")]
pub(crate) enum Cause {
    /// The test passed, or the first grader marked it, which stored no causes.
    #[default]
    None,
    NothingHandedIn,
    NoTool,
    Missing(String),
    NotText,
    BuildFails,
    ToolOutOfTime,
    ToolOverLimit,
    ToolStops,
    NoOutput,
    DoesNotAssemble {
        has_path_in_symbol: bool,
    },
    DoesNotCompile,
    NotVmCode,
    UnfinishedClass(String),
    TooBig,
    TooSlow,
    EmulatorStops,
    WrongResult,
    /// Without its operand.
    WrongCommand(String),
    WrongXml(String),
    WrongVariable {
        subject: String,
        variable: String,
    },
    NotOfParts,
    ForbiddenPart,
    Chip(String, ChipFault),
    /// Worded by whoever found it, or read from stored results. Nothing is decided by it.
    Described(String),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ChipFault {
    DoesNotLoad,
    LacksVariable,
    NeverAnswers,
    WrongResult,
    Refuted,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => Ok(()),
            Self::NothingHandedIn => write!(f, "nothing was handed in"),
            Self::NoTool => write!(f, "no tool was handed in"),
            Self::Missing(what) => write!(f, "{what} is missing"),
            Self::NotText => write!(f, "a file is not plain text"),
            Self::BuildFails => write!(f, "the build fails"),
            Self::ToolOutOfTime => write!(f, "the tool runs out of time"),
            Self::ToolOverLimit => write!(f, "the tool goes over a limit"),
            Self::ToolStops => write!(f, "the tool stops with an error"),
            Self::NoOutput => write!(f, "the tool writes no output"),
            Self::DoesNotAssemble { .. } => write!(f, "the program does not assemble"),
            Self::DoesNotCompile => write!(f, "the program does not compile or link"),
            Self::NotVmCode => write!(f, "the output is not valid VM code"),
            Self::UnfinishedClass(class) => write!(f, "{class}.jack is not finished"),
            Self::TooBig => write!(f, "the program is too big"),
            Self::TooSlow => write!(f, "the program needs more steps than the test allows"),
            Self::EmulatorStops => write!(f, "the emulator stops the program"),
            Self::WrongResult => write!(f, "the program gives a wrong result"),
            Self::WrongCommand(command) => write!(f, "the assembly for `{command}` has the wrong effect"),
            Self::WrongXml(element) => write!(f, "the XML is wrong in `{element}`"),
            Self::WrongVariable { subject, variable } => write!(f, "{subject} gives a wrong `{variable}`"),
            Self::NotOfParts => write!(f, "the chip is not made of parts"),
            Self::ForbiddenPart => write!(f, "a part is not allowed"),
            Self::Chip(chip, ChipFault::DoesNotLoad) => write!(f, "{chip} does not load"),
            Self::Chip(chip, ChipFault::LacksVariable) => write!(f, "{chip} lacks what the script looks at"),
            Self::Chip(chip, ChipFault::NeverAnswers) => write!(f, "{chip} does not give what the script waits for"),
            Self::Chip(chip, ChipFault::WrongResult) => write!(f, "{chip} gives a wrong result"),
            Self::Chip(chip, ChipFault::Refuted) => {
                write!(f, "{chip} is wrong for an input that the script does not try")
            }
            Self::Described(words) => write!(f, "{words}"),
        }
    }
}

impl From<String> for Cause {
    fn from(words: String) -> Self {
        if words.is_empty() {
            Self::None
        } else {
            Self::Described(words)
        }
    }
}

impl From<Cause> for String {
    fn from(cause: Cause) -> Self {
        cut(&cause.to_string(), LONGEST_MESSAGE)
    }
}

/// A student's input could otherwise make a report of any size.
pub(crate) const LONGEST_MESSAGE: usize = 300;

pub(crate) fn cut(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
