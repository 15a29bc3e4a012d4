//! `hackgrade init`, `run` and `merge` on ready files.

mod course;

use base64::Engine;
use course::{Course, RIGHT, zip};
use serde_json::Value;

const HALF: &str = "@7\nD=A\n@256\nM=D\n";

fn class() -> Course {
    let course = Course::new("[[ranking]]\nname = \"Size\"");
    course.write("class/a/deep/er/p .ASM", RIGHT);
    course.write(
        "class/b.zip",
        zip(&[("__MACOSX/._P.asm", b"\0\x05\x16\x07"), ("project7\\P.asm", format!("{RIGHT}D").as_bytes())]),
    );
    course.write("class/=c+1/P.asm", HALF);
    course.write("class/d & co/P.asm", "<script>alert(1)</script>");
    course.write("class/e/notes.txt", "");
    course.write("class/f/work.rar", "Rar!");
    course.write("class/.DS_Store", "");
    course
}

#[test]
fn a_class_gets_its_reports_and_their_text_stays_text() {
    let course = class();
    let (status, said) = course.hackgrade("run rubric.toml class");
    assert!(status == 1 && said.contains("Graded 5 of 6") && said.contains("f was not graded: work.rar"), "{said}");
    assert_eq!(
        course.read("grades/gradebook.csv"),
        "id,name,status,late,score,max,P,Size words,Size rank,note\n'=c+1,'=c+1,graded,,5,10,5,,,\na,a,graded,,10,10,10,8,1,\n\
         b,b,graded,,10,10,10,9,2,\nd & co,d & co,graded,,0,10,0,,,\ne,e,graded,,0,10,0,,,\n\
         f,f,ungraded,,,10,,,,work.rar is not a zip archive; unpack it or fetch the work by hand\n"
    );
    assert_eq!(course.student("e")["tests"][0]["message"], "the submission lacks P.asm");
    let pages: String = std::fs::read_dir(course.path("grades/feedback"))
        .unwrap()
        .map(|page| std::fs::read_to_string(page.unwrap().path()).unwrap())
        .collect();
    for text in [pages, course.read("grades/report.html"), course.read("grades/junit.xml")] {
        assert!(text.contains("d &amp; co") && !text.contains("<script"), "{text}");
    }
}

#[test]
fn a_run_goes_on_from_its_results_and_shards_merge_to_the_same() {
    let course = class();
    course.hackgrade("run rubric.toml class");
    course.write("class/e/P.asm", RIGHT);
    assert!(course.hackgrade("run rubric.toml class").1.starts_with("Kept 4 results"));
    assert_eq!(course.student("e")["score"], 10.0);

    course.hackgrade("run rubric.toml class --shard 1/3 -o one");
    course.hackgrade("run rubric.toml class --shard 3/3 -o one");
    assert!(course.hackgrade("merge one -o all").1.contains("no results for 2 students"));
    course.hackgrade("run rubric.toml class --shard 2/3 -o two");
    course.hackgrade("merge two one -o all");
    for report in ["gradebook.csv", "results.json", "report.html", "junit.xml"] {
        assert_eq!(course.read(&format!("all/{report}")), course.read(&format!("grades/{report}")));
    }
    course.write("tests/P/P.cmp", "|RAM[256]|\n|      9 |\n");
    assert!(!course.hackgrade("run rubric.toml class").1.contains("Kept"));
    assert!(course.hackgrade("merge one grades -o all").1.contains("another rubric"));
}

/// What the first release stored must open in every later one.
#[test]
fn results_of_format_1_open() {
    let course = Course::new("");
    course.write("old/run.json", r#"{"format":1,"assignment":{"name":"Project 7","fingerprint":"f","tests":[{"name":"P","points":10.0,"hidden":false}],"rankings":[{"name":"Size","tests":[]}]},"students":["a"]}"#);
    course.write(
        "old/students/a-ca978112ca1b.json",
        r#"{"format":1,"id":"a","name":"A","late":true,"assignment":"f","submission":"s","ungraded":null,"notes":[],"tests":[{"passed":true,"score":10.0,"message":"","details":"","words":8}]}"#,
    );
    assert_eq!(course.hackgrade("merge old").0, 0);
    assert!(course.read("grades/gradebook.csv").ends_with("\na,A,graded,late,10,10,10,8,1,\n"));
}

#[test]
fn bulk_downloads_are_taken_as_they_come() {
    let course = Course::new("");
    let own = zip(&[("07/P.asm", RIGHT.as_bytes())]);
    course.write(
        "moodle.zip",
        zip(&[
            ("Student Oné_11_assignsubmission_file/p7.zip", &own),
            ("Student Two_12_assignsubmission_file_P.asm", HALF.as_bytes()),
        ]),
    );
    assert_eq!(course.hackgrade("run rubric.toml moodle.zip").0, 0);
    assert_eq!([&course.student("Student Oné")["score"], &course.student("Student Two")["score"]], [10.0, 5.0]);
    course.write(
        "canvas.zip",
        zip(&[
            ("onestudent_LATE_21_900_p7.zip", &own),
            ("twostudent_22_901_P-1.asm", HALF.as_bytes()),
            ("twostudent_22_902_notes.txt", b""),
        ]),
    );
    assert_eq!(course.hackgrade("run rubric.toml canvas.zip").0, 0);
    assert!(
        course
            .read("grades/gradebook.csv")
            .ends_with("\n21,onestudent,graded,late,10,10,10,\n22,twostudent,graded,,5,10,5,\n")
    );
}

#[test]
fn an_archive_stays_in_its_place_and_within_bounds() {
    let course = Course::new("");
    course.write("class/climber.zip", zip(&[("../../../P.asm", RIGHT.as_bytes()), ("/tests/P/P.cmp", b"")]));
    let zeros = zip(&[("zeros", &vec![0; 20 << 20])]);
    course.write(
        "class/bomb.zip",
        zip(&["a.zip", "b.zip", "c.zip", "d.zip", "e.zip", "f.zip", "g.zip"].map(|name| (name, &zeros[..]))),
    );
    course.write("class/doll.zip", (0..6).fold(zeros, |inner, _| zip(&[("doll.zip", &inner)])));
    course.write("class/torn.zip", "PK");
    course.hackgrade("run rubric.toml class");
    assert_eq!(course.student("climber")["score"], 10.0);
    for name in ["bomb", "doll", "torn"] {
        assert!(course.student(name)["ungraded"].as_str().unwrap().contains("unpack"));
    }
}

#[test]
fn the_rubrics_limits_and_hidden_tests_hold() {
    let test =
        |name: &str, keys: &str| format!("[[test]]\nfile = \"tests/P/P.tst\"\nname = \"{name}\"\npoints = 1\n{keys}\n");
    let course = Course::new(&(test("quick", "cycles = 6") + &test("small", "max_words = 7\nhidden = true")));
    course.write("work/P.asm", RIGHT);
    let print = |format: &str| course.hackgrade(&format!("run rubric.toml work --single --format {format}")).1;
    assert!(
        print("human").contains("would have matched after 8") && print("human").ends_with("10 of 12 points\n"),
        "{}",
        print("human")
    );
    let results: Value = serde_json::from_str(&print("gradescope")).unwrap();
    assert!(
        results["score"] == 10.0
            && results["tests"][1]["visibility"] == "after_published"
            && results["tests"][2]["status"] == "passed"
    );
    let result: Value =
        serde_json::from_slice(&base64::engine::general_purpose::STANDARD.decode(print("classroom").trim()).unwrap())
            .unwrap();
    assert!(result["status"] == "fail" && result["max_score"] == 12.0 && result["tests"][1]["message"] == "");
}

#[test]
fn a_rubrics_own_mistakes_are_located() {
    for (keys, part) in [
        ("projcet = 1", "rubric.toml:3:1"),
        ("build = \"make\"", "`build` would have no effect"),
        ("[[ranking]]\nname = \"x\"\ntests = [\"Q\"]", "no test called `Q`"),
        ("[[test]]\nfile = \"No.tst\"\npoints = 1", "No.tst"),
    ] {
        let (status, said) = Course::new(keys).hackgrade("run rubric.toml tests");
        assert!(status == 1 && said.contains(part), "{said}");
    }
}

#[test]
fn init_writes_a_rubric_for_each_kind_of_project() {
    let script = |load: &str, step: &str| {
        format!("load {load}, compare-to T.cmp, repeat 50000 {{ {step}; }} output-list RAM[8000]%D1.6.1; output;")
    };
    let main = "class Main { function void main() { do Memory.poke(8000, Math.abs(-3)); return; } }";
    let math = "class Math { function void init() { return; } function int abs(int x) { return -x; } }";
    for (project, tests, (name, right, wrong)) in [
        (
            4,
            vec![("Mult.tst", script("Mult.hack", "ticktock")), ("Fill.tst", "repeat { ticktock; }".into())],
            ("mult/mult.asm", "@3\nD=A\n@8000\nM=D\n(E)\n@E\n0;JMP", "@3"),
        ),
        (6, vec![("Add.asm", "@2\n".into())], ("Add.hack", "0000000000000010\r\n", "10\n")),
        (
            12,
            vec![("MathTest.tst", script("", "vmstep")), ("Main.jack", main.into())],
            ("Math.jack", math, &*math.replace("-x", "x")),
        ),
    ] {
        let course = Course::new("");
        tests.iter().for_each(|(name, text)| course.write(&format!("given/{name}"), text));
        course.write("given/T.cmp", "|RAM[8000|\n|      3 |\n");
        course.write(&format!("class/right/{name}"), right);
        course.write(&format!("class/wrong/{name}"), wrong);
        assert_eq!(course.hackgrade("init given -o class/new.toml").0, 0);
        assert!(course.read("class/new.toml").contains(&format!("project = {project}\n")));
        assert!(course.hackgrade("init given -o class/new.toml").1.contains("exists already"));
        let (status, said) = course.hackgrade("run class/new.toml class");
        assert!(
            status == 0 && course.student("right")["score"] == 10.0 && course.student("wrong")["score"] == 0.0,
            "{said}{}",
            course.student("right")
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_gradescope_bundle_grades_in_gradescopes_layout() {
    let course = Course::new("");
    assert_eq!(course.hackgrade("init tests --gradescope bundle.zip").0, 0);
    zip::ZipArchive::new(std::fs::File::open(course.path("bundle.zip")).unwrap())
        .unwrap()
        .extract(course.path("autograder/source"))
        .unwrap();
    course.write("autograder/run_autograder", course.read("autograder/source/run_autograder"));
    course.write("autograder/submission/P.asm", HALF);
    course.write("autograder/results/stdout", "");
    assert!(
        std::process::Command::new("bash").arg(course.path("autograder/run_autograder")).status().unwrap().success()
    );
    assert_eq!(serde_json::from_str::<Value>(&course.read("autograder/results/results.json")).unwrap()["score"], 5.0);
}

#[test]
fn one_students_work_that_is_taken_for_a_class_gets_a_warning() {
    let course = class();
    assert!(!course.hackgrade("run rubric.toml class").1.contains("--single"));
    course.write("alone.zip", zip(&[("work/P.asm", RIGHT.as_bytes())]));
    let said = course.hackgrade("run rubric.toml alone.zip -o other").1;
    assert!(said.contains("`P` is graded as a student") && said.contains("--single"), "{said}");
}

#[test]
fn other_mixed_up_arguments_are_pointed_out() {
    let course = class();
    let entries = ["A_1_assignsubmission_file/P.asm", "B_2_assignsubmission_file/P.asm"];
    course.write("all.zip", zip(&entries.map(|name| (name, RIGHT.as_bytes()))));
    for (arguments, part) in [
        ("run rubric.toml all.zip --single", "a whole class"),
        ("run all.zip rubric.toml", "the rubric comes first"),
        ("init class --gradescope bundle.zip", "no test from class"),
    ] {
        let said = course.hackgrade(arguments).1;
        assert!(said.contains(part), "{said}");
    }
}

#[test]
fn a_tool_that_cannot_be_run_is_no_zero_and_ready_files_are_noted() {
    let course = class();
    course.write("class/g/src/main.rs", "");
    course.write("class/a/main.rs", "");
    course.hackgrade("run rubric.toml class");
    assert!(course.student("g")["ungraded"].as_str().unwrap().starts_with("main.rs is in a language"));
    assert!(course.student("a")["notes"][0].as_str().unwrap().starts_with("No program was run"));
}
