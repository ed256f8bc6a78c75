//! The walk that reads a function, and the callees that it inlines, and writes the new body.

use super::facts::{Fact, Facts, fold};
use super::specialise::Specialisations;
use super::{Growth, Recursion, Summary};
use crate::analysis::laziness::is_cheap;
use crate::tree::*;
use ltry_frontend::constructor::{ConId, Field};
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_frontend::term::Comparison;
use ltry_frontend::unit::Strategy;
use ltry_frontend::{descend, ids};
use smallvec::SmallVec;

ids! {
    ScopeId;
    JoinId;
}

/// What a variable of the old code has become.
#[derive(Clone, Copy)]
pub(super) enum Image<'a> {
    Atom(Atom),
    /// A thunk with one use, which is built, or just run, there.
    Deferred(&'a Expr, ScopeId),
    Label(JoinId),
}

/// One copy of a function's body.
pub(super) struct Scope<'a> {
    pub function: FunId,
    pub images: Table<Var, Image<'a>>,
    pub depth: u32,
    /// The user's call, which stands in for places in the prelude.
    pub call_site: Option<Span>,
}

/// Identifies where a block's result goes. A jump is a tail of its join if both have the same.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Destination(u32);

impl Destination {
    pub const CALLER: Destination = Destination(0);
}

struct Join<'a> {
    target: &'a Block,
    scope: ScopeId,
    destination: Destination,
    single_use: bool,
    /// Made on the first jump that stays a jump.
    label: Option<Var>,
}

pub(super) struct Rebuilder<'a> {
    pub program: &'a Program,
    pub summaries: &'a Table<FunId, Summary>,
    pub growth: &'a mut Growth,
    pub specialisations: &'a mut Specialisations,
    pub function: FunId,
    pub recursion: Recursion,
    pub scopes: Table<ScopeId, Scope<'a>>,
    pub facts: Facts,
    pub destination: Destination,
    destinations: u32,
    joins: Table<JoinId, Join<'a>>,
    lets: Vec<Let>,
}

impl<'a> Rebuilder<'a> {
    pub fn new(
        program: &'a Program,
        summaries: &'a Table<FunId, Summary>,
        growth: &'a mut Growth,
        specialisations: &'a mut Specialisations,
        function: FunId,
        recursion: Recursion,
    ) -> Self {
        Self {
            program,
            summaries,
            growth,
            specialisations,
            function,
            recursion,
            scopes: Table::default(),
            facts: Facts::default(),
            destination: Destination::CALLER,
            destinations: 0,
            joins: Table::default(),
            lets: Vec::new(),
        }
    }

    pub fn function(mut self) -> (Block, u32) {
        let scope = self.open_scope(self.function, 0, None);
        let body = self.block(&self.program.functions[self.function].body, scope, |_, _| {});
        (body, self.facts.var_count())
    }

    pub fn open_scope(&mut self, function: FunId, depth: u32, call_site: Option<Span>) -> ScopeId {
        let count = self.program.functions[function].var_count as usize;
        let images = Table::filled(count, Image::Atom(Atom::UNIT));
        self.scopes.push(Scope { function, images, depth, call_site })
    }

    fn uses(&self, var: Var, scope: ScopeId) -> u32 {
        self.summaries[self.scopes[scope].function].var_uses[var]
    }

    pub fn bind(&mut self, var: Var, scope: ScopeId, mut image: Image<'a>) {
        if self.uses(var, scope) > 1 {
            image = Image::Atom(self.realise(image));
        }
        self.scopes[scope].images[var] = image;
    }

    fn image(&self, atom: Atom, scope: ScopeId) -> Image<'a> {
        atom.var().map_or(Image::Atom(atom), |var| self.scopes[scope].images[var])
    }

    pub fn realise(&mut self, image: Image<'a>) -> Atom {
        match image {
            Image::Atom(atom) => self.facts.resolve(atom),
            Image::Deferred(thunk, scope) => {
                let thunk = descend(|| self.thunk(thunk, scope));
                self.emit(thunk)
            }
            Image::Label(_) => unreachable!("a label is no value"),
        }
    }

    pub fn realise_all(&mut self, images: &[Image<'a>]) -> Vec<Atom> {
        images.iter().map(|&image| self.realise(image)).collect()
    }

    pub fn emit(&mut self, value: Expr) -> Atom {
        if value.op == Op::Atom {
            return value.operands[0];
        }
        let var = self.facts.fresh(Fact::of(&value));
        match value.op {
            Op::Force if self.program.strategy != Strategy::Name => {
                self.facts.learn(value.operands[0], Fact::Same(var.into()));
            }
            Op::Arithmetic(_) => value.operands.iter().for_each(|&atom| self.facts.learn_int(atom)),
            _ => {}
        }
        self.lets.push(Let { var, value });
        var.into()
    }

    /// Builds something whose result is not the current block's.
    pub fn aside<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.destinations += 1;
        let outer = std::mem::replace(&mut self.destination, Destination(self.destinations));
        let built = build(self);
        self.destination = outer;
        built
    }

    /// A block with new parameters, of which `learn` may record facts.
    fn block(
        &mut self,
        old: &'a Block,
        scope: ScopeId,
        learn: impl FnOnce(&mut Facts, &[Var]),
    ) -> Block {
        let params: Vec<Var> = old.params.iter().map(|_| self.facts.fresh(Fact::Unknown)).collect();
        for (&old, &new) in old.params.iter().zip(&params) {
            self.scopes[scope].images[old] = Image::Atom(new.into());
        }
        let mut block = self.nested(|this| {
            learn(&mut this.facts, &params);
            this.steps(&old.lets, &old.tail, scope)
        });
        block.params = params;
        block
    }

    fn nested(&mut self, build: impl FnOnce(&mut Self) -> Expr) -> Block {
        let start = self.lets.len();
        let tail = self.forgetting(build);
        self.block_since(start, tail)
    }

    fn forgetting(&mut self, build: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let mark = self.facts.mark();
        let tail = build(self);
        self.facts.forget_since(mark);
        tail
    }

    /// Takes the steps from an index on out of the current block.
    fn block_since(&mut self, start: usize, tail: Expr) -> Block {
        Block::ending(self.lets.split_off(start), tail)
    }

    /// Adds an old block's steps to the current block, and returns the last.
    pub fn splice(&mut self, old: &'a Block, scope: ScopeId) -> Expr {
        self.steps(&old.lets, &old.tail, scope)
    }

    fn steps(&mut self, lets: &'a [Let], tail: &'a Expr, scope: ScopeId) -> Expr {
        descend(|| self.bindings(lets, scope).unwrap_or_else(|| self.expr(tail, scope)))
    }

    /// Returns the step that leaves the block, if one does.
    fn bindings(&mut self, lets: &'a [Let], scope: ScopeId) -> Option<Expr> {
        for Let { var, value } in lets {
            if let Op::Thunk(_) = value.op {
                self.bind(*var, scope, Image::Deferred(value, scope));
                continue;
            }
            let value = self.aside(|this| this.expr(value, scope));
            if value.op.leaves() {
                return Some(value);
            }
            self.scopes[scope].images[*var] = Image::Atom(self.emit(value));
        }
        None
    }

    /// A thunk, or its value if that costs no more to make.
    fn thunk(&mut self, old: &'a Expr, scope: ScopeId) -> Expr {
        let mut thunk = self.suspended(old, scope);
        let body = &mut thunk.blocks[0];
        if body.lets.is_empty() && body.tail.op == Op::Force {
            return Expr::atom(body.tail.operands[0]);
        }
        if is_cheap(body, self.program.mode) && body.exprs().all(|expr| expr.op != Op::Force) {
            self.lets.append(&mut body.lets);
            return body.tail.take();
        }
        thunk
    }

    fn suspended(&mut self, old: &'a Expr, scope: ScopeId) -> Expr {
        let body = self.aside(|this| this.block(&old.blocks[0], scope, |_, _| {}));
        Expr::nest(old.op.clone(), [body], self.place(old.span, scope))
    }

    fn place(&self, span: Span, scope: ScopeId) -> Span {
        self.scopes[scope].call_site.filter(|_| !self.is_users(span)).unwrap_or(span)
    }

    pub fn is_users(&self, span: Span) -> bool {
        span != Span::NOWHERE && !self.program.prelude.contains(span)
    }

    fn expr(&mut self, old: &'a Expr, scope: ScopeId) -> Expr {
        let span = self.place(old.span, scope);
        let images: SmallVec<[Image; 6]> =
            old.operands.iter().map(|&atom| self.image(atom, scope)).collect();
        match old.op {
            Op::Force => return self.force(images[0], span, scope),
            Op::Call(function) => return self.call(function, &images, span, scope),
            Op::Apply => {
                let function = self.realise(images[0]);
                return self.apply(function, &images[1..], span, scope);
            }
            Op::Jump => return self.jump(&images),
            Op::Block => return self.splice(&old.blocks[0], scope),
            Op::Thunk(_) => return self.thunk(old, scope),
            Op::Join => return self.join(old, scope),
            _ => {}
        }
        let mut operands = self.realise_all(&images);
        if let Op::If(Test::Is(class)) = old.op {
            operands.retain(|&atom| self.facts.is(class, atom) != Some(true));
        }
        let blocks = match old.op {
            Op::Closure(function) => return self.closure(function, operands, span),
            Op::Arithmetic(arithmetic)
                if let Some(result) = fold(arithmetic, operands[0], operands[1]) =>
            {
                return Expr::atom(result);
            }
            Op::If(test) => match self.facts.decide(test, &operands) {
                Some(outcome) => return self.splice(&old.blocks[usize::from(!outcome)], scope),
                None => self.branches(test, &operands, old, scope),
            },
            Op::Match(ref constructors) => {
                match self.known_arm(constructors, operands[0], old, scope) {
                    Some(arm) => return self.splice(arm, scope),
                    None => self.arms(constructors, operands[0], old, scope),
                }
            }
            Op::Try => {
                let mut blocks =
                    vec![self.aside(|this| this.block(&old.blocks[0], scope, |_, _| {}))];
                blocks.extend(
                    old.targets().map(|(_, handler)| self.block(handler, scope, |_, _| {})),
                );
                blocks
            }
            Op::Recursive => {
                let mut blocks =
                    vec![self.aside(|this| this.block(&old.blocks[0], scope, |_, _| {}))];
                blocks.extend(
                    old.targets().map(|(_, thunk)| Block::of(self.suspended(&thunk.tail, scope))),
                );
                blocks
            }
            _ => old.blocks.iter().map(|block| self.block(block, scope, |_, _| {})).collect(),
        };
        Expr { op: old.op.clone(), operands, blocks, span }
    }

    fn force(&mut self, image: Image<'a>, span: Span, scope: ScopeId) -> Expr {
        if let Image::Deferred(thunk, scope) = image {
            return self.splice(&thunk.blocks[0], scope);
        }
        let atom = self.realise(image);
        match (self.facts.of(atom), self.program.shared_definition(atom)) {
            (_, Some(definition)) if self.is_constant(definition, scope) => {
                self.inline(definition, &[], span, scope)
            }
            (Fact::Unknown, definition) if atom.var().is_some() || definition.is_some() => {
                Expr::new(Op::Force, [atom], span)
            }
            _ => Expr::atom(atom),
        }
    }

    fn branches(
        &mut self,
        test: Test,
        operands: &[Atom],
        old: &'a Expr,
        scope: ScopeId,
    ) -> Vec<Block> {
        let is_typed = self.program.mode.is_typed();
        let branch = |(block, outcome)| {
            self.block(block, scope, |facts, _| match (test, outcome) {
                (Test::Compare(Comparison::Equal), true)
                | (Test::Compare(Comparison::NotEqual), false)
                    if operands[1].constant().is_some() =>
                {
                    facts.learn(operands[0], Fact::Same(operands[1]));
                }
                (Test::Compare(comparison), _)
                    if is_typed
                        && operands[1]
                            .as_int()
                            .is_some_and(|bound| comparison.holds(0.cmp(&bound)) != outcome) =>
                {
                    facts.learn(operands[0], Fact::NonZero);
                }
                (Test::Is(Class::Int) | Test::AreWords(_), true) => {
                    operands.iter().for_each(|&atom| facts.learn_int(atom))
                }

                _ => {}
            })
        };
        old.blocks.iter().zip([true, false]).map(branch).collect()
    }

    fn known_arm(
        &mut self,
        constructors: &[ConId],
        value: Atom,
        old: &'a Expr,
        scope: ScopeId,
    ) -> Option<&'a Block> {
        let (constructor, fields) = match (value, self.facts.of(value)) {
            (Atom::Constant(Constant::Nullary(constructor)), _) => (constructor, [].into()),
            (_, Fact::Construct(constructor, fields)) => (*constructor, fields.clone()),
            _ => return None,
        };
        let index = constructors.iter().position(|&other| other == constructor);
        let arm = old.blocks.get(index.unwrap_or(constructors.len()))?;
        for (&param, &field) in arm.params.iter().zip(&*fields) {
            self.scopes[scope].images[param] = Image::Atom(field);
        }
        Some(arm)
    }

    fn arms(
        &mut self,
        constructors: &[ConId],
        value: Atom,
        old: &'a Expr,
        scope: ScopeId,
    ) -> Vec<Block> {
        let program = self.program;
        let arm = |(index, arm)| {
            self.block(arm, scope, |facts, fields| {
                let Some(&constructor) = constructors.get(index) else { return };
                for (&field, &kind) in fields.iter().zip(&program.constructors[constructor].fields)
                {
                    if kind == Field::Strict {
                        facts.learn(field.into(), Fact::Evaluated);
                    }
                }
                facts.learn(
                    value,
                    match fields {
                        [] => Fact::Same(Atom::nullary(constructor)),
                        _ => Fact::Construct(
                            constructor,
                            fields.iter().map(|&var| var.into()).collect(),
                        ),
                    },
                );
            })
        };
        old.blocks.iter().enumerate().map(arm).collect()
    }

    fn join(&mut self, old: &'a Expr, scope: ScopeId) -> Expr {
        let mut joins = Vec::new();
        for (label, target) in old.targets() {
            let (destination, single_use) = (self.destination, self.uses(label, scope) == 1);
            let join =
                self.joins.push(Join { target, scope, destination, single_use, label: None });
            self.scopes[scope].images[label] = Image::Label(join);
            joins.push(join);
        }
        // Steps that cannot jump go first, where the targets can use what they establish.
        let inside = &old.blocks[0];
        let straight = inside
            .lets
            .iter()
            .take_while(|step| step.value.blocks.is_empty() && step.value.op != Op::Jump);
        let (before, rest) = inside.lets.split_at(straight.count());
        if let Some(exit) = self.bindings(before, scope) {
            return exit;
        }
        let start = self.lets.len();
        let tail = self.forgetting(|this| this.steps(rest, &inside.tail, scope));
        if joins.iter().all(|&join| self.joins[join].label.is_none()) {
            return tail;
        }
        let mut blocks = vec![self.block_since(start, tail)];
        for join in joins {
            if let Join { target, label: Some(label), .. } = self.joins[join] {
                blocks[0].params.push(label);
                blocks.push(self.block(target, scope, |_, _| {}));
            }
        }

        Expr::nest(Op::Join, blocks, old.span)
    }

    fn jump(&mut self, images: &[Image<'a>]) -> Expr {
        let Image::Label(id) = images[0] else { unreachable!("a jump goes to a label") };
        let Join { target, scope, destination, single_use, label } = self.joins[id];
        let is_trivial = target.lets.is_empty()
            && target.tail.op == Op::Atom
            && target.tail.vars().all(|var| target.params.contains(&var));
        if (single_use || is_trivial) && destination == self.destination {
            for (&param, &argument) in target.params.iter().zip(&images[1..]) {
                self.bind(param, scope, argument);
            }
            return self.splice(target, scope);
        }
        let label = label.unwrap_or_else(|| self.facts.fresh(Fact::Unknown));
        self.joins[id].label = Some(label);
        Expr::jump(label, self.realise_all(&images[1..]))
    }
}
