//! The check of a VM translator: probes first, then random programs.

use std::collections::HashSet;

use hack_reference::{Features, random_program};

use crate::blame::blame;
use crate::case::Case;
use crate::convention::{BARE, Convention};
use crate::findings::{Checked, Finding};
use crate::judge::Judge;
use crate::options::CheckOptions;
use crate::probes::{PROJECT_7, PROJECT_8, Probe};
use crate::problem::Problem;
use crate::size::check_size;
use crate::tool::{Input, Tool};
use crate::workers::Workers;

/// Random programs that fail are slow to shrink, and mostly fail for one reason.
const MOST_RANDOM_FINDINGS: usize = 1;

pub fn check_translator(tool: &dyn Tool, options: &CheckOptions, workers: &impl Workers) -> Checked {
    let mut checked = check_with_either_line_end(tool, options, workers);
    checked.notes.extend(tool.notes());
    checked
}

fn check_with_either_line_end(tool: &dyn Tool, options: &CheckOptions, workers: &impl Workers) -> Checked {
    // A tool that needs Windows line ends would fail everything, and be given wrong advice on each failure.
    let with_returns = |input: Input| {
        let windows =
            |(name, text): &(String, String)| (name.clone(), text.replace("\r\n", "\n").replace('\n', "\r\n"));
        tool.run(Input {
            files: &Vec::from_iter(input.files.iter().map(windows)),
            ..input
        })
    };
    let checked = check(tool, options, workers);
    let Some(first) = checked
        .findings
        .first()
        .filter(|_| !can_push(tool) && can_push(&with_returns))
    else {
        return checked;
    };
    let mistake = "a line may end in `\\n` alone; the other programs were given to it with `\\r\\n`".into();
    let mut checked = check(&with_returns, options, workers);
    checked.findings.insert(
        0,
        Finding {
            title: "Unix line ends".into(),
            mistake,
            ..first.clone()
        },
    );
    checked
}

fn can_push(tool: &dyn Tool) -> bool {
    Convention::of(tool).is_ok_and(|convention| {
        let case = convention.startable(Case::written("push constant 17; push constant 30", "Prog.vm"));
        Judge {
            tool,
            convention,
            desktop_only: true,
        }
        .try_case(&case)
        .is_none()
    })
}

fn check(tool: &dyn Tool, options: &CheckOptions, workers: &impl Workers) -> Checked {
    let mut checked = Checked::default();
    let convention = match Convention::of(tool) {
        Ok(convention) => convention,
        Err(problem) => {
            let mistake = "the command must take the path of a .vm file or of a folder, and write a .asm file of the same name there".into();
            checked.findings.push(Finding {
                title: "any translation".into(),
                input: Case::written(BARE, "Prog.vm").files(),
                problem: problem.describe(),
                output: String::new(),
                mistake,
            });
            return checked;
        }
    };
    checked.notes.push(convention.describe(options.project_7_only));
    let judge = Judge {
        tool,
        convention,
        desktop_only: options.desktop_only,
    };
    if convention.whole.is_none() && !options.project_7_only {
        let case = probe_case(&PROJECT_8[4], &convention);
        let problem = judge.translate(&case).err().unwrap_or_default();
        let mistake = "it does not translate functions; if it is for project 7, check it with `--project 7`".into();
        checked.findings.push(Finding {
            title: "a program with a function".into(),
            input: case.files(),
            problem,
            output: String::new(),
            mistake,
        });
    }
    try_cases(&judge, options, workers, &mut checked);
    check_size(&judge, options, &mut checked);
    checked
}

/// Keeps one finding for each mistake, and counts the failures that follow from those.
fn try_cases(judge: &Judge, options: &CheckOptions, workers: &impl Workers, checked: &mut Checked) {
    let convention = judge.convention;
    let probes = PROJECT_7
        .iter()
        .chain(PROJECT_8.iter().filter(|_| !options.project_7_only))
        .map(|probe| (probe_case(probe, &convention), Some(probe), 0));
    let random = (0..options.programs)
        .map(|index| options.seed.wrapping_add(index))
        .map(|seed| (random_case(seed, options, &convention), None, seed));
    let mut cases: Vec<_> = probes.chain(random).collect();
    cases.retain(|(case, ..)| judge.is_fair(case));
    let failures = workers.map(&cases, |(case, ..)| judge.try_case(case));

    let mut doubted = Vec::new();
    let mut advised = HashSet::new();
    let mut random_findings = 0;
    let mut has_desktop_finding = false;
    for ((case, probe, seed), failure) in cases.into_iter().zip(failures) {
        let Some(failure) = failure else {
            checked.passed += 1;
            continue;
        };
        // Such a case has given the right result, so it casts no doubt on others.
        if matches!(failure.problem, Problem::DesktopOnly(..)) {
            if std::mem::replace(&mut has_desktop_finding, true) {
                checked.passed += 1;
            } else {
                let blamed = blame(judge, "running on every Hack computer".into(), case, failure, probe);
                advised.insert(blamed.advice);
                checked.findings.push(blamed.finding);
            }
            continue;
        }
        if doubted.iter().any(|start: &&str| case.has_line_starting(start))
            || (probe.is_none() && random_findings == MOST_RANDOM_FINDINGS)
        {
            checked.follow_up_failures += 1;
            continue;
        }
        doubted.extend(probe.iter().flat_map(|probe| probe.doubts));
        random_findings += usize::from(probe.is_none());
        let title = probe.map_or(format!("the random program of seed {seed}"), |probe| {
            probe.title.to_owned()
        });
        let blamed = blame(judge, title, case, failure, probe);
        if advised.insert(blamed.advice) {
            checked.findings.push(blamed.finding);
        } else {
            checked.follow_up_failures += 1;
        }
    }
}

fn probe_case(probe: &Probe, convention: &Convention) -> Case {
    let text = probe
        .text
        .replace("START", "Sys.vm: function Sys.init 0")
        .replace("; IDLE", "; label IDLE; goto IDLE");
    convention.startable(Case::written(&text, "Prog.vm"))
}

fn random_case(seed: u64, options: &CheckOptions, convention: &Convention) -> Case {
    let mut features = Features::default();
    features.branches = !options.project_7_only;
    features.functions = !options.project_7_only;
    let sources = random_program(seed, features);
    if features.functions && convention.whole.is_some_and(|form| !form.is_folder) {
        let text: String = sources
            .iter()
            .rev()
            .map(|source| source.text().replace("Left.", "Sys.").replace("Right.", "Sys."))
            .collect();
        return Case::of([("Sys.vm".to_owned(), text.as_str())]);
    }
    convention.startable(Case::of(
        sources.iter().map(|source| (source.file_name(), source.text())),
    ))
}
