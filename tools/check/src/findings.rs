//! What a check has found.

use std::fmt::{self, Display, Formatter};

use hack_source::{indented, printable};
use serde::Serialize;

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
