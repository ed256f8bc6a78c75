//! What an array, a map or a set holds, in order.

use super::{Heap, View};
use crate::bytecode::{ConId, Module};
use crate::value::Value;
use ltry_frontend::constructor::Container;
use std::borrow::Cow;

/// No balanced tree is so tall. A forged one is cut short here.
const TALLEST: usize = 256;

/// The elements of an array or a set, or each key of a map and then its value.
pub(crate) struct Contents<'h> {
    pub container: Container,
    heap: &'h Heap,
    elements: Cow<'h, [Value]>,
    taken: usize,
    /// The key, the value and the right tree of each node that is yet to come, the nearest last.
    above: Vec<[Value; 3]>,
    value_of_key: Option<Value>,
}

impl<'h> Contents<'h> {
    pub fn of(heap: &'h Heap, module: &Module, value: Value) -> Option<Contents<'h>> {
        let constructor = |id: ConId| &module.terms.constructors[id];
        let (container, elements, tree) = match heap.view(value) {
            View::Array(array) => (Container::Array, heap.elements(array), Value::UNIT),
            View::Data(id, &[tree]) if constructor(id).holds_tree() => {
                (constructor(id).container?, Cow::default(), tree)
            }
            _ => return None,
        };
        let mut contents =
            Contents { container, heap, elements, taken: 0, above: Vec::new(), value_of_key: None };
        contents.descend(tree);
        Some(contents)
    }

    /// How many values make one entry of the list.
    pub fn values_per_entry(&self) -> usize {
        if self.container == Container::Map { 2 } else { 1 }
    }

    fn descend(&mut self, mut tree: Value) {
        while let View::Data(_, &[_size, key, value, left, right]) = self.heap.view(tree)
            && self.above.len() < TALLEST
        {
            self.above.push([key, value, right]);
            tree = left;
        }
    }
}

impl Iterator for Contents<'_> {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        self.taken += 1;
        // Only a forged tree has more nodes than the heap has room for.
        if self.taken > self.heap.words_in_use() && self.value_of_key.is_none() {
            return None;
        }
        self.elements.get(self.taken - 1).copied().or(self.value_of_key.take()).or_else(|| {
            let [key, value, right] = self.above.pop()?;
            self.value_of_key = (self.container == Container::Map).then_some(value);
            self.descend(right);
            Some(key)
        })
    }
}
