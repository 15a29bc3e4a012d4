//! The kinds of mistakes in chips, and in what is asked of them.

use hack_source::Code;

pub const SYNTAX: Code = Code::new("hdl/syntax");
pub const MISSING_SEMICOLON: Code = Code::new("hdl/missing-semicolon");
pub const BAD_NAME: Code = Code::new("hdl/bad-name");
pub const BAD_BRACKETS: Code = Code::new("hdl/bad-brackets");
pub const MISNAMED_CHIP: Code = Code::new("hdl/misnamed-chip");
/// A file was taken whose name differs in its letter case.
pub const LETTER_CASE: Code = Code::new("hdl/letter-case");
pub const BAD_PATH: Code = Code::new("hdl/bad-path");
pub const OVER_LIMIT: Code = Code::new("hdl/over-limit");
/// The other edition's simulator would do better.
pub const OTHER_EDITION: Code = Code::new("hdl/other-edition");

pub const UNKNOWN_CHIP: Code = Code::new("hdl/unknown-chip");
pub const UNKNOWN_PIN: Code = Code::new("hdl/unknown-pin");
pub const UNKNOWN_WIRE: Code = Code::new("hdl/unknown-wire");
pub const UNKNOWN_BIT: Code = Code::new("hdl/unknown-bit");
pub const DUPLICATE_PIN: Code = Code::new("hdl/duplicate-pin");
pub const RECURSION: Code = Code::new("hdl/recursion");
pub const LOOP: Code = Code::new("hdl/loop");
pub const WIDTH_MISMATCH: Code = Code::new("hdl/width-mismatch");
/// Only a pin of the chip or of a part has bits to name.
pub const SLICED_WIRE: Code = Code::new("hdl/sliced-wire");
/// An input or a constant is driven, or an output is read.
pub const WRONG_DIRECTION: Code = Code::new("hdl/wrong-direction");
pub const TWO_SOURCES: Code = Code::new("hdl/two-sources");
pub const UNCONNECTED: Code = Code::new("hdl/unconnected");
pub const BAD_BUILT_IN: Code = Code::new("hdl/bad-built-in");

/// A script needs a chip that is not there.
pub const MISSING_CHIP: Code = Code::new("hdl/missing-chip");
pub const OUT_OF_TURN: Code = Code::new("hdl/out-of-turn");
/// A script waits for a chip that does not change any more.
pub const STUCK: Code = Code::new("hdl/stuck");
pub const STALE_PIN: Code = Code::new("hdl/stale-pin");
/// What drives a pin that is wrong.
pub const DRIVERS: Code = Code::new("hdl/drivers");
pub const WRONG_PART: Code = Code::new("hdl/wrong-part");
pub const UNPROVABLE: Code = Code::new("hdl/unprovable");
/// A chip has no truth table, or no Verilog.
pub const CANNOT_SHOW: Code = Code::new("hdl/cannot-show");
/// What keeps a program from running on a computer of chips, or may.
pub const COMPUTER: Code = Code::new("hdl/computer");
