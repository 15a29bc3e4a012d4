//! A program's standard input and output.

use std::io::{self, IsTerminal, Read};

use hack_source::files::reason;
use hack_source::{Diagnostic, terminal};

const CHUNK: usize = 8 << 10;
/// The most output that is collected, and the most input that is kept for a replay.
const MOST_KEPT: usize = 16 << 20;

#[derive(Clone, Debug, Default)]
pub struct Console {
    input: Vec<u8>,
    /// How much of `input` has been read.
    position: usize,
    /// Whether standard input may have more.
    is_open: bool,
    has_dropped_input: bool,
    output: Vec<u8>,
    is_in_line: bool,
    /// Whether the program was stopped for printing to a closed pipe.
    is_cut_off: bool,
    sink: Sink,
}

#[derive(Clone, Copy, Debug, Default)]
enum Sink {
    #[default]
    Memory,
    Stream,
    Terminal,
    Nowhere,
}

impl Console {
    /// The process's own streams.
    pub fn standard() -> Self {
        let sink = if io::stdout().is_terminal() {
            Sink::Terminal
        } else {
            Sink::Stream
        };
        Self {
            is_open: true,
            sink,
            ..Self::default()
        }
    }

    /// It collects what is printed.
    pub fn with_input(input: impl Into<Vec<u8>>) -> Self {
        Self {
            input: input.into(),
            ..Self::default()
        }
    }

    /// A console that gives the same input again, and prints nothing.
    pub fn for_replay(&self) -> Option<Self> {
        (!self.has_dropped_input).then(|| Self {
            sink: Sink::Nowhere,
            ..Self::with_input(self.input.clone())
        })
    }

    /// `None` at the end of the input.
    pub fn read(&mut self) -> Result<Option<u8>, Diagnostic> {
        if self.position == self.input.len() && self.is_open {
            self.refill()?;
        }
        let byte = self.input.get(self.position).copied();
        self.position += usize::from(byte.is_some());
        Ok(byte)
    }

    fn refill(&mut self) -> Result<(), Diagnostic> {
        // A prompt must be seen before it can be answered.
        self.flush()?;
        if self.input.len() > MOST_KEPT {
            self.input.clear();
            self.position = 0;
            self.has_dropped_input = true;
        }
        let mut chunk = [0; CHUNK];
        let length = io::stdin().read(&mut chunk);
        let length =
            length.map_err(|error| Diagnostic::error(format!("cannot read standard input: {}", reason(&error))))?;
        self.input.extend(&chunk[..length]);
        self.is_open = length > 0;
        Ok(())
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.output.extend_from_slice(bytes);
        self.is_in_line = bytes.last() != Some(&b'\n');
        match self.sink {
            Sink::Memory if self.output.len() > MOST_KEPT => Err(Diagnostic::error(format!(
                "the program has printed more than {} MiB",
                MOST_KEPT >> 20
            ))),
            Sink::Stream if terminal::has_lost_reader() => {
                self.is_cut_off = true;
                Err(Diagnostic::error("nothing reads the program's output any more"))
            }
            Sink::Stream if self.output.len() < CHUNK => Ok(()),
            _ => self.flush(),
        }
    }

    pub(crate) fn is_cut_off(&self) -> bool {
        self.is_cut_off
    }

    pub(crate) fn flush(&mut self) -> Result<(), Diagnostic> {
        let result = match self.sink {
            Sink::Memory => return Ok(()),
            Sink::Nowhere => Ok(()),
            Sink::Stream | Sink::Terminal => terminal::print_bytes(&self.output),
        };
        self.output.clear();
        result
    }

    /// On a terminal, keeps the next message off the program's last line.
    pub(crate) fn end_line(&self) {
        if self.is_in_line && matches!(self.sink, Sink::Terminal) && io::stderr().is_terminal() {
            terminal::tell("\n");
        }
    }

    /// All that a console [with input](Self::with_input) has been given to print.
    pub fn printed(&self) -> &[u8] {
        &self.output
    }
}
