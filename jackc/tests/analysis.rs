//! What the compiler can tell of names, also in broken text, and the edits that it offers.

use fastrand::Rng;
use hack_source::{Report, Source};
use jackc::analysis::{Analysis, Definition};

const MAIN: &str = "/** The game. */
class Main {
    /** The best so far. */
    static int best;
    field Ball ball;

    /** Plays once. */
    method int play(int best, Array keys) {
        var Ball spare;
        let spare = Ball.new(best);
        while (keys[best] > 0) {
            if (ball.isOut()) {
                do spare.move(keys[1]);
            }
            do show();
        }
        return best;
    }

    method void show() {
        do Output.printInt(best);
        return;
    }
}
";
const BALL: &str = "class Ball {
    field int x;
    constructor Ball new(int start) { let x = start; return this; }
    method void move(int by) { let x = x + by; return; }
    method boolean isOut() { return x < 0; }
}
";

fn analyse(main: &str, report: &mut Report) -> Analysis {
    Analysis::of(
        &[Source::new("Main.jack", main), Source::new("Ball.jack", BALL)],
        &[],
        report,
    )
}

/// Of the name that `before` ends just before.
fn definition(analysis: &Analysis, before: &str) -> Definition {
    let main = analysis.classes().next().unwrap();
    let offset = analysis[main].source.text().find(before).unwrap() + before.len();
    analysis.definition_at(main, offset).expect(before)
}

/// Each use of a name in `Main`: its line, itself, and the declaration that it leads to.
fn resolved(analysis: &Analysis) -> Vec<(usize, String, String)> {
    let main = analysis.classes().next().unwrap();
    let references = analysis.references(main).iter().filter_map(|reference| {
        let (class, declaration) = analysis.declaration(reference.meaning.definition()?);
        let line = analysis[main].source.line_number(reference.span);
        Some((
            line,
            analysis[main].text(reference.span).into(),
            class.text(declaration).into(),
        ))
    });
    references.collect()
}

#[test]
fn a_name_leads_to_its_declaration_and_its_comment() {
    let mut report = Report::new();
    let analysis = analyse(MAIN, &mut report);
    assert_eq!(report.to_string(), "");
    for (before, declaration, comment) in [
        ("Ball.new(", "int best", None),
        ("printInt(", "static int best;", Some("/** The best so far. */")),
        ("if (", "field Ball ball;", None),
        ("    do spare.", "method void move(int by)", None),
        ("spare = ", "class Ball", None),
        ("    var ", "class Ball", None),
        ("class ", "class Main", Some("/** The game. */")),
        (
            "method int ",
            "method int play(int best, Array keys)",
            Some("/** Plays once. */"),
        ),
        ("}\n            do ", "method void show()", None),
        (
            "Output.",
            "function void printInt(int number)",
            Some("/** Prints a number at the cursor, and moves on. */"),
        ),
    ] {
        let (class, span) = analysis.declaration(definition(&analysis, before));
        assert_eq!(class.text(span), declaration);
        assert_eq!(class.doc_comment(span).map(|span| class.text(span)), comment);
    }
}

#[test]
fn the_uses_of_a_name_leave_out_its_namesakes() {
    let analysis = analyse(MAIN, &mut Report::new());
    let uses = |before| {
        let uses = analysis.uses(definition(&analysis, before));
        let places = uses.map(|(class, span)| {
            format!(
                "{}:{}",
                analysis[class].source.stem(),
                analysis[class].source.line_number(span)
            )
        });
        places.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(uses("static int "), "Main:21");
    assert_eq!(uses("play(int "), "Main:10 Main:11 Main:17");
    assert_eq!(uses("field "), "Main:5 Main:9 Main:10 Ball:3");
}

#[test]
fn a_call_that_is_half_typed_knows_its_object() {
    let mut report = Report::new();
    let analysis = analyse(&MAIN.replace("do show();", "do  spare."), &mut report);
    assert_eq!(report.diagnostics().len(), 1, "{report}");
    let (class, span) = analysis.declaration(definition(&analysis, "do  "));
    assert_eq!(class.text(span), "var Ball spare;");
}

#[test]
fn a_subroutine_with_a_broken_signature_keeps_its_own_variables() {
    for signature in [
        "method ()",
        "method void ()",
        "method show(",
        "metod void show()",
        "void show()",
    ] {
        let mut report = Report::new();
        let broken = format!("{signature} {{ var int spare; let  spare = 1;");
        let analysis = analyse(&MAIN.replace("method void show() {", &broken), &mut report);
        assert_eq!(report.diagnostics().len(), 1, "{report}");
        let (class, span) = analysis.declaration(definition(&analysis, "let  "));
        assert_eq!(class.text(span), "var int spare;");
    }
}

#[test]
fn what_is_guessed_of_broken_text_adds_no_message() {
    for (right, wrong) in [
        ("var Ball spare;", "var Ball Ball spare;"),
        ("var Ball spare;", "var Ball spare var Ball spare;"),
        ("    method void show", "var int spare; method void show"),
        ("while (keys[best] > 0) {", "while (.) { method ();"),
    ] {
        let mut report = Report::new();
        analyse(&MAIN.replace(right, wrong), &mut report);
        assert_eq!(report.diagnostics().len(), 1, "{report}");
    }
}

#[test]
fn a_broken_line_loses_only_itself() {
    let whole = resolved(&analyse(MAIN, &mut Report::new()));
    let lines = Vec::from_iter(MAIN.lines());
    let declares = |line: &str| {
        ["class", "static", "field", "method", "var", "/**"]
            .iter()
            .any(|it| line.trim().starts_with(it))
    };
    let mut broken = 0;
    for seed in hack_testing::seeds(2000) {
        let mut rng = Rng::with_seed(seed);
        let index = rng.usize(..lines.len());
        let line = lines[index];
        // A declaration loses only its punctuation, since other lines stand on its names.
        let kept = if declares(line) {
            line.trim_end_matches([';', '{'])
        } else {
            &line[..rng.usize(..=line.len())]
        };
        let added = rng
            .choice(["", "", " {", " }", " (", " \"", " #", " let", " do x."])
            .unwrap();
        let mut changed = lines.clone();
        let damaged = format!("{kept}{added}");
        changed[index] = &damaged;
        let mut report = Report::new();
        let analysis = analyse(&changed.join("\n"), &mut report);
        broken += usize::from(report.first_error().is_some());
        let found = resolved(&analysis);
        for (line, name, declaration) in whole.iter().filter(|it| it.0 != index + 1) {
            let start = declaration.trim_end_matches([';', ')']);
            let is_kept = found
                .iter()
                .any(|it| (it.0, &it.1) == (*line, name) && it.2.starts_with(start));
            assert!(is_kept, "`{damaged}` loses `{name}` in line {line}");
        }
        assert!(report.diagnostics().iter().all(|it| it.code().is_some()), "{report}");
    }
    assert!(broken > hack_testing::seeds(2000).count() / 2);
}

#[test]
fn an_edit_mends_what_it_is_offered_for() {
    for (right, wrong) in [
        ("let spare", "spare"),
        ("do show", "show"),
        ("do show();", "do show()"),
        ("keys[1]", "kyes[1]"),
        ("spare.move", "spare.mvoe"),
        ("Ball.new", "ball.new"),
        ("Output.print", "Outptu.print"),
        ("field Ball", "field Bal"),
    ] {
        let mut report = Report::new();
        analyse(&MAIN.replace(right, wrong), &mut report);
        let edit = report.diagnostics().iter().find_map(|it| it.fix());
        assert_eq!(edit.expect(wrong).applied(), MAIN);
    }
    for (wrong, right) in [
        ("int i;", "var int i;"),
        ("let best = 1 == 2;", "let best = 1 = 2;"),
        ("let best = 1 && 2;", "let best = 1 & 2;"),
        ("let best = 65535;", "let best = ~0;"),
    ] {
        let mut report = Report::new();
        analyse(&MAIN.replace("do show();", wrong), &mut report);
        let edit = report.first_error().and_then(|error| error.fix());
        assert_eq!(edit.expect(wrong).applied(), MAIN.replace("do show();", right));
    }
}
