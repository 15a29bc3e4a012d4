//! Small programs that each aim at one known mistake. Simple ones come first, and later ones rely on those.

pub(crate) struct Probe {
    pub(crate) title: &'static str,
    /// How the lines begin whose translation is in doubt if this fails.
    pub(crate) doubts: &'static [&'static str],
    /// As [`super::case::Case::written`] reads it. `START` and `IDLE` begin and end a `Sys.init`.
    pub(crate) text: &'static str,
    /// What is known better from the probe's aim than from its result.
    pub(crate) mistake: Option<&'static str>,
}

const fn probe(title: &'static str, doubts: &'static [&'static str], text: &'static str) -> Probe {
    Probe {
        title,
        doubts,
        text,
        mistake: None,
    }
}

const fn aimed(
    title: &'static str,
    doubts: &'static [&'static str],
    text: &'static str,
    mistake: &'static str,
) -> Probe {
    Probe {
        title,
        doubts,
        text,
        mistake: Some(mistake),
    }
}

const ORDERINGS: &[&str] = &["gt", "lt"];
const JUMPS: &[&str] = &["goto L", "if-goto"];
const OVERFLOW: &str = "x - y overflows when the signs differ, so its sign does not say which is greater. If the signs differ, the negative one is the smaller; subtract only if they are the same";

#[rustfmt::skip]
pub(crate) const PROJECT_7: &[Probe] = &[
    probe("push constant", &["push"], "push constant 7; push constant 0; push constant 1; push constant 32767"),
    probe("add", &["add"], "push constant 9; push constant 30; push constant 12; add"),
    probe("sub", &["sub"], "push constant 9; push constant 30; push constant 12; sub"),
    probe("neg", &["neg"], "push constant 9; push constant 30; neg"),
    probe("not", &["not"], "push constant 9; push constant 30; not"),
    probe("and", &["and"], "push constant 9; push constant 12; push constant 10; and"),
    probe("or", &["or"], "push constant 9; push constant 12; push constant 10; or"),
    probe("eq", &["eq"], "push constant 5; push constant 5; eq; push constant 5; push constant 6; eq; push constant 6; push constant 5; eq"),
    probe("gt", &["gt"], "push constant 5; push constant 5; gt; push constant 5; push constant 6; gt; push constant 6; push constant 5; gt"),
    probe("lt", &["lt"], "push constant 5; push constant 5; lt; push constant 5; push constant 6; lt; push constant 6; push constant 5; lt"),
    probe("comparing negative numbers", ORDERINGS, "push constant 5; neg; push constant 6; neg; gt; push constant 5; neg; push constant 6; lt; push constant 0; push constant 6; neg; lt"),
    probe("pop local", &["pop local"], "push constant 9; push constant 21; pop local 0; push constant 22; pop local 3; push constant 23; pop local 12"),
    probe("push local", &["push local"], "push constant 21; pop local 0; push constant 23; pop local 12; push local 12; push local 0"),
    probe("argument", &["pop argument", "push argument"], "push constant 21; pop argument 0; push constant 22; pop argument 3; push argument 3; push argument 0"),
    probe("pointer", &["pop pointer", "push pointer"], "push constant 4000; pop pointer 0; push constant 5000; pop pointer 1; push pointer 0; push pointer 1"),
    probe("this", &["pop this", "push this"], "push constant 4000; pop pointer 0; push constant 21; pop this 0; push constant 22; pop this 300; push this 300; push this 0"),
    probe("that", &["pop that", "push that"], "push constant 5000; pop pointer 1; push constant 21; pop that 0; push constant 22; pop that 300; push that 300; push that 0"),
    probe("temp", &["pop temp", "push temp"], "push constant 21; pop temp 0; push constant 22; pop temp 7; push temp 7; push temp 0; push temp 3"),
    probe("static", &["pop static", "push static"], "push constant 21; pop static 1; push constant 22; pop static 0; push constant 23; pop static 11; push static 1; push static 11; push static 0"),
    aimed("gt where the difference overflows", ORDERINGS, "push constant 20000; push constant 20000; neg; gt; push constant 20000; neg; push constant 20000; gt; push constant 0; push constant 32767; not; gt", OVERFLOW),
    aimed("lt where the difference overflows", ORDERINGS, "push constant 20000; push constant 20000; neg; lt; push constant 20000; neg; push constant 20000; lt; push constant 32767; not; push constant 1; lt", OVERFLOW),
    aimed("comments and blank lines", &[], "// push constant 1; ; push constant 2 // add; push constant 3//four;    ", "a comment runs from `//` to the end of its line, also after a command, and a line may be blank"),
    aimed("blanks and tabs", &[], "  push constant 2; \tpush  constant\t3 \t; add\t// sum", "any run of blanks and tabs parts two words, and may stand at either end of a line"),
    aimed("Windows line ends", &[], "push constant 2\r; \r; push constant 3\r; add\r", "a line may end in `\\r\\n`, as the course's own files do; strip both"),
];

#[rustfmt::skip]
pub(crate) const PROJECT_8: &[Probe] = &[
    probe("goto", JUMPS, "goto LATER; push constant 1; label LATER; push constant 2"),
    probe("if-goto on true and false", &["if-goto"], "push constant 0; not; if-goto LATER; push constant 1; label LATER; push constant 0; if-goto LAST; push constant 2; label LAST; push constant 3"),
    probe("if-goto on other values", &["if-goto"], "push constant 2; if-goto LATER; push constant 1; label LATER; push constant 2; neg; if-goto LAST; push constant 2; label LAST; push constant 3"),
    aimed("the characters of a label", &[], "goto L_a.b:1; push constant 1; label L_a.b:1; push constant 2", "a label is made of letters, digits, `_`, `.` and `:`"),
    probe("the bootstrap", &["function"], "START; push constant 7; IDLE"),
    probe("locals", &["function"], "Sys.vm: function Sys.init 3; push local 2; IDLE"),
    probe("call", &["call"], "START; push constant 4000; pop pointer 0; push constant 5000; pop pointer 1; push constant 8; push constant 9; call Sys.f 2; IDLE; function Sys.f 0; label STAY; goto STAY"),
    probe("return", &["return"], "START; push constant 4000; pop pointer 0; push constant 5000; pop pointer 1; push constant 8; call Sys.f 1; IDLE; function Sys.f 0; push constant 6000; pop pointer 0; push constant 9; return"),
    probe("return without arguments", &["return"], "START; call Sys.f 0; push constant 1; IDLE; function Sys.f 0; push constant 9; return"),
    probe("return from above other values", &["return"], "START; push constant 8; push constant 9; call Sys.f 2; IDLE; function Sys.f 2; push constant 1; push argument 1; return"),
    probe("two calls of one function", &["call"], "START; push constant 1; call Sys.f 1; push constant 2; call Sys.f 1; IDLE; function Sys.f 0; push argument 0; return"),
    probe("nested calls", &["call"], "START; push constant 1; call Sys.f 1; IDLE; function Sys.f 1; push constant 2; call Sys.g 1; push argument 0; add; return; function Sys.g 0; push argument 0; return"),
    probe("one label in two functions", JUMPS, "START; call Sys.f 0; goto LATER; label LATER; push constant 1; IDLE; function Sys.f 0; goto LATER; label LATER; push constant 2; return"),
    probe("a label after a call", JUMPS, "START; goto LATER; call Sys.f 0; label LATER; push constant 1; IDLE; function Sys.f 0; push constant 2; return; goto IDLE; label IDLE; push constant 3; return"),
    probe("a call into another file", &["call Main", "call Left", "call Right"], "Main.vm: function Main.f 0; push constant 2; return | START; call Main.f 0; IDLE"),
    probe("one label in two files", JUMPS, "Main.vm: function Main.f 0; goto LATER; label LATER; push constant 2; return | START; call Main.f 0; goto LATER; label LATER; push constant 1; IDLE"),
    probe("statics in two files", &["pop static"], "Main.vm: function Main.f 0; push constant 2; pop static 0; push static 0; return | START; push constant 1; pop static 0; call Main.f 0; push static 0; IDLE"),
    aimed("statics in two functions of a file", &["pop static"], "START; push constant 1; pop static 0; call Sys.f 0; IDLE; function Sys.f 0; push static 0; return", "all functions of a file share its statics, so name them after the file"),
    probe("comparisons in two files", &["eq", "gt", "lt"], "Main.vm: function Main.f 0; push constant 2; push constant 2; eq; return | START; push constant 1; push constant 1; eq; call Main.f 0; IDLE"),
    probe("calls in two files", &["call"], "Main.vm: function Main.f 0; call Main.g 0; return; function Main.g 0; push constant 2; return | START; call Main.g 0; call Main.f 0; IDLE"),
    probe("recursion", &["call"], "START; push constant 3; call Sys.f 1; IDLE; function Sys.f 0; push argument 0; if-goto LATER; push constant 0; return; label LATER; push argument 0; push constant 1; sub; call Sys.f 1; push argument 0; add; return"),
    probe("many locals and arguments", &["function"], "START; push constant 1; push constant 2; push constant 3; push constant 4; push constant 5; push constant 6; call Sys.f 6; IDLE; function Sys.f 21; push argument 5; push local 20; add; return"),
];

/// Ten lines of the kinds that real programs are made of.
pub(crate) const TYPICAL_LINES: [&str; 2] = [
    "push local 1; push constant 7; add; pop local 2; push argument 0; push static 1; lt; not; push this 2; pop temp 0",
    "push local 1; push constant 7; add; pop local 2; push argument 0; push static 1; lt; push this 2; call Sys.f 2; pop temp 0",
];
