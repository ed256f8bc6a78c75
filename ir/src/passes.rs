//! The passes, one to a file, and the table that names them.
//!
//! No pass changes a result, which handler runs or the order of output, and none raises time or live
//! data by more than a constant factor. A stuck `try` may finish, and a run that fails or diverges
//! may do so in another way. Each file opens with an example, and with why its pass keeps to this.

mod case_of_case;
mod cheap_eagerness;
mod defer_throws;
mod deforest;
mod eta_expand;
mod hoist_statics;
pub(crate) mod lift_thunks;
mod local_throws;
mod narrow;
mod optimistic;
mod parameters;
mod raise_arity;
mod return_fields;
mod share_constants;
mod simplify;
mod sink;
mod speculate;
mod split_arguments;
mod strict_apply;
mod strictness;
mod tail_modulo_cons;
mod unbox;
mod update_in_place;

use crate::analysis::call_graph::GraphCache;
use crate::tree::{Function, Program};
use std::fmt;

/// What a pass takes for granted.
#[derive(Clone, Copy, PartialEq)]
enum Assumes {
    Nothing,
    /// That no function will get a caller besides those that it has, or copies of them.
    ClosedWorld,
}

/// Answers how many places it rewrote. If none, it has left the call graph as it was.
type Run = fn(&mut Program, &GraphCache) -> usize;

macro_rules! passes {
    ($($variant:ident $name:literal $run:path, $assumes:ident, $summary:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Pass {
            $(#[doc = $summary] $variant,)*
        }

        impl Pass {
            pub const ALL: &[Pass] = &[$(Pass::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Pass::$variant => $name,)* }
            }

            pub fn summary(self) -> &'static str {
                match self { $(Pass::$variant => $summary,)* }
            }

            fn definition(self) -> (Run, Assumes) {
                match self { $(Pass::$variant => ($run, Assumes::$assumes),)* }
            }
        }
    };
}

passes! {
    ShareConstants "share-constants" share_constants::run, Nothing,
        "Evaluates a constant only once, although it has names";
    LocalThrows "local-throws" local_throws::run, Nothing,
        "Turns a throw within its own function into a jump";
    CaseOfCase "case-of-case" case_of_case::run, Nothing,
        "Moves a match into the branches that feed it";
    Simplify "simplify" simplify::run, Nothing,
        "Folds constants, inlines, specialises to known closures and drops dead code";
    Unbox "unbox" unbox::run, ClosedWorld,
        "Drops a constructor that only wraps one value";
    Narrow "narrow" narrow::run, ClosedWorld,
        "Compares at the types that values are seen to have";
    EtaExpand "eta-expand" eta_expand::run, Nothing,
        "Makes the links of a counted chain of closures as they are applied";
    RaiseArity "raise-arity" raise_arity::run, Nothing,
        "Makes one call of a call whose result is applied";
    CheapEagerness "cheap-eagerness" cheap_eagerness::run, ClosedWorld,
        "Drops the forces of values, and the thunks that do next to no work";
    Sink "sink" sink::run, Nothing,
        "Moves an allocation into the branch that needs it";
    Strictness "strictness" strictness::run, ClosedWorld,
        "Evaluates early what is sure to be needed";
    Parameters "parameters" parameters::run, ClosedWorld,
        "Drops parameters that are unused or constant";
    Deforest "deforest" deforest::run, ClosedWorld,
        "Joins a loop that builds a list with one that walks it";
    SplitArguments "split-arguments" split_arguments::run, ClosedWorld,
        "Passes the fields of a tuple or a record in place of the object";
    TailModuloCons "tail-modulo-cons" tail_modulo_cons::run, Nothing,
        "Turns recursion under a constructor into a loop";
    Unroll "unroll" simplify::unroll, Nothing,
        "Inlines a small recursive function into itself";
    DeferThrows "defer-throws" defer_throws::run, ClosedWorld,
        "Runs an accumulator that may throw at once, and delays only the throw";
    Optimistic "optimistic" optimistic::run, ClosedWorld,
        "Evaluates early what might cost space, for as long as little is alive";
    Speculate "speculate" speculate::run, Nothing,
        "Tries a little work in place of making a thunk";
    StrictApply "strict-apply" strict_apply::run, Nothing,
        "Asks an unknown function whether its argument needs a thunk";
    UpdateInPlace "update-in-place" update_in_place::run, ClosedWorld,
        "Changes an array itself where its old version is dead";
    HoistStatics "hoist-statics" hoist_statics::run, Nothing,
        "Allocates constant data once";
    ReturnFields "return-fields" return_fields::run, Nothing,
        "Returns the fields of a tuple or a record in place of the object";
}

impl Pass {
    pub fn named(name: &str) -> Option<Pass> {
        Pass::ALL.iter().copied().find(|pass| pass.name() == name)
    }

    /// Answers how many places it rewrote.
    pub fn run(self, program: &mut Program, cache: &mut GraphCache) -> usize {
        let (run, assumes) = self.definition();
        if assumes == Assumes::ClosedWorld {
            program.raised_arities.clear();
        }
        let rewrites = run(program, cache);
        if rewrites > 0 {
            *cache = GraphCache::default();
        }
        rewrites
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct PassSet(u32);

impl PassSet {
    pub fn contains(self, pass: Pass) -> bool {
        self.0 >> pass as u32 & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl fmt::Debug for PassSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let members = Pass::ALL.iter().filter(|&&pass| self.contains(pass));
        out.debug_set().entries(members.map(|pass| pass.name())).finish()
    }
}

impl FromIterator<Pass> for PassSet {
    fn from_iter<Passes: IntoIterator<Item = Pass>>(passes: Passes) -> PassSet {
        const { assert!(Pass::ALL.len() <= u32::BITS as usize) };
        PassSet(passes.into_iter().fold(0, |set, pass| set | 1 << pass as u32))
    }
}

/// Runs a pass that looks at one function at a time, and adds up its rewrites.
fn each_function(program: &mut Program, pass: impl FnMut(&mut Function) -> usize) -> usize {
    let functions = program.functions.values_mut().iter_mut();
    functions.filter(|function| !function.is_empty()).map(pass).sum()
}
