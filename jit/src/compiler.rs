//! Which places are compiled together, in which style, and when their code is replaced.
//!
//! The work is linear in the bytecode. A function has at most [`MOST_GUESSES`] speculative versions,
//! one complete one, and one baseline one. Each version is translated once for the function's start,
//! and once for all its resume points together. Only the first few of those to get hot have copies
//! of their own, which are quicker to enter, and they are paid for from an allowance.

use crate::backend::{Backend, Listing, text};
use crate::fragment::Fragment;
use crate::gate::{self, Gate};
use crate::hints::{Hints, Style};
use crate::inlining::Plan;
use crate::memory;
use cranelift_module::FuncId;
use ltry_vm::bytecode::{FunId, Pc};
use ltry_vm::machine::{Profile, Target};
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::time::Duration;

/// A longer function is left to the interpreter: Cranelift's time grows faster than its input.
const MAX_FUNCTION_LENGTH: usize = 8_000;
/// A batch stops taking in callees at this many instructions.
const BATCH_LENGTH: usize = 4_000;
/// How many instructions of one function may be copied for single resume points.
const COPY_ALLOWANCE: usize = 1_000;
/// How many versions of a function may leave cases out.
const MOST_GUESSES: u32 = 2;
/// A function is compiled again after this share of the visits that make a place hot have been
/// surprises, which by then have cost about as much as compiling does.
const SURPRISE_SHARE: u32 = 8;

/// A resume point waits so many times as long as a function's start. Most are reached only while
/// their callees are still being interpreted, and interpreting one drops no native frames.
pub(crate) const RESUME_PATIENCE: u32 = 6;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub functions: usize,
    pub inlined_calls: usize,
    pub code_bytes: usize,
    pub time: Duration,
}

/// What has been done for one function.
#[derive(Clone, Copy, Default)]
struct History {
    /// Whether it has been counted among the functions compiled.
    is_counted: bool,
    /// Whether it has been profiled since it had baseline code, or needs none.
    has_left_baseline: bool,
    /// How many of its instructions have been copied for single resume points.
    copied: usize,
    /// Those of its present version.
    surprises: u32,
    wrong_guesses: u32,
}

/// What a run asks of the compiler.
#[derive(Clone, Copy)]
pub(crate) struct Thresholds {
    /// The visits that make a place hot.
    pub hot: u32,
    /// Whether a function gets baseline code before it first runs.
    pub starts_compiled: bool,
}

/// The system would not let changed code run, so no code of this compiler can be relied on.
pub(crate) struct CodeLost;

pub(crate) struct Compiler {
    backend: Backend,
    thresholds: Thresholds,
    histories: FxHashMap<FunId, History>,
    /// The address of each function's stub.
    stubs: Vec<usize>,
    /// After a failure some function is declared and not defined, and nothing more can be linked.
    has_failed: bool,
}

fn is_compilable(target: &Target, id: FunId) -> bool {
    let function = target.image.executable.function(id);
    !function.is_wide() && function.code.len() <= MAX_FUNCTION_LENGTH
}

impl Compiler {
    /// It fails if the system gives no executable memory.
    pub fn new(
        target: &Target,
        thresholds: Thresholds,
        page_bytes: Option<usize>,
    ) -> Result<Compiler, String> {
        let (mut backend, executable) =
            (Backend::new(target, page_bytes)?, target.image.executable);
        let starts = || executable.module().functions.ids().map(|id| executable.start(id));
        let (code, mut stubs) = gate::stubs(&backend.gate, starts());
        let code = backend.add_bytes(&code)?;
        backend.publish()?;
        for (start, stub) in starts().zip(&mut stubs) {
            *stub += backend.address(code);
            backend.gate.entry(start).set(*stub);
        }
        Ok(Compiler {
            backend,
            thresholds,
            histories: FxHashMap::default(),
            stubs,
            has_failed: false,
        })
    }

    pub fn gate(&self) -> &Gate {
        &self.backend.gate
    }

    fn history(&mut self, function: FunId) -> &mut History {
        let has_left_baseline = !self.thresholds.starts_compiled;
        self.histories
            .entry(function)
            .or_insert(History { has_left_baseline, ..History::default() })
    }

    fn hints<'a>(&mut self, function: FunId, profile: &'a Profile) -> Hints<'a> {
        let History { has_left_baseline, wrong_guesses, .. } = *self.history(function);
        if !has_left_baseline {
            return Hints::blind(Style::Baseline);
        }
        let style = if wrong_guesses < MOST_GUESSES { Style::Speculative } else { Style::Complete };
        Hints { profile: Some(profile), hot: self.thresholds.hot, style }
    }

    /// Compiles a place, with the warm functions that it reaches by direct calls.
    pub fn compile(
        &mut self,
        target: &Target,
        pc: Pc,
        profile: &Profile,
        stats: &mut Stats,
    ) -> bool {
        let executable = target.image.executable;
        let (function, is_start) = (executable.site(pc).function, executable.offset(pc) == 0);
        if ![0, self.stubs[function.0 as usize]].contains(&self.gate().entry(pc).get()) {
            return true;
        }
        if !is_compilable(target, function) {
            return false;
        }
        let fragment =
            if is_start { Fragment::Function(function) } else { self.resuming_at(target, pc) };
        self.try_batch(target, fragment, profile, stats)
    }

    /// Counts a surprise, and replaces the function's code once there have been too many.
    pub fn reconsider(
        &mut self,
        target: &Target,
        function: FunId,
        profile: &mut Profile,
        stats: &mut Stats,
    ) -> Result<(), CodeLost> {
        let (executable, hot) = (target.image.executable, self.thresholds.hot);
        let (start, history) = (executable.start(function), self.history(function));
        history.surprises += 1;
        if !std::mem::replace(&mut history.has_left_baseline, true) {
            // All calls of baseline code go through the table of entries.
            self.gate().entry(start).set(self.stubs[function.0 as usize]);
            profile.interpret_for(start, hot);
        } else if history.surprises > hot / SURPRISE_SHARE && history.wrong_guesses < MOST_GUESSES {
            history.wrong_guesses += 1;
            let old = self.gate().entry(start).get();
            if self.backend.compiled.contains_key(&function)
                && self.try_batch(target, Fragment::Function(function), profile, stats)
            {
                let jump = gate::jump(old, self.gate().entry(start).get());
                // SAFETY: that is the start of a published function, and the driver has called this
                // after machine code has left.
                unsafe { memory::overwrite(old, &jump) }.map_err(|_| CodeLost)?;
            }
        } else {
            return Ok(());
        }
        let history = self.history(function);
        (history.surprises, history.copied) = (0, 0);
        for point in Fragment::AnyResume(function).entries(executable) {
            self.gate().entry(point).set(0);
            profile.interpret_for(point, RESUME_PATIENCE.saturating_mul(hot));
        }
        Ok(())
    }

    /// A copy for the resume point alone, while its function's allowance lasts.
    fn resuming_at(&mut self, target: &Target, pc: Pc) -> Fragment {
        let executable = target.image.executable;
        let (function, length) =
            (executable.site(pc).function, executable.function_at(pc).code.len());
        let copied = &mut self.history(function).copied;
        *copied += length - executable.offset(pc);
        if *copied <= COPY_ALLOWANCE { Fragment::Resume(pc) } else { Fragment::AnyResume(function) }
    }

    fn try_batch(
        &mut self,
        target: &Target,
        first: Fragment,
        profile: &Profile,
        stats: &mut Stats,
    ) -> bool {
        if !self.has_failed {
            let outcome = self.compile_batch(target, first, profile, stats);
            debug_assert!(
                !outcome
                    .as_ref()
                    .is_err_and(|it| it.contains("Verifier") || it.contains("peephole")),
                "{outcome:?}"
            );
            self.has_failed = outcome.is_err();
        }
        !self.has_failed
    }

    fn enlist<'a>(
        &mut self,
        target: &Target<'a>,
        fragment: Fragment,
        profile: &'a Profile,
    ) -> Result<(Plan<'a>, FuncId), String> {
        let executable = target.image.executable;
        let function = executable.site(fragment.first(executable)).function;
        let (id, hints) = (self.backend.declare(target, fragment)?, self.hints(function, profile));
        if fragment == Fragment::Function(function) && hints.style != Style::Baseline {
            self.backend.compiled.insert(function, id);
        }
        Ok((Plan::new(fragment, executable, hints), id))
    }

    fn compile_batch(
        &mut self,
        target: &Target,
        first: Fragment,
        profile: &Profile,
        stats: &mut Stats,
    ) -> Result<(), String> {
        let executable = target.image.executable;
        let mut batch = vec![self.enlist(target, first, profile)?];
        let (mut next, mut length) = (0, 0);
        while let Some((plan, _)) = batch.get(next) {
            next += 1;
            let hints = plan.hints;
            for function in plan.callees().collect::<Vec<_>>() {
                if length < BATCH_LENGTH
                    && !self.backend.compiled.contains_key(&function)
                    && is_compilable(target, function)
                    && hints.is_warm(executable.start(function))
                    && self.history(function).has_left_baseline
                {
                    length += executable.function(function).code.len();
                    batch.push(self.enlist(target, Fragment::Function(function), profile)?);
                }
            }
        }
        self.stagger(stats.code_bytes)?;
        for (plan, id) in &batch {
            stats.code_bytes += self.backend.define(target, plan, *id)?;
            stats.inlined_calls += plan.inlined_calls();
        }
        self.backend.publish()?;
        for (Plan { fragment, .. }, id) in batch {
            let code = self.backend.address(id);
            for entry in fragment.entries(executable).into_iter().map(|pc| self.gate().entry(pc)) {
                // A resume point keeps the copy that it has to itself.
                if entry.get() == 0 || !matches!(fragment, Fragment::AnyResume(_)) {
                    entry.set(code);
                }
            }
            if let Fragment::Function(function) = fragment {
                let was_counted = std::mem::replace(&mut self.history(function).is_counted, true);
                stats.functions += usize::from(!was_counted);
            }
        }
        Ok(())
    }

    /// Each batch begins a page, so without padding all would compete for the same lines of cache.
    fn stagger(&mut self, bytes_so_far: usize) -> Result<(), String> {
        const SPREAD: usize = 3072;
        self.backend.add_bytes(&vec![gate::TRAP_BYTE; 1 + bytes_so_far % SPREAD]).map(|_| ())
    }
}

/// The code of every function, with all its cases.
pub(crate) fn listing(target: &Target, listing: Listing) -> Result<String, String> {
    let (mut backend, executable) = (Backend::new(target, None)?, target.image.executable);
    for id in executable.own_functions().filter(|&id| is_compilable(target, id)) {
        let declared = backend.declare(target, Fragment::Function(id))?;
        backend.compiled.insert(id, declared);
    }
    let mut shown = String::new();
    for id in executable.own_functions() {
        writeln!(shown, "; {}#{}", executable.function(id).name, id.0).map_err(text)?;
        if is_compilable(target, id) {
            writeln!(shown, "{}", backend.show(target, id, listing)?).map_err(text)?;
        } else {
            shown.push_str("; is left to the interpreter, for its size\n\n");
        }
    }
    Ok(shown)
}
