//! On any other processor, Cranelift's code runs as it is.

use super::MachineCode;
use crate::hints::Style;
use cranelift_codegen::CompiledCode;
use cranelift_module::ModuleReloc;

pub(crate) const IS_APPLIED: bool = false;

pub(crate) fn rewrite(
    code: &CompiledCode,
    relocations: Vec<ModuleReloc>,
    _: Style,
) -> Result<MachineCode, String> {
    Ok(MachineCode { bytes: code.code_buffer().to_vec(), relocations })
}

pub(crate) fn listing(code: &CompiledCode) -> Result<String, String> {
    Ok(code.vcode.clone().unwrap_or_default())
}
