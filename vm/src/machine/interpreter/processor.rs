//! The state that the interpreter keeps in the machine's registers, and its simplest operations.
//!
//! Invariant: `op` is an operation of verified code, whose registers lie within the frame at `fp`
//! and whose live registers hold values. The methods are called only by that operation's row, with
//! its operands. Each tests the tag, and then the header, of a value before it follows it. An
//! operation that cannot finish changes nothing, and leaves through [`Exit::Step`].

mod calls;
mod handlers;
mod objects;

use super::operands::{List, Local, Offset, Slot};
use crate::bytecode::{Executable, Reg};
use crate::costs::Centre;
use crate::machine::profile::{Record, bump};
use crate::machine::tier::Exit;
use crate::registers::{Registers, ResumePoint};
use crate::value::Value;

/// What the interpreter does besides running the code. Each level includes those before it.
pub mod duty {
    pub const NONE: u8 = 0;
    /// Keeps the profile, and leaves when the `heat` of a function's start or a resume point runs out.
    pub const HEAT: u8 = 1;
    pub const FUEL: u8 = 2;
    /// Keeps the register of the cost centre up to date, in a run that has centres.
    pub const COSTS: u8 = 3;
    /// Counts instructions, and leaves after `Meters::pause_at` of them.
    pub const COUNT: u8 = 4;
}

pub(in crate::machine) struct Meters {
    /// For each instruction.
    pub records: Vec<Record>,
    pub centres: Vec<Centre>,
    pub instructions: u64,
    pub pause_at: u64,
}

/// Why an operation does not go on to the next.
pub(super) enum Transfer {
    /// The processor stands at another one.
    Jumped,
    Leave(Exit),
}

pub(super) type Done<T = ()> = Result<T, Transfer>;

/// The operands of one row of the table.
pub(super) trait Operation: Copy {
    /// Does the work of the operation at which the processor stands, which is this one.
    fn work<const DUTY: u8>(&self, cpu: &mut Processor<DUTY>) -> Done;
}

/// What stays the same while the interpreter runs.
pub(super) struct Context<'a> {
    pub executable: &'a Executable,
    pub registers: &'a Registers,
    pub pool: &'a [u32],
    /// One for each instruction of the executable, like `ops`.
    pub records: *mut Record,
    pub ops: *const Slot,
}

/// Every method is inlined, so that the fields stay in machine registers.
pub(super) struct Processor<'a, const DUTY: u8> {
    pub op: *const Slot,
    pub fp: *mut u64,
    pub hp: *mut u64,
    pub context: &'a Context<'a>,
}

/// The registers that an operation lists. Where their number is fixed, loops over them unroll.
pub(super) trait RegisterList {
    const FIXED: Option<usize>;

    fn locals<'a>(&'a self, pool: &'a [u32]) -> impl ExactSizeIterator<Item = Local>;
}

impl<const N: usize> RegisterList for [Local; N] {
    const FIXED: Option<usize> = Some(N);

    #[inline(always)]
    fn locals<'a>(&'a self, _: &'a [u32]) -> impl ExactSizeIterator<Item = Local> {
        self.iter().copied()
    }
}

impl RegisterList for List {
    const FIXED: Option<usize> = None;

    #[inline(always)]
    fn locals<'a>(&'a self, pool: &'a [u32]) -> impl ExactSizeIterator<Item = Local> {
        self.words(pool).iter().map(|&word| Local(word as u16))
    }
}

impl List {
    #[inline(always)]
    fn words(self, pool: &[u32]) -> &[u32] {
        // SAFETY: the list was made as its words were added to the pool.
        unsafe { pool.get_unchecked(self.start as usize..(self.start + self.len) as usize) }
    }
}

/// Leaves a rare case to `step`.
#[inline(always)]
fn require(condition: bool) -> Done {
    if condition { Ok(()) } else { rare() }
}

#[inline(always)]
fn rare<T>() -> Done<T> {
    std::hint::cold_path();
    Err(Transfer::Leave(Exit::Step))
}

impl<'a, const DUTY: u8> Processor<'a, DUTY> {
    /// # Safety
    /// The context's registers meet the invariant.
    #[inline(always)]
    pub unsafe fn new(context: &'a Context<'a>) -> Self {
        let Context { registers, ops, .. } = *context;
        let op = ops.wrapping_byte_add(registers.at.get().0 as usize);
        Processor { op, fp: registers.fp.get(), hp: registers.hp.get(), context }
    }

    /// Gives the state back to the machine.
    #[inline(always)]
    pub fn save(self) {
        self.context
            .registers
            .at
            .set(ResumePoint((self.op.addr() - self.context.ops.addr()) as u32));
        self.context.registers.fp.set(self.fp);
        self.context.registers.hp.set(self.hp);
    }

    /// That of the current operation.
    #[inline(always)]
    pub fn index(&self) -> usize {
        (self.op.addr() - self.context.ops.addr()) / size_of::<Slot>()
    }

    /// Does the current operation, and moves on.
    ///
    /// # Safety
    /// It is an `Op`.
    #[inline(always)]
    pub unsafe fn perform<Op: Operation>(&mut self) -> Done {
        if DUTY >= duty::HEAT {
            bump(&mut self.record().counts.visits);
        }
        // SAFETY: as the caller promises.
        unsafe { (*self.op).operands.get::<Op>() }.work(self)?;
        self.op = self.op.wrapping_add(1);
        Ok(())
    }

    /// The record of the current instruction.
    #[inline(always)]
    fn record(&mut self) -> &mut Record {
        // SAFETY: each instruction has a record, which nothing else refers to meanwhile.
        unsafe { &mut *self.context.records.add(self.index()) }
    }

    #[inline(always)]
    pub fn step(&self) -> Done {
        Err(Transfer::Leave(Exit::Step))
    }

    #[inline(always)]
    pub fn halt(&mut self) -> Done {
        self.context.registers.value.set(self.get(Reg(0)));
        Err(Transfer::Leave(Exit::Return))
    }

    #[inline(always)]
    pub fn get(&self, reg: impl Into<Reg>) -> Value {
        // SAFETY: by the invariant, the register is within the frame.
        Value(unsafe { *self.fp.add(reg.into().0 as usize) })
    }

    #[inline(always)]
    pub fn word(&self, reg: Local) -> i64 {
        self.get(reg).word()
    }

    #[inline(always)]
    fn set(&mut self, reg: impl Into<Reg>, value: Value) {
        // SAFETY: the register is within the frame, or in the slack that the stack has above it.
        unsafe { *self.fp.add(reg.into().0 as usize) = value.bits() };
    }

    #[inline(always)]
    pub fn produce(&mut self, dst: impl Into<Reg>, value: Value) -> Done {
        self.set(dst, value);
        Ok(())
    }

    #[inline(always)]
    pub fn produce_if(&mut self, dst: Local, value: Option<Value>) -> Done {
        let Some(value) = value else { return rare() };
        self.produce(dst, value)
    }

    #[inline(always)]
    pub fn copy(&mut self, dst: Local, src: Local) -> Done {
        self.produce(dst, self.get(src))
    }

    #[inline(always)]
    pub fn unary(
        &mut self,
        dst: Local,
        src: Local,
        operate: impl FnOnce(i64) -> Option<i64>,
    ) -> Done {
        self.binary(dst, src, src, |word, _| operate(word))
    }

    /// `operate` takes the words of two integers, and must give the word of one.
    #[inline(always)]
    pub fn binary(
        &mut self,
        dst: Local,
        left: Local,
        right: Local,
        operate: impl FnOnce(i64, i64) -> Option<i64>,
    ) -> Done {
        let (left, right) = (self.word(left), self.word(right));
        match operate(left, right) {
            Some(result) if (left | right) & 1 == 0 => self.produce(dst, Value(result as u64)),
            _ => rare(),
        }
    }

    /// Division by a positive constant, which needs no test of the divisor.
    #[inline(always)]
    pub fn by_positive(
        &mut self,
        dst: Local,
        src: Local,
        divisor: i64,
        operate: impl FnOnce(i64, i64) -> i64,
    ) -> Done {
        // SAFETY: the rows that call this fit only a positive constant.
        unsafe { std::hint::assert_unchecked(divisor > 0) };
        self.note_width(self.word(src));
        self.unary(dst, src, |word| Some(operate(word, divisor)))
    }

    /// [`Processor::binary`], for a division.
    #[inline(always)]
    pub fn divide(
        &mut self,
        dst: Local,
        left: Local,
        right: Local,
        operate: impl FnOnce(i64, i64) -> Option<i64>,
    ) -> Done {
        self.note_width(self.word(left) | self.word(right));
        self.binary(dst, left, right, operate)
    }

    #[inline(always)]
    fn note_width(&mut self, word: i64) {
        if DUTY >= duty::HEAT {
            let width = &mut self.record().counts.width;
            *width = (*width).max((i64::BITS - word.leading_zeros()) as u8);
        }
    }

    #[inline(always)]
    pub fn jump(&mut self, Offset(bytes): Offset) -> Done {
        self.op = self.op.wrapping_byte_offset(bytes as isize);
        Err(Transfer::Jumped)
    }

    #[inline(always)]
    pub fn jump_if(&mut self, condition: bool, target: Offset) -> Done {
        if !condition {
            return Ok(());
        }
        // Keeps the branch a branch, which is predicted, and no conditional move.
        std::hint::black_box(());
        self.jump(target)
    }
}
