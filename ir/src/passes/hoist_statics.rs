//! Allocates data and closures that hold only constants once, when the program is loaded.
//!
//! ```text
//! a = 3 :: []; b = 2 :: a; n :: b   ⇒   n :: static [2, 3]
//! chars "ab"                        ⇒   static ['a', 'b']
//! ```
//!
//! Data has no identity, so answers are kept. The objects take room in proportion to the source, and
//! a definition that one of them holds is live only as long as code that mentions the object.

use crate::analysis::call_graph::GraphCache;
use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use rustc_hash::FxHashMap;

/// A cell takes many times the room of its character, in the file too.
const LONGEST_SPELT_OUT: usize = 128;

pub fn run(program: &mut Program, _: &GraphCache) -> usize {
    let mut known = FxHashMap::default();
    for function in program.functions.values_mut() {
        let constants = function.vars.table(None);
        Hoister { statics: &mut program.statics, known: &mut known, constants }
            .block(&mut function.body);
    }
    known.len()
}

struct Hoister<'a> {
    statics: &'a mut Table<StaticId, Static>,
    known: &'a mut FxHashMap<Static, StaticId>,
    constants: Table<Var, Option<Constant>>,
}

impl Hoister<'_> {
    fn block(&mut self, block: &mut Block) {
        block.lets.retain_mut(|Let { var, value }| {
            self.constants[*var] = self.expr(value);
            self.constants[*var].is_none()
        });
        if let Some(constant) = self.expr(&mut block.tail) {
            block.tail = Expr::atom(Atom::Constant(constant));
        }
    }

    fn expr(&mut self, expr: &mut Expr) -> Option<Constant> {
        for operand in &mut expr.operands {
            if let Some(constant) = operand.var().and_then(|var| self.constants[var]) {
                *operand = Atom::Constant(constant);
            }
        }
        expr.blocks.iter_mut().for_each(|block| descend(|| self.block(block)));
        let fields = || expr.operands.iter().map(|atom| atom.constant()).collect::<Option<_>>();
        let object = match expr.op {
            Op::Construct(constructor) => Static::Construct(constructor, fields()?),
            Op::Closure(function) => Static::Closure(function, fields()?),
            Op::Primitive(Primitive::Chars) => return self.characters(expr.operands[0]),
            _ => return None,
        };
        Some(self.hoist(object))
    }

    fn characters(&mut self, string: Atom) -> Option<Constant> {
        let Atom::Constant(Constant::Static(id)) = string else { return None };
        let Static::String(text) = &self.statics[id] else { return None };
        let text = (1..=LONGEST_SPELT_OUT).contains(&text.len()).then(|| text.clone())?;
        Some(text.chars().rfold(Constant::Nullary(ConId::NIL), |rest, character| {
            self.hoist(Static::Construct(ConId::CONS, [Constant::Char(character), rest].into()))
        }))
    }

    fn hoist(&mut self, object: Static) -> Constant {
        let id =
            self.known.entry(object).or_insert_with_key(|object| self.statics.push(object.clone()));
        Constant::Static(*id)
    }
}
