//! Compares an analyzer's XML with ours. As for the course's TextComparer, blanks do not count; nor do line ends.

use hack_machine::codes;
use hack_source::{Diagnostic, quote};
use jackc::xml::Tree;

/// What each element holds, by the book's grammar.
const RULES: [(&str, &str); 15] = [
    ("class", "'class' className '{' classVarDec* subroutineDec* '}'"),
    ("classVarDec", "('static' | 'field') type varName (',' varName)* ';'"),
    (
        "subroutineDec",
        "('constructor' | 'function' | 'method') ('void' | type) name '(' parameterList ')' subroutineBody",
    ),
    ("parameterList", "(type varName (',' type varName)*)?"),
    ("subroutineBody", "'{' varDec* statements '}'"),
    ("varDec", "'var' type varName (',' varName)* ';'"),
    ("statements", "statement*"),
    ("letStatement", "'let' varName ('[' expression ']')? '=' expression ';'"),
    (
        "ifStatement",
        "'if' '(' expression ')' '{' statements '}' ('else' '{' statements '}')?",
    ),
    ("whileStatement", "'while' '(' expression ')' '{' statements '}'"),
    ("doStatement", "'do' (name '.')? name '(' expressionList ')' ';'"),
    ("returnStatement", "'return' expression? ';'"),
    ("expression", "term (op term)*"),
    (
        "term",
        "constant | varName ('[' expression ']')? | (name '.')? name '(' expressionList ')' | '(' expression ')' | unaryOp term",
    ),
    ("expressionList", "(expression (',' expression)*)?"),
];

pub struct Difference {
    /// How much was right before it.
    pub share: f64,
    pub element: &'static str,
    pub diagnostic: Diagnostic,
}

/// `xml` has the trees in a row.
pub fn compare_trees(trees: &[Tree], xml: &str) -> Result<(), Difference> {
    let actual = with_end_tags(&squeezed(xml));
    let mut rest = actual.as_str();
    let lines: Vec<_> = trees
        .iter()
        .flat_map(|tree| tree.lines.iter().map(move |line| (tree, line)))
        .collect();
    for (done, (tree, line)) in lines.iter().enumerate() {
        let after = rest.strip_prefix(&squeezed(&line.text));
        let is_too_long = done + 1 == lines.len() && after.is_some_and(|after| !after.is_empty());
        if let Some(after) = after.filter(|_| !is_too_long) {
            rest = after;
            continue;
        }
        let message = match after {
            Some(after) => format!("expected the end of the XML, but found {}", first_item(after)),
            None => format!("expected {}, but found {}", quote(&line.text), first_item(rest)),
        };
        let (_, rule) = RULES
            .iter()
            .find(|(element, _)| *element == line.element)
            .expect("every element has a rule");
        let label = if line.is_token { "for this" } else { "before this" };
        let diagnostic = codes::WRONG_XML.error(message).labelled(&tree.source, line.span, label);
        return Err(Difference {
            share: done as f64 / lines.len() as f64,
            element: line.element,
            diagnostic: diagnostic.note(format!("{}: {rule}", line.element)),
        });
    }
    Ok(())
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// XML libraries write an empty element as `<parameterList/>`.
fn with_end_tags(xml: &str) -> String {
    let lists = ["parameterList", "expressionList", "statements"];
    lists.iter().fold(xml.to_owned(), |xml, name| {
        xml.replace(&format!("<{name}/>"), &format!("<{name}></{name}>"))
    })
}

/// A tag, or a token with its two tags.
fn first_item(xml: &str) -> String {
    if xml.is_empty() {
        return "nothing more".into();
    }
    if xml.starts_with("<?xml") {
        return "an XML declaration, which the course's files do not have".into();
    }
    let Some((tag, rest)) = xml.strip_prefix('<').and_then(|xml| xml.split_once('>')) else {
        return quote(xml);
    };
    let is_element = RULES.iter().any(|(element, _)| *element == tag);
    match rest.split_once(&format!("</{tag}>")) {
        Some((token, _)) if !is_element && token.len() < 60 => quote(&format!("<{tag}> {token} </{tag}>")),
        _ => quote(&format!("<{tag}>")),
    }
}
