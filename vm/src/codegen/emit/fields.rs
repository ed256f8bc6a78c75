//! Tuples and records that are returned as their fields, where the pass `return-fields` allows that.

use super::{Emitter, Entry};
use crate::bytecode::*;
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_ir::tree::{self, Expr, Op, Var, View};

/// For each variable, whether it is only ever matched, or else returned by a function that gives fields.
pub(super) fn needed_in_parts(function: &tree::Function, gives_fields: bool) -> Table<Var, bool> {
    let mut whole_uses = function.use_counts();
    function.body.visit(&mut |expr| {
        if let View::Match { constructors: [_], default: None, .. } = expr.view() {
            expr.vars().for_each(|var| whole_uses[var] -= 1);
        }
    });
    for exit in function.body.last_blocks().filter(|it| gives_fields && it.tail.op == Op::Atom) {
        exit.tail.vars().for_each(|var| whole_uses[var] -= 1);
    }
    whole_uses.values().iter().map(|&uses| uses == 0).collect()
}

impl Emitter<'_, '_> {
    /// Emits an expression if its fields can be had without an object, and otherwise nothing.
    pub fn fields(&mut self, expr: &Expr) -> Option<Vec<Src>> {
        match expr.view() {
            View::Atom(atom) => self.unbuilt(atom),
            View::Construct { constructor, fields } if self.gives_fields == Some(constructor) => {
                Some(self.sources(fields))
            }
            View::Call { function, arguments } => {
                let constructor = self.linker.program.functions[function].builds?;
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
        self.linker.program.functions[callee].builds.map(|_| Entry::ForFields(constructor))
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
