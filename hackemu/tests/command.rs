//! The `hackemu` command on real files.

mod common;

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use common::Folder;
use serde_json::{Value, json};

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../test-programs");
const SCRIPT: &str = "load P.asm, output-file P.out, compare-to P.cmp, output-list RAM[256]%D1.6.1;
                      set RAM[0] 256, repeat 50 { ticktock; } output;";
const SEVEN: &str = "|RAM[256]|\n|      7 |\n";

fn project(assembly: &str) -> Folder {
    Folder::with(&[
        ("P/P.tst", SCRIPT),
        ("P/P.cmp", SEVEN),
        ("P/P.vm", "push constant 7\n"),
        ("P/P.asm", assembly),
    ])
}

#[test]
fn the_test_programs_pass_at_every_level() {
    for flags in [
        ["-O0", "--engine=native"],
        ["-O1", "--engine=interpreter"],
        ["-O2", "--engine=auto"],
        ["-Os", "--engine=auto"],
    ] {
        let said = Folder::with(&[]).hackemu(&[
            "test",
            &format!("{PROGRAMS}/vm"),
            &format!("{PROGRAMS}/pictures"),
            &format!("{PROGRAMS}/jack"),
            flags[0],
            flags[1],
        ]);
        assert!(
            said.status == 0 && said.stdout.ends_with(" passed, 0 failed\n"),
            "{}",
            said.stdout
        );
    }
    assert_eq!(
        Folder::with(&[]).hackemu(&["test", &format!("{PROGRAMS}/asm")]).status,
        0
    );
}

#[test]
fn a_script_gives_the_official_verdict_first_and_writes_its_output() {
    let folder = project("(A)\n(A)\n@7\nD=A\n@256\nM=D\n");
    let said = folder.hackemu(&["P/P.tst"]);
    assert_eq!(
        (said.status, said.stdout.as_str()),
        (0, "End of script - Comparison ended successfully\n")
    );
    assert!(said.stderr.starts_with("warning: label `A` is defined twice"));
    assert_eq!(
        fs::read_to_string(folder.path("P/P.out")).unwrap().replace('\r', ""),
        SEVEN
    );
    let said = project("@1\n").hackemu(&["P/P.tst"]);
    assert_eq!(
        (said.status, said.stdout.as_str(), said.stderr.as_str()),
        (255, "", "Comparison failure at line 2\n")
    );
    assert!(folder.hackemu(&["P"]).stderr.contains("`hackemu test P`"));
}

#[test]
fn test_takes_the_assembly_that_is_there_and_writes_nothing() {
    let folder = project("@1\n");
    File::options()
        .write(true)
        .open(folder.path("P/P.asm"))
        .unwrap()
        .set_modified(SystemTime::now() - Duration::from_secs(60))
        .unwrap();
    let said = folder.hackemu(&["test", "."]);
    assert!(
        said.status == 1
            && [
                "(P.asm)",
                "<- differs",
                "is older than P.vm",
                &"`hackemu explain ./P/P.vm`".replace('/', std::path::MAIN_SEPARATOR_STR)
            ]
            .iter()
            .all(|part| said.stdout.contains(part)),
        "{}",
        said.stdout
    );
    assert!(
        folder
            .hackemu(&["test", ".", "--translate"])
            .stdout
            .contains("(our translation of P.vm)\n1 passed, 0 failed")
    );
    assert_eq!(fs::read_dir(folder.path("P")).unwrap().count(), 4);
}

#[test]
fn results_keep_odd_names_as_text_in_every_format() {
    let folder = Folder::with(&[
        ("a # TODO & b.tst", "set <x> \u{1b};"),
        ("Fill.tst", "repeat { ticktock; }"),
        ("And.tst", "load And.hdl;"),
        ("Ok.tst", ""),
    ]);
    let print = |format| {
        folder
            .hackemu(&["test", ".", "--skip-hardware", "--format", format])
            .stdout
    };
    let results: Value = serde_json::from_str(&print("json")).unwrap();
    assert_eq!([&results["passed"], &results["failed"], &results["skipped"]], [1, 1, 2]);
    assert!(print("tap").contains("a \\# TODO & b.tst\n# ") && print("tap").contains("Fill.tst # SKIP it never ends"));
    let xml = print("junit");
    assert!(
        xml.contains("TODO &amp; b.tst")
            && xml.contains("&lt;x&gt;")
            && !xml.contains('\u{1b}')
            && xml.contains("skipped=\"2\""),
        "{xml}"
    );
}

#[cfg(unix)]
#[test]
fn a_translator_of_ones_own_runs_on_a_copy() {
    let folder = project("stale");
    let test = |script: &str| {
        folder
            .hackemu(&[
                "test",
                "P",
                "--timeout",
                "1",
                "--translator",
                &format!("sh -c '{script}' sh {{}}"),
            ])
            .stdout
    };
    assert!(
        test(r#"printf "@7\nD=A\n@256\nM=D" > "${1%.vm}.asm"; rm "$1""#)
            .contains("(your translation of P.vm)\n1 passed")
    );
    assert!(folder.path("P/P.vm").exists());
    assert!(test("true").contains("wrote no P.asm"));
    assert!(
        ["exited with status 3", "oops"]
            .iter()
            .all(|part| test("echo oops >&2; exit 3").contains(part))
    );
    assert!(test("sleep 30 & sleep 30").contains("ran out of time"));
    assert!(test("yes").contains("printed more than"));
}

#[test]
fn run_stops_by_itself_and_plays_keys() {
    let folder = Folder::with(&[
        ("keys", "100 left // held\n+50 none\n1_000 \"a\\n\"\n"),
        ("P.asm", "@R0\nD=M\n@SCREEN\nM=D\n(E)\n@E\n0;JMP"),
        ("bad", "5 lefft"),
    ]);
    let echo = format!("{PROGRAMS}/asm/Echo");
    assert_eq!(
        folder
            .hackemu(&["run", &echo, "--keys", "keys", "--dump", "100..102"])
            .stdout,
        "RAM[100] = 130\nRAM[101] = 97\nRAM[102] = 128\n"
    );
    assert!(
        folder
            .hackemu(&["run", &echo, "--keys", "bad"])
            .stderr
            .contains("did you mean `left`?")
    );

    let said = folder.hackemu(&[
        "run",
        "P.asm",
        "--set",
        "R0=3",
        "--dump",
        "SCREEN",
        "--cycles",
        "1e12",
        "--format",
        "json",
        "--screenshot",
        "s.png",
    ]);
    let expected = json!({ "stop": "halted", "cycles": 1_000_000_000_000u64, "halted_at": 5, "fault": null, "error_code": null, "text": null, "ram": { "16384": 3 } });
    assert_eq!(serde_json::from_str::<Value>(&said.stdout).unwrap(), expected);
    let mut picture = png::Decoder::new(std::io::Cursor::new(fs::read(folder.path("s.png")).unwrap()))
        .read_info()
        .unwrap();
    assert_eq!(picture.next_row().unwrap().unwrap().data()[..2], [0b0011_1111, 0xFF]);
    assert_eq!(folder.hackemu(&["run", "P.asm", "--dump", "24577"]).status, 2);
}

#[test]
fn run_gives_one_result_on_both_machines() {
    for flags in [&["--vm"][..], &[]] {
        let arguments = [&["run", "--dump", "0", "--dump", "3001"], flags].concat();
        let said = Folder::with(&[]).hackemu(&[&arguments[..], &[&format!("{PROGRAMS}/vm/Recursion")]].concat());
        assert_eq!(said.stdout, "RAM[0] = 261\nRAM[3001] = 61\n");
    }
}

#[test]
fn compare_is_the_text_comparer() {
    let folder = Folder::with(&[("a", "x = 1\r\ny\n"), ("b", "\tx=1\ny"), ("c", "x=1\nY"), ("d", "x=1")]);
    let compare = |other| folder.hackemu(&["compare", "a", other]);
    assert_eq!(
        (compare("b").status, compare("b").stdout),
        (0, "Comparison ended successfully\n".into())
    );
    assert_eq!(
        (compare("c").status, compare("c").stdout),
        (255, "Comparison failure in line 1:\ny\nY\n".into())
    );
    assert_eq!(compare("d").stdout, "Second file is shorter (only 1 lines)\n");
    assert!(compare("e").stderr.starts_with("Cannot open e\n"));
}

#[cfg(unix)]
#[test]
fn the_launchers_give_the_desktop_emulators_verdicts() {
    // This passes only if the jump goes to the new A.
    let folder = project("@6\nA=A+1;JMP\nD\nD\nD\nD\nD=1\n@7\nD=D+A\n@256\nM=D\n");
    assert_eq!(folder.hackemu(&["launchers", "it's here"]).status, 0);
    let said = folder.run("sh", &["it's here/CPUEmulator.sh", "P/P.tst"]);
    assert_eq!((said.status, said.stderr.as_str()), (0, ""));
    assert_eq!(folder.hackemu(&["P/P.tst"]).status, 255);
    fs::write(folder.path("it's here/Assembler.bat"), "java").unwrap();
    assert!(folder.hackemu(&["launchers", "it's here"]).stderr.contains("--force"));
}

#[test]
fn a_batch_file_is_read_as_utf8_only_where_it_needs_to_be() {
    let folder = project("");
    let [beside, commands] = ["José/L", "José/bin"].map(|path| folder.path(path).display().to_string());
    folder.hackemu(&["launchers", &beside, "--commands-at", &commands]);
    let text = fs::read_to_string(folder.path("José/L/CPUEmulator.bat")).unwrap();
    assert!(
        text.is_ascii() && text.contains(r#""%~dp0..\bin\hackemu.exe""#),
        "{text}"
    );

    folder.hackemu(&["launchers", "L", "--commands-at", "../José"]);
    let text = fs::read_to_string(folder.path("L/CPUEmulator.bat")).unwrap();
    let lines: Vec<_> = text.split("\r\n").collect();
    let accented: Vec<_> = (0..lines.len()).filter(|&at| !lines[at].is_ascii()).collect();
    assert_eq!(accented.len(), 1);
    assert!(lines[accented[0] - 1].starts_with("chcp 65001") && lines[accented[0] + 1].starts_with("chcp %page%"));
}

#[test]
fn a_misspelt_subcommand_is_named_and_help_has_every_flag() {
    let folder = project("");
    let said = folder.hackemu(&["tset", "P", "--translate"]);
    assert!(
        said.status == 2 && said.stderr.contains("'tset'") && said.stderr.contains("exists: 'test'"),
        "{}",
        said.stderr
    );
    assert!(folder.hackemu(&["test", "--help"]).stdout.contains("--translate"));
    assert!(folder.hackemu(&["--help"]).stdout.contains("--write-manuals <FOLDER>"));
    assert_eq!(folder.hackemu(&["--write-manuals=share"]).status, 0);
    assert!(folder.path("share/man/man1/hackemu.1").exists());
}

#[test]
fn repeated_labels_are_told_briefly() {
    let labels = "(A)\n(B)\n(C)\n(D)\n(E)\n".repeat(30);
    let said = project(&format!("{labels}@7\nD=A\n@256\nM=D\n"))
        .hackemu(&["P/P.tst"])
        .stderr;
    assert_eq!(said.matches("warning:").count(), 4, "{said}");
    assert!(
        said.contains("30 times in all") && said.contains("2 more labels defined twice: `D`, `E`"),
        "{said}"
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_hackemu"));
    let output = command
        .args(["test", &format!("{PROGRAMS}/vm")])
        .stdout(writer)
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn a_picture_on_standard_output_keeps_its_bytes() {
    let picture = std::process::Command::new(env!("CARGO_BIN_EXE_hackemu"))
        .args([
            "run",
            &format!("{PROGRAMS}/asm/Echo"),
            "--cycles",
            "1",
            "--screenshot",
            "-",
        ])
        .output();
    assert!(picture.unwrap().stdout.starts_with(b"\x89PNG"));
}

#[cfg(unix)]
#[test]
fn a_talkative_translator_is_shown_by_its_last_words() {
    let said = project("").hackemu(&[
        "test",
        "P",
        "--translator",
        "sh -c 'seq 50000; echo no more; exit 3' sh",
    ]);
    assert!(
        said.stdout.contains("50000\n") && said.stdout.contains("no more"),
        "{}",
        said.stdout
    );
}

#[cfg(unix)]
#[test]
fn a_failing_translator_is_told_which_command_it_gets_wrong() {
    let folder = project("");
    let translator = r#"sh -c 'printf "@8\nD=A\n@SP\nAM=M+1\nA=A-1\nM=D" > "${1%.vm}.asm"' sh"#;
    let said = folder.hackemu(&["test", "P", "--translator", translator]).stdout;
    assert!(
        said.contains("the assembly for `push constant 7`") && !said.contains("got its value here"),
        "{said}"
    );
    fs::write(folder.path("mine.py"), "").unwrap();
    assert!(
        folder
            .hackemu(&["test", "P", "--translator", "mine.py"])
            .stdout
            .contains("try `python3 mine.py`")
    );
}

#[test]
fn a_jack_program_that_ends_badly_is_told_why() {
    let main = |body: &str| format!("function void main() {{ var int i; {body} return; }}");
    for (subroutine, status, part) in [
        (main("do Main.main();"), 1, "stack overflow"),
        (
            main("while (i < 2) { let i = i + 1; } do Output.printint(i);"),
            1,
            "`Output.printint`, which it lacks",
        ),
        (main("let i = Keyboard.readChar();"), 0, "waiting for the keyboard"),
        ("function void Main() { return; }".into(), 1, "there is no `Main.main`"),
    ] {
        let said = Folder::with(&[("P/Main.jack", &format!("class Main {{ {subroutine} }}"))]).hackemu(&["run", "P"]);
        assert!(said.status == status && said.stderr.contains(part), "{}", said.stderr);
    }
    assert!(
        !project("(L)\n@L\n0;JMP")
            .hackemu(&["run", "P/P.asm"])
            .stderr
            .contains("keyboard")
    );
}

#[test]
fn a_test_of_an_os_class_says_if_the_class_is_not_the_students() {
    let folder = Folder::with(&[
        ("T/MathTest.tst", "load, vmstep;"),
        (
            "T/Main.vm",
            "function Main.main 0\npush constant 1\ncall Math.abs 1\nreturn",
        ),
    ]);
    assert!(
        folder
            .hackemu(&["test", "T"])
            .stdout
            .contains("this tests the built-in Math")
    );
    fs::write(folder.path("T/Math.vm"), "function Math.abs 0\npush argument 0\nreturn").unwrap();
    assert!(
        !folder
            .hackemu(&["test", "T"])
            .stdout
            .contains("this tests the built-in")
    );
}

#[test]
fn details_keep_their_colour() {
    let folder = project("D=X");
    let shown = hackemu::suite::human(
        &hackemu::suite::test(&folder.path("P/P.tst"), &Default::default()),
        true,
    );
    let details = shown.split_once('\n').unwrap().1;
    assert!(
        details.contains("\x1b[") && !details.contains(char::REPLACEMENT_CHARACTER),
        "{shown}"
    );
}
