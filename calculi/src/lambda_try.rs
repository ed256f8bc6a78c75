//! The rules of λ^try, by name and by value.

use crate::arena::{Arena, Cause, Shape};
use crate::lambda::{self, Order};
use crate::premise::{Action, Premise, evaluated, normal};
use crate::reduction::Rules;
use crate::rule::Rule;
use ltry_frontend::term::{Term, TermId};

pub(crate) struct LambdaTry(pub Order);

impl Rules for LambdaTry {
    fn examine(&self, arena: &mut Arena, m: TermId) -> Premise<Action> {
        Ok(match arena[m].clone() {
            Term::Throw(_, payload) => {
                if self.0 == Order::ByValue {
                    evaluated(arena, payload, &[0])?;
                }
                Action::Normal(Shape::Jump)
            }
            Term::Try(body, handlers) => match (normal(arena, body, &[0])?, &arena[body]) {
                (Shape::Jump, &Term::Throw(n, payload)) => {
                    match handlers.iter().find(|handler| handler.name == n) {
                        // try throw n(N); C → M[N/x]  if C has catch n(x) = M
                        Some(handler) => {
                            let reduct = arena.substitute(handler.body, payload, handler.payload);
                            Action::Contract(Rule::TryThrow, reduct)
                        }
                        // try throw m(N); C → throw m(N)  if C has no m
                        None => Action::Contract(Rule::TryPass, body),
                    }
                }
                _ if arena.mentions(body, &arena.bound_names(m)) => {
                    Action::Normal(Shape::Waiting(Cause::StuckTry))
                }
                // try H; C → H  if no name of C is free in H
                _ => Action::Contract(Rule::TryNormal, body),
            },
            _ => lambda::examine(arena, m, self.0)?,
        })
    }
}
