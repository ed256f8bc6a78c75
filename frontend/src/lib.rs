//! Internal to ltry, with no stable API: source text to checked terms.
#![forbid(unsafe_code)]

mod analysis;
mod builtin;
mod choices;
pub mod constructor;
mod desugar;
pub mod diagnostic;
pub mod encoding;
pub mod entry;
pub mod graph;
pub mod index;
mod infer;
mod layer;
pub mod limits;
mod lint;
mod load;
pub mod native_stack;
pub mod number;
mod operator;
mod prelude;
pub mod primitive;
pub mod principal;
pub mod print;
mod render;
mod resolve;
mod session;
pub mod source;
mod span;
mod spelling;
mod suggest;
mod syntax;
pub mod term;
mod types;
pub mod unit;
mod validate;
pub mod visible;
mod walk;

pub use analysis::{Analysis, Options, analyse, analyse_text, inspect};
pub use desugar::desugar;
pub use infer::Typing;
pub use load::{FileSystem, Loader, NoFiles};
pub use native_stack::{descend, with_stack_for};
pub use render::Colour;
pub use session::Session;
pub use syntax::{is_keyword, keywords};
