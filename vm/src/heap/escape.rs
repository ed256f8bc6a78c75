//! The escape check: does a value still mention a name of the `try` that it is leaving?
//!
//! Each object that a check visits remembers in its header a bound on the live handlers that it
//! can reach. Objects gain no names and names only die, so the bound stays true, and a later check
//! for a handler above it skips the object. That makes the checks amortised linear, also when
//! nested tries hand one growing result outward. The objects of a cycle all reach the same names,
//! so the search is Tarjan's for strongly connected components, and gives each one bound.
//!
//! Invariant: that of [`super::object`], but that during a search an object whose component is
//! still open has, in place of its header, its position among those objects, made odd.

use super::Heap;
use crate::value::{Fields, Header, ObjectKind, Value};
use std::borrow::Cow;

/// A number of handlers, counted from the bottom of their stack.
pub(crate) type Height = usize;

/// What a check must ask of the stacks.
pub(crate) trait Heights {
    /// The height of a name's own handler, or zero if it is dead.
    fn of_name(&self, name: Value) -> Height;

    /// A bound on the names that the value of a running thunk can come to hold.
    fn of_running(&mut self, thunk: Value) -> Height;
}

/// The outcome of a check that finds a name.
pub(crate) struct Escape {
    /// The object that holds the name itself.
    pub holder: Value,
}

/// What is known of all that some value reaches.
#[derive(Clone, Copy)]
struct Reach {
    height: Height,
    /// The position of the earliest open object.
    earliest: usize,
}

impl Reach {
    fn closed(height: Height) -> Reach {
        Reach { height, earliest: usize::MAX }
    }
}

struct Visit<'h> {
    position: usize,
    children: Cow<'h, [Value]>,
    visited: usize,
    reach: Reach,
}

struct Search<'h, H> {
    heap: &'h Heap,
    heights: H,
    floor: Height,
    path: Vec<Visit<'h>>,
    /// The objects of the open components, with their headers.
    open: Vec<(Value, Header)>,
}

impl Heap {
    /// Looks for a live name above `floor`, of the `top` that are pushed.
    pub fn find_escape(
        &mut self,
        root: Value,
        floor: Height,
        top: Height,
        heights: impl Heights,
    ) -> Option<Escape> {
        let mut search = Search { heap: self, heights, floor, path: Vec::new(), open: Vec::new() };
        let mut next = Some(root);
        loop {
            let reach = match next {
                Some(value) => search.enter(value),
                None => search.leave()?,
            };
            if reach.height > floor {
                let holder = search.path.last().map_or(root, |visit| search.open[visit.position].0);
                search.close(0, top);
                return Some(Escape { holder });
            }
            let visit = search.path.last_mut()?;
            visit.reach.height = visit.reach.height.max(reach.height);
            visit.reach.earliest = visit.reach.earliest.min(reach.earliest);
            next = visit.children.get(visit.visited).copied();
            visit.visited += 1;
        }
    }
}

impl<H: Heights> Search<'_, H> {
    /// Says what a value reaches, or else begins a visit, which will find that out.
    fn enter(&mut self, value: Value) -> Reach {
        if value.is_name() {
            return Reach::closed(self.heights.of_name(value));
        }
        let header = self.heap.header(value).filter(|_| !self.heap.statics.contains(value.bits()));
        let Some(header) = header else { return Reach::closed(0) };
        if header.bits() & 1 == 1 {
            return Reach { height: 0, earliest: header.bits() as usize >> 1 };
        }
        if let Some(bound) = bound(header).filter(|&bound| bound <= self.floor) {
            return Reach::closed(bound);
        }
        if header.is(ObjectKind::Running) {
            let height = self.heights.of_running(value).min(self.floor);
            set_header(value, with_bound(header, height));
            return Reach::closed(height);
        }
        if header.fields() == Fields::Opaque || header.is(ObjectKind::Rope) {
            return Reach::closed(0);
        }
        // An old version of an array refers to newer elements, which it does not mention.
        let elements = self.heap.array(value).map(|array| self.heap.elements(array));
        let (position, children) =
            (self.open.len(), elements.unwrap_or(self.heap.children(value).into()));
        self.open.push((value, header));
        set_header(value, Header((position as u64) << 1 | 1));
        self.path.push(Visit { position, children, visited: 0, reach: Reach::closed(0) });
        Reach::closed(0)
    }

    /// Ends the latest visit, and with it a component if that is the first of one.
    fn leave(&mut self) -> Option<Reach> {
        let Visit { position, reach, .. } = self.path.pop()?;
        if reach.earliest < position {
            return Some(reach);
        }
        self.close(position, reach.height);
        Some(Reach::closed(reach.height))
    }

    /// Gives the open objects from a position on their headers back, with a bound.
    fn close(&mut self, position: usize, height: Height) {
        for (object, header) in self.open.drain(position..) {
            set_header(object, with_bound(header, height));
        }
    }
}

/// The object reaches no live handler above this, if it has been visited.
fn bound(header: Header) -> Option<Height> {
    ((header.bits() >> Header::MEMO_SHIFT) as Height).checked_sub(1)
}

fn with_bound(header: Header, height: Height) -> Header {
    let memo = (height as u64 + 1) << Header::MEMO_SHIFT;
    Header(header.bits() & !(u64::MAX << Header::MEMO_SHIFT) | memo)
}

fn set_header(object: Value, header: Header) {
    // SAFETY: it is called only with objects, by a search that has the heap to itself, and no
    // reference covers a header.
    unsafe { *object.address() = header.bits() };
}
