//! What every stage knows of the operators.

use crate::term::{Arithmetic, Comparison, INT_RANGE, Operator};
use std::cmp::Ordering;

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Any,
    Then,
    /// `|>`, which no resolved term has.
    Pipe,
    Or,
    And,
    Compare,
    Join,
    Sum,
    Product,
    Negation,
    /// `throw n(M)` and its like, which the literature brackets inside an application.
    Keyword,
    Application,
    Atom,
}

impl Operator {
    /// The levels of an operator's left operand, itself and its right operand.
    pub(crate) fn levels(self) -> [Level; 3] {
        use Level::{And, Compare, Join, Negation, Or, Pipe, Product, Sum, Then};
        match self {
            Operator::Then => [Pipe, Then, Then],
            Operator::Or => [And, Or, Or],
            Operator::And => [Compare, And, And],
            Operator::Compare(_) => [Join, Compare, Join],
            Operator::Append | Operator::Concat => [Sum, Join, Join],
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => [Sum, Sum, Product],
            Operator::Arithmetic(_) => [Product, Product, Negation],
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Then => ">>",
            Operator::Or => "||",
            Operator::And => "&&",
            Operator::Append => "++",
            Operator::Concat => "^",
            Operator::Compare(Comparison::Equal) => "==",
            Operator::Compare(Comparison::NotEqual) => "!=",
            Operator::Compare(Comparison::Less) => "<",
            Operator::Compare(Comparison::LessOrEqual) => "<=",
            Operator::Compare(Comparison::Greater) => ">",
            Operator::Compare(Comparison::GreaterOrEqual) => ">=",
            Operator::Arithmetic(Arithmetic::Add) => "+",
            Operator::Arithmetic(Arithmetic::Subtract) => "-",
            Operator::Arithmetic(Arithmetic::Multiply) => "*",
            Operator::Arithmetic(Arithmetic::Divide) => "/",
            Operator::Arithmetic(Arithmetic::Remainder) => "%",
        }
    }
}

impl Comparison {
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Comparison::Equal => ordering.is_eq(),
            Comparison::NotEqual => ordering.is_ne(),
            Comparison::Less => ordering.is_lt(),
            Comparison::LessOrEqual => ordering.is_le(),
            Comparison::Greater => ordering.is_gt(),
            Comparison::GreaterOrEqual => ordering.is_ge(),
        }
    }

    /// The one that holds exactly when this does not.
    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterOrEqual,
            Comparison::LessOrEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessOrEqual,
            Comparison::GreaterOrEqual => Comparison::Less,
        }
    }

    /// The one that means the same with its operands exchanged.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Equal | Comparison::NotEqual => self,
            Comparison::Less => Comparison::Greater,
            Comparison::LessOrEqual => Comparison::GreaterOrEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        }
    }
}

impl Arithmetic {
    /// `None` on overflow or a zero divisor.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        let result = match self {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
        };
        result.filter(|result| INT_RANGE.contains(result))
    }
}
