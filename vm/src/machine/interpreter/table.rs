//! What derives from the table of operations: their type, their selection and their dispatch.

/// Takes the names by which the rows know the [`Quickener`](super::operands::Quickener) and the
/// [`Processor`](super::processor::Processor), and then rows of this form:
///
/// ```text
/// Name { operand: Type, operand: Type = value; list } for (pattern, pattern if guard) => work;
/// ```
///
/// - An operand without a value is made from the pattern's variable of that name, by
///   [`Operand`](super::operands::Operand). A value may use `?` to decline the instruction.
/// - A row with a `list` of registers has several names, as in `Call1[1] | Call2[2] | Call[..]`.
///   Each is a copy of the operation for lists of that length.
/// - A second pattern is for the next instruction, and makes the row a superinstruction.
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
            ($first:pat $(, $second:pat)? $(if $guard:expr)?) $work:expr;
        )*
    ) => {
        #[repr(u8, align(32))]
        pub(super) enum Op {
            /// Stands at [`Pc::HALT`](crate::bytecode::Pc::HALT), for no instruction.
            Halt,
            $($name { $($operand: $type,)* $($list: operations!(@list $length),)? },)*
        }

        impl Op {
            /// The operation for an instruction. It may do the work of `next` too.
            #[allow(irrefutable_let_patterns, unreachable_code, clippy::redundant_closure_call)]
            pub fn select($at: &mut Quickener, next: Option<&Instr>) -> Op {
                $(
                    if let $first = *$at.instr
                        $(&& let Some(&$second) = next)?
                        $(&& $guard)?
                        && let Some(op) = (|| Some(Op::$name {
                            $($operand: operations!(@value $at, $operand $(, $value)?),)*
                            $($list: Operand::of(&$list[..], $at)?,)?
                        }))()
                    {
                        return op;
                    }
                )*
                unreachable!("the last row fits every instruction")
            }

            /// Whether a return can read a [`Back`] from it.
            pub fn starts_with_back(&self) -> bool {
                match self {
                    Op::Halt => false,
                    $(Op::$name { $($operand,)* .. } => false $(|| Back::opens(self, $operand))*,)*
                }
            }

            /// Does the operation at which the processor stands, and moves that on.
            #[inline(always)]
            #[allow(unused_variables)]
            pub fn perform<const DUTY: u8>(&self, cpu: &mut Processor<DUTY>) -> Option<Exit> {
                match *self {
                    Op::Halt => cpu.perform(1, Processor::halt),
                    $(Op::$name { $($operand,)* $(ref $list,)? } => cpu.perform(
                        1 $(+ operations!(@one $second))?,
                        #[inline(always)]
                        |$cpu| $work,
                    ),)*
                }
            }
        }
    };

    (@list [..]) => { List };
    (@list [$length:literal]) => { [Reg; $length] };
    (@value $at:ident, $operand:ident) => { Operand::of($operand, $at)? };
    (@value $at:ident, $operand:ident, $value:expr) => { $value };
    (@one $second:pat) => { 1 };
}

pub(super) use operations;
