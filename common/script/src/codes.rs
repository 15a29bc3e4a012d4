//! The kinds of mistakes in scripts, and of the ways in which their runs are cut short.

use hack_source::Code;

pub const UNKNOWN_COMMAND: Code = Code::new("script/unknown-command");
pub const UNMATCHED_BRACE: Code = Code::new("script/unmatched-brace");
pub const ARGUMENT_COUNT: Code = Code::new("script/argument-count");
pub const MALFORMED_LOOP: Code = Code::new("script/malformed-loop");
pub const MALFORMED_COLUMN: Code = Code::new("script/malformed-column");
pub const NO_OUTPUT_LIST: Code = Code::new("script/no-output-list");
pub const TOO_DEEP: Code = Code::new("script/too-deep");

/// A step of another machine than the one that runs the program.
pub const WRONG_STEP: Code = Code::new("script/wrong-step");
pub const UNKNOWN_VARIABLE: Code = Code::new("script/unknown-variable");
pub const UNREADABLE_VARIABLE: Code = Code::new("script/unreadable-variable");
pub const BAD_VALUE: Code = Code::new("script/bad-value");
pub const BAD_COMPARISON: Code = Code::new("script/bad-comparison");
pub const UNREADABLE_FILE: Code = Code::new("script/unreadable-file");
/// A file was taken whose name differs in its letter case.
pub const LETTER_CASE: Code = Code::new("script/letter-case");
pub const BREAKPOINT: Code = Code::new("script/breakpoint");

pub const ENDLESS_LOOP: Code = Code::new("script/endless-loop");
/// Its help names the language's `limit_flag`, such as `--max-cycles`.
pub const TOO_MANY_STEPS: Code = Code::new("script/too-many-steps");
/// Its help names `--max-passes`.
pub const TOO_MANY_PASSES: Code = Code::new("script/too-many-passes");
pub const TOO_MUCH_OUTPUT: Code = Code::new("script/too-much-output");
