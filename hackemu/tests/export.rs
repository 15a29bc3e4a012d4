//! `hackemu export` on real files. `debugger/browser/export.test.js` plays what it writes.

mod common;

use std::fs;

use common::Folder;

const MAIN: &str = "class Main { function void main() { do Output.printInt(7); return; } }\n";

#[test]
fn the_page_goes_beside_the_program_and_is_always_the_same() {
    let folder = Folder::with(&[("Game/Main.jack", MAIN), ("P.asm", "@1\n")]);
    for (program, output, name) in [("Game", "Game/Game.html", "Game"), ("P.asm", "P.html", "P")] {
        let said = folder.hackemu(&["export", program]);
        assert!(
            said.status == 0 && said.stderr.replace('\\', "/").contains(output),
            "{}",
            said.stderr
        );
        let page = fs::read_to_string(folder.path(output)).unwrap();
        assert!(page.contains(&format!(r#""name":"{name}""#)));
        assert!(page.len() < 24_000, "{} bytes", page.len());
        assert_eq!(folder.hackemu(&["export", program, "-o", "-"]).stdout, page);
    }
}

#[test]
fn a_mistake_is_located_and_the_old_page_stays() {
    let folder = Folder::with(&[("P.asm", "@1\nD=Q\n"), ("P.html", "old")]);
    let said = folder.hackemu(&["export", "P.asm"]);
    assert!(said.status == 1 && said.stderr.contains("P.asm:2"), "{}", said.stderr);
    assert_eq!(fs::read_to_string(folder.path("P.html")).unwrap(), "old");
}

#[test]
fn only_a_page_is_written() {
    let said = Folder::with(&[("P.asm", "@1\n")]).hackemu(&["export", "P.asm", "-o", "P.asm"]);
    assert!(said.status == 2 && said.stderr.contains(".html"), "{}", said.stderr);
}

#[cfg(unix)]
#[test]
fn no_input_is_replaced_through_a_link() {
    let math = "function Math.init 0\npush constant 0\nreturn\n";
    let cases = [
        ("Game", "Game/Main.jack"),
        ("Ready", "Ready/P.asm"),
        ("Ready", "os/Math.vm"),
    ];
    for (program, input) in cases {
        let folder = Folder::with(&[
            ("Game/Main.jack", "class Main { function void main() { return; } }\n"),
            ("Ready/P.asm", "@1\n"),
            ("os/Math.vm", math),
        ]);
        std::os::unix::fs::symlink(input, folder.path("link.html")).unwrap();
        let said = folder.hackemu(&["export", program, "--os", "os", "-o", "link.html"]);
        assert!(
            said.status == 1 && said.stderr.contains(&format!("would replace the input {input}")),
            "{}",
            said.stderr
        );
    }
}
