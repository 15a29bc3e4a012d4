//! What is kept only for programs that were written against a release. New code asks [`crate::DebugInfo`].

use hack_source::Source;

use crate::debug_info::comments::{Comment, header};
use crate::{Level, VmOrigin};

/// The level at which this translator wrote the assembly, if it did.
pub fn level_of(assembly: &Source) -> Option<Level> {
    Some(header(assembly)?.0)
}

/// The VM commands behind a line of assembly that this translator wrote: several if they were fused, and none in
/// code that the translator added.
pub fn origins(assembly: &Source, line: usize) -> Vec<VmOrigin> {
    if header(assembly).is_none() {
        return Vec::new();
    }
    let above = (1..line).rev().map_while(|number| assembly.line(number));
    let comments = above
        .map(|span| assembly.slice(span).strip_prefix("// "))
        .skip_while(Option::is_none);
    let mut origins = Vec::from_iter(comments.map_while(|text| Comment::parse(text?)).map(VmOrigin::from));
    origins.reverse();
    origins
}
