//! `check` and the microassembler, on planted mistakes and on an added instruction.

use hack_source::{Report, Source};
use ijvm::{Dialect, Microprogram, Table, check};

const TABLE: &str = include_str!("../src/standard.conf");

/// The table, and all that is said.
fn checked(mal: &str, conf: &str) -> (String, String) {
    let mut report = Report::new();
    let table = Table::parse(&Source::new("ijvm.conf", conf), &mut report).unwrap();
    let Ok(microprogram) = Microprogram::assemble(&Source::new("M.mal", mal), &mut report) else {
        return (String::new(), report.to_string());
    };
    let checked = check(&microprogram, &table);
    checked.findings.into_iter().for_each(|finding| report.add(finding));
    (checked.table, report.to_string())
}

fn standard() -> String {
    Microprogram::standard_source(Dialect::Ontko).text().to_owned()
}

fn label_of(line: &str) -> Vec<&str> {
    line.split_whitespace()
        .take(if line.starts_with('.') { 2 } else { 1 })
        .collect()
}

#[test]
fn the_built_in_microprogram_is_right_at_the_usual_cycles() {
    let (table, said) = checked(&standard(), TABLE);
    assert_eq!(said, "");
    let cycles: Vec<_> = table.lines().skip(1).map(|row| row[24..37].trim()).collect();
    let usual = "2,4,8,6,7,4,3,7,4,4,4,7,8 to 11,8 to 11,10 to 13,7,9,4,23,9,10,6,9,35,1";
    assert_eq!(cycles.join(","), usual, "{table}");
}

#[test]
fn each_planted_mistake_is_named() {
    for case in include_str!("planted.txt").split("\n\n").skip(1) {
        let (wanted, planted): (Vec<_>, Vec<_>) = case.lines().partition(|line| line.starts_with('>'));
        let replaced = |line| {
            planted
                .iter()
                .copied()
                .find(|new| label_of(new) == label_of(line))
                .unwrap_or(line)
        };
        let original = standard();
        let (_, said) = checked(&Vec::from_iter(original.lines().map(replaced)).join("\n"), TABLE);
        for words in wanted {
            assert!(said.contains(&words[2..]), "{case}\n{said}");
        }
    }
}

#[test]
fn an_added_instruction_is_held_to_its_name_and_to_the_table() {
    let with = |routine: &str| {
        format!(
            ".label ineg1 0x74\n{}ineg1 H = TOS\n{routine}; goto Main1\n",
            standard()
        )
    };
    let listed = format!("{TABLE}0x74 INEG\n");
    let right = with("MAR = SP\nMDR = TOS = -H; wr");
    assert_eq!(checked(&right, &listed).1, "");
    assert!(
        checked(&with("MAR = SP\nMDR = TOS = NOT H; wr"), &listed)
            .1
            .contains("`MDR = TOS = -H; wr; goto Main1`")
    );
    assert!(
        checked(&right, TABLE)
            .1
            .contains("`ineg1` is at 0x74, which ijvm.conf does not list")
    );
    assert!(checked(&standard(), &listed).1.contains("no routine for `INEG`"));
    assert!(
        checked(&right, &format!("{listed}0x74 IABS\n"))
            .1
            .contains("both have the opcode 0x74")
    );
    assert!(
        checked(&right, &format!("{TABLE}0x74 FLIP byte\n"))
            .1
            .contains("`FLIP` is wrong: PC ends as")
    );
}

#[test]
fn a_word_has_its_bits_and_its_place() {
    let text = ".label a 0x00\n.default goto a\na MAR = SP = SP - 1; rd\nZ = H; if (Z) goto t; else goto e\nt goto a\ne H = MBRU << 8; fetch; goto (MBR OR 0x100)";
    let bytes = Microprogram::assemble(&Source::new("W.mal", text), &mut Report::new())
        .unwrap()
        .to_bytes();
    let word = |address: usize| &bytes[4 + 5 * address..][..5];
    assert_eq!(word(0), [0x01, 0x03, 0x60, 0x4A, 0x40]);
    assert_eq!(word(1), [0x80, 0x49, 0x48, 0x01, 0x30]);
    assert_eq!(word(2), [0x00, 0x91, 0x80, 0x00, 0x00]);
}

#[test]
fn a_main_loop_that_never_dispatches_is_one_mistake() {
    let mal = standard().replace("fetch; goto (MBR)\n", "fetch; goto Main1\n");
    let (_, said) = checked(&mal, TABLE);
    assert_eq!(said.matches("error:").count(), 1, "{said}");
    assert!(said.contains("right as `PC = PC + 1; fetch; goto (MBR)`"), "{said}");

    let (_, said) = checked(
        &mal.replace("PC = PC + 1; fetch; goto Main1\n\nnop1", "goto Main1\n\nnop1"),
        TABLE,
    );
    assert!(
        said.matches("error:").count() == 1 && said.contains("shows here"),
        "{said}"
    );
}

#[test]
fn an_instruction_that_is_held_to_the_jvms_meaning_says_so() {
    let mal = format!(
        ".label ishl1 0x78\n{}ishl1 H = TOS\nMAR = SP\nMDR = TOS = TOS + H; wr; goto Main1\n",
        standard()
    );
    let (table, said) = checked(&mal, &format!("{TABLE}0x78 ISHL\n"));
    assert!(
        table.matches("the JVM's").count() == 1 && said.contains("taken for the JVM's"),
        "{table}{said}"
    );
    assert_eq!(checked(&mal, &format!("{TABLE}0x78 DOUBLE\n")).1, "");
}
