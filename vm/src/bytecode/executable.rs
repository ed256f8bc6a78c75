//! A verified module, with its instructions numbered in one sequence.

use super::adapters::{self, Adapters};
use super::cycles::thunks_may_reach_themselves;
use super::wide_set::{WideSet, WideSets};
use super::{
    FunId, Function, Instr, Invalid, Lasting, Live, MAX_CONSTRUCTORS, MAX_INSTRUCTIONS, Module,
    NARROW_REGISTERS, Pc, ReferenceTable, Reg, Site, liveness,
};
use crate::clock::Instant;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::source::Span;
use ltry_frontend::term::Terms;
use ltry_frontend::unit::Mode;
use ltry_ir::origin::Shape;
use ltry_ir::tree::MAX_ARITY;
use std::sync::OnceLock;
use std::time::Duration;

/// Whether machine code must test the kinds of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    Checked,
    /// This process has compiled the very same module from a well-typed program.
    WellTyped,
}

/// How a module from anywhere may earn trust.
pub struct Voucher {
    /// Compiles the sources that the module claims to come from.
    pub recompile: Box<dyn Fn() -> Option<Executable> + Send + Sync>,
    /// How long machine code is to run with its tests before that is worth its time.
    pub patience: Duration,
}

/// The format cannot number all the instructions or all the constructors.
pub(crate) struct TooLarge;

pub struct Executable {
    module: Module,
    lasting: Lasting,
    /// It is settled when it is first asked for.
    trust: OnceLock<Trust>,
    voucher: Option<Voucher>,
    /// When it first got machine code.
    first_hot: OnceLock<Instant>,
    /// How many of the module's functions are not adapters.
    own_functions: usize,
    adapters: Adapters,
    starts: Table<FunId, Pc>,
    sites: Vec<Site>,
    wide_sets: WideSets,
    /// The most registers that a function has.
    widest: u32,
    throws_leave_thunks: bool,
    /// Many runs end before a collection needs them.
    reference_table: OnceLock<ReferenceTable>,
}

impl Executable {
    /// Accepts a module from anywhere, if it is safe to run.
    pub fn verify(module: Module) -> Result<Executable, Invalid> {
        module.verify()?;
        let most_arguments = adapters::most_arguments(&module);
        Executable::link(module, most_arguments)
    }

    pub(crate) fn compiled(module: Module, lasting: Lasting) -> Result<Executable, Invalid> {
        let trust = if module.mode.is_typed() { Trust::WellTyped } else { Trust::Checked };
        Ok(Executable { trust: trust.into(), lasting, ..Executable::verify(module)? })
    }

    /// One that has nothing to run until it is extended.
    pub(crate) fn extensible() -> Executable {
        let module = Module {
            mode: Mode::PROGRAM,
            parameters: Vec::new(),
            has_floats: false,
            functions: Table::default(),
            entry: FunId(0),
            statics: Table::default(),
            terms: Terms::default(),
            shapes: Table::from_iter([Shape::Apply]),
            thunks_restart: false,
            tries: Vec::new(),
            mentions: Vec::new(),
            prelude: Span::NOWHERE,
        };
        let adapters = Executable::link(module, MAX_ARITY as u32).expect("adapters are valid");
        Executable { trust: Trust::WellTyped.into(), ..adapters }
    }

    /// Adds the code of a typed program that this process has compiled, as `append` copies it in.
    /// Each instruction that it had keeps its place.
    pub(crate) fn extend(
        &mut self,
        added: &Executable,
        append: impl FnOnce(&mut Module),
    ) -> Result<(), TooLarge> {
        assert!(added.trust() == Trust::WellTyped && !added.module.thunks_restart);
        let constructors = |it: &Executable| it.module.terms.constructors.len();
        if self.extent() + added.extent() > MAX_INSTRUCTIONS
            || constructors(self) + constructors(added) > MAX_CONSTRUCTORS
        {
            return Err(TooLarge);
        }
        append(&mut self.module);
        self.throws_leave_thunks |= added.throws_leave_thunks;
        self.reference_table = OnceLock::new();
        self.widest = self.widest.max(added.widest);
        // The sets of wide functions are made all together.
        if added.widest > NARROW_REGISTERS {
            self.sites.truncate(Pc::HALT.next().index());
            (self.starts, self.wide_sets) = (Table::default(), WideSets::new(self.widest));
        }
        self.analyse_new_functions().expect("they were analysed before they were moved");
        Ok(())
    }

    pub(crate) fn is_half_full(&self) -> bool {
        self.extent() > MAX_INSTRUCTIONS / 2
            || self.module.terms.constructors.len() > MAX_CONSTRUCTORS / 2
    }

    pub(crate) fn lasting(&self) -> &Lasting {
        &self.lasting
    }

    /// Lets a module from anywhere earn the trust of one that was just compiled, by being equal to it.
    /// That is tried only for the JIT, so a short run does not pay for it.
    pub fn vouched_for_by(self, voucher: Voucher) -> Executable {
        Executable { voucher: self.module.mode.is_typed().then_some(voucher), ..self }
    }

    fn link(mut module: Module, most_arguments: u32) -> Result<Executable, Invalid> {
        let own_functions = module.functions.len();
        let adapters = adapters::add_to(&mut module, most_arguments);
        let functions = module.functions.values();
        let widest = functions.iter().map(|function| function.registers).max().unwrap_or(0);
        let mut executable = Executable {
            throws_leave_thunks: thunks_may_reach_themselves(&module.functions),
            module,
            lasting: Vec::new(),
            trust: OnceLock::new(),
            voucher: None,
            first_hot: OnceLock::new(),
            own_functions,
            starts: Table::default(),
            sites: vec![Site::outermost(adapters.force); Pc::HALT.next().index()],
            adapters,
            wide_sets: WideSets::new(widest),
            widest,
            reference_table: OnceLock::new(),
        };
        executable.analyse_new_functions().map(|()| executable)
    }

    fn analyse_new_functions(&mut self) -> Result<(), Invalid> {
        for (id, function) in self.module.functions_from(self.starts.len()) {
            self.starts.push(Pc::from_index(self.sites.len()));
            liveness::analyse(id, function, &mut self.sites, &mut self.wide_sets)?;
        }
        self.wide_sets.seal();
        Ok(())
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

    /// How much longer machine code should do without asking for [`Executable::trust`], if at all.
    pub(crate) fn patience_left(&self) -> Option<Duration> {
        let voucher = self.voucher.as_ref().filter(|_| self.trust.get().is_none())?;
        let left = voucher.patience.checked_sub(self.first_hot.get_or_init(Instant::now).elapsed());
        left.filter(|left| !left.is_zero())
    }

    pub fn trust(&self) -> Trust {
        *self.trust.get_or_init(|| {
            let twin = self.voucher.as_ref().and_then(|voucher| (voucher.recompile)());
            twin.filter(|twin| twin.module == self.module).map_or(Trust::Checked, |it| it.trust())
        })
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

    /// Visits each register of a set that one of the sites has given.
    #[inline(always)]
    pub fn for_each(&self, live: Live, mut visit: impl FnMut(Reg)) {
        live.narrow.iter().for_each(&mut visit);
        if live.wide != WideSet::EMPTY {
            self.wide_sets.for_each(live.wide, &mut visit);
        }
    }

    pub(crate) fn widest(&self) -> u32 {
        self.widest
    }

    /// Whether a throw that is caught can leave a running thunk that is forced again.
    ///
    /// A thunk that throws holds the name, so it is younger than the handler, and nothing older
    /// refers to it. Only the payload can, which the thunk makes from its own captures. So unless
    /// those may lead back to it, and the payload is a pointer, a throw need not look at the frames
    /// that it cuts.
    pub fn throws_leave_thunks(&self) -> bool {
        self.throws_leave_thunks
    }

    pub fn makes_early_calls(&self) -> bool {
        let mut code = self.module.functions.values().iter().flat_map(|function| &function.code);
        code.any(|instr| matches!(instr, Instr::JumpIfUndone { .. }))
    }

    pub(crate) fn reference_table(&self) -> &ReferenceTable {
        self.reference_table.get_or_init(|| ReferenceTable::of(&self.module, Pc::HALT.next()))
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
