//! Faults and remarks as values.

use crate::code::Code;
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
    code: Option<Code>,
    /// A warning that the program halts or goes wrong, which lesser ones must not hide.
    pub(crate) is_grave: bool,
    pub(crate) message: String,
    /// The first is where the fault lies; the others have a part in it.
    pub(crate) places: Vec<Underline>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
    fix: Option<Edit>,
}

/// A change to a file that does what a diagnostic's help says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edit {
    pub source: Source,
    /// What is replaced. It is empty where something is only put in.
    pub span: Span,
    pub text: String,
}

impl Edit {
    /// The text of the whole file afterwards.
    pub fn applied(&self) -> String {
        let mut text = self.source.text().to_owned();
        text.replace_range(self.span.range(), &self.text);
        text
    }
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
            code: None,
            is_grave: false,
            message: message.into(),
            places: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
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

    pub fn coded(mut self, code: Code) -> Self {
        self.0.code = Some(code);
        self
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

    /// As [`Diagnostic::suggest`], with the edit that writes `name` in place of `span`.
    pub fn respell(self, source: &Source, span: Span, name: Option<&str>) -> Self {
        match name {
            Some(name) => self.suggest(Some(name)).fixed_by(source, span, name),
            None => self,
        }
    }

    /// Offers to write `text` in place of `span`. Code that was compiled in memory is nobody's to edit.
    pub fn fixed_by(mut self, source: &Source, span: Span, text: impl Into<String>) -> Self {
        self.0.fix = source.original_of(span).is_none().then(|| Edit {
            source: source.clone(),
            span,
            text: text.into(),
        });
        self
    }

    pub fn code(&self) -> Option<Code> {
        self.0.code
    }

    pub fn fix(&self) -> Option<&Edit> {
        self.0.fix.as_ref()
    }

    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How it might be mended, if that is known.
    pub fn help_text(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where the fault lies, if it lies in a file.
    pub fn place(&self) -> Option<(&Source, Span)> {
        self.0.places.first().map(|place| (&place.source, place.span))
    }
}

impl Code {
    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).coded(self)
    }

    pub fn warning(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(message).coded(self)
    }

    pub fn remark(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::remark(message).coded(self)
    }
}
