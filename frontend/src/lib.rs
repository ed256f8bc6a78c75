//! Internal to ltry, with no stable API: source text to checked terms.
#![forbid(unsafe_code)]

mod analysis;
mod builtin;
pub mod constructor;
mod decode;
mod desugar;
pub mod diagnostic;
pub mod graph;
pub mod index;
mod infer;
pub mod limits;
mod lint;
mod load;
mod operator;
pub mod primitive;
pub mod print;
mod render;
mod resolve;
mod session;
pub mod source;
mod suggest;
mod syntax;
pub mod term;
mod types;
pub mod typing;
pub mod unit;
mod validate;
mod walk;

pub use analysis::{Analysis, Options, analyse, analyse_text, inspect};
pub use decode::decode;
pub use desugar::desugar;
pub use infer::Typing;
pub use load::{FileSystem, Loader, NoFiles};
pub use render::Colour;
pub use session::{Entry, Session};
pub use syntax::{is_keyword, keywords};

/// Runs one level of a recursive walk, on a fresh stack segment if the current one is nearly full.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, level)
}

/// Runs many walks of a tree of so many nodes. If it is large they share one segment, because
/// mapping fresh ones for each deep walk takes as long as the walk.
pub fn with_stack_for<T>(nodes: usize, walks: impl FnOnce() -> T) -> T {
    const BYTES_PER_NODE: usize = 256;
    let bytes = nodes * BYTES_PER_NODE;
    stacker::maybe_grow(bytes, bytes, walks)
}
