//! Boils a failure down to a few lines, and names the likely mistake.

use assembler::codes::PATH_IN_SYMBOL;
use hack_explain::{Explanation, explain};

use crate::case::Case;
use crate::desktop::cpu_options;
use crate::findings::Finding;
use crate::judge::{Failure, Judge, assemble};
use crate::probes::Probe;
use crate::problem::Problem;
use crate::shrink::shrink;

/// Assembly up to this many lines is shown whole.
const SHORT: usize = 45;

pub(crate) struct Blamed {
    pub(crate) finding: Finding,
    /// The mistake, without the command at which it showed.
    pub(crate) advice: String,
}

pub(crate) fn blame(judge: &Judge, title: String, case: Case, failure: Failure, probe: Option<&Probe>) -> Blamed {
    let fails = |case: &Case| {
        judge
            .try_case(case)
            .is_some_and(|other| other.problem.is_like(&failure.problem))
    };
    // A probe is meant to show its own commands, and not the simplest that fail.
    let fillers: &[_] = if probe.is_some() {
        &[]
    } else {
        &["push constant 0", "push constant 1", "pop temp 0"]
    };
    // Without `Sys.init` a program is translated and started in another way, where another fault may lie.
    let is_whole = |case: &Case| case.has_line_starting("function Sys.init");
    let was_whole = is_whole(&case);
    let case = shrink(
        case,
        fillers,
        |case| is_whole(case) == was_whole && judge.is_fair(case),
        fails,
    );
    let Failure {
        problem,
        assembly,
        program,
        setup,
    } = judge.try_case(&case).unwrap_or(failure);
    let explained = assemble(&assembly)
        .ok()
        .and_then(|words| match explain(&program, &words, &setup, cpu_options()) {
            Explanation::Wrong(culprit) => Some((culprit.listing(&words), culprit)),
            _ => None,
        });
    let mut command = None;
    let advice = match (&problem, probe.and_then(|probe| probe.mistake), &explained) {
        (Problem::DesktopOnly(_, why), ..) => (*why).to_owned(),
        (_, Some(mistake), _) => mistake.to_owned(),
        (Problem::NoOutput(_), ..) => "the translator fails on this valid input".to_owned(),
        (Problem::NoAssembly(error), ..) if error.code() == Some(PATH_IN_SYMBOL) => {
            "a symbol is built from the whole path; use only the file's name, without its folders and extension"
                .to_owned()
        }
        (Problem::NoAssembly(_), ..) => "the translator writes something that is not Hack assembly".to_owned(),
        (.., Some((_, culprit))) => {
            command = culprit.command;
            culprit.mistake.clone()
        }
        _ => "no single command can be blamed; the code may run on past the program's end into other code".to_owned(),
    };
    let output = match (&problem, explained) {
        (Problem::DesktopOnly(instruction, _), _) => assembly
            .lines()
            .find(|line| line.replace([' ', '\t'], "").starts_with(instruction))
            .unwrap_or_default()
            .to_owned(),
        (_, Some((listing, _))) if assembly.lines().count() > SHORT && !listing.is_empty() => listing,
        _ => assembly.lines().take(SHORT).collect::<Vec<_>>().join("\n"),
    };
    let finding = Finding {
        title,
        input: case.files(),
        problem: problem.describe(),
        output,
        mistake: command.map_or(advice.clone(), |at| format!("at `{}`, {advice}", program.named(at))),
    };
    Blamed { finding, advice }
}
