//! Syntax to resolved terms: every identifier is tied to what binds it.

mod binder;
mod control;
mod declare;
mod expression;
mod names;
mod pattern;
mod type_expr;

use crate::builtin::DIV_BY_ZERO;
use crate::constructor::ConId;
use crate::diagnostic::{Diagnostic, Report};
use crate::index::Table;
use crate::limits::{IMPLICIT_ARGUMENTS, Limit};
use crate::source::Span;
use crate::syntax::symbol::Symbol;
use crate::syntax::tree::{self, Declaration, ExprId, Tree};
use crate::term::{Builtin, DefId, NameId, PatternId, Spelling, Term, TermId, Terms, VarId};
use crate::types::{DataId, SupportId, TypeId, Types};
use crate::unit::{Calculus, FreeVariables, Library};
use rustc_hash::FxHashMap;

/// Declarations that see one another, and hide those of earlier layers.
pub struct Layer {
    pub declarations: Vec<Declaration>,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// Resolved only as far as it is used.
    Prelude,
    User,
    /// The same declarations are in an earlier layer, and this one only makes them visible again.
    Repeated,
}

#[derive(Clone, Copy)]
pub enum Root {
    Term(ExprId),
    /// `main`, if the last layer defines it.
    Main,
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub calculus: Calculus,
    pub library: Library,
    pub free_variables: FreeVariables,
}

/// The type of a declared constructor, over generic variables.
pub struct ConstructorType {
    pub fields: Box<[TypeId]>,
    pub result: TypeId,
}

/// A signature, over generic variables.
pub struct Signature {
    pub ty: TypeId,
    /// One for each of the definition's free names.
    pub names: Box<[TypeId]>,
    pub variables: Vec<(TypeId, Spelling)>,
    pub span: Span,
}

/// What a modal source says about types.
#[derive(Default)]
pub struct Annotations {
    pub vars: FxHashMap<VarId, (TypeId, Span)>,
    pub terms: FxHashMap<TermId, (TypeId, Span)>,
    pub names: FxHashMap<NameId, TypeId>,
    /// The names in each `Box{…}`.
    pub supports: Table<SupportId, (Box<[NameId]>, Span)>,
}

/// What the checks need to know beyond the terms themselves.
#[derive(Default)]
pub struct Declared {
    /// The user's definitions come first, in source order.
    pub user_defs: usize,
    pub dependencies: Table<DefId, Vec<DefId>>,
    pub signatures: FxHashMap<DefId, Signature>,
    pub constructors: FxHashMap<ConId, ConstructorType>,
    pub annotations: Annotations,
    pub pattern_spans: Table<PatternId, Span>,
    /// Where each name is bound, or first mentioned if it is free.
    pub name_spans: Table<NameId, Span>,
    /// `main`, and how many binders it is written with.
    pub main: Option<(DefId, usize)>,
    /// The names that are free in the root.
    pub free_names: Vec<NameId>,
    /// The global identifiers that the root can see.
    pub in_scope: Vec<String>,
}

pub struct Resolved {
    pub terms: Terms,
    pub root: Option<TermId>,
    pub types: Types,
    pub declared: Declared,
}

/// After an error the terms are still whole, so that inference can go on. Past a limit there are none.
pub fn resolve(
    tree: &mut Tree,
    layers: &[Layer],
    root: Root,
    rules: Rules,
    report: &mut Report,
) -> Option<Resolved> {
    for name in Builtin::written().flat_map(Builtin::thrown).chain(&[DIV_BY_ZERO]) {
        tree.symbols.intern(name);
    }
    let mut resolver = Resolver {
        tree,
        rules,
        report,
        terms: Terms::default(),
        types: Types::default(),
        declared: Declared::default(),
        scopes: Vec::new(),
        visible_scopes: 0,
        written: Table::default(),
        locals: binder::Locals::new(tree.symbols.len()),
        names: names::Names::default(),
        tuples: FxHashMap::from_iter([(0, ConId::UNIT), (2, ConId::PAIR)]),
        annotation_variables: type_expr::Variables::default(),
        implicit_arguments: 0,
    };
    for layer in layers {
        resolver.declare(layer);
    }
    resolver.declared.user_defs = resolver.terms.defs.len();
    resolver.declared.in_scope = resolver.global_spellings().map(String::from).collect();
    let root = resolver.root(root);
    resolver.definitions();
    resolver.pass_free_names();
    if resolver.is_past_limit() {
        return None;
    }
    resolver.signatures();
    let Resolver { terms, types, declared, .. } = resolver;
    Some(Resolved { terms, root, types, declared })
}

/// A definition as it was written.
#[derive(Clone, Copy)]
struct Written<'a> {
    definition: &'a tree::Definition,
    signature: Option<&'a tree::Signature>,
    /// How many scopes it sees, its own included.
    scopes: usize,
}

/// What one layer declares.
#[derive(Default)]
struct Scope<'a> {
    defs: FxHashMap<Symbol, (Written<'a>, Option<DefId>)>,
    constructors: FxHashMap<Symbol, (ConId, Span)>,
    types: FxHashMap<Symbol, (DataId, Span)>,
}

struct Resolver<'a> {
    tree: &'a Tree,
    rules: Rules,
    report: &'a mut Report,
    terms: Terms,
    types: Types,
    declared: Declared,
    scopes: Vec<Scope<'a>>,
    visible_scopes: usize,
    written: Table<DefId, Written<'a>>,
    locals: binder::Locals,
    names: names::Names,
    tuples: FxHashMap<usize, ConId>,
    annotation_variables: type_expr::Variables,
    implicit_arguments: usize,
}

impl<'a> Resolver<'a> {
    fn spelling(&self, symbol: Symbol) -> &'a Spelling {
        &self.tree.symbols[symbol]
    }

    fn root(&mut self, root: Root) -> Option<TermId> {
        match root {
            Root::Term(expr) => Some(self.expression(expr)),
            Root::Main => {
                let main = self.tree.symbols.find("main")?;
                let def = self.scopes.last()?.defs.get(&main)?.1?;
                self.declared.main =
                    Some((def, self.written[def].definition.function.binders.len()));
                Some(self.mention(def, self.terms.defs[def].span))
            }
        }
    }

    /// Resolves every body, those of the prelude as they come to be mentioned.
    fn definitions(&mut self) {
        let mut def = DefId(0);
        while let Some(&Written { definition, scopes, .. }) = self.written.get(def) {
            self.visible_scopes = scopes;
            self.names.owner = Some(def);
            self.terms.defs[def].body = self.function(&definition.function, definition.name.span);
            def.0 += 1;
        }
    }

    /// Stands for what could not be resolved. Being free, it has whatever type is asked of it.
    fn placeholder(&mut self, span: Span) -> TermId {
        let var = self.terms.vars.push("_".into());
        self.terms.add(Term::Var(var), span)
    }

    fn is_past_limit(&self) -> bool {
        self.implicit_arguments > IMPLICIT_ARGUMENTS
    }

    /// Counts arguments that the source does not write, and says whether they are within the limit.
    fn admit_implicit(&mut self, count: usize, span: Span) -> bool {
        if !self.is_past_limit() {
            self.implicit_arguments += count;
            if self.is_past_limit() {
                self.report.add(Limit::ImplicitArguments.exceeded(span));
            }
        }
        !self.is_past_limit()
    }

    fn twice(&self, what: &str, again: tree::Ident, first: Span) -> Diagnostic {
        Diagnostic::error(format!("`{}` is {what} twice", self.spelling(again.symbol)))
            .label(again.span, format!("{what} again here"))
            .label(first, format!("first {what} here"))
    }

    /// Reports each identifier that repeats an earlier one.
    fn require_distinct(&mut self, what: &str, idents: impl Iterator<Item = tree::Ident>) {
        let mut seen = FxHashMap::default();
        for ident in idents {
            let first = *seen.entry(ident.symbol).or_insert(ident.span);
            if first != ident.span {
                self.report.add(self.twice(what, ident, first));
            }
        }
    }
}
