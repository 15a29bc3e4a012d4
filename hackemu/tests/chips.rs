//! The commands for chips. `hack-hardware` tests what lies under them.

mod common;

use std::fs;

use common::Folder;

const MAJORITY: &str = "CHIP Majority { IN a, b, c; OUT out; PARTS: FullAdder(a=a, b=b, c=c, carry=out); }";
const WRONG_OR: &str = "CHIP Or { IN a, b; OUT out; PARTS: Xor(a=a, b=b, out=out); }";
const SCRIPT: &str =
    "load Or.hdl, output-file Or.out, compare-to Or.cmp, output-list out; set a 1, set b 1, eval, output;";

/// No Hack CPU: it copies its program into RAM.
const COPIER: &str = "CHIP CPU { IN inM[16], instruction[16], reset; OUT outM[16], writeM, addressM[15], pc[15]; PARTS:
    PC(in=false, load=false, inc=true, reset=reset, out[0..14]=pc, out[0..14]=addressM);
    Or16(a=instruction, b=inM, out=outM); Not(in=false, out=writeM); }";

#[test]
fn a_script_gives_the_official_verdict_and_a_test_says_more() {
    let folder = Folder::with(&[("Or.tst", SCRIPT), ("Or.cmp", "|out|\n| 1 |\n")]);
    let said = folder.hackemu(&["test", "."]);
    assert!(
        said.stdout.contains("Or.tst  (the built-in Or)")
            && said.stdout.starts_with("PASS")
            && said.stdout.contains("there is no Or.hdl")
    );
    assert!(
        folder
            .hackemu(&["test", ".", "--skip-hardware"])
            .stdout
            .contains("1 skipped")
    );

    fs::write(folder.path("Or.hdl"), WRONG_OR).unwrap();
    let said = folder.hackemu(&["Or.tst", "--vcd", "Or.vcd"]);
    assert_eq!(
        (said.status, said.stderr.as_str()),
        (255, "Comparison failure at line 2\n")
    );
    assert_eq!(fs::read_to_string(folder.path("Or.out")).unwrap(), "|out|\n| 0 |\n");
    assert!(
        fs::read_to_string(folder.path("Or.vcd"))
            .unwrap()
            .contains("$scope module Or $end")
    );
    assert!(folder.hackemu(&["test", "."]).stdout.contains("what drives `out`"));

    assert_eq!(folder.hackemu(&["Or.tst", "--vcd", "Or.hdl"]).status, 255);
    assert_eq!(folder.hackemu(&["chip", "Or.hdl", "--verilog", "Or.hdl"]).status, 1);
    assert_eq!(fs::read_to_string(folder.path("Or.hdl")).unwrap(), WRONG_OR);
}

#[test]
fn a_chip_is_shown_and_its_wrong_part_is_named() {
    let and = "CHIP And { IN a, b; OUT out; PARTS: Majority(a=a, b=b, c=false, out=x); Or(a=x, b=x, out=out); }";
    let folder = Folder::with(&[
        ("And.hdl", and),
        ("Majority.hdl", MAJORITY),
        ("earlier/Or.hdl", WRONG_OR),
    ]);
    let said = folder.hackemu(&["chip", "And.hdl", "--prove", "--table", "--stats", "--verilog", "-"]);
    for words in ["Proved: And", "| 1 | 1 |  1  |", "12 Nand gates", "module Majority("] {
        assert!(
            said.status == 0 && said.stdout.contains(words),
            "{words}: {}",
            said.stdout
        );
    }
    let said = folder.hackemu(&["chip", "And.hdl", "--prove", "--chips", "earlier"]);
    assert!(
        said.status == 1 && said.stdout.contains("Mend its part Or first"),
        "{}",
        said.stdout
    );
}

#[test]
fn a_program_runs_on_the_cpu_of_a_folder() {
    let folder = Folder::with(&[("chips/CPU.hdl", COPIER), ("P.asm", "@5\n@6\n@8\n")]);
    let said = folder.hackemu(&["run", "P.asm", "--chips", "chips", "--set", "1=1", "--dump", "0..3"]);
    assert_eq!(said.stdout, "RAM[0] = 5\nRAM[1] = 7\nRAM[2] = 8\nRAM[3] = 0\n");
    for words in [
        "its end after 3 cycles",
        "no Memory.hdl, so ours stands in",
        "`CPU` is not right",
    ] {
        assert!(said.stderr.contains(words), "{words}: {}", said.stderr);
    }
    assert!(
        folder
            .hackemu(&["run", "P.asm", "--chips", "."])
            .stderr
            .contains("has no .hdl file")
    );
}

#[test]
fn every_command_that_loads_chips_takes_the_edition() {
    let folder = Folder::with(&[
        ("Or.tst", SCRIPT),
        ("Or.cmp", "|out|\n| 1 |\n"),
        (
            "Or.hdl",
            "CHIP Or { IN a, b; OUT out; PARTS: And(a=a, b=b, out=out,); }",
        ),
        ("chips/CPU.hdl", &COPIER.replace("PARTS:\n    ", "PARTS:")),
        ("P.asm", "@5\n"),
    ]);
    let run = ["run", "P.asm", "--chips", "chips", "--dump", "0"];
    for command in [&["Or.tst"][..], &["test", "."], &["chip", "Or.hdl"], &run] {
        let said = folder.hackemu(command);
        assert!(
            said.status != 0 && (said.stdout + &said.stderr).contains("`--edition web`"),
            "{command:?}"
        );
        assert_eq!(
            folder.hackemu(&[command, &["--edition", "web"]].concat()).status,
            0,
            "{command:?}"
        );
    }
    // The built-in CPU would have stored nothing.
    assert_eq!(
        folder.hackemu(&[&run[..], &["--edition", "web"]].concat()).stdout,
        "RAM[0] = 5\n"
    );
}

#[test]
fn in_the_web_edition_only_a_named_folder_beats_a_built_in_part() {
    let and = "CHIP And { IN a, b; OUT out; PARTS: Majority(a=a, b=b, c=false, out=x); Or(a=x, b=x, out=out); }";
    let folder = Folder::with(&[("And.hdl", and), ("Majority.hdl", MAJORITY), ("Or.hdl", WRONG_OR)]);
    let prove = ["chip", "And.hdl", "--prove", "--edition", "web"];
    assert!(folder.hackemu(&prove).stdout.starts_with("Proved"));
    let said = folder.hackemu(&[&prove[..], &["--chips", "."]].concat());
    assert!(said.stdout.contains("Mend its part Or first"), "{}", said.stdout);
}

#[test]
fn the_file_that_is_named_is_the_chip_in_any_letter_case() {
    let folder = Folder::with(&[("OR.HDL", WRONG_OR), ("xor/Xor.HDL", WRONG_OR)]);
    for name in ["OR.HDL", "Or.hdl", "or.hdl"] {
        let said = folder.hackemu(&["chip", name, "--prove"]);
        assert!(said.stdout.starts_with("Wrong: Or"), "{name}: {}", said.stderr);
    }
    assert!(folder.hackemu(&["chip", "OR.HDL"]).stderr.contains("rename it"));
    let said = folder.hackemu(&["chip", "xor/Xor.HDL"]);
    assert!(
        said.status == 1 && said.stderr.contains("is called `Or`"),
        "{}",
        said.stderr
    );
}

#[test]
fn huge_chips_are_refused_with_a_short_message() {
    let numbered = |count: usize, item: &str| -> String {
        (0..count)
            .map(|number| item.replace('#', &number.to_string()))
            .collect()
    };
    let chip = |name: &str, inputs: &str, parts: &str| format!("CHIP {name} {{ IN {inputs}; PARTS:\n{parts}}}");
    let folder = Folder::with(&[
        (
            "Open.hdl",
            &chip("Open", "a", &numbered(10_000, "Not(in=x#, out=y#);\n")),
        ),
        ("Lost.hdl", &chip("Lost", "a", &numbered(10_000, "Part#(in=a);\n"))),
        ("Wide.hdl", &chip("Wide", &numbered(5000, "a#,"), "")),
        ("Many.hdl", &chip("Many", "a", &numbered(501, "Wide(a#=a);\n"))),
    ]);
    for (file, words) in [
        ("Open.hdl", "9,980 more errors"),
        ("Lost.hdl", "there is no chip `Part19`"),
        ("Many.hdl", "over 2,500,000 pins"),
    ] {
        let said = folder.hackemu(&["chip", file, "--verilog", "-"]);
        assert!(said.status == 1 && said.stderr.contains(words), "{}", said.stderr);
        assert!(said.stderr.lines().count() < 300, "{file}");
    }
}
