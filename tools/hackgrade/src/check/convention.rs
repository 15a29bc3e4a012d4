//! Courses differ on what a translator is given and on when it writes a bootstrap, so that is found out by trial.

use assembler::memory::SP;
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
    /// Some write a bootstrap only for several files, so a lone one is given [`COMPANION`].
    pub(super) needs_company: bool,
}

pub(super) const BARE: &str = "push constant 7";
const WHOLE: &str = "Sys.vm: function Sys.init 0; label IDLE; goto IDLE";

pub(super) const COMPANION: &str = "Extra.vm: function Extra.unused 0; push constant 0; return";

impl Convention {
    /// Fails if the tool translates nothing at all.
    pub(super) fn of(tool: &dyn Tool) -> Result<Self, Problem> {
        let form = |text: &str, is_folder: bool| {
            let text = tool
                .run(Input { files: &Case::written(text, "Prog.vm").files(), is_folder, wanted: "asm" })
                .map_err(Problem::NoOutput)?;
            Ok(Form { is_folder, has_bootstrap: sets_stack(&text), needs_company: false })
        };
        let alone = form(WHOLE, true).or_else(|_: Problem| form(WHOLE, false)).ok();
        let several = || form(&format!("{COMPANION} | {WHOLE}"), true).ok().filter(|form| form.has_bootstrap);
        let whole = alone
            .filter(|form| form.has_bootstrap)
            .or_else(|| Some(Form { needs_company: true, ..several()? }))
            .or(alone);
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
            (true, _) => "a folder, but fails on a lone file",
        };
        let bootstrap = match (self.bare.has_bootstrap, self.whole.is_some_and(|whole| whole.has_bootstrap)) {
            (true, _) => "always writes a bootstrap, with which the course's tests that have no Sys.init fail",
            (false, true) if self.whole.is_some_and(|whole| whole.needs_company) => {
                "writes a bootstrap for several files"
            }
            (false, true) => "writes a bootstrap when there is a Sys.init",
            (false, false) if !project_7_only => "never writes a bootstrap, which the course's last two tests need",
            (false, false) => "never writes a bootstrap",
        };
        format!("The translator takes {takes}, and {bootstrap}.")
    }
}

/// Whether the code begins by setting SP, wherever it was, be it to the right value or not.
fn sets_stack(assembly: &str) -> bool {
    let Ok(program) = assemble(assembly) else { return false };
    let mut cpus = [1000, 1500].map(|start| computer(&program, &[(SP, start)]));
    (0..200).any(|_| {
        let [one, other] = cpus.each_mut().map(|cpu| cpu.step().ok().map(|()| cpu.ram()[usize::from(SP)]));
        one.is_some() && one == other
    })
}
