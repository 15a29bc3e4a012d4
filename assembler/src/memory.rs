//! The memory map of the Hack computer, and the names that assembly has for it.

pub const ROM_WORDS: usize = 32768;
/// The largest number that an A-instruction holds.
pub const MAX_CONSTANT: u16 = 32767;

pub const SP: u16 = 0;
pub const LCL: u16 = 1;
pub const ARG: u16 = 2;
pub const THIS: u16 = 3;
pub const THAT: u16 = 4;
/// The first of the eight `temp` words.
pub const TEMP: u16 = 5;
/// The first variable, and the first `static` word.
pub const STATIC: u16 = 16;
pub const STACK: u16 = 256;
pub const HEAP: u16 = 2048;
pub const SCREEN: u16 = 16384;
/// The keyboard, and the last address that exists.
pub const KBD: u16 = 24576;

#[rustfmt::skip]
pub const PREDEFINED: [(&str, u16); 23] = [
    ("SP", SP), ("LCL", LCL), ("ARG", ARG), ("THIS", THIS), ("THAT", THAT), ("SCREEN", SCREEN), ("KBD", KBD),
    ("R0", 0), ("R1", 1), ("R2", 2), ("R3", 3), ("R4", 4), ("R5", 5), ("R6", 6), ("R7", 7),
    ("R8", 8), ("R9", 9), ("R10", 10), ("R11", 11), ("R12", 12), ("R13", 13), ("R14", 14), ("R15", 15),
];
