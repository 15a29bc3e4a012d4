//! What an editor gets of a file that is half typed: a fault costs only the item that it is in.

use fastrand::Rng;
use hack_hardware::{Edition, hdl};
use hack_source::{Report, Source, Span};

/// The text without its `«` and `»`, and what those enclosed.
fn unmarked(marked: &str) -> (String, Vec<Span>) {
    let mut text = String::new();
    let mut names = Vec::new();
    for piece in marked.split('«') {
        let (name, rest) = piece.split_once('»').unwrap_or(("", piece));
        names.extend((!name.is_empty()).then(|| Span::new(text.len(), text.len() + name.len())));
        text.extend([name, rest]);
    }
    (text, names)
}

fn damaged(rng: &mut Rng, item: &str) -> String {
    const SLIPS: [&str; 15] = [
        "(", ")", "[", "]", "{", "}", ",", ";", "=", "\"", "/*", "?", " ", "é", "\n",
    ];
    let mut characters = Vec::from_iter(unmarked(item).0.chars());
    let at = rng.usize(..characters.len());
    match rng.u8(..3) {
        0 => characters.truncate(at),
        1 => drop(characters.remove(at)),
        _ => drop(characters.splice(at..at, rng.choice(SLIPS).unwrap().chars())),
    }
    String::from_iter(characters)
}

type Names = dyn Fn(&Source, &mut Report) -> Vec<Span>;

/// Exactly the marked names must be found.
fn check(marked: &str, names: &Names) -> Report {
    let (text, expected) = unmarked(marked);
    let mut report = Report::new();
    assert_eq!(names(&Source::new("File", text), &mut report), expected, "{marked}");
    report
}

/// Each line of the good file is an item. Those between the first and the last few are drawn at random.
fn check_damage(head: &[&str], items: &[&str], tail: &[&str], names: &Names) {
    let good = [head, items, tail].concat().join("\n");
    assert_eq!(check(&good, names).to_string(), "");
    for seed in hack_testing::seeds(2000) {
        let rng = &mut Rng::with_seed(seed);
        let drawn = Vec::from_iter((0..4).map(|_| *rng.choice(items).unwrap()));
        let mut lines = [head, &drawn, tail].concat();
        let index = rng.usize(..lines.len());
        let broken = damaged(rng, lines[index]);
        lines[index] = &broken;
        let (text, expected) = unmarked(&lines.join("\n"));
        let found = names(&Source::new("File", &*text), &mut Report::new());
        assert!(expected.iter().all(|name| found.contains(name)), "seed {seed}:\n{text}");
    }
}

fn in_assembly(source: &Source, report: &mut Report) -> Vec<Span> {
    let mut names = Vec::new();
    for (statement, _) in assembler::syntax::parse(source, Default::default(), report).statements {
        statement.map(|symbol| names.push(symbol.span));
    }
    names
}

#[test]
fn assembly() {
    let items = [
        "(«LOOP»)",
        "  @«é.1» // x",
        "@ «a b»",
        "( «A» )(«A») @«A»",
        "(«D»)D=M[«D»]",
        "0;JMP",
        "@7",
    ];
    check_damage(&[], &items, &[], &in_assembly);
    check(
        "/* x */ @/* x */«x/* y */y» /* x */\n@«z» /*/ open\n(«L»)",
        &in_assembly,
    );
}

fn in_vm_code(source: &Source, report: &mut Report) -> Vec<Span> {
    let tree = vmtranslator::vm::parse(source, Default::default(), report);
    let names = tree.lines.iter().filter_map(|line| line.name());
    names.chain(tree.broken.concat()).collect()
}

#[test]
fn vm_code() {
    let items = [
        "function «Main.f» 2",
        "  call\t«call» 0 // x",
        "label «é»",
        "goto «L»",
        "if-goto «L»",
        "pop temp 0",
    ];
    check_damage(&[], &items, &[], &in_vm_code);
    check("goto «L» /* open\n«call» «Main.»\n«push» «lcoal» «1»\n", &in_vm_code);
}

fn in_script(source: &Source, report: &mut Report) -> Vec<Span> {
    let tree = hack_script::parse(source, &hack_hardware::script::LANGUAGE, report);
    let mentions = tree.all_commands().flat_map(|command| &command.mentions);
    mentions.map(|mention| mention.span).collect()
}

#[test]
fn scripts() {
    let head = [
        "load «A.hdl»,",
        "output-list «in»%B1.1.1 «PC[]» %D1.6.1 «out»;",
        "repeat 3 {",
        "while «out» <> 5 {",
    ];
    let items = [
        "set «in» %B1,",
        "compare-to \"«a b.cmp»\",",
        "ROM32K load «P.hack»;",
        "tick, tock, output;",
    ];
    check_damage(&head, &items, &["}", "}", "set «a» 1;"], &in_script);
    check("set «a»\nwhile «b» <\nset «c» 1; /* open\nload «A.»", &in_script);
}

fn in_chip(edition: Edition) -> impl Fn(&Source, &mut Report) -> Vec<Span> {
    move |source, report| {
        let chip = hdl::parse(source, edition, report);
        let mut names = vec![chip.name.name_span()];
        names.extend(chip.inputs.iter().chain(&chip.outputs).map(|(pin, _)| pin.name_span()));
        for part in &chip.parts {
            names.push(part.chip.name_span());
            let sides = part.connections.iter().flat_map(|it| [&it.pin, &it.wire]);
            names.extend(sides.filter(|side| !side.name.is_empty()).map(hdl::Slice::name_span));
        }
        names
    }
}

#[test]
fn chips() {
    let head = ["CHIP «Foo» {", "IN «a», «b»[16];", "OUT «out»[2], «é»;", "PARTS:"];
    let items = [
        "«Not»(«in»=«a», «out»=«x»); // y",
        "«Mux» («a»[0..7] = «b»[8..15], «sel»=«true»);",
        "«INC»(«i»=«OUT1»);",
    ];
    for edition in [Edition::Desktop, Edition::Web] {
        check_damage(&head, &items, &["}"], &in_chip(edition));
        for half in [
            "«Mux»(«a»=«x», ",
            "«Mux»(«a»=«x», «b»",
            "«Mux»(«a»=, «b»=«y»[",
            "«Mux» «a»=«x»);",
            "«Mu»",
        ] {
            let text = format!("CHIP «Foo» {{ IN «a» OUT «b»[; PARTS:\n{half}\n«Not»(«in»=«a»);");
            assert!(check(&text, &in_chip(edition)).first_error().is_some());
        }
    }
}

#[test]
fn a_half_typed_part_holds_the_cursor() {
    let text = "CHIP Foo { PARTS: Mux(a=x, b=  ";
    let chip = hdl::parse(&Source::new("Foo.hdl", text), Edition::Desktop, &mut Report::new());
    assert_eq!(chip.parts[0].span.range().end, text.len());
    assert_eq!(
        chip.parts[0].connections[1].wire.span,
        Span::new(text.len(), text.len())
    );
}
