//! A match on constructors, as a chain of tests or a jump table.

use super::emit::{Emitter, Sink};
use crate::bytecode::*;
use ltry_frontend::source::Span;
use ltry_ir::tree::{Atom, Block};

/// A match with more arms uses a table, unless most of the table would be empty.
const LONGEST_CHAIN: usize = 3;
const SPARSEST_TABLE: usize = 8;

impl Emitter<'_, '_> {
    pub fn matching(
        &mut self,
        value: Atom,
        mut arms: Vec<(ConId, &Block)>,
        default: Option<&Block>,
        span: Span,
        sink: Sink,
    ) {
        if let Some(fields) = self.unbuilt(value) {
            let (_, arm) = arms[0];
            arm.params.iter().zip(fields).for_each(|(&param, field)| self.bind(param, field));
            return self.block(arm, sink);
        }
        let src = self.reg(value);
        let shortcut = default.and_then(|default| self.shortcut(default));
        let otherwise = shortcut.unwrap_or_else(|| self.label());
        let ids = || arms.iter().map(|(constructor, _)| constructor.0);
        let (first, last) = (ids().min().unwrap_or(0), ids().max().unwrap_or(0));
        let spread = (last - first) as usize + 1;
        if arms.len() > LONGEST_CHAIN && spread <= SPARSEST_TABLE * arms.len() {
            let labels: Vec<Label> = arms.iter().map(|_| self.label()).collect();
            let fallback = if default.is_some() { otherwise } else { labels[0] };
            let mut targets = vec![fallback; spread];
            ids().zip(&labels).for_each(|(id, &label)| targets[(id - first) as usize] = label);
            self.push(Instr::Switch { src, first: ConId(first), targets: targets.into() }, span);
            self.push(Instr::Jump { target: fallback }, span);
            for ((constructor, arm), label) in arms.into_iter().zip(labels) {
                self.place(label);
                self.arm(src, constructor, arm, None, span, sink);
            }
        } else {
            // An arm with fields must look at the value anyway, and the last arm need not.
            arms.sort_by_key(|(_, arm)| arm.params.is_empty());
            let last = arms.len() - 1;
            for (index, (constructor, arm)) in arms.into_iter().enumerate() {
                if index == last {
                    self.arm(src, constructor, arm, default.map(|_| otherwise), span, sink);
                } else {
                    let next = self.label();
                    self.arm(src, constructor, arm, Some(next), span, sink);
                    self.place(next);
                }
            }
        }
        if let (Some(default), None) = (default, shortcut) {
            self.place(otherwise);
            self.block(default, sink);
        }
    }

    fn arm(
        &mut self,
        src: Reg,
        constructor: ConId,
        arm: &Block,
        otherwise: Option<Label>,
        span: Span,
        sink: Sink,
    ) {
        if !arm.params.is_empty() {
            let fields = arm.params.iter().map(|&field| Some(self.define(field))).collect();
            self.push(Instr::Unpack { constructor, src, fields, otherwise }, span);
        } else if let Some(target) = otherwise {
            let right = Src::Constant(Constant::Nullary(constructor));
            self.push(
                Instr::JumpIf { comparison: Comparison::NotEqual, left: src, right, target },
                span,
            );
        }
        self.block(arm, sink);
    }
}
