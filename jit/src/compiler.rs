//! Cranelift's set-up, and the batches in which places are compiled and published.

use crate::gate::Gate;
use crate::hints::Hints;
use crate::translate::{self, Unit};
use crate::{Listing, Stats};
use cranelift_codegen::Context;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};
use ltry_vm::bytecode::{FunId, Instr, Pc};
use ltry_vm::machine::Target;
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::mem::ManuallyDrop;

/// Address space for machine code; one arena keeps all of it within reach of a direct call.
const ARENA_BYTES: usize = 128 << 20;
/// A longer function is left to the interpreter: Cranelift's time grows faster than its input.
const MAX_FUNCTION_LENGTH: usize = 8_000;
/// A batch stops taking in callees at this many instructions.
const BATCH_LENGTH: usize = 4_000;

pub(crate) struct Compiler {
    module: ManuallyDrop<JITModule>,
    context: Context,
    builder: FunctionBuilderContext,
    gate: Box<Gate>,
    /// The functions that can be called directly.
    compiled: FxHashMap<FunId, FuncId>,
    /// After a failure some function is declared and not defined, and nothing more can be linked.
    has_failed: bool,
}

impl Drop for Compiler {
    fn drop(&mut self) {
        // SAFETY: the field is not used again. Machine code runs only during `Gate::run`, which
        // borrows the compiler.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() };
    }
}

fn text(error: impl ToString) -> String {
    error.to_string()
}

fn is_compilable(target: &Target, id: FunId) -> bool {
    let function = target.image.executable.function(id);
    !function.is_wide() && function.code.len() <= MAX_FUNCTION_LENGTH
}

impl Compiler {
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
        builder.memory_provider(Box::new(
            ArenaMemoryProvider::new_with_size(ARENA_BYTES).map_err(text)?,
        ));
        let module = JITModule::new(builder);
        let executable = target.image.executable;
        let mut compiler = Compiler {
            context: module.make_context(),
            module: ManuallyDrop::new(module),
            builder: FunctionBuilderContext::new(),
            gate: Gate::new(executable, target.registers),
            compiled: FxHashMap::default(),
            has_failed: false,
        };
        let stub = compiler.declare(target, Unit::Stub)?;
        compiler.define(target, Unit::Stub, stub, Hints::default())?;
        compiler.module.finalize_definitions().map_err(text)?;
        let stub = compiler.module.get_finalized_function(stub) as usize;
        executable
            .module()
            .functions
            .ids()
            .for_each(|id| compiler.gate.entry(executable.start(id)).set(stub));
        Ok(compiler)
    }

    pub fn gate(&self) -> &Gate {
        &self.gate
    }

    fn declare(&mut self, target: &Target, unit: Unit) -> Result<FuncId, String> {
        let declared =
            self.module.declare_anonymous_function(&unit.signature(target)).map_err(text)?;
        if let Unit::Function(id) = unit {
            self.compiled.insert(id, declared);
        }
        Ok(declared)
    }

    fn translate(&mut self, target: &Target, unit: Unit, hints: Hints) {
        self.module.clear_context(&mut self.context);
        let linkage = translate::Linkage {
            module: &mut self.module,
            compiled: &self.compiled,
            gate: &self.gate,
            hints,
        };
        translate::unit(unit, target, linkage, &mut self.context.func, &mut self.builder);
    }

    /// Returns the size of the code.
    fn define(
        &mut self,
        target: &Target,
        unit: Unit,
        id: FuncId,
        hints: Hints,
    ) -> Result<usize, String> {
        self.translate(target, unit, hints);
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
        let unit =
            if executable.offset(pc) == 0 { Unit::Function(function) } else { Unit::Resume(pc) };
        if unit == Unit::Function(function)
            && self.compiled.contains_key(&function)
            && !self.has_failed
        {
            return true;
        }
        if self.has_failed || !is_compilable(target, function) {
            return false;
        }
        let outcome = self.compile_batch(target, unit, hints, stats);
        debug_assert!(
            !outcome.as_ref().is_err_and(|error| error.contains("Verifier")),
            "{outcome:?}"
        );
        self.has_failed = outcome.is_err();
        outcome.is_ok()
    }

    fn compile_batch(
        &mut self,
        target: &Target,
        first: Unit,
        hints: Hints,
        stats: &mut Stats,
    ) -> Result<(), String> {
        let executable = target.image.executable;
        let mut batch = vec![(first, self.declare(target, first)?)];
        let (mut next, mut length) = (0, 0);
        while let Some(&(unit, _)) = batch.get(next) {
            next += 1;
            let pc = unit.pc(target);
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
                        Unit::Function(function),
                        self.declare(target, Unit::Function(function))?,
                    ));
                }
            }
        }
        self.stagger(stats.code_bytes)?;
        for &(unit, id) in &batch {
            stats.code_bytes += self.define(target, unit, id, hints)?;
        }
        self.module.finalize_definitions().map_err(text)?;
        for (unit, id) in batch {
            self.gate.entry(unit.pc(target)).set(self.module.get_finalized_function(id) as usize);
            *if let Unit::Function(_) = unit {
                &mut stats.functions
            } else {
                &mut stats.resume_points
            } += 1;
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
            self.declare(target, Unit::Function(id))?;
        }
        let mut shown = String::new();
        for id in executable.own_functions() {
            writeln!(shown, "; {}#{}", executable.function(id).name, id.0).map_err(text)?;
            if !is_compilable(target, id) {
                shown.push_str("; is left to the interpreter, for its size\n\n");
                continue;
            }
            self.translate(target, Unit::Function(id), Hints::default());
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
