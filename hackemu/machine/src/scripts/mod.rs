//! The CPU and the VM emulator under the course's scripts.

mod diagnose;
mod driver;
mod edition;
mod language;
mod load;
pub mod prepare;
mod settings;
mod survey;

pub use self::driver::run;
pub use self::edition::Edition;
pub use self::language::LANGUAGE;
pub use self::load::Loadable;
pub use self::settings::Settings;
pub use self::survey::{Target, programs, setup, target};
