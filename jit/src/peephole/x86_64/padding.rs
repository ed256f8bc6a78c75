//! Keeps jumps clear of the ends of 32-byte windows, on the processors that need it.
//!
//! Intel's Skylake and its successors up to Comet Lake decode a window anew on every pass if a jump
//! crosses its end or ends there. That is their mend for the "jump conditional code" erratum, and it
//! slows a short loop by up to a half.

use std::arch::x86_64::__cpuid;
use std::sync::LazyLock;

/// Functions start at a multiple of this.
pub const WINDOW: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Padding {
    None,
    AroundJumps,
}

impl Padding {
    pub fn for_this_processor() -> Padding {
        // In a virtual machine each question costs a trip to the host.
        static HAS_ERRATUM: LazyLock<bool> = LazyLock::new(|| {
            const MODELS: [u32; 7] = [0x4e, 0x5e, 0x55, 0x8e, 0x9e, 0xa5, 0xa6];
            let (vendor, version) = (__cpuid(0).ebx, __cpuid(1).eax);
            let (family, model) = (version >> 8 & 0xf, version >> 12 & 0xf0 | version >> 4 & 0xf);
            vendor.to_le_bytes() == *b"Genu" && family == 6 && MODELS.contains(&model)
        });
        if *HAS_ERRATUM { Padding::AroundJumps } else { Padding::None }
    }

    /// How many bytes must go before a jump of this length, which would start at this offset.
    pub fn before_jump(self, offset: usize, length: usize) -> usize {
        let within = offset % WINDOW;
        if self == Padding::AroundJumps && within + length >= WINDOW { WINDOW - within } else { 0 }
    }
}

/// Fills up to an offset with as few instructions that do nothing as will reach it.
pub fn fill(bytes: &mut Vec<u8>, offset: usize) {
    const NOPS: [&[u8]; 9] = [
        &[0x90],
        &[0x66, 0x90],
        &[0x0f, 0x1f, 0x00],
        &[0x0f, 0x1f, 0x40, 0x00],
        &[0x0f, 0x1f, 0x44, 0x00, 0x00],
        &[0x66, 0x0f, 0x1f, 0x44, 0x00, 0x00],
        &[0x0f, 0x1f, 0x80, 0x00, 0x00, 0x00, 0x00],
        &[0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
        &[0x66, 0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
    ];
    while bytes.len() < offset {
        bytes.extend(NOPS[(offset - bytes.len()).min(NOPS.len()) - 1]);
    }
}
