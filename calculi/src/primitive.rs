//! The δ rules: operators and built-in functions.

use crate::arena::Arena;
use crate::notation;
use crate::premise::{Action, Path, Premise, WAIT, evaluated, known};
use crate::rule::Rule;
use crate::value::{describe, force, is_function, misuse};
use ltry_frontend::constructor::ConId;
use ltry_frontend::descend;
use ltry_frontend::primitive::Primitive;
use ltry_frontend::term::{
    Arithmetic, Builtin, Comparison, INT_RANGE, Literal, NameId, Operator, Term, TermId,
};
use std::cmp::Ordering;
use std::sync::Arc;

const LEFT: &[usize] = &[0];
const RIGHT: &[usize] = &[1];

pub(crate) fn operate(
    arena: &mut Arena,
    operator: Operator,
    [left, right]: [TermId; 2],
    division_by_zero: Option<NameId>,
) -> Premise<TermId> {
    evaluated(arena, left, LEFT)?;
    if !matches!(operator, Operator::Then | Operator::And | Operator::Or) {
        evaluated(arena, right, RIGHT)?;
    }
    if matches!(operator, Operator::Arithmetic(_) | Operator::Concat) {
        known(arena, left, LEFT).and(known(arena, right, RIGHT))?;
    }
    Ok(match operator {
        // V >> N → N
        Operator::Then => right,
        // True && N → N,  False && N → False
        Operator::And if truth(arena, left)? => right,
        // False || N → N,  True || N → True
        Operator::Or if !truth(arena, left)? => right,
        Operator::And | Operator::Or => left,
        Operator::Compare(comparison) => {
            let ordering = compare(arena, [left, right], &mut [vec![0], vec![1]])?;
            boolean(arena, holds(comparison, ordering))
        }
        Operator::Append => {
            let front = elements(arena, left, LEFT)?;
            if !matches!(arena[right], Term::Construct(ConId::NIL | ConId::CONS, _) | Term::Var(_))
            {
                return Err(misuse(arena, right, "a list"));
            }
            list(arena, front, right)
        }
        Operator::Concat => {
            let joined = [string(arena, left, LEFT)?, string(arena, right, RIGHT)?].concat();
            arena.literal(Literal::String(joined.into()))
        }
        Operator::Arithmetic(arithmetic) => {
            let (a, b) = (integer(arena, left, LEFT)?, integer(arena, right, RIGHT)?);
            match (arithmetic, division_by_zero) {
                (Arithmetic::Add, _) => number(arena, a + b)?,
                (Arithmetic::Subtract, _) => number(arena, a - b)?,
                (Arithmetic::Multiply, _) => number(arena, a * b)?,
                // a / 0 → throw divByZero(a)
                (_, Some(name)) if b == 0 => arena.add(Term::Throw(name, left)),
                (_, None) if b == 0 => return Err(Action::Fail("division by zero".into())),
                (Arithmetic::Divide, _) => number(arena, a / b)?,
                (Arithmetic::Remainder, _) => number(arena, a % b)?,
            }
        }
    })
}

pub(crate) fn negate(arena: &mut Arena, operand: TermId) -> Premise<TermId> {
    number(arena, -integer(arena, operand, LEFT)?)
}

pub(crate) fn call(
    arena: &mut Arena,
    builtin: Builtin,
    names: &[NameId],
    argument: TermId,
) -> Premise<Action> {
    let primitive = match builtin {
        Builtin::Primitive(primitive) => primitive,
        Builtin::Error => return Ok(Action::Fail(string(arena, argument, RIGHT)?.to_string())),
        Builtin::IsFunction => {
            let answer = is_function(known(arena, argument, RIGHT)?);
            return Ok(Action::Contract(Rule::Delta, boolean(arena, answer)));
        }
    };
    let result = match primitive {
        Primitive::Print => return Ok(Action::Print(string(arena, argument, RIGHT)?.to_string())),
        Primitive::Show => {
            force(arena, argument, &mut RIGHT.to_vec())?;
            let shown = describe(arena, argument);
            arena.literal(Literal::String(shown.into()))
        }
        Primitive::Chars => {
            let text = string(arena, argument, RIGHT)?;
            let characters = text.chars().map(|c| arena.literal(Literal::Char(c))).collect();
            let nil = arena.constant(ConId::NIL);
            list(arena, characters, nil)
        }
        Primitive::FromChars => {
            let characters = elements(arena, argument, RIGHT)?.into_iter();
            let text: Premise<String> = characters.map(|c| character(arena, c)).collect();
            arena.literal(Literal::String(text?.into()))
        }
        Primitive::Ord => number(arena, u32::from(character(arena, argument)?).into())?,
        Primitive::Chr => {
            let code = integer(arena, argument, RIGHT)?;
            let character = u32::try_from(code).ok().and_then(char::from_u32);
            let failure = || Action::Fail(format!("no character has the code {code}"));
            arena.literal(Literal::Char(character.ok_or_else(failure)?))
        }
        Primitive::ParseInt => match string(arena, argument, RIGHT)?.trim().parse() {
            Ok(parsed) if INT_RANGE.contains(&parsed) => arena.literal(Literal::Int(parsed)),
            _ => arena.add(Term::Throw(names[0], argument)),
        },
        Primitive::ReadStdin | Primitive::ReadFile => {
            evaluated(arena, argument, RIGHT)?;
            return Ok(Action::Fail("reduction by the rules reads no input".into()));
        }
        Primitive::NewPrompt
        | Primitive::Concat
        | Primitive::Append
        | Primitive::Compare
        | Primitive::ComparePlain
        | Primitive::CompareHeads
        | Primitive::SameString
        | Primitive::FieldCount
        | Primitive::Field
        | Primitive::WithField => unreachable!("no source mentions an internal primitive"),
    };
    Ok(Action::Contract(Rule::Delta, result))
}

fn compare(arena: &Arena, [left, right]: [TermId; 2], paths: &mut [Path; 2]) -> Premise<Ordering> {
    evaluated(arena, left, &paths[0])?;
    evaluated(arena, right, &paths[1])?;
    let constructors = &arena.terms.constructors;
    match (&arena[left], &arena[right]) {
        (Term::Var(_), _) | (_, Term::Var(_)) => Err(WAIT),
        (Term::Literal(Literal::Int(a)), Term::Literal(Literal::Int(b))) => Ok(a.cmp(b)),
        (Term::Literal(Literal::Char(a)), Term::Literal(Literal::Char(b))) => Ok(a.cmp(b)),
        (Term::Literal(Literal::String(a)), Term::Literal(Literal::String(b))) => Ok(a.cmp(b)),
        (Term::Construct(a, lefts), Term::Construct(b, rights))
            if constructors[*a].first == constructors[*b].first
                && arena.extra(left).or(arena.extra(right)).is_none() =>
        {
            let mut ordering = a.cmp(b);
            for (index, (&left, &right)) in lefts.iter().zip(rights).enumerate() {
                if ordering.is_ne() {
                    break;
                }
                paths.iter_mut().for_each(|path| path.push(index));
                ordering = descend(|| compare(arena, [left, right], paths))?;
                paths.iter_mut().for_each(|path| _ = path.pop());
            }
            Ok(ordering)
        }
        _ => {
            let [left, right] = [left, right].map(|side| notation::source(arena, side));
            Err(Action::Fail(format!("`{left}` and `{right}` cannot be compared")))
        }
    }
}

/// The machine has its own, which this must be able to contradict.
fn holds(comparison: Comparison, ordering: Ordering) -> bool {
    match comparison {
        Comparison::Equal => ordering.is_eq(),
        Comparison::NotEqual => ordering.is_ne(),
        Comparison::Less => ordering.is_lt(),
        Comparison::LessOrEqual => ordering.is_le(),
        Comparison::Greater => ordering.is_gt(),
        Comparison::GreaterOrEqual => ordering.is_ge(),
    }
}

/// The first part of a term, as a `Bool`.
pub(crate) fn truth(arena: &Arena, part: TermId) -> Premise<bool> {
    match known(arena, part, LEFT)? {
        Term::Construct(ConId::TRUE, _) => Ok(true),
        Term::Construct(ConId::FALSE, _) => Ok(false),
        _ => Err(misuse(arena, part, "a Bool")),
    }
}

/// Wide enough that no operation on two `Int`s wraps.
fn integer(arena: &Arena, part: TermId, path: &[usize]) -> Premise<i128> {
    match known(arena, part, path)? {
        Term::Literal(Literal::Int(n)) => Ok((*n).into()),
        _ => Err(misuse(arena, part, "an Int")),
    }
}

fn character(arena: &Arena, part: TermId) -> Premise<char> {
    match known(arena, part, RIGHT)? {
        Term::Literal(Literal::Char(c)) => Ok(*c),
        _ => Err(misuse(arena, part, "a Char")),
    }
}

fn string(arena: &Arena, part: TermId, path: &[usize]) -> Premise<Arc<str>> {
    match known(arena, part, path)? {
        Term::Literal(Literal::String(text)) => Ok(text.clone()),
        _ => Err(misuse(arena, part, "a String")),
    }
}

/// A list's fields are strict, so only its first cell can still need evaluating.
fn elements(arena: &Arena, mut rest: TermId, path: &[usize]) -> Premise<Vec<TermId>> {
    let mut elements = Vec::new();
    loop {
        match known(arena, rest, path)? {
            Term::Construct(ConId::NIL, _) => return Ok(elements),
            Term::Construct(ConId::CONS, cell) => {
                elements.push(cell[0]);
                rest = cell[1];
            }
            _ => return Err(misuse(arena, rest, "a list")),
        }
    }
}

fn list(arena: &mut Arena, front: Vec<TermId>, rest: TermId) -> TermId {
    let cons = |tail, head| arena.add(Term::Construct(ConId::CONS, [head, tail].into()));
    front.into_iter().rfold(rest, cons)
}

fn boolean(arena: &mut Arena, truth: bool) -> TermId {
    arena.constant(if truth { ConId::TRUE } else { ConId::FALSE })
}

fn number(arena: &mut Arena, exact: i128) -> Premise<TermId> {
    match i64::try_from(exact) {
        Ok(n) if INT_RANGE.contains(&n) => Ok(arena.literal(Literal::Int(n))),
        _ => Err(Action::Fail(format!("integer overflow: {exact} does not fit in an Int"))),
    }
}
