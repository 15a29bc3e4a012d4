//! What assembles to which bits, and what is said about the rest.

use assembler::{Comp, Dialect, Instruction, Options, assemble, codes, disassemble, read_binary};
use hack_source::{Report, Source};

fn run(text: &str, dialect: Dialect, lenient: bool) -> (Option<Vec<u16>>, String) {
    let mut report = Report::new();
    let program = assemble(&Source::new("P.asm", text), Options::new(dialect, lenient), &mut report);
    (program.ok().map(|program| program.words().to_vec()), report.to_string())
}

fn words(text: &str) -> Vec<u16> {
    let (words, said) = run(text, Dialect::Standard, false);
    words.unwrap_or_else(|| panic!("{said}"))
}

#[test]
fn each_mnemonic_computes_what_it_says() {
    let (d, a, m) = (12, 10, -7);
    #[rustfmt::skip]
    let expected: [(&str, i16); 34] = [
        ("0", 0), ("1", 1), ("-1", -1), ("D", d), ("A", a), ("M", m), ("!D", !d), ("!A", !a), ("!M", !m), ("-D", -d),
        ("-A", -a), ("-M", -m), ("D+1", 13), ("A+1", 11), ("M+1", -6), ("D-1", 11), ("A-1", 9), ("M-1", -8),
        ("D+A", 22), ("D+M", 5), ("D-A", 2), ("D-M", 19), ("A-D", -2), ("M-D", -19), ("D&A", 8), ("D&M", d & m),
        ("D|A", 14), ("D|M", d | m), ("D<<", 24), ("A<<", 20), ("M<<", -14), ("D>>", 6), ("A>>", 5), ("M>>", -4),
    ];
    for (text, value) in expected {
        let word = run(text, Dialect::Huji, false).0.unwrap()[0];
        let Instruction::Compute { comp, .. } = Instruction::decode(word) else {
            panic!("{text}")
        };
        assert_eq!(
            comp.evaluate(d as u16, if comp.reads_m() { m } else { a } as u16) as i16,
            value,
            "{text}"
        );
    }
    assert_eq!(
        run("D=M<<;JLT", Dialect::Huji, false).0.unwrap(),
        [0b1011_1000_0001_0100]
    );
    assert_eq!(
        words("AM=M-1;JGE\n0;JMP"),
        [0b1111_1100_1010_1011, 0b1110_1010_1000_0111]
    );
    assert!(!Comp::D_AND_A.is_shift());
}

#[test]
fn other_spellings_give_the_same_bits() {
    for (usual, other) in [
        ("MD=D+M\nAMD=D|A\nAM=0\nAD=D+1", "DM=M+D\nADM=A|D\nMA=0\nDA=1+D"),
        ("D=!M\nD=A\n0;JMP", "D=NOTM\nD=A;\n0;jmp"),
        ("@12\nAM=M-1;JGT", "@ 1 2\n\tA M = M\t-\t1 ; J G T"),
        ("@x\nD=M\n@7\n0;JMP", "D=M[x]\n0;JMP[7]"),
        (
            "@1\n(L)\n@L\nD=A\nM=D",
            "@+01 /* a\nb */ (L) @L // /* c\nD=/**/A\nM=D/* d */",
        ),
        ("@16\n@17\n@16\n@18\n@4", "@my-file.0\n@1st\n@my-file.0\n@счёт\n@THAT"),
    ] {
        assert_eq!(words(other), words(usual), "{other}");
    }
}

#[test]
fn accidents_are_errors_unless_lenient() {
    for (text, official, cause) in [
        ("(A)\n@A\n(A)", vec![1], "defined twice"),
        ("@40000", vec![16], "does not fit"),
        ("@=", vec![16], "cannot be part of a symbol"),
        ("@-1", vec![0xFFFF], "negative"),
        ("@0x10\n@1.5", vec![16, 17], "not a whole decimal number"),
        ("@SCREEN+1\n@KBD-1", vec![16, 17], "does not work out"),
        ("=D\nD,JMP\nD;;JMP", words("D\nD;JMP\nD;JMP"), "not of the form"),
    ] {
        let (strict, said) = run(text, Dialect::Standard, false);
        assert!(
            strict.is_none() && said.contains(cause) && said.contains("--lenient"),
            "{said}"
        );
        let (lenient, said) = run(text, Dialect::Standard, true);
        assert!(
            lenient == Some(official) && said.starts_with("warning"),
            "{text}: {said}"
        );
    }
}

#[test]
fn every_fault_is_located_in_one_run() {
    let (words, said) = run(
        "@1\n  D=D+2\n0;JMPP\nx=D\n(OPEN\n@a#b\nD=D<<\nM=M–1\n@\n/* open",
        Dialect::Standard,
        true,
    );
    assert!(words.is_none());
    for part in [
        "P.asm:2:5",
        "`@2`",
        "P.asm:3:3",
        "not a destination",
        "closing `)`",
        "P.asm:6:3",
        "--dialect huji",
        "U+2013",
        "P.asm:9:1",
        "never closed",
    ] {
        assert!(said.contains(part), "{part} is not in {said}");
    }
    assert!(
        run("@LOPP\n0;JMP\n(LOOP)", Dialect::Standard, false)
            .1
            .contains("did you mean `LOOP`?")
    );
    assert!(
        run(&"?\n".repeat(50), Dialect::Standard, false)
            .1
            .ends_with("30 more errors not shown\n")
    );
}

#[test]
fn a_path_in_a_symbol_and_a_shift_have_codes_of_their_own() {
    for (text, code) in [
        ("@dir/Main.0", codes::PATH_IN_SYMBOL),
        ("(dir\\Main.f)", codes::PATH_IN_SYMBOL),
        ("@a#b", codes::BAD_CHARACTER),
        ("D=D<<", codes::SHIFT),
    ] {
        let mut report = Report::new();
        let _ = assemble(&Source::new("P.asm", text), Options::default(), &mut report);
        assert_eq!(report.diagnostics()[0].code(), Some(code), "{text}");
    }
}

#[test]
fn the_rom_holds_exactly_32768_words() {
    assert_eq!(words(&"D\n".repeat(32768)).len(), 32768);
    assert!(
        run(&"D\n".repeat(32769), Dialect::Standard, true)
            .1
            .contains("32,769 words")
    );
    assert!(
        run(&format!("@END\n{}(END)", "D\n".repeat(32767)), Dialect::Standard, true)
            .1
            .contains("does not fit")
    );
}

#[test]
fn every_word_survives_disassembly() {
    for dialect in [Dialect::Standard, Dialect::Huji] {
        for half in [0, 1] {
            // The stride mixes loads with computations, so that loads become labels and names.
            let rom: Vec<u16> = (0..32768u16)
                .map(|index| (index + half * 32768).wrapping_mul(40503))
                .collect();
            assert!(run(&disassemble(&rom, dialect), dialect, false).0 == Some(rom));
        }
    }
    assert_eq!(
        disassemble(&words("(X)\n@0\nM=D\n@X\n0;JMP"), Dialect::Standard),
        "(L0)\n    @SP\n    M=D\n    @L0\n    0;JMP\n"
    );
}

#[test]
fn binaries_load_as_the_official_tools_load_them() {
    let read = |text: &str| {
        let program = read_binary(
            &Source::new("P.hack", text),
            Options::new(Dialect::Standard, true),
            &mut Report::new(),
        );
        program.ok().map(|program| program.words().to_vec())
    };
    assert_eq!(read("101\n\n10000000000000011\n"), Some(vec![5, 0, 3]));
    assert_eq!(read("// two\n\n0000 0000 0000 0010 // 2\n"), Some(vec![2]));
    assert_eq!(read("012"), None);
}

#[test]
fn the_listing_has_addresses_and_symbols() {
    let program = assemble(
        &Source::new("P.asm", "// top\n@n\n(L)\nD=M[n]\n"),
        Options::default(),
        &mut Report::new(),
    )
    .unwrap();
    assert!(
        program
            .listing()
            .ends_with("    3  (L)\n    1  0000000000010000      4  D=M[n]\n    2  1111110000010000\n")
    );
    assert_eq!(program.symbol_table(), "ROM     1  L\nRAM    16  n\n");
}

/// A line that a comment cuts apart takes no short cut.
#[test]
fn the_short_cut_for_whole_lines_changes_nothing() {
    let pieces = [
        "@", "@", "D=", "AM=", "M+1", "D", "D", "0", ";JMP", "<<", "7", "-1", "x", "(x)", " ", "d", "[x]", "é", "?",
    ];
    for seed in hack_testing::seeds(2000) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let line = String::from_iter((0..rng.u8(1..4)).map(|_| *rng.choice(&pieces).unwrap()));
        let [whole, cut] = ["", "/**/ "].map(|comment| {
            let text = format!("D=D\n{line}{comment}\n").repeat(2);
            let (words, said) = run(&text, Dialect::Standard, false);
            (words, said.is_empty())
        });
        assert_eq!(whole, cut, "seed {seed}");
    }
}
