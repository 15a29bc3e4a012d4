//! What the Hack machines add to the language of scripts.

use hack_script::Language;

const FOR_HARDWARE: &str = "it belongs to the hardware simulator; on the CPU, one cycle is `ticktock`";

/// Both machines read the same scripts, and a script's commands tell which it is for.
pub const LANGUAGE: Language = Language {
    steps: &["ticktock", "vmstep"],
    loaders: &[("ROM32K", "Max.hack")],
    others: &["resetRam"],
    mistakes: &[("tick", FOR_HARDWARE), ("tock", FOR_HARDWARE), ("eval", FOR_HARDWARE)],
    implies_files: false,
    word_bits: 16,
    limit_flag: "--max-cycles",
    example_program: "Mult.asm",
    example_variable: "RAM[0]",
};
