//! Values, taken apart.

use super::{Array, Heap, Integer, Text};
use crate::bytecode::Pc;
use crate::value::{IMMEDIATE_SHIFT, Immediate, ObjectKind, Value};
use ltry_frontend::constructor::ConId;
use ltry_frontend::term::VarId;
use ltry_ir::origin::ShapeId;

/// A finished thunk is seen as its value.
#[derive(Clone, Copy)]
pub(crate) enum View<'h> {
    Int(i64),
    Float(f64),
    Integer(Integer<'h>),
    Char(char),
    Data(ConId, &'h [Value]),
    String(Text<'h>),
    Array(Array),
    /// With the first instruction of its function.
    Closure(Pc),
    Thunk(Pc),
    /// A shared thunk that has been entered, and whose captures are gone.
    Running,
    Residual(ShapeId, &'h [Value]),
    Continuation,
    FreeVariable(VarId),
    Prompt(u64),
    Name,
}

impl Heap {
    /// The commonest values are seen without a call.
    #[inline(always)]
    pub(crate) fn view(&self, value: Value) -> View<'_> {
        match self.header(value) {
            Some(header) if header.is(ObjectKind::Data) => {
                View::Data(ConId(header.id()), self.body(value, header))
            }
            Some(_) => self.view_any(value),
            None => view_immediate(value),
        }
    }

    fn view_any(&self, value: Value) -> View<'_> {
        let value = self.settled(value);
        let Some(header) = self.header(value) else { return view_immediate(value) };
        let (id, body) = (header.id(), self.body(value, header));
        match header.kind() {
            ObjectKind::Data => View::Data(ConId(id), body),
            ObjectKind::Closure => View::Closure(Pc(id)),
            ObjectKind::String | ObjectKind::Rope => View::String(Text::new(self, value)),
            ObjectKind::Residual => View::Residual(ShapeId(id), body),
            ObjectKind::Float => View::Float(f64::from_bits(body[0].bits())),
            // SAFETY: the heap is borrowed for as long as the view.
            ObjectKind::Integer => unsafe { value.as_integer() }.map_or(View::Name, View::Integer),
            ObjectKind::Array | ObjectKind::Store => {
                self.array(value).map_or(View::Name, View::Array)
            }
            ObjectKind::Continuation => View::Continuation,
            ObjectKind::Thunk | ObjectKind::Restartable => View::Thunk(Pc(id)),
            ObjectKind::Running | ObjectKind::Abandoned | ObjectKind::Indirection => View::Running,
        }
    }
}

#[inline]
fn view_immediate(value: Value) -> View<'static> {
    if let Some(number) = value.as_int() {
        return View::Int(number);
    }
    match value.as_immediate() {
        Some((Immediate::Nullary, id)) => View::Data(ConId(id as u32), &[]),
        Some((Immediate::Char, code)) => {
            View::Char(char::from_u32(code as u32).unwrap_or_default())
        }
        Some((Immediate::FreeVariable, var)) => View::FreeVariable(VarId(var as u32)),
        Some((Immediate::Prompt, number)) => View::Prompt(number),
        Some((Immediate::Integer, _)) => {
            View::Integer(Integer::Small(value.word() >> IMMEDIATE_SHIFT))
        }
        None => value.as_small_float().map_or(View::Name, View::Float),
    }
}
