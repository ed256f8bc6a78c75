//! Internal to ltry, with no stable API: bytecode to machine code through Cranelift.
//!
//! Machine code keeps its frames in the interpreter's format, and also makes native calls and
//! returns. The native stack holds nothing else, so it can be dropped at any moment: on a throw,
//! when it grows deep, or to let the interpreter handle a rare case.

mod backend;
mod compiler;
mod fragment;
mod gate;
mod hints;
mod inlining;
mod loops;
mod memory;
mod peephole;
mod translate;

pub use backend::Listing;
pub use compiler::Stats;

use compiler::{CodeLost, Compiler, RESUME_PATIENCE, Thresholds};
use ltry_vm::bytecode::Pc;
use ltry_vm::machine::{Exit, Machine, Profile, Registers, Target, with_target};
use ltry_vm::{Executable, Tier};
use memory::CodeMemory;
use std::io;
use std::time::Instant;

/// Whether this platform has the few lines of assembly that enter and leave machine code.
pub const SUPPORTED: bool = gate::SUPPORTED;

/// Whether the system lets this process make memory executable. A process can give that right up at
/// any time, so the answer is not kept.
pub fn probe_executable_memory() -> io::Result<()> {
    CodeMemory::probe()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// Gives each function baseline code before it first runs. One that gets warm is then profiled
    /// and compiled again, as under [`Policy::WHEN_HOT`]. A call that has lost its native frame goes on
    /// in the interpreter, until that has happened so many times at its place.
    AtOnce { resumptions: u32 },
    /// Compiles a place that the interpreter has reached so many times, going by its profile.
    AfterVisits(u32),
}

/// Compiling an instruction takes about as long as interpreting it this many times.
const HOT: u32 = 2000;

impl Policy {
    pub const WHEN_HOT: Policy = Policy::AfterVisits(HOT);
    /// Few places are resumed again once their callees have code, and compiling them all would add
    /// half to the cost of the baseline.
    pub const EVERY_FUNCTION: Policy = Policy::AtOnce { resumptions: RESUME_PATIENCE * HOT };
    /// For tests, since it leaves least to the interpreter.
    pub const EVERYTHING: Policy = Policy::AtOnce { resumptions: 0 };

    fn thresholds(self) -> Thresholds {
        match self {
            Policy::AtOnce { .. } => Thresholds { hot: HOT, starts_compiled: true },
            Policy::AfterVisits(hot) => Thresholds { hot, starts_compiled: false },
        }
    }
}

enum Readiness {
    /// Nothing has been hot yet, so Cranelift has not been set up.
    Idle,
    Active(Box<Compiler>),
    /// The system gives no executable memory, and the interpreter carries on alone.
    Unavailable,
}

/// The compiler for one run. Dropping it frees its machine code.
pub struct Jit {
    policy: Policy,
    /// The size of a page, if code is to be laid out for larger ones than the system has.
    page_bytes: Option<usize>,
    readiness: Readiness,
    stats: Stats,
}

impl Jit {
    pub fn new(policy: Policy) -> Jit {
        Jit {
            policy,
            page_bytes: None,
            readiness: if SUPPORTED { Readiness::Idle } else { Readiness::Unavailable },
            stats: Stats::default(),
        }
    }

    /// Lays code out as if pages had so many bytes, which must be a multiple of their real size. With
    /// huge ones a test can put its code far apart, and run out of room for more.
    pub fn with_page_bytes(self, bytes: usize) -> Jit {
        Jit { page_bytes: Some(bytes), ..self }
    }

    pub fn stats(&self) -> Stats {
        self.stats
    }
}

// SAFETY: `translate` gives each instruction the meaning that the interpreter does, and `gate`
// enters only code that was compiled for this run's registers.
unsafe impl Tier for Jit {
    fn begin_run(&mut self) {
        if let Readiness::Active(_) = self.readiness {
            self.readiness = Readiness::Idle;
        }
    }

    fn patience(&self, is_start: bool) -> u32 {
        match (self.policy, is_start) {
            (Policy::AfterVisits(hot), true) => hot,
            (Policy::AfterVisits(hot), false) => RESUME_PATIENCE.saturating_mul(hot),
            (Policy::AtOnce { .. }, true) => 0,
            (Policy::AtOnce { resumptions }, false) => resumptions,
        }
    }

    fn compile(&mut self, target: &Target, pc: Pc, profile: &Profile) -> bool {
        let started = Instant::now();
        if let Readiness::Idle = self.readiness {
            self.readiness = Compiler::new(target, self.policy.thresholds(), self.page_bytes)
                .map_or(Readiness::Unavailable, |compiler| Readiness::Active(Box::new(compiler)));
        }
        let Readiness::Active(compiler) = &mut self.readiness else { return false };
        let compiled = compiler.compile(target, pc, profile, &mut self.stats);
        self.stats.time += started.elapsed();
        compiled
    }

    fn reconsider(&mut self, target: &Target, pc: Pc, profile: &mut Profile) {
        let (started, executable) = (Instant::now(), target.image.executable);
        let Readiness::Active(compiler) = &mut self.readiness else { return };
        let function =
            compiler.gate().take_surprised_host().unwrap_or(executable.site(pc).function);
        if let Err(CodeLost) = compiler.reconsider(target, function, profile, &mut self.stats) {
            self.readiness = Readiness::Unavailable;
            (0..executable.extent() as u32).for_each(|pc| profile.interpret_for(Pc(pc), u32::MAX));
        }
        self.stats.time += started.elapsed();
    }

    fn stack_window(&self) -> usize {
        if let Readiness::Active(compiler) = &self.readiness {
            compiler.gate().stack_window()
        } else {
            0
        }
    }

    unsafe fn run(
        &mut self,
        registers: *const Registers,
        machine: *mut Machine,
        exit: Exit,
    ) -> Exit {
        let Readiness::Active(compiler) = &self.readiness else {
            unreachable!("only a compiled place is run")
        };
        // SAFETY: the caller's promises are those that the gate needs.
        unsafe { compiler.gate().run(registers, machine, exit) }
    }
}

/// The code of every function, as Cranelift is given it or as it comes out.
pub fn listing(executable: &Executable, listing: Listing) -> Result<String, String> {
    if !SUPPORTED {
        return Err("there is no JIT for this platform".into());
    }
    with_target(executable, |target| compiler::listing(target, listing))
        .map_err(|_| String::from("the system refused memory"))?
}
