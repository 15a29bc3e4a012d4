//! Who tries the cases.

pub trait Workers {
    /// The results are in the order of the items, in whichever order the work is done.
    fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R>;
}

/// The caller's own thread.
pub struct OneByOne;

impl Workers for OneByOne {
    fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
        items.iter().map(work).collect()
    }
}
