//! The ways in which a run or a test goes wrong, on either machine.

use hack_source::Code;

pub const NO_PROGRAM: Code = Code::new("run/no-program");
pub const BAD_ADDRESS: Code = Code::new("run/bad-address");
pub const BAD_JUMP: Code = Code::new("run/bad-jump");
/// A shift, in a dialect that has none.
pub const SHIFT: Code = Code::new("run/shift");
/// An instruction writes A and jumps, on which the emulators disagree.
pub const DOUBTFUL_JUMP: Code = Code::new("run/doubtful-jump");
pub const PAST_THE_END: Code = Code::new("run/past-the-end");
/// Through `this` or `that`, which mostly means null.
pub const OUTSIDE_THE_HEAP: Code = Code::new("run/outside-the-heap");
pub const OUTSIDE_THE_STACK: Code = Code::new("run/outside-the-stack");
pub const INDEX_OUT_OF_RANGE: Code = Code::new("run/index-out-of-range");
pub const BAD_RETURN: Code = Code::new("run/bad-return");
pub const MISSING_FUNCTION: Code = Code::new("run/missing-function");
pub const OS_ERROR: Code = Code::new("run/os-error");
/// A choice that does not apply to this kind of program.
pub const UNFIT_OPTION: Code = Code::new("run/unfit-option");
pub const KEY_FILE: Code = Code::new("run/key-file");
pub const NO_FONT: Code = Code::new("run/no-font");

pub const STALE_PROGRAM: Code = Code::new("test/stale-program");
pub const UNTESTED_CLASS: Code = Code::new("test/untested-class");
pub const TRANSLATOR_FAILS: Code = Code::new("test/translator-fails");
pub const WRONG_TRANSLATION: Code = Code::new("test/wrong-translation");
pub const WRONG_XML: Code = Code::new("test/wrong-xml");
pub const TOO_FEW_STEPS: Code = Code::new("test/too-few-steps");
/// Where a cell that differs got its value, or that it got none.
pub const LAST_WRITE: Code = Code::new("test/last-write");
