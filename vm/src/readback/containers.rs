//! Arrays, maps, sets and sequences, which are read as the lists of their contents.

use super::assemble::Form;
use super::{Depth, Position, Reader, Task};
use crate::failure::Stop;
use crate::glimpse::ELIDED;
use crate::heap::View;
use crate::value::Value;
use ltry_frontend::constructor::{ConId, Container};

impl Reader<'_, '_> {
    /// Answers whether the value is an array, a map or a set.
    pub(super) fn container(&mut self, value: Value) -> Result<bool, Stop> {
        let Some(contents) = self.machine.contents(value) else { return Ok(false) };
        let (container, width) = (contents.container, contents.values_per_entry());
        let values: Vec<Value> = contents.collect();
        self.require_room_for(2 * values.len())?;
        self.tasks.push(Task::Assemble(Form::Construct(container.listed())));
        self.tasks.push(Task::Assemble(Form::List(values.len() / width)));
        for entry in values.chunks_exact(width).rev() {
            self.tasks.extend((width > 1).then_some(Task::Assemble(Form::Construct(ConId::PAIR))));
            entry.iter().rev().for_each(|&part| self.later(part));
        }
        Ok(true)
    }

    pub(super) fn sequence(&mut self, first: Value) {
        self.tasks.push(Task::Assemble(Form::Construct(Container::Seq.listed())));
        self.cell(first);
    }

    fn cell(&mut self, cell: Value) {
        let View::Data(_, &[element, rest]) = self.machine.heap.view(cell) else {
            return self.assemble(Form::List(0));
        };
        self.tasks.push(Task::Assemble(Form::Construct(ConId::CONS)));
        self.machine.roots.push(rest);
        self.tasks.push(Task::ReadLazy { nesting: self.nesting + 1, position: Position::Sequence });
        self.later(element);
    }

    /// Reads it as a list.
    pub(super) fn rest_of_sequence(&mut self, mut rest: Value) -> Result<(), Stop> {
        if rest.is_thunk() {
            if self.depth != Depth::Value {
                self.met_thunk = true;
                self.elide(Position::Sequence);
                return Ok(());
            }
            rest = self.evaluate(rest, &[])?;
        }
        self.cell(rest);
        Ok(())
    }

    /// Stands for what is not read. The rest of a sequence is a list that holds only the mark.
    pub(super) fn elide(&mut self, position: Position) {
        self.placeholder(ELIDED);
        if position == Position::Sequence {
            self.assemble(Form::List(1));
        }
    }
}
