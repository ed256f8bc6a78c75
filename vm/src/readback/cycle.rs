//! Notices when a walk down a value meets that value again, by Brent's method.

use crate::value::Value;

/// It remembers one ancestor, and moves on to another each time that the depth has doubled.
#[derive(Default)]
pub(super) struct CycleFinder {
    ancestor: Option<(Value, usize)>,
}

impl CycleFinder {
    /// Takes each value that a depth-first walk enters, and says whether it lies within itself.
    pub fn closes_cycle(&mut self, value: Value, depth: usize) -> bool {
        match self.ancestor.filter(|&(_, above)| above < depth) {
            Some((ancestor, _)) if ancestor == value => return true,
            Some((_, above)) if depth < 2 * above => {}
            _ => self.ancestor = Some((value, depth)),
        }
        false
    }

    /// For when objects may move.
    pub fn forget(&mut self) {
        self.ancestor = None;
    }
}
