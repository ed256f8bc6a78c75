//! The walk that reads a function, and the callees that it inlines, and writes the new body.

use super::facts::{Fact, Facts, fold, representation_of};
use super::specialise::Specialisations;
use super::summary::Summary;
use crate::analysis::thunks::is_cheap;
use crate::tree::*;
use ltry_frontend::constructor::{ConId, Field};
use ltry_frontend::index::Table;
use ltry_frontend::source::Span;
use ltry_frontend::term::Arithmetic;
use ltry_frontend::{descend, ids};
use smallvec::SmallVec;

ids! {
    ScopeId;
    JoinId;
}

/// Whether a small recursive function is inlined into itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Recursion {
    Keep,
    Unroll,
}

/// What a variable of the old code has become.
#[derive(Clone, Copy)]
pub(super) enum Image<'a> {
    Atom(Atom),
    /// A thunk with one use, which is built, or just run, there.
    Deferred(&'a Expr, ScopeId, Representation),
    Label(JoinId),
}

/// One copy of a function's body.
pub(super) struct Instance<'a> {
    pub function: FunId,
    pub images: Table<Var, Image<'a>>,
    pub depth: u32,
    /// Of this body and those that it is inlined into, together.
    pub width: usize,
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

/// What outlasts the rebuilding of one function.
pub(super) struct Shared<'a> {
    pub program: &'a Program,
    pub summaries: &'a Table<FunId, Summary>,
    pub budget: &'a mut Budget,
    pub specialisations: &'a mut Specialisations,
}

pub(super) struct Rebuilder<'a> {
    pub program: &'a Program,
    pub summaries: &'a Table<FunId, Summary>,
    pub budget: &'a mut Budget,
    pub specialisations: &'a mut Specialisations,
    pub function: FunId,
    pub recursion: Recursion,
    /// With all that has been inlined so far.
    pub bulk: usize,
    pub scopes: Table<ScopeId, Instance<'a>>,
    pub facts: Facts,
    pub destination: Destination,
    destinations: u32,
    joins: Table<JoinId, Join<'a>>,
    lets: Vec<Let>,
}

impl<'a> Rebuilder<'a> {
    pub fn new(shared: Shared<'a>, function: FunId, recursion: Recursion) -> Self {
        let Shared { program, summaries, budget, specialisations } = shared;
        Self {
            program,
            summaries,
            budget,
            bulk: summaries[function].bulk,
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

    pub fn function(mut self) -> (Block, Vars) {
        let scope = self.open_scope(self.function, None, None);
        let body = self.block(&self.program.functions[self.function].body, scope, |_, _| {});
        (body, self.facts.vars)
    }

    pub fn open_scope(
        &mut self,
        function: FunId,
        caller: Option<ScopeId>,
        call_site: Option<Span>,
    ) -> ScopeId {
        let caller = caller.map(|caller| &self.scopes[caller]);
        let depth = caller.map_or(0, |caller| caller.depth + 1);
        let width = caller.map_or(0, |caller| caller.width) + self.summaries[function].width;
        let images = self.program.functions[function].vars.table(Image::Atom(Atom::UNIT));
        self.scopes.push(Instance { function, images, depth, width, call_site })
    }

    fn uses(&self, var: Var, scope: ScopeId) -> u32 {
        self.summaries[self.scopes[scope].function].var_uses[var]
    }

    fn representation(&self, var: Var, scope: ScopeId) -> Representation {
        self.program.functions[self.scopes[scope].function].vars.representation(var)
    }

    pub fn bind(&mut self, var: Var, scope: ScopeId, mut image: Image<'a>) {
        if self.uses(var, scope) > 1 && matches!(image, Image::Deferred(..)) {
            image = Image::Atom(self.realise(image));
        }
        let known = self.representation(var, scope);
        match &mut image {
            Image::Atom(atom) => self.facts.vars.refine(*atom, known),
            Image::Deferred(_, _, unknown @ Representation::Unknown) => *unknown = known,
            Image::Deferred(..) | Image::Label(_) => {}
        }
        self.scopes[scope].images[var] = image;
    }

    fn image(&self, atom: Atom, scope: ScopeId) -> Image<'a> {
        atom.var().map_or(Image::Atom(atom), |var| self.scopes[scope].images[var])
    }

    pub fn realise(&mut self, image: Image<'a>) -> Atom {
        match image {
            Image::Atom(atom) => self.facts.resolve(atom),
            Image::Deferred(thunk, scope, representation) => {
                let thunk = descend(|| self.thunk(thunk, scope));
                let atom = self.emit(thunk);
                self.facts.vars.refine(atom, representation);
                atom
            }
            Image::Label(_) => unreachable!("a label is no value"),
        }
    }

    pub fn realise_all(&mut self, images: &[Image<'a>]) -> Vec<Atom> {
        images.iter().map(|&image| self.realise(image)).collect()
    }

    pub fn emit(&mut self, value: Expr) -> Atom {
        if let View::Atom(atom) = value.view() {
            return atom;
        }
        if let Some(known) = self.facts.recent.result_of(&value) {
            return known.into();
        }
        if let Some(order) = self.facts.recent.mirror_of(&value) {
            let negation = Op::Arithmetic(Arithmetic::Subtract);
            return self.emit(Expr::new(negation, [Atom::int(0), order.into()], value.span));
        }
        let var = self.facts.fresh(Fact::of(&value), representation_of(&value, &self.facts.vars));
        self.facts.recent.note_step(var, &value, value.is_total(self.program.mode));
        match value.view() {
            View::Force(thunk) if self.program.forces_once() => {
                self.facts.learn(thunk, Fact::Same(var.into()))
            }
            View::Arithmetic { left, right, .. } => {
                [left, right].into_iter().for_each(|it| self.facts.learn_int(it))
            }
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
        let mut params = Vec::with_capacity(old.params.len());
        for &param in &old.params {
            let new = self.facts.fresh(Fact::Unknown, self.representation(param, scope));
            self.scopes[scope].images[param] = Image::Atom(new.into());
            params.push(new);
        }
        let block = self.nested(|this| {
            learn(&mut this.facts, &params);
            this.steps(&old.lets, &old.tail, scope)
        });
        block.with_params(params)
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
        for Let { var, value: old } in lets {
            if old.suspended().is_some() {
                self.bind(*var, scope, Image::Deferred(old, scope, Representation::Unknown));
                continue;
            }
            let value = self.aside(|this| this.expr(old, scope));
            if value.op.leaves() {
                return Some(value);
            }
            let atom = self.emit(value);
            if let View::Force(thunk) = old.view()
                && let Image::Deferred(.., representation) = self.image(thunk, scope)
            {
                self.facts.vars.refine(atom, representation);
            }
            self.bind(*var, scope, Image::Atom(atom));
        }
        None
    }

    /// A thunk, or its value if that costs no more to make.
    fn thunk(&mut self, old: &'a Expr, scope: ScopeId) -> Expr {
        let mut body = self.suspended_body(old, scope);
        if let ([], View::Force(atom)) = (&body.lets[..], body.tail.view()) {
            return Expr::atom(atom);
        }
        if is_cheap(&body, self.program.mode) && body.exprs().all(|expr| expr.op != Op::Force) {
            self.lets.append(&mut body.lets);
            return body.tail.take();
        }
        self.suspend(old, body, scope)
    }

    fn suspended_body(&mut self, old: &'a Expr, scope: ScopeId) -> Block {
        let body = old.suspended().expect("it is a thunk");
        self.aside(|this| this.block(body, scope, |facts, _| facts.recent.note_call()))
    }

    fn suspend(&self, old: &Expr, body: Block, scope: ScopeId) -> Expr {
        Expr::nest(old.op.clone(), [body], self.place(old.span, scope))
    }

    fn place(&self, span: Span, scope: ScopeId) -> Span {
        self.scopes[scope].call_site.filter(|_| !self.is_users(span)).unwrap_or(span)
    }

    pub fn is_users(&self, span: Span) -> bool {
        span != Span::NOWHERE && !self.program.prelude.contains(span)
    }

    fn expr(&mut self, old: &'a Expr, scope: ScopeId) -> Expr {
        let mut new = self.unstamped(old, scope);
        if new.stamp == Stamp::NONE {
            new.stamp = old.stamp.in_copy(scope.0);
        }
        new
    }

    fn images(&self, atoms: &[Atom], scope: ScopeId) -> SmallVec<[Image<'a>; 6]> {
        atoms.iter().map(|&atom| self.image(atom, scope)).collect()
    }

    fn operands(&mut self, atoms: &[Atom], scope: ScopeId) -> Vec<Atom> {
        atoms.iter().map(|&atom| self.realise(self.image(atom, scope))).collect()
    }

    fn unstamped(&mut self, old: &'a Expr, scope: ScopeId) -> Expr {
        let span = self.place(old.span, scope);
        match old.view() {
            View::Force(atom) => self.force(self.image(atom, scope), span, scope),
            View::Call { function, arguments } => {
                self.call(function, &self.images(arguments, scope), span, scope)
            }
            View::Apply { function, arguments } => {
                let function = self.realise(self.image(function, scope));
                self.apply(function, &self.images(arguments, scope), span, scope)
            }
            View::Closure { function, captured } => {
                let captured = self.operands(captured, scope);
                self.closure(function, captured, span)
            }
            View::Jump { label, arguments } => {
                self.jump(self.scopes[scope].images[label], &self.images(arguments, scope))
            }
            View::Block(block) => self.splice(block, scope),
            View::Thunk { .. } => self.thunk(old, scope),
            View::Join(join) => self.join(join, old.span, scope),
            View::If { then, otherwise, .. } => self.branch(old, [then, otherwise], span, scope),
            View::Match { value, constructors, .. } => {
                let value = self.realise(self.image(value, scope));
                match self.known_arm(constructors, value, old, scope) {
                    Some(arm) => self.splice(arm, scope),
                    None => Expr::new(old.op.clone(), [value], span).with(self.arms(
                        constructors,
                        value,
                        old,
                        scope,
                    )),
                }
            }
            View::Try(attempt) => {
                let mut blocks =
                    vec![self.aside(|this| this.block(attempt.body, scope, |_, _| {}))];
                blocks.extend(
                    attempt.targets.iter().map(|handler| self.block(handler, scope, |_, _| {})),
                );
                Expr::nest(Op::Try, blocks, span)
            }
            View::Recursive(group) => {
                let mut blocks = vec![self.aside(|this| this.block(group.body, scope, |_, _| {}))];
                for Block { tail: thunk, .. } in group.targets {
                    let body = self.suspended_body(thunk, scope);
                    blocks.push(Block::of(self.suspend(thunk, body, scope)));
                }
                Expr::nest(Op::Recursive, blocks, span)
            }
            View::Atom(_)
            | View::Arithmetic { .. }
            | View::Attempt { .. }
            | View::Peek { .. }
            | View::Primitive { .. }
            | View::Construct { .. }
            | View::Cell { .. }
            | View::Fill { .. }
            | View::Suspend { .. }
            | View::Throw { .. }
            | View::Fail { .. }
            | View::Delimit { .. }
            | View::Capture { .. }
            | View::Abort { .. }
            | View::Resume { .. }
            | View::Residual { .. }
            | View::Origin { .. } => {
                let mut new = Expr::new(old.op.clone(), self.operands(&old.operands, scope), span);
                new.blocks =
                    old.blocks.iter().map(|block| self.block(block, scope, |_, _| {})).collect();
                fold(&new).map_or(new, Expr::atom)
            }
        }
    }

    fn force(&mut self, image: Image<'a>, span: Span, scope: ScopeId) -> Expr {
        if let Image::Deferred(thunk, scope, _) = image {
            return self.splice(thunk.suspended().expect("only a thunk is deferred"), scope);
        }
        let atom = self.realise(image);
        match (self.facts.of(atom), self.program.shared_definition(atom)) {
            (_, Some(definition)) if self.is_constant(definition, scope) => {
                self.inline(definition, &[], span, scope)
            }
            (Fact::Unknown, definition) if atom.var().is_some() || definition.is_some() => {
                Expr::force(atom, span)
            }
            _ => Expr::atom(atom),
        }
    }

    fn branch(
        &mut self,
        old: &'a Expr,
        [then, otherwise]: [&'a Block; 2],
        span: Span,
        scope: ScopeId,
    ) -> Expr {
        let Op::If(test) = old.op else { unreachable!("it is an `if`") };
        let mut operands = self.operands(&old.operands, scope);
        if let Test::Is(class) = test {
            operands.retain(|&atom| self.facts.is(class, atom) != Some(true));
        }
        let condition = Condition::of(test, &operands).expect("it has the operands of its test");
        if let Some(outcome) = self.facts.decide(condition) {
            return self.splice(if outcome { then } else { otherwise }, scope);
        }
        let mode = self.program.mode;
        let blocks = [(then, true), (otherwise, false)].map(|(block, outcome)| {
            self.block(block, scope, |facts, _| facts.assume(condition, outcome, mode))
        });
        Expr::new(Op::If(test), operands, span).with(blocks)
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
            self.bind(param, scope, Image::Atom(field));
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

    fn join(&mut self, old: Scope<'a>, span: Span, scope: ScopeId) -> Expr {
        let mut joins = Vec::new();
        for (label, target) in old.bindings() {
            let (destination, single_use) = (self.destination, self.uses(label, scope) == 1);
            let join =
                self.joins.push(Join { target, scope, destination, single_use, label: None });
            self.scopes[scope].images[label] = Image::Label(join);
            joins.push(join);
        }
        // Steps that cannot jump go first, where the targets can use what they establish.
        let inside = old.body;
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
        let (body, mut targets) = (self.block_since(start, tail), Vec::new());
        for join in joins {
            if let Join { target, label: Some(label), .. } = self.joins[join] {
                targets.push((label, self.block(target, scope, |_, _| {})));
            }
        }
        Expr::scope(Op::Join, body, targets, span)
    }

    fn jump(&mut self, label: Image<'a>, arguments: &[Image<'a>]) -> Expr {
        let Image::Label(id) = label else { unreachable!("a jump goes to a label") };
        let Join { target, scope, destination, single_use, label } = self.joins[id];
        let is_trivial = target.lets.is_empty()
            && target.tail.op == Op::Atom
            && target.tail.vars().all(|var| target.params.contains(&var));
        if (single_use || is_trivial) && destination == self.destination {
            for (&param, &argument) in target.params.iter().zip(arguments) {
                self.bind(param, scope, argument);
            }
            return self.splice(target, scope);
        }
        let label =
            label.unwrap_or_else(|| self.facts.fresh(Fact::Unknown, Representation::Unknown));
        self.joins[id].label = Some(label);
        Expr::jump(label, self.realise_all(arguments))
    }
}
