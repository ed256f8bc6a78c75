//! HM+: λ-calculus with a `case` on how a term ended, into which λ^try translates.
//!
//! `Thr (M, n)` is held as a throw. Literals and data, which the published system lacks, take the
//! `Abs` branch, and whatever waits on a variable takes `VarApp`.

pub(crate) mod translation;

use crate::arena::{Arena, Cause, Shape};
use crate::extra::{Extra, Kind};
use crate::lambda::{self, Order};
use crate::premise::{Action, Premise, normal};
use crate::reduction::Rules;
use crate::rule::Rule;
use ltry_frontend::term::{Term, TermId};

pub(crate) struct HmPlus;

impl Rules for HmPlus {
    fn examine(&self, arena: &mut Arena, m: TermId) -> Premise<Action> {
        let Some(Extra { kind, names }) = arena.extra(m).cloned() else {
            return match arena[m] {
                Term::Throw(..) => Ok(Action::Normal(Shape::Jump)),
                _ => lambda::examine(arena, m, Order::ByName),
            };
        };
        Ok(match (kind, &*names, &*arena.parts(m)) {
            (Kind::Case, &[n_t, ..], &[ended, thr, abs, var_app, stuck_app]) => {
                let (rule, branch, bound) = match (normal(arena, ended, &[0])?, &arena[ended]) {
                    // case Thr (M, m) of Thr (xt, nt) -> Mt … → Mt[M/xt][m/nt]
                    (Shape::Jump, &Term::Throw(name, payload)) => {
                        (Rule::C1, arena.rename(thr, name, n_t), payload)
                    }
                    // case y M… of … VarApp xv -> Mv … → Mv[y M…/xv]
                    (Shape::Waiting(Cause::Variable), _) | (_, Term::Var(_)) => {
                        (Rule::C3, var_app, ended)
                    }
                    // case (Stuck M; C) M… of … StuckApp xs -> Ms → Ms[(Stuck M; C) M…/xs]
                    (Shape::Waiting(_), _) => (Rule::C4, stuck_app, ended),
                    // case λy. M of … Abs xa -> Ma … → Ma[λy. M/xa]
                    _ => (Rule::C2, abs, ended),
                };
                let (special, body) = arena.abstraction(branch);
                Action::Contract(rule, arena.substitute(body, bound, special))
            }
            // if n ∈ {n̄} then M else N → M  if n is one of n̄, and N otherwise
            (Kind::IfCaught, [n, caught @ ..], &[yes, no]) => match caught.contains(n) {
                true => Action::Contract(Rule::I1, yes),
                false => Action::Contract(Rule::I2, no),
            },
            // if {n̄} ∈ M then N else P → N  if one of n̄ occurs in M, and P otherwise
            (Kind::IfMentioned, caught, &[tested, yes, no]) => match arena.mentions(tested, caught)
            {
                true => Action::Contract(Rule::I3, yes),
                false => Action::Contract(Rule::I4, no),
            },
            // lookup n in catch n(x) = M → λx. M
            (Kind::Lookup, [n, only], &[handler]) if n == only => {
                Action::Contract(Rule::L3, handler)
            }
            // lookup n in C; catch n(x) = M → λx. M
            (Kind::Lookup, [n, .., last], &[.., handler]) if n == last => {
                Action::Contract(Rule::L1, handler)
            }
            // lookup n in C; catch m(x) = M → lookup n in C
            (Kind::Lookup, [fewer @ .., _], [handlers @ .., _]) => {
                Action::Contract(Rule::L2, arena.add_extra(Kind::Lookup, fewer, handlers))
            }
            // No rule reduces `Stuck M; C`.
            _ => Action::Normal(Shape::Waiting(Cause::StuckTry)),
        })
    }
}
