//! Faults and remarks as values.

use crate::source::{Source, Span};
use crate::wording::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    /// A warning that is worth reading only when something goes wrong, or when a person is watching.
    Advice,
    Note,
}

/// One message: its cause, where it lies, and how it might be mended.
#[derive(Clone, Debug)]
pub struct Diagnostic(pub(crate) Box<Parts>);

#[derive(Clone, Debug)]
pub(crate) struct Parts {
    pub(crate) severity: Severity,
    /// A warning that the program halts or goes wrong, which lesser ones must not hide.
    pub(crate) is_grave: bool,
    pub(crate) message: String,
    /// The first is where the fault lies; the others have a part in it.
    pub(crate) places: Vec<Underline>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Underline {
    pub(crate) source: Source,
    pub(crate) span: Span,
    pub(crate) label: String,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self(Box::new(Parts {
            severity,
            is_grave: false,
            message: message.into(),
            places: Vec::new(),
            notes: Vec::new(),
            help: None,
        }))
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// Something that was done on the user's behalf.
    pub fn remark(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message)
    }

    pub fn at(self, source: &Source, span: Span) -> Self {
        self.labelled(source, span, "")
    }

    /// Adds a place, with words beside its underline.
    pub fn labelled(mut self, source: &Source, span: Span, label: impl Into<String>) -> Self {
        let label = label.into();
        self.0.places.push(match source.original_of(span) {
            Some((original, line)) => {
                let label = if label.is_empty() {
                    format!("at {}", quote(source.slice(span)))
                } else {
                    label
                };
                Underline {
                    source: original.clone(),
                    span: line,
                    label,
                }
            }
            None => Underline {
                source: source.clone(),
                span,
                label,
            },
        });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Offers `name` as the likely fix, if there is one.
    pub fn suggest(self, name: Option<&str>) -> Self {
        match name {
            Some(name) => self.help(format!("did you mean {}?", quote(name))),
            None => self,
        }
    }

    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How it might be mended, if that is known.
    #[doc(hidden)]
    pub fn likely_fix(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where the fault lies, if it lies in a file.
    pub fn place(&self) -> Option<(&Source, Span)> {
        self.0.places.first().map(|place| (&place.source, place.span))
    }
}
