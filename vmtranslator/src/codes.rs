//! The kinds of mistakes in VM code.

use hack_source::Code;

pub const UNCLOSED_COMMENT: Code = Code::new("vm/unclosed-comment");
pub const UNKNOWN_COMMAND: Code = Code::new("vm/unknown-command");
pub const UNKNOWN_SEGMENT: Code = Code::new("vm/unknown-segment");
pub const POP_CONSTANT: Code = Code::new("vm/pop-constant");
pub const MISSING_OPERAND: Code = Code::new("vm/missing-operand");
pub const SURPLUS_WORDS: Code = Code::new("vm/surplus-words");
pub const BAD_NUMBER: Code = Code::new("vm/bad-number");
/// A shift, in a dialect that has none.
pub const SHIFT: Code = Code::new("vm/shift");
/// A file that is too much for the parser.
pub const TOO_BIG: Code = Code::new("vm/too-big");

pub const DUPLICATE_FUNCTION: Code = Code::new("vm/duplicate-function");
pub const DUPLICATE_LABEL: Code = Code::new("vm/duplicate-label");
pub const UNKNOWN_FUNCTION: Code = Code::new("vm/unknown-function");
/// A call that may never be reached, of a function that is not there. The program halts at it.
pub const MISSING_FUNCTION: Code = Code::new("vm/missing-function");
pub const UNKNOWN_LABEL: Code = Code::new("vm/unknown-label");
pub const INDEX_OUT_OF_RANGE: Code = Code::new("vm/index-out-of-range");
pub const TOO_MANY_STATICS: Code = Code::new("vm/too-many-statics");
pub const NO_START: Code = Code::new("vm/no-start");
/// Which classes were taken from the OS.
pub const OS_LINKED: Code = Code::new("vm/os-linked");
