//! `-O2` and `-Os`: a whole-program compiler. `docs/optimiser.md` has the contract and an outline.

mod analysis;
mod backend;
mod budget;
mod ir;
mod lift;
mod passes;
mod pipeline;
mod strays;

use assembler::memory::ROM_WORDS;

pub(crate) use self::backend::OPTIMISED_STACK_POINTER;
use self::budget::{Budget, budgets};
use self::pipeline::Pipeline;
use crate::codegen::code::Code;
use crate::layout::Layout;
use crate::vm::{FunctionId, Program};
use crate::{Level, Pass};

/// Why a program has to keep the book's frames.
pub(crate) struct Unfit {
    pub(crate) command: Option<usize>,
    pub(crate) why: &'static str,
    /// Whether the VM emulator would stop at the fault, so that a program that runs there never meets it.
    pub(crate) stops_the_vm: bool,
}

impl Unfit {
    pub(crate) const fn because(why: &'static str) -> Self {
        Self {
            command: None,
            why,
            stops_the_vm: false,
        }
    }

    fn at(command: usize, why: &'static str) -> Self {
        Self {
            command: Some(command),
            ..Self::because(why)
        }
    }
}

pub(crate) struct Optimised {
    pub(crate) code: Code,
    /// The intermediate form after the last run of the pass that was asked for.
    pub(crate) printed: Option<String>,
}

pub(crate) fn optimise(
    program: &Program,
    layout: &Layout,
    entry: FunctionId,
    level: Level,
    is_forgiven: bool,
    print_after: Option<Pass>,
) -> Result<Optimised, Unfit> {
    let mut common = Pipeline::new(lift::lift(program, layout, entry, is_forgiven)?, print_after);
    common.shrink()?;
    let attempt = |budget: Budget| {
        let mut pipeline = common.clone();
        pipeline.finish(budget)?;
        Ok(Optimised {
            code: backend::generate(pipeline.module, program, layout, budget)?,
            printed: pipeline.printed,
        })
    };
    let mut failures = Vec::new();
    for budget in budgets(level, common.module.size()) {
        match attempt(budget) {
            Ok(optimised) if optimised.code.words() <= ROM_WORDS => return Ok(optimised),
            failure => failures.push(failure),
        }
    }
    let words = |failure: &Result<Optimised, Unfit>| failure.as_ref().map_or(usize::MAX, |it| it.code.words());
    failures.into_iter().min_by_key(words).expect("there is a budget")
}
