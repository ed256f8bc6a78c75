//! The processor's registers, and sets of them.

use crate::peephole::Callee;
use iced_x86::Register;
use std::ops::{BitOr, Sub};

/// Both conventions pass their arguments in these.
pub const ARGUMENTS: [Register; 6] =
    [Register::RDI, Register::RSI, Register::RDX, Register::RCX, Register::R8, Register::R9];
const RESULTS: [Register; 6] =
    [Register::RAX, Register::RCX, Register::RDX, Register::RSI, Register::RDI, Register::R8];

/// Some of the general registers, and perhaps the flags. No pass looks at the vector registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Locations(u32);

impl Locations {
    pub const NONE: Locations = Locations(0);
    pub const FLAGS: Locations = Locations(1 << 16);
    pub const ALL: Locations = Locations((1 << 17) - 1);
    /// The stack pointer, the machine's registers and the heap pointer, which are always live.
    pub const RESERVED: Locations = Locations::all(&[Register::RSP, Register::RBP, Register::R15]);
    pub const CALLEE_SAVED: Locations =
        Locations::all(&[Register::RBX, Register::R12, Register::R13, Register::R14]);

    pub const fn all(registers: &[Register]) -> Locations {
        match registers {
            [] => Locations::NONE,
            [first, rest @ ..] => {
                Locations(1 << (*first as u32 - Register::RAX as u32) | Locations::all(rest).0)
            }
        }
    }

    /// The whole of a general register, and nothing for any other.
    pub fn of(register: Register) -> Locations {
        Locations(if register.is_gpr() { 1 << register.full_register().number() } else { 0 })
    }

    pub fn arguments(callee: Callee) -> Locations {
        Locations::all(match callee {
            Callee::Compiled(count) | Callee::Native(count) => &ARGUMENTS[..count],
            Callee::Caller(count) => &RESULTS[..count],
        })
    }

    pub fn meets(self, other: Locations) -> bool {
        self.0 & other.0 != 0
    }

    pub fn has(self, register: Register) -> bool {
        self.meets(Locations::of(register))
    }
}

impl BitOr for Locations {
    type Output = Locations;
    fn bitor(self, other: Locations) -> Locations {
        Locations(self.0 | other.0)
    }
}

impl Sub for Locations {
    type Output = Locations;
    fn sub(self, other: Locations) -> Locations {
        Locations(self.0 & !other.0)
    }
}

/// The part of a whole register that is as wide as the model.
pub fn sized_like(model: Register, whole: Register) -> Register {
    let number = whole.number() as u32;
    match model.size() {
        // The four high bytes come after the first four low ones.
        1 => Register::AL + if number < 4 { number } else { number + 4 },
        2 => Register::AX + number,
        4 => Register::EAX + number,
        _ => whole,
    }
}
