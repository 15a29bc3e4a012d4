//! What the built-in `Sys.wait` keeps time at. It counts ticks, and what a tick costs depends on the level.

use std::str::FromStr;

use crate::Level;

/// So many cycles a second, or commands on the VM emulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock(u32);

impl Clock {
    /// `None` below 100 kHz, where a millisecond is too short to count, and above 100 MHz, where it is too long.
    pub fn new(hertz: u32) -> Option<Self> {
        (100_000..=100_000_000).contains(&hertz).then_some(Self(hertz))
    }

    pub fn hertz(self) -> u32 {
        self.0
    }

    /// In a millisecond, for code that is translated at a level, or else run as it is.
    pub(crate) fn ticks(self, level: Option<Level>) -> u16 {
        // The steps for each tick, and for the rest of each millisecond. A test holds them to the truth.
        let (tick, rest) = match level {
            None => (10, 17),
            Some(Level::O0) => (78, 141),
            Some(Level::O1) => (10, 20),
            Some(Level::O2 | Level::Os) => (4, 10),
        };
        ((self.0 / 1000 + tick / 2).saturating_sub(rest) / tick).max(2) as u16
    }
}

impl FromStr for Clock {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_lowercase().replace(['_', ' '], "");
        let number = text.trim_end_matches("hz").replace('k', "e3").replace('m', "e6");
        let clock = number.parse::<f64>().ok().and_then(|hertz| Self::new(hertz as u32));
        clock.ok_or("expected a clock from 100kHz to 100MHz, such as 2e6 or 12.5MHz")
    }
}
