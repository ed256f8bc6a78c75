//! Calls and applications: which become known calls, and which are inlined.

use super::facts::Fact;
use super::known::Situation;
use super::rebuild::{Destination, Image, Rebuilder, Recursion, ScopeId};
use super::specialise::Caller;
use crate::tree::*;
use ltry_frontend::descend;
use ltry_frontend::source::Span;

/// Sizes, in steps, up to which a function is inlined: always, however much has been already…
const TINY: usize = 6;
/// …at any call, or one that passes a new thunk, where a heavy step counts as several…
const SMALL: usize = 26;
const SMALL_FOR_THUNK: usize = 40;
const HEAVY_STEP: usize = 4;
/// …at a call that passes something known, which its body may take apart…
const MEDIUM: usize = 70;
/// …at its only use…
const LARGE: usize = 300;
/// …and into itself.
const UNROLLED: usize = 22;
/// A function is small beside one that is so many times its size.
const DWARFED: usize = 8;
/// A function takes in no other that would bring it past this bulk or this width, so that it stays
/// well within what the JIT compiles.
const FULL_BULK: usize = 3_500;
const FULL_WIDTH: usize = 112;
/// How many times over the body of an inlined function has its own calls inlined.
const MAX_DEPTH: u32 = 6;

impl<'a> Rebuilder<'a> {
    fn arity(&self, function: FunId) -> usize {
        match self.program.functions.get(function) {
            Some(function) => function.arity(),
            None => self.specialisations.requested_arity(self.program, function),
        }
    }

    pub fn apply(
        &mut self,
        function: Atom,
        arguments: &[Image<'a>],
        span: Span,
        scope: ScopeId,
    ) -> Expr {
        let Fact::Closure(known, captured) = self.facts.of(function).clone() else {
            return Expr::apply(function, &self.realise_all(arguments), span);
        };
        let missing = self.arity(known) - captured.len();
        let (now, later) = arguments.split_at(missing.min(arguments.len()));
        let given: Vec<Image> =
            captured.iter().map(|&atom| Image::Atom(atom)).chain(now.iter().copied()).collect();
        if now.len() < missing {
            let given = self.realise_all(&given);
            return self.closure(known, given, span);
        }
        if later.is_empty() {
            return self.call(known, &given, span, scope);
        }
        let result = self.aside(|this| this.call(known, &given, span, scope));
        if result.op.leaves() {
            return result;
        }
        let result = self.emit(result);
        descend(|| self.apply(result, later, span, scope))
    }

    pub fn call(
        &mut self,
        function: FunId,
        arguments: &[Image<'a>],
        span: Span,
        scope: ScopeId,
    ) -> Expr {
        if self.should_inline(function, arguments, scope) {
            return self.inline(function, arguments, span, scope);
        }
        let arguments = self.realise_all(arguments);
        let (function, arguments) = self.specialise(function, arguments);
        Expr::call(function, arguments, span)
    }

    pub fn closure(&mut self, function: FunId, captured: Vec<Atom>, span: Span) -> Expr {
        let (function, captured) = self.specialise(function, captured);
        Expr::new(Op::Closure(function), captured, span)
    }

    fn specialise(&mut self, original: FunId, arguments: Vec<Atom>) -> (FunId, Vec<Atom>) {
        let Rebuilder { program, summaries, function, .. } = *self;
        let situation = Situation { program, summaries, facts: &self.facts };
        let caller = Caller { situation, function, budget: self.budget };
        self.specialisations.choose(caller, original, arguments)
    }

    fn should_inline(&mut self, function: FunId, arguments: &[Image], scope: ScopeId) -> bool {
        let Some(summary) = self.summaries.get(function) else { return false };
        let (size, uses, depth) = (summary.size, summary.uses, self.scopes[scope].depth);
        if function == self.function {
            let unroll =
                self.recursion == Recursion::Unroll && self.destination != Destination::CALLER;
            return unroll
                && depth == 0
                && size <= UNROLLED
                && self.is_tree_recursion()
                && self.budget.spend(size);
        }
        let is_known = |image: &Image| match *image {
            Image::Atom(atom) => {
                matches!(self.facts.of(atom), Fact::Closure(..) | Fact::Construct(..))
            }
            Image::Deferred(thunk, ..) => {
                thunk.suspended().is_some_and(|body| body.tail.op.allocates())
            }
            Image::Label(_) => false,
        };
        let fits = self.bulk + summary.bulk <= FULL_BULK
            && self.scopes[scope].width + summary.width <= FULL_WIDTH;
        // One that is no more than its call cannot make the caller longer or wider.
        let is_trivial = size == 1 && summary.bulk <= 2 + arguments.len();
        if uses.breaks_loop || depth >= MAX_DEPTH || !fits && !is_trivial || self.can_wait(size) {
            return false;
        }
        // A function that moves to its only use is not copied, and costs nothing.
        let is_inlined =
            if summary.has_one_use() && (depth == 0 || uses.calls == 0) && size <= LARGE {
                depth == 0 && uses.calls == 1 || self.budget.spend(size)
            } else {
                let passes_thunk = arguments.iter().any(|it| matches!(it, Image::Deferred(..)));
                let limit = if passes_thunk { SMALL_FOR_THUNK } else { SMALL };
                let is_worth_it = size + HEAVY_STEP * summary.heavy_steps <= limit
                    || size <= MEDIUM && arguments.iter().any(is_known);
                size <= TINY && depth == 0 || is_worth_it && self.budget.spend(size)
            };
        self.bulk += if is_inlined { summary.bulk } else { 0 };
        is_inlined
    }

    /// Whether this function is about to move to its only call, and is small beside a callee of this
    /// size. A later round can inline that there, and along a chain of such functions it would
    /// otherwise be rebuilt at every link.
    fn can_wait(&self, callee_size: usize) -> bool {
        let own = &self.summaries[self.function];
        own.has_one_use()
            && own.uses.calls == 1
            && !own.uses.breaks_loop
            && callee_size > MEDIUM.max(DWARFED * own.size)
    }

    /// Whether it calls itself more than once on the way to a result, and nothing else. Other calls
    /// would cost more than unrolling saves, and the JIT makes loops of a single recursive one.
    fn is_tree_recursion(&self) -> bool {
        let (body, mut nested_calls) = (&self.program.functions[self.function].body, 0);
        body.visit_blocks(&mut |block| {
            nested_calls +=
                block.lets.iter().filter(|it| matches!(it.value.op, Op::Call(_))).count()
        });
        nested_calls > 1
            && !body.any(|expr| {
                expr.op == Op::Apply
                    || matches!(expr.op, Op::Call(callee) if callee != self.function)
            })
    }

    /// Whether a shared definition only builds a little data, which is as good built at each mention.
    pub fn is_constant(&self, definition: FunId, scope: ScopeId) -> bool {
        let summary = &self.summaries[definition];
        let builds = |expr: &Expr| matches!(expr.op, Op::Atom | Op::Construct(_) | Op::Closure(_));
        !summary.uses.breaks_loop
            && summary.size <= SMALL
            && self.scopes[scope].depth < MAX_DEPTH
            && self.program.functions[definition].body.exprs().all(builds)
    }

    pub fn inline(
        &mut self,
        function: FunId,
        arguments: &[Image<'a>],
        span: Span,
        caller: ScopeId,
    ) -> Expr {
        let call_site = Some(span).filter(|&span| self.is_users(span));
        let scope = self.open_scope(function, Some(caller), call_site);
        let body = &self.program.functions[function].body;
        for (&param, &argument) in body.params.iter().zip(arguments) {
            self.bind(param, scope, argument);
        }
        self.splice(body, scope)
    }
}
