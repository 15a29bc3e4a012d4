//! What a check is to try.

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Only stack arithmetic and memory access.
    pub project_7_only: bool,
    /// Allow what only the desktop tools accept, such as `M=M+D`.
    pub desktop_only: bool,
    /// How many random programs to try, and the seed of the first.
    pub programs: u64,
    pub seed: u64,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            project_7_only: false,
            desktop_only: false,
            programs: 60,
            seed: 1,
        }
    }
}
