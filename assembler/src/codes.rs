//! The kinds of mistakes in assembly and in machine code.

use hack_source::Code;

pub const UNCLOSED_COMMENT: Code = Code::new("asm/unclosed-comment");
pub const UNCLOSED_LABEL: Code = Code::new("asm/unclosed-label");
pub const MISSING_SYMBOL: Code = Code::new("asm/missing-symbol");
pub const BAD_CHARACTER: Code = Code::new("asm/bad-character");
/// A `/` or `\` in a symbol, as when a translator names statics after a file's whole path.
pub const PATH_IN_SYMBOL: Code = Code::new("asm/path-in-symbol");
pub const BAD_NUMBER: Code = Code::new("asm/bad-number");
/// A constant or an address that no A-instruction holds.
pub const OUT_OF_RANGE: Code = Code::new("asm/out-of-range");
pub const SUM_IN_SYMBOL: Code = Code::new("asm/sum-in-symbol");
pub const MALFORMED_INSTRUCTION: Code = Code::new("asm/malformed-instruction");
pub const UNKNOWN_DEST: Code = Code::new("asm/unknown-dest");
pub const UNKNOWN_COMP: Code = Code::new("asm/unknown-comp");
pub const UNKNOWN_JUMP: Code = Code::new("asm/unknown-jump");
/// A shift, in a dialect that has none.
pub const SHIFT: Code = Code::new("asm/shift");

pub const DUPLICATE_LABEL: Code = Code::new("asm/duplicate-label");
/// A label that is spelt like a number or a predefined symbol.
pub const AMBIGUOUS_LABEL: Code = Code::new("asm/ambiguous-label");
pub const UNKNOWN_LABEL: Code = Code::new("asm/unknown-label");
pub const TOO_BIG: Code = Code::new("asm/too-big");

pub const BAD_BINARY: Code = Code::new("asm/bad-binary");
