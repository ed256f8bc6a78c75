//! The grammars of the generated sources.

mod common;
mod control;
mod library;
mod loops;
mod names;
mod patterns;
mod programs;
mod terms;

pub use control::*;
pub use library::*;
pub use loops::*;
pub use names::*;
pub use patterns::*;
pub use programs::*;
pub use terms::*;
