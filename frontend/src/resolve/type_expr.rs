//! Written types.

use super::Resolver;
use crate::diagnostic::{Diagnostic, counted};
use crate::source::Span;
use crate::suggest::{did_you_mean, foreign_value, foreign_word};
use crate::syntax::symbol::{Symbol, Symbols};
use crate::syntax::tree::{Ident, TypeExpr, TypeExprId};
use crate::term::Spelling;
use crate::types::{DataId, Head, Level, TypeId};
use rustc_hash::FxHashMap;

/// The type variables in scope, and what a new one means.
pub(super) enum Variables {
    /// Of this `data` declaration, which has no others.
    Parameters(Ident, FxHashMap<Symbol, TypeId>),
    /// In a signature, each stands for every type.
    Quantified(FxHashMap<Symbol, TypeId>),
    /// In annotations, each stands for one type throughout the source.
    Inferred(FxHashMap<Symbol, TypeId>),
}

impl Default for Variables {
    fn default() -> Self {
        Variables::Inferred(FxHashMap::default())
    }
}

impl Variables {
    pub(super) fn into_spelt(self, symbols: &Symbols) -> Vec<(TypeId, Spelling)> {
        let (Self::Parameters(_, known) | Self::Quantified(known) | Self::Inferred(known)) = self;
        known.into_iter().map(|(symbol, ty)| (ty, symbols[symbol].clone())).collect()
    }
}

impl Resolver<'_> {
    pub(super) fn annotation(&mut self, written: TypeExprId) -> (TypeId, Span) {
        let mut variables = std::mem::take(&mut self.annotation_variables);
        let ty = self.type_expr(written, &mut variables);
        self.annotation_variables = variables;
        (ty, self.tree.types[written].1)
    }

    pub(super) fn type_expr(&mut self, written: TypeExprId, variables: &mut Variables) -> TypeId {
        let (written, span) = &self.tree.types[written];
        let (head, parts) = match written {
            TypeExpr::Var(symbol) => return self.type_variable(*symbol, *span, variables),
            TypeExpr::Named(name, arguments) => match self.data_type(*name, arguments.len(), *span)
            {
                Some(data) => (Head::Data(data), &**arguments),
                None => return self.any_type(variables),
            },
            TypeExpr::Tuple(parts) => (Head::Tuple, &**parts),
            TypeExpr::List(element) => (Head::List, &[*element][..]),
            TypeExpr::Function(from, to) => (Head::Function, &[*from, *to][..]),
            TypeExpr::Fresh(from, to) => (Head::Fresh, &[*from, *to][..]),
            TypeExpr::Box(support, content) => {
                let names = support.iter().map(|&name| self.bound_name(name)).collect();
                (
                    Head::Box(self.declared.annotations.supports.push((names, *span))),
                    &[*content][..],
                )
            }
        };
        let parts: Vec<_> =
            crate::descend(|| parts.iter().map(|&part| self.type_expr(part, variables)).collect());
        self.types.apply(head, &parts)
    }

    /// Stands for a type with an error, and causes no further ones.
    fn any_type(&mut self, variables: &Variables) -> TypeId {
        match variables {
            Variables::Inferred(_) => self.types.unknown(Level(0)),
            _ => self.types.generic(),
        }
    }

    fn type_variable(&mut self, symbol: Symbol, span: Span, variables: &mut Variables) -> TypeId {
        match variables {
            Variables::Quantified(known) => {
                *known.entry(symbol).or_insert_with(|| self.types.generic())
            }
            Variables::Inferred(known) => {
                *known.entry(symbol).or_insert_with(|| self.types.unknown(Level(0)))
            }
            Variables::Parameters(data, known) => {
                known.get(&symbol).copied().unwrap_or_else(|| {
                    let (spelling, owner) = (self.spelling(symbol), self.spelling(data.symbol));
                    let title =
                        format!("the type variable `{spelling}` is not a parameter of `{owner}`");
                    let nearest = did_you_mean(spelling, DataId::BUILT_IN);
                    let hint = nearest
                        .unwrap_or_else(|| format!("declare it: `data {owner} {spelling} = …`"));
                    let error = Diagnostic::error(title).label(span, "").hint(hint);
                    self.report.add(error.maybe_hint(foreign_word(spelling, self.rules.calculus)));
                    self.types.generic()
                })
            }
        }
    }

    fn data_type(&mut self, name: Ident, given: usize, span: Span) -> Option<DataId> {
        let spelling = self.spelling(name.symbol);
        let declared = self.visible().find_map(|scope| scope.types.get(&name.symbol));
        let built_in = DataId::BUILT_IN.iter().position(|built_in| **built_in == **spelling);
        let Some(data) = declared.map(|it| it.0).or(built_in.map(|index| DataId(index as u32)))
        else {
            let known = self.types.data.values().iter().map(|data| &*data.spelling);
            self.report.add_error_with(|| {
                Diagnostic::error(format!("unknown type `{spelling}`"))
                    .label(name.span, "no `data` declares this")
                    .maybe_hint(did_you_mean(spelling, known))
                    .maybe_hint(foreign_value(spelling))
            });
            return None;
        };
        let arity = self.types.data[data].arity;
        if arity != given {
            let title = format!(
                "`{spelling}` takes {}, but is given {given}",
                counted(arity, "type argument")
            );
            let hint = "inside another type or a constructor, an applied type needs parentheses: `(Maybe a)`";
            let error = Diagnostic::error(title).label(span, "");
            self.report.add(error.maybe_hint((given == 0).then_some(hint)));
            return None;
        }
        Some(data)
    }
}
