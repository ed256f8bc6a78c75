//! Internal to ltry, with no stable API: source text to checked terms.
#![forbid(unsafe_code)]

pub mod constructor;
pub mod diagnostic;
pub mod index;
pub mod print;
pub mod source;
pub mod term;
pub mod unit;
pub mod walk;

/// Runs one level of a recursive walk, on a fresh stack segment if the current one is nearly full.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, level)
}
