//! The escape check: does a value still mention a name of the `try` that it is leaving?
//!
//! Each object that a check visits remembers in its header a bound on the live handlers that it
//! can reach. Objects gain no names and names only die, so the bound stays true, and a later check
//! for a handler above it skips the object. That makes the checks amortised linear, also when
//! nested tries hand one growing result outward.

use super::Heap;
use crate::value::{Header, Value};

/// A number of handlers, counted from the bottom of their stack.
pub(crate) type Height = usize;

/// The outcome of a check that finds a name.
pub(crate) struct Escape {
    /// The object that holds the name itself.
    pub holder: Value,
}

struct Visit {
    object: Value,
    next_child: usize,
    height: Height,
}

impl Heap {
    /// The object reaches no live handler above this.
    fn bound(&self, value: Value) -> Option<Height> {
        match self.header(value) {
            Some(header) if !self.statics.contains(value.bits()) => {
                ((header.bits() >> Header::MEMO_SHIFT) as Height).checked_sub(1)
            }
            _ => Some(0),
        }
    }

    fn set_bound(&mut self, object: Value, height: Height) {
        self.set_header_bits(
            object,
            u64::MAX << Header::MEMO_SHIFT,
            (height as u64 + 1) << Header::MEMO_SHIFT,
        );
    }

    /// Looks for a live name above `floor`, of the `top` that are pushed. `height_of` gives a
    /// name's own height, or zero if it is dead.
    pub fn find_escape(
        &mut self,
        root: Value,
        floor: Height,
        top: Height,
        height_of: impl Fn(Value) -> Height,
    ) -> Option<Escape> {
        let (mut path, mut finished) = (Vec::<Visit>::new(), Vec::new());
        let mut next = Some(root);
        loop {
            let height = match next {
                Some(name) if name.is_name() => height_of(name),
                Some(value) => {
                    self.bound(value).filter(|&bound| bound <= floor).unwrap_or_else(|| {
                        // For a cycle that leads back here; it is true unless the check fails.
                        self.set_bound(value, floor);
                        path.push(Visit { object: value, next_child: 0, height: 0 });
                        0
                    })
                }
                None => {
                    let Visit { object, height, .. } = path.pop()?;
                    self.set_bound(object, height);
                    if height == floor {
                        finished.push(object);
                    }
                    height
                }
            };
            if height > floor {
                let holder = path.last().map_or(root, |visit| visit.object);
                path.iter()
                    .map(|visit| visit.object)
                    .chain(finished)
                    .for_each(|object| self.set_bound(object, top));
                return Some(Escape { holder });
            }
            let visit = path.last_mut()?;
            visit.height = visit.height.max(height);
            next = self.children(visit.object).get(visit.next_child).copied();
            visit.next_child += 1;
        }
    }
}
