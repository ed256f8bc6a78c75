//! What the passes need to know about a whole program. Each analysis takes linear time.
//!
//! An analysis must have an answer for every operator, so none may match them with a wildcard.
#![deny(clippy::wildcard_enum_match_arm)]

pub(crate) mod applied;
pub mod call_graph;
pub(crate) mod effects;
pub(crate) mod flow;
pub(crate) mod flow_types;
pub(crate) mod freshness;
pub(crate) mod names;
pub(crate) mod ownership;
pub(crate) mod places;
pub(crate) mod reentry;
pub(crate) mod solver;
pub(crate) mod space;
pub(crate) mod thunks;
pub(crate) mod totality;
