//! Courses differ on what a translator is given and on when it writes a bootstrap, so that is found out by trial.

use crate::case::Case;
use crate::output::Start;
use crate::problem::Problem;
use crate::tool::{Input, Tool};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Convention {
    /// How it takes a program without `Sys.init`, and one with.
    pub(crate) bare: Form,
    pub(crate) whole: Option<Form>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Form {
    pub(crate) is_folder: bool,
    pub(crate) has_bootstrap: bool,
    /// It sets SP, and does not go to `Sys.init`.
    pub(crate) only_sets_stack: bool,
    /// Some write a bootstrap only for several files, so a lone one is given [`COMPANION`].
    pub(crate) needs_company: bool,
}

pub(crate) const BARE: &str = "push constant 7";
const WHOLE: &str = "Sys.vm: function Sys.init 0; label IDLE; goto IDLE";

pub(crate) const COMPANION: &str = "Extra.vm: function Extra.unused 0; push constant 0; return";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Given {
    File,
    Folder,
}

impl Form {
    fn tried(tool: &dyn Tool, program: &str, given: Given) -> Result<Self, Problem> {
        let is_folder = given == Given::Folder;
        let files = Case::written(program, "Prog.vm").files();
        let assembly = tool
            .run(Input {
                files: &files,
                is_folder,
                wanted: "asm",
            })
            .map_err(Problem::NoOutput)?;
        let start = Start::of(&assembly);
        Ok(Self {
            is_folder,
            has_bootstrap: start == Start::Bootstrap,
            only_sets_stack: start == Start::SetsStack,
            needs_company: false,
        })
    }

    /// A form in which the tool writes a bootstrap, or else any in which it takes functions.
    fn of_whole(tool: &dyn Tool) -> Option<Self> {
        let alone = Self::tried(tool, WHOLE, Given::Folder)
            .or_else(|_| Self::tried(tool, WHOLE, Given::File))
            .ok();
        if alone.is_some_and(|form| form.has_bootstrap) {
            return alone;
        }
        match Self::tried(tool, &format!("{COMPANION} | {WHOLE}"), Given::Folder) {
            Ok(form) if form.has_bootstrap => Some(Self {
                needs_company: true,
                ..form
            }),
            _ => alone,
        }
    }

    fn of_bare(tool: &dyn Tool, whole: Option<Self>) -> Result<Self, Problem> {
        let problem = match Self::tried(tool, BARE, Given::File) {
            Ok(form) => return Ok(form),
            Err(problem) => problem,
        };
        if let Ok(form) = Self::tried(tool, BARE, Given::Folder) {
            return Ok(form);
        }
        // A tool that always calls `Sys.init` may refuse a program that has none.
        whole.filter(|whole| whole.has_bootstrap).ok_or(problem)
    }
}

impl Convention {
    /// Fails if the tool translates nothing at all.
    pub(crate) fn of(tool: &dyn Tool) -> Result<Self, Problem> {
        let whole = Form::of_whole(tool);
        let bare = Form::of_bare(tool, whole)?;
        Ok(Self { bare, whole })
    }

    /// A translator that always writes a bootstrap can run commands only inside `Sys.init`.
    pub(crate) fn startable(&self, case: Case) -> Case {
        if case.has_line_starting("function") || !self.bare.has_bootstrap {
            return case;
        }
        let uses = |segment: &str| case.lines.iter().any(|(_, line)| line.contains(segment));
        let locals = if uses("local") { 13 } else { 0 };
        let start = if uses("argument") {
            let arguments = "push constant 0\n".repeat(4);
            format!("function Sys.init 0\n{arguments}call Sys.f 4\nfunction Sys.f {locals}\n")
        } else {
            format!("function Sys.init {locals}\n")
        };
        let (_, commands) = &case.files()[0];
        let text = format!("{start}{commands}label IDLE\ngoto IDLE\n");
        Case::of([("Sys.vm".to_owned(), text.as_str())])
    }

    pub(crate) fn describe(&self, project_7_only: bool) -> String {
        let takes = match (self.bare.is_folder, self.whole.is_some_and(|whole| whole.is_folder)) {
            (false, true) => "a file or a folder",
            (false, false) if !project_7_only => "a file but no folder, so only programs of one file are tried",
            (false, false) => "a file",
            (true, _) => "a folder, but fails on a lone file",
        };
        let bootstrap = match (
            self.bare.has_bootstrap,
            self.whole.is_some_and(|whole| whole.has_bootstrap),
        ) {
            (true, _) => "always writes a bootstrap, with which the course's tests that have no Sys.init fail",
            (false, true) if self.whole.is_some_and(|whole| whole.needs_company) => {
                "writes a bootstrap for several files"
            }
            (false, true) => "writes a bootstrap when there is a Sys.init",
            (false, false) if !project_7_only => "never writes a bootstrap, which the course's last two tests need",
            (false, false) => "never writes a bootstrap",
        };
        let stack = match self.bare.only_sets_stack {
            true => " It sets SP even where there is no Sys.init.",
            false if self.whole.is_some_and(|whole| whole.only_sets_stack) => " It sets SP, but never calls Sys.init.",
            false => "",
        };
        format!("The translator takes {takes}, and {bootstrap}.{stack}")
    }
}
