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
        zip(&[
            ("__MACOSX/._P.asm", b"\0\x05\x16\x07"),
            ("project7\\P.asm", format!("{RIGHT}D").as_bytes()),
        ]),
    );
    course.write("class/=c+1/P.asm", HALF);
    course.write("class/d & co/P.asm", "<script>alert(1)</script>");
    course.write("class/e/notes.txt", "Sorry.");
    course.write("class/f/work.rar", "Rar!");
    course.write("class/.DS_Store", "");
    course
}

/// The rows without their last cell, which must name a page that is there.
fn gradebook(course: &Course) -> Vec<String> {
    let text = course.read("grades/gradebook.csv");
    let (rows, pages): (Vec<_>, Vec<_>) = text.lines().map(|line| line.rsplit_once(',').unwrap()).unzip();
    assert!(pages[0] == "feedback" && pages[1..].iter().all(|page| course.path("grades").join(page).is_file()));
    rows.into_iter().map(String::from).collect()
}

#[test]
fn a_class_gets_its_reports_and_their_text_stays_text() {
    let course = class();
    let (status, said) = course.hackgrade("run rubric.toml class");
    assert!(
        status == 1 && said.contains("Graded 5 of 6") && said.contains("f was not graded: work.rar"),
        "{said}"
    );
    assert_eq!(
        gradebook(&course),
        [
            "id,name,status,late,score,max,P,Size words,Size rank,note,attention,cause",
            "'=c+1,'=c+1,graded,,5,10,5,,,,,the assembly for `push constant` has the wrong effect",
            "a,a,graded,,10,10,10,8,1,,,",
            "b,b,graded,,10,10,10,9,2,,,",
            "d & co,d & co,graded,,0,10,0,,,,,the program does not assemble",
            "e,e,graded,,0,10,0,,,,no tool was found in notes.txt,no tool was handed in",
            "f,f,ungraded,,,10,,,,work.rar is not a zip archive; unpack it or fetch the work by hand,,",
        ]
    );
    let report = course.read("grades/report.html");
    let place = |words: &str| report.find(words).unwrap_or_else(|| panic!("no {words} in {report}"));
    assert!(
        place("no tool was found") < place("Why points were lost") && place("Why points") < place("does not assemble")
    );
    assert_eq!(course.student("e")["tests"][0]["message"], "the submission lacks P.asm");
    let pages: String = std::fs::read_dir(course.path("grades/feedback"))
        .unwrap()
        .map(|page| std::fs::read_to_string(page.unwrap().path()).unwrap())
        .collect();
    for text in [
        pages,
        course.read("grades/report.html"),
        course.read("grades/junit.xml"),
    ] {
        assert!(text.contains("d &amp; co") && !text.contains("<script>"), "{text}");
    }
}

#[test]
fn a_run_goes_on_from_its_results_and_shards_merge_to_the_same() {
    let course = class();
    course.hackgrade("run rubric.toml class");
    course.write("class/e/P.asm", RIGHT);
    assert!(
        course
            .hackgrade("run rubric.toml class")
            .1
            .starts_with("Kept 4 results")
    );
    assert_eq!(course.student("e")["score"], 10.0);

    course.hackgrade("run rubric.toml class --shard 1/3 -o one");
    course.hackgrade("run rubric.toml class --shard 3/3 -o one");
    assert!(
        course
            .hackgrade("merge one -o all")
            .1
            .contains("no results for 2 students")
    );
    course.hackgrade("run rubric.toml class --shard 2/3 -o two");
    course.hackgrade("merge two one -o all");
    for report in ["gradebook.csv", "results.json", "report.html", "junit.xml"] {
        assert_eq!(
            course.read(&format!("all/{report}")),
            course.read(&format!("grades/{report}"))
        );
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
    let (status, said) = course.hackgrade("merge old");
    assert!(
        status == 0 && said.contains("an older hackgrade") && said.contains("--regrade"),
        "{said}"
    );
    assert_eq!(gradebook(&course)[1], "a,A,graded,late,10,10,10,8,1,,,");
}

#[test]
fn results_are_regraded_on_request_and_an_exception_regrades_one() {
    let course = class();
    course.hackgrade("run rubric.toml class");
    assert!(!course.hackgrade("run rubric.toml class --regrade").1.contains("Kept"));
    let exceptions = ["e", "ee"].map(|id| format!("[[student]]\nid = \"{id}\"\nscore = 3\nreason = \"ill\"\n"));
    course.write("rubric.toml", course.read("rubric.toml") + &exceptions.concat());
    let said = course.hackgrade("run rubric.toml class").1;
    assert!(
        said.starts_with("Kept 4 results") && said.contains("student `ee` is not in this class"),
        "{said}"
    );
    assert_eq!(course.student("e")["score"], 3.0);
}

#[test]
fn archives_of_every_kind_give_each_student() {
    let course = Course::new("");
    let tar_gz = |files: &[(&str, &[u8])]| {
        let mut tar = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), Default::default()));
        for (name, bytes) in files {
            let mut header = tar::Header::new_gnu();
            header.set_size(bytes.len() as u64);
            tar.append_data(&mut header, name, *bytes).unwrap();
        }
        tar.into_inner().unwrap().finish().unwrap()
    };
    let own = tar_gz(&[("07/P.asm", RIGHT.as_bytes())]);
    let [half, right] = [HALF, RIGHT].map(|text| zip(&[("P.asm", text.as_bytes())]));
    let files = [
        ("all/#1.tar.gz", &own[..]),
        ("all/.two/1.zip", &half),
        ("all/.two/2.zip", &right),
        ("all/six/.x", b""),
    ];
    course.write("class.tgz", tar_gz(&files));
    course.hackgrade("run rubric.toml class.tgz");
    assert_eq!(
        ["#1", ".two", "six"].map(|name| course.student(name)["score"].clone()),
        [10.0, 5.0, 0.0]
    );
    assert!(
        course.student(".two")["attention"]
            .as_str()
            .unwrap()
            .contains("P.asm would get 10")
    );

    // The writer knows only UTF-8, so each name is put in afterwards. The first has a `\` in Shift JIS.
    let cyrillic = encoding_rs::IBM866.encode("Студент первый").0;
    for (name, raw) in [
        ("表の学生さん", &encoding_rs::SHIFT_JIS.encode("表の学生さん").0[..]),
        ("Студент первый", &cyrillic),
        ("Schüler", b"Sch\x81ler"),
    ] {
        let stand_in = "~".repeat(raw.len());
        let mut bytes = zip(&[(&format!("{stand_in}/P.asm"), RIGHT.as_bytes()), ("other/P.asm", b"")]);
        while let Some(at) = bytes
            .windows(raw.len())
            .position(|window| window == stand_in.as_bytes())
        {
            bytes[at..at + raw.len()].copy_from_slice(raw);
        }
        course.write("legacy.zip", bytes);
        course.hackgrade("run rubric.toml legacy.zip");
        assert_eq!(course.student(name)["score"], 10.0);
    }
}

#[test]
fn a_rubric_from_windows_or_a_word_processor_works_or_names_the_cause() {
    let course = class();
    let rubric = course.read("rubric.toml");
    for (from, to, part) in [
        ("\"tests/P/P.tst\"", &b"'tests\\P\\P.tst'"[..], "Graded 5 of 6"),
        ("tests/P/P.tst", b"tests\\P\\P.tst", "write paths with `/`"),
        ("tests/P/P.tst", b"tests\\new.tst", "write paths with `/`"),
        ("\"Size\"", "“Size”".as_bytes(), "curly quotes"),
        ("\"Size\"", b"\x93Size\x94", "curly quotes"),
        ("Size", b"Gr\xF6\xDFe", "read as Windows-1252"),
    ] {
        let (before, after) = rubric.split_once(from).unwrap();
        course.write("rubric.toml", [before.as_bytes(), to, after.as_bytes()].concat());
        let said = course.hackgrade("run rubric.toml class").1;
        assert!(said.contains(part), "{said}");
    }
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
    assert_eq!(
        [
            &course.student("Student Oné")["score"],
            &course.student("Student Two")["score"]
        ],
        [10.0, 5.0]
    );
    assert_eq!(
        course.read("grades/moodle.csv"),
        "Identifier,Full name,Grade,Last modified (grade)\nParticipant 11,Student Oné,10,-\nParticipant 12,Student Two,5,-\n"
    );
    course.write(
        "canvas.zip",
        zip(&[
            ("onestudent_LATE_21_900_p7.zip", &own),
            ("twostudent_22_901_P-1.asm", HALF.as_bytes()),
            ("twostudent_22_902_notes.txt", b""),
        ]),
    );
    assert_eq!(course.hackgrade("run rubric.toml canvas.zip").0, 0);
    assert_eq!(gradebook(&course)[1], "21,onestudent,graded,late,10,10,10,,,");
    assert_eq!(
        course.read("grades/canvas.csv"),
        "Student,ID,Section,Project 7\nonestudent,21,,10\ntwostudent,22,,5\n"
    );
    // Nothing is left of the other class.
    assert!(!course.path("grades/moodle.csv").exists());
    assert_eq!(std::fs::read_dir(course.path("grades/feedback")).unwrap().count(), 2);
}

#[test]
fn an_archive_stays_in_its_place_and_within_bounds() {
    let course = Course::new("");
    course.write(
        "class/climber.zip",
        zip(&[("../../../P.asm", RIGHT.as_bytes()), ("/tests/P/P.cmp", b"")]),
    );
    let zeros = zip(&[("zeros", &vec![0; 20 << 20])]);
    course.write(
        "class/bomb.zip",
        zip(&["a.zip", "b.zip", "c.zip", "d.zip", "e.zip", "f.zip", "g.zip"].map(|name| (name, &zeros[..]))),
    );
    course.write(
        "class/doll.zip",
        (0..6).fold(zeros, |inner, _| zip(&[("doll.zip", &inner)])),
    );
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
    let print = |format: &str| {
        course
            .hackgrade(&format!("run rubric.toml work --single --format {format}"))
            .1
    };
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
    let result: Value = serde_json::from_slice(
        &base64::engine::general_purpose::STANDARD
            .decode(print("classroom").trim())
            .unwrap(),
    )
    .unwrap();
    assert!(result["status"] == "fail" && result["max_score"] == 12.0 && result["tests"][1]["message"] == "");
    let printed = |index: usize| result["tests"][index]["test_code"].as_str().unwrap();
    assert!(
        printed(0).starts_with("| the program needs more steps") && printed(1).is_empty(),
        "{result}"
    );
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
            vec![
                ("Mult.tst", script("Mult.hack", "ticktock")),
                ("Fill.tst", "repeat { ticktock; }".into()),
            ],
            ("mult/mult.asm", "@3\nD=A\n@8000\nM=D\n(E)\n@E\n0;JMP", "@3"),
        ),
        (
            6,
            vec![("Add.asm", "@2\n".into())],
            ("Add.hack", "0000000000000010\r\n", "10\n"),
        ),
        (
            12,
            vec![("MathTest.tst", script("", "vmstep")), ("Main.jack", main.into())],
            ("Math.jack", math, &*math.replace("-x", "x")),
        ),
    ] {
        let course = Course::new("");
        tests
            .iter()
            .for_each(|(name, text)| course.write(&format!("given/{name}"), text));
        course.write("given/T.cmp", "|RAM[8000|\n|      3 |\n");
        course.write(&format!("class/right/{name}"), right);
        course.write(&format!("class/wrong/{name}"), wrong);
        assert_eq!(course.hackgrade("init given -o class/new.toml").0, 0);
        assert!(
            course
                .read("class/new.toml")
                .contains(&format!("project = {project}\n"))
        );
        assert!(
            course
                .hackgrade("init given -o class/new.toml")
                .1
                .contains("exists already")
        );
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
    course.write(
        "autograder/run_autograder",
        course.read("autograder/source/run_autograder"),
    );
    course.write("autograder/submission/P.asm", HALF);
    course.write("autograder/results/stdout", "");
    let run = || {
        let mut script = std::process::Command::new("bash");
        script
            .arg(course.path("autograder/run_autograder"))
            .env("HACKGRADE_LANDLOCK_ABI", "0");
        assert!(script.output().unwrap().status.success());
        serde_json::from_str::<Value>(&course.read("autograder/results/results.json")).unwrap()
    };
    assert_eq!(run()["score"], 5.0);

    // Without a sandbox, with the choice to go without, and without a grader, there is always a score.
    course.write("autograder/submission/VMTranslator", course::TRANSLATE);
    let results = run();
    assert!(
        results["score"] == 0.0 && results["output"].as_str().unwrap().contains("no sandbox"),
        "{results}"
    );
    course.hackgrade("init tests --gradescope open.zip --no-sandbox");
    let mut open = zip::ZipArchive::new(std::fs::File::open(course.path("open.zip")).unwrap()).unwrap();
    course.write(
        "autograder/run_autograder",
        std::io::read_to_string(open.by_name("run_autograder").unwrap()).unwrap(),
    );
    assert_eq!(run()["score"], 10.0);
    course.write("autograder/source/rubric.toml", "torn");
    assert!(run()["score"] == 0 && run()["output"].as_str().unwrap().contains("has failed"));
}

#[test]
fn one_students_work_that_is_taken_for_a_class_gets_a_warning() {
    let course = class();
    assert!(!course.hackgrade("run rubric.toml class").1.contains("--single"));
    course.write("alone.zip", zip(&[("work/P.asm", RIGHT.as_bytes())]));
    let said = course.hackgrade("run rubric.toml alone.zip -o other").1;
    assert!(
        said.contains("`P` is graded as a student") && said.contains("--single"),
        "{said}"
    );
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
fn a_program_under_another_name_is_not_passed_over_in_silence() {
    let course = Course::new("");
    course.write("class/skeleton/P.asm", "// Put your code here.");
    course.write("class/skeleton/Mine.asm", RIGHT);
    course.write("class/copy/P.asm", HALF);
    course.write("class/copy/P (1).asm", RIGHT);
    course.hackgrade("run rubric.toml class");
    for (student, file) in [("skeleton", "Mine.asm"), ("copy", "P (1).asm")] {
        assert!(course.student(student)["attention"].as_str().unwrap().contains(file));
    }
}
