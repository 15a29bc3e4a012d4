//! Students' own programs: how they are found, built and run, and that they are contained.
#![cfg(target_os = "linux")]

mod course;

use std::process::{Command, Stdio};
use std::time::Duration;

use course::{Course, RIGHT, zip};

const TRANSLATE: &str = r#"printf '@7\nD=A\n@256\nM=D\n@8\nD=A\n@257\nM=D\n' > "${1%.vm}.asm""#;

impl Course {
    fn submit(&self, student: &str, script: &str) {
        self.write(&format!("class/{student}/VMtranslator"), format!("#!/bin/sh\n{script}\n"));
    }

    fn message(&self, student: &str) -> String {
        let test = &self.student(student)["tests"][0];
        format!("{}: {}", test["message"].as_str().unwrap(), test["details"].as_str().unwrap())
    }

    /// Says whether there was a sandbox. Where there is none, that must be said, and nothing run.
    fn grade_in_sandbox(&self) -> bool {
        let (_, said) = self.hackgrade("run rubric.toml class");
        assert!(
            !said.contains("no sandbox") || (said.contains("Graded 0") && std::env::var_os("CI").is_none()),
            "{said}"
        );
        !said.contains("no sandbox")
    }
}

fn is_installed(name: &str) -> bool {
    Command::new(name)
        .arg("--version")
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()
        .is_ok_and(|status| status.success())
}

/// How many processes have a word on their command line.
fn processes_with(word: &str) -> usize {
    let lines =
        std::fs::read_dir("/proc").unwrap().filter_map(|entry| std::fs::read(entry.ok()?.path().join("cmdline")).ok());
    lines.filter(|line| String::from_utf8_lossy(line).contains(word)).count()
}

fn eventually(holds: impl Fn() -> bool) -> bool {
    (0..2000).any(|_| holds() || (std::thread::sleep(Duration::from_millis(10)), false).1)
}

#[test]
fn a_tool_may_have_a_dash_in_its_name_and_read_only_windows_line_ends() {
    let course = Course::new("");
    course.write("class/own/vm-translator", format!("#!/bin/sh\ngrep -q \"$(printf '\\r')\" \"$1\" && {TRANSLATE}\n"));
    if course.grade_in_sandbox() {
        assert_eq!(course.student("own")["score"], 10.0, "{}", course.message("own"));
    }
}

#[test]
fn each_language_runs_or_is_the_graders_problem() {
    let course = Course::new("");
    let asm = format!("{RIGHT:?}");
    let c = format!(
        "#include <stdio.h>\n#include <string.h>\nint main(int c, char **v) {{ char p[999]; strcpy(p, v[1]); strcpy(strrchr(p, '.'), \".asm\"); fputs({asm}, fopen(p, \"w\")); }}"
    );
    let java = format!(
        "package vm; public class VMTranslator {{ public static void main(String[] a) throws Exception {{ \
         java.nio.file.Files.write(java.nio.file.Paths.get(a[0].replace(\".vm\", \".asm\")), {asm}.getBytes()); }} }}"
    );
    let languages = [
        (
            "python3",
            "\n python3 debug",
            "VMTranslator.py",
            format!("import sys\nopen(sys.argv[1][:-2] + 'asm', 'w').write({asm})"),
        ),
        (
            "node",
            "{\\rtf1{\\fonttbl\\f0 Helvetica;}\n\\f0\\fs24 \\cf0 nodejs}",
            "vmtranslator.js",
            format!("require('fs').writeFileSync(process.argv[2].slice(0, -2) + 'asm', {asm})"),
        ),
        ("javac", "Java", "src/vm/VMTranslator.java", java),
        ("cc", "c", "translate.c", c.clone()),
        ("c++", "C++", "main.cpp", c),
    ];
    for (tool, lang, name, text) in &languages {
        course.write(
            &format!("class/{tool}.zip"),
            zip(&[("project 7/lang.txt", lang.as_bytes()), (&format!("project 7/{name}"), text.as_bytes())]),
        );
    }
    course.write("class/make/Makefile", "all:\n\tcp script VMtranslator\n\tchmod a+x VMtranslator\n");
    course.write("class/make/script", format!("#!/bin/sh\r\n{TRANSLATE}\r\n"));
    course.write("class/cobol/lang.txt", "cobol");
    course.submit("kotlinc", "kotlinc Main.kt");
    course.submit("typo", "no-such-thing");
    if !course.grade_in_sandbox() {
        return;
    }
    for tool in languages.map(|language| language.0).into_iter().chain(["make"]) {
        let student = course.student(tool);
        assert!(
            if is_installed(tool) { student["score"] == 10.0 } else { student["ungraded"].is_string() },
            "{student}"
        );
    }
    assert!(
        course.student("cobol")["ungraded"].is_string()
            && (is_installed("kotlinc") || course.student("kotlinc")["ungraded"].is_string())
    );
    assert!(course.message("typo").contains("exited with status 127"));
}

#[test]
fn the_rubrics_command_replaces_the_conventions() {
    let course = Course::new("command = \"sh hvm.sh {} -n\"\nready_files = false");
    course.write("class/a/nested/hvm.sh", format!("[ $2 = -n ] && {TRANSLATE}"));
    course.write("class/b/P.asm", RIGHT);
    if course.grade_in_sandbox() {
        assert_eq!([&course.student("a")["score"], &course.student("b")["score"]], [10.0, 0.0]);
    }
}

#[test]
fn unruly_programs_are_contained_and_the_rest_are_graded() {
    let course = Course::new("[limits]\nseconds = 3\nmemory_mb = 60\nprocesses = 20\ndisk_mb = 5");
    let nap = format!("sleep 600.{}", std::process::id());
    course.submit("loops", "while :; do :; done");
    course.submit("floods", "yes");
    course.submit("fills", "yes > big");
    course.submit("hoards", "x=a; while :; do x=$x$x; done");
    // Bounded, so that a broken limit fails this test and not the machine.
    course.submit("forks", &format!("i=0; while [ $i -lt 400 ]; do {nap} & i=$((i+1)); done; wait"));
    course.submit("lingers", &format!("(setsid {nap} &); {TRANSLATE}"));
    course.submit("honest", TRANSLATE);
    if !course.grade_in_sandbox() {
        return;
    }
    for (student, words) in [
        ("loops", "ran out of time"),
        ("floods", "printed more than"),
        ("fills", "File size limit"),
        ("hoards", "60 MiB of memory"),
        ("forks", "more than 20 processes"),
    ] {
        assert!(course.message(student).contains(words), "{student}: {}", course.message(student));
    }
    assert!(course.student("honest")["score"] == 10.0 && course.student("lingers")["score"] == 10.0);
    assert!(eventually(|| processes_with(&nap[6..]) == 0));
}

#[test]
fn answers_classmates_and_the_network_are_out_of_reach() {
    let course = Course::new("");
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let [answers, classmate] =
        ["tests/P/P.cmp", "class/honest/P.asm"].map(|name| course.path(name).display().to_string());
    course.write("class/honest/P.asm", RIGHT);
    course.submit("reads", &format!("cat {answers}"));
    course.submit("copies", &format!("cp {classmate} \"${{1%.vm}}.asm\""));
    course.submit("links", &format!("ln -s {classmate} \"${{1%.vm}}.asm\""));
    course.submit("spoils", &format!("chmod 0 {answers}; echo > {answers}; rm {answers}; kill -0 $PPID"));
    course.submit("calls", &format!("bash -c 'echo > /dev/tcp/127.0.0.1/{}'", listener.local_addr().unwrap().port()));
    std::fs::create_dir(course.path("class/points")).unwrap();
    std::os::unix::fs::symlink(&classmate, course.path("class/points/P.asm")).unwrap();
    let before = (course.read("tests/P/P.cmp"), course.path("tests/P/P.cmp").metadata().unwrap().permissions());
    if !course.grade_in_sandbox() {
        return;
    }
    for (student, words) in [
        ("reads", "denied"),
        ("copies", "denied"),
        ("links", "wrote no P.asm"),
        ("spoils", "not permitted"),
        ("calls", "status 1"),
        ("points", "lacks P.asm"),
    ] {
        assert!(course.message(student).contains(words), "{student}: {}", course.message(student));
    }
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
    assert_eq!((course.read("tests/P/P.cmp"), course.path("tests/P/P.cmp").metadata().unwrap().permissions()), before);
}

#[test]
fn a_killed_run_leaves_no_children_and_resumes() {
    let course = Course::new("");
    let nap = format!("601.{}", std::process::id());
    course.submit("a", TRANSLATE);
    course.submit("b", TRANSLATE);
    if !course.grade_in_sandbox() {
        return;
    }
    course.submit("c", &format!("sleep {nap}"));
    let mut grader =
        course.command("run rubric.toml class --jobs 1 -o again").env("TMPDIR", course.path("grades")).spawn().unwrap();
    let has_started = eventually(|| processes_with(&nap) > 0);
    grader.kill().and_then(|()| grader.wait()).unwrap();
    assert!(has_started && eventually(|| processes_with(&nap) == 0));
    course.submit("c", TRANSLATE);
    assert!(
        course
            .hackgrade("run rubric.toml class -o again")
            .1
            .starts_with("Kept 2 results from an earlier run.\nGraded 3 of 3")
    );
}

#[test]
fn check_runs_a_command() {
    let course = Course::new("");
    course.write("lazy.sh", "echo > \"${1%.vm}.asm\"");
    let output = course.command("check --project 7 --programs 0 --translator").arg("sh lazy.sh").output().unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.code() == Some(1)
            && said.contains("FAIL  push constant\n  Prog.vm:\n    push constant 7\n  Result:"),
        "{said}"
    );
}

#[test]
fn the_tool_is_found_among_other_projects_and_beside_leftovers() {
    let course = Course::new("ready_files = false");
    for (folder, script) in [("06", "exit 1"), ("Project 7", TRANSLATE), ("08", "exit 1")] {
        course.write(&format!("class/many/{folder}/VMTranslator"), format!("#!/bin/sh\n{script}\n"));
    }
    course.write("class/stray/vm2asm.py", "");
    course.write("class/stray/P.asm", RIGHT);
    if course.grade_in_sandbox() {
        assert_eq!(course.student("many")["score"], 10.0);
        let is_run = course.student("stray")["notes"][0] == "It was run as Python, from vm2asm.py.";
        assert!(is_run || !is_installed("python3"));
    }
}
