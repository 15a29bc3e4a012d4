//! The CPU and the VM emulator under the course's scripts.

mod diagnose;
mod driver;
mod edition;
mod load;
pub mod prepare;
mod settings;
mod survey;

use hack_script::Language;

pub use self::driver::run;
pub use self::edition::Edition;
pub use self::load::Loadable;
pub use self::settings::Settings;
pub use self::survey::{Target, programs, setup, target};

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
