//! The tool under test.

use hack_calling::samples::{ANALYZER, ASSEMBLER, COMPILER, TRANSLATOR};
use hack_calling::{Caller, Given, Job, Kind, Shared};
use hack_source::files::reason;

/// The files that a tool is given, all in one folder.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Input<'a> {
    /// The name and the text of each.
    pub files: &'a [(String, String)],
    /// Whether the tool is given the folder, which is called `Prog`, or else its first file.
    pub is_folder: bool,
    /// The extension of what it should write.
    pub wanted: &'static str,
}

pub trait Tool: Sync {
    /// What the tool wrote, or a sentence on why there is nothing. For Jack, that is its files in a row.
    fn run(&self, input: Input) -> Result<String, String>;

    /// What has been found out about how the tool is called, in sentences.
    fn notes(&self) -> Vec<String> {
        Vec::new()
    }
}

impl<F: Fn(Input) -> Result<String, String> + Sync> Tool for F {
    fn run(&self, input: Input) -> Result<String, String> {
        self(input)
    }
}

/// A tool of which it is found out, once, how it wants to be called.
pub struct Learning {
    assembler: Caller<Shared>,
    translator: Caller<Shared>,
    analyzer: Caller<Shared>,
    compiler: Caller<Shared>,
}

impl Learning {
    pub fn new(tool: Shared) -> Self {
        // A symbol that is built from the path is a mistake to report, and no reason to call the tool otherwise.
        let translator = Kind {
            lone: &TRANSLATOR.lone[..1],
            several: &TRANSLATOR.several[..1],
            ..TRANSLATOR
        };
        let caller = |kind| Caller::new(tool.clone(), kind);
        Self {
            assembler: caller(ASSEMBLER),
            translator: caller(translator),
            analyzer: caller(ANALYZER),
            compiler: caller(COMPILER),
        }
    }
}

impl Tool for Learning {
    fn run(&self, input: Input) -> Result<String, String> {
        let (caller, is_for_jack) = match input.wanted {
            "hack" => (&self.assembler, false),
            "xml" => (&self.analyzer, true),
            "vm" => (&self.compiler, true),
            _ => (&self.translator, false),
        };
        let files: Vec<_> = input
            .files
            .iter()
            .map(|(name, text)| (name.clone(), text.clone().into_bytes()))
            .collect();
        let given = if input.is_folder { Given::Folder } else { Given::File };
        // Whether a translator takes files and folders is asked one by one, so neither may stand in for the other.
        let job = Job {
            name: "Prog",
            files: &files,
            given,
            is_given_fixed: !is_for_jack,
            arguments: &[],
        };
        let attempt = caller.call(&job).map_err(|error| reason(&error))?;
        match &attempt.result {
            Ok(output) => Ok(output.text().to_owned()),
            Err(why) => Err(format!(
                "the tool {why}\n{}\n{}",
                attempt.transcript(),
                attempt.ran.last_lines()
            )),
        }
    }

    fn notes(&self) -> Vec<String> {
        [&self.assembler, &self.translator, &self.analyzer, &self.compiler]
            .map(Caller::notes)
            .concat()
    }
}
