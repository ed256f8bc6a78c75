//! The operands of operations, and how each is made from one of an instruction.

use crate::bytecode::*;
use crate::machine::image::Image;
use crate::registers::ResumePoint;
use crate::value::{Header, Value};
use std::any::Any;

/// The room that one operation takes.
#[repr(C, align(32))]
pub(super) struct Slot([u8; ResumePoint::SCALE as usize]);

/// A register that leaves room for more operands.
#[derive(Clone, Copy)]
pub(super) struct Narrow(u8);

impl From<Narrow> for Reg {
    #[inline(always)]
    fn from(Narrow(index): Narrow) -> Reg {
        Reg(index.into())
    }
}

/// A distance in bytes from one operation to another.
#[derive(Clone, Copy)]
pub(super) struct Offset(pub i32);

/// Where a failed test goes. Zero leaves the instruction to `step`.
#[derive(Clone, Copy)]
pub(super) struct Otherwise(pub Offset);

/// The low half of a header, which tells all constructors apart.
#[derive(Clone, Copy)]
pub(super) struct Constructor(pub u32);

/// What a return needs to know of the call. It is the first operand of every operation that calls.
#[derive(Clone, Copy)]
pub(super) struct Back {
    pub dst: Reg,
    pub frame: u32,
}

impl Back {
    /// Its place in an operation, after the byte that says which one that is.
    pub const OFFSET: usize = align_of::<Back>();

    /// Whether an operand is a `Back`, and lies at that place.
    pub fn opens<Op>(op: &Op, operand: &impl Any) -> bool {
        let offset = std::ptr::from_ref(operand).addr() - std::ptr::from_ref(op).addr();
        offset == Back::OFFSET && (operand as &dyn Any).is::<Back>()
    }
}

/// A run of words in the pool.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub start: u32,
    pub len: u32,
}

/// The instruction that is being made an operation.
pub(super) struct Quickener<'a> {
    pub image: &'a Image<'a>,
    pub function: &'a Function,
    pub instr: &'a Instr,
    /// That of the function.
    pub start: Pc,
    pub pc: Pc,
    pub pool: &'a mut Vec<u32>,
}

impl Quickener<'_> {
    pub fn distance(&self, to: Pc) -> Offset {
        Offset(ResumePoint::of(to).0.wrapping_sub(ResumePoint::of(self.pc).0) as i32)
    }

    pub fn place(&self, label: Label) -> Pc {
        Pc(self.start.0 + label.0)
    }

    /// For an instruction that calls, or a `Catch`.
    pub fn back(&self) -> Back {
        let mut back = Back { dst: Reg(0), frame: self.image.executable.site(self.pc).frame };
        self.instr.writes(|dst| back.dst = dst);
        back
    }

    /// The header of the one object that the instruction allocates.
    pub fn header(&self) -> Header {
        self.image.allocations(self.instr)[0].header
    }

    pub fn field_count(&self, constructor: ConId) -> usize {
        self.image.executable.module().terms.constructors[constructor].fields.len()
    }

    /// What an instruction's operand becomes, for a row that cannot leave that to the table.
    pub fn operand<Source, T: Operand<Source>>(&mut self, source: Source) -> Option<T> {
        T::of(source, self)
    }
}

/// An operand of an operation that can be made from a `Source`, unless that does not fit in it.
pub(super) trait Operand<Source>: Sized {
    fn of(source: Source, at: &mut Quickener) -> Option<Self>;
}

macro_rules! operands {
    ($(|$source:ident: $from:ty, $at:tt| -> $to:ty = $value:expr;)*) => {$(
        impl Operand<$from> for $to {
            fn of($source: $from, $at: &mut Quickener) -> Option<$to> {
                Some($value)
            }
        }
    )*};
}

operands! {
    |reg: Reg, _| -> Reg = reg;
    |dst: Dst, _| -> Reg = dst.0;
    |dst: Dst, at| -> Narrow = Narrow::of(dst.0, at)?;
    // A field that nothing reads goes to the free slot above the frame.
    |field: Option<Dst>, at| -> Reg = field.map_or(Reg(at.function.registers), |Dst(reg)| reg);
    |reg: Reg, _| -> Narrow = Narrow(reg.0.try_into().ok()?);
    |field: Option<Dst>, at| -> Narrow = Narrow(Reg::of(field, at)?.0.try_into().ok()?);
    |constant: Constant, at| -> Value = at.image.constant(constant);
    |label: Label, at| -> Offset = at.distance(at.place(label));
    |function: FunId, at| -> Offset = at.distance(at.image.executable.start(function));
    |label: Option<Label>, at| -> Otherwise =
        Otherwise(label.map_or(Offset(0), |label| at.distance(at.place(label))));
    |id: ConId, at| -> Constructor = Constructor(Header::data(id, at.field_count(id)).bits() as u32);
}

impl<Source: Copy, T: Operand<Source> + Copy, const N: usize> Operand<&[Source]> for [T; N] {
    fn of(sources: &[Source], at: &mut Quickener) -> Option<[T; N]> {
        let sources: &[Source; N] = sources.try_into().ok()?;
        let mut operands = [T::of(sources[0], at)?; N];
        for (operand, &source) in operands.iter_mut().zip(sources) {
            *operand = T::of(source, at)?;
        }
        Some(operands)
    }
}

/// What a [`List`] can hold, as a word of the pool.
pub(super) trait Listed: Copy {
    fn word(self, at: &mut Quickener) -> Option<u32>;
}

impl Listed for Reg {
    fn word(self, _: &mut Quickener) -> Option<u32> {
        Some(self.0)
    }
}

impl Listed for Option<Dst> {
    fn word(self, at: &mut Quickener) -> Option<u32> {
        Some(Reg::of(self, at)?.0)
    }
}

impl Listed for Label {
    fn word(self, at: &mut Quickener) -> Option<u32> {
        Some(Offset::of(self, at)?.0 as u32)
    }
}

impl<Source: Listed> Operand<&[Source]> for List {
    fn of(sources: &[Source], at: &mut Quickener) -> Option<List> {
        let list = List { start: at.pool.len() as u32, len: sources.len() as u32 };
        for source in sources {
            let word = source.word(at)?;
            at.pool.push(word);
        }
        Some(list)
    }
}
