//! The thresholds of the engines. They change only how fast a program runs.

#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(super) struct Tuning {
    /// A run shorter than this is over before an engine could be set up.
    pub(super) short_run: u64,
    /// About how many native cycles take as long as one step of the core.
    pub(super) native_gain: u64,
    /// How often an address is reached before it is compiled. Compiling costs as much as about this many runs.
    pub(super) hot: u8,
    /// The bytes for native code. Only the pages that are written take memory. When it is full, compiling starts afresh.
    pub(super) arena_capacity: usize,
    /// In steps.
    pub(super) longest_trace: usize,
    /// Of a trace, with the longer way of each fork.
    pub(super) most_cycles: usize,
    /// The native cycles between samples. They double at each review, so that compiling again stays a small share.
    pub(super) first_interval: u64,
    pub(super) last_interval: u64,
    pub(super) samples_in_a_review: u32,
    /// A jump is erratic if it changes its way this often in 16 runs.
    pub(super) erratic_changes: u32,
}

impl Tuning {
    pub(super) const SHIPPED: Self = Self {
        short_run: 4096,
        native_gain: 64,
        hot: 10,
        arena_capacity: 1 << 24,
        longest_trace: 400,
        most_cycles: 500,
        first_interval: 1 << 19,
        last_interval: 1 << 24,
        samples_in_a_review: 128,
        erratic_changes: 1,
    };
}
