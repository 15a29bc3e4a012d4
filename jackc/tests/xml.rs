//! `jackc --xml` on classes that XML or the disk cannot hold.

use std::fs;
use std::process::Command;

/// Whether it succeeds, what it says, and the folder afterwards.
fn analyzed(body: &str, folders: &[&str]) -> (bool, String, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let class = format!("class Main {{ function void main() {{ {body} return; }} }}");
    fs::write(folder.path().join("Main.jack"), class).unwrap();
    for name in folders {
        fs::create_dir(folder.path().join(name)).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_jackc"));
    let output = command.arg("--xml").arg(folder.path()).output().unwrap();
    (
        output.status.success(),
        String::from_utf8(output.stderr).unwrap(),
        folder,
    )
}

#[test]
fn a_control_character_is_written_as_its_picture() {
    let (is_done, said, folder) = analyzed("do f(\"a\u{1}\t\u{1B}\u{FFFF}\");", &[]);
    assert!(
        is_done && said.contains("U+0001") && said.contains("Main.jack:1:"),
        "{said}"
    );
    for name in ["Main.xml", "MainT.xml"] {
        let text = fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(
            text.contains("<stringConstant> a␁\t␛\u{FFFD} </stringConstant>"),
            "{text}"
        );
    }
}

#[test]
fn a_tree_that_is_too_long_is_refused() {
    let nested = format!("let x = {}1{};\n", "(".repeat(95), ")".repeat(95));
    for body in [nested.repeat(1000), format!("let x = {}1;", "-".repeat(100_000))] {
        let (is_done, said, folder) = analyzed(&body, &[]);
        assert!(!is_done && said.contains("over the limit of 64 MiB"), "{said}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn both_files_are_written_or_neither() {
    let (is_done, said, folder) = analyzed("", &["Main.xml"]);
    assert!(!is_done && said.contains("cannot write"), "{said}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
