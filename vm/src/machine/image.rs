//! An executable's constants, as the values and headers of one machine.

use super::quick_control::{self, QuickControl, Waiting};
use crate::bytecode::{
    Constant, Executable, FunId, Function, Instr, Kind, Primitive, Reg, Sharing,
};
use crate::heap::{Comparands, Heap, string_fields};
use crate::value::{Header, ObjectKind, Value, words};
use ltry_frontend::index::Table;
use ltry_ir::tree::{Static, StaticId};

pub struct Image<'a> {
    pub executable: &'a Executable,
    statics: Table<StaticId, Value>,
    waiting_frames: Box<[Waiting]>,
}

/// An object that an instruction allocates.
pub struct Allocation<'a> {
    pub dst: Reg,
    pub header: Header,
    pub fields: &'a [Reg],
}

impl Allocation<'_> {
    /// A thunk has room for its value even if it captures nothing.
    pub fn field_count(&self) -> usize {
        self.fields.len().max(usize::from(self.header.is(ObjectKind::Thunk)))
    }

    pub fn words(&self) -> usize {
        words(self.field_count())
    }
}

impl<'a> Image<'a> {
    pub(super) fn static_words(executable: &Executable) -> usize {
        let fields = |object: &Static| match object {
            Static::String(text) => string_fields(text),
            Static::Thunk(_) => 1,
            Static::Construct(_, fields) | Static::Closure(_, fields) => fields.len(),
        };
        executable.module().statics.values().iter().map(|object| words(fields(object))).sum()
    }

    pub(super) fn load(executable: &'a Executable, heap: &mut Heap) -> Image<'a> {
        let waiting_frames = quick_control::waiting_frames(executable);
        let mut image = Image { executable, statics: Table::default(), waiting_frames };
        for object in executable.module().statics.values() {
            let value = heap.add_static(|room| {
                let (header, fields) = match object {
                    Static::String(text) => return room.string(text),
                    &Static::Thunk(function) => {
                        return room.object(image.code_header(function), 1, []);
                    }
                    Static::Construct(constructor, fields) => {
                        (Header::data(*constructor, fields.len()), fields)
                    }
                    Static::Closure(function, captures) => (image.code_header(*function), captures),
                };
                room.object(header, fields.len(), fields.iter().map(|&field| image.constant(field)))
            });
            image.statics.push(value);
        }
        image
    }

    pub fn constant(&self, constant: Constant) -> Value {
        match constant {
            Constant::Int(value) => Value::int(value),
            Constant::Char(value) => Value::char(value),
            Constant::Nullary(constructor) => Value::nullary(constructor),
            Constant::FreeVariable(var) => Value::free_variable(var),
            Constant::FreeName(name) => Value::free_name(name),
            Constant::Static(id) => self.statics[id],
        }
    }

    /// The routine for the common case of a control operator, with its operands.
    pub fn quick_control(&self, instr: &Instr) -> Option<(QuickControl, [Reg; 2])> {
        quick_control::routine(instr).filter(|_| !self.waiting_frames.is_empty())
    }

    /// The table that those routines take.
    pub fn waiting_frames(&self) -> &[Waiting] {
        &self.waiting_frames
    }

    /// What is known of the operands of a primitive, if it is one that compares whole values.
    pub fn comparands(&self, primitive: Primitive) -> Option<Comparands> {
        match primitive {
            Primitive::ComparePlain => Some(Comparands::Plain),
            Primitive::Compare if self.executable.module().mode.is_typed() => {
                Some(Comparands::OfOneType)
            }
            Primitive::Compare => Some(Comparands::Any),
            _ => None,
        }
    }

    /// The header of a closure or thunk of a function.
    pub fn code_header(&self, id: FunId) -> Header {
        let (function, start) = (self.executable.function(id), self.executable.start(id).0);
        match function.kind {
            Kind::Thunk { .. } => Header::new(ObjectKind::Thunk, start, function.captures().max(1)),
            Kind::Plain | Kind::Closure { .. } => {
                let header = Header::new(ObjectKind::Closure, start, function.captures())
                    .with_arity(function.params as usize);
                Header(header.bits() | if function.is_strict() { Header::STRICT } else { 0 })
            }
        }
    }

    /// The low byte of the header of a closure or thunk, once its function has been entered.
    pub fn entered_kind(&self, function: &Function) -> u8 {
        match function.kind {
            Kind::Plain | Kind::Closure { .. } => Header::closure_byte(function.params as usize),
            Kind::Thunk { sharing: Sharing::Repeated, .. } => ObjectKind::Thunk as u8,
            Kind::Thunk { sharing: Sharing::Shared, .. }
                if self.executable.module().thunks_restart =>
            {
                ObjectKind::Restartable as u8
            }
            Kind::Thunk { sharing: Sharing::Shared, .. } => ObjectKind::Running as u8,
        }
    }

    /// What an instruction allocates, in order, if that is all that it does.
    pub fn allocations<'i>(&self, instr: &'i Instr) -> Vec<Allocation<'i>> {
        let (dst, header, fields) = match instr {
            Instr::Construct { dst, constructor, fields } => {
                (dst, Header::data(*constructor, fields.len()), fields)
            }
            Instr::Residual { dst, shape, parts } => {
                (dst, Header::new(ObjectKind::Residual, shape.0, parts.len()), parts)
            }
            Instr::Closure { dst, function, captures }
            | Instr::Thunk { dst, function, captures } => {
                (dst, self.code_header(*function), captures)
            }
            Instr::Recursive { thunks } => {
                let allocation = |thunk: &'i crate::bytecode::Suspension| Allocation {
                    dst: thunk.dst.0,
                    header: self.code_header(thunk.function),
                    fields: &thunk.captures,
                };
                return thunks.iter().map(allocation).collect();
            }
            _ => return Vec::new(),
        };
        vec![Allocation { dst: dst.0, header, fields }]
    }
}
