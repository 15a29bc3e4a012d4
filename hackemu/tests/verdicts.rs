//! `hackemu run` says the same of a program at every level and on the VM emulator.

mod common;

use common::Folder;

const WAYS: [&str; 5] = ["--vm", "-O0", "-O1", "-O2", "-Os"];

fn main_class(body: &str) -> String {
    format!("class Main {{ function void main() {{ {body} return; }} }}")
}

#[test]
fn a_call_of_sys_error_is_seen_whatever_that_does_and_nothing_else_is_taken_for_one() {
    let main = main_class("if (Memory.peek(9000) = 1) { do Sys.error(7); }");
    for body in [
        "",
        "do Memory.poke(16384, code);",
        "do Sys.halt();",
        "while (true) {}",
        "do Sys.rest();",
    ] {
        let sys = format!(
            "class Sys {{
                function void init() {{ do Main.main(); do Sys.rest(); do Sys.rest(); do Sys.halt(); return; }}
                function void error(int code) {{ {body} return; }}
                function void halt() {{ while (true) {{}} return; }}
                function void rest() {{ return; }}
            }}"
        );
        let folder = Folder::with(&[("Main.jack", &main), ("Sys.jack", &sys)]);
        for way in WAYS {
            for (setting, status, stop) in [("9000=0", 0, "halted"), ("9000=1", 1, "os-error")] {
                let said = folder.hackemu(&["run", ".", way, "--set", setting, "--format", "json"]);
                let context = format!("{body} {way} {setting}\n{}{}", said.stdout, said.stderr);
                assert!(said.status == status && said.stdout.contains(stop), "{context}");
                assert_eq!(said.stdout.contains(r#""error_code": 7"#), status == 1, "{context}");
            }
        }
    }
}

#[test]
fn code_that_is_shared_with_sys_error_is_no_call_of_it() {
    let main = main_class("if (Memory.peek(9000) = 1) { do Sys.error(7); }");
    let sys = "class Sys {
        function void init() { do Main.main(); do Sys.quit(); return; }
        function void halt() { while (true) {} return; }
        function void error(int code) { do Memory.poke(16384, 5); do Memory.poke(16500, 6); do Sys.halt(); return; }
        function void quit() { do Memory.poke(16384, 5); do Memory.poke(16500, 6); do Sys.halt(); return; }
    }";
    let folder = Folder::with(&[("Main.jack", &main), ("Sys.jack", sys)]);
    for (setting, status) in [("9000=0", 0), ("9000=1", 1)] {
        let said = folder.hackemu(&["run", ".", "-Os", "--set", setting]);
        assert_eq!(said.status, status, "{}", said.stderr);
    }
}

#[test]
fn leaving_out_part_of_the_os_drops_no_label_and_moves_no_static() {
    let folder = Folder::with(&[("Main.jack", &main_class("do Screen.setColor(false);"))]);
    let statics = ["-O0", "-O1"].map(|way| {
        let said = folder.hackemu(&["run", ".", way, "--dump", "0x10..0x20"]);
        assert!(
            said.status == 0 && !said.stderr.contains("warning"),
            "{way}\n{}",
            said.stderr
        );
        said.stdout
    });
    assert_eq!(statics[0], statics[1]);
}

#[test]
fn lesser_warnings_do_not_hide_a_halt_or_a_store_through_null() {
    let body = format!(
        "var Array a; var int x; {} let a[20] = x; do Gone.run();",
        "let x = 1.5;".repeat(30)
    );
    let folder = Folder::with(&[("Main.jack", &main_class(&body))]);
    for way in &WAYS[..3] {
        let said = folder.hackemu(&["run", ".", way]).stderr;
        let (grave, _) = said.split_once("no fractions").unwrap();
        assert!(
            grave.contains("halts if it gets here") && grave.contains("null"),
            "{said}"
        );
    }
}
