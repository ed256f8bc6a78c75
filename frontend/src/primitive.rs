//! The table of primitives: the operations that the run-time system performs.
//!
//! A row is all that the type checker, the lowering, the optimiser and the bytecode verifier know of
//! a primitive. Its meaning is given twice, so that the two can be tested against each other: in
//! `vm/src/machine/primitive.rs` and in `calculi/src/primitive.rs`. Neither compiles without it.

use serde::{Deserialize, Serialize};

/// The type of an operand or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Int,
    Char,
    String,
    Bool,
    Unit,
    List(&'static Sort),
    /// The one type variable of the row. A result that mentions it may hold parts of the operands.
    Any,
    /// A field of an operand, of any type, which may be a thunk.
    Field,
    /// Something that no source can name, and that holds no part of an operand.
    Opaque,
}

impl Sort {
    /// Whether a result of this sort may hold a part of an operand.
    pub fn may_share(self) -> bool {
        match self {
            Sort::Any | Sort::Field => true,
            Sort::List(element) => element.may_share(),
            Sort::Int | Sort::Char | Sort::String | Sort::Bool | Sort::Unit | Sort::Opaque => false,
        }
    }
}

/// How much of its operands a primitive needs. It cannot force a thunk itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strictness {
    /// Their values, whose `~` fields may still be thunks.
    Head,
    /// Their `~` fields too. It gives `()` on meeting a thunk, and compiled code then takes over.
    Deep,
}

/// What a primitive may do besides giving a result, when its operands have the right types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing.
    Total,
    /// It may end the run with an error.
    MayFail,
    /// It reads or changes the world, so it keeps its place among all other such steps.
    World,
}

/// How the time and space that a primitive takes depend on its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    Constant,
    Unbounded,
}

/// How a primitive asks the compiled code around it to throw. Every payload is a `String`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Throws {
    Never,
    /// By giving `()`, upon which its operand is thrown to the name.
    ByUnit(&'static [&'static str; 1]),
    /// By giving `(k, payload)` for the `k`th of these names, in place of `(0, result)`. They are in
    /// alphabetical order.
    ByStatus(&'static [&'static str]),
}

impl Throws {
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Throws::Never => &[],
            Throws::ByUnit(name) => name,
            Throws::ByStatus(names) => names,
        }
    }
}

/// Who can use a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    /// A source, by its name.
    Public,
    /// Only the compiler.
    Internal,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub visibility: Visibility,
    pub name: &'static str,
    pub operands: &'static [Sort],
    pub result: Sort,
    pub strictness: Strictness,
    pub effect: Effect,
    pub cost: Cost,
    pub throws: Throws,
}

macro_rules! primitives {
    ($(
        $(#[$doc:meta])*
        $variant:ident: $visibility:ident $name:literal ($($operand:expr),*) -> $result:expr,
        $strictness:ident, $effect:ident, $cost:ident, $throws:expr;
    )*) => {
        /// An operation of the run-time system. A `.ltbc` file holds its position, so a new one
        /// goes last.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Primitive {
            $($(#[$doc])* $variant,)*
        }

        impl Primitive {
            pub const ALL: &[Primitive] = &[$(Primitive::$variant),*];

            pub const fn row(self) -> &'static Row {
                use {Sort::*, Throws::*};
                match self {
                    $(Primitive::$variant => &Row {
                        visibility: Visibility::$visibility,
                        name: $name,
                        operands: &[$($operand),*],
                        result: $result,
                        strictness: Strictness::$strictness,
                        effect: Effect::$effect,
                        cost: Cost::$cost,
                        throws: $throws,
                    },)*
                }
            }
        }
    };
}

primitives! {
    Print: Public "print" (String) -> Unit, Head, World, Unbounded, Never;
    ReadStdin: Public "readStdin" (Unit) -> String, Head, World, Unbounded, Never;
    ReadFile: Public "readFile" (String) -> String, Head, World, Unbounded,
        ByStatus(&["fileNotFound", "ioError"]);
    NewPrompt: Internal "newPrompt" () -> Opaque, Head, World, Constant, Never;
    Show: Public "show" (Any) -> String, Deep, MayFail, Unbounded, Never;
    Chars: Public "chars" (String) -> List(&Char), Head, Total, Unbounded, Never;
    FromChars: Public "fromChars" (List(&Char)) -> String, Head, Total, Unbounded, Never;
    Ord: Public "ord" (Char) -> Int, Head, Total, Constant, Never;
    Chr: Public "chr" (Int) -> Char, Head, MayFail, Constant, Never;
    ParseInt: Public "parseInt" (String) -> Int, Head, Total, Unbounded, ByUnit(&["notANumber"]);
    /// `^`
    Concat: Internal "concat" (String, String) -> String, Head, Total, Unbounded, Never;
    /// `++`, where types are not checked. It gives `()` on meeting a free variable.
    Append: Internal "append" (List(&Any), List(&Any)) -> List(&Any), Head, Total, Unbounded, Never;
    /// Gives -1, 0 or 1, or `()` on meeting a free variable.
    Compare: Internal "compare" (Any, Any) -> Int, Deep, MayFail, Unbounded, Never;
    /// `Compare`, without looking at fields.
    CompareHeads: Internal "compareHeads" (Any, Any) -> Int, Head, MayFail, Unbounded, Never;
    /// Whether both operands are strings, and equal.
    SameString: Internal "sameString" (Any, Any) -> Bool, Head, Total, Unbounded, Never;
    FieldCount: Internal "fieldCount" (Any) -> Int, Head, Total, Constant, Never;
    /// The field at an index.
    Field: Internal "field" (Any, Int) -> Field, Head, MayFail, Constant, Never;
    /// A copy with the field at an index replaced.
    WithField: Internal "withField" (Any, Int, Any) -> Any, Head, MayFail, Constant, Never;
    /// `Compare`, for values that hold no function and no `~` field.
    ComparePlain: Internal "comparePlain" (Any, Any) -> Int, Head, Total, Unbounded, Never;
}

impl Primitive {
    pub const fn arity(self) -> usize {
        self.row().operands.len()
    }

    /// Whether its result is of a sort, with no exception for a thunk, a throw or a free variable.
    pub fn always_gives(self, sort: Sort) -> bool {
        let row = self.row();
        (row.result, row.strictness, row.effect, row.throws)
            == (sort, Strictness::Head, Effect::Total, Throws::Never)
    }
}

// The calculi have no value for a built-in function that has only some of its arguments.
const _: () = {
    let mut index = 0;
    while index < Primitive::ALL.len() {
        let row = Primitive::ALL[index].row();
        let is_internal = matches!(row.visibility, Visibility::Internal);
        assert!(is_internal || row.operands.len() == 1, "a public primitive takes one operand");
        index += 1;
    }
};
