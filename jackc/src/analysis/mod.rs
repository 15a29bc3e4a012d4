//! What the names of a program mean. The generator, the debugger and the grader ask this, and read no Jack themselves.
//!
//! ```
//! use hack_source::{Report, Source};
//! use jackc::analysis::Analysis;
//!
//! let text = "class Main { /** The best so far. */ static int score; function void main() { let score = ";
//! let analysis = Analysis::of(&[Source::new("Main.jack", text)], &[], &mut Report::new());
//! let main = analysis.classes().next().unwrap();
//! let score = analysis.definition_at(main, text.rfind("score").unwrap()).unwrap();
//! let (class, declaration) = analysis.declaration(score);
//! assert_eq!(class.text(declaration), "static int score;");
//! assert_eq!(class.text(class.doc_comment(declaration).unwrap()), "/** The best so far. */");
//! ```

mod calls;
mod checker;
mod directory;
mod expressions;
mod meaning;
mod names;
mod official;
mod scope;
mod statements;

use std::ops::Index;

use hack_source::{Diagnostic, Report, Source, Span};

use self::directory::Directory;
pub use self::meaning::{ClassId, Definition, Meaning, Reference, Storage, SubroutineId, VariableId};
pub use self::names::{Names, SubroutineNames};
pub use crate::parse::parse;
use crate::syntax::Damage;
pub use crate::syntax::{Class, Kind, Subroutine, Variable};

/// Classes that may call one another and the OS, however broken they are.
pub struct Analysis {
    classes: Vec<Class>,
    /// For each class, in the order of its text.
    references: Vec<Vec<Reference>>,
}

impl Analysis {
    /// Reports all that is wrong or doubtful. Calls to the `other_classes` are not checked.
    pub fn of(sources: &[Source], other_classes: &[String], report: &mut Report) -> Self {
        let classes = Vec::from_iter(sources.iter().map(|source| parse(source, report)));
        let directory = Directory::new(&classes, other_classes);
        let check = |(index, class): (usize, &Class)| {
            let mut unsaid = Report::new();
            let report = if class.damage == Damage::Outline {
                &mut unsaid
            } else {
                &mut *report
            };
            let mut references = Vec::new();
            let checked =
                report.gather(|report| references = checker::check(ClassId::Own(index), class, &directory, report));
            // What is refused here needs no word of the official compiler.
            if checked.is_ok() {
                official::check(class, &references, report);
            }
            references
        };
        let references = classes.iter().enumerate().map(check).collect();
        Self { classes, references }
    }

    /// Of one class by itself, with nothing said.
    pub fn of_class(source: &Source) -> (Self, ClassId) {
        let analysis = Self::of(std::slice::from_ref(source), &[], &mut Report::new());
        (analysis, ClassId::Own(0))
    }

    /// Those that were given, in their order.
    pub fn classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len()).map(ClassId::Own)
    }

    /// Every use of a name in a class, in the order of its text.
    pub fn references(&self, class: ClassId) -> &[Reference] {
        match class {
            ClassId::Own(index) => &self.references[index],
            ClassId::Os(_) => &[],
        }
    }

    /// The class and the subroutine of each call, as they are named, whether or not they exist.
    pub fn calls(&self, id: ClassId) -> impl Iterator<Item = (&str, &str)> {
        let class = &self[id];
        self.references(id)
            .iter()
            .filter_map(|reference| match reference.meaning {
                Meaning::Subroutine { class_name, .. } => Some((class.text(class_name), class.text(reference.span))),
                _ => None,
            })
    }

    /// The first thing that only the official compiler refuses, even where a [`Report`] would have no room for it.
    pub fn official_refusal(&self, id: ClassId) -> Option<Diagnostic> {
        let mut report = Report::new();
        official::check(&self[id], self.references(id), &mut report);
        report.diagnostics().first().cloned()
    }

    /// What the name at an offset stands for, be it used or declared there.
    pub fn definition_at(&self, id: ClassId, offset: usize) -> Option<Definition> {
        let touches = |span: Span| (span.range().start..=span.range().end).contains(&offset);
        match self.references(id).iter().find(|reference| touches(reference.span)) {
            Some(reference) => reference.meaning.definition(),
            None => Definition::all_in(id, &self[id]).find(|&definition| touches(self.name(definition).1)),
        }
    }

    /// Where the name of a definition is used.
    pub fn uses(&self, definition: Definition) -> impl Iterator<Item = (ClassId, Span)> {
        self.classes().flat_map(move |class| {
            let references = self.references(class).iter();
            let uses = references.filter(move |reference| reference.meaning.definition() == Some(definition));
            uses.map(move |reference| (class, reference.span))
        })
    }

    /// The name, where it is declared.
    pub fn name(&self, definition: Definition) -> (&Class, Span) {
        match definition {
            Definition::Class(id) => (&self[id], self[id].name),
            Definition::Subroutine(id) => (&self[id.class], self[id].name),
            Definition::Variable(id) => (&self[id.class], self[id].name),
        }
    }

    /// A class's heading, a subroutine's signature, or a variable's statement.
    pub fn declaration(&self, definition: Definition) -> (&Class, Span) {
        match definition {
            Definition::Class(id) => (&self[id], self[id].heading),
            Definition::Subroutine(id) => (&self[id.class], self[id].signature),
            Definition::Variable(id) => (&self[id.class], self[id].declaration),
        }
    }
}

impl Index<ClassId> for Analysis {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        match id {
            ClassId::Own(index) => &self.classes[index],
            ClassId::Os(index) => &directory::OS[index],
        }
    }
}

impl Index<SubroutineId> for Analysis {
    type Output = Subroutine;

    fn index(&self, id: SubroutineId) -> &Subroutine {
        &self[id.class].subroutines[id.index]
    }
}

impl Index<VariableId> for Analysis {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &id.storage.variables(&self[id.class])[id.index]
    }
}
