//! What is here only because it has been released. It reaches the disk and the clock by itself.

use std::path::Path;
use std::time::Instant;

use hack_script::suite::TestResult;
use hack_source::files::Disk;

use super::plan::Plan;
use super::test::test_in;

/// As [`test_in`], on the disk and with the time that it took.
pub fn test(path: &Path, plan: &Plan) -> TestResult {
    let start = Instant::now();
    let mut result = test_in(&Disk, path, plan);
    result.duration = start.elapsed();
    result
}
