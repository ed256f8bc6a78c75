//! Cranelift's set-up, and the way from one fragment to its bytes.

use crate::fragment::{Fragment, signature};
use crate::gate::{FrameTooLarge, Gate, INSTRUCTION_ALIGNMENT};
use crate::hints::{Hints, Style};
use crate::inlining::Plan;
use crate::memory::{CodeMemory, writing};
use crate::{peephole, translate};
use cranelift_codegen::Context;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleReloc, default_libcall_names};
use ltry_vm::bytecode::FunId;
use ltry_vm::machine::Target;
use rustc_hash::FxHashMap;

/// The peephole optimiser pads jumps by this.
const FUNCTION_ALIGNMENT: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

/// Dropping it frees its machine code, which runs only while its gate is borrowed.
pub(crate) struct Backend {
    module: JITModule,
    /// Makes slow code quickly.
    hasty: OwnedTargetIsa,
    context: Context,
    builder: FunctionBuilderContext,
    pub gate: Box<Gate>,
    /// The functions that can be called directly.
    pub compiled: FxHashMap<FunId, FuncId>,
}

pub(crate) fn text(error: impl ToString) -> String {
    error.to_string()
}

fn isa(opt_level: &str, register_allocator: &str) -> Result<OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) { "true" } else { "false" };
    for (name, value) in [
        ("opt_level", opt_level),
        ("regalloc_algorithm", register_allocator),
        ("enable_verifier", verify),
        ("enable_pinned_reg", "true"),
        // Tail calls need it.
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        // The peephole optimiser finds the end of a jump table by it.
        ("machine_code_cfg_info", if peephole::IS_APPLIED { "true" } else { "false" }),
        ("is_pic", "false"),
    ] {
        flags.set(name, value).map_err(text)?;
    }
    let mut processor = cranelift_native::builder()?;
    // Cranelift would sign return addresses on macOS alone, where Rust's own code does not. Without
    // that, every system runs the same instructions.
    if cfg!(target_arch = "aarch64") {
        processor.set("sign_return_address", "false").map_err(text)?;
    }
    processor.finish(settings::Flags::new(flags)).map_err(text)
}

impl Backend {
    pub fn new(target: &Target, page_bytes: Option<usize>) -> Result<Backend, String> {
        let mut builder =
            JITBuilder::with_isa(isa("speed", "backtracking")?, default_libcall_names());
        builder.memory_provider(Box::new(CodeMemory::reserve(page_bytes).map_err(text)?));
        let module = JITModule::new(builder);
        Ok(Backend {
            context: module.make_context(),
            module,
            hasty: isa("none", "single_pass")?,
            builder: FunctionBuilderContext::new(),
            gate: Gate::new(target),
            compiled: FxHashMap::default(),
        })
    }

    pub fn declare(&mut self, target: &Target, fragment: Fragment) -> Result<FuncId, String> {
        let signature = signature(fragment.inputs(target.image.executable), 0);
        self.module.declare_anonymous_function(&signature).map_err(text)
    }

    fn translate(&mut self, target: &Target, plan: &Plan) {
        self.module.clear_context(&mut self.context);
        let Backend { module, compiled, gate, context, builder, .. } = self;
        let linkage = translate::Linkage { module, compiled, gate };
        translate::fragment(plan, target, linkage, &mut context.func, builder);
    }

    fn generate(&mut self, style: Style) -> Result<(), String> {
        let isa = if style == Style::Baseline { &*self.hasty } else { self.module.isa() };
        let outcome = self.context.compile(isa, &mut Default::default());
        outcome.map(|_| ()).map_err(|error| format!("{:?}", error.inner))
    }

    /// Returns the size of the code.
    pub fn define(&mut self, target: &Target, plan: &Plan, id: FuncId) -> Result<usize, String> {
        self.translate(target, plan);
        self.generate(plan.hints.style)?;
        let code = self.context.compiled_code().ok_or("no code")?;
        let frame = code.buffer.frame_layout().map_or(0, |frame| frame.frame_to_fp_offset);
        let frame =
            if peephole::IS_APPLIED { frame - peephole::REGISTERS_SLOT_BYTES } else { frame };
        self.gate
            .allow_for_frame(frame as usize)
            .map_err(|FrameTooLarge| "a frame is too large")?;
        let relocate = |reloc| ModuleReloc::from_mach_reloc(reloc, &self.context.func, id);
        let relocations = code.buffer.relocs().iter().map(relocate).collect();
        let peephole::MachineCode { bytes, relocations } =
            peephole::rewrite(code, relocations, plan.hints.style)
                .map_err(|cause| format!("in the peephole optimiser, {cause}"))?;
        writing(|| {
            self.module
                .define_function_bytes(id, FUNCTION_ALIGNMENT, &bytes, &relocations)
                .map_err(text)
        })?;
        Ok(bytes.len())
    }

    /// Adds code that Cranelift has not made.
    pub fn add_bytes(&mut self, bytes: &[u8]) -> Result<FuncId, String> {
        let signature = self.module.make_signature();
        let id = self.module.declare_anonymous_function(&signature).map_err(text)?;
        writing(|| {
            self.module.define_function_bytes(id, INSTRUCTION_ALIGNMENT, bytes, &[]).map_err(text)
        })?;
        Ok(id)
    }

    /// Links all that has been defined, and makes it executable.
    pub fn publish(&mut self) -> Result<(), String> {
        writing(|| self.module.finalize_definitions().map_err(text))
    }

    /// Of code that has been published.
    pub fn address(&self, id: FuncId) -> usize {
        self.module.get_finalized_function(id) as usize
    }

    pub fn show(&mut self, target: &Target, id: FunId, listing: Listing) -> Result<String, String> {
        let hints = Hints::blind(Style::Complete);
        self.translate(target, &Plan::new(Fragment::Function(id), target.image.executable, hints));
        if listing == Listing::Clif {
            return Ok(self.context.func.display().to_string());
        }
        self.context.set_disasm(true);
        self.generate(Style::Complete)?;
        peephole::listing(self.context.compiled_code().ok_or("no code")?)
    }
}
