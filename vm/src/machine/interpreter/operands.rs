//! The operands of operations, and how each is made from one of an instruction.

use crate::bytecode::*;
use crate::machine::image::Image;
use crate::registers::ResumePoint;
use crate::value::{Header, Value};
use std::any::Any;
use std::mem::MaybeUninit;

/// The room that one operation takes.
#[repr(C, align(32))]
pub(super) struct Slot {
    /// The [routine](super::threaded) that does it, once the code is threaded.
    pub routine: *const (),
    pub operands: Operands,
}

const _: () = assert!(size_of::<Slot>() == ResumePoint::SCALE as usize);

/// Those of an operation of any type.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Operands(MaybeUninit<[u64; 3]>);

impl Operands {
    pub fn of<Op: Copy>(op: Op) -> Operands {
        const { assert!(size_of::<Op>() <= size_of::<Self>() && align_of::<Op>() <= align_of::<Self>()) };
        let mut room = MaybeUninit::<[u64; 3]>::uninit();
        // SAFETY: it fits, and is aligned.
        unsafe { room.as_mut_ptr().cast::<Op>().write(op) };
        Operands(room)
    }

    /// # Safety
    /// They were made from an `Op`, or from one that begins with an `Op`.
    #[inline(always)]
    pub unsafe fn get<Op>(&self) -> &Op {
        // SAFETY: as the caller promises.
        unsafe { &*self.0.as_ptr().cast() }
    }
}

/// A register, in few bits. An instruction with a higher one is left to `step`.
#[derive(Clone, Copy)]
pub(super) struct Local(pub u16);

impl From<Local> for Reg {
    #[inline(always)]
    fn from(Local(index): Local) -> Reg {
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
    /// Whether an operand is a `Back`, and the first of its operation.
    pub fn opens<Op>(op: &Op, operand: &impl Any) -> bool {
        std::ptr::addr_eq(op, operand) && (operand as &dyn Any).is::<Back>()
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

    /// For an instruction that is resumed.
    pub fn back(&self) -> Back {
        let dst = self.instr.destination().map_or(Reg(0), |Dst(reg)| reg);
        Back { dst, frame: self.image.executable.site(self.pc).frame }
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
    |reg: Reg, _| -> Local = Local(reg.0.try_into().ok()?);
    |dst: Dst, at| -> Local = Local::of(dst.0, at)?;
    // A field that nothing reads goes to the free slot above the frame.
    |field: Option<Dst>, at| -> Local = Local::of(field.unwrap_or(Dst(Reg(at.function.registers))), at)?;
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
    fn word(self, at: &mut Quickener) -> Option<u32> {
        Some(Local::of(self, at)?.0.into())
    }
}

impl Listed for Option<Dst> {
    fn word(self, at: &mut Quickener) -> Option<u32> {
        Some(Local::of(self, at)?.0.into())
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
