//! The first few nodes of a value, for a message. It runs no code.

use crate::bytecode::{ConId, Module};
use crate::heap::{Contents, Heap, View};
use crate::value::Value;
use ltry_frontend::number::{Digits, Float};
use ltry_frontend::source::Span;
use ltry_frontend::term::{Literal, Term, TermId, Terms};

/// The spellings that stand for what has no source.
pub const FUNCTION: &str = "<function>";
pub(crate) const CONTINUATION: &str = "<continuation>";
pub(crate) const PROMPT: &str = "<prompt>";
const HUGE: &str = "<a huge number>";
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
        View::Float(number) => Term::Literal(Literal::Float(Float::new(number))),
        View::Integer(number) if number.len() > CHARACTERS => word(HUGE),
        View::Integer(number) => Term::Literal(Literal::Integer(Digits::of(number.to_big()))),
        View::Array(_) | View::Data(..)
            if let Some(contents) = Contents::of(heap, module, value) =>
        {
            let (listed, width) = (contents.container.listed(), contents.values_per_entry());
            let parts: Vec<_> =
                contents.take(NODES).map(|it| add(heap, module, terms, it, nodes_left)).collect();
            let entry = |entry: &[TermId]| match *entry {
                [only] => only,
                _ => terms.add(Term::Construct(ConId::PAIR, entry.into()), Span::NOWHERE),
            };
            let entries: Vec<_> = parts.chunks(width).map(entry).collect();
            Term::Construct(listed, [terms.add_list(entries.into_iter())].into())
        }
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
        View::Thunk(_) | View::Running | View::Residual(..) | View::Name | View::Array(_) => {
            word(UNFINISHED)
        }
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
