//! Handler-stack register bytecode: its definition, its file, and what makes it safe to run.

mod adapters;
mod cycles;
mod disassemble;
mod executable;
pub mod file;
mod handlers;
mod instr;
mod link;
mod liveness;
mod operand;
mod pc;
mod reference_table;
mod reg_set;
mod verify;
mod wide_set;

pub(crate) use cycles::thunks_may_reach_themselves;
pub use executable::{Executable, Trust, Voucher};
pub use instr::{Flow, Handling, Instr};
pub(crate) use link::{Lasting, Modules};
pub use liveness::{Live, Site};
pub use ltry_frontend::constructor::ConId;
pub use ltry_frontend::term::{Arithmetic, Comparison, NameId};
pub use ltry_ir::tree::{Class, Constant, FunId, MAX_RESULTS, Primitive};
pub use operand::{Dst, Label, Part, Reg, Regs, Renaming, Src, Suspension};
pub use pc::Pc;
pub(crate) use reference_table::{Node, NodeKind, ReferenceTable};
pub use reg_set::RegSet;
pub use verify::Invalid;

use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Spelling, Terms};
use ltry_frontend::unit::{Mode, Parameter};
use ltry_ir::origin::{Origin, Shape, ShapeId};
use ltry_ir::tree::{Static, StaticId};
use serde::{Deserialize, Serialize};

/// A function with more registers is *wide*, and is never compiled to machine code.
pub const NARROW_REGISTERS: u32 = 128;
pub const MAX_REGISTERS: u32 = 1 << 22;
/// An object's header has room for the index of an instruction, or of a constructor.
pub const MAX_INSTRUCTIONS: usize = 16_000_000;
pub const MAX_CONSTRUCTORS: usize = 1 << 19;

/// Whether a thunk remembers its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sharing {
    Shared,
    Repeated,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    /// Called directly, or through a closure that captures nothing.
    Plain,
    /// Gets its closure in the register after its parameters.
    Closure { captures: u32 },
    /// Has no parameters, and gets its thunk in the first register.
    Thunk { captures: u32, sharing: Sharing },
}

/// The source of a term's closure or thunk.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Template {
    pub origin: Origin,
    /// Which capture holds each of the origin's mentions.
    pub slots: Box<[u32]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    pub name: Spelling,
    pub span: Span,
    pub kind: Kind,
    pub params: u32,
    pub registers: u32,
    pub code: Vec<Instr>,
    /// The place in the source of each instruction.
    pub spans: Vec<Span>,
    pub template: Option<Box<Template>>,
}

impl Function {
    /// The register in which a shared thunk has itself. It is live wherever the thunk may be left,
    /// so that the machine can find the thunks that are running.
    pub const OWN_THUNK: Reg = Reg(0);

    pub fn is_shared_thunk(&self) -> bool {
        matches!(self.kind, Kind::Thunk { sharing: Sharing::Shared, .. })
    }

    pub fn loops(&self) -> bool {
        self.code.contains(&Instr::Loop {})
    }

    pub fn is_wide(&self) -> bool {
        self.registers > NARROW_REGISTERS
    }

    /// How many registers hold values on entry.
    pub fn inputs(&self) -> u32 {
        self.params + u32::from(self.kind != Kind::Plain)
    }

    /// Whether it takes one argument, and forces that before it does anything else.
    pub fn is_strict(&self) -> bool {
        let first = self.code.iter().find(|instr| !matches!(instr, Instr::Enter { .. }));
        self.params == 1
            && matches!(first, Some(Instr::Force { src: Reg(0), .. } | Instr::TailForce { src: Reg(0) }) if !self.captures_into_first())
    }

    fn captures_into_first(&self) -> bool {
        matches!(&self.code[0], Instr::Enter { captures, .. } if captures.contains(&Some(Dst(Reg(0)))))
    }

    pub fn captures(&self) -> usize {
        match self.kind {
            Kind::Plain => 0,
            Kind::Closure { captures } | Kind::Thunk { captures, .. } => captures as usize,
        }
    }
}

/// A place in the source that has to do with a name, for explaining failures.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct NameSite {
    pub name: NameId,
    pub span: Span,
}

/// A compiled program or term.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Module {
    pub mode: Mode,
    pub parameters: Vec<Parameter>,
    /// Whether any value can be a `Float`.
    pub has_floats: bool,
    pub functions: Table<FunId, Function>,
    pub entry: FunId,
    /// Each refers only to those before it, but through a thunk's function.
    pub statics: Table<StaticId, Static>,
    /// Constructors and the spellings of names; for a term, its whole source too.
    pub terms: Terms,
    pub shapes: Table<ShapeId, Shape>,
    /// Whether a shared thunk that is left unfinished starts again, and so keeps its captures while
    /// it runs. Otherwise it repeats the throw that left it.
    pub thunks_restart: bool,
    /// The `try` that binds each name.
    pub tries: Vec<NameSite>,
    /// Every throw, and every mention of something that throws.
    pub mentions: Vec<NameSite>,
    pub prelude: Span,
}

impl Module {
    /// Those after the first so many.
    pub(crate) fn functions_from(&self, first: usize) -> impl Iterator<Item = (FunId, &Function)> {
        (first as u32..).map(FunId).zip(&self.functions.values()[first..])
    }

    pub fn writes_files(&self) -> bool {
        self.functions.values().iter().flat_map(|function| &function.code).any(|instr| {
            matches!(
                instr,
                Instr::Primitive { primitive: Primitive::WriteFile | Primitive::AppendFile, .. }
            )
        })
    }

    /// How many of the parameters need an argument.
    pub fn required_parameters(&self) -> usize {
        self.functions[self.entry].params as usize
    }
}
