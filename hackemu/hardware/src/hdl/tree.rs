//! What a `.hdl` file says.

use hack_source::{Source, Span};

use crate::Edition;

/// A chip before its parts have been looked up.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub(crate) source: Source,
    pub(crate) edition: Edition,
    pub name: Word,
    /// With their widths. That of a faulty pin is 0.
    pub inputs: Vec<(Word, usize)>,
    pub outputs: Vec<(Word, usize)>,
    pub parts: Vec<Use>,
    /// The class after `BUILTIN`, and the pins after `CLOCKED`. In the web IDE the class is the chip's own name.
    pub class: Option<Word>,
    pub clocked: Vec<Word>,
}

#[derive(Clone, Debug, Default)]
pub struct Word {
    pub text: String,
    /// With a pin's width.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Use {
    pub chip: Word,
    pub connections: Vec<Connection>,
    /// If it is not finished, up to whatever comes next.
    pub span: Span,
}

/// `pin=wire`: a pin of the part, and one of the chip around it. A wire that is still to come has an empty name.
#[derive(Clone, Debug)]
pub struct Connection {
    pub pin: Slice,
    pub wire: Slice,
}

#[derive(Clone, Debug, Default)]
pub struct Slice {
    pub name: String,
    pub bits: Option<Bits>,
    /// With its bits.
    pub span: Span,
}

/// The lowest bit and the highest.
pub type Bits = (usize, usize);

impl Declaration {
    pub(crate) fn empty(source: &Source) -> Self {
        Self {
            source: source.clone(),
            edition: Edition::default(),
            name: Word::default(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            parts: Vec::new(),
            class: None,
            clocked: Vec::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.name.text
    }

    /// The name of each part, and where it stands.
    pub fn parts(&self) -> impl Iterator<Item = (&str, Span)> {
        self.parts.iter().map(|part| (part.chip.text.as_str(), part.chip.span))
    }

    /// Where it names a `BUILTIN` class, if it does.
    pub fn built_in(&self) -> Option<Span> {
        self.class.as_ref().map(|class| class.span)
    }
}

impl Word {
    pub fn name_span(&self) -> Span {
        beginning(self.span, &self.text)
    }
}

impl Connection {
    pub fn span(&self) -> Span {
        self.pin.span.to(self.wire.span)
    }
}

impl Slice {
    pub fn name_span(&self) -> Span {
        beginning(self.span, &self.name)
    }
}

/// The place of `name`, with which `span` begins.
pub(super) fn beginning(span: Span, name: &str) -> Span {
    let span = span.range();
    Span::new(span.start, span.end.min(span.start + name.len()))
}
