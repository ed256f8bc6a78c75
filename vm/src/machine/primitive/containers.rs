//! The primitives on arrays, and those by which compiled code walks any value.

use super::Computed;
use crate::bytecode::{ConId, Reg};
use crate::failure::Stop;
use crate::heap::{Array, Contents, Version, View};
use crate::machine::Machine;
use crate::value::{Header, Value, words};

/// More changes than this are not remembered without a collection.
const MOST_REMEMBERED: usize = 1 << 20;

impl Machine<'_> {
    pub(super) fn array(&self, value: Value) -> Result<Array, Stop> {
        self.heap.array(value).ok_or_else(|| self.mismatch("an array", value))
    }

    pub(super) fn new_array(&mut self, length: usize, element: Reg) -> Computed {
        self.reserve(words(length) + Version::WORDS)?;
        self.pay((length >> 12) as u64)?;
        let element = self.stack.get(element);
        Ok(self.heap.room(|room, _| room.array(length, element)))
    }

    /// The array in a register as its newest version, with room for another and in the collector's buffer.
    fn newest(&mut self, array: Reg, index: Reg) -> Result<(Array, Value), Stop> {
        if self.heap.spill_remembered() > MOST_REMEMBERED {
            self.collect(0)?;
        }
        if let Some(words) = self.array(self.stack.get(array))?.words_to_make_newest() {
            self.reserve(words)?;
        }
        self.heap.make_newest(self.array(self.stack.get(array))?);
        self.reserve(Version::WORDS)?;
        let (version, index) = (self.array(self.stack.get(array))?, self.stack.get(index));
        version
            .get(index)
            .map(|_| (version, index))
            .ok_or_else(|| self.mismatch("an index of the array", index))
    }

    pub(super) fn array_get(&mut self, operands: &[Reg]) -> Computed {
        let (array, index) = self.newest(operands[1], operands[0])?;
        Ok(array.get(index).expect("the index has been checked"))
    }

    pub(super) fn array_set(&mut self, operands: &[Reg]) -> Computed {
        let ((array, index), element) =
            (self.newest(operands[2], operands[0])?, self.stack.get(operands[1]));
        let updated = self.heap.room(|room, _| array.set(&self.registers, room, index, element));
        Ok(updated.expect("the index has been checked"))
    }

    pub(super) fn array_overwrite(&mut self, operands: &[Reg]) -> Computed {
        let (array, index) = self.newest(operands[2], operands[0])?;
        array
            .overwrite(&self.registers, index, self.stack.get(operands[1]))
            .expect("the index has been checked");
        Ok(self.stack.get(operands[2]))
    }

    pub(crate) fn contents(&self, value: Value) -> Option<Contents<'_>> {
        Contents::of(&self.heap, self.executable().module(), value)
    }

    /// An array, a map or a set has one field, which is the list of its contents.
    pub(super) fn field_count(&self, value: Value) -> usize {
        match self.heap.view(value) {
            View::Data(_, fields) => fields.len(),
            View::Array(_) => 1,
            _ => 0,
        }
    }

    fn field_index(&self, data: Value, index: Value) -> Result<usize, Stop> {
        let position = usize::try_from(self.int(index)?).ok();
        position
            .filter(|&at| at < self.field_count(data))
            .ok_or_else(|| self.mismatch("the index of a field", index))
    }

    pub(super) fn field(&mut self, operands: &[Reg]) -> Computed {
        let data = self.stack.get(operands[0]);
        let index = self.field_index(data, self.stack.get(operands[1]))?;
        let Some(count) = self.contents(data).map(Iterator::count) else {
            return Ok(self.heap.children(self.heap.settled(data))[index]);
        };
        self.reserve(count * words(2))?;
        let contents = self.contents(self.stack.get(operands[0])).expect("it had contents before");
        let (width, values) =
            (contents.values_per_entry(), contents.take(count).collect::<Vec<_>>());
        Ok(self.heap.room(|room, _| {
            values.chunks_exact(width).rfold(Value::NIL, |rest, entry| {
                let entry = if let [only] = *entry { only } else { room.data(ConId::PAIR, entry) };
                room.data(ConId::CONS, &[entry, rest])
            })
        }))
    }

    /// That of a container gives the form in which it is shown.
    pub(super) fn with_field(&mut self, operands: &[Reg]) -> Computed {
        let data = self.stack.get(operands[0]);
        let (index, count) =
            (self.field_index(data, self.stack.get(operands[1]))?, self.field_count(data));
        let listed = self.contents(data).map(|contents| contents.container.listed());
        self.reserve(words(count))?;
        let (data, field) = (self.stack.get(operands[0]), self.stack.get(operands[2]));
        Ok(self.heap.room(|room, heap| match (listed, heap.view(data)) {
            (Some(listed), _) => room.data(listed, &[field]),
            (None, View::Data(constructor, fields)) => {
                let fields = fields
                    .iter()
                    .enumerate()
                    .map(|(at, &old)| if at == index { field } else { old });
                room.object(Header::data(constructor, count), count, fields)
            }
            (None, _) => data,
        }))
    }
}
