//! What passes want to know about the intermediate form.

mod calls;
mod graph;
mod liveness;
mod loops;
mod statics;
mod values;
mod verify;

pub(crate) use calls::CallGraph;
pub(crate) use graph::postorder;
pub(crate) use liveness::Liveness;
pub(crate) use loops::Loops;
pub(crate) use statics::unset_statics;
pub(crate) use values::{Knowledge, Values};
