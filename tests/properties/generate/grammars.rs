//! The grammars of the generated sources.

mod common;
mod control;
mod loops;
mod patterns;
mod programs;
mod terms;

pub use control::*;
pub use loops::*;
pub use patterns::*;
pub use programs::*;
pub use terms::*;
