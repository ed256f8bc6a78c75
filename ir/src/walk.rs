//! Traversals of the tree that every pass shares.

use crate::tree::{
    Atom, Block, Constant, Expr, FunId, Function, Let, Op, Program, Static, Var, fresh,
};
use ltry_frontend::constructor::Field;
use ltry_frontend::descend;
use ltry_frontend::term::Arithmetic;
use ltry_frontend::unit::Mode;
use rustc_hash::{FxHashMap, FxHashSet};

impl Block {
    /// The values of its `let`s, then its tail.
    pub fn exprs(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        self.lets.iter().map(|binding| &binding.value).chain([&self.tail])
    }

    pub fn exprs_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Expr> {
        self.lets.iter_mut().map(|binding| &mut binding.value).chain([&mut self.tail])
    }

    /// Visits every expression, each before those inside it.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        for expr in self.exprs() {
            visitor(expr);
            expr.blocks.iter().for_each(|block| descend(|| block.visit(visitor)));
        }
    }

    /// Visits every block, each before those inside it.
    pub fn visit_blocks<'a>(&'a self, visitor: &mut impl FnMut(&'a Block)) {
        visitor(self);
        for block in self.exprs().flat_map(|expr| &expr.blocks) {
            descend(|| block.visit_blocks(visitor));
        }
    }

    /// Visits every block, each after those inside it.
    pub fn rewrite_blocks(&mut self, rewriter: &mut impl FnMut(&mut Block)) {
        for block in self.exprs_mut().flat_map(|expr| &mut expr.blocks) {
            descend(|| block.rewrite_blocks(rewriter));
        }
        rewriter(self);
    }

    /// Visits every expression, each after those inside it.
    pub fn rewrite(&mut self, rewriter: &mut impl FnMut(&mut Expr)) {
        self.rewrite_blocks(&mut |block| block.exprs_mut().for_each(&mut *rewriter));
    }

    /// The blocks whose tails give it its value, unless it branches too much to look.
    pub fn exits(&mut self) -> Option<Vec<&mut Block>> {
        exits(vec![self])
    }

    /// Moves its tail into a `let`, for the caller to add a new one.
    pub fn name_result(&mut self, var_count: &mut u32) -> Var {
        let var = fresh(var_count);
        self.lets.push(Let { var, value: self.tail.take() });
        var
    }

    /// A copy that binds new variables.
    pub fn duplicate(&self, var_count: &mut u32) -> Block {
        let mut names: FxHashMap<Var, Var> =
            self.free_vars().into_iter().map(|var| (var, var)).collect();
        let mut copy = self.clone();
        copy.rename(&mut |var| *names.entry(var).or_insert_with(|| fresh(var_count)));
        copy
    }

    /// How many expressions it holds.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.visit(&mut |_| size += 1);
        size
    }

    /// Whether it holds at most so many expressions, all of them allowed. It looks at no more.
    pub fn is_within(&self, mut most: usize, is_allowed: impl Fn(&Expr) -> bool) -> bool {
        fn check(block: &Block, left: &mut usize, is_allowed: &impl Fn(&Expr) -> bool) -> bool {
            block.exprs().all(|expr| {
                is_allowed(expr)
                    && left.checked_sub(1).map(|fewer| *left = fewer).is_some()
                    && expr.blocks.iter().all(|block| check(block, left, is_allowed))
            })
        }
        check(self, &mut most, &is_allowed)
    }

    /// The variables that it uses and does not bind, in the order of their first use.
    pub fn free_vars(&self) -> Vec<Var> {
        fn collect(block: &Block, seen: &mut FxHashSet<Var>, free: &mut Vec<Var>) {
            seen.extend(&block.params);
            seen.extend(block.lets.iter().map(|binding| binding.var));
            for expr in block.exprs() {
                free.extend(expr.vars().filter(|&var| seen.insert(var)));
                expr.blocks.iter().for_each(|block| descend(|| collect(block, seen, free)));
            }
        }
        let mut free = Vec::new();
        collect(self, &mut FxHashSet::default(), &mut free);
        free
    }

    /// Gives every variable, bound or free, the one that `rename` answers for it.
    pub fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.params.iter_mut().for_each(|param| *param = rename(*param));
        self.lets.iter_mut().for_each(|binding| binding.var = rename(binding.var));
        for expr in self.exprs_mut() {
            for operand in &mut expr.operands {
                if let Atom::Var(var) = operand {
                    *var = rename(*var);
                }
            }
            expr.blocks.iter_mut().for_each(|block| descend(|| block.rename(rename)));
        }
    }
}

impl Function {
    /// Numbers its variables from zero without gaps.
    pub fn renumber(&mut self) {
        let (mut numbers, mut count) = (FxHashMap::default(), 0);
        self.body.rename(&mut |var| *numbers.entry(var).or_insert_with(|| fresh(&mut count)));
        self.var_count = count;
    }
}

impl Op {
    /// The function that it calls or allocates.
    pub fn function(&self) -> Option<FunId> {
        match *self {
            Op::Call(function) | Op::Closure(function) | Op::Suspend(function, _) => Some(function),
            _ => None,
        }
    }
}

impl Program {
    /// The variables that the arms of a match bind, each with the kind of its field.
    pub fn fields<'a>(&'a self, expr: &'a Expr) -> impl Iterator<Item = (Var, Field)> + 'a {
        let constructors =
            if let Op::Match(constructors) = &expr.op { &constructors[..] } else { &[] };
        constructors.iter().zip(&expr.blocks).flat_map(|(&constructor, arm)| {
            arm.params.iter().copied().zip(self.constructors[constructor].fields.iter().copied())
        })
    }

    /// What a call or closure passes, each with the function and the parameter that receive it.
    pub fn arguments<'a>(
        &'a self,
        expr: &'a Expr,
    ) -> impl Iterator<Item = (FunId, Var, Atom)> + 'a {
        expr.op.function().into_iter().flat_map(move |callee| {
            let params = self.functions[callee].body.params.iter();
            params.zip(&expr.operands).map(move |(&param, &argument)| (callee, param, argument))
        })
    }

    /// The function of the shared definition that an atom is the thunk of.
    pub fn shared_definition(&self, atom: Atom) -> Option<FunId> {
        match atom {
            Atom::Constant(Constant::Static(id)) => match self.statics[id] {
                Static::Thunk(function) => Some(function),
                _ => None,
            },
            _ => None,
        }
    }
}

/// How many branches are searched for exits, so that nested searches take linear time.
const SEARCHED_BRANCHES: usize = 48;

fn exits(mut blocks: Vec<&mut Block>) -> Option<Vec<&mut Block>> {
    let (mut exits, mut searched) = (Vec::new(), 0);
    while let Some(block) = blocks.pop() {
        if block.tail.op.branches() {
            searched += 1;
            if searched > SEARCHED_BRANCHES {
                return None;
            }
            blocks.extend(&mut block.tail.blocks);
        } else if !block.tail.op.leaves() {
            exits.push(block);
        }
    }
    Some(exits)
}

impl Expr {
    /// [`Block::exits`], for an expression that branches.
    pub fn exits(&mut self) -> Option<Vec<&mut Block>> {
        exits(self.blocks.iter_mut().collect())
    }

    /// The labels of a join, each with its target.
    pub fn targets(&self) -> impl Iterator<Item = (Var, &Block)> {
        self.blocks[0].params.iter().copied().zip(&self.blocks[1..])
    }

    /// Whether it always finishes at once, with no effect.
    pub fn is_total(&self, mode: Mode) -> bool {
        match self.op {
            Op::Atom => true,
            Op::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder) => {
                mode.is_typed() && self.operands[1].as_int().is_some_and(|divisor| divisor > 0)
            }
            ref op => op.allocates(),
        }
    }
}
