//! Cranelift's set-up, and the batches in which places are compiled and published.
//!
//! The work is linear in the bytecode. A function is translated once for its start, and once for all
//! its resume points together. Only the first few of those to get hot have copies of their own,
//! which are quicker to enter, and they are paid for from an allowance.

use crate::fragment::Fragment;
use crate::gate::Gate;
use crate::hints::Hints;
use crate::memory::CodeMemory;
use crate::translate;
use cranelift_codegen::Context;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};
use ltry_vm::bytecode::{FunId, Instr, Pc};
use ltry_vm::machine::Target;
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::time::Duration;

/// Address space for machine code.
const CODE_BYTES: usize = 128 << 20;
/// A longer function is left to the interpreter: Cranelift's time grows faster than its input.
const MAX_FUNCTION_LENGTH: usize = 8_000;
/// A batch stops taking in callees at this many instructions.
const BATCH_LENGTH: usize = 4_000;
/// How many instructions of one function may be copied for single resume points.
const COPY_ALLOWANCE: usize = 1_000;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub functions: usize,
    pub code_bytes: usize,
    pub time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

/// Dropping it frees its machine code, which runs only while [`Compiler::gate`] is borrowed.
pub(crate) struct Compiler {
    module: JITModule,
    context: Context,
    builder: FunctionBuilderContext,
    gate: Box<Gate>,
    /// The functions that can be called directly.
    compiled: FxHashMap<FunId, FuncId>,
    /// How many instructions of each function have been copied for single resume points.
    copied: FxHashMap<FunId, usize>,
    /// After a failure some function is declared and not defined, and nothing more can be linked.
    has_failed: bool,
}

fn text(error: impl ToString) -> String {
    error.to_string()
}

fn is_compilable(target: &Target, id: FunId) -> bool {
    let function = target.image.executable.function(id);
    !function.is_wide() && function.code.len() <= MAX_FUNCTION_LENGTH
}

impl Compiler {
    /// One whose code can be run. It fails if the system gives no executable memory.
    pub fn for_running(target: &Target) -> Result<Compiler, String> {
        let mut compiler = Compiler::new(target)?;
        compiler.compile_batch(target, Fragment::Stub, Hints::default(), &mut Stats::default())?;
        Ok(compiler)
    }

    pub fn new(target: &Target) -> Result<Compiler, String> {
        let mut flags = settings::builder();
        let verify = if cfg!(debug_assertions) { "true" } else { "false" };
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_verifier", verify),
            ("enable_pinned_reg", "true"),
            // Tail calls need it.
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            ("is_pic", "false"),
            ("log2_min_function_alignment", "5"),
        ] {
            flags.set(name, value).map_err(text)?;
        }
        let isa = cranelift_native::builder()?.finish(settings::Flags::new(flags)).map_err(text)?;
        let mut builder = JITBuilder::with_isa(isa, default_libcall_names());
        builder.memory_provider(Box::new(CodeMemory::reserve(CODE_BYTES).map_err(text)?));
        let module = JITModule::new(builder);
        Ok(Compiler {
            context: module.make_context(),
            module,
            builder: FunctionBuilderContext::new(),
            gate: Gate::new(target.image.executable, target.registers),
            compiled: FxHashMap::default(),
            copied: FxHashMap::default(),
            has_failed: false,
        })
    }

    pub fn gate(&self) -> &Gate {
        &self.gate
    }

    fn declare(&mut self, target: &Target, fragment: Fragment) -> Result<FuncId, String> {
        let declared = self
            .module
            .declare_anonymous_function(&fragment.signature(target.image.executable))
            .map_err(text)?;
        if let Fragment::Function(id) = fragment {
            self.compiled.insert(id, declared);
        }
        Ok(declared)
    }

    fn translate(&mut self, target: &Target, fragment: Fragment, hints: Hints) {
        self.module.clear_context(&mut self.context);
        let linkage = translate::Linkage {
            module: &mut self.module,
            compiled: &self.compiled,
            gate: &self.gate,
            hints,
        };
        translate::fragment(fragment, target, linkage, &mut self.context.func, &mut self.builder);
    }

    /// Returns the size of the code.
    fn define(
        &mut self,
        target: &Target,
        fragment: Fragment,
        id: FuncId,
        hints: Hints,
    ) -> Result<usize, String> {
        self.translate(target, fragment, hints);
        self.module.define_function(id, &mut self.context).map_err(|error| format!("{error:?}"))?;
        let code = self.context.compiled_code().ok_or("no code")?;
        self.gate.allow_for_frame(
            code.buffer.frame_layout().map_or(0, |frame| frame.frame_to_fp_offset as usize),
        );
        Ok(code.code_buffer().len())
    }

    /// Compiles a place, with the wanted functions that it reaches by direct calls.
    pub fn compile(&mut self, target: &Target, pc: Pc, hints: Hints, stats: &mut Stats) -> bool {
        let executable = target.image.executable;
        let function = executable.site(pc).function;
        let is_start = executable.offset(pc) == 0;
        if self.has_failed || !is_compilable(target, function) {
            return false;
        }
        let is_compiled = if is_start {
            self.compiled.contains_key(&function)
        } else {
            self.gate.entry(pc).get() != 0
        };
        if is_compiled {
            return true;
        }
        let fragment =
            if is_start { Fragment::Function(function) } else { self.resuming_at(target, pc) };
        let outcome = self.compile_batch(target, fragment, hints, stats);
        debug_assert!(
            !outcome.as_ref().is_err_and(|error| error.contains("Verifier")),
            "{outcome:?}"
        );
        self.has_failed = outcome.is_err();
        outcome.is_ok()
    }

    /// A copy for the resume point alone, while its function's allowance lasts.
    fn resuming_at(&mut self, target: &Target, pc: Pc) -> Fragment {
        let executable = target.image.executable;
        let (function, length) =
            (executable.site(pc).function, executable.function_at(pc).code.len());
        let copied = self.copied.entry(function).or_default();
        *copied += length - executable.offset(pc);
        if *copied <= COPY_ALLOWANCE { Fragment::Resume(pc) } else { Fragment::AnyResume(function) }
    }

    fn compile_batch(
        &mut self,
        target: &Target,
        first: Fragment,
        hints: Hints,
        stats: &mut Stats,
    ) -> Result<(), String> {
        let executable = target.image.executable;
        let mut batch = vec![(first, self.declare(target, first)?)];
        let (mut next, mut length) = (0, 0);
        while let Some(&(fragment, _)) =
            batch.get(next).filter(|(fragment, _)| *fragment != Fragment::Stub)
        {
            next += 1;
            let pc = fragment.first(executable);
            for (pc, instr) in
                (pc.0..).map(Pc).zip(&executable.function_at(pc).code[executable.offset(pc)..])
            {
                let callee = match *instr {
                    Instr::Call { function, .. } | Instr::TailCall { function, .. } => {
                        Some(function)
                    }
                    _ => hints.usual_callee(executable, pc),
                };
                if let Some(function) = callee
                    && length < BATCH_LENGTH
                    && !self.compiled.contains_key(&function)
                    && is_compilable(target, function)
                    && hints.is_warm(executable.start(function))
                {
                    length += executable.function(function).code.len();
                    batch.push((
                        Fragment::Function(function),
                        self.declare(target, Fragment::Function(function))?,
                    ));
                }
            }
        }
        self.stagger(stats.code_bytes)?;
        for &(fragment, id) in &batch {
            stats.code_bytes += self.define(target, fragment, id, hints)?;
        }
        self.module.finalize_definitions().map_err(text)?;
        for (fragment, id) in batch {
            let code = self.module.get_finalized_function(id) as usize;
            for entry in fragment.entries(executable).into_iter().map(|pc| self.gate.entry(pc)) {
                // A resume point keeps the copy that it has to itself.
                if entry.get() == 0 || !matches!(fragment, Fragment::AnyResume(_)) {
                    entry.set(code);
                }
            }
            stats.functions += usize::from(matches!(fragment, Fragment::Function(_)));
        }
        Ok(())
    }

    /// Each batch begins a page, so without padding all would compete for the same lines of cache.
    fn stagger(&mut self, bytes_so_far: usize) -> Result<(), String> {
        const SPREAD: usize = 3072;
        const TRAP: u8 = 0xcc;
        let signature = self.module.make_signature();
        let padding = self.module.declare_anonymous_function(&signature).map_err(text)?;
        self.module
            .define_function_bytes(padding, 1, &vec![TRAP; 1 + bytes_so_far % SPREAD], &[])
            .map_err(text)
    }

    pub fn listing(mut self, target: &Target, listing: Listing) -> Result<String, String> {
        let executable = target.image.executable;
        for id in executable.own_functions().filter(|&id| is_compilable(target, id)) {
            self.declare(target, Fragment::Function(id))?;
        }
        let mut shown = String::new();
        for id in executable.own_functions() {
            writeln!(shown, "; {}#{}", executable.function(id).name, id.0).map_err(text)?;
            if !is_compilable(target, id) {
                shown.push_str("; is left to the interpreter, for its size\n\n");
                continue;
            }
            self.translate(target, Fragment::Function(id), Hints::default());
            let code = if listing == Listing::Clif {
                self.context.func.display().to_string()
            } else {
                self.context.set_disasm(true);
                let code = self
                    .context
                    .compile(self.module.isa(), &mut Default::default())
                    .map_err(|error| text(error.inner))?;
                code.vcode.clone().unwrap_or_default()
            };
            writeln!(shown, "{code}").map_err(text)?;
        }
        Ok(shown)
    }
}
