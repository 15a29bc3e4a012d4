//! Assembly as an editor needs it: all that can be read of a file, with the place of each symbol.

use hack_source::{Report, Source, Span};

use crate::parse::read;
use crate::{Options, Statement};

#[derive(Clone, Debug)]
pub struct Tree {
    /// Each with the code of its line, which `(LOOP) D=M[x]` shares among three.
    pub statements: Vec<(Statement<Symbol>, Span)>,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// Without the blanks and comments that may stand inside it.
    pub name: String,
    pub span: Span,
}

/// Reports what the assembler does before it looks symbols up. A fault costs at most the rest of its line.
pub fn parse(source: &Source, options: Options, report: &mut Report) -> Tree {
    let tree = tree_of(source, options, report);
    match source.with_comments_ended() {
        Some(mended) => tree_of(&mended, options, &mut Report::new()),
        None => tree,
    }
}

fn tree_of(source: &Source, options: Options, report: &mut Report) -> Tree {
    let mut statements = Vec::new();
    read(source, options, report, |statement, site| {
        let statement = statement.map(|name| Symbol {
            span: site.span_of(&name, source),
            name: name.into_owned(),
        });
        statements.push((statement, site.line));
    });
    Tree { statements }
}
