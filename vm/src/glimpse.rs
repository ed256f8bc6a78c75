//! The first few nodes of a value, for a message. It runs no code.

use crate::bytecode::Module;
use crate::heap::{Heap, View};
use crate::value::Value;
use ltry_frontend::source::Span;
use ltry_frontend::term::{Literal, Term, TermId, Terms};

/// The spellings that stand for what has no source.
pub const FUNCTION: &str = "<function>";
pub(crate) const CONTINUATION: &str = "<continuation>";
pub(crate) const PROMPT: &str = "<prompt>";
pub(crate) const UNFINISHED: &str = "_";
pub(crate) const ELIDED: &str = "…";

/// Also the bound on the recursion.
const NODES: usize = 24;
const CHARACTERS: usize = 200;

pub(crate) fn glimpse(heap: &Heap, module: &Module, value: Value) -> String {
    let constructors = module.terms.constructors.clone();
    let mut terms = Terms { constructors, ..Terms::default() };
    let root = add(heap, module, &mut terms, value, &mut { NODES });
    shortened(ltry_frontend::print::term(&terms, root))
}

fn add(
    heap: &Heap,
    module: &Module,
    terms: &mut Terms,
    value: Value,
    nodes_left: &mut usize,
) -> TermId {
    let mut word = |spelling: &str| Term::Var(terms.vars.push(spelling.into()));
    *nodes_left = nodes_left.saturating_sub(1);
    let term = match heap.view(value) {
        _ if *nodes_left == 0 => word(ELIDED),
        View::Int(number) => Term::Literal(Literal::Int(number)),
        View::Char(character) => Term::Literal(Literal::Char(character)),
        View::String(text) => {
            Term::Literal(Literal::String(text.chars().take(CHARACTERS).collect::<String>().into()))
        }
        View::Closure(_) => word(FUNCTION),
        View::Continuation => word(CONTINUATION),
        View::Prompt(_) => word(PROMPT),
        View::FreeVariable(var) => {
            word(module.terms.vars.get(var).map_or(UNFINISHED, |spelling| spelling))
        }
        View::Thunk(_) | View::Running | View::Residual(..) | View::Name => word(UNFINISHED),
        View::Data(constructor, fields) => Term::Construct(
            constructor,
            fields.iter().map(|&field| add(heap, module, terms, field, nodes_left)).collect(),
        ),
    };
    terms.add(term, Span::NOWHERE)
}

pub(crate) fn shortened(mut text: String) -> String {
    if let Some((cut, _)) = text.char_indices().nth(CHARACTERS) {
        text.replace_range(cut.., ELIDED);
    }
    text
}
