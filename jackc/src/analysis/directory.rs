//! The subroutines that each class offers, so that calls can be resolved and checked.

use std::sync::LazyLock;

use hack_source::{Report, Source};
use rustc_hash::FxHashMap;

use super::meaning::{ClassId, SubroutineId};
use crate::parse::parse;
use crate::syntax::{Class, Damage, Subroutine};

macro_rules! interface {
    ($($class:literal),*) => {
        [$(Source::new(concat!($class, ".jack"), include_str!(concat!("../../os/api/", $class, ".jack")))),*]
    };
}

/// The book's interface to the OS: signatures and their comments.
pub(super) static OS: LazyLock<[Class; 8]> = LazyLock::new(|| {
    let sources = interface!(
        "Array", "Keyboard", "Math", "Memory", "Output", "Screen", "String", "Sys"
    );
    sources.map(|source| parse(&source, &mut Report::new()))
});

/// How far an entry can be relied on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trust {
    /// The class is compiled in this run, so a call that does not fit is wrong.
    Certain,
    /// It is the book's OS, but the program may be linked with another.
    Likely,
    /// It exists, but not all that it offers is known.
    Unknown,
}

pub(super) struct Entry<'a> {
    pub(super) id: Option<ClassId>,
    pub(super) trust: Trust,
    pub(super) subroutines: FxHashMap<&'a str, (SubroutineId, &'a Subroutine)>,
}

impl<'a> Entry<'a> {
    fn of(id: ClassId, class: &'a Class, trust: Trust) -> Self {
        let named = |(index, subroutine): (usize, &'a Subroutine)| {
            (
                class.text(subroutine.name),
                (SubroutineId { class: id, index }, subroutine),
            )
        };
        Self {
            id: Some(id),
            trust,
            subroutines: class.subroutines.iter().enumerate().map(named).collect(),
        }
    }
}

pub(super) struct Directory<'a>(FxHashMap<String, Entry<'a>>);

impl<'a> Directory<'a> {
    /// Of two classes of one name, the later in this function counts.
    pub(super) fn new(classes: &'a [Class], other_classes: &[String]) -> Self {
        let mut entries = FxHashMap::default();
        for (index, class) in OS.iter().enumerate() {
            entries.insert(class.source.stem(), Entry::of(ClassId::Os(index), class, Trust::Likely));
        }
        for name in other_classes {
            let entry = Entry {
                id: None,
                trust: Trust::Unknown,
                subroutines: FxHashMap::default(),
            };
            entries.insert(name.clone(), entry);
        }
        for (index, class) in classes.iter().enumerate() {
            let (name, trust) = match class.damage {
                Damage::None => (class.text(class.name).to_owned(), Trust::Certain),
                Damage::Parts => (class.text(class.name).to_owned(), Trust::Unknown),
                Damage::Outline => (class.source.stem(), Trust::Unknown),
            };
            entries.insert(name, Entry::of(ClassId::Own(index), class, trust));
        }
        Self(entries)
    }

    pub(super) fn get(&self, class: &str) -> Option<&Entry<'a>> {
        self.0.get(class)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Analysis;
    use crate::os;

    #[test]
    fn the_built_in_os_has_this_interface_and_its_classes_meet_only_through_it() {
        assert_eq!(OS.each_ref().map(|class| class.text(class.name)), os::CLASSES);
        for book in OS.iter() {
            // By itself, a class is checked against the interface of the others.
            let mut report = Report::new();
            let source = os::jack(book.text(book.name)).unwrap();
            let analysis = Analysis::of(&[source], &["Main".into()], &mut report);
            assert_eq!(report.to_string(), "");
            let ours = Entry::of(ClassId::Own(0), &analysis[ClassId::Own(0)], Trust::Certain);
            assert!(book.is_whole());
            for promised in &book.subroutines {
                let (_, made) = ours.subroutines[book.text(promised.name)];
                let shape = |it: &Subroutine| (it.kind, it.is_void, it.parameters.len());
                assert_eq!(shape(made), shape(promised), "{}", book.text(promised.signature));
                assert!(book.doc_comment(promised.signature).is_some());
            }
        }
    }
}
