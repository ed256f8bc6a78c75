//! A compiled program, and its bytecode file.

use crate::arguments::Signature;
use crate::checked::{Checked, Phases, Purpose};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, ErrorKind};
use crate::files::Files;
use crate::recipe::{Recipe, Settings};
use crate::runner::Runner;
use ltry_frontend::diagnostic as frontend;
use ltry_frontend::source::Sources;
use ltry_frontend::unit::{self};
use ltry_vm::Executable;
use ltry_vm::bytecode::file::{self, LoadError};
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The type of a parameter of `main`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parameter {
    /// An `Int`.
    Int,
    /// A `String`.
    String,
}

/// A compiled program or term. It is cheap to clone, and any number of threads can run it at once.
#[derive(Clone)]
pub struct Program(Arc<Parts>);

struct Parts {
    recipe: Recipe,
    executable: Executable,
    parameters: Vec<Parameter>,
    warnings: Vec<Diagnostic>,
    phases: Phases,
}

impl Program {
    pub(crate) fn new(
        recipe: Recipe,
        executable: Executable,
        warnings: Vec<Diagnostic>,
        phases: Phases,
    ) -> Program {
        let public = |parameter: &unit::Parameter| match parameter {
            unit::Parameter::Int => Parameter::Int,
            unit::Parameter::String => Parameter::String,
        };
        let parameters = executable.module().parameters.iter().map(public).collect();
        Program(Arc::new(Parts { recipe, executable, parameters, warnings, phases }))
    }

    /// Starts to set up a run.
    pub fn runner<'a>(&self) -> Runner<'a> {
        Runner::new(self.clone())
    }

    /// The content of a `.ltbc` file: the code, with the sources and options that made it.
    /// Equal sources, names and options give equal bytes.
    ///
    /// ```
    /// let bytes = ltry::compile("def main = sum (range 1 10)")?.to_bytes();
    /// let program = ltry::Program::from_bytes(&bytes)?;
    /// assert_eq!(program.runner().run()?.value().as_int(), Some(55));
    /// # Ok::<(), ltry::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        file::write(&self.0.executable.to_module(), &self.0.recipe.encode())
    }

    /// Loads what [`Program::to_bytes`] gave, in this release or an earlier one. The code is
    /// verified, so the bytes need not be trusted.
    pub fn from_bytes(bytes: &[u8]) -> Result<Program, Error> {
        Stored::open(None, bytes)?.into_program()
    }

    /// What `main` takes.
    pub fn parameters(&self) -> &[Parameter] {
        &self.0.parameters
    }

    /// Whether it is a term, whose answer is a normal form, and not a program with a value.
    pub fn is_term(&self) -> bool {
        self.0.executable.module().mode.gives_normal_form()
    }

    /// What the compiler found doubtful. A program that was loaded from bytecode has none.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    #[doc(hidden)]
    pub fn signature(&self) -> Signature<'_> {
        Signature::of_module(self.0.executable.module())
    }

    #[doc(hidden)]
    pub fn executable(&self) -> &Executable {
        &self.0.executable
    }

    #[doc(hidden)]
    pub fn sources(&self) -> &Arc<Sources> {
        &self.0.recipe.sources
    }

    #[doc(hidden)]
    pub fn phases(&self) -> Phases {
        self.0.phases
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Parts { recipe, parameters, .. } = &*self.0;
        out.debug_struct("Program")
            .field("name", &recipe.sources.name(recipe.root))
            .field("parameters", parameters)
            .finish_non_exhaustive()
    }
}

/// What a bytecode file holds.
pub(crate) struct Stored {
    pub recipe: Recipe,
    /// Absent if the recipe must be compiled again.
    executable: Option<Executable>,
    loading: Duration,
}

impl Stored {
    pub fn open(name: Option<&str>, bytes: &[u8]) -> Result<Stored, Error> {
        let started = Instant::now();
        let refuse = |cause: LoadError| {
            let name = name.map_or("the bytecode".into(), |name| format!("`{name}`"));
            let (kind, hint) = match cause {
                LoadError::Newer(_) => {
                    (ErrorKind::NewerBytecode, "upgrade ltry, or compile the source with this one")
                }
                _ => (ErrorKind::Bytecode, "compile its source again"),
            };
            let error = frontend::Diagnostic::error(format!("cannot load {name}: {cause}"));
            Error::sourceless(kind, error.hint(hint))
        };
        let file::Opened { recipe, executable } = file::open(bytes).map_err(refuse)?;
        let recipe =
            Recipe::decode(recipe).ok_or_else(|| refuse(LoadError::Malformed("sources")))?;
        Ok(Stored { recipe, executable, loading: started.elapsed() })
    }

    pub fn change_settings(&mut self, settings: Settings) {
        if settings != self.recipe.settings {
            (self.recipe.settings, self.executable) = (settings, None);
        }
    }

    pub fn into_program(self) -> Result<Program, Error> {
        let Stored { recipe, executable, loading } = self;
        if let Some(executable) = executable {
            let phases = Phases { loading, ..Phases::default() };
            return Ok(Program::new(recipe, executable, Vec::new(), phases));
        }
        let mut checked = Checked::analyse(recipe, Purpose::Run, &Files::none())?;
        // Whoever compiled the file has seen them.
        checked.analysis.diagnostics.clear();
        checked.compile()
    }
}
