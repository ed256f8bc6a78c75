//! Which handlers a function has pushed at each instruction. It proves that they are balanced.

use super::verify::{Invalid, complaint, require};
use super::{Flow, Function, Handling, Instr, Label};
use ltry_frontend::index::Id;

/// The handlers that a function has pushed, as the landing of the innermost. The context at a
/// landing is that of the handlers outside it.
#[derive(Clone, Copy, PartialEq)]
struct Handlers {
    innermost: Option<Label>,
    depth: u32,
    /// A landing further out, placed as in a skew-binary list so that any `Pop` takes few steps.
    shortcut: Option<Label>,
}

type Contexts = [Option<Handlers>];

impl Handlers {
    const NONE: Handlers = Handlers { innermost: None, depth: 0, shortcut: None };

    fn outside(landing: Option<Label>, contexts: &Contexts) -> Handlers {
        landing.and_then(|landing| contexts[landing.index()]).unwrap_or(Handlers::NONE)
    }

    fn pushed(self, landing: Label, contexts: &Contexts) -> Handlers {
        let far = Handlers::outside(self.shortcut, contexts);
        let farther = Handlers::outside(far.shortcut, contexts);
        let doubles = self.depth > 0 && self.depth - far.depth == far.depth - farther.depth;
        let shortcut = if doubles { far.shortcut } else { Some(landing) };
        Handlers { innermost: Some(landing), depth: self.depth + 1, shortcut }
    }

    fn popped_to(mut self, depth: u32, contexts: &Contexts) -> Handlers {
        while self.depth > depth {
            let far = Handlers::outside(self.shortcut, contexts);
            self =
                if far.depth >= depth { far } else { Handlers::outside(self.innermost, contexts) };
        }
        self
    }
}

/// For each instruction, the landing of the innermost handler that the function has pushed.
pub(super) fn landings(function: &Function) -> Result<Vec<Option<Label>>, Invalid> {
    let code = &function.code;
    let mut contexts: Vec<Option<Handlers>> = vec![None; code.len()];
    let is_landing = |index: usize| matches!(code[index], Instr::Catch { .. });
    contexts[0] = Some(Handlers::NONE).filter(|_| !is_landing(0));
    let mut step = |index: usize| {
        let instr = &code[index];
        let here = contexts[index].ok_or("the instruction cannot be reached")?;
        require(
            here.innermost.is_none_or(|landing| landing.index() > index),
            "a landing comes before code that it covers",
        )?;
        require(
            instr.flow() != Flow::Returns || here.depth == 0,
            "the function returns with a handler pushed",
        )?;
        let after = match instr.handling() {
            Handling::Keeps => here,
            Handling::Inspects(count) => {
                require((1..=here.depth).contains(&count), "too few handlers are pushed")?;
                here
            }
            Handling::Pops(count) => {
                require(count <= here.depth, "too few handlers are pushed")?;
                here.popped_to(here.depth - count, &contexts)
            }
            Handling::Pushes(landing) => {
                require(
                    is_landing(landing.index())
                        && contexts[landing.index()].replace(here).is_none(),
                    "a handler needs a `Catch` of its own",
                )?;
                here.pushed(landing, &contexts)
            }
        };
        let mut successors = Vec::from_iter(instr.falls_through().then_some(index + 1));
        instr.targets(|target| successors.push(target.index()));
        successors.into_iter().try_for_each(|next| {
            require(!is_landing(next), "only a throw may reach a `Catch`")?;
            require(
                *contexts[next].get_or_insert(after) == after,
                "paths with different handlers meet",
            )
        })
    };
    (0..code.len())
        .try_for_each(|index| step(index).map_err(|reason| complaint(function, index, reason)))?;
    Ok(contexts.into_iter().flatten().map(|handlers| handlers.innermost).collect())
}
