//! Parigot's λμ, by name.
//!
//! A `μ` inside a term first swallows its context, frame by frame, so reduction goes beneath only
//! the outermost one.

use crate::arena::{Arena, Shape};
use crate::lambda::{self, Order};
use crate::premise::{Action, Premise, normal};
use crate::reduction::Rules;
use crate::rule::Rule;
use ltry_frontend::print::Symbol;
use ltry_frontend::term::{Control, Term, TermId};

pub(crate) struct LambdaMu;

impl Rules for LambdaMu {
    fn examine(&self, arena: &mut Arena, m: TermId) -> Premise<Action> {
        match arena[m] {
            Term::Control(Control::Mu(..)) => Ok(Action::Normal(Shape::Jump)),
            _ => lambda::examine(arena, m, Order::ByName),
        }
    }

    fn examine_whole(&self, arena: &mut Arena, m: TermId) -> Premise<Action> {
        let Term::Control(Control::Mu(a, b, body)) = arena[m] else {
            return self.examine(arena, m);
        };
        Ok(match arena[body] {
            // μa.[b] μc.[d] M → μa.([d] M){b/c}
            Term::Control(Control::Mu(c, d, inner)) => {
                let renamed = Control::Mu(a, if d == c { b } else { d }, arena.rename(inner, b, c));
                Action::Contract(Rule::Renaming, arena.control(renamed))
            }
            // μa.[a] M → M  if a is not free in M
            _ if a == b && !arena.mentions(body, &[a]) => Action::Contract(Rule::Erasing, body),
            _ => Action::Normal(normal(arena, body, &[0])?),
        })
    }

    /// `F[μa.C] → μa.C{[a] F[M] / [a] M}`, where `F` is `□ N` or an operation that waits for `□`.
    fn jump(&self, arena: &mut Arena, frame: TermId, path: &[usize]) -> (Rule, TermId) {
        let mu = arena.at(frame, path);
        let a = arena.bound_names(mu)[0];
        let pass_frame = |arena: &mut Arena, command: TermId| {
            arena.map_parts(command, |arena, named| arena.with_subterm(frame, path, named))
        };
        let mu =
            arena.map_parts(mu, |arena, body| arena.rewrite(body, Symbol::Name(a), &pass_frame));
        let names_itself = arena[mu].mentioned_names().contains(&a);
        (Rule::Structural, if names_itself { pass_frame(arena, mu) } else { mu })
    }
}
