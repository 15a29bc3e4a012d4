//! Tests someone's tool, and boils each failure down to a few lines.

mod assembler;
mod blame;
mod case;
mod convention;
mod jack;
mod judge;
mod probes;
mod problem;
mod shrink;
mod size;
mod tool;
mod translator;

use std::fmt::{self, Display, Formatter};

use hack_source::{indented, printable};
use serde::Serialize;

pub use self::assembler::check_assembler;
pub use self::jack::{check_analyzer, check_compiler};
pub use self::tool::{External, Input, Tool};
pub use self::translator::check_translator;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Only stack arithmetic and memory access.
    pub project_7_only: bool,
    /// Allow what only the desktop tools accept, such as `M=M+D`.
    pub desktop_only: bool,
    /// How many random programs to try, and the seed of the first.
    pub programs: u64,
    pub seed: u64,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            project_7_only: false,
            desktop_only: false,
            programs: 60,
            seed: 1,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Checked {
    /// What was found out about how the tool is used.
    pub notes: Vec<String>,
    pub passed: usize,
    /// How many more programs failed that use a command which a finding has shown to be wrong.
    pub follow_up_failures: usize,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The probe, or the seed of the random program.
    pub title: String,
    /// The name and the text of each file of the smallest input that was found to fail.
    pub input: Vec<(String, String)>,
    /// Expected against actual, or what else went wrong.
    pub problem: String,
    /// What the tool wrote for that input, or the part of it that matters.
    pub output: String,
    pub mistake: String,
}

impl Display for Checked {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let block = |text: &str| indented(text.lines().map(printable), "    ");
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        for Finding {
            title,
            input,
            problem,
            output,
            mistake,
        } in &self.findings
        {
            writeln!(f, "\nFAIL  {title}")?;
            input
                .iter()
                .try_for_each(|(name, text)| write!(f, "  {name}:\n{}", block(text)))?;
            write!(f, "  Result:\n{}", block(problem))?;
            if !output.is_empty() {
                write!(f, "  Your tool wrote:\n{}", block(output))?;
            }
            writeln!(f, "  Likely mistake: {}.", printable(mistake))?;
        }
        if self.follow_up_failures > 0 {
            writeln!(
                f,
                "\n{} more failed, probably for the same reasons. Mend these first, and check again.",
                self.follow_up_failures
            )?;
        }
        writeln!(
            f,
            "\n{} passed, {} failed",
            self.passed,
            self.findings.len() + self.follow_up_failures
        )
    }
}
