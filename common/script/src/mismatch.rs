//! A line of output that is not the expected one.

use hack_source::{Diagnostic, Source, Span, printable};

use crate::column::{self, Column};
use crate::compare::{cell_matches, cells, line_matches};
use crate::machine::Value;
use crate::name::Name;

/// A line of output that differs from the `.cmp` file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// Counted from 1, headers included.
    pub line: usize,
    pub columns: Vec<String>,
    /// `None` if the `.cmp` file has ended.
    pub expected: Option<String>,
    pub actual: String,
    /// Set if the program was still working, and would have passed with this many steps.
    pub steps_needed: Option<u64>,
    /// What is known of the cause.
    pub causes: Vec<Diagnostic>,
    pub(crate) is_header: bool,
    pub(crate) is_web_edition: bool,
    pub(crate) comparison: Source,
    pub(crate) layout: Vec<Column>,
    pub(crate) has_firm_cause: bool,
}

impl Mismatch {
    /// The indexes of the columns that differ.
    pub fn differing(&self) -> Vec<usize> {
        let expected = cells(self.expected.as_deref().unwrap_or_default());
        let actual = cells(&self.actual);
        let matches = |index: usize| {
            Some(cell_matches(
                expected.get(index)?,
                actual.get(index)?,
                self.is_web_edition,
            ))
        };
        (0..expected.len().max(actual.len()))
            .filter(|&index| matches(index) != Some(true))
            .collect()
    }

    /// Where the expected line stands.
    pub fn place(&self) -> (&Source, Option<Span>) {
        (
            &self.comparison,
            self.comparison.line(self.line).filter(|_| self.expected.is_some()),
        )
    }

    /// Whether the causes say something that the official tools' users lack: a budget that ran out, or the VM command
    /// behind a translated instruction.
    pub fn has_firm_cause(&self) -> bool {
        self.steps_needed.is_some() || self.has_firm_cause
    }

    /// Adds a cause that is worth telling even a grading script.
    #[doc(hidden)]
    pub fn add_firm_cause(&mut self, cause: Diagnostic) {
        self.causes.push(cause);
        self.has_firm_cause = true;
    }

    /// Whether a row of values differs from one that was expected. Only then can the program be the cause.
    #[doc(hidden)]
    pub fn is_in_values(&self) -> bool {
        !self.is_header && self.expected.is_some()
    }

    /// The variables whose columns differ.
    #[doc(hidden)]
    pub fn differing_names(&self) -> Vec<Name> {
        let columns = self.differing().into_iter().filter_map(|index| self.layout.get(index));
        columns.map(|column| column.name.clone()).collect()
    }

    /// The first variable whose column differs, with the expected text and the actual one.
    #[doc(hidden)]
    pub fn first_difference(&self) -> Option<[&str; 3]> {
        let index = *self.differing().first().filter(|_| self.is_in_values())?;
        let expected = *cells(self.expected.as_ref()?).get(index)?;
        let actual = *cells(&self.actual).get(index)?;
        Some([&self.layout.get(index)?.name.text, expected.trim(), actual.trim()])
    }

    /// What a variable should have held.
    #[doc(hidden)]
    pub fn expected_number(&self, name: &Name) -> Option<i64> {
        let mut columns = self.layout.iter().zip(cells(self.expected.as_ref()?));
        let (column, cell) = columns.find(|(column, _)| column.name.text == name.text)?;
        column.read(cell, self.is_web_edition)
    }

    /// Whether the line would have matched, had the variables held these values.
    #[doc(hidden)]
    pub fn would_match(&self, value_of: impl Fn(&Name) -> Option<Value>) -> bool {
        let values: Option<Vec<_>> = self.layout.iter().map(|column| value_of(&column.name)).collect();
        let (Some(values), Some(expected)) = (values, &self.expected) else {
            return false;
        };
        let row = column::row(&self.layout, values, self.is_web_edition);
        line_matches(expected, &row, self.is_web_edition)
    }

    /// Expected against actual, a row for each column, with those that differ marked.
    pub fn table(&self) -> String {
        let Some(expected) = &self.expected else {
            return format!(
                "{} has no line {} to compare with\n{}\n",
                self.comparison.file_name(),
                self.line,
                printable(&self.actual)
            );
        };
        let expected = cells(expected);
        let actual = cells(&self.actual);
        let differing = self.differing();
        let cell = |cells: &[&str], index: usize| {
            cells.get(index).map_or("(none)".into(), |cell| {
                printable(cell.trim()).chars().take(60).collect()
            })
        };
        let mut rows = vec![[
            String::from(if self.is_header { "header" } else { "" }),
            "expected".into(),
            "actual".into(),
            String::new(),
        ]];
        for index in 0..expected.len().max(actual.len()).min(200) {
            let name = self.columns.get(index).map(|name| printable(name)).unwrap_or_default();
            let mark = if differing.contains(&index) { "<- differs" } else { "" };
            rows.push([name, cell(&expected, index), cell(&actual, index), mark.into()]);
        }
        let [first, second, third] = [0, 1, 2].map(|column| {
            rows.iter()
                .map(|row| row[column].chars().count().min(100))
                .max()
                .unwrap_or(0)
        });
        let line = |[name, expected, actual, mark]: &[String; 4]| {
            format!("{name:first$}  {expected:>second$}  {actual:>third$}  {mark}")
        };
        rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
    }
}
