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

pub const NO_SOURCES: Code = Code::new("vm/no-sources");
pub const NEWER_JACK: Code = Code::new("vm/newer-jack");
pub const SUBFOLDERS: Code = Code::new("vm/subfolders");
pub const OWN_WAIT: Code = Code::new("vm/own-wait");
pub const OVER_THE_ROM: Code = Code::new("vm/over-the-rom");
/// Another level is used than the one that was asked for, or the usual one.
pub const OTHER_LEVEL: Code = Code::new("vm/other-level");
/// A fault at which the VM emulator stops, and optimised code does not.
pub const FORGIVEN: Code = Code::new("vm/forgiven");
