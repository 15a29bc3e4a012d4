//! What the teacher's report and the students' pages say.

mod course;

use base64::Engine;
use course::{Course, RIGHT};
use serde_json::Value;

const HALF: &str = "@7\nD=A\n@256\nM=D\n";

/// The text between two marks.
fn part<'a>(text: &'a str, from: &str, to: &str) -> &'a str {
    let (_, rest) = text.split_once(from).unwrap_or_else(|| panic!("no {from} in {text}"));
    rest.split(to).next().unwrap()
}

fn assert_in_order(text: &str, parts: &[&str]) {
    let places: Vec<_> = parts.iter().map(|part| text.find(part)).collect();
    assert!(
        places[0].is_some() && places.is_sorted(),
        "{parts:?} are at {places:?} in {text}"
    );
}

fn page(course: &Course, name: &str) -> String {
    course.read(&format!(
        "grades/{}",
        course.student(name)["feedback"].as_str().unwrap()
    ))
}

#[test]
fn chips_are_grouped_by_pin_and_weighed_by_points() {
    let course = Course::new("");
    let test = |chip: &str, points| format!("[[test]]\nfile = \"tests/{chip}.tst\"\npoints = {points}\n");
    course.write(
        "rubric.toml",
        format!("format = 1\nproject = 2\n{}{}", test("Not", 1), test("HalfAdder", 10)),
    );
    let script =
        |chip: &str, rest: &str| format!("load {chip}.hdl, compare-to {chip}.cmp, output-list {rest}, eval, output;");
    course.write("tests/Not.tst", script("Not", "out%B1.1.1; set in 0"));
    course.write("tests/Not.cmp", "|out|\n| 1 |\n");
    course.write(
        "tests/HalfAdder.tst",
        script("HalfAdder", "sum%B1.1.1 carry%B2.1.2; set a 1, set b 1"),
    );
    course.write("tests/HalfAdder.cmp", "|sum|carry|\n| 0 |  1  |\n");
    for (student, sum, carry) in [
        ("one", "Xor", "Nand"),
        ("two", "Xor", "Nand"),
        ("three", "Or", "And"),
        ("four", "Xor", "And"),
    ] {
        let parts = format!("{sum}(a=a, b=b, out=sum); {carry}(a=a, b=b, out=carry);");
        let adder = format!("CHIP HalfAdder {{ IN a, b; OUT sum, carry; PARTS: {parts} }}");
        course.write(&format!("class/{student}/HalfAdder.hdl"), adder);
        let not = "CHIP Not { IN in; OUT out; PARTS: Nand(a=true, b=true, out=out); }";
        course.write(&format!("class/{student}/Not.hdl"), not);
    }
    course.hackgrade("run rubric.toml class");
    assert_in_order(
        part(
            &course.read("grades/report.html"),
            "Why points were lost",
            "Students who",
        ),
        &[
            "<b>20</b> points",
            "HalfAdder gives a wrong <code>carry</code>",
            "2 students",
            "<b>10</b> points",
            "HalfAdder gives a wrong <code>sum</code>",
            "<b>4</b> points",
            "Not gives a wrong <code>out</code>",
            "4 students",
        ],
    );
    assert_eq!(course.student("one")["cause"], "HalfAdder gives a wrong `carry`");
    assert!(page(&course, "one").contains("<code>carry</code> should be 1 and is 0"));
}

#[test]
fn a_hidden_test_is_explained_to_the_teacher_alone_and_names_are_in_order() {
    let course = Course::new("");
    course.write("rubric.toml", course.read("rubric.toml") + "hidden = true\n");
    for folder in ["Student c_1", "student B_2", "Student A_3"] {
        course.write(&format!("class/{folder}_assignsubmission_file/P.asm"), HALF);
    }
    course.hackgrade("run rubric.toml class");
    let report = course.read("grades/report.html");
    assert_in_order(
        part(&report, "<tbody>", "</table>"),
        &["Student A", "student B", "Student c"],
    );
    assert!(part(&report, "Hidden tests that failed", "student B").contains("&lt;- differs"));
    assert!(!page(&course, "Student A").contains("differs") && !page(&course, "Student A").contains("push"));
}

#[test]
fn the_block_for_a_flag_can_be_pasted() {
    let course = Course::new("");
    std::fs::create_dir_all(course.path("class/it's 学生")).unwrap();
    course.write("class/packed/work.rar", "Rar!");
    course.hackgrade("run rubric.toml class");
    assert!(
        course.student("it's 学生")["attention"]
            .as_str()
            .unwrap()
            .contains("empty")
    );
    assert!(
        course.student("it's 学生")["feedback"]
            .as_str()
            .unwrap()
            .starts_with("feedback/it_s_学生-")
    );
    let report = course.read("grades/report.html");
    let blocks = report.split("<pre class=\"wrapped\">").skip(1);
    let blocks: String = blocks.map(|rest| rest.split("</pre>").next().unwrap()).collect();
    let blocks = blocks.replace("&quot;", "\"").replace("score = 0", "score = 4");
    course.write("rubric.toml", course.read("rubric.toml") + &blocks);
    let (status, said) = course.hackgrade("run rubric.toml class");
    assert!(status == 0 && said.contains("the mean is 4 of 10"), "{said}");
    assert!(!course.read("grades/report.html").contains("[[student]]"));
}

#[test]
fn a_students_page_leads_with_the_hint_and_shows_one_command() {
    let course = Course::new("");
    course.write(
        "tests/P/P.vm",
        "push constant 9\npush constant 2\nsub\npush constant 8\n",
    );
    let push = |number| format!("@{number} D=A @SP A=M M=D @SP M=M+1 ");
    let backwards = format!("{}{}@SP AM=M-1 D=M A=A-1 M=D-M {}", push(9), push(2), push(8));
    course.write("class/backwards/P.asm", backwards.replace(' ', "\n"));
    course.write("class/misnamed/P (1).asm", RIGHT);
    course.hackgrade("run rubric.toml class");
    let backwards = page(&course, "backwards");
    assert_in_order(&backwards, &["<p>with x pushed before y", "<pre"]);
    let listing = part(&backwards, "what ran for it in P.asm:", "expected");
    assert_eq!(
        Vec::from_iter(listing.split_whitespace().skip(1).step_by(2)),
        ["@SP", "AM=M-1", "D=M", "A=A-1", "M=D-M"]
    );
    assert!(page(&course, "misnamed").contains("you handed in P (1).asm"));
}

#[test]
fn a_download_by_teams_gets_no_worksheet() {
    for (names, rubric, is_by_teams) in [
        (["Gruppe Nord_3", "Falken_4"], "", true),
        (["Lab 1_3", "Lab 2_4"], "", true),
        (["Falcons_3", "Default"], "", true),
        (["Falcons_3", "Owls_4"], "", false),
        (["Falcons_3", "Owls_4"], "teams = true", true),
        (["Student 1_3", "Student 2_4"], "teams = false", false),
        (["Participant_3", "Participant_4"], "", false),
        (["Group A-Student One_3", "Group A-Student Two_4"], "", false),
    ] {
        let course = Course::new(rubric);
        for name in names {
            course.write(&format!("class/{name}_assignsubmission_file/P.asm"), RIGHT);
        }
        let (_, said) = course.hackgrade("run rubric.toml class");
        assert_eq!(said.contains("by teams"), is_by_teams, "{names:?}: {said}");
        assert_eq!(course.path("grades/moodle.csv").exists(), !is_by_teams, "{names:?}");
        assert_eq!(course.read("grades/report.html").contains("by teams"), is_by_teams);
    }
}

#[test]
fn classrooms_two_totals_agree() {
    for (points, keys, program, score) in [
        (30, "cycles = 1", RIGHT, 10.0),
        (5, "", HALF, 5.0),
        (10, "cycles = 1", RIGHT, 10.0),
    ] {
        let course = Course::new(&format!(
            "[[test]]\nfile = \"tests/P/P.tst\"\nname = \"other\"\npoints = {points}\n{keys}"
        ));
        course.write("work/P.asm", program);
        let (_, said) = course.hackgrade("run rubric.toml work --single --format classroom");
        let result = base64::engine::general_purpose::STANDARD.decode(said.trim()).unwrap();
        let result: Value = serde_json::from_slice(&result).unwrap();
        let tests = result["tests"].as_array().unwrap();
        let announced: f64 = tests.iter().map(|test| test["score"].as_f64().unwrap()).sum();
        let passes = tests.iter().filter(|test| test["status"] == "pass").count();
        let logged = passes as f64 / tests.len() as f64 * result["max_score"].as_f64().unwrap();
        assert_eq!([announced, logged], [score, score], "{result}");
        assert_eq!(tests.len() == 2, points == 10, "equal points need no more lines");
    }
}
