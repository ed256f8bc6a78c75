//! The copies of [quick](super::quick) code that give up in place of doing anything slow or visible.

use super::quick::is_doomed;
use crate::tree::*;
use ltry_frontend::index::Id;
use ltry_frontend::term::{Arithmetic, Comparison};
use ltry_frontend::unit::Mode;
use rustc_hash::FxHashMap;

/// Most lookups in an environment end within so many.
const MAX_TURNS: i64 = 12;
/// What the attempt at a walk gives when it gives up, and what its caller tests for before anything else.
/// If that is the real result, the thunk is made in vain.
const GIVEN_UP: Atom = Atom::Constant(Constant::Char(char::MAX));
const IS_EQUAL: Op = Op::If(Test::Compare(Comparison::Equal));

pub struct Attempts {
    mode: Mode,
    /// The attempt at each walk, which also takes how many turns it has left.
    ids: FxHashMap<FunId, FunId>,
    /// Those walks in order. Their attempts take the ids from `first` on.
    walks: Vec<FunId>,
    first: FunId,
}

impl Attempts {
    pub fn new(program: &Program) -> Attempts {
        let (ids, walks) = Default::default();
        Attempts { mode: program.mode, ids, walks, first: program.next_function(0) }
    }

    /// A copy of the body, which jumps to the label to give up.
    pub fn at_thunk(&mut self, body: &Block, give_up: Var, vars: &mut Vars) -> Block {
        let mut copy = body.duplicate(vars);
        cut_doomed(&mut copy, give_up);
        self.guard(&mut copy, Atom::int(MAX_TURNS), give_up, vars);
        copy
    }

    /// Defines the attempts that have been called.
    pub fn add_walks(mut self, program: &mut Program) {
        while let Some(&walk) = self.walks.get(program.functions.len() - self.first.index()) {
            let attempt = self.at_walk(&program.functions[walk]);
            program.functions.push(attempt);
        }
    }

    fn at_walk(&mut self, walk: &Function) -> Function {
        let mut copy = Function { name: format!("{}.attempt", walk.name).into(), ..walk.clone() };
        let (Function { body, vars, .. }, span) = (&mut copy, walk.span);
        let [turns, left] = [(); 2].map(|()| vars.fresh(Representation::Word));
        let give_up = vars.unknown();
        cut_doomed(body, give_up);
        // A tail call passes on even the sign of having given up.
        for exit in body.exits_mut().into_iter().flatten() {
            self.redirect(&mut exit.tail, left.into());
        }
        self.guard(body, left.into(), give_up, vars);

        let params = [std::mem::take(&mut body.params), vec![turns]].concat();
        let value =
            Expr::new(Op::Arithmetic(Arithmetic::Subtract), [turns.into(), Atom::int(1)], span);
        body.lets.insert(0, Let { var: left, value });
        let counted = Expr::new(IS_EQUAL, [turns.into(), Atom::int(0)], span)
            .with([jump_to(give_up), body.take()]);
        let given_up = [(give_up, Block::of(Expr::atom(GIVEN_UP)))];
        *body = Block::of(Expr::scope(Op::Join, Block::of(counted), given_up, span))
            .with_params(params);
        copy
    }

    /// Makes a call of a walk one of its attempt. It answers whether the expression was such a call.
    fn redirect(&mut self, expr: &mut Expr, turns: Atom) -> bool {
        let Op::Call(callee) = &mut expr.op else { return false };
        if *callee >= self.first {
            return false;
        }
        *callee = *self.ids.entry(*callee).or_insert_with_key(|&walk| {
            self.walks.push(walk);
            FunId::from_index(self.first.index() + self.walks.len() - 1)
        });
        expr.operands.push(turns);
        // Being bounded, it is no repetition of work.
        expr.stamp = Stamp::NONE;
        true
    }

    fn guard(&mut self, block: &mut Block, turns: Atom, give_up: Var, vars: &mut Vars) {
        block.rewrite(&mut |expr| {
            let span = expr.span;
            if self.redirect(expr, turns) {
                let var = vars.unknown();
                let test = Expr::new(IS_EQUAL, [var.into(), GIVEN_UP], span)
                    .with([jump_to(give_up), Block::of(Expr::atom(var))]);
                *expr =
                    Expr::block(Block::new([], vec![Let { var, value: expr.take() }], test), span);
            } else if expr.op == Op::Primitive(Primitive::ComparePlain) {
                let comparison = Expr { stamp: Stamp::NONE, ..expr.take() };
                *expr =
                    Expr::new(Op::If(Test::Is(Class::Small)), comparison.operands.clone(), span)
                        .with([Block::of(comparison), jump_to(give_up)]);
            } else {
                expr.attempt(give_up, self.mode, vars);
            }
        });
    }
}

fn jump_to(label: Var) -> Block {
    Block::of(Expr::jump(label, []))
}

fn cut_doomed(body: &mut Block, give_up: Var) {
    body.rewrite_blocks(&mut |block| {
        if is_doomed(block) {
            *block = jump_to(give_up).with_params(std::mem::take(&mut block.params));
        }
    });
}
