//! Memory for machine code, which the system may refuse to give or to make executable.
//!
//! Cranelift's own providers panic on such a refusal, and search all that they have handed out for
//! each new function.
//!
//! Invariant: pages below `published` are executable, and writable only within [`overwrite`]; those from there to
//! `writable` are writable and not executable, and the rest cannot be touched.

use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};
use region::{Allocation, Protection, page};
use std::io;

/// One reservation of address space, which keeps all code within reach of a direct call.
pub(crate) struct CodeMemory {
    reservation: Allocation,
    /// These three are offsets in bytes.
    published: usize,
    used: usize,
    writable: usize,
}

// SAFETY: the reservation belongs to this value alone, and is tied to no thread.
unsafe impl Send for CodeMemory {}

impl CodeMemory {
    pub fn reserve(bytes: usize) -> io::Result<CodeMemory> {
        let reservation = region::alloc(bytes, Protection::NONE).map_err(cause)?;
        Ok(CodeMemory { reservation, published: 0, used: 0, writable: 0 })
    }

    /// Goes through every request that compiling makes of the system, for one page.
    pub fn probe() -> io::Result<()> {
        let mut memory = CodeMemory::reserve(page::size())?;
        memory.allocate(1, 1, JITMemoryKind::Executable)?;
        memory.publish()
    }

    fn protect(&mut self, from: usize, to: usize, protection: Protection) -> io::Result<()> {
        if from == to {
            return Ok(());
        }
        let start = self.reservation.as_ptr::<u8>().wrapping_add(from);
        // SAFETY: the pages are within the reservation, and hold no code that has been published.
        unsafe { region::protect(start, to - from, protection) }.map_err(cause)
    }

    /// On x86-64 the processor sees new code without a flush of its instruction cache.
    fn publish(&mut self) -> io::Result<()> {
        self.protect(self.published, self.writable, Protection::READ_EXECUTE)?;
        (self.published, self.used) = (self.writable, self.writable);
        Ok(())
    }
}

impl JITMemoryProvider for CodeMemory {
    fn allocate(&mut self, size: usize, align: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        let JITMemoryKind::Executable = kind else { return Err(io::ErrorKind::Unsupported.into()) };
        let start = self.used.next_multiple_of(align as usize);
        let writable = (start + size).next_multiple_of(page::size());
        if writable > self.reservation.len() {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.protect(self.writable, writable, Protection::READ_WRITE)?;
        (self.used, self.writable) = (start + size, writable);
        Ok(self.reservation.as_mut_ptr::<u8>().wrapping_add(start))
    }

    /// Dropping the reservation frees it.
    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        self.publish().map_err(|err| ModuleError::Allocation { err })
    }
}

/// Replaces some published code. After an error its pages may no longer be executable.
///
/// # Safety
/// The bytes lie within published code, and none of this run's machine code is running.
pub(crate) unsafe fn overwrite(address: usize, bytes: &[u8]) -> io::Result<()> {
    let start = address as *mut u8;
    // SAFETY: as the caller promises, the pages hold only code, which nothing runs meanwhile.
    unsafe {
        region::protect(start, bytes.len(), Protection::READ_WRITE).map_err(cause)?;
        std::ptr::copy_nonoverlapping(bytes.as_ptr(), start, bytes.len());
        region::protect(start, bytes.len(), Protection::READ_EXECUTE).map_err(cause)
    }
}

fn cause(error: region::Error) -> io::Error {
    if let region::Error::SystemCall(cause) = error { cause } else { io::Error::other(error) }
}
