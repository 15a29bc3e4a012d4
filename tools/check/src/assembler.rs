//! The check of an assembler: its bits against ours, on the book's language alone.

use assembler::Instruction;
use fastrand::Rng;
use hack_source::{Report, Source};

use crate::case::Case;
use crate::findings::{Checked, Finding};
use crate::options::CheckOptions;
use crate::output::binary::compare_binary;
use crate::shrink::shrink;
use crate::tool::{Input, Tool};
use crate::workers::Workers;

const DESTS: [&str; 8] = ["", "M=", "D=", "MD=", "A=", "AM=", "AD=", "AMD="];
const JUMPS: [&str; 8] = ["", ";JGT", ";JEQ", ";JGE", ";JLT", ";JNE", ";JLE", ";JMP"];
const SYMBOLS: [&str; 10] = [
    "i",
    "sum",
    "LOOP",
    "loop",
    "R16",
    "a.b$c:d_1",
    "Main.run$ret.0",
    "_x",
    "M",
    "JMP",
];

/// The book's 28 computations.
fn comps() -> Vec<&'static str> {
    (0..128)
        .filter_map(|bits| {
            if let Instruction::Compute { comp, .. } = Instruction::decode(0xE000 | bits << 6) {
                comp.mnemonic()
            } else {
                None
            }
        })
        .collect()
}

/// Each has a title, its text and the likely mistake. After a failure among the first [`BASIC`], the rest mean little.
fn probes() -> Vec<(&'static str, String, &'static str)> {
    let lines = |lines: Vec<String>| lines.join("\n");
    let predefined = assembler::memory::PREDEFINED.iter().map(|(name, _)| format!("@{name}"));
    vec![
        (
            "constants",
            "@0\n@1\n@21845\n@32767".into(),
            "an A-instruction is a 0 and then the number in 15 bits",
        ),
        (
            "computations",
            lines(comps().iter().map(|comp| format!("D={comp}")).collect()),
            "a C-instruction is 111, the `a` bit and six control bits, then dest and jump; check this row of the comp table",
        ),
        (
            "destinations",
            lines(DESTS[1..].iter().map(|dest| format!("{dest}0")).collect()),
            "the dest bits are A, D and M, in that order",
        ),
        (
            "jumps",
            lines(JUMPS[1..].iter().map(|jump| format!("D{jump}")).collect()),
            "the jump bits are for negative, zero and positive, in that order",
        ),
        (
            "predefined symbols",
            lines(predefined.collect()),
            "check the table of predefined symbols: SP to THAT, R0 to R15, SCREEN and KBD",
        ),
        (
            "labels",
            "(TOP)\n@NEXT\n0;JMP\n(NEXT)\n(ALSO)\n@TOP\n@ALSO\n@END\n(END)\n0;JMP".into(),
            "a label is the address of the next instruction, counting no labels, and may be used before it is defined",
        ),
        (
            "variables",
            "@first\n@LATER\n@second\n@R1\n@first\n(LATER)\n@third".into(),
            "a symbol that is no label is a variable; they get 16, 17, … in the order of their first use",
        ),
        (
            "all three fields at once",
            "MD=M-1;JGT\nD=D+1;JEQ".into(),
            "an instruction may have both a destination and a jump",
        ),
        (
            "comments and blank lines",
            "// @1\n\n@2 // D=M;JMP\n  \n(L) // here\nD=A//(x)\n@L".into(),
            "a comment runs from `//` to the end of its line, and neither it nor a blank line takes an address",
        ),
        (
            "indentation",
            "   @2  \n\tD=A\t\n  (L)\n @L".into(),
            "blanks and tabs may stand at either end of a line",
        ),
        (
            "Windows line ends",
            "@2\r\n\r\n(L)\r\nD=A\r\n@L\r".into(),
            "a line may end in `\\r\\n`, as the course's own files do; strip both",
        ),
        (
            "the characters of a symbol",
            lines(
                SYMBOLS
                    .iter()
                    .chain(&["r0", "sp"])
                    .map(|name| format!("@{name}"))
                    .collect(),
            ),
            "a symbol is made of letters, digits, `_`, `.`, `$` and `:`, and its letter case counts",
        ),
    ]
}

const BASIC: usize = 7;

fn random_program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let comps = comps();
    let mut labels: Vec<_> = SYMBOLS.iter().filter(|_| rng.bool()).collect();
    let line = |_| match rng.u8(..10) {
        0..=1 => format!("@{}\n", rng.u16(..32768) >> rng.u8(..15)),
        2..=4 => format!("@{}\n", SYMBOLS[rng.usize(..SYMBOLS.len())]),
        5 if let Some(label) = labels.pop() => format!("({label})\n"),
        // The book's first edition wants a destination or a jump.
        _ => {
            let dest = rng.usize(..8);
            format!(
                "{}{}{}\n",
                DESTS[dest],
                comps[rng.usize(..comps.len())],
                JUMPS[if dest == 0 || rng.u8(..4) == 0 {
                    rng.usize(1..8)
                } else {
                    0
                }]
            )
        }
    };
    (0..200).map(line).collect::<String>() + "0;JMP\n"
}

/// What the tool wrote, and how that is wrong.
fn failure(tool: &dyn Tool, case: &Case) -> Option<(String, String)> {
    let program = assembler::assemble(&case.sources()[0], Default::default(), &mut Report::new()).ok()?;
    let output = match tool.run(Input {
        files: &case.files(),
        is_folder: false,
        wanted: "hack",
    }) {
        Ok(output) => output,
        Err(why) => return Some((String::new(), why)),
    };
    compare_binary(&program, &Source::new("Prog.hack", &*output))
        .err()
        .map(|difference| (output, difference.details))
}

pub fn check_assembler(tool: &dyn Tool, options: &CheckOptions, workers: &impl Workers) -> Checked {
    let probes = probes()
        .into_iter()
        .map(|(title, text, mistake)| (title.to_owned(), text, mistake));
    let unknown = "each part of the language works alone, so look at how these lines act together";
    let random = (0..options.programs.div_ceil(3))
        .map(|index| options.seed.wrapping_add(index))
        .map(|seed| {
            (
                format!("the random program of seed {seed}"),
                random_program(seed),
                unknown,
            )
        });
    let cases: Vec<_> = probes
        .chain(random)
        .map(|(title, text, mistake)| (title, Case::of([("Prog.asm".to_owned(), &*text)]), mistake))
        .collect();
    let fails = workers.map(&cases, |(_, case, _)| failure(tool, case).is_some());

    let mut checked = Checked {
        passed: fails.iter().filter(|fails| !**fails).count(),
        ..Checked::default()
    };
    let first_failure = fails.iter().position(|fails| *fails);
    for (index, (title, case, mistake)) in cases.into_iter().enumerate().filter(|(index, _)| fails[*index]) {
        if first_failure.is_some_and(|first| first < index && (first < BASIC || mistake == unknown)) {
            checked.follow_up_failures += 1;
            continue;
        }
        let case = shrink(case, &[], |_| true, |case| failure(tool, case).is_some());
        let (output, problem) = failure(tool, &case).unwrap_or_default();
        checked.findings.push(Finding {
            title,
            input: case.files(),
            problem,
            output: output.lines().take(20).collect::<Vec<_>>().join("\n"),
            mistake: mistake.into(),
        });
    }
    checked.notes = tool.notes();
    checked
}
