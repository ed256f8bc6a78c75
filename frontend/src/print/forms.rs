//! How each form of term and pattern is written.

use super::layout::{Binder, Layout, Level, Part, Piece, Place, Symbol};
use crate::constructor::{ConId, Constructor, Notation};
use crate::term::{Demand, Handler, Literal, Pattern, PatternId, Term, TermId, VarId};

impl<'t> Layout<'t> {
    pub(super) fn node(&mut self, id: TermId) {
        let terms = self.terms;
        match &terms[id] {
            Term::Var(var) => _ = self.symbol(Symbol::Var(*var)),
            Term::Def(def, _) => self.push(Piece::Global(&terms.defs[*def].spelling)).implicit(id),
            Term::Builtin(builtin, _) => self.push(Piece::Global(builtin.spelling())).implicit(id),
            Term::Literal(literal) => self.literal(literal),
            Term::Lambda(var, body) => self.lambda(*var, *body),
            Term::Apply(function, argument) => {
                self.at_level(Level::Application);
                self.term(*function, Place::operand(Level::Application)).arguments(&[*argument]);
            }
            Term::Let(Demand::ByStrategy, x, bound, body) => self.let_in("let ", *x, *bound, *body),
            Term::Let(Demand::Now, x, bound, body) => self.let_in("let !", *x, *bound, *body),
            Term::LetRec(bindings, body) => self.recursive_let(bindings, *body),
            Term::Fix(var, body) => {
                let last = self.reaching_right().last(Level::Any);
                self.text("fix ").bind(*var, ". ", *body, last);
            }
            Term::If(test, yes, no) => {
                let last = self.reaching_right().last(Level::Any);
                self.text("if ").term(*test, Place::DELIMITED);
                self.text(" then ").term(*yes, Place::DELIMITED).text(" else ").term(*no, last);
            }
            Term::Case(scrutinee, arms) => self.case(*scrutinee, arms),
            Term::Construct(con, fields) => self.construct(id, *con, fields),
            Term::Binary(operator, left, right, _) => {
                let [left_level, level, right_level] = operator.levels();
                let last = self.at_level(level).last(right_level);
                self.term(*left, Place::operand(left_level)).implicit(id);
                self.push(Piece::Operator(*operator)).term(*right, last);
            }
            Term::Negate(operand) => {
                self.at_level(Level::Negation);
                self.text("-").term(*operand, Place::operand(Level::Keyword));
            }
            Term::Throw(name, payload) => {
                self.at_level(Level::Keyword).text("throw ").symbol(Symbol::Name(*name));
                self.text("(").term(*payload, Place::DELIMITED).text(")");
            }
            Term::Try(body, handlers) => self.try_block(*body, handlers),
            Term::Control(control) => self.control(control),
        }
    }

    fn implicit(&mut self, id: TermId) {
        for index in 0..self.terms[id].mentioned_names().len() {
            self.push(Piece::Implicit(id, index as u32));
        }
    }

    fn literal(&mut self, literal: &'t Literal) {
        if literal.is_negative() {
            self.at_level(Level::Negation);
        }
        self.push(Piece::Literal(literal));
    }

    pub(super) fn arguments(&mut self, arguments: &[TermId]) {
        for &argument in arguments {
            self.text(" ").term(argument, Place::ARGUMENT);
        }
    }

    pub(super) fn binders(
        &mut self,
        symbols: impl IntoIterator<Item = Symbol>,
    ) -> Vec<(Binder, Symbol)> {
        symbols.into_iter().map(|symbol| (self.binder(), symbol)).collect()
    }

    fn lambda(&mut self, first: VarId, mut body: TermId) {
        let last = self.reaching_right().last(Level::Any);
        let mut bound = self.binders([Symbol::Var(first)]);
        if self.is_nameless {
            self.text("λ. ").scope(&bound, |layout| _ = layout.term(body, last));
            return;
        }
        self.text("λ").declare(bound[0].0);
        while let Term::Lambda(var, inner) = self.terms[body]
            && !self.is_located(body)
            && self.abbreviation(body).is_none()
        {
            let binder = self.binder();
            self.text(" ").declare(binder);
            bound.push((binder, Symbol::Var(var)));
            body = inner;
        }
        self.text(". ").scope(&bound, |layout| _ = layout.term(body, last));
    }

    pub(super) fn let_in(
        &mut self,
        keyword: &'static str,
        var: VarId,
        bound: TermId,
        body: TermId,
    ) {
        let (last, binder) = (self.reaching_right().last(Level::Any), self.binder());
        self.text(keyword).declare(binder);
        self.text(" = ").term(bound, Place::DELIMITED).text(" in ");
        self.scope(&[(binder, Symbol::Var(var))], |layout| _ = layout.term(body, last));
    }

    fn recursive_let(&mut self, bindings: &[(VarId, TermId)], body: TermId) {
        let last = self.reaching_right().last(Level::Any);
        let bound = self.binders(bindings.iter().map(|&(var, _)| Symbol::Var(var)));
        self.scope(&bound, |layout| {
            for (index, (&(binder, _), &(_, term))) in bound.iter().zip(bindings).enumerate() {
                layout.text(if index == 0 { "let rec " } else { "; " }).declare(binder);
                layout.text(" = ").term(term, Place::DELIMITED);
            }
            layout.text(" in ").term(body, last);
        });
    }

    fn case(&mut self, scrutinee: TermId, arms: &[(PatternId, TermId)]) {
        self.at_level(Level::Keyword).text("case ").term(scrutinee, Place::DELIMITED);
        for (index, &(pattern, body)) in arms.iter().enumerate() {
            let bound = self.binders(self.terms.pattern_vars(pattern).into_iter().map(Symbol::Var));
            let first = bound.first().map_or(Binder(0), |&(binder, _)| binder);
            self.text(if index == 0 { " of " } else { " | " });
            self.push(Piece::Part(Part::Arm(pattern, first), Place::DELIMITED)).text(" -> ");
            self.scope(&bound, |layout| _ = layout.term(body, Place::DELIMITED));
        }
        self.text(if arms.is_empty() { " of end" } else { " end" });
    }

    fn try_block(&mut self, body: TermId, handlers: &[Handler]) {
        let bound = self.binders(handlers.iter().map(|handler| Symbol::Name(handler.name)));
        self.taking_catches().text("try ");
        self.scope(&bound, |layout| _ = layout.term(body, Place::BEFORE_CATCH));
        for (index, (handler, &(binder, _))) in handlers.iter().zip(&bound).enumerate() {
            let is_last = index + 1 == handlers.len();
            let place = if is_last { Place::DELIMITED } else { Place::BEFORE_CATCH };
            self.text("; catch ").declare(binder).text("(");
            self.bind(handler.payload, ") = ", handler.body, place);
        }
    }

    fn construct(&mut self, id: TermId, con: ConId, fields: &[TermId]) {
        let Constructor { notation, labels, .. } = &self.terms.constructors[con];
        match notation {
            Notation::Named(spelling) if !labels.is_empty() => {
                self.at_level(Level::Application).push(Piece::Global(spelling));
                for (index, (label, &field)) in labels.iter().zip(fields).enumerate() {
                    self.text(if index == 0 { " { " } else { ", " }).push(Piece::Verbatim(label));
                    self.text(" = ").term(field, Place::DELIMITED);
                }
                self.text(" }");
            }
            Notation::Named(spelling) => {
                if !fields.is_empty() {
                    self.at_level(Level::Application);
                }
                self.push(Piece::Global(spelling)).arguments(fields);
            }
            Notation::Tuple => self.sequence("(", fields.iter().map(|&id| Part::Term(id)), ")"),
            Notation::Nil => _ = self.text("[]"),
            Notation::Cons if self.ends_in_nil(id) => {
                self.text("[").list_cells(id);
                self.text("]");
            }
            Notation::Cons => self.at_level(Level::Join).cons_cells(id),
        }
    }

    fn sequence(
        &mut self,
        open: &'static str,
        parts: impl Iterator<Item = Part>,
        close: &'static str,
    ) {
        self.text(open);
        for (index, part) in parts.enumerate() {
            if index > 0 {
                self.text(", ");
            }
            self.push(Piece::Part(part, Place::DELIMITED));
        }
        self.text(close);
    }

    fn cell(&self, id: TermId) -> Option<(TermId, TermId)> {
        match &self.terms[id] {
            Term::Construct(ConId::CONS, fields) => Some((fields[0], fields[1])),
            _ => None,
        }
    }

    fn ends_in_nil(&self, mut id: TermId) -> bool {
        while let Some((_, tail)) = self.cell(id) {
            id = tail;
        }
        matches!(self.terms[id], Term::Construct(ConId::NIL, _))
    }

    pub(super) fn list_cells(&mut self, id: TermId) {
        let Some((head, tail)) = self.cell(id) else { return };
        self.term(head, Place::DELIMITED);
        if self.cell(tail).is_some() {
            self.text(", ").push(Piece::Part(Part::ListTail(tail), Place::DELIMITED));
        }
    }

    pub(super) fn cons_cells(&mut self, id: TermId) {
        let Some((head, tail)) = self.cell(id) else { return };
        let rest = if self.cell(tail).is_some() { Part::ConsTail(tail) } else { Part::Term(tail) };
        let last = self.last(Level::Join);
        self.term(head, Place::operand(Level::Sum)).text(" :: ").push(Piece::Part(rest, last));
    }

    pub(super) fn pattern(&mut self, id: PatternId) {
        let terms = self.terms;
        match &terms.patterns[id] {
            Pattern::Wildcard => _ = self.text("_"),
            Pattern::Var(var) => self.pattern_variable(*var),
            Pattern::As(var, inner) => {
                self.pattern_variable(*var);
                self.text("@").push(Piece::Part(Part::Pattern(*inner), Place::ARGUMENT));
            }
            Pattern::Or(alternatives) => {
                self.at_level(Level::Any);
                for (index, &alternative) in alternatives.iter().enumerate() {
                    self.text(if index == 0 { "" } else { " | " });
                    self.push(Piece::Part(Part::Pattern(alternative), Place::operand(Level::Or)));
                }
            }
            Pattern::Literal(literal) => self.literal(literal),
            Pattern::Construct(con, fields) => match &terms.constructors[*con].notation {
                Notation::Named(spelling) => {
                    if !fields.is_empty() {
                        self.at_level(Level::Application);
                    }
                    self.push(Piece::Verbatim(spelling));
                    for &field in fields {
                        self.text(" ").push(Piece::Part(Part::Pattern(field), Place::ARGUMENT));
                    }
                }
                Notation::Tuple => {
                    self.sequence("(", fields.iter().map(|&p| Part::Pattern(p)), ")")
                }
                Notation::Nil | Notation::Cons => self.list_pattern(id),
            },
        }
    }

    /// Only a forged file has a variable that the first alternative lacks.
    fn pattern_variable(&mut self, var: VarId) {
        match self.pattern_binders.get(&var) {
            Some(&binder) => self.declare(binder),
            None => self.text("_"),
        };
    }

    fn list_pattern(&mut self, mut rest: PatternId) {
        let mut heads = Vec::new();
        while let Pattern::Construct(ConId::CONS, fields) = &self.terms.patterns[rest] {
            heads.push(Part::Pattern(fields[0]));
            rest = fields[1];
        }
        if matches!(self.terms.patterns[rest], Pattern::Construct(ConId::NIL, _)) {
            return self.sequence("[", heads.into_iter(), "]");
        }
        self.at_level(Level::Join);
        for head in heads {
            self.push(Piece::Part(head, Place::operand(Level::Sum))).text(" :: ");
        }
        self.push(Piece::Part(Part::Pattern(rest), Place::operand(Level::Join)));
    }
}
