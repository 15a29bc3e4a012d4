//! The command, in a scratch folder.

use hack_batch::cases::Folder;

const COMMAND: &str = env!("CARGO_BIN_EXE_ijvm");

#[test]
fn our_own_programs_pass_on_both_levels() {
    let programs = concat!(env!("CARGO_MANIFEST_DIR"), "/../../test-programs");
    for arguments in [&["test", programs][..], &["test", programs, "--mic1"]] {
        let said = Folder::with(COMMAND, &[]).run(arguments, "");
        assert!(
            said.status == 0 && said.stdout.contains("\n4 passed, 0 failed"),
            "{said:?}"
        );
    }
}

#[test]
fn halting_and_err_take_the_cycles_that_they_do_on_ontkos_machine() {
    for (mnemonic, status, printed, cycles) in [("HALT", 0, "", 4), ("ERR", 1, "ERROR", 38)] {
        let folder = Folder::with(COMMAND, &[("P.jas", &format!(".main\n{mnemonic}\n.end-main"))]);
        let said = folder.run(
            &["run", "P.jas", "--mic1", "--report", "r.json", "--trace", "t.txt"],
            "",
        );
        assert_eq!((said.status, &*said.stdout), (status, printed), "{said:?}");
        let report = folder.read("r.json");
        assert!(
            report.contains(&format!(r#""cycles": {cycles},"#)) && report.contains(r#""SP": 32768"#),
            "{report}"
        );
        assert!(folder.read("t.txt").contains(&format!("main at 0: {mnemonic}\n")));
    }
}

#[test]
fn a_table_beside_the_source_adds_an_instruction_that_the_mic1_may_lack() {
    let table = format!("{}0x68 IMUL\n", include_str!("../src/standard.conf"));
    let source = ".main\nBIPUSH 6\nBIPUSH 11\nIMUL\nOUT\nHALT\n.end-main";
    let folder = Folder::with(COMMAND, &[("ijvm.conf", &table), ("P.jas", source)]);
    assert_eq!(folder.run(&["assemble", "P.jas"], "").status, 0);
    assert_eq!(folder.run(&["run", "P.ijvm"], "").stdout, "B");
    let said = folder.run(&["run", "P.jas", "--mic1"], "");
    assert!(
        said.status == 1 && said.stderr.contains("no routine for the opcode 0x68") && said.stderr.contains("P.jas:4"),
        "{said:?}"
    );
}

#[test]
fn an_opcode_that_two_instructions_share_is_run_as_neither() {
    let table = format!("{}0x60 IMUL\n", include_str!("../src/standard.conf"));
    let source = ".main\nBIPUSH 6\nBIPUSH 11\nIADD\nOUT\nHALT\n.end-main";
    let folder = Folder::with(COMMAND, &[("ijvm.conf", &table), ("P.jas", source)]);
    let said = folder.run(&["assemble", "P.jas", "--dialect", "ontko"], "");
    assert!(
        said.status == 0 && said.stderr.contains("both have the opcode 0x60"),
        "{said:?}"
    );
    for file in ["P.jas", "P.ijvm"] {
        let said = folder.run(&["run", file], "");
        let error = said.stderr.lines().next().unwrap();
        assert!(
            said.status == 1 && error.contains("`IADD`") && error.contains("`IMUL`"),
            "{said:?}"
        );
    }
}

#[test]
fn a_meaning_that_is_only_guessed_is_told() {
    let table = "0x10 BIPUSH byte\n0x60 ISUB\n0x78 ISHL\n0xBC NEWARRAY\n0xD4 GC\n0xFF HALT";
    let source = ".main\nBIPUSH 6\nBIPUSH 1\nBIPUSH 1\nISUB\nISHL\nNEWARRAY\nGC\nHALT\n.end-main";
    let folder = Folder::with(COMMAND, &[("ijvm.conf", table), ("P.jas", source)]);
    for command in ["run", "verify"] {
        let said = folder.run(&[command, "P.jas"], "").stderr;
        assert!(
            said.contains("the JVM's, which pops b, then a, and pushes a << b"),
            "{said}"
        );
        assert!(
            said.contains("no `NEWARRAY`") && said.matches("warning").count() == 2,
            "{said}"
        );
    }
    let said = folder.run(&["run", "P.jas", "--mic1"], "").stderr;
    assert!(
        said.contains("`ISUB` has the opcode 0x60, where the microprogram has `iadd1`"),
        "{said}"
    );
}

#[test]
fn a_program_that_prints_for_ever_ends_quietly_at_a_closed_pipe() {
    let folder = Folder::with(
        COMMAND,
        &[("P.jas", ".main\nagain: #print \"y\"\nGOTO again\n.end-main")],
    );
    let said = folder.run_unread(&["run", "P.jas", "--max-steps", "1e6", "--report", "r.json"]);
    assert_eq!((said.status, &*said.stderr), (0, ""));
    assert!(folder.read("r.json").contains(r#""stop": "output""#));
}
