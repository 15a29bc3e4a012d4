//! The `assembler` command on real files.

use std::fs;
use std::path::Path;
use std::process::Command;

fn assembler(folder: &Path, arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_assembler"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[test]
fn output_goes_beside_the_input_and_a_failure_keeps_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("v1.0 é")).unwrap();
    fs::write(folder.join("v1.0 é/a.b.asm"), "@5\n").unwrap();
    fs::write(folder.join("Bad.asm"), "@5\nD=X\n").unwrap();
    fs::write(folder.join("Bad.hack"), "old").unwrap();
    assert_eq!(assembler(folder, &["Bad", "./v1.0 é/a.b"]).0, 1);
    assert_eq!(
        fs::read_to_string(folder.join("v1.0 é/a.b.hack")).unwrap(),
        "0000000000000101\n"
    );
    assert_eq!(fs::read_to_string(folder.join("Bad.hack")).unwrap(), "old");
    assert_eq!(assembler(folder, &["-d", "v1.0 é/a.b.hack"]), (0, "    @5\n".into()));
    assert_eq!(assembler(folder, &["Bad", "Bad", "-o", "x"]).0, 2);
    assert!(assembler(folder, &["Bda.asm"]).1.contains("did you mean `Bad.asm`?"));
    assert!(
        assembler(folder, &["v1.0 é/a.b.asm", "-o", "./v1.0 é/a.b.asm"])
            .1
            .contains("would replace the input")
    );
    assert!(
        assembler(folder, &["v1.0 é/a.b.asm", "-o", "nowhere/x.hack"])
            .1
            .starts_with("error: cannot write nowhere/x.hack")
    );
    if hack_testing::has("/dev/full", Path::new("/dev/full").exists()) {
        assert!(
            assembler(folder, &["v1.0 é/a.b.asm", "-o", "/dev/full"])
                .1
                .contains("No space left")
        );
    }
}
