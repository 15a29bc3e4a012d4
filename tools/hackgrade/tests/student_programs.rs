//! How students' work is found, built and called. The cases are in `submissions/`, which has a README.
#![cfg(target_os = "linux")]

mod course;

use std::path::Path;

use course::{Course, RIGHT, is_installed};

/// What a case's files may say in short.
fn expanded(text: &str) -> String {
    let wrong = RIGHT.replace("@8", "@9");
    text.replace("RIGHT", &format!("{RIGHT:?}"))
        .replace("WRONG", &format!("{wrong:?}"))
}

/// Grades the students of one file as a class.
fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/submissions")
        .join(name);
    let text = std::fs::read_to_string(path).unwrap();
    let mut cases = text.split("\n=== ");
    let mut setup = cases.next().unwrap().split("\n--- ");
    let course = Course::new(setup.next().unwrap());
    for file in setup {
        let (path, contents) = file.split_once('\n').unwrap();
        course.write(path, contents);
    }
    let mut students = Vec::new();
    for case in cases {
        let mut files = case.split("\n--- ");
        let (student, expectations) = files.next().unwrap().split_once('\n').unwrap();
        for file in files {
            let (path, contents) = file.split_once('\n').unwrap_or((file, ""));
            course.write(&format!("class/{student}/{path}"), expanded(contents) + "\n");
        }
        students.push((student, expectations));
    }
    if !course.grade_in_sandbox() {
        return;
    }
    let faults: String = students
        .iter()
        .filter_map(|(student, wanted)| fault(&course.student(student), wanted))
        .collect();
    assert!(faults.is_empty(), "{faults}");
}

fn fault(result: &serde_json::Value, expectations: &str) -> Option<String> {
    let lines: Vec<_> = expectations.lines().filter_map(|line| line.split_once(": ")).collect();
    let has = |key: &str, words: &str| result[key].as_str().is_some_and(|text| text.contains(words));
    let holds = |&(key, value): &(&str, &str)| match key {
        "needs" | "why" => true,
        "score" => result["score"] == value.parse::<f64>().unwrap(),
        "says" => result.to_string().contains(value),
        "attention" | "ungraded" | "cause" => has(key, value),
        _ => panic!("unknown key {key}"),
    };
    let is_lacking = lines
        .iter()
        .any(|&(key, tools)| key == "needs" && !tools.split(' ').all(is_installed));
    assert!(
        !is_lacking || std::env::var_os("CI").is_none(),
        "CI must have every language: {expectations}"
    );
    let is_quiet_enough = result["attention"].is_null() || lines.iter().any(|line| line.0 == "attention");
    let is_right = if is_lacking {
        has("ungraded", "it needs")
    } else {
        lines.iter().all(holds) && is_quiet_enough
    };
    (!is_right).then(|| format!("{result}\nshould have\n{expectations}\n\n"))
}

#[test]
#[ignore = "builds a tool in every language, which takes half a minute"]
fn each_language_runs_or_is_the_graders_problem() {
    check("languages.txt");
}

#[test]
fn the_tool_is_found_and_a_doubtful_choice_is_flagged() {
    check("finding.txt");
}

#[test]
fn each_way_of_calling_is_learnt() {
    check("calling.txt");
}

#[test]
fn work_from_another_system_gets_what_it_counts_on() {
    check("fittings.txt");
}

#[test]
fn a_rubric_can_insist_on_the_books_way() {
    check("by_the_book.txt");
}

#[test]
fn what_the_machine_lacks_is_no_zero() {
    check("lacks.txt");
}

#[test]
fn the_rubric_gives_commands_and_scores() {
    check("exceptions.txt");
}

#[test]
fn an_operating_system_is_put_together() {
    check("os.txt");
}

#[test]
fn java_is_compiled_in_its_own_encoding() {
    let course = Course::new("");
    // In Shift JIS the string's last byte is a backslash.
    let text = format!(
        "public class VMTranslator {{ // アセンブリのファイルを書き出します。\n public static void main(String[] a) throws Exception {{ \
         String s = \"記号表\"; java.nio.file.Files.writeString(java.nio.file.Path.of(a[0].replace(\".vm\", \".asm\")), {RIGHT:?}); }} }}"
    );
    course.write("class/legacy/VMTranslator.java", encoding_rs::SHIFT_JIS.encode(&text).0);
    course.write("class/marked/VMTranslator.java", format!("\u{FEFF}{text}"));
    if is_installed("javac") && course.grade_in_sandbox() {
        for student in ["legacy", "marked"] {
            assert_eq!(course.student(student)["score"], 10.0, "{}", course.message(student));
        }
    }
}

#[test]
fn check_runs_a_command() {
    let course = Course::new("");
    course.write("lazy.sh", "echo > \"${1%.vm}.asm\"");
    let output = course
        .command("check --project 7 --programs 0 --translator")
        .arg("sh lazy.sh")
        .output()
        .unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.code() == Some(1)
            && said.contains("FAIL  push constant\n  Prog.vm:\n    push constant 7\n  Result:"),
        "{said}"
    );
}

#[test]
fn check_learns_how_its_command_is_called_and_leaves_no_file_behind() {
    let course = Course::new("");
    course.write("here.sh", "echo 0011000000111001 > \"$(basename \"$1\" .asm).hack\"");
    let output = course
        .command("check --programs 0 --assembler")
        .arg("sh here.sh")
        .output()
        .unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    assert!(
        said.starts_with("It is given the file's name.") && said.contains("FAIL  constants"),
        "{said}"
    );
    assert!(!course.path("Sample.hack").exists() && !course.path("Prog.hack").exists());
}
