//! What the [escape check](crate::heap::Heights) needs to know of the stacks.

use super::Machine;
use super::explain::Escaped;
use super::stack::{Frame, Stack};
use crate::bytecode::{Executable, Pc};
use crate::heap::{Height, Heights, View};
use crate::value::Value;
use rustc_hash::FxHashMap;

impl Machine<'_> {
    /// Whether a value mentions one of the top `count` names.
    #[inline(never)]
    pub(super) fn escapes(&mut self, value: Value, count: usize) -> bool {
        if !value.is_pointer() {
            return false;
        }
        let (executable, top) = (self.executable(), self.stack.handler_count());
        let stacks = Stacks {
            stack: &self.stack,
            executable,
            unsearched: Some((self.stack.current(), self.pc())),
            running: FxHashMap::default(),
        };
        let Some(escape) = self.heap.find_escape(value, top - count, top, stacks) else {
            return false;
        };
        let holder = match self.heap.view(escape.holder) {
            View::Closure(start) | View::Thunk(start) => Some(executable.function_at(start).span),
            _ => None,
        };
        self.escaped.get_or_insert(Escaped { attempt: executable.span(self.pc()), holder });
        true
    }
}

struct Stacks<'a> {
    stack: &'a Stack,
    executable: &'a Executable,
    /// The highest frame that has not been searched for its thunk.
    unsearched: Option<(Frame, Pc)>,
    running: FxHashMap<Value, Frame>,
}

impl Heights for Stacks<'_> {
    fn of_name(&self, name: Value) -> Height {
        self.stack.handler_of(name).map_or(0, |index| index + 1)
    }

    /// Its captures are gone, but can have held only the names that were pushed before its frame.
    fn of_running(&mut self, thunk: Value) -> Height {
        while !self.running.contains_key(&thunk)
            && let Some(place) = self.unsearched
        {
            if let Some(offset) = Stack::own_thunk(self.executable, place) {
                self.running.insert(self.stack.word(offset), place.0);
            }
            self.unsearched = self.stack.caller(self.executable, place.0);
        }
        let below = |frame: &Frame| {
            self.stack.handlers().partition_point(|handler| (handler.frame as usize) < frame.0)
        };
        self.running.get(&thunk).map_or(0, below)
    }
}
