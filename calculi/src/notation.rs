//! How the forms that no source holds are written.

use crate::arena::{Arena, abstraction};
use crate::extra::{Extra, Kind};
use crate::options::Evaluator;
use ltry_frontend::print::{Extension, Layout, Level, Place, Presentation, Printer, Symbol};
use ltry_frontend::term::{NameId, Term, TermId};

/// Past this size the second and third of a `case`'s equal branches are written `…`, because
/// writing them out triples the text at each level of nesting.
const LARGEST_REPEATED_BRANCH: u64 = 10;

pub(crate) fn source(arena: &Arena, m: TermId) -> String {
    presented(arena, m, None)
}

pub(crate) fn presented(arena: &Arena, m: TermId, presentation: Option<&Presentation>) -> String {
    let notation = Notation { arena, evaluator: Evaluator::Rules };
    Printer { extension: Some(&notation), presentation, ..Printer::default() }
        .print(&arena.terms, m)
        .text
}

pub(crate) struct Notation<'a> {
    pub arena: &'a Arena,
    pub evaluator: Evaluator,
}

impl Extension for Notation<'_> {
    fn lay_out(&self, node: &Term, origin: Option<TermId>, layout: &mut Layout) -> bool {
        match (origin.and_then(|id| Some((id, self.arena.extra(id)?))), node) {
            (Some((id, extra)), Term::Construct(_, parts)) => self.extra(id, extra, parts, layout),
            (_, &Term::Throw(name, payload)) if self.evaluator == Evaluator::HmPlus => {
                tagged_pair("Thr (", payload, name, layout);
            }
            _ => return false,
        }
        true
    }
}

impl Notation<'_> {
    fn extra(&self, origin: TermId, extra: &Extra, parts: &[TermId], layout: &mut Layout) {
        let Extra { kind, names } = extra;
        match kind {
            Kind::Case => self.case(origin, names, parts, layout),
            Kind::IfCaught => {
                layout.reaching_right().text("if ").symbol(Symbol::Name(names[0])).text(" ∈ ");
                set(&names[1..], layout);
                branches(parts[0], parts[1], layout);
            }
            Kind::IfMentioned => {
                set(names, layout.reaching_right().text("if "));
                layout.text(" ∈ ").term(parts[0], Place::DELIMITED);
                branches(parts[1], parts[2], layout);
            }
            Kind::Lookup => {
                layout.taking_catches().text("lookup ").symbol(Symbol::Name(names[0]));
                catch_block(" in catch ", &names[1..], parts, layout);
            }
            Kind::Stuck => {
                layout.taking_catches().text("Stuck ").term(parts[0], Place::BEFORE_CATCH);
                catch_block("; catch ", names, &parts[1..], layout);
            }
            Kind::Left => tagged_pair("Left (", parts[0], names[0], layout),
            Kind::Right => _ = layout.text("Right ").term(parts[0], Place::ARGUMENT),
            Kind::Prompt => _ = layout.text("#").term(parts[0], Place::ARGUMENT),
            Kind::Sequence => {
                enclosed(["{", " : ", "}"], parts, Place::operand(Level::Any), layout)
            }
            Kind::State => enclosed(["⟨", ", ", "⟩"], parts, Place::DELIMITED, layout),
        }
    }

    fn case(&self, origin: TermId, names: &[NameId], parts: &[TermId], layout: &mut Layout) {
        let bound: Vec<_> = names.iter().map(|&n| (layout.binder(), Symbol::Name(n))).collect();
        layout.at_level(Level::Keyword).scope(&bound[1..], |layout| {
            layout.text("case ").term(parts[0], Place::DELIMITED).text(" of Thr (");
            let ((x_t, on_throw), payload) =
                (abstraction(&layout.terms()[parts[1]]), layout.binder());
            layout.declare(payload).text(", ").declare(bound[0].0).text(") -> ");
            layout.scope(&[(payload, Symbol::Var(x_t)), bound[0]], |layout| {
                layout.term(on_throw, Place::DELIMITED);
            });
            let (_, repeated) = self.arena.abstraction(self.arena.at(origin, &[2]));
            let is_short = self.arena.size(repeated) <= LARGEST_REPEATED_BRANCH;
            for (label, &branch) in
                [" | Abs ", " | VarApp ", " | StuckApp "].iter().zip(&parts[2..])
            {
                let (x, body) = abstraction(&layout.terms()[branch]);
                if branch == parts[2] || is_short {
                    layout.text(label).bind(x, " -> ", body, Place::DELIMITED);
                } else {
                    layout.text(label).text("…");
                }
            }
            layout.text(" end");
        });
    }
}

fn catch_block(opening: &'static str, names: &[NameId], block: &[TermId], layout: &mut Layout) {
    for (index, (&name, &handler)) in names.iter().zip(block).enumerate() {
        let place = if index + 1 == names.len() { Place::DELIMITED } else { Place::BEFORE_CATCH };
        let (x, body) = abstraction(&layout.terms()[handler]);
        layout.text(if index == 0 { opening } else { "; catch " }).symbol(Symbol::Name(name));
        layout.text("(").bind(x, ") = ", body, place);
    }
}

fn tagged_pair(opening: &'static str, payload: TermId, name: NameId, layout: &mut Layout) {
    layout.at_level(Level::Keyword).text(opening).term(payload, Place::DELIMITED);
    layout.text(", ").symbol(Symbol::Name(name)).text(")");
}

fn enclosed(
    [open, separator, close]: [&'static str; 3],
    parts: &[TermId],
    place: Place,
    layout: &mut Layout,
) {
    layout.text(open);
    for (index, &part) in parts.iter().enumerate() {
        layout.text(if index == 0 { "" } else { separator }).term(part, place);
    }
    layout.text(close);
}

fn set(names: &[NameId], layout: &mut Layout) {
    for (index, &name) in names.iter().enumerate() {
        layout.text(if index == 0 { "{" } else { ", " }).symbol(Symbol::Name(name));
    }
    layout.text("}");
}

fn branches(yes: TermId, no: TermId, layout: &mut Layout) {
    let last = layout.last(Level::Any);
    layout.text(" then ").term(yes, Place::DELIMITED).text(" else ").term(no, last);
}
