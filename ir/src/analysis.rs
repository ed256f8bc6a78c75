//! What the passes need to know about a whole program. Each analysis takes linear time.

pub mod applied;
pub mod call_graph;
pub mod implications;
pub mod laziness;
pub mod names;
pub mod noise;
pub mod scalars;
pub mod totality;
