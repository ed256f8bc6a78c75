//! The peephole optimiser for x86-64.
//!
//! ```text
//! push rbp; mov rbp, rsp; sub rsp, 16; mov [rsp], rbx
//! mov rbx, rsi; mov rax, rbx; add rax, 2               ⇒   mov rax, rsi; add rax, 2
//! seto dl; test dl, dl; jne overflow                       jo overflow
//! mov rbx, [rsp]; add rsp, 16; mov rsp, rbp; pop rbp       ret
//! ret
//! ```
//!
//! No pass adds, drops or moves a store to the heap, to a frame or to the machine's registers, nor a
//! call. Each changes only which processor register holds a value, or how control gets to the same
//! next step. So answers, output and space are kept, and no path gets longer but by padding. Each
//! takes time in proportion to the code, times the depth of its loops.

mod combine;
mod copies;
mod decode;
mod encode;
mod frame;
mod graph;
mod jumps;
mod liveness;
mod padding;
mod registers;
mod step;
#[cfg(test)]
mod tests;

use super::MachineCode;
use crate::hints::Style;
use cranelift_codegen::CompiledCode;
use cranelift_module::ModuleReloc;
use graph::Graph;
use padding::Padding;

pub(crate) const IS_APPLIED: bool = true;

/// Dropping one copy shows the next, and each round adds to the time of the run.
const ROUNDS: usize = 2;

pub(crate) fn rewrite(
    code: &CompiledCode,
    mut relocations: Vec<ModuleReloc>,
    style: Style,
) -> Result<MachineCode, String> {
    let encoded = encode::graph(&graph_of(code, style)?, Padding::for_this_processor())?;
    // Code that nothing reaches has gone, with its relocations.
    relocations.retain_mut(|relocation| {
        encoded
            .relocations
            .get(&relocation.offset)
            .map(|&moved| relocation.offset = moved)
            .is_some()
    });
    Ok(MachineCode { bytes: encoded.bytes, relocations })
}

pub(crate) fn listing(code: &CompiledCode) -> Result<String, String> {
    Ok(graph_of(code, Style::Complete)?.to_string())
}

fn graph_of(code: &CompiledCode, style: Style) -> Result<Graph, String> {
    let mut graph = decode::graph(&decode::Input::of(code))?;
    frame::strip(&mut graph)?;
    if style != Style::Baseline {
        optimise(&mut graph);
    }
    frame::align_native_calls(&mut graph)?;
    Ok(graph)
}

fn optimise(graph: &mut Graph) {
    for _ in 0..ROUNDS {
        copies::propagate(graph);
        combine::run(graph);
        jumps::thread(graph);
    }
}
