//! Tests for the five classes of the OS that the course checks only by eye.
//!
//! Each is a Jack program that judges by itself, through `Check`. A script presses its keys and reads its verdict.

use hack_source::{Report, Source};
use hackemu::script::{Mismatch, Script};

pub(crate) const CLASSES: [&str; 5] = ["String", "Output", "Screen", "Keyboard", "Sys"];

const PROGRAMS: [&str; 5] = [
    include_str!("String.jack"),
    include_str!("Output.jack"),
    include_str!("Screen.jack"),
    include_str!("Keyboard.jack"),
    include_str!("Sys.jack"),
];

/// An `Output` that only notes what it is given.
pub(crate) const PRINTER: &str = include_str!("Printer.jack");

/// Enough to clear the screen pixel by pixel. Once a program idles they cost nothing.
const STEPS: u64 = 500_000_000;
/// A student's own `halt` may not be seen to idle, so these may all be taken.
const STEPS_FOR_WAITING: u64 = 50_000_000;
const STEPS_PER_KEY: u64 = 2_000_000;

/// What `Keyboard.jack` reads, in its order.
const KEYS: &[u8] = b"\x8aAJAX\x81CK\x80-321\x80";

/// The script, and all files of the test, with the script's first.
pub(crate) fn test_of(class: &str) -> (Script, Vec<Source>) {
    let run = |steps: u64| format!("repeat {steps} {{ vmstep; }}\n");
    let steps = match class {
        "Keyboard" => {
            let key = |key: &u8| format!("{0}set RAM[24576] {key}, {0}set RAM[24576] 0,\n", run(STEPS_PER_KEY));
            KEYS.iter().map(key).collect::<String>() + &run(STEPS)
        }
        // `halt` and `error` do not return, so each has a run of its own. RAM stays as it is.
        "Sys" => {
            let again = |phase| format!("set RAM[15005] {phase}, load, {}", run(STEPS_PER_KEY));
            format!(
                "{}set RAM[15005] 1, {}set RAM[15005] 2, {}{}{}",
                run(STEPS_PER_KEY),
                run(1000),
                run(STEPS_FOR_WAITING),
                again(3),
                again(4)
            )
        }
        _ => run(STEPS),
    };
    let columns: String = (15000..15004)
        .map(|address| format!(" RAM[{address}]%D0.6.0"))
        .collect();
    let script = format!("load, output-file Check.out, compare-to Check.cmp, output-list{columns};\n{steps}output;\n");
    let script = Source::new(format!("{class}Test.tst"), script);
    let mut files = vec![
        script.clone(),
        Source::new(
            "Check.cmp",
            "|******|******|******|******|\n|     0|     0|     0|    -1|\n",
        ),
        Source::new("Check.jack", include_str!("Check.jack")),
        Source::new("Main.jack", numbered(program(class))),
    ];
    files.extend((class == "Sys").then(|| Source::new("Output.jack", PRINTER)));
    let script = Script::parse(&script, &mut Report::new()).expect("the script is sound");
    (script, files)
}

fn program(class: &str) -> &'static str {
    PROGRAMS[CLASSES
        .iter()
        .position(|known| *known == class)
        .expect("the rubric has been checked")]
}

/// Gives each check its line as a first argument.
fn numbered(program: &str) -> String {
    let line = |(line, number): (&str, usize)| line.replace("Check.equal(", &format!("Check.equal({number}, ")) + "\n";
    program.lines().zip(1..).map(line).collect()
}

/// The message and the details for a test that has failed.
pub(crate) fn explain(class: &str, mismatch: &Mismatch) -> Option<(String, String)> {
    let cells: Vec<i16> = mismatch
        .actual
        .split('|')
        .filter_map(|cell| cell.trim().parse().ok())
        .collect();
    let [failed, actual, expected, passed] = cells[..] else {
        return None;
    };
    let lines: Vec<_> = program(class).lines().collect();
    let is_check = |line: &&str| line.contains("Check.equal(");
    let index = match usize::try_from(failed).ok()? {
        0 => (usize::try_from(passed).ok()?..lines.len()).find(|&index| is_check(&lines[index]))?,
        line => line - 1,
    };
    let (_, claim) = lines.get(index)?.split_once("// ")?;
    let start = lines[..index]
        .iter()
        .rposition(|line| line.trim().is_empty() || line.contains("function "))
        .map_or(0, |at| at + 1);
    let code = hack_source::indented(lines[start..=index].iter().map(|line| line.trim()), "    ");
    Some(match failed {
        0 => (
            format!("the test stops or hangs before it can check that {claim}"),
            code,
        ),
        _ => (
            format!("it does not hold that {claim}"),
            format!("{code}The last line finds {actual}, and not {expected}."),
        ),
    })
}
