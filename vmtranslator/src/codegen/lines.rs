//! A list of statements with their origins. One origin serves a whole run of them, since fresh memory is slow.

use assembler::Statement;

use super::symbols::Symbol;

/// What a statement was made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// `count` VM commands in a row. Their size counts for the function of the command `payer`.
    Commands { first: u32, count: u32, payer: u32 },
    /// Code that the translator adds, by its description.
    Routine(&'static str),
}

impl Origin {
    pub(crate) fn commands(first: usize, count: usize) -> Self {
        Self::Commands {
            first: first as u32,
            count: count as u32,
            payer: first as u32,
        }
    }
}

#[derive(Default)]
pub(crate) struct Lines {
    statements: Vec<Statement<Symbol>>,
    /// Each origin, with the index of the first of its statements.
    runs: Vec<(Origin, usize)>,
}

impl Lines {
    /// Room that stays unused is never touched, and so costs less than growing.
    pub(crate) fn reserve_for(&mut self, commands: usize) {
        self.statements.reserve(5 * commands);
        self.runs.reserve(commands);
    }

    pub(crate) fn words(&self) -> usize {
        words(&self.statements)
    }

    /// All statements, in stretches that have one origin.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (Origin, &[Statement<Symbol>])> {
        let ends = self.runs.iter().skip(1).map(|run| run.1).chain([self.statements.len()]);
        let runs = self.runs.iter().zip(ends);
        runs.map(|(&(origin, start), end)| (origin, &self.statements[start..end]))
    }

    pub(crate) fn push(&mut self, statement: Statement<Symbol>, origin: Origin) {
        if self.runs.last().is_none_or(|run| run.0 != origin) {
            self.runs.push((origin, self.statements.len()));
        }
        self.statements.push(statement);
    }

    pub(crate) fn extend(&mut self, more: Self) {
        for (origin, run) in more.runs() {
            run.iter().for_each(|&statement| self.push(statement, origin));
        }
    }

    /// Gives the last statements the origin `new`, as far as they have `old`.
    pub(crate) fn amend_origin(&mut self, old: Origin, new: Origin) {
        if let Some(run) = self.runs.last_mut().filter(|run| run.0 == old) {
            run.0 = new;
        }
    }
}

pub(crate) fn words(statements: &[Statement<Symbol>]) -> usize {
    let is_word = |statement: &&Statement<Symbol>| !matches!(statement, Statement::Label(_));
    statements.iter().filter(is_word).count()
}
