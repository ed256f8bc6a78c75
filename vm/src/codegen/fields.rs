//! Tuples and records that are returned as their fields, and so are never built.
//!
//! ```text
//! f n = … (a, b)                        ReturnFields a b
//! match f 9 of (x, y) -> …      ⇒       Call x ← f 9; Receive y
//! ```
//!
//! A function that ends in building such an object gets a second [`Entry`], for the callers that only
//! take the object apart. Every other caller has the first.
//!
//! Data has no identity, so answers are kept. A return takes at most a few more steps, and the fields
//! hold no more than their object did. A tail call stays one if its callee builds the object too. Any
//! other callee leads back to none that does, so a chain of tail calls gains one frame at most.

use super::Entry;
use super::emit::Emitter;
use crate::bytecode::*;
use ltry_frontend::source::Span;
use ltry_ir::tree::{Expr, View};

impl Emitter<'_, '_> {
    /// Emits an expression if its fields can be had without an object, and otherwise nothing.
    pub fn fields(&mut self, expr: &Expr) -> Option<Vec<Src>> {
        match expr.view() {
            View::Atom(atom) => self.unbuilt(atom),
            View::Construct { constructor, fields } if self.gives_fields == Some(constructor) => {
                Some(self.sources(fields))
            }
            View::Call { function, arguments } => {
                let constructor = self.linker.results.built_by(function)?;
                let function = self.linker.function(function, Entry::ForFields(constructor));
                let (arguments, fields) = (self.regs(arguments), self.fresh_fields(constructor));
                self.push(Instr::Call { dst: Dst(fields[0]), function, arguments }, expr.span);
                if fields.len() > 1 {
                    self.push(Instr::Receive { fields: written(&fields[1..]) }, expr.span);
                }
                Some(fields.into_iter().map(Src::Reg).collect())
            }
            _ => None,
        }
    }

    /// The entry by which a tail call goes to a function, unless it has to wait for the result.
    pub fn tail_entry(&self, callee: FunId) -> Option<Entry> {
        let Some(constructor) = self.gives_fields else { return Some(Entry::Direct) };
        self.linker.results.built_by(callee).map(|_| Entry::ForFields(constructor))
    }

    fn fresh_fields(&mut self, constructor: ConId) -> Vec<Reg> {
        let count = self.linker.program.constructors[constructor].fields.len();
        (0..count).map(|_| self.temporary()).collect()
    }

    pub fn take_apart(&mut self, object: Src, constructor: ConId) -> Vec<Src> {
        let (src, regs) = (self.load(object), self.fresh_fields(constructor));
        let fields = written(&regs);
        self.push(Instr::Unpack { constructor, src, fields, otherwise: None }, Span::NOWHERE);
        regs.into_iter().map(Src::Reg).collect()
    }

    pub fn return_fields(&mut self, fields: Vec<Src>) {
        self.pop_to(0);
        let regs: Vec<Reg> = fields.into_iter().map(|field| self.load(field)).collect();
        let instr = match regs[..] {
            [src] => Instr::Return { src },
            _ => Instr::ReturnFields { src: regs[0], others: regs[1..].into() },
        };
        self.push(instr, Span::NOWHERE);
    }
}

fn written(regs: &[Reg]) -> Box<[Option<Dst>]> {
    regs.iter().map(|&reg| Some(Dst(reg))).collect()
}
