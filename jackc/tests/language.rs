//! What Jack compiles to, and what is said about the rest.

use hack_source::{Report, Source};
use jackc::{Options, SourceMap, compile};

const OTHER: &str = "class Ball { field int y; constructor Ball new(int x) { let y = x; return this; } method void move() { return; } }";

fn run(members: &str) -> (Option<String>, String) {
    let mut report = Report::new();
    let classes = [
        Source::new("Main.jack", format!("class Main {{\n{members}\n}}\n")),
        Source::new("Ball.jack", OTHER),
    ];
    let code = compile(&classes, &Options::default(), &mut report)
        .ok()
        .map(|classes| classes[0].text().trim().replace('\n', "; "));
    (code, report.to_string())
}

fn in_function(statements: &str) -> (Option<String>, String) {
    run(&format!("function void f(int x, Ball b) {{\n{statements}\nreturn; }}"))
}

#[test]
fn the_code_is_the_books() {
    let (code, said) = run("field int a, b; static Array s; method int f(int x) { var Ball y; \
        while (x) { if (true) { let s[x] = -b + (\"A\"); } else { do y.move(); } } return f(a / 2); }");
    assert_eq!(said, "");
    assert_eq!(
        code.unwrap(),
        "function Main.f 1; push argument 0; pop pointer 0; label WHILE_EXP0; push argument 1; not; if-goto WHILE_END0; \
         push constant 0; not; if-goto IF_TRUE0; goto IF_FALSE0; label IF_TRUE0; push argument 1; push static 0; add; \
         push this 1; neg; push constant 1; call String.new 1; push constant 65; call String.appendChar 2; add; \
         pop temp 0; pop pointer 1; push temp 0; pop that 0; goto IF_END0; label IF_FALSE0; push local 0; \
         call Ball.move 1; pop temp 0; label IF_END0; goto WHILE_EXP0; label WHILE_END0; \
         push pointer 0; push this 0; push constant 2; call Math.divide 2; call Main.f 2; return"
    );
}

#[test]
fn each_fault_has_its_place_and_its_fix() {
    for (statements, parts) in [
        (
            "var int count; let count = cuont;",
            &["Main.jack:3:28", "did you mean `count`?"][..],
        ),
        ("let b = Ball.new();", &["takes 1 argument, but is given 0"]),
        ("do Ball.move();", &["without an object"]),
        ("do b.new(1);", &["not a method"]),
        ("do b.mvoe();", &["did you mean `move`?"]),
        ("let x = this;", &["no `this`"]),
        ("let x = 40000;", &["`~25535`"]),
        ("let x = 1 // one\nlet x = 2;", &["expected `;`", "Main.jack:3:9"]),
        ("x = 1;", &["begins with `let`"]),
        ("b.move();", &["begins with `do`"]),
        ("int y;", &["declared with `var`"]),
        ("let x += 1;", &["no `+=`"]),
        ("if (x <= 1) { }", &["Main.jack:3:8", "no `<=`"]),
        ("if (x == 1) { }", &["single `=`"]),
        ("if (x != 1) { }", &["`~(a = b)`"]),
        ("if (x) { } else if (x) { }", &["no `else if`"]),
        ("if (x) return;", &["braces are needed"]),
        ("let x = (1 + 2;", &["expected `)`"]),
        ("let x = 'a';", &["no character constants"]),
        ("let x = \"open;", &["Main.jack:3:9", "not closed"]),
        (
            "let x = ;\nwhile (x) { do 5; }\nlet = 3;",
            &["Main.jack:3:9", "Main.jack:4:16", "Main.jack:5:5"],
        ),
        (
            &format!("let x = {}1{};", "(".repeat(9999), ")".repeat(9999)),
            &["at most 100 deep"],
        ),
    ] {
        let (code, said) = in_function(statements);
        assert!(
            code.is_none() && parts.iter().all(|part| said.contains(part)),
            "{statements}:\n{said}"
        );
    }
    for (members, part) in [
        ("function int f(int x) { if (x) { return 1; } }", "without a `return`"),
        ("field int a; function int f() { return a; }", "used in a function"),
        ("constructor Main new() { return 0; }", "`return this;`"),
        (
            "function void f() { return; } method void f() { return; }",
            "declared twice",
        ),
        (
            "  function void f() {\n    if (true) {\n      return;\n  }",
            "Main.jack:3:15",
        ),
    ] {
        let (code, said) = run(members);
        assert!(code.is_none() && said.contains(part), "{members}:\n{said}");
    }
}

#[test]
fn what_the_official_compiler_accepts_is_at_most_a_warning() {
    for (statements, part) in [
        ("var int spare;", "`spare` is never used"),
        ("let x = x + 1 * 2;", "reads this as `(x + 1) * 2`"),
        ("let x = x < 1 | x > 2;", "reads this as `(x < 1 | x) > 2`"),
        ("do Output.printInt(1, 2);", "takes 1 argument"),
        ("do Memory.dealloc(b);", "did you mean `deAlloc`?"),
        ("do Ouput.println();", "did you mean `Output`?"),
        ("var int x; let x = 1;", "declared twice"),
        ("let x = 1.5;", "no fractions"),
    ] {
        let (code, said) = in_function(statements);
        assert!(
            code.is_some() && said.starts_with("warning") && said.contains(part),
            "{statements}:\n{said}"
        );
    }
    assert!(
        run("function int f(int x) { while (x) { return 1; } }")
            .1
            .starts_with("warning")
    );
    assert_eq!(
        in_function("let x = x * 2 + 1 - x & 7; if (x & 1 = 0) { while (true) { } }").1,
        ""
    );
}

#[test]
fn the_source_map_leads_from_each_command_to_its_statement() {
    let mut options = Options::default();
    options.source_map = true;
    let class = Source::new(
        "a/Main.jack",
        "class Main {\nfunction void f() {\nwhile (1) {\ndo Main.f();\n}\nreturn; } }",
    );
    let code = compile(&[class], &options, &mut Report::new()).unwrap().remove(0);
    let code = Source::new("Main.vm", format!("// Handed in by team 4\n{}", code.text()));
    let map = SourceMap::of(&code).unwrap();
    let origin = |command| {
        map.origin(1 + code.text().lines().position(|line| line == command).unwrap())
            .unwrap()
    };
    assert_eq!(
        ["function Main.f 0", "call Main.f 0", "goto WHILE_EXP0", "return"].map(origin),
        [2, 4, 3, 6].map(|line| ("Main.jack", line))
    );
}

#[test]
fn what_only_the_official_compiler_refuses_is_a_warning() {
    let locals = "var int i; var char c; var boolean t; var Array a;";
    for (statements, refusal) in [
        ("if (t = true) { }", Some("a `boolean` after a `boolean`")),
        ("let i = i + c;", Some("a `char` after an `int`")),
        ("let t = t & 1;", Some("a number after a `boolean`")),
        ("let a[null] = 1;", Some("`null` or `this` after a number")),
        (
            "let a = \"s\" + a;",
            Some("a variable or a call after a string constant"),
        ),
        ("let i = true;", Some("to give a `boolean` to an `int`")),
        ("let c = i;", Some("to give an `int` to a `char`")),
        ("let i = 1; var int late;", Some("a `var` after a statement")),
        (
            "let i = i + (c); let t = i; let c = 65 + c; let t = t & t; let i = (true);",
            None,
        ),
    ] {
        let (code, said) = in_function(&format!("{locals} {statements}"));
        let found = said.split_once("the official compiler refuses ").map(|(_, rest)| rest);
        assert!(
            code.is_some() && found.is_some() == refusal.is_some(),
            "{statements}: {said}"
        );
        assert!(found.unwrap_or("").starts_with(refusal.unwrap_or("")), "{said}");
    }
    for (member, part) in [
        (
            "function void f() { while (true) { } }",
            "may be passed without a `return`",
        ),
        (
            "field int x; constructor int new() { return this; }",
            "write `constructor Main`",
        ),
        (
            "field int x; constructor Main new() { return (this); }",
            "write `return this;`",
        ),
        ("constructor Main new() { return this; }", "error 5"),
    ] {
        let (code, said) = run(member);
        assert!(code.is_some() && said.contains(part), "{said}");
    }
}
