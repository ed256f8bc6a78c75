//! Threaded code: each operation has a routine, which ends by calling that of the next.
//!
//! So each has a branch of its own for the processor to predict. The routine of a common operation
//! also does the one that usually follows, if that is common too, which makes a superinstruction. The
//! second keeps its own routine, for jumps to it.
//!
//! An optimised build turns those calls into jumps. Rust does not promise that, so after
//! [`LONGEST_CHAIN`] of them the routines return to a loop.

use super::operands::{Offset, Slot};
use super::operations::{Opcode, op};
use super::processor::{Context, Done, Operation, Transfer, duty};
use super::table::Action;
use crate::machine::tier::Exit;

/// Without optimisation a routine takes a few kilobytes of the native stack. The end of a chain
/// costs a wrong prediction.
const LONGEST_CHAIN: u32 = if cfg!(optimised) { 512 } else { 8 };

type Processor<'a> = super::processor::Processor<'a, { duty::NONE }>;

/// Takes the fields of a processor, which so stay in machine registers, and how many more routines
/// may be called. Without an exit, the run is to go on from where the machine's registers say.
type Routine = unsafe fn(*const Slot, *mut u64, *mut u64, &Context, u32) -> Option<Exit>;

/// # Safety
/// The context's registers meet the invariant of the processor, and every operation is threaded.
pub(super) unsafe fn run(context: &Context) -> Exit {
    loop {
        // SAFETY: as the caller promises, and each routine keeps the invariant.
        if let Some(exit) = unsafe { go_on(Processor::new(context), Ok(()), LONGEST_CHAIN) } {
            return exit;
        }
    }
}

/// # Safety
/// As for [`run`].
#[inline(always)]
unsafe fn go_on(cpu: Processor, last: Done, left: u32) -> Option<Exit> {
    let (Processor { op, fp, hp, context }, left) = (cpu, left - 1);
    match last {
        Err(Transfer::Leave(exit)) => stop(op, fp, hp, context, Some(exit)),
        _ if left == 0 => stop(op, fp, hp, context, None),
        // SAFETY: `thread` has stored a routine for the type of this operation.
        _ => unsafe {
            std::mem::transmute::<*const (), Routine>((*op).routine)(op, fp, hp, context, left)
        },
    }
}

#[cold]
#[inline(never)]
fn stop(
    op: *const Slot,
    fp: *mut u64,
    hp: *mut u64,
    context: &Context,
    exit: Option<Exit>,
) -> Option<Exit> {
    Processor { op, fp, hp, context }.save();
    // If the compiler saw the result, it would call this and then return that by itself.
    std::hint::black_box(exit)
}

/// # Safety
/// As for [`run`], and the current operation is an `Op`.
unsafe fn single<Op: Operation>(
    op: *const Slot,
    fp: *mut u64,
    hp: *mut u64,
    context: &Context,
    left: u32,
) -> Option<Exit> {
    let mut cpu = Processor { op, fp, hp, context };
    // SAFETY: as the caller promises.
    unsafe {
        let done = cpu.perform::<Op>();
        go_on(cpu, done, left)
    }
}

/// # Safety
/// As for [`run`]. The current operation is a `First`, and its successor is a `Second`.
unsafe fn pair<First: Leader, Second: Operation>(
    op: *const Slot,
    fp: *mut u64,
    hp: *mut u64,
    context: &Context,
    left: u32,
) -> Option<Exit> {
    let mut cpu = Processor { op, fp, hp, context };
    // SAFETY: as the caller promises.
    unsafe {
        let done = match (cpu.perform::<First>(), First::JUMPS) {
            (Ok(()), false) | (Err(Transfer::Jumped), true) => cpu.perform::<Second>(),
            (elsewhere, _) => return go_on(cpu, elsewhere, left),
        };
        go_on(cpu, done, left)
    }
}

/// An operation that can begin a pair.
trait Leader: Operation {
    /// Whether it always jumps, and to its successor. Otherwise that is the next operation.
    const JUMPS: bool = false;

    fn successor(&self) -> Offset {
        Offset(size_of::<Slot>() as i32)
    }
}

struct Single;

impl Action for Single {
    type Outcome = Routine;

    fn on<Op: Operation>(self) -> Routine {
        single::<Op>
    }
}

/// Gives an operation its routine.
///
/// # Safety
/// Each operation is of the type that its opcode stands for.
pub(super) unsafe fn thread(ops: &mut [Slot], opcodes: &[Opcode], index: usize) {
    // SAFETY: as the caller promises.
    let pair = unsafe { pair_at(&ops[index], opcodes, index) };
    ops[index].routine = pair.unwrap_or_else(|| opcodes[index].act(Single)) as *const ();
}

/// Makes a routine for each leader with each follower.
macro_rules! pairs {
    (lead: $($leader:ident $(to $distance:ident)?),*; follow: $($follower:ident),*;) => {
        $(impl Leader for op::$leader {$(
            const JUMPS: bool = true;

            fn successor(&self) -> Offset {
                self.$distance
            }
        )?})*

        /// # Safety
        /// The operation is of the type that `opcodes[index]` stands for.
        unsafe fn pair_at(op: &Slot, opcodes: &[Opcode], index: usize) -> Option<Routine> {
            match opcodes[index] {
                // SAFETY: as the caller promises.
                $(Opcode::$leader => pair_after::<op::$leader>(unsafe { op.operands.get() }, opcodes, index),)*
                _ => None,
            }
        }

        fn pair_after<First: Leader>(first: &First, opcodes: &[Opcode], index: usize) -> Option<Routine> {
            let distance = first.successor().0 as isize / size_of::<Slot>() as isize;
            match opcodes.get(index.wrapping_add_signed(distance))? {
                // A table of these addresses would take pages that the loader must relocate at every start.
                $(Opcode::$follower => Some(std::hint::black_box::<Routine>(pair::<First, op::$follower>)),)*
                _ => None,
            }
        }
    };
}

// These are the commonest across the benchmarks, by `benches/run pairs`.
pairs! {
    lead: Move, Load, Add, Subtract, Multiply, AddConstant, MultiplyConstant, RemainderConstant, DivideConstant,
        IfEqual, IfNotEqual, IfLess, IfLessOrEqual, IfEqualConstant, IfNotEqualConstant, IfGreaterConstant, IfGreaterOrEqualConstant, IfLessConstant,
        IfLessOrEqualConstant, Unpack1, Unpack2, Unpack3, New1, New2, New3, Fill, Enter1, Enter2, Enter3, Force, Peek, Compare, Receive1, Receive2,
        Loop to start, Jump to target, Call1 to function, Call2 to function, Call3 to function, Call4 to function;
    follow: Move, Load, Add, Subtract, Multiply, AddConstant, MultiplyConstant, RemainderConstant, DivideConstant,
        IfEqual, IfNotEqual, IfLess, IfLessOrEqual, IfEqualConstant, IfNotEqualConstant, IfGreaterConstant, IfGreaterOrEqualConstant, IfLessConstant,
        IfLessOrEqualConstant, Unpack1, Unpack2, Unpack3, New1, New2, New3, Fill, Force, Peek, Switch,
        Loop, Jump, Call1, Call2, Call3, Call4, Apply1, TailApply1, Return, ReturnFields1, Finish;
}
