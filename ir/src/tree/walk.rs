//! Traversals of the tree that every pass shares.

use super::atom::{Atom, Var, Vars};
use super::expr::{Block, Expr, Let};
use super::op::Op;
use super::program::Function;
use super::view::View;
use ltry_frontend::descend;
use ltry_frontend::index::Table;
use ltry_frontend::unit::Mode;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Deref;

/// How many times each variable is an operand.
pub type UseCounts = Table<Var, u32>;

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
    pub fn exits(&self) -> Option<Vec<&Block>> {
        exits(vec![self], |block| &block.tail.blocks)
    }

    pub fn exits_mut(&mut self) -> Option<Vec<&mut Block>> {
        exits(vec![self], |block| &mut block.tail.blocks)
    }

    /// All the blocks whose tails may end it, also within a `try`, and those that leave it too.
    pub fn last_blocks(&self) -> impl Iterator<Item = &Block> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                let block = pending.pop()?;
                let Expr { op, blocks, .. } = &block.tail;
                if blocks.is_empty() || op.allocates() {
                    return Some(block);
                }
                pending.extend(if *op == Op::Recursive { &blocks[..1] } else { blocks });
            }
        })
    }

    /// How many times a variable is an operand within it.
    pub fn uses_of(&self, var: Var) -> usize {
        let mut uses = 0;
        self.visit(&mut |expr| uses += expr.vars().filter(|&other| other == var).count());
        uses
    }

    /// Whether some expression within it passes a test.
    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |expr| found = found || test(expr));
        found
    }

    /// If only total steps lie between a step and the application of its result: the index of that
    /// application, and its arguments.
    pub fn application_of(&self, at: usize, mode: Mode) -> Option<(usize, &[Atom])> {
        let between =
            self.lets[at + 1..].iter().take_while(|step| step.value.is_total(mode)).count();
        let next = at + 1 + between;
        let View::Apply { function, arguments } = self.step(next).view() else { return None };
        (function == self.lets[at].var.into()).then_some((next, arguments))
    }

    /// Moves its tail into a `let`, for the caller to add a new one.
    pub fn name_result(&mut self, vars: &mut Vars) -> Var {
        let var = vars.unknown();
        self.lets.push(Let { var, value: self.tail.take() });
        var
    }

    /// A copy that binds new variables.
    pub fn duplicate(&self, vars: &mut Vars) -> Block {
        let mut names: FxHashMap<Var, Var> =
            self.free_vars().into_iter().map(|var| (var, var)).collect();
        let mut copy = self.clone();
        copy.rename(&mut |var| *names.entry(var).or_insert_with(|| vars.like(var)));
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
    pub fn use_counts(&self) -> UseCounts {
        let mut uses = self.vars.table(0);
        self.body.visit(&mut |expr| expr.vars().for_each(|var| uses[var] += 1));
        uses
    }
}

/// How many branches are searched for exits, so that nested searches take linear time.
const SEARCHED_BRANCHES: usize = 48;

fn exits<B: Deref<Target = Block>, Branches: IntoIterator<Item = B>>(
    mut blocks: Vec<B>,
    branches: impl Fn(B) -> Branches,
) -> Option<Vec<B>> {
    let (mut exits, mut searched) = (Vec::new(), 0);
    while let Some(block) = blocks.pop() {
        if block.tail.op.branches() {
            searched += 1;
            if searched > SEARCHED_BRANCHES {
                return None;
            }
            blocks.extend(branches(block));
        } else if !block.tail.op.leaves() {
            exits.push(block);
        }
    }
    Some(exits)
}

impl Expr {
    /// Makes it jump to a label where it would run a thunk, overflow, throw or fail.
    pub fn attempt(&mut self, give_up: Var, mode: Mode, vars: &mut Vars) {
        if matches!(self.op, Op::Throw(_) | Op::Fail(_)) {
            return *self = Expr::jump(give_up, []);
        }
        self.op = if self.op == Op::Force {
            Op::Peek
        } else if let Op::Arithmetic(arithmetic) = self.op
            && !self.is_total(mode)
        {
            Op::Attempt(arithmetic)
        } else {
            return;
        };
        let result = vars.unknown();
        let succeeded = Block::new([result], Vec::new(), Expr::atom(result));
        self.blocks = vec![succeeded, Block::of(Expr::jump(give_up, []))];
    }

    /// [`Block::exits`], for an expression that branches.
    pub fn exits_mut(&mut self) -> Option<Vec<&mut Block>> {
        exits(self.blocks.iter_mut().collect(), |block| &mut block.tail.blocks)
    }

    /// Whether it may jump to a label outside it. A large one is taken to.
    pub fn jumps_out(&self) -> bool {
        const SEARCH_LIMIT: usize = 200;
        let (mut inner_labels, mut pending) = (Vec::<Var>::new(), vec![self]);
        for _ in 0..SEARCH_LIMIT {
            let Some(expr) = pending.pop() else { return false };
            if let View::Join(scope) = expr.view() {
                inner_labels.extend(&scope.body.params);
            } else if matches!(expr.view(), View::Jump { label, .. } if !inner_labels.contains(&label))
            {
                return true;
            }
            pending.extend(expr.blocks.iter().flat_map(Block::exprs).take(SEARCH_LIMIT));
        }
        true
    }
}
