//! Whether a translator's output would fit the ROM. No course test comes near its size, but real programs do.

use assembler::memory::ROM_WORDS;
use hack_source::grouped;

use crate::case::Case;
use crate::findings::{Checked, Finding};
use crate::judge::Judge;
use crate::options::CheckOptions;
use crate::probes::TYPICAL_LINES;

/// A program of so many lines must fit the ROM.
const LINES_THAT_MUST_FIT: usize = 800;

pub(crate) fn check_size(judge: &Judge, options: &CheckOptions, checked: &mut Checked) {
    let has_calls = !options.project_7_only && judge.convention.whole.is_some();
    let words = |lines: &str| {
        if has_calls {
            words(judge, &called(lines))
        } else {
            words(judge, lines)
        }
    };
    let typical = TYPICAL_LINES[usize::from(has_calls)];
    let Some(total) = words(&vec![typical; LINES_THAT_MUST_FIT / 10].join("; ")) else {
        return;
    };
    checked.notes.push(format!(
        "It takes {:.1} words for each VM command of a typical program.",
        total as f64 / LINES_THAT_MUST_FIT as f64
    ));
    if total <= ROM_WORDS {
        checked.passed += 1;
        return;
    }
    let cost = |line: &str| Some(words(&format!("{typical}; {line}"))?.saturating_sub(words(typical)?));
    let (size, line) = typical
        .split("; ")
        .map(|line| (cost(line).unwrap_or(0), line))
        .max()
        .unwrap_or_default();
    checked.findings.push(Finding {
        title: "the size of the output".into(),
        input: vec![("Prog.vm".into(), format!("{line}\n"))],
        problem: format!("this line takes {size} words, and a typical program of {LINES_THAT_MUST_FIT} lines takes {}, but the ROM holds {}", grouped(total), grouped(ROM_WORDS)),
        output: String::new(),
        mistake: "the code is too long for real programs; a push needs about 10 words, and long sequences can be written once and jumped to".into(),
    });
}

/// The lines must be reachable, or a good translator drops them.
fn called(lines: &str) -> String {
    let init = "function Sys.init 0; push constant 0; call Sys.f 1; label IDLE; goto IDLE";
    format!("Sys.vm: {init}; function Sys.f 3; {lines}; return")
}

fn words(judge: &Judge, program: &str) -> Option<usize> {
    let case = judge.convention.startable(Case::written(program, "Prog.vm"));
    let assembly = judge.translate(&case).ok()?;
    let is_instruction = |line: &&str| !line.is_empty() && !line.starts_with(['(', '/']);
    Some(assembly.lines().map(str::trim).filter(is_instruction).count())
}
