//! Internal to ltry, with no stable API: the reduction rules, by substitution.
//!
//! These evaluators are written to be read beside the literature, and share no evaluation code
//! with the machine. They drive `ltry trace`, and the tests hold the machine to them.
#![forbid(unsafe_code)]

mod arena;
mod control;
mod either;
mod hm_plus;
mod lambda;
mod lambda_try;
mod matching;
mod notation;
mod primitive;
mod reduction;
mod render;
mod rule;
mod substitution;
mod trace;
mod translate;

pub use render::{Format, write_trace};
pub use rule::Rule;
pub use trace::{Ending, Evaluator, Limits, Options, Outcome, Step, evaluate, trace};
pub use translate::{Target, translate};
