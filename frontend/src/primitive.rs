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
    Float,
    Integer,
    /// An `Int`, an `Integer` or a `Float`, which the primitive tells apart.
    Number,
    List(&'static Sort),
    /// An array of the row's type variable.
    Array,
    /// That variable, where the primitive only moves its values and never looks into them.
    Element,
    /// The one type variable of the row. A result that mentions it may hold parts of the operands.
    Any,
    /// A field of an operand, of any type, which may be a thunk.
    Field,
    /// Something that no source can name, and that holds no part of an operand.
    Opaque,
    /// A value of any type that other code has made, which holds no part of an operand.
    Foreign,
}

impl Sort {
    /// Whether a result of this sort may hold a part of an operand.
    pub fn may_share(self) -> bool {
        match self {
            Sort::Any | Sort::Field | Sort::Array | Sort::Element => true,
            Sort::List(element) => element.may_share(),
            Sort::Int | Sort::Char | Sort::String | Sort::Bool | Sort::Unit | Sort::Opaque => false,
            Sort::Float | Sort::Integer | Sort::Number | Sort::Foreign => false,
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

/// Who can use a primitive, from the most to the fewest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Visibility {
    /// A source, by its name.
    Public,
    /// The prelude and the standard modules, which give it its public name and check its operands.
    Library,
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

/// What `Compare` gives for values of which neither is less, equal or greater.
pub const UNORDERED: i64 = 2;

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
    /// Gives -1, 0 or 1, [`UNORDERED`] on meeting a `NaN`, or `()` on meeting a free variable.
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
    /// `Compare`, for values that hold no function, `~` field, `Float` or container.
    ComparePlain: Internal "comparePlain" (Any, Any) -> Int, Head, Total, Unbounded, Never;
    /// `Compare` as a total order, in which `NaN` is last.
    Order: Library "primOrder" (Any, Any) -> Int, Deep, MayFail, Unbounded, Never;
    OrderHeads: Internal "orderHeads" (Any, Any) -> Int, Head, MayFail, Unbounded, Never;

    FloatAdd: Internal "floatAdd" (Float, Float) -> Float, Head, Total, Constant, Never;
    FloatSubtract: Internal "floatSubtract" (Float, Float) -> Float, Head, Total, Constant, Never;
    FloatMultiply: Internal "floatMultiply" (Float, Float) -> Float, Head, Total, Constant, Never;
    FloatDivide: Internal "floatDivide" (Float, Float) -> Float, Head, Total, Constant, Never;
    FloatNegate: Internal "floatNegate" (Float) -> Float, Head, Total, Constant, Never;
    FloatEqual: Internal "floatEqual" (Float, Float) -> Bool, Head, Total, Constant, Never;
    FloatLess: Internal "floatLess" (Float, Float) -> Bool, Head, Total, Constant, Never;
    FloatLessOrEqual: Internal "floatLessOrEqual" (Float, Float) -> Bool, Head, Total, Constant,
        Never;
    Sqrt: Library "primSqrt" (Float) -> Float, Head, Total, Constant, Never;
    Exp: Library "primExp" (Float) -> Float, Head, Total, Constant, Never;
    Log: Library "primLog" (Float) -> Float, Head, Total, Constant, Never;
    Sin: Library "primSin" (Float) -> Float, Head, Total, Constant, Never;
    Cos: Library "primCos" (Float) -> Float, Head, Total, Constant, Never;
    Tan: Library "primTan" (Float) -> Float, Head, Total, Constant, Never;
    Asin: Library "primAsin" (Float) -> Float, Head, Total, Constant, Never;
    Acos: Library "primAcos" (Float) -> Float, Head, Total, Constant, Never;
    Atan: Library "primAtan" (Float) -> Float, Head, Total, Constant, Never;
    Sinh: Library "primSinh" (Float) -> Float, Head, Total, Constant, Never;
    Cosh: Library "primCosh" (Float) -> Float, Head, Total, Constant, Never;
    Tanh: Library "primTanh" (Float) -> Float, Head, Total, Constant, Never;
    Pow: Library "primPow" (Float, Float) -> Float, Head, Total, Constant, Never;
    Atan2: Library "primAtan2" (Float, Float) -> Float, Head, Total, Constant, Never;
    Floor: Library "primFloor" (Float) -> Float, Head, Total, Constant, Never;
    /// A half goes to the even neighbour.
    Round: Library "primRound" (Float) -> Float, Head, Total, Constant, Never;
    /// The text with so many digits after the point.
    Fixed: Library "primFixed" (Int, Float) -> String, Head, MayFail, Unbounded, Never;
    ParseFloat: Library "primParseFloat" (String) -> Float, Head, Total, Unbounded,
        ByUnit(&["notANumber"]);

    IntegerAdd: Internal "integerAdd" (Integer, Integer) -> Integer, Head, Total, Unbounded, Never;
    IntegerSubtract: Internal "integerSubtract" (Integer, Integer) -> Integer, Head, Total, Unbounded,
        Never;
    IntegerMultiply: Internal "integerMultiply" (Integer, Integer) -> Integer, Head, Total, Unbounded,
        Never;
    IntegerDivide: Internal "integerDivide" (Integer, Integer) -> Integer, Head, MayFail, Unbounded,
        Never;
    IntegerRemainder: Internal "integerRemainder" (Integer, Integer) -> Integer, Head, MayFail, Unbounded,
        Never;
    NearestInt: Internal "nearestInt" (Integer) -> Int, Head, Total, Constant, Never;
    ParseInteger: Library "primParseInteger" (String) -> Integer, Head, Total, Unbounded,
        ByUnit(&["notANumber"]);
    ToFloat: Library "primToFloat" (Number) -> Float, Head, Total, Constant, Never;
    ToInteger: Library "primToInteger" (Number) -> Integer, Head, MayFail, Constant, Never;
    ToInt: Library "primToInt" (Number) -> Int, Head, MayFail, Constant, Never;

    BitAnd: Library "primBitAnd" (Int, Int) -> Int, Head, Total, Constant, Never;
    BitOr: Library "primBitOr" (Int, Int) -> Int, Head, Total, Constant, Never;
    BitXor: Library "primBitXor" (Int, Int) -> Int, Head, Total, Constant, Never;
    WrappingAdd: Library "primWrappingAdd" (Int, Int) -> Int, Head, Total, Constant, Never;
    WrappingMultiply: Library "primWrappingMultiply" (Int, Int) -> Int, Head, Total, Constant,
        Never;
    /// Like the next, it takes a count outside 0 to 63 for 63.
    ShiftLeft: Library "primShiftLeft" (Int, Int) -> Int, Head, Total, Constant, Never;
    ShiftRight: Library "primShiftRight" (Int, Int) -> Int, Head, Total, Constant, Never;
    BitCount: Library "primBitCount" (Int) -> Int, Head, Total, Constant, Never;

    /// So many copies of a value, or none if that is negative.
    NewArray: Library "primNewArray" (Int, Element) -> Array, Head, MayFail, Unbounded, Never;
    EmptyArray: Library "primEmptyArray" (Unit) -> Array, Head, Total, Constant, Never;
    ArrayLength: Library "primArrayLength" (Array) -> Int, Head, Total, Constant, Never;
    /// Like the next two, it is given only an index that the array has.
    ArrayGet: Library "primArrayGet" (Int, Array) -> Element, Head, Total, Constant, Never;
    ArraySet: Library "primArraySet" (Int, Element, Array) -> Array, Head, Total, Constant, Never;
    /// `ArraySet` of an array that nothing will look at again, which it changes and gives back.
    ArrayOverwrite: Internal "arrayOverwrite" (Int, Element, Array) -> Array, Head, Total, Constant,
        Never;

    /// Like the next two, it counts characters.
    StringLength: Library "primStringLength" (String) -> Int, Head, Total, Unbounded, Never;
    Slice: Library "primSlice" (Int, Int, String) -> String, Head, Total, Unbounded, Never;
    /// Where a part first occurs, or -1.
    Find: Library "primFind" (String, String) -> Int, Head, Total, Unbounded, Never;
    /// The pieces between the occurrences of a separator that is not empty.
    Split: Library "primSplit" (String, String) -> List(&String), Head, Total, Unbounded, Never;
    Uppercase: Library "primUppercase" (String) -> String, Head, Total, Unbounded, Never;
    Lowercase: Library "primLowercase" (String) -> String, Head, Total, Unbounded, Never;

    Write: Library "primWrite" (String) -> Unit, Head, World, Unbounded, Never;
    PrintError: Library "primPrintError" (String) -> Unit, Head, World, Unbounded, Never;
    /// The next line, or none at the end of the input.
    ReadLine: Library "primReadLine" (Unit) -> List(&String), Head, World, Unbounded, Never;
    WriteFile: Library "primWriteFile" (String, String) -> Unit, Head, World, Unbounded,
        ByStatus(&["ioError"]);
    AppendFile: Library "primAppendFile" (String, String) -> Unit, Head, World, Unbounded,
        ByStatus(&["ioError"]);
    /// It gives nothing, for it ends the run.
    Exit: Library "primExit" (Int) -> Unit, Head, World, Constant, Never;

    /// Hands a value to the host, and gives 0.
    Send: Internal "send" (Any) -> Int, Deep, World, Unbounded, Never;
    /// The value that the host has handed over last. It holds no function and no thunk.
    Receive: Internal "receive" (Unit) -> Foreign, Head, World, Unbounded, Never;
    /// Calls the host's function of this number. It gives 0, or the number of a name to throw to.
    CallHost: Internal "callHost" (Int) -> Int, Head, World, Unbounded, Never;
    /// The body of a definition that the machine has already. Linking replaces it, so it never runs.
    Link: Internal "link" (Unit) -> Foreign, Head, MayFail, Unbounded, Never;
    /// `Link`, for one that leads to input or output.
    LinkActing: Internal "linkActing" (Unit) -> Foreign, Head, World, Unbounded, Never;

    /// The stretches between [white space](is_space).
    Words: Library "primWords" (String) -> List(&String), Head, Total, Unbounded, Never;
    Trim: Library "primTrim" (String) -> String, Head, Total, Unbounded, Never;
    /// Some strings joined by a separator, as a list of one. It may give back a list of long ones as it is.
    Join: Library "primJoin" (String, List(&String)) -> List(&String), Head, Total, Unbounded, Never;
}

/// The prelude's `isSpace`.
pub const fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r' | '\u{a0}')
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
