//! Runs a script as a test: finds or builds its program, and writes nothing.

mod advice;
mod for_old_callers;
mod plan;
mod prepare;
mod test;
mod translators;

pub use hack_script::suite::{Status, TestResult, human, json, junit, summary, tap};

pub use self::for_old_callers::test;
pub use self::plan::{Assembly, Plan};
pub use self::test::test_in;
#[doc(hidden)]
pub use self::translators::Translator;
