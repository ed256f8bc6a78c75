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
    /// Compiles every function to machine code before it first runs.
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
    /// Whether this build, on this platform, can run with it.
    pub fn is_available(self) -> bool {
        self != Engine::Jit || backend::ABSENCE.is_none()
    }

    /// Says why it is not available, if it is not.
    #[doc(hidden)]
    pub fn require(self) -> Result<(), Error> {
        match backend::ABSENCE {
            Some(reason) if self == Engine::Jit => Err(unsupported(reason)),
            _ => Ok(()),
        }
    }

    /// Makes one run, and frees its machine code.
    pub(crate) fn drive(
        self,
        run: impl FnOnce(Option<&mut dyn Tier>) -> Report,
    ) -> (Report, JitWork) {
        if self == Engine::Vm || backend::ABSENCE.is_some() {
            return (run(None), JitWork::default());
        }
        backend::drive(self, run)
    }
}

/// The JIT's code for every function.
pub fn listing(executable: &Executable, listing: Listing) -> Result<String, Error> {
    Engine::Jit.require()?;
    backend::listing(executable, listing).map_err(|reason| unsupported(&reason))
}

fn unsupported(reason: &str) -> Error {
    let error = Diagnostic::error(format!("the JIT is not available: {reason}"));
    Error::sourceless(ErrorKind::Unsupported, error.hint("the interpreter runs every program"))
}

#[cfg(feature = "jit")]
mod backend {
    use super::*;
    use ltry_jit::{Jit, Policy, Stats};

    pub const ABSENCE: Option<&str> =
        if ltry_jit::SUPPORTED { None } else { Some("it runs only on x86-64 Unix") };

    pub fn drive(
        engine: Engine,
        run: impl FnOnce(Option<&mut dyn Tier>) -> Report,
    ) -> (Report, JitWork) {
        let policy = if engine == Engine::Jit { Policy::Everything } else { Policy::WHEN_HOT };
        let mut jit = Jit::new(policy);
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

    pub fn drive(
        _: Engine,
        run: impl FnOnce(Option<&mut dyn Tier>) -> Report,
    ) -> (Report, JitWork) {
        (run(None), JitWork::default())
    }

    pub fn listing(_: &Executable, _: Listing) -> Result<String, String> {
        Err(REASON.into())
    }
}
