//! Type errors: what was expected, what was found, and why.

use super::{Checked, ERRORS_PER_DEFINITION, Inference};
use crate::constructor::{ConId, Notation};
use crate::diagnostic::{Diagnostic, counted};
use crate::source::Span;
use crate::term::{Arithmetic, Def, NameId, Operator, Term, TermId, VarId};
use crate::types::{Clash, DataId, Head, Type, TypeId, TypeWriter};

#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: TypeId,
    pub why: Why,
}

/// The reason for expecting a type.
#[derive(Clone, Copy)]
pub enum Why {
    /// It follows from how things are used elsewhere.
    Uses,
    Signature(Span),
    Condition,
    Operand(Operator),
    /// The other operand of a comparison.
    Compared(TermId),
    /// The function, and its type.
    Argument(TermId, TypeId),
    /// The branch that settled the type.
    Branch(TermId),
    /// The element that settled the type.
    Element(TermId),
    Field(ConId),
    Payload(NameId),
    /// Of a definition, a division or a built-in function that throws to the name.
    ImplicitPayload(NameId),
    /// The value that a pattern is matched with, and its type.
    Scrutinee(TermId, TypeId),
    /// An earlier alternative of the pattern binds this variable too.
    Alternative(VarId),
}

impl Why {
    /// The reason that still holds for a part of the type.
    pub fn for_part(self) -> Why {
        match self {
            Why::Condition | Why::Field(_) | Why::Operand(_) => Why::Uses,
            _ => self,
        }
    }
}

impl Inference<'_> {
    pub(super) fn expect(&mut self, found: TypeId, expected: Expected, span: Span) -> Checked {
        self.place = span;
        match self.types.unify(found, expected.ty) {
            Ok(()) => {}
            Err(Clash::Limit(limit)) => return Err(limit),
            Err(Clash::Infinite) => self.complain(|it| it.infinite(found, expected.ty, span)),
            Err(Clash::Different) => self.complain(|it| it.different(found, expected, span)),
        }
        while let Some((left, right)) = self.types.equal_supports.pop() {
            self.effects.equate(left, right, span);
        }
        Ok(())
    }

    pub(super) fn complain(&mut self, describe: impl FnOnce(&Self) -> Diagnostic) {
        self.errors_here += 1;
        if self.errors_here <= ERRORS_PER_DEFINITION {
            self.report.add(describe(self));
        }
    }

    pub(super) fn writer(&self) -> TypeWriter<'_> {
        TypeWriter::brief(&self.types, &self.rigid)
    }

    fn infinite(&self, found: TypeId, expected: TypeId, span: Span) -> Diagnostic {
        let mut writer = self.writer();
        let (expected, found) = (writer.show(expected), writer.show(found));
        let hint = "look for a missing or swapped argument; to run self-application such as `x x`, \
                    start the file with `pragma untyped`";
        Diagnostic::error("this needs an infinite type")
            .label(span, format!("`{expected}` would have to equal `{found}`"))
            .maybe_hint((!self.is_modal()).then_some(hint))
    }

    fn different(&self, found: TypeId, expected: Expected, span: Span) -> Diagnostic {
        let mut writer = self.writer();
        let (wanted, got) = (writer.show(expected.ty), writer.show(found));
        let title = format!("mismatched types: expected `{wanted}`, found `{got}`");
        let here = match expected.why {
            Why::Condition => format!("a condition is a `Bool`, but this is `{got}`"),
            Why::Operand(_) => format!("the operator needs `{wanted}`, but this is `{got}`"),
            Why::Scrutinee(..) => format!("this pattern matches `{got}`"),
            Why::Alternative(var) => {
                format!("an earlier alternative binds `{}` to `{wanted}`", self.terms.vars[var])
            }
            Why::ImplicitPayload(name) => {
                format!("this throws `{}({got})`", self.terms.names[name])
            }
            Why::Field(constructor)
                if let Notation::Named(name) = &self.terms.constructors[constructor].notation =>
            {
                format!("`{name}` takes `{wanted}` here, but this is `{got}`")
            }
            _ => format!("this is `{got}`"),
        };
        let mut error = Diagnostic::error(title).label(span, here);
        let reason = self.reason(expected.why, &mut writer).into_iter();
        for (other, message) in reason.chain(self.payload_origin(span)).filter(|it| it.0 != span) {
            error = error.label(other, message);
        }
        let Some(def) = self.blame_default(found, expected, span) else {
            return error.maybe_hint(self.advice(found, expected));
        };
        let Def { spelling, span, .. } = &self.terms.defs[def];
        error
            .label(*span, "nothing here says which type of number, so it is `Int`")
            .hint(format!("give `{spelling}` a signature with `Float`, `Integer` or `Num a =>`"))
    }

    /// The leftmost parts of two types that cannot be the same, if they are found in a few steps.
    pub(super) fn first_difference(
        &self,
        found: TypeId,
        wanted: TypeId,
    ) -> Option<(TypeId, TypeId)> {
        const MOST_STEPS: usize = 100;
        let mut pending = vec![(found, wanted)];
        for _ in 0..MOST_STEPS {
            let pair @ (found, wanted) = pending.pop()?;
            let is_unknown = |ty| matches!(self.types.view(ty), Type::Unknown(_));
            match (self.types.shape(found), self.types.shape(wanted)) {
                _ if self.types.root(found) == self.types.root(wanted) => {}
                (Some((one, these)), Some((other, those))) if one == other => {
                    pending.extend(these.iter().copied().zip(those.iter().copied()).rev())
                }
                _ if is_unknown(found) || is_unknown(wanted) => {}
                _ => return Some(pair),
            }
        }
        None
    }

    /// The other place that a mismatch involves.
    fn reason(&self, why: Why, writer: &mut TypeWriter) -> Option<(Span, String)> {
        let spans = &self.terms.spans;
        Some(match why {
            Why::Uses | Why::Condition | Why::Operand(_) | Why::Field(_) => return None,
            Why::Alternative(_) => return None,
            Why::Signature(span) => (span, "expected because of this".into()),
            Why::Compared(other) => (spans[other], "it is compared with this".into()),
            Why::Branch(first) => {
                (spans[self.result_of(first)], "every branch has the type of this one".into())
            }
            Why::Element(first) => (spans[first], "the list starts with this element".into()),
            Why::Argument(function, ty) => {
                (spans[function], format!("this has type `{}`", writer.show(ty)))
            }
            Why::Scrutinee(value, ty) => {
                (spans[value], format!("the value matched is `{}`", writer.show(ty)))
            }
            Why::Payload(name) | Why::ImplicitPayload(name) => {
                self.settled_payload(name, writer)?
            }
        })
    }

    fn settled_payload(&self, name: NameId, writer: &mut TypeWriter) -> Option<(Span, String)> {
        let (ty, span) = self.names[name]?;
        Some((
            span,
            format!("`{}` carries `{}` because of this", self.terms.names[name], writer.show(ty)),
        ))
    }

    /// If the culprit is a handler's variable, the throw that gave it its type.
    fn payload_origin(&self, culprit: Span) -> Option<(Span, String)> {
        let (var, span) = self.last_variable?;
        let name = self.payload_names.get(&var).filter(|_| span == culprit)?;
        self.settled_payload(*name, &mut self.writer())
    }

    /// The part of a branch that gives its value.
    fn result_of(&self, mut term: TermId) -> TermId {
        while let Term::Let(.., body)
        | Term::LetRec(_, body)
        | Term::Binary(Operator::Then, _, body, _) = self.terms[term]
        {
            term = body;
        }
        match &self.terms[term] {
            Term::Case(_, arms) if self.declared.unwritten_cases.contains(&term) => {
                arms.first().map_or(term, |&(_, body)| body)
            }
            _ => term,
        }
    }

    fn advice(&self, found: TypeId, expected: Expected) -> Option<&'static str> {
        const ADD: Operator = Operator::Arithmetic(Arithmetic::Add);
        let is = |ty, known| self.head(ty) == self.head(known);
        let is_list = |ty| self.head(ty) == Some(Head::List);
        let is_function = |ty| self.head(ty) == Some(Head::Function);
        let is_box = |ty| matches!(self.head(ty), Some(Head::Box(_)));
        let is_rigid = |ty| matches!(self.types.view(ty), Type::Rigid(_));
        let wanted = expected.ty;
        Some(match expected.why {
            _ if self.are_namesakes(found, wanted) => {
                "two types have this name; one hides the other"
            }
            _ if let Some(advice) = self.advice_on_numbers(found, expected) => advice,
            Why::Signature(_) if is_function(found) && !is_function(wanted) => {
                "the signature has fewer parameters than this"
            }
            _ if is_function(found) && !is_function(wanted) => {
                "this is a function; is an argument missing?"
            }
            _ if is_rigid(found) || is_rigid(wanted) => {
                "a variable in a signature stands for every type, so the definition cannot choose one"
            }
            _ if is_box(found) && !is_box(wanted) => "`unbox` runs a boxed computation",
            _ if is_box(wanted) && !is_box(found) => "`box` makes a computation of it",
            Why::Operand(Operator::Append | ADD) if is(found, TypeId::STRING) => {
                "strings are joined with `^`"
            }
            Why::Operand(Operator::Concat | ADD) if is_list(found) => "lists are joined with `++`",
            Why::Element(_) if is_list(wanted) && !is_list(found) => {
                "the right operand of `::` is a list"
            }
            _ if is(found, TypeId::STRING) && is_list(wanted) => {
                "a `String` is no list; `chars` gives its characters"
            }
            _ if is(found, TypeId::STRING) && is(wanted, TypeId::CHAR) => {
                "a `Char` takes single quotes"
            }
            Why::Operand(_) | Why::Argument(..) if is(wanted, TypeId::STRING) => {
                "`show` turns any value into a `String`"
            }
            _ => return None,
        })
    }

    fn are_namesakes(&self, one: TypeId, other: TypeId) -> bool {
        let (Some(Head::Data(one)), Some(Head::Data(other))) = (self.head(one), self.head(other))
        else {
            return false;
        };
        one != other && self.types.data[one].spelling == self.types.data[other].spelling
    }

    pub(super) fn head(&self, ty: TypeId) -> Option<Head> {
        if let Type::Number(_) = self.types.view(ty) {
            return Some(Head::Data(DataId::INT));
        }
        self.types.shape(ty).map(|(head, _)| head)
    }

    /// `head` has taken `taken` arguments, and is given one more.
    pub(super) fn not_a_function(&mut self, head: TermId, ty: TypeId, taken: usize, extra: TermId) {
        self.complain(|it| {
            let (terms, ty) = (it.terms, it.writer().show(ty));
            let (title, hint) = match (&terms[head], taken) {
                (Term::Construct(constructor, fields), 0) if matches!(terms.constructors[*constructor].notation, Notation::Named(_)) => (
                    format!("this constructor has {}, but is given more", counted(fields.len(), "field")),
                    "a field that is an application needs parentheses",
                ),
                (_, 0) => (
                    format!("`{ty}` is not a function"),
                    "is an operator or a comma missing? `a >> b` evaluates one thing after another",
                ),
                _ => (
                    format!("this function takes {}, but is given more", counted(taken, "argument")),
                    "an argument that is an application needs parentheses, and `a >> b` evaluates one \
                     thing after another",
                ),
            };
            Diagnostic::error(title)
                .label(terms.spans[head], format!("this has type `{ty}`"))
                .label(terms.spans[extra], "so it cannot take this argument")
                .hint(hint)
        });
    }
}
