//! The machine's state that both engines read and write, laid out for machine code.

use crate::bytecode::{MAX_RESULTS, Pc};
use crate::value::{NAME_TAG, STAMP_SHIFT, Value};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// A [`Pc`] as frames and handlers hold it: an even number, which passes for an integer, and the
/// offset of the interpreter's form of the instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct ResumePoint(pub u32);

impl ResumePoint {
    pub const SCALE: u32 = 32;

    pub fn of(pc: Pc) -> ResumePoint {
        ResumePoint(pc.0 * ResumePoint::SCALE)
    }

    pub fn pc(self) -> Pc {
        Pc(self.0 / ResumePoint::SCALE)
    }
}

/// An entry of the handler stack.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Handler {
    /// Its name or its prompt.
    pub key: Value,
    /// The offset of its frame from the bottom of the stack, in words.
    pub frame: u32,
    /// Just after its `Catch`.
    pub resume: ResumePoint,
}

/// What pushing a handler adds to the next name: a new stamp, and the next offset.
pub const NEXT_NAME: u64 = 1 << STAMP_SHIFT | size_of::<Handler>() as u64;

#[repr(C)]
pub struct Registers {
    /// A function may not start with its frame above this. Zero interrupts the run.
    pub stack_limit: AtomicUsize,
    /// An allocation may not start above this.
    pub heap_limit: Cell<*mut u64>,
    /// The tier's table of machine code, by [`Pc`].
    pub entries: Cell<*const usize>,
    /// The name that the next handler gets, whose offset is so the top of the handler stack.
    pub next_name: Cell<u64>,
    pub handlers: Cell<*mut Handler>,
    pub handlers_bytes: Cell<usize>,
    pub stack_base: Cell<*mut u64>,
    pub fuel: Cell<u64>,
    pub nursery_start: Cell<*mut u64>,
    pub nursery_bytes: Cell<usize>,
    pub remembered_top: Cell<*mut u64>,
    pub remembered_end: Cell<*mut u64>,
    /// Whether early calls are made.
    pub is_eager: Cell<bool>,
    /// While an engine runs, it keeps these four to itself.
    pub hp: Cell<*mut u64>,
    pub fp: Cell<*mut u64>,
    pub at: Cell<ResumePoint>,
    /// What is being returned.
    pub value: Cell<Value>,
    /// The fields after the first, where those are returned. A collection makes them numbers.
    pub results: [Cell<Value>; MAX_RESULTS - 1],
    /// The halves of a set of registers in which machine code, on leaving, has put the bare bits of a `Float`.
    pub bare_floats: Cell<[u64; 2]>,
    /// The cost centre that is running, if the run is being profiled.
    pub centre: AtomicU32,
}

// SAFETY: only the machine's own thread touches the cells. Other threads hold it through an
// `Interrupt` or to sample it, and use the atomics alone.
unsafe impl Sync for Registers {}
// SAFETY: as above; dropping it frees nothing that its pointers lead to.
unsafe impl Send for Registers {}

impl Registers {
    #[inline]
    pub(crate) fn is_young(&self, object: Value) -> bool {
        object.bits().wrapping_sub(self.nursery_start.get() as u64)
            < self.nursery_bytes.get() as u64
    }

    /// Puts a change in the collector's buffer, and answers whether there was room.
    #[inline]
    pub(crate) fn remember(&self, changed: Value) -> bool {
        let top = self.remembered_top.get();
        let has_room = top != self.remembered_end.get();
        if has_room {
            // SAFETY: the word is within the buffer.
            unsafe { *top = changed.bits() };
            self.remembered_top.set(top.wrapping_add(1));
        }
        has_room
    }

    pub(crate) fn new() -> Registers {
        Registers {
            stack_limit: AtomicUsize::new(0),
            heap_limit: Cell::default(),
            entries: Cell::default(),
            next_name: Cell::new(NAME_TAG),
            handlers: Cell::default(),
            handlers_bytes: Cell::default(),
            stack_base: Cell::default(),
            fuel: Cell::default(),
            nursery_start: Cell::default(),
            nursery_bytes: Cell::default(),
            remembered_top: Cell::default(),
            remembered_end: Cell::default(),
            is_eager: Cell::default(),
            hp: Cell::default(),
            fp: Cell::default(),
            at: Cell::default(),
            value: Cell::new(Value::UNIT),
            results: [const { Cell::new(Value::int(0)) }; _],
            bare_floats: Cell::default(),
            centre: AtomicU32::new(0),
        }
    }
}

/// Stops runs from another thread. It stays raised until it is cleared.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<Signal>);

#[derive(Default)]
struct Signal {
    raised: AtomicBool,
    machines: Mutex<Vec<Weak<Registers>>>,
}

impl Interrupt {
    pub fn raise(&self) {
        self.0.raised.store(true, Ordering::SeqCst);
        let machines = self.0.machines.lock().unwrap_or_else(PoisonError::into_inner);
        machines
            .iter()
            .filter_map(Weak::upgrade)
            .for_each(|machine| machine.stack_limit.store(0, Ordering::SeqCst));
    }

    pub fn clear(&self) {
        self.0.raised.store(false, Ordering::SeqCst);
    }

    pub fn is_raised(&self) -> bool {
        self.0.raised.load(Ordering::SeqCst)
    }

    pub(crate) fn watch(&self, registers: &Arc<Registers>) {
        let mut machines = self.0.machines.lock().unwrap_or_else(PoisonError::into_inner);
        machines.retain(|machine| machine.strong_count() > 0);
        machines.push(Arc::downgrade(registers));
    }
}

impl std::fmt::Debug for Interrupt {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Interrupt").field("raised", &self.is_raised()).finish()
    }
}
