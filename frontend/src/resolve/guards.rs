//! `case`, whose guards become plain `case`s and `if`s.
//!
//! ```text
//! case M of p if c -> A | q -> B end
//!   ⇒   let !v = M in let next = λ_. case v of q -> B end in
//!       case v of p -> if c then A else next () | _ -> next () end
//! ```

use super::{GuardedCase, Resolver};
use crate::constructor::ConId;
use crate::source::Span;
use crate::syntax::tree::{Arm, ExprId};
use crate::term::{Demand, Pattern, PatternId, Term, TermId, VarId};

struct ResolvedArm {
    pattern: PatternId,
    guard: Option<TermId>,
    body: TermId,
}

impl Resolver<'_> {
    pub(super) fn case(&mut self, scrutinee: ExprId, arms: &[Arm], span: Span) -> TermId {
        let scrutinee = self.expression(scrutinee);
        let resolve = |arm: &Arm| {
            self.scoped(|it| ResolvedArm {
                pattern: it.pattern(arm.pattern),
                guard: arm.guard.map(|guard| it.expression(guard)),
                body: it.expression(arm.body),
            })
        };
        let arms: Vec<ResolvedArm> = arms.iter().map(resolve).collect();
        if arms.iter().all(|arm| arm.guard.is_none()) {
            let arms = arms.iter().map(|arm| (arm.pattern, arm.body)).collect();
            return self.terms.add(Term::Case(scrutinee, arms), span);
        }
        let (value, place) = (self.terms.vars.push("v".into()), self.terms.spans[scrutinee]);
        self.declared.guarded_cases.push(GuardedCase {
            place: span.to(place),
            arms: arms.iter().map(|arm| (arm.pattern, arm.guard.is_some())).collect(),
        });
        let mut runs: Vec<_> = arms.split_inclusive(|arm| arm.guard.is_some()).collect();
        let last = runs.pop_if(|run| run.iter().all(|arm| arm.guard.is_none())).unwrap_or(&[]);
        let mut later = self.run_of_arms(value, last, None, [place, span]);
        for run in runs.into_iter().rev() {
            let (next, unused) =
                (self.terms.vars.push("next".into()), self.terms.vars.push("_".into()));
            self.declared.later_arms.insert(next);
            let function = self.terms.add(Term::Lambda(unused, later), span);
            let tried = self.run_of_arms(value, run, Some(next), [place, span]);
            later = self.terms.add(Term::Let(Demand::ByStrategy, next, function, tried), span);
        }
        self.terms.add(Term::Let(Demand::Now, value, scrutinee, later), span)
    }

    /// Arms of which only the last may have a guard. `next` tries those after them.
    fn run_of_arms(
        &mut self,
        value: VarId,
        run: &[ResolvedArm],
        next: Option<VarId>,
        [place, span]: [Span; 2],
    ) -> TermId {
        let mut arms = Vec::new();
        for &ResolvedArm { pattern, guard, body } in run {
            let Some((guard, next)) = guard.zip(next) else {
                arms.push((pattern, body));
                continue;
            };
            let (otherwise, extent) = (self.go_on(next, span), self.terms.spans[body]);
            arms.push((pattern, self.terms.add(Term::If(guard, body, otherwise), extent)));
            if !matches!(self.terms.patterns[pattern], Pattern::Wildcard | Pattern::Var(_)) {
                arms.push((self.add_pattern(Pattern::Wildcard, span), self.go_on(next, span)));
            }
        }
        let value = self.terms.add(Term::Var(value), place);
        self.unchecked_case(value, arms.into(), span)
    }

    fn go_on(&mut self, next: VarId, span: Span) -> TermId {
        let function = self.terms.add(Term::Var(next), span);
        let unit = self.terms.add(Term::Construct(ConId::UNIT, [].into()), span);
        self.terms.add(Term::Apply(function, unit), span)
    }

    /// A `case` that the source does not write, whose missing and needless arms are no fault of it.
    pub(super) fn unchecked_case(
        &mut self,
        scrutinee: TermId,
        arms: Box<[(PatternId, TermId)]>,
        span: Span,
    ) -> TermId {
        let case = self.terms.add(Term::Case(scrutinee, arms), span);
        self.declared.unwritten_cases.insert(case);
        case
    }
}
