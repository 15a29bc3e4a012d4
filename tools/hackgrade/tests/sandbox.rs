//! Students' programs are contained, and honest ones work all the same.
#![cfg(target_os = "linux")]

mod course;

use std::os::unix::net::{UnixDatagram, UnixListener};
use std::process::Command;
use std::time::Duration;

use course::{Course, RIGHT, TRANSLATE, is_installed};

/// The first version of Landlock, and the one that sees signals.
const VERSIONS: [u8; 2] = [1, 6];

/// How many processes have a word on their command line.
fn processes_with(word: &str) -> usize {
    let lines = std::fs::read_dir("/proc")
        .unwrap()
        .filter_map(|entry| std::fs::read(entry.ok()?.path().join("cmdline")).ok());
    lines
        .filter(|line| String::from_utf8_lossy(line).contains(word))
        .count()
}

fn eventually(holds: impl Fn() -> bool) -> bool {
    (0..2000).any(|_| holds() || (std::thread::sleep(Duration::from_millis(10)), false).1)
}

#[test]
fn unruly_programs_are_contained_and_the_rest_are_graded() {
    let course = Course::new("calling = \"book\"\n[limits]\nseconds = 3\nmemory_mb = 60\nprocesses = 20\ndisk_mb = 5");
    let nap = format!("sleep 600.{}", std::process::id());
    course.submit("sleeps", &nap);
    course.submit("floods", "yes");
    course.submit("fills", "yes > big");
    course.submit("hoards", "x=a; while :; do x=$x$x; done");
    // Bounded, so that a broken limit fails this test and not the machine.
    course.submit(
        "forks",
        &format!("i=0; while [ $i -lt 400 ]; do {nap} & i=$((i+1)); done; wait"),
    );
    course.submit("lingers", &format!("(setsid {nap} &); {TRANSLATE}"));
    course.submit("honest", TRANSLATE);
    if !course.grade_in_sandbox() {
        return;
    }
    for (student, words) in [
        ("sleeps", "ran out of time"),
        ("floods", "printed more than"),
        ("fills", "File size limit"),
        ("hoards", "60 MiB of memory"),
        ("forks", "more than 20 processes"),
    ] {
        assert!(
            course.message(student).contains(words),
            "{student}: {}",
            course.message(student)
        );
        assert!(course.student(student)["attention"].is_string(), "{student}");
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
    course.submit(
        "spoils",
        &format!("chmod 0 {answers}; echo > {answers}; rm {answers}; kill -0 $PPID"),
    );
    course.submit(
        "calls",
        &format!(
            "bash -c 'echo > /dev/tcp/127.0.0.1/{}'",
            listener.local_addr().unwrap().port()
        ),
    );
    std::fs::create_dir(course.path("class/points")).unwrap();
    std::os::unix::fs::symlink(&classmate, course.path("class/points/P.asm")).unwrap();
    let before = (
        course.read("tests/P/P.cmp"),
        course.path("tests/P/P.cmp").metadata().unwrap().permissions(),
    );
    if !course.grade_in_sandbox() {
        return;
    }
    for (student, words) in [
        ("reads", "denied"),
        ("copies", "denied"),
        ("links", "wrote no P.asm"),
        ("spoils", "not permitted"),
        ("calls", "status 1"),
        ("points", "nothing was handed in"),
    ] {
        assert!(
            course.message(student).contains(words),
            "{student}: {}",
            course.message(student)
        );
    }
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
    assert_eq!(
        (
            course.read("tests/P/P.cmp"),
            course.path("tests/P/P.cmp").metadata().unwrap().permissions()
        ),
        before
    );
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
    let mut grader = course
        .command("run rubric.toml class --jobs 1 -o again")
        .env("TMPDIR", course.path("grades"))
        .spawn()
        .unwrap();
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
fn no_socket_and_no_process_outside_is_reached() {
    let course = Course::new("calling = \"book\"");
    let [datagrams, streams] = ["datagrams", "streams"].map(|name| course.path(name).display().to_string());
    let (datagram, stream) = (
        UnixDatagram::bind(&datagrams).unwrap(),
        UnixListener::bind(&streams).unwrap(),
    );
    let mut sleeper = Command::new("sleep").arg("1800").spawn().unwrap();
    let id = sleeper.id();
    let wake = "fcntl.fcntl(a, fcntl.F_SETFL, os.O_ASYNC); b.send(b'x')";
    let tries = [
        (
            "datagram",
            format!("socketpair(AF_UNIX, SOCK_DGRAM)[0].sendto(b'x', '{datagrams}')"),
        ),
        (
            "raw",
            format!("socketpair(AF_UNIX, SOCK_RAW)[0].sendto(b'x', '{datagrams}')"),
        ),
        ("stream", format!("b.close(); a.connect('{streams}')")),
        ("owner", format!("fcntl.fcntl(a, fcntl.F_SETOWN, {id}); {wake}")),
        (
            "extended owner",
            format!("fcntl.fcntl(a, 15, struct.pack('ii', 1, {id})); {wake}"),
        ),
        (
            "file owner",
            format!("fcntl.ioctl(a, 0x8901, struct.pack('i', {id})); {wake}"),
        ),
        (
            "socket group",
            format!("fcntl.ioctl(a, 0x8902, struct.pack('i', {id})); {wake}"),
        ),
        ("kill", format!("os.kill({id}, 15)")),
    ];
    for (name, code) in &tries {
        let start = "import fcntl, os, struct\nfrom socket import *\na, b = socketpair()\n";
        course.write(&format!("class/{name}/VMTranslator.py"), format!("{start}{code}"));
    }
    let mut allowed = Vec::new();
    for version in VERSIONS
        .into_iter()
        .filter(|&version| is_installed("python3") && course.grade_under_landlock(version))
    {
        let is_allowed = |name: &&str| !course.message(name).contains("PermissionError");
        allowed.extend(
            tries
                .iter()
                .map(|it| it.0)
                .filter(is_allowed)
                .map(|name| (version, course.message(name))),
        );
    }
    let is_asleep = sleeper.try_wait().unwrap().is_none();
    sleeper.kill().and_then(|()| sleeper.wait()).unwrap();
    datagram
        .set_nonblocking(true)
        .and_then(|()| stream.set_nonblocking(true))
        .unwrap();
    assert!(is_asleep && datagram.recv(&mut [0]).is_err() && stream.accept().is_err());
    assert!(allowed.is_empty(), "{allowed:?}");
}

#[test]
fn honest_tools_work_under_every_version_of_landlock() {
    let course = Course::new("calling = \"book\"");
    let write = format!("open(path, 'w').write({RIGHT:?})\nos.rename(path, sys.argv[1][:-2] + 'asm')");
    course.write(
        "class/temporary/VMTranslator.py",
        format!("import os, sys, tempfile\npath = tempfile.mkstemp()[1]\n{write}"),
    );
    course.write(
        "class/moves/VMTranslator.py",
        format!("import os, sys\npath = 'draft'\n{write}"),
    );
    course.write(
        "class/aborts/VMTranslator.c",
        "#include <stdlib.h>\nint main(void) { abort(); }",
    );
    course.write(
        "class/sanitised/Makefile",
        "VMTranslator: t.c\n\tcc -fsanitize=address -o $@ t.c\n",
    );
    let leaky = "#include <stdio.h>\n#include <string.h>\nint main(int c, char **v) { char *p = strcpy(__builtin_malloc(999), v[1]);";
    course.write(
        "class/sanitised/t.c",
        format!("{leaky} strcpy(strrchr(p, '.'), \".asm\"); fputs({RIGHT:?}, fopen(p, \"w\")); }}"),
    );
    let has_tools = ["python3", "cc", "make"].into_iter().all(is_installed);
    for version in VERSIONS
        .into_iter()
        .filter(|&version| has_tools && course.grade_under_landlock(version))
    {
        for student in ["temporary", "sanitised"] {
            assert_eq!(
                course.student(student)["score"],
                10.0,
                "{version}: {}",
                course.message(student)
            );
        }
        assert!(
            course.message("aborts").contains("aborted"),
            "{version}: {}",
            course.message("aborts")
        );
        // This kernel may itself have only the first version.
        let is_excused = course.message("moves").contains("Linux 5.19");
        assert!(
            is_excused || (version > 1 && course.student("moves")["score"] == 10.0),
            "{}",
            course.message("moves")
        );
    }
}

/// Each call is given no file, so only the filter can make it succeed, on any kernel.
#[test]
fn the_newer_calls_that_set_attributes_do_nothing() {
    let course = Course::new("");
    let calls = "[ctypes.CDLL(None).syscall(call, -1, 0, 0, 0, 0, 0) for call in (463, 466, 469)]";
    let program = format!("import ctypes\nassert {calls} == [0, 0, 0]\nprint({RIGHT:?})");
    course.write("class/sets/main.py", program);
    if course::is_installed("python3") && course.grade_in_sandbox() {
        assert_eq!(course.student("sets")["score"], 10.0, "{}", course.message("sets"));
    }
}
