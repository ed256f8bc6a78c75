//! The syntax tree: the source as written, in arenas that all files share.

use super::symbol::{Symbol, Symbols};
use crate::constructor::Field;
use crate::ids;
use crate::index::Table;
use crate::source::Span;
use crate::term::{Literal, Operator, Spelling};
use crate::unit::Strategy;

ids! {
    ExprId;
    PatId;
    TypeExprId;
}

#[derive(Debug, Default)]
pub struct Tree {
    /// The definitions of the prelude that nothing mentions, whose names can still be suggested.
    pub unparsed: Vec<&'static str>,
    pub symbols: Symbols,
    pub exprs: Table<ExprId, (Expr, Span)>,
    pub patterns: Table<PatId, (Pat, Span)>,
    pub types: Table<TypeExprId, (TypeExpr, Span)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub enum Expr {
    Ident(Symbol),
    Literal(Literal),
    /// Of no parts, or of two or more.
    Tuple(Box<[ExprId]>),
    List(Box<[ExprId]>),
    Cons(ExprId, ExprId),
    Binary(Operator, ExprId, ExprId),
    Negate(ExprId),
    Apply(ExprId, ExprId),
    Function(Function),
    Let(Box<[Binding]>, ExprId),
    LetRec(Box<[(Ident, Function)]>, ExprId),
    Fix(Ident, ExprId),
    If(ExprId, ExprId, ExprId),
    Case(ExprId, Box<[(PatId, ExprId)]>),
    Throw(Ident, ExprId),
    Try(ExprId, Box<[Catch]>),
    Control(ControlExpr),
    /// `e : A`, which the modal calculus allows on a function's result.
    Annotated(ExprId, TypeExprId),
    /// Stands for a body with a syntax error.
    Invalid,
}

/// A body under any number of binders, even none.
#[derive(Debug)]
pub struct Function {
    pub binders: Box<[Binder]>,
    pub body: ExprId,
    /// Past any parentheses round the body.
    pub end: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Binder {
    pub kind: BinderKind,
    pub annotation: Option<TypeExprId>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum BinderKind {
    Var(Symbol),
    Wildcard,
    /// `!x`
    Strict(Symbol),
    Pattern(PatId),
}

#[derive(Debug)]
pub enum Binding {
    Plain(Binder, Function),
    /// `box u = e`
    Box(Binder, ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Catch {
    pub name: Ident,
    /// Without one, the body is a function to apply to the payload.
    pub binder: Option<Binder>,
    pub body: ExprId,
}

#[derive(Debug)]
pub enum ControlExpr {
    NewPrompt,
    PushPrompt(ExprId, ExprId),
    WithSubCont(ExprId, ExprId),
    PushSubCont(ExprId, ExprId),
    Mu(Ident, Ident, ExprId),
    /// The function has one binder or two.
    CatchWith(ExprId, Function),
    Signal(ExprId),
    Box(ExprId),
    Unbox(ExprId),
    /// With the type's text.
    Nu(Ident, TypeExprId, Spelling, ExprId),
    Choose(ExprId),
    Raise(Ident, ExprId),
    Handle(ExprId, Box<[Catch]>),
    /// The modal `catch X e`.
    Label(Ident, ExprId),
    Mark(Ident, ExprId),
    Recall(Ident, Binder, ExprId),
}

#[derive(Debug)]
pub enum Pat {
    Wildcard,
    Var(Symbol),
    Literal(Literal),
    Construct(Ident, Box<[PatId]>),
    Tuple(Box<[PatId]>),
    List(Box<[PatId]>),
    Cons(PatId, PatId),
}

#[derive(Debug)]
pub enum TypeExpr {
    Var(Symbol),
    Named(Ident, Box<[TypeExprId]>),
    Tuple(Box<[TypeExprId]>),
    List(TypeExprId),
    Function(TypeExprId, TypeExprId),
    /// `Box{X, Y} A`
    Box(Box<[Ident]>, TypeExprId),
    /// `A -/> B`
    Fresh(TypeExprId, TypeExprId),
}

#[derive(Debug)]
pub struct Definition {
    pub name: Ident,
    pub function: Function,
}

#[derive(Debug)]
pub struct Signature {
    pub name: Ident,
    pub ty: TypeExprId,
    pub throws: Box<[(Ident, TypeExprId)]>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Data {
    pub name: Ident,
    pub parameters: Box<[Ident]>,
    pub variants: Box<[Variant]>,
}

#[derive(Debug)]
pub struct Variant {
    pub name: Ident,
    pub fields: Box<[(Field, TypeExprId)]>,
}

#[derive(Debug)]
pub enum Declaration {
    Definition(Definition),
    Signature(Signature),
    Data(Data),
    /// The symbol is the path.
    Import(Ident),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pragmas {
    pub untyped: Option<Span>,
    pub strategy: Option<(Strategy, Span)>,
}

/// One parsed file: a term, or declarations.
#[derive(Debug, Default)]
pub struct Module {
    pub pragmas: Pragmas,
    pub term: Option<ExprId>,
    pub declarations: Vec<Declaration>,
    /// An error hid what something declares, so scope errors would be guesses.
    pub has_gaps: bool,
    /// More text could mend its first error.
    pub is_incomplete: bool,
}
