//! The choice of engine, and the only place that knows whether the JIT is built in.

use crate::error::{Error, ErrorKind};
use ltry_frontend::diagnostic::Diagnostic;
use ltry_vm::{Executable, Report, Tier};
use std::time::Duration;

/// What runs the bytecode. All engines give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Interprets, and compiles what gets hot if there is a JIT.
    #[default]
    Auto,
    /// Only interprets.
    Vm,
    /// Compiles every function to machine code before it first runs, and the hot ones again.
    Jit,
}

/// A stage of the JIT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// What Cranelift is given.
    Clif,
    /// What it makes of that.
    Assembly,
}

/// What the JIT did during a run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct JitWork {
    pub functions: usize,
    pub code_bytes: usize,
    pub time: Duration,
}

impl Engine {
    /// Whether this build can run with it, on this platform and in this process. [`Engine::Jit`]
    /// needs a system that lets it make memory executable.
    pub fn is_available(self) -> bool {
        self.require().is_ok()
    }

    /// Says why it is not available, if it is not.
    #[doc(hidden)]
    pub fn require(self) -> Result<(), Error> {
        if self != Engine::Jit {
            return Ok(());
        }
        require_backend()?;
        backend::probe().map_err(|cause| {
            unsupported(&format!("the system does not let memory be made executable: {cause}"))
        })
    }

    /// The JIT of a machine that lives on, if it has one.
    pub(crate) fn tier(self, hot: Option<u32>) -> Option<Box<dyn Tier>> {
        backend::tier(self, hot).filter(|_| self != Engine::Vm && backend::ABSENCE.is_none())
    }

    /// Makes one run, and frees its machine code. `hot` overrides the visits that make a place hot.
    pub(crate) fn drive(
        self,
        hot: Option<u32>,
        run: impl FnOnce(Option<&mut dyn Tier>) -> Report,
    ) -> (Report, JitWork) {
        if self == Engine::Vm || backend::ABSENCE.is_some() {
            return (run(None), JitWork::default());
        }
        backend::drive(self, hot, run)
    }
}

/// The JIT's code for every function.
pub fn listing(executable: &Executable, listing: Listing) -> Result<String, Error> {
    require_backend()?;
    backend::listing(executable, listing).map_err(|reason| unsupported(&reason))
}

fn require_backend() -> Result<(), Error> {
    backend::ABSENCE.map_or(Ok(()), |reason| Err(unsupported(reason)))
}

fn unsupported(reason: &str) -> Error {
    let error = Diagnostic::error(format!("the JIT is not available: {reason}"));
    Error::sourceless(ErrorKind::Unsupported, error.hint("the interpreter runs every program"))
}

#[cfg(feature = "jit")]
mod backend {
    use super::*;
    pub use ltry_jit::probe_executable_memory as probe;
    use ltry_jit::{Jit, Policy, Stats};

    pub const ABSENCE: Option<&str> = if ltry_jit::SUPPORTED {
        None
    } else {
        Some("it runs only on x86-64 Unix, and on aarch64 Linux and macOS")
    };

    fn jit(engine: Engine, hot: Option<u32>) -> Jit {
        Jit::new(if engine == Engine::Jit {
            hot.map_or(Policy::EVERY_FUNCTION, |resumptions| Policy::AtOnce { resumptions })
        } else {
            hot.map_or(Policy::WHEN_HOT, Policy::AfterVisits)
        })
    }

    pub fn tier(engine: Engine, hot: Option<u32>) -> Option<Box<dyn Tier>> {
        Some(Box::new(jit(engine, hot)))
    }

    pub fn drive(
        engine: Engine,
        hot: Option<u32>,
        run: impl FnOnce(Option<&mut dyn Tier>) -> Report,
    ) -> (Report, JitWork) {
        let mut jit = jit(engine, hot);
        let report = run(Some(&mut jit));
        let Stats { functions, code_bytes, time, .. } = jit.stats();
        (report, JitWork { functions, code_bytes, time })
    }

    pub fn listing(executable: &Executable, listing: Listing) -> Result<String, String> {
        let listing = match listing {
            Listing::Clif => ltry_jit::Listing::Clif,
            Listing::Assembly => ltry_jit::Listing::Assembly,
        };
        ltry_jit::listing(executable, listing)
    }
}

#[cfg(not(feature = "jit"))]
mod backend {
    use super::*;

    const REASON: &str = "this ltry was built without the `jit` feature";
    pub const ABSENCE: Option<&str> = Some(REASON);

    pub fn probe() -> std::io::Result<()> {
        Err(std::io::Error::other(REASON))
    }

    pub fn tier(_: Engine, _: Option<u32>) -> Option<Box<dyn Tier>> {
        None
    }

    pub fn drive(
        _: Engine,
        _: Option<u32>,
        run: impl FnOnce(Option<&mut dyn Tier>) -> Report,
    ) -> (Report, JitWork) {
        (run(None), JitWork::default())
    }

    pub fn listing(_: &Executable, _: Listing) -> Result<String, String> {
        Err(REASON.into())
    }
}
