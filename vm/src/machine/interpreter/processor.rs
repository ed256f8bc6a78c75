//! The state that the interpreter keeps in the machine's registers, and its simplest operations.
//!
//! Invariant: `op` is an operation of verified code, whose registers lie within the frame at `fp`
//! and whose live registers hold values. The methods are called only by that operation's row, with
//! its operands. Each tests the tag, and then the header, of a value before it follows it. An
//! operation that cannot finish changes nothing, and leaves through [`Exit::Step`].

mod calls;
mod handlers;
mod objects;

use super::operands::{List, Offset, Slot};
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

/// Every method is inlined, so that the fields stay in machine registers.
pub(super) struct Processor<'a, const DUTY: u8> {
    executable: &'a Executable,
    registers: &'a Registers,
    pool: &'a [u32],
    records: *mut Record,
    ops: *const Slot,
    op: *const Slot,
    fp: *mut u64,
    hp: *mut u64,
}

/// The registers that an operation lists. Where their number is fixed, loops over them unroll.
pub(super) trait RegisterList {
    const FIXED: Option<usize>;

    fn as_slice<'a>(&'a self, pool: &'a [u32]) -> &'a [Reg];
}

impl<const N: usize> RegisterList for [Reg; N] {
    const FIXED: Option<usize> = Some(N);

    #[inline(always)]
    fn as_slice<'a>(&'a self, _: &'a [u32]) -> &'a [Reg] {
        self
    }
}

impl RegisterList for List {
    const FIXED: Option<usize> = None;

    #[inline(always)]
    fn as_slice<'a>(&'a self, pool: &'a [u32]) -> &'a [Reg] {
        const { assert!(size_of::<Reg>() == size_of::<u32>()) };
        let words = self.words(pool);
        // SAFETY: a register is a `u32` and nothing else.
        unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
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
    /// There is an operation and a record for each instruction of the executable, and the registers
    /// meet the invariant.
    #[inline(always)]
    pub unsafe fn new(
        executable: &'a Executable,
        registers: &'a Registers,
        ops: *const Slot,
        pool: &'a [u32],
        records: *mut Record,
    ) -> Self {
        let op = ops.wrapping_byte_add(registers.at.get().0 as usize);
        let (fp, hp) = (registers.fp.get(), registers.hp.get());
        Processor { executable, registers, pool, records, ops, op, fp, hp }
    }

    /// Gives the state back to the machine.
    #[inline(always)]
    pub fn save(self) {
        self.registers.at.set(ResumePoint((self.op.addr() - self.ops.addr()) as u32));
        self.registers.fp.set(self.fp);
        self.registers.hp.set(self.hp);
    }

    #[inline(always)]
    pub fn current(&self) -> *const Slot {
        self.op
    }

    /// Does the work of an operation that stands for so many instructions.
    #[inline(always)]
    pub fn perform(&mut self, length: usize, work: impl FnOnce(&mut Self) -> Done) -> Option<Exit> {
        if DUTY >= duty::HEAT {
            bump(&mut self.record().counts.visits);
        }
        match work(self) {
            Ok(()) => self.op = self.op.wrapping_add(length),
            Err(Transfer::Jumped) => {}
            Err(Transfer::Leave(exit)) => return Some(exit),
        }
        None
    }

    /// The record of the current instruction.
    #[inline(always)]
    fn record(&mut self) -> &mut Record {
        // SAFETY: each instruction has a record, which nothing else refers to meanwhile.
        unsafe { &mut *self.records.add(self.op.offset_from_unsigned(self.ops)) }
    }

    #[inline(always)]
    pub fn step(&self) -> Done {
        Err(Transfer::Leave(Exit::Step))
    }

    #[inline(always)]
    pub fn halt(&mut self) -> Done {
        self.registers.value.set(self.get(Reg(0)));
        Err(Transfer::Leave(Exit::Return))
    }

    #[inline(always)]
    pub fn get(&self, reg: Reg) -> Value {
        // SAFETY: by the invariant, the register is within the frame.
        Value(unsafe { *self.fp.add(reg.0 as usize) })
    }

    #[inline(always)]
    pub fn word(&self, reg: Reg) -> i64 {
        self.get(reg).word()
    }

    #[inline(always)]
    fn set(&mut self, reg: Reg, value: Value) {
        // SAFETY: the register is within the frame, or in the slack that the stack has above it.
        unsafe { *self.fp.add(reg.0 as usize) = value.bits() };
    }

    #[inline(always)]
    pub fn produce(&mut self, dst: Reg, value: Value) -> Done {
        self.set(dst, value);
        Ok(())
    }

    #[inline(always)]
    pub fn produce_if(&mut self, dst: Reg, value: Option<Value>) -> Done {
        let Some(value) = value else { return rare() };
        self.produce(dst, value)
    }

    #[inline(always)]
    pub fn copy(&mut self, dst: Reg, src: Reg) -> Done {
        self.produce(dst, self.get(src))
    }

    #[inline(always)]
    pub fn unary(&mut self, dst: Reg, src: Reg, operate: impl FnOnce(i64) -> Option<i64>) -> Done {
        self.binary(dst, src, src, |word, _| operate(word))
    }

    /// `operate` takes the words of two integers, and must give the word of one.
    #[inline(always)]
    pub fn binary(
        &mut self,
        dst: Reg,
        left: Reg,
        right: Reg,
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
        dst: Reg,
        src: Reg,
        divisor: i64,
        operate: impl FnOnce(i64, i64) -> i64,
    ) -> Done {
        // SAFETY: the rows that call this fit only a positive constant.
        unsafe { std::hint::assert_unchecked(divisor > 0) };
        self.unary(dst, src, |word| Some(operate(word, divisor)))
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
