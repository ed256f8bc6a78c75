//! A verified module, with its instructions numbered in one sequence.

use super::adapters::{self, Adapters};
use super::{FunId, Function, Instr, Invalid, Module, RegSet, liveness};
use ltry_frontend::ids;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;

ids! {
    /// An instruction's place among those of all functions.
    Pc;
}

impl Pc {
    /// Where the first frame returns to. It and the slot before it belong to no function.
    pub const HALT: Pc = Pc(1);

    pub fn next(self) -> Pc {
        Pc(self.0 + 1)
    }

    pub fn previous(self) -> Pc {
        Pc(self.0 - 1)
    }
}

/// What is known of the frame at an instruction. In a wide function both sets are empty.
#[derive(Clone, Copy)]
pub struct Site {
    pub function: FunId,
    /// The registers whose values matter before the instruction.
    pub live: RegSet,
    /// Those that a call or a throw must leave in the frame.
    pub kept: RegSet,
    /// For a call, how far above this frame the callee's starts. The resume point lies just below.
    pub frame: u32,
}

/// Whether machine code must test the kinds of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Trust {
    Checked,
    /// This process compiled the module from a well-typed program.
    WellTyped,
}

pub struct Executable {
    module: Module,
    trust: Trust,
    /// How many of the module's functions are not adapters.
    own_functions: usize,
    adapters: Adapters,
    starts: Table<FunId, Pc>,
    sites: Vec<Site>,
}

impl Executable {
    /// Accepts a module from anywhere, if it is safe to run.
    pub fn verify(module: Module) -> Result<Executable, Invalid> {
        Executable::link(module, Trust::Checked)
    }

    pub(crate) fn compiled(module: Module) -> Result<Executable, Invalid> {
        let trust = if module.mode.is_typed() { Trust::WellTyped } else { Trust::Checked };
        Executable::link(module, trust)
    }

    fn link(mut module: Module, trust: Trust) -> Result<Executable, Invalid> {
        module.verify()?;
        let own_functions = module.functions.len();
        let adapters = adapters::add_to(&mut module);
        let none = RegSet::default();
        let mut sites = vec![
            Site { function: adapters.force, live: none, kept: none, frame: 1 };
            Pc::HALT.next().index()
        ];
        let mut starts = Table::default();
        for (id, function) in module.functions.iter() {
            starts.push(Pc::from_index(sites.len()));
            liveness::analyse(id, function, &mut sites)?;
        }
        Ok(Executable { module, trust, own_functions, adapters, starts, sites })
    }

    /// The module with the machine's own functions added.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The module as it was compiled or read.
    pub fn to_module(&self) -> Module {
        let mut module = self.module.clone();
        module.functions =
            self.module.functions.values()[..self.own_functions].iter().cloned().collect();
        module
    }

    pub fn own_functions(&self) -> impl Iterator<Item = FunId> + use<> {
        (0..self.own_functions).map(FunId::from_index)
    }

    pub fn trust(&self) -> Trust {
        self.trust
    }

    /// One more than the last [`Pc`].
    pub fn extent(&self) -> usize {
        self.sites.len()
    }

    pub fn start(&self, function: FunId) -> Pc {
        self.starts[function]
    }

    #[inline]
    pub fn site(&self, pc: Pc) -> &Site {
        &self.sites[pc.index()]
    }

    pub fn function(&self, id: FunId) -> &Function {
        &self.module.functions[id]
    }

    pub fn function_at(&self, pc: Pc) -> &Function {
        self.function(self.site(pc).function)
    }

    /// The index of an instruction within its function.
    pub fn offset(&self, pc: Pc) -> usize {
        pc.index() - self.start(self.site(pc).function).index()
    }

    pub fn instr(&self, pc: Pc) -> &Instr {
        &self.function_at(pc).code[self.offset(pc)]
    }

    pub fn span(&self, pc: Pc) -> Span {
        self.function_at(pc).spans[self.offset(pc)]
    }

    /// The function that takes `given` arguments and then a closure that takes `taken`.
    pub fn adapter(&self, given: usize, taken: usize) -> Option<FunId> {
        self.adapters.by_arity[given][taken]
    }

    pub(crate) fn forcer(&self) -> FunId {
        self.adapters.force
    }

    pub(crate) fn applier(&self) -> FunId {
        self.adapters.apply
    }
}
