//! The checks of a Jack compiler and of a syntax analyzer.

mod probes;
mod terms;

use hack_machine::Machine;
use hack_source::{Report, Source};
use jackc::reference::{interpret, random_program, recorded, recorder};
use jackc::xml::Tree;

use self::probes::{Probe, Stage};
use crate::case::Case;
use crate::findings::{Checked, Finding};
use crate::options::CheckOptions;
use crate::output::tree::compare_trees;
use crate::output::{Ending, machine, overrun, run_until_stop};
use crate::shrink::shrink;
use crate::tool::{Input, Tool};
use crate::workers::Workers;

/// A hundred times what the interpreter's longest program takes.
const MOST_STEPS: u64 = 200_000_000;
const MOST_LINES_SHOWN: usize = 40;

pub fn check_compiler(tool: &dyn Tool, options: &CheckOptions, workers: &impl Workers) -> Checked {
    check(
        &Judge {
            tool,
            is_compiler: true,
        },
        options,
        workers,
    )
}

pub fn check_analyzer(tool: &dyn Tool, options: &CheckOptions, workers: &impl Workers) -> Checked {
    check(
        &Judge {
            tool,
            is_compiler: false,
        },
        options,
        workers,
    )
}

struct Judge<'a> {
    tool: &'a dyn Tool,
    is_compiler: bool,
}

#[derive(Default)]
struct Failure {
    /// What the tool wrote, if anything.
    output: Option<String>,
    problem: String,
}

fn check(judge: &Judge, options: &CheckOptions, workers: &impl Workers) -> Checked {
    let mut probes = probes::all(judge.is_compiler);
    probes.extend((0..options.programs).map(|index| random(options.seed.wrapping_add(index))));
    let fails = workers.map(&probes, |probe| judge.failure(&probe.case).is_some());
    let mut checked = Checked {
        passed: fails.iter().filter(|fails| !**fails).count(),
        ..Checked::default()
    };
    let mut failed = Vec::new();
    for (probe, _) in probes.into_iter().zip(fails).filter(|(_, fails)| *fails) {
        let follows = |earlier: &Stage| *earlier == Stage::Basic || probe.stage == Stage::Random;
        if failed.iter().any(follows) {
            checked.follow_up_failures += 1;
            continue;
        }
        failed.push(probe.stage);
        checked.findings.push(judge.finding(probe));
    }
    checked.notes = judge.tool.notes();
    checked
}

fn random(seed: u64) -> Probe {
    let sources = random_program(seed);
    Probe {
        title: format!("the random program of seed {seed}"),
        stage: Stage::Random,
        case: Case::of(sources.iter().map(|source| (source.file_name(), source.text()))),
        mistake: "each part of the language works alone, so look at how these act together".into(),
    }
}

impl Judge<'_> {
    fn finding(&self, probe: Probe) -> Finding {
        // Shrinking may go from one wrong result to another, but not to a tool that stops.
        let has_output = self
            .failure(&probe.case)
            .is_some_and(|failure| failure.output.is_some());
        let fails = |case: &Case| {
            self.failure(case)
                .is_some_and(|failure| failure.output.is_some() == has_output)
        };
        let is_valid = |case: &Case| self.is_valid(case);
        let mut case = shrink(probe.case, &[], is_valid, fails);
        if probe.stage == Stage::Random {
            case = terms::shrink(case, is_valid, fails);
            case = shrink(case, &[], is_valid, fails);
        }
        let Failure { output, problem } = self.failure(&case).unwrap_or_default();
        let shown = output
            .iter()
            .flat_map(|output| output.lines())
            .filter(|line| self.is_compiler && !line.trim().is_empty());
        Finding {
            title: probe.title,
            input: case.files(),
            problem,
            output: Vec::from_iter(shown.take(MOST_LINES_SHOWN)).join("\n"),
            mistake: probe.mistake,
        }
    }

    /// Whether every tool must take it, and has only one right thing to make of it.
    fn is_valid(&self, case: &Case) -> bool {
        let sources = case.sources();
        let mut report = Report::new();
        let compiles = jackc::compile(&sources, &Default::default(), &mut report).is_ok();
        let mut remarks = report.diagnostics().iter();
        let is_sound = compiles && remarks.all(|remark| remark.code() == Some(jackc::codes::UNUSED));
        // The official compiler wants a last `return` even after an endless loop.
        let ends_badly = |pair: &[(usize, String)]| pair[1].1.trim_end() == "  }" && !pair[0].1.contains("return");
        is_sound && !case.lines.windows(2).any(ends_badly) && interpret(&sources).is_ok()
    }

    fn failure(&self, case: &Case) -> Option<Failure> {
        let input = Input {
            files: &case.files(),
            is_folder: true,
            wanted: if self.is_compiler { "vm" } else { "xml" },
        };
        let output = match self.tool.run(input) {
            Ok(output) => output,
            Err(problem) => return Some(Failure { output: None, problem }),
        };
        let judge = if self.is_compiler { wrong_run } else { wrong_tree };
        let problem = judge(&case.sources(), &output)?;
        Some(Failure {
            output: Some(output),
            problem,
        })
    }
}

fn wrong_tree(sources: &[Source], xml: &str) -> Option<String> {
    let tree = |source| Tree::of(source, &mut Report::new()).expect("only valid programs are tried");
    let difference = compare_trees(&Vec::from_iter(sources.iter().map(tree)), xml).err()?;
    Some(difference.diagnostic.to_string())
}

fn wrong_run(sources: &[Source], vm_code: &str) -> Option<String> {
    let expected = interpret(sources).expect("only valid programs are tried");
    let mut report = Report::new();
    let Ok(mut vm) = machine(vm_code, &[recorder()], &mut report) else {
        return Some(format!("the output is not valid VM code:\n{}", report.first_error()?));
    };
    let ending = run_until_stop(&mut vm, MOST_STEPS);
    let actual = recorded(vm.ram());
    let list = |numbers: &[i16]| match numbers {
        [] => "nothing".to_owned(),
        _ => Vec::from_iter(numbers.iter().take(20).map(i16::to_string)).join(", "),
    };
    match ending {
        Ending::Halted if actual == expected => overrun(vm.ram()),
        Ending::Halted => Some(format!(
            "it should print {}\nbut it prints {}",
            list(&expected),
            list(&actual)
        )),
        _ => Some(format!("the program {}", ending.describe())),
    }
}
