//! An allocator for a program that would rather report a lack of memory than abort.

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, which calls a function instead of failing.
pub struct Guarded {
    on_failure: fn() -> !,
}

impl Guarded {
    /// `on_failure` must end the process, without unwinding and without allocating much.
    pub const fn new(on_failure: fn() -> !) -> Guarded {
        Guarded { on_failure }
    }

    fn granted(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() { (self.on_failure)() } else { memory }
    }
}

// SAFETY: every request goes to `System` unchanged.
unsafe impl GlobalAlloc for Guarded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller meets the same contract.
        self.granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller meets the same contract.
        self.granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller meets the same contract.
        self.granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller meets the same contract.
        unsafe { System.dealloc(memory, layout) }
    }
}
