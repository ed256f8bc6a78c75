//! Text to syntax trees, for all five calculi.

mod lexer;
mod look_alike;
mod parser;
pub(crate) mod skim;
pub(crate) mod symbol;
pub(crate) mod token;
pub(crate) mod tree;

pub(crate) use parser::parse;
pub use token::{is_keyword, keywords};
