//! Courses differ on what a translator is given and on when it writes a bootstrap, so that is found out by trial.

use assembler::memory::{SP, STACK};
use hackemu::Machine;

use super::case::Case;
use super::judge::{Problem, assemble, computer};
use super::tool::{Input, Tool};

#[derive(Clone, Copy, Debug)]
pub(super) struct Convention {
    /// How it takes a program without `Sys.init`, and one with.
    pub(super) bare: Form,
    pub(super) whole: Option<Form>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    pub(super) is_folder: bool,
    pub(super) has_bootstrap: bool,
}

pub(super) const BARE: &str = "push constant 7";
const WHOLE: &str = "Sys.vm: function Sys.init 0; label IDLE; goto IDLE";

impl Convention {
    /// Fails if the tool translates nothing at all.
    pub(super) fn of(tool: &dyn Tool) -> Result<Self, Problem> {
        let form = |text: &str, is_folder: bool| {
            let text = tool
                .run(Input { files: &Case::written(text, "Prog.vm").files(), is_folder, wanted: "asm" })
                .map_err(Problem::NoOutput)?;
            Ok(Form { is_folder, has_bootstrap: sets_stack(&text) })
        };
        let whole = form(WHOLE, true).or_else(|_: Problem| form(WHOLE, false)).ok();
        // A tool that always calls `Sys.init` may refuse a program that has none.
        let bare = form(BARE, false)
            .or_else(|first| form(BARE, true).ok().or(whole.filter(|whole| whole.has_bootstrap)).ok_or(first))?;
        Ok(Self { bare, whole })
    }

    pub(super) fn describe(&self, project_7_only: bool) -> String {
        let takes = match (self.bare.is_folder, self.whole.is_some_and(|whole| whole.is_folder)) {
            (false, true) => "a file or a folder",
            (false, false) if !project_7_only => "a file but no folder, so only programs of one file are tried",
            (false, false) => "a file",
            (true, _) => "a folder",
        };
        let bootstrap = match (self.bare.has_bootstrap, self.whole.is_some_and(|whole| whole.has_bootstrap)) {
            (true, _) => "always writes a bootstrap",
            (false, true) => "writes a bootstrap when there is a Sys.init",
            (false, false) => "never writes a bootstrap",
        };
        format!("The translator takes {takes}, and {bootstrap}.")
    }
}

/// Whether the code begins by pointing SP at the bottom of the stack, wherever it was.
fn sets_stack(assembly: &str) -> bool {
    let Ok(program) = assemble(assembly) else { return false };
    let mut cpu = computer(&program, &[(SP, 1000)]);
    (0..200).any(|_| cpu.step().is_ok() && (STACK..STACK + 16).contains(&cpu.ram()[usize::from(SP)]))
}
