//! What has gone wrong, and where.

use std::ops::Range;

/// A wrong store may come so many cycles after the state that is nearest to the right one.
pub(crate) const SLACK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub address: u16,
    pub expected: i16,
    pub actual: i16,
}

/// A step that went wrong in some cycles. Without differences, it went to the wrong place.
pub(crate) struct Suspect {
    pub(crate) step: usize,
    pub(crate) cycles: Range<usize>,
    pub(crate) differences: Vec<Difference>,
}
