//! Grading chips. The course's names stand for other jobs here, so that no file solves a project.

mod course;

use course::Course;

/// Each of the three must give 1 when all its inputs are 0.
fn course(rubric: &str) -> Course {
    let course = Course::new("");
    for chip in ["Not", "Xor", "Or8Way"] {
        let script = format!("load {chip}.hdl, output-file O.out, compare-to One.cmp, output-list out; eval, output;");
        course.write(&format!("chips/{chip}.tst"), script);
    }
    course.write("chips/One.cmp", "|out|\n| 1 |\n");
    std::fs::remove_file(course.path("rubric.toml")).unwrap();
    let (status, said) = course.hackgrade("init chips");
    assert!(status == 0 && said.contains("project 1, and has 3 tests"), "{said}");
    course.write(
        "rubric.toml",
        course.read("rubric.toml").replace("prove = false", rubric) + "[[ranking]]\nname = \"Size\"",
    );
    course
}

fn submit(course: &Course, student: &str, chips: &[(&str, &str)]) {
    for (path, body) in chips {
        let name = path.rsplit('/').next().unwrap();
        let inputs = if name == "Xor" {
            "a, b"
        } else if name == "Or8Way" {
            "in[8]"
        } else {
            "in"
        };
        course.write(
            &format!("class/{student}/{path}.hdl"),
            format!("CHIP {name} {{ IN {inputs}; OUT out; {body} }}"),
        );
    }
}

const ONE: &str = "PARTS: Nand(a=false, b=false, out=out);";
const BY_NOT: &str = "PARTS: Not(in=false, out=out);";
const BY_OR8WAY: &str = "PARTS: Or8Way(in=true, out=out);";

#[test]
fn each_chip_earns_by_itself() {
    // A student's chips, the score, and words of the results.
    type Row<'a> = (&'a [(&'a str, &'a str)], f64, &'a str, bool);
    let rows: [Row; 12] = [
        (
            &[("Not", ONE), ("Xor", "PARTS: not(in=a, out=out);")],
            10.0,
            "did you mean `Not`?",
            false,
        ),
        (
            &[("Not", ONE), ("Xor", BY_NOT), ("Or8Way", BY_NOT)],
            30.0,
            "\"gates\":3,",
            false,
        ),
        (
            &[("Not", "PARTS:"), ("Xor", BY_NOT), ("Or8Way", BY_NOT)],
            20.0,
            "Not gives a wrong `out`",
            false,
        ),
        (
            &[("Not", "PARTS: Nand(;"), ("Xor", BY_NOT)],
            10.0,
            "Or8Way.hdl is missing",
            false,
        ),
        (
            &[("Not", "BUILTIN Not;"), ("tools/builtInChips/Xor", ONE)],
            0.0,
            "`BUILTIN` line",
            false,
        ),
        (
            &[("Not", "PARTS: Mine(in=in, out=out);"), ("Mine", "BUILTIN Not;")],
            0.0,
            "Mine.hdl has a `BUILTIN`",
            false,
        ),
        (
            &[("Not", "PARTS: Mine(in=in, out=out);"), ("Mine", ONE)],
            10.0,
            "",
            false,
        ),
        (
            &[("Not", "PARTS: HalfAdder(a=true, sum=out);")],
            0.0,
            "it belongs to project 2",
            false,
        ),
        (
            &[("Not", BY_OR8WAY), ("Or8Way", BY_NOT)],
            10.0,
            "it comes after Not",
            false,
        ),
        (
            &[("Not", BY_OR8WAY), ("Or8Way", "PARTS: Nand(a=true, b=true, out=out);")],
            10.0,
            "has passed no test",
            true,
        ),
        (
            &[("old/Not", "PARTS: Nand(a=true, b=true, out=out);"), ("new/Not", ONE)],
            10.0,
            "would get 0",
            true,
        ),
        (
            &[("Xor", "PARTS: Or(in=false, out=out);"), ("Or", ONE)],
            0.0,
            "passes over the student's own",
            true,
        ),
    ];
    let course = course("");
    for (number, (chips, ..)) in rows.iter().enumerate() {
        submit(&course, &format!("s{number}"), chips);
    }
    course.hackgrade("run rubric.toml class");
    for (number, (_, score, words, is_flagged)) in rows.into_iter().enumerate() {
        let student = course.student(&format!("s{number}"));
        assert!(
            student["score"] == score && student.to_string().contains(words),
            "{student:#}"
        );
        assert_eq!(!student["attention"].is_null(), is_flagged, "{student:#}");
    }
    assert!(course.read("grades/gradebook.csv").contains("Size gates,Size rank"));
}

#[test]
fn a_rubric_can_ask_for_proof_and_name_the_parts() {
    let course = course("prove = true");
    course.write(
        "rubric.toml",
        course
            .read("rubric.toml")
            .replace("Xor.tst\"", "Xor.tst\"\nprove = false\nparts = [\"Nand\"]"),
    );
    submit(&course, "constant", &[("Not", ONE), ("Xor", ONE)]);
    submit(
        &course,
        "detour",
        &[("Not", "PARTS: Xor(a=in, b=true, out=out);"), ("Xor", ONE)],
    );
    submit(&course, "other", &[("Xor", BY_NOT)]);
    course.hackgrade("run rubric.toml class");
    assert!(course.student("constant")["score"] == 10.0 && course.message("constant").contains("set in 1, eval;"));
    assert_eq!(course.student("detour")["score"], 20.0);
    assert!(course.student("other").to_string().contains("this chip may use Nand"));
}

#[test]
fn a_computer_that_fails_only_over_its_own_parts_has_attention() {
    let course = Course::new("");
    course.write(
        "rubric.toml",
        "format = 1\nproject = 5\n[[test]]\nfile = \"C.tst\"\npoints = 1",
    );
    course.write(
        "C.tst",
        "load Computer.hdl, output-file C.out, compare-to C.cmp, output-list PC[]%D0.1.0; tick, tock, output;",
    );
    course.write("C.cmp", "|P|\n|1|\n");
    for student in ["whole", "broken"] {
        course.write(
            &format!("class/{student}/Computer.hdl"),
            "CHIP Computer { IN reset; PARTS: CPU(reset=reset); }",
        );
    }
    course.write("class/whole/CPU.hdl", "CHIP CPU { IN reset; PARTS: PC(inc=true); }");
    course.write(
        "class/broken/CPU.hdl",
        "CHIP CPU { IN reset; PARTS: Register(load=reset); }",
    );
    course.hackgrade("run rubric.toml class");
    let [whole, broken] = ["whole", "broken"].map(|name| course.student(name));
    assert!(whole["score"] == 1.0 && whole["attention"].is_null(), "{whole:#}");
    assert!(
        broken["score"] == 1.0 && broken["attention"].to_string().contains("own CPU and Memory"),
        "{broken:#}"
    );
}

/// The score, and the reasons for attention.
fn verdict(course: &Course, student: &str) -> (f64, String) {
    let student = course.student(student);
    let attention = &student["attention"];
    let reasons = if attention.is_null() {
        String::new()
    } else {
        attention.to_string()
    };
    (student["score"].as_f64().unwrap(), reasons)
}

#[test]
fn a_chip_that_only_the_other_edition_takes_has_attention() {
    let course = course("");
    let for_the_web = [
        ("comma", "PARTS: Nand(a=false, b=false, out=out,);"),
        ("wide", "PARTS: Nand16(a=false, b=false, out[0]=out);"),
        (
            "clock",
            "PARTS: Nand(a=true, b=true, out=clk); Nand(a=clk, b=clk, out=out);",
        ),
    ];
    for (student, body) in for_the_web {
        submit(&course, student, &[("Xor", body)]);
    }
    submit(&course, "slash", &[("Xor", &format!("/ one\n{ONE}"))]);
    submit(&course, "neither", &[("Xor", "PARTS: Nand(a=x, b=false, out=out,);")]);
    course.hackgrade("run rubric.toml class");
    for (student, _) in for_the_web {
        let (score, reasons) = verdict(&course, student);
        assert!(
            score == 0.0 && reasons.contains("passes by the rules of the web IDE, and would get 10"),
            "{student}: {reasons}"
        );
    }
    assert_eq!(verdict(&course, "slash"), (10.0, String::new()));
    assert_eq!(verdict(&course, "neither"), (0.0, String::new()));

    std::fs::remove_file(course.path("rubric.toml")).unwrap();
    course.hackgrade("init chips --edition web");
    course.hackgrade("run rubric.toml class");
    for (student, _) in for_the_web {
        assert_eq!(verdict(&course, student), (10.0, String::new()), "{student}");
    }
    let (score, reasons) = verdict(&course, "slash");
    assert!(score == 0.0 && reasons.contains("desktop simulator"), "{reasons}");
}

#[test]
fn in_the_web_edition_no_chip_is_made_of_its_built_in_self() {
    let course = course("");
    course.write(
        "rubric.toml",
        course.read("rubric.toml").replace("\"desktop\"", "\"web\""),
    );
    submit(&course, "alias", &[("Xor", "PARTS: XOr(a=true, b=false, out=out);")]);
    submit(
        &course,
        "helper",
        &[("Not", "PARTS: Mine(in=in, out=out);"), ("Mine", BY_NOT)],
    );
    course.hackgrade("run rubric.toml class");
    for student in ["alias", "helper"] {
        assert_eq!(verdict(&course, student), (0.0, String::new()), "{student}");
        assert!(course.student(student).to_string().contains("it does the work of"));
    }
}

#[test]
fn a_web_script_without_load_or_comparison_goes_by_its_name() {
    let course = Course::new("");
    for script in ["Not-basic", "Nand"] {
        course.write(&format!("chips/{script}.tst"), "output-list out; eval, output;");
        course.write(&format!("chips/{script}.cmp"), "|out|\n| 1 |\n");
    }
    std::fs::remove_file(course.path("rubric.toml")).unwrap();
    let (_, said) = course.hackgrade("init chips --edition web");
    assert!(said.contains("project 1, and has 1 test"), "{said}");
    submit(&course, "right", &[("Not", ONE)]);
    submit(&course, "wrong", &[("Not", "PARTS:")]);
    course.hackgrade("run rubric.toml class");
    assert_eq!(verdict(&course, "right"), (10.0, String::new()));
    assert_eq!(verdict(&course, "wrong"), (0.0, String::new()));
}

#[test]
fn a_chip_that_only_we_refuse_has_attention() {
    let course = course("");
    let chain = |student: &str, length: usize, uses: &str| {
        submit(
            &course,
            student,
            &[("Not", "PARTS: C0(in=in, out=out);"), (&format!("C{length}"), ONE)],
        );
        for link in 0..length {
            let body = format!("PARTS: {}", uses.replace("Next", &format!("C{}", link + 1)));
            submit(&course, student, &[(&format!("C{link}"), &body)]);
        }
    };
    chain("gates", 22, "Next(in=in, out=x); Next(in=x, out=out);");
    chain("depth", 101, "Next(in=in, out=out);");
    submit(&course, "bytes", &[("Not", &(" ".repeat(5 << 20) + ONE))]);
    submit(&course, "unread", &[("Not", &(" ".repeat(17 << 20) + ONE))]);
    submit(
        &course,
        "constants",
        &[("Not", "PARTS: Nand(a=false, b=false, b=true, out=out);")],
    );
    course.hackgrade("run rubric.toml class");
    for (student, words) in [
        ("gates", "limit of 2,000,000 gates"),
        ("depth", "100 deep"),
        ("bytes", "limit of 4 MiB"),
        ("unread", "too long"),
        ("constants", "both `true` and `false`"),
    ] {
        let (score, reasons) = verdict(&course, student);
        assert!(score == 0.0 && reasons.contains(words), "{student}: {reasons}");
    }
}
