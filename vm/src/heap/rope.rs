//! Joining strings. A short result is a copy, and a long one is a rope, which shares its operands.
//!
//! A rope is a flat string at each end, and perhaps an AVL tree of strings between them. A short
//! string that is added at either end is copied into the piece there, and only a full piece goes
//! into the tree. So joining takes constant time in the usual case and logarithmic time at worst,
//! the start of a rope is at hand for a comparison, and no rope is ever changed or flattened.
//!
//! Recursion here is bounded by the height of a tree, which is below 100.

use super::{Heap, Room, Text};
use crate::limit::Limit;
use crate::value::{Header, ObjectKind, Value, WORD, words};

/// Two strings are copied into one if they have no more bytes than this together.
pub(crate) const LONGEST_COPY: usize = 512;
/// A rope counts its bytes in an integer.
const LONGEST: usize = isize::MAX as usize >> 1;

impl Heap {
    /// The most words that [`Room::concatenation`] takes. However much a string shares, it counts
    /// against the heap's limit by its length, for that is what reading it takes.
    pub(crate) fn words_to_concatenate(&self, left: Text, right: Text) -> Result<usize, Limit> {
        let length = left.len() + right.len();
        if length > self.max_bytes().min(LONGEST) {
            return Err(Limit::Heap);
        }
        let copy = words(2 + length.min(LONGEST_COPY) / WORD);
        if length <= LONGEST_COPY {
            return Ok(copy);
        }
        let parts = left.parts().iter().chain(right.parts());
        let tallest = parts.map(|&part| self.height(part)).max().unwrap_or(0) as usize;
        // There are at most three joins, which make at most three branches at each level.
        Ok(copy + words(4) + 3 * 3 * (tallest + 3) * words(3))
    }

    /// That of a flat string is zero.
    fn height(&self, tree: Value) -> u32 {
        self.header(tree).map_or(0, Header::id)
    }
}

impl Room<'_> {
    /// One string after another.
    pub fn concatenation(&mut self, heap: &Heap, left: Value, right: Value) -> Value {
        Joiner { room: self, heap }.concatenate(left, right)
    }
}

struct Joiner<'a, 'r> {
    room: &'a mut Room<'r>,
    heap: &'a Heap,
}

impl<'a> Joiner<'a, '_> {
    fn text(&self, string: Value) -> Text<'a> {
        Text::new(self.heap, string)
    }

    /// The front, the tree and the back, if it is a rope.
    fn sections(&self, string: Value) -> Option<(Value, Option<Value>, Value)> {
        match *self.text(string).parts() {
            [front, back] => Some((front, None, back)),
            [front, tree, back] => Some((front, Some(tree), back)),
            _ => None,
        }
    }

    fn concatenate(&mut self, left: Value, right: Value) -> Value {
        if self.text(left).len() == 0 {
            return right;
        }
        if self.text(right).len() == 0 {
            return left;
        }
        if let Some(copy) = self.copy(left, right) {
            return copy;
        }
        let (front, tree, back) = match (self.sections(left), self.sections(right)) {
            (None, None) => (left, None, right),
            (Some((front, tree, back)), None) => match self.copy(back, right) {
                Some(back) => (front, tree, back),
                None => (front, Some(self.append(tree, back)), right),
            },
            (None, Some((front, tree, back))) => match self.copy(left, front) {
                Some(front) => (front, tree, back),
                None => (left, Some(self.prepend(front, tree)), back),
            },
            (Some((front, before, last)), Some((first, after, back))) => {
                let seam = self.copy(last, first).unwrap_or_else(|| self.branch(last, first));
                let tree = self.append(before, seam);
                (front, Some(self.prepend(tree, after)), back)
            }
        };
        match tree {
            Some(tree) => self.node(0, &[front, tree, back]),
            None => self.node(0, &[front, back]),
        }
    }

    /// One flat string of two, if they are short enough.
    fn copy(&mut self, left: Value, right: Value) -> Option<Value> {
        let (left, right) = (self.text(left).as_flat()?, self.text(right).as_flat()?);
        (left.len() + right.len() <= LONGEST_COPY).then(|| self.room.joined(&[left, right]))
    }

    fn append(&mut self, left: Option<Value>, right: Value) -> Value {
        left.map_or(right, |left| self.join(left, right))
    }

    fn prepend(&mut self, left: Value, right: Option<Value>) -> Value {
        right.map_or(left, |right| self.join(left, right))
    }

    /// Hangs the shorter tree on the side of the taller.
    fn join(&mut self, left: Value, right: Value) -> Value {
        if self.towers_over(left, right) {
            let [outer, inner] = self.halves(left);
            let joined = self.join(inner, right);
            self.rotated(outer, joined)
        } else if self.towers_over(right, left) {
            let [inner, outer] = self.halves(right);
            let joined = self.join(left, inner);
            self.rotated(joined, outer)
        } else {
            self.branch(left, right)
        }
    }

    /// A balanced tree of two whose heights differ by at most two.
    fn rotated(&mut self, left: Value, right: Value) -> Value {
        let heap = self.heap;
        let (left, right) = if self.towers_over(left, right) {
            let [outer, inner] = self.halves(left);
            if heap.height(outer) >= heap.height(inner) {
                (outer, self.branch(inner, right))
            } else {
                self.shared_out(outer, inner, right)
            }
        } else if self.towers_over(right, left) {
            let [inner, outer] = self.halves(right);
            if heap.height(outer) >= heap.height(inner) {
                (self.branch(left, inner), outer)
            } else {
                self.shared_out(left, inner, outer)
            }
        } else {
            (left, right)
        };
        self.branch(left, right)
    }

    /// A double rotation: each neighbour gets a half of the middle tree.
    fn shared_out(&mut self, left: Value, middle: Value, right: Value) -> (Value, Value) {
        let [first, second] = self.halves(middle);
        (self.branch(left, first), self.branch(second, right))
    }

    fn towers_over(&self, tree: Value, other: Value) -> bool {
        self.heap.height(tree) > self.heap.height(other) + 1
    }

    fn halves(&self, tree: Value) -> [Value; 2] {
        self.text(tree).parts().try_into().expect("a tree that is taller than another has halves")
    }

    fn branch(&mut self, left: Value, right: Value) -> Value {
        self.node(1 + self.heap.height(left).max(self.heap.height(right)), &[left, right])
    }

    fn node(&mut self, height: u32, parts: &[Value]) -> Value {
        let length: usize = parts.iter().map(|&part| self.text(part).len()).sum();
        let fields = [Value::int(length as i64)].into_iter().chain(parts.iter().copied());
        let count = 1 + parts.len();
        self.room.object(Header::new(ObjectKind::Rope, height, count), count, fields)
    }
}
