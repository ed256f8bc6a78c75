//! What derives from the table of operations: their types, their selection and their dispatch.

use super::processor::Operation;

/// Something that is done alike for every type of operation.
pub(super) trait Action {
    type Outcome;

    fn on<Op: Operation>(self) -> Self::Outcome;
}

/// Takes the names by which the rows know the [`Quickener`](super::operands::Quickener) and the
/// [`Processor`](super::processor::Processor), and then rows of this form:
///
/// ```text
/// Name { operand: Type, operand: Type = value; list } for (pattern if guard) => work;
/// ```
///
/// - An operand without a value is made from the pattern's variable of that name, by
///   [`Operand`](super::operands::Operand). A value may use `?` to decline the instruction.
/// - A row with a `list` of registers has several names, as in `Call1[1] | Call2[2] | Call[..]`.
///   Each is a copy of the operation for lists of that length.
/// - The first row that fits an instruction is taken.
macro_rules! operations {
    (
        $at:ident, $cpu:ident;
        $($($name:ident $([$length:tt])?)|+ { $($operands:tt)* } for $when:tt => $work:expr;)*
    ) => {
        operations! {
            @grouped $at, $cpu; $([$($name [$($length)?])+] { $($operands)* } $when $work;)*
        }
    };

    // Gives each name a row of its own.
    (
        @grouped $at:ident, $cpu:ident;
        $([$($name:ident $length:tt)+] $operands:tt $when:tt $work:expr;)*
    ) => {
        operations! {
            @flat $at, $cpu; $($($name $length $operands $when $work;)+)*
        }
    };

    (
        @flat $at:ident, $cpu:ident;
        $(
            $name:ident $length:tt
            { $($operand:ident: $type:ty $(= $value:expr)?),* $(; $list:ident)? }
            ($pattern:pat $(if $guard:expr)?) $work:expr;
        )*
    ) => {
        /// A type for each row.
        pub(super) mod op {
            use super::*;

            $(
                #[derive(Clone, Copy)]
                #[repr(C)]
                pub(in crate::machine::interpreter) struct $name {
                    $(pub $operand: $type,)*
                    $(pub $list: operations!(@list $length),)?
                }
            )*
        }

        $(
            impl Operation for op::$name {
                #[inline(always)]
                #[allow(unused_variables)]
                fn work<const DUTY: u8>(&self, $cpu: &mut Processor<DUTY>) -> Done {
                    let op::$name { $($operand,)* $(ref $list,)? } = *self;
                    $work
                }
            }
        )*

        /// Which type of operation a slot holds.
        #[derive(Clone, Copy, PartialEq, Debug)]
        pub(super) enum Opcode {
            $($name,)*
        }

        impl Opcode {
            #[inline(always)]
            pub fn act<A: Action>(self, action: A) -> A::Outcome {
                match self {
                    $(Opcode::$name => action.on::<op::$name>(),)*
                }
            }
        }

        /// The operation for an instruction.
        #[allow(irrefutable_let_patterns, unreachable_code, clippy::redundant_closure_call)]
        pub(super) fn select($at: &mut Quickener) -> (Opcode, Operands) {
            $(
                if let $pattern = *$at.instr
                    $(&& $guard)?
                    && let Some(op) = (|| Some(op::$name {
                        $($operand: operations!(@value $at, $operand $(, $value)?),)*
                        $($list: Operand::of(&$list[..], $at)?,)?
                    }))()
                {
                    let has_back = false $(|| Back::opens(&op, &op.$operand))*;
                    assert!(has_back || !$at.instr.is_resumed(), "a return finds its way back");
                    return (Opcode::$name, Operands::of(op));
                }
            )*
            unreachable!("the last row fits every instruction")
        }
    };

    (@list [..]) => { List };
    (@list [$length:literal]) => { [Local; $length] };
    (@value $at:ident, $operand:ident) => { Operand::of($operand, $at)? };
    (@value $at:ident, $operand:ident, $value:expr) => { $value };
}

pub(super) use operations;
