//! Each kind of edit that a diagnostic offers makes that diagnostic go away.

use hack_hardware::{Edition, Library};
use hack_source::files::Memory;
use hack_source::{Report, Source};
use hackemu::script::{Script, Settings};

/// In a case, `«wrong|right»` is where the edit lies.
fn check(path: &str, cases: &[impl AsRef<str>], read: impl Fn(&Source, &mut Report)) {
    let said = |text: &str| {
        let mut report = Report::new();
        read(&Source::new(path, text), &mut report);
        report
    };
    for case in cases {
        let [before, wrong, right, after] = Vec::from_iter(case.as_ref().split(['«', '|', '»']))[..] else {
            panic!("{} marks no edit", case.as_ref());
        };
        let report = said(&[before, wrong, after].concat());
        let fixable = report.diagnostics().iter().find_map(|it| Some((it.code()?, it.fix()?)));
        let (code, edit) = fixable.unwrap_or_else(|| panic!("no edit for {}:\n{report}", case.as_ref()));
        assert_eq!(edit.applied(), [before, right, after].concat());
        let report = said(&edit.applied());
        let is_gone = report.diagnostics().iter().all(|it| it.code() != Some(code));
        assert!(is_gone && report.first_error().is_none(), "{report}");
    }
}

#[test]
fn assembly() {
    let cases = [
        "(LOOP«|)» // x",
        "«LOOP:|(LOOP)»",
        "«#|//» a b",
        "«/|//» a",
        "«D,JMP|D;JMP»",
        "D=«D+MM|D+M»",
        "  «@-5|@5\n  A=-A»",
        "«@-32768|@32767\nA=!A»",
        "«@40000|@25535\nA=!A»",
        "(LOOP) @ «LOPP|LOOP»\n0;JMP",
    ];
    check("P.asm", &cases, |source, report| {
        let _ = assembler::assemble(source, Default::default(), report);
    });
}

#[test]
fn vm_code() {
    let cases = [
        "«PUSH|push» constant 1",
        "push «lcoal|local» 1",
        "push «arg|argument» 1",
        "label L\n«if–goto|if-goto» L",
        "«#|//» a b",
        "push local 1«;|»",
        "\tpush constant «-5|5\n\tneg»",
        "push constant «32768|32767\nnot»",
        "label LOOP\ngoto «LOPP|LOOP»",
        "function P.main 0\ncall «P.mian|P.main» 0",
        "function Game.run 0\ncall «Gmae|Game».run 0",
        "call «Mtah|Math».abs 1",
    ];
    check("P.vm", &cases, |source, report| {
        let _ = vmtranslator::vm::link(std::slice::from_ref(source), &Default::default(), report);
    });
}

#[test]
fn scripts() {
    let cases = ["load P.asm, «tciktock|ticktock»;", "load P.asm, «vmstep|ticktock»;"];
    check("P.tst", &cases, |source, report| {
        let script = Script::parse(source, report).unwrap();
        script.run(&Memory::new().with("P.asm", "@0"), &Settings::default(), report);
    });
}

#[test]
fn chips() {
    let parts = [
        "Not(in=a, out=out)«|;» // x\n",
        "Not(in=a, out=x)«|;» Not(in=x, out=out);",
        "Not(in=a, out=x)«,|;» Not(in=x, out=out);",
        "Not(in=a, out=out«,|» );",
        "«not|Not»(in=a, out=out);",
        "Not(«inn|in»[0]=a, out=out);",
        "Not(in=«bsu|bus»[0], out=out);",
        "Not(in=«0|false», out=out);",
        "Not(in=«1|true», out=out);",
        "Not(in=true«[0]|», out=out);",
        "Not(in=a, out=«not_a|notA»);",
        "Not(in=bus[3«|]», out=out);",
        "Or8Way(in=bus[«7..0|0..7»], out=out);",
    ];
    let heads = [
        "«chip|CHIP» P { IN a; OUT out; PARTS: }",
        "CHIP «Q|P» { IN a; OUT out; PARTS: }",
        "CHIP P { «in|IN» a; OUT out; PARTS: }",
        "CHIP P { IN a; «Out|OUT» out; PARTS: }",
        "CHIP P { IN a«|;»\nOUT out; PARTS: }",
        "CHIP P { IN a; OUT out«|;» PARTS: }",
        "CHIP P { IN a; OUT out; «parts :|PARTS:» }",
        "CHIP P { IN a; OUT out; PARTS«|:» }",
        "CHIP P { IN a; OUT out; PARTS:«| »Not(in=a, out=out); }",
        "CHIP P { IN in; OUT out; BUILTIN «Nott|Not»; }",
    ];
    let read = |source: &Source, report: &mut Report| {
        let files = Memory::new().with("P.hdl", source.text());
        let _ = Library::open(&files, source.path(), &[], Edition::Desktop, report);
    };
    check("P.hdl", &heads, read);
    check(
        "P.hdl",
        &parts.map(|it| format!("CHIP P {{ IN a, bus[8]; OUT out; PARTS: {it} }}")),
        read,
    );
}
