//! The machine: its state, and the driver that passes control between the engines.

mod alarm;
mod arguments;
mod callback;
mod compare;
mod continuation;
mod early_calls;
mod escape;
mod explain;
mod image;
mod interpreter;
mod observe;
mod parked;
mod place;
mod primitive;
mod profile;
mod quick_control;
mod show;
mod stack;
mod step;
mod thunks;
mod tier;

pub use crate::registers::{Handler, Interrupt, NEXT_NAME, Registers, ResumePoint};
pub use image::{Allocation, Image};
pub use primitive::{FloatFunction, float_function};
pub use profile::{Counts, Profile};
pub use tier::{Exit, NATIVE_FRAMES_BYTES, Target, Tier, with_target};

pub(crate) use explain::Escaped;
pub(crate) use parked::{Parked, Surroundings};
pub(crate) use place::Place;

use crate::bytecode::{Executable, FunId, Instr, Pc, Reg, RegSet, Trust};
use crate::costs::{self, Accountant, Centre, Cost};
use crate::failure::{Limit, Stop};
use crate::heap::{Damage, FLOAT_WORDS, Heap, Scope, shortcut};
use crate::message::Correspondent;
use crate::options::{Host, Observe};
use crate::value::Value;
use alarm::Alarm;
use interpreter::{Code, Meters, duty, interpret, interpret_threaded};
use ltry_frontend::index::{Id, Table};
use ltry_frontend::term::Terms;
use profile::{COLD, COMPILED};
use stack::{Frame, Stack};
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// How an instruction ends. `None` goes on at the one that the registers give.
type Stepped = Result<Option<Exit>, Stop>;

/// Values that are kept alive, and up to date, between runs of the machine.
#[derive(Default)]
pub(crate) struct Roots {
    values: Vec<Value>,
    /// Those below this have not changed since the last collection.
    scanned: usize,
}

impl Roots {
    pub fn push(&mut self, value: Value) {
        self.values.push(value);
    }

    pub fn pop(&mut self) -> Value {
        let value = self.values.pop().expect("each root is pushed before it is popped");
        self.scanned = self.scanned.min(self.values.len());
        value
    }

    fn truncate(&mut self, count: usize) {
        self.values.truncate(count);
        self.scanned = self.scanned.min(count);
    }
}

/// What `show` makes of a value. It is read-back's work, and read-back is built on the machine.
pub(crate) type Show = fn(&mut Machine, &mut Terms, Value) -> Result<Option<String>, Stop>;

pub struct Machine<'a> {
    pub(crate) image: Image<'a>,
    /// Boxed, since a machine that lives on is moved at every call.
    pub(crate) heap: Box<Heap>,
    pub(crate) roots: Roots,
    stack: Stack,
    registers: Arc<Registers>,
    code: Code,
    /// By [`Pc`], from the first function's start.
    instrs: Vec<*const Instr>,
    meters: Meters,
    accountant: Option<Accountant>,
    /// The centre that met the lowered heap limit last, and pays for all until the next one does.
    charged_centre: Centre,
    /// `None` while output is off.
    host: Option<&'a mut dyn Host>,
    correspondent: Option<&'a mut dyn Correspondent>,
    /// The parts of a message that is being written or read. They are no roots.
    pending_values: Vec<Value>,
    tier: Option<&'a mut dyn Tier>,
    has_machine_code: bool,
    native_frames_bytes: usize,
    interrupt: Interrupt,
    observe: Observe,
    metered: bool,
    prompts: u64,
    show: Show,
    writer: show::Writer,
    /// Where `show` builds its terms.
    scratch: Option<Box<Terms>>,
    /// The first `try` that was found stuck.
    pub(crate) escaped: Option<Escaped>,
    /// What failed in a call from machine code.
    pending: Option<Stop>,
    /// Present once a call has failed.
    damage: Option<Damage>,
    /// Present while machine code keeps its tests because the executable has yet to earn trust.
    alarm: Option<Alarm>,
}

impl<'a> Machine<'a> {
    /// Makes what both engines need for the functions that it has not seen.
    fn load_new_code(&mut self) {
        let executable = self.executable();
        self.image.load(&mut self.heap);
        self.code.quicken(&self.image);
        let first = executable.site(Pc::from_index(Pc::HALT.next().index() + self.instrs.len()));
        for (_, function) in executable.module().functions_from(first.function.index()) {
            self.instrs.extend(function.code.iter().map(std::ptr::from_ref));
        }
        // Engines may collect at different moments, and so would not spend the same fuel.
        if !self.metered && executable.makes_early_calls() {
            self.heap.begin_eagerness();
        }
        // Machine code has tables that end where the old code did.
        self.drop_machine_code();
    }

    /// It also starts the profile afresh, if there was any.
    fn drop_machine_code(&mut self) {
        let executable = self.executable();
        self.tier.iter_mut().for_each(|tier| tier.begin_run());
        if std::mem::take(&mut self.has_machine_code) {
            self.meters.records.clear();
        }
        let patience = |is_start| Some(self.tier.as_ref()?.patience(is_start));
        profile::add_records(&mut self.meters.records, executable, patience);
    }

    /// Begins a profile, given the offset at which each cost centre begins.
    pub(crate) fn start_accounts(&mut self, starts: &[u32]) {
        self.meters.centres = costs::centres(self.executable(), starts);
        self.accountant = Some(Accountant::start(self.registers.clone(), starts.len()));
        self.heap.stop_at_once();
    }

    pub(crate) fn executable(&self) -> &'a Executable {
        self.image.executable
    }

    pub(crate) fn instructions(&self) -> u64 {
        self.meters.instructions
    }

    pub(crate) fn fuel(&self) -> u64 {
        self.registers.fuel.get()
    }

    /// Ends the profile, if there is one.
    pub(crate) fn costs(&mut self) -> Option<Table<Centre, Cost>> {
        let mut accountant = self.accountant.take()?;
        accountant.charge(self.charged_centre, self.heap.stats().bytes_allocated);
        Some(accountant.finish())
    }

    /// Does some work at the cost of another centre.
    fn on_behalf_of<T>(&mut self, centre: Centre, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.registers.centre.load(Ordering::Relaxed);
        self.registers.centre.store(centre.0, Ordering::Relaxed);
        let result = work(self);
        self.registers.centre.store(outer, Ordering::Relaxed);
        result
    }

    pub(crate) fn result_sink(&mut self) -> Option<&mut dyn std::io::Write> {
        self.host.as_mut()?.result_sink()
    }

    /// From here on nothing is written, read or compiled, and each run has a little fuel.
    pub(crate) fn quieten(&mut self, fuel: u64) {
        (self.host, self.tier, self.metered) = (None, None, true);
        self.registers.fuel.set(fuel);
        self.meters.pause_at = u64::MAX;
    }

    /// Calls a function on an empty stack.
    pub(crate) fn call(&mut self, function: FunId, arguments: &[Value]) -> Result<Value, Stop> {
        let outcome =
            self.on_behalf_of(Centre::RUN_TIME_SYSTEM, |this| this.drive(function, arguments));
        self.heap.measure_stack(|| self.stack.peak_bytes());
        if let Err(stop) = &outcome
            && self.damage != Some(Damage::Possible)
        {
            self.damage = Some(self.damage_by(stop));
        }
        outcome
    }

    fn drive(&mut self, function: FunId, arguments: &[Value]) -> Result<Value, Stop> {
        self.stack.reset();
        (0..).map(Reg).zip(arguments).for_each(|(reg, &argument)| self.stack.set(reg, argument));
        self.go_to(self.executable().start(function));
        let (mut exit, roots) = (Exit::Enter, self.roots.values.len());
        loop {
            match self.drive_from(exit) {
                Err(Stop::Limit(Limit::Heap)) if let Some(back) = self.undo_early_calls() => {
                    self.roots.truncate(roots);
                    exit = back;
                }
                outcome => return outcome,
            }
        }
    }

    fn drive_from(&mut self, mut exit: Exit) -> Result<Value, Stop> {
        loop {
            let next = match exit {
                Exit::Return if self.pc() == Pc::HALT => return Ok(self.registers.value.get()),
                Exit::Enter => self.enter()?,
                Exit::Return => self.give_back()?,
                Exit::Step => self.step()?,
                // A shortcut declines for lack of room too, which is no news.
                Exit::Surprise if !self.heap.has_room(0) && self.is_at_shortcut() => self.step()?,
                Exit::Surprise => self.on_behalf_of(Centre::JIT, Machine::reconsider),
                Exit::Overflow => return Err(self.arithmetic_failure(None)),
                Exit::Failed => {
                    return Err(self.pending.take().expect("a failed step leaves its cause"));
                }
            };
            exit = match next {
                Some(exit) => exit,
                None => self.interpret()?,
            };
        }
    }

    fn pc(&self) -> Pc {
        self.registers.at.get().pc()
    }

    fn go_to(&self, pc: Pc) {
        self.registers.at.set(ResumePoint::of(pc));
    }

    /// Lets functions start up to an address, unless the run is interrupted.
    fn allow_stack(&self, limit: usize) -> Result<(), Stop> {
        if self.registers.stack_limit.load(Ordering::Relaxed) != limit {
            self.registers.stack_limit.store(limit, Ordering::SeqCst);
        }
        if self.interrupt.is_raised() { Err(Stop::Interrupted) } else { Ok(()) }
    }

    /// Pays for a stretch of work that makes no calls.
    pub(crate) fn pay(&self, fuel: u64) -> Result<(), Stop> {
        if self.metered {
            self.registers
                .fuel
                .set(self.registers.fuel.get().checked_sub(fuel).ok_or(Limit::Fuel)?);
        }
        if self.interrupt.is_raised() { Err(Stop::Interrupted) } else { Ok(()) }
    }

    fn enter(&mut self) -> Result<Option<Exit>, Stop> {
        self.stack.reserve(0)?;
        if self.fuel() > 0
            && let Some(exit) = self.run_compiled(Exit::Enter)?
        {
            return Ok(Some(exit));
        }
        self.pay(1).map(|()| None)
    }

    fn give_back(&mut self) -> Result<Option<Exit>, Stop> {
        if let Some(exit) = self.run_compiled(Exit::Return)? {
            return Ok(Some(exit));
        }
        let call = self.pc().previous();
        self.stack.set_current(Frame(
            self.stack.current().0 - self.executable().site(call).frame as usize,
        ));
        self.executable().instr(call).writes(|dst| self.stack.set(dst, self.registers.value.get()));
        Ok(None)
    }

    /// Goes on in machine code, if the place is hot and can be compiled.
    fn run_compiled(&mut self, exit: Exit) -> Result<Option<Exit>, Stop> {
        if self.alarm.take_if(|alarm| alarm.has_rung()).is_some() {
            self.earn_trust();
        }
        let pc = self.pc();
        let heat = &mut self.meters.records[pc.index()].heat;
        *heat = heat.saturating_sub(1);
        if *heat >= 0
            || *heat != COMPILED && !self.on_behalf_of(Centre::JIT, |this| this.compile(pc))
        {
            return Ok(None);
        }
        let Some(window) = self.tier.as_ref().map(|tier| tier.stack_window()) else {
            return Ok(None);
        };
        self.allow_stack(self.stack.limit().min(self.registers.fp.get() as usize + window))?;
        let (tier, registers) = (self.tier.take(), Arc::as_ptr(&self.registers));
        let exit = tier.map(|tier| {
            // SAFETY: the place is compiled, the exit describes the state, and `self` is not used
            // until the call returns.
            let exit = unsafe { tier.run(registers, self, exit) };
            self.tier = Some(tier);
            exit
        });
        if self.registers.bare_floats.get() != [0; 2] {
            self.tag_bare_floats()?;
        }
        Ok(exit)
    }

    /// Makes values of the `Float`s that machine code has left in the frame as bare bits.
    fn tag_bare_floats(&mut self) -> Result<(), Limit> {
        let bare = RegSet::of_halves(self.registers.bare_floats.take());
        let numbers: Vec<f64> =
            bare.iter().map(|reg| f64::from_bits(self.stack.get(reg).bits())).collect();
        bare.iter().for_each(|reg| self.stack.set(reg, Value::UNIT));
        self.reserve(numbers.len() * FLOAT_WORDS)?;
        for (reg, number) in bare.iter().zip(numbers) {
            self.stack.set(reg, self.heap.room(|room, _| room.float(number)));
        }
        Ok(())
    }

    /// What machine code may take for granted just now.
    fn trust(&mut self) -> Trust {
        if self.alarm.is_none()
            && let Some(left) = self.executable().patience_left()
        {
            self.alarm = Alarm::set(left, self.registers.clone());
        }
        if self.alarm.is_some() { Trust::Checked } else { self.executable().trust() }
    }

    #[cold]
    fn earn_trust(&mut self) {
        if self.on_behalf_of(Centre::JIT, |this| this.executable().trust()) == Trust::WellTyped {
            self.drop_machine_code();
        }
    }

    fn compile(&mut self, pc: Pc) -> bool {
        let target = Target {
            trust: self.trust(),
            image: &self.image,
            registers: &self.registers,
            metered: self.metered,
            centres: &self.meters.centres,
            native_frames_bytes: self.native_frames_bytes,
        };
        let compiled = !self.image.executable.function_at(pc).is_wide()
            && self
                .tier
                .as_mut()
                .is_some_and(|tier| tier.compile(&target, pc, &Profile(&mut self.meters.records)));
        self.meters.records[pc.index()].heat = if compiled { COMPILED } else { COLD };
        self.has_machine_code = true;
        compiled
    }

    fn is_at_shortcut(&self) -> bool {
        matches!(*self.instr(), Instr::Primitive { primitive, .. } if shortcut(primitive).is_some())
    }

    /// The interpreter then goes on from here, and so adds the new case to the profile.
    fn reconsider(&mut self) -> Option<Exit> {
        let trust = self.trust();
        let (pc, Machine { image, registers, meters, tier, metered, native_frames_bytes, .. }) =
            (self.pc(), &mut *self);
        if let Some(tier) = tier {
            let target = Target {
                trust,
                image,
                registers,
                metered: *metered,
                centres: &meters.centres,
                native_frames_bytes: *native_frames_bytes,
            };
            tier.reconsider(&target, pc, &mut Profile(&mut meters.records));
        }
        None
    }

    fn interpret(&mut self) -> Result<Exit, Stop> {
        self.allow_stack(self.stack.limit())?;
        let run = match self.observe {
            Observe::Count | Observe::Trace => interpret::<{ duty::COUNT }>,
            Observe::Nothing if self.accountant.is_some() => interpret::<{ duty::COSTS }>,
            Observe::Nothing if self.metered => interpret::<{ duty::FUEL }>,
            Observe::Nothing if self.tier.is_some() => interpret::<{ duty::HEAT }>,
            // WebAssembly would have to make each jump between routines as a call.
            Observe::Nothing if cfg!(target_family = "wasm") => interpret::<{ duty::NONE }>,
            Observe::Nothing => interpret_threaded,
        };
        loop {
            // SAFETY: the code is the executable's, and every step leaves the state valid.
            match unsafe {
                run(self.image.executable, &mut self.code, &self.registers, &mut self.meters)
            } {
                Some(exit) => return Ok(exit),
                None => self.trace()?,
            }
        }
    }

    /// Shows the instruction that is about to run.
    fn trace(&mut self) -> Result<(), Stop> {
        self.meters.pause_at += 1;
        self.show_to_host()
    }

    /// Makes room for so many words. It may collect, which moves every object: only the live
    /// registers of the current instruction, and the roots, are brought up to date.
    #[inline]
    fn reserve(&mut self, words: usize) -> Result<(), Limit> {
        if self.heap.has_room(words) { Ok(()) } else { self.make_room(words) }
    }

    #[cold]
    fn make_room(&mut self, words: usize) -> Result<(), Limit> {
        let Some(accountant) = &mut self.accountant else { return self.collect(words) };
        accountant.charge(self.charged_centre, self.heap.stats().bytes_allocated);
        self.charged_centre = Centre(self.registers.centre.load(Ordering::Relaxed));
        let interval = accountant.interval();
        if !self.heap.stop_after(interval, words) {
            self.on_behalf_of(Centre::COLLECTOR, |this| this.collect(words))?;
            self.heap.stop_after(interval, words);
        }
        Ok(())
    }

    fn collect(&mut self, words: usize) -> Result<(), Limit> {
        let (pc, Machine { heap, stack, roots, image, .. }) = (self.pc(), &mut *self);
        heap.collect(words, image.executable, |collector| {
            if pc != Pc::HALT {
                stack.visit_roots(image.executable, pc, collector);
            }
            let unchanged = if collector.scope == Scope::Nursery { roots.scanned } else { 0 };
            roots.values[unchanged..].iter_mut().for_each(|root| collector.visit(root));
            roots.scanned = roots.values.len();
        })?;
        self.limit_eagerness()
    }

    #[inline]
    fn instr(&self) -> &'a Instr {
        // SAFETY: it is one of the executable's, whose functions keep their code where it is.
        unsafe { &*self.instrs[self.pc().index() - Pc::HALT.next().index()] }
    }
}
