//! What translators are judged by: a VM [`Interpreter`] that is kept free of cleverness, and random programs for it.

mod generate;
mod interpreter;
mod shrink;

pub use generate::{Features, HEAP_WINDOW, random_program};
pub use interpreter::{Interpreter, Unspecified};
#[doc(hidden)]
pub use shrink::{Line, Shrinker};
