//! What a name can stand for.

use hack_source::Span;

use crate::syntax::{Class, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClassId {
    /// By its index among the sources.
    Own(usize),
    /// One of the book's interface to the OS.
    Os(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SubroutineId {
    pub class: ClassId,
    pub(crate) index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId {
    pub class: ClassId,
    pub storage: Storage,
    pub(crate) index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Storage {
    Static,
    Field,
    Parameter(SubroutineId),
    Local(SubroutineId),
}

impl Storage {
    pub(super) fn variables(self, class: &Class) -> &[Variable] {
        match self {
            Self::Static => &class.statics,
            Self::Field => &class.fields,
            Self::Parameter(owner) => &class.subroutines[owner.index].parameters,
            Self::Local(owner) => &class.subroutines[owner.index].locals,
        }
    }

    pub(super) fn ids(self, id: ClassId, class: &Class) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.variables(class).len()).map(move |index| VariableId {
            class: id,
            storage: self,
            index,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Class(ClassId),
    Subroutine(SubroutineId),
    Variable(VariableId),
}

impl Definition {
    pub(super) fn all_in(id: ClassId, class: &Class) -> impl Iterator<Item = Self> {
        let subroutines = (0..class.subroutines.len()).map(move |index| SubroutineId { class: id, index });
        let in_subroutines = subroutines
            .clone()
            .flat_map(|it| [Storage::Parameter(it), Storage::Local(it)]);
        let storages = [Storage::Static, Storage::Field].into_iter().chain(in_subroutines);
        let variables = storages.flat_map(move |storage| storage.ids(id, class));
        let members = subroutines.map(Self::Subroutine).chain(variables.map(Self::Variable));
        [Self::Class(id)].into_iter().chain(members)
    }
}

/// A use of a name.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub span: Span,
    pub meaning: Meaning,
}

/// A class or a subroutine has no definition if it is not among the sources. It may yet come as VM code.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Variable(VariableId),
    Class(Option<ClassId>),
    Subroutine {
        /// Before the dot, in the declaration of the variable before the dot, or else in the class's own heading.
        class_name: Span,
        definition: Option<SubroutineId>,
    },
}

impl Meaning {
    /// That of a name, among references in the order of their text.
    pub(crate) fn of(name: Span, references: &[Reference]) -> Option<Self> {
        let found = references.binary_search_by_key(&name.range().start, |it| it.span.range().start);
        Some(references[found.ok()?].meaning)
    }

    pub fn definition(self) -> Option<Definition> {
        match self {
            Self::Variable(id) => Some(Definition::Variable(id)),
            Self::Class(id) => id.map(Definition::Class),
            Self::Subroutine { definition, .. } => definition.map(Definition::Subroutine),
        }
    }
}
