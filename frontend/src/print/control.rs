//! How the forms of the other control calculi are written.

use super::layout::{Layout, Level, Piece, Place, Symbol};
use crate::term::{Control, Handler, NameId, TermId, VarId};

impl<'t> Layout<'t> {
    pub(super) fn control(&mut self, control: &'t Control) {
        match *control {
            Control::NewPrompt => _ = self.text("newPrompt"),
            Control::PushPrompt(prompt, body) => self.keyword_form("pushPrompt", &[prompt, body]),
            Control::WithSubCont(prompt, f) => self.keyword_form("withSubCont", &[prompt, f]),
            Control::PushSubCont(k, body) => self.keyword_form("pushSubCont", &[k, body]),
            Control::Mu(bound, target, body) => self.name_binder("μ", bound, body, |layout| {
                layout.text(".[").symbol(Symbol::Name(target)).text("] ");
            }),
            Control::Catch { body, constant, continuation, handler } => {
                self.catch_with(body, [constant].into_iter().chain(continuation), handler);
            }
            Control::Signal(constant) => self.keyword_form("throw", &[constant]),
            Control::Box(body) => self.keyword_form("box", &[body]),
            Control::LetBox(var, bound, body) => self.let_in("let box ", var, bound, body),
            Control::Unbox(boxed) => self.keyword_form("unbox", &[boxed]),
            Control::Nu(name, ref annotation, body) => {
                self.name_binder("ν", name, body, |layout| {
                    layout.text(" : ").push(Piece::Text(annotation)).text(". ");
                })
            }
            Control::Choose(abstraction) => self.keyword_form("choose", &[abstraction]),
            Control::Raise(name, payload) => self.named_form("raise ", name, payload),
            Control::Handle(body, ref handlers) => self.handle(body, handlers),
            Control::Mark(name, body) => self.named_form("mark ", name, body),
            Control::Recall(name, k, body) => {
                let last = self.reaching_right().last(Level::Any);
                self.text("recall ").symbol(Symbol::Name(name)).text(" ").bind(k, ". ", body, last);
            }
        }
    }

    fn keyword_form(&mut self, keyword: &'static str, operands: &[TermId]) {
        self.at_level(Level::Keyword).text(keyword).arguments(operands);
    }

    fn named_form(&mut self, keyword: &'static str, name: NameId, operand: TermId) {
        self.at_level(Level::Keyword)
            .text(keyword)
            .symbol(Symbol::Name(name))
            .arguments(&[operand]);
    }

    fn name_binder(
        &mut self,
        letter: &'static str,
        name: NameId,
        body: TermId,
        between: impl FnOnce(&mut Self),
    ) {
        let (last, binder) = (self.reaching_right().last(Level::Any), self.binder());
        self.text(letter).declare(binder).scope(&[(binder, Symbol::Name(name))], |layout| {
            between(layout);
            layout.term(body, last);
        });
    }

    fn catch_with(&mut self, body: TermId, vars: impl Iterator<Item = VarId>, handler: TermId) {
        let last = self.reaching_right().last(Level::Any);
        let bound = self.binders(vars.map(Symbol::Var));
        self.text("catch ").term(body, Place::DELIMITED);
        for (index, &(binder, _)) in bound.iter().enumerate() {
            self.text(if index == 0 { " with λ" } else { " " }).declare(binder);
        }
        self.text(". ").scope(&bound, |layout| _ = layout.term(handler, last));
    }

    fn handle(&mut self, body: TermId, handlers: &[Handler]) {
        self.at_level(Level::Any).term(body, Place::operand(Level::Any));
        for (index, handler) in handlers.iter().enumerate() {
            self.text(if index == 0 { " handle { " } else { " | " });
            self.symbol(Symbol::Name(handler.name)).text(" ");
            self.bind(handler.payload, " -> ", handler.body, Place::DELIMITED);
        }
        self.text(" }");
    }
}
