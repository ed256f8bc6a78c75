//! Where in the user's own code a run is.
//!
//! In the prelude, the place to show is the user's call that led there. A tail call or a thunk leaves
//! no frame of that call, and to keep a record would slow every run. So it is worked out afterwards:
//! the suspects are the user's mentions of anything from which the prelude's own code leads to the
//! current function, and what is on the stack tells them apart.

use super::Machine;
use crate::bytecode::{Executable, FunId, Instr, Kind, Pc};
use crate::references::{Referent, reachable};
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many of the prelude's functions on the stack are gone by.
const FUNCTIONS_WEIGHED: usize = 8;
const SUSPECTS_SHOWN: usize = 4;

pub(crate) struct Place {
    pub span: Span,
    /// Other calls that may just as well be the one.
    alternatives: Vec<Span>,
}

impl Place {
    pub fn at(span: Span) -> Place {
        Place { span, alternatives: Vec::new() }
    }

    pub fn label(&self, diagnostic: Diagnostic, message: impl Into<String>) -> Diagnostic {
        let diagnostic = diagnostic.label(self.span, message);
        self.alternatives.iter().fold(diagnostic, |it, &span| it.label(span, "or else here"))
    }
}

impl Machine<'_> {
    pub(crate) fn place(&self) -> Place {
        let (executable, pc) = (self.executable(), self.pc());
        if pc <= Pc::HALT {
            return Place::at(Span::NOWHERE);
        }
        if let Some(span) = users_span(executable, pc) {
            return Place::at(span);
        }
        let mut trail = Trail { running: vec![executable.site(pc).function], caller: None };
        for (_, call) in self.stack.callers(executable, self.stack.current()) {
            if users_span(executable, call).is_some() {
                trail.caller = Some(call);
                break;
            }
            let function = executable.site(call).function;
            if !trail.running.contains(&function) {
                trail.running.truncate(FUNCTIONS_WEIGHED - 1);
                trail.running.push(function);
            }
        }
        let mut spans = Vec::new();
        for span in trail.suspects(executable, pc).filter_map(|at| mention_span(executable, at)) {
            if !spans.contains(&span) {
                spans.push(span);
            }
            if spans.len() == SUSPECTS_SHOWN {
                break;
            }
        }
        spans.sort_by_key(|span| span.start);
        match spans.split_first() {
            Some((&span, others)) => Place { span, alternatives: others.into() },
            None => Place::at(executable.span(pc)),
        }
    }
}

/// An instruction's place, or else its function's, if that is not in the prelude.
fn users_span(executable: &Executable, pc: Pc) -> Option<Span> {
    [executable.span(pc), executable.function_at(pc).span]
        .into_iter()
        .find(|&span| span != Span::NOWHERE && !executable.module().prelude.contains(span))
}

/// A constant has no place of its own, and so takes that of the instruction that it is for.
fn mention_span(executable: &Executable, pc: Pc) -> Option<Span> {
    let mut rest =
        (pc.0..).map(Pc).take(executable.function_at(pc).code.len() - executable.offset(pc));
    let is_operand = |at| matches!(executable.instr(at), Instr::Load { .. } | Instr::Move { .. });
    let user = rest.find(|&at| !is_operand(at)).unwrap_or(pc);
    users_span(executable, user).or_else(|| users_span(executable, pc))
}

/// What the stack shows.
struct Trail {
    /// The prelude's functions at the top of it, innermost first, and always with the outermost.
    running: Vec<FunId>,
    /// The user's call below them.
    caller: Option<Pc>,
}

/// An instruction of the user's, and something that it refers to.
type Mention = (Pc, Referent);

impl Trail {
    fn suspects(&self, executable: &Executable, pc: Pc) -> impl Iterator<Item = Pc> {
        let module = executable.module();
        let graph = PreludeGraph::of(executable);
        let leading: Vec<_> = self.running.iter().map(|&id| graph.leading_to(id)).collect();
        // Nothing refers to the machine's own functions, so those are passed over.
        let mut suspects = leading
            .iter()
            .map(|leads| Vec::from_iter(graph.mentions.iter().filter(|(_, to)| leads.contains(to))))
            .find(|suspects| !suspects.is_empty())
            .unwrap_or_default();
        let is_caller = |&&(at, _): &&Mention| Some(at) == self.caller;
        if suspects.is_empty() || suspects.iter().any(is_caller) {
            return Vec::from_iter(self.caller).into_iter();
        }
        let mut prefer = |test: &dyn Fn(&Mention) -> bool| {
            if suspects.iter().any(|suspect| test(suspect)) {
                suspects.retain(|suspect| test(suspect));
            }
        };

        // A call that is no tail call would be on the stack, unless it has left a thunk behind.
        if let Some((&outermost, leads)) = self.running.last().zip(leading.last())
            && executable.function(outermost).kind == Kind::Plain
        {
            let is_call = |at| matches!(executable.instr(at), Instr::Call { .. });
            prefer(&|&(at, to)| !(is_call(at) && leads.contains(&to)));
        }
        // A throw that a `try` catches is no failure.
        if let Instr::Throw { spelling, .. } = *executable.instr(pc) {
            let names = &module.terms.names;
            let tries = module.tries.iter().filter(|site| names[site.name] == names[spelling]);
            let tries: Vec<Span> = tries.map(|site| site.span).collect();
            prefer(&|&(at, _)| !tries.iter().any(|span| span.contains(executable.span(at))));
        }
        for functions in self.functions_near_caller(executable) {
            prefer(&|&(at, _)| {
                functions.contains(&Referent::Function(executable.site(at).function))
            });
        }
        for leads in &leading {
            prefer(&|(_, to)| leads.contains(to));
        }
        Vec::from_iter(suspects.into_iter().map(|&(at, _)| at)).into_iter()
    }

    /// What the caller's function can reach in any way, and then what the call itself can reach by
    /// tail calls.
    fn functions_near_caller(&self, executable: &Executable) -> [FxHashSet<Referent>; 2] {
        let module = executable.module();
        let (holder, callees) = match self.caller {
            Some(at) => (executable.site(at).function, Referent::of_instr(executable.instr(at))),
            None => (module.entry, vec![Referent::Function(module.entry)]),
        };
        let tail_callees = |referent| match referent {
            Referent::Function(id) => {
                let code = executable.function(id).code.iter();
                let tail_calls = code.filter(|instr| matches!(instr, Instr::TailCall { .. }));
                tail_calls.flat_map(Referent::of_instr).collect()
            }
            Referent::Static(_) => Vec::new(),
        };
        [
            reachable([Referent::Function(holder)], |referent| referent.referents(module)),
            reachable(callees, tail_callees),
        ]
    }
}

/// The references of a module, split at the edge of the prelude.
struct PreludeGraph {
    /// Those that the user's instructions make.
    mentions: Vec<Mention>,
    /// All the others, from what is referred to back to what refers to it.
    referrers: FxHashMap<Referent, Vec<Referent>>,
}

impl PreludeGraph {
    fn of(executable: &Executable) -> PreludeGraph {
        let module = executable.module();
        let (mut mentions, mut referrers) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for (id, function) in module.functions.iter() {
            for (pc, instr) in (executable.start(id).0..).map(Pc).zip(&function.code) {
                for referent in Referent::of_instr(instr) {
                    match users_span(executable, pc) {
                        Some(_) => mentions.push((pc, referent)),
                        None => referrers.entry(referent).or_default().push(Referent::Function(id)),
                    }
                }
            }
        }
        for object in module.statics.ids().map(Referent::Static) {
            for referent in object.referents(module) {
                referrers.entry(referent).or_default().push(object);
            }
        }
        PreludeGraph { mentions, referrers }
    }

    fn leading_to(&self, function: FunId) -> FxHashSet<Referent> {
        let referrers = |referent| self.referrers.get(&referent).cloned().unwrap_or_default();
        reachable([Referent::Function(function)], referrers)
    }
}
