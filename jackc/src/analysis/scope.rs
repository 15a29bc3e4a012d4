//! The variables that a subroutine can see.

use std::cell::Cell;

use hack_source::{Diagnostic, Report, Severity, Span, quote};
use rustc_hash::FxHashMap;

use super::meaning::{ClassId, Storage, VariableId};
use crate::codes;
use crate::syntax::{Class, Variable};

#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) parameters: &'a Table<'a>,
    pub(super) locals: &'a Table<'a>,
    pub(super) fields: &'a Table<'a>,
    pub(super) statics: &'a Table<'a>,
    /// A function has none, and so cannot see the fields.
    pub(super) has_object: bool,
}

impl<'a> Scope<'a> {
    pub(super) fn get(self, name: &str) -> Option<&'a Symbol> {
        self.tables().find_map(|table| table.get(name))
    }

    pub(super) fn names(self) -> impl Iterator<Item = &'a str> {
        self.tables().flat_map(|table| table.symbols.keys().copied())
    }

    /// In the order in which a name is looked for.
    fn tables(self) -> impl Iterator<Item = &'a Table<'a>> {
        let fields = self.has_object.then_some(self.fields);
        [self.parameters, self.locals]
            .into_iter()
            .chain(fields)
            .chain([self.statics])
    }
}

/// The variables of one storage.
pub(super) struct Table<'a> {
    class: &'a Class,
    /// As in the official compiler, a name that is declared again means the later variable.
    symbols: FxHashMap<&'a str, Symbol>,
}

pub(super) struct Symbol {
    pub(super) id: VariableId,
    pub(super) variable: Variable,
    pub(super) is_used: Cell<bool>,
}

impl<'a> Table<'a> {
    pub(super) fn new(id: ClassId, class: &'a Class, storage: Storage, report: &mut Report) -> Self {
        let mut symbols = FxHashMap::default();
        for (id, &variable) in storage.ids(id, class).zip(storage.variables(class)) {
            let is_used = Cell::new(false);
            let earlier = symbols.insert(class.text(variable.name), Symbol { id, variable, is_used });
            if let Some(first) = earlier {
                warn_of_twins(class, variable, first.variable, report);
            }
        }
        Self { class, symbols }
    }

    pub(super) fn get(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(name)
    }

    /// Warns of the variables that one in `stronger` hides.
    pub(super) fn check_hidden(&self, stronger: &Self, report: &mut Report) {
        for symbol in self.in_order() {
            if let Some(other) = stronger.get(self.class.text(symbol.variable.name)) {
                symbol.is_used.set(true);
                warn_of_twins(self.class, symbol.variable, other.variable, report);
            }
        }
    }

    pub(super) fn check_unused(&self, report: &mut Report) {
        let class = self.class;
        for symbol in self
            .in_order()
            .filter(|symbol| !symbol.is_used.get() && class.is_whole())
        {
            let name = symbol.variable.name;
            report.add_with(Severity::Advice, || {
                let message = format!("{} is never used", quote(class.text(name)));
                codes::UNUSED.warning(message).at(&class.source, name)
            });
        }
    }

    fn in_order(&self) -> impl Iterator<Item = &Symbol> {
        let mut symbols: Vec<_> = self.symbols.values().collect();
        symbols.sort_by_key(|symbol| symbol.id.index);
        symbols.into_iter()
    }
}

fn warn_of_twins(class: &Class, variable: Variable, other: Variable, report: &mut Report) {
    if !variable.is_doubtful && !other.is_doubtful {
        report.add_with(Severity::Warning, || declared_twice(class, variable.name, other.name));
    }
}

pub(super) fn declared_twice(class: &Class, name: Span, other: Span) -> Diagnostic {
    codes::DECLARED_TWICE
        .error(format!("{} is declared twice", quote(class.text(name))))
        .at(&class.source, name)
        .labelled(&class.source, other, "also declared here")
}
