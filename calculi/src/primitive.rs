//! The δ rules: operators and built-in functions.

use crate::arena::Arena;
use crate::compare::{Ordered, compare, holds};
use crate::container::{list, listed};
use crate::number::*;
use crate::premise::{Action, Premise, evaluated, known};
use crate::rule::Rule;
use crate::value::{describe, force, is_function, misuse};
use dashu_int::IBig;
use ltry_frontend::constructor::{ConId, Container};
use ltry_frontend::number::{Digits, Float};
use ltry_frontend::primitive::{Primitive, is_space};
use ltry_frontend::term::{
    Arithmetic, Builtin, INT_RANGE, Literal, NameId, Operator, Term, TermId,
};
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
            let ordering =
                compare(arena, [left, right], &mut [vec![0], vec![1]], Ordered::Partially)?;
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
            calculate(arena, arithmetic, [left, right], division_by_zero)?
        }
    })
}

fn calculate(
    arena: &mut Arena,
    arithmetic: Arithmetic,
    [left, right]: [TermId; 2],
    division_by_zero: Option<NameId>,
) -> Premise<TermId> {
    let (a, b, is_int): (IBig, IBig, _) = match (&arena[left], &arena[right]) {
        (Term::Literal(Literal::Float(a)), Term::Literal(Literal::Float(b))) => {
            return Ok(arena.literal(float(on_floats(arithmetic, a.value(), b.value()))));
        }
        (Term::Literal(Literal::Integer(a)), Term::Literal(Literal::Integer(b))) => {
            (big(a), big(b), false)
        }
        _ => (integer(arena, left, LEFT)?.into(), integer(arena, right, RIGHT)?.into(), true),
    };
    Ok(match (on_whole_numbers(arithmetic, a.clone(), b), division_by_zero) {
        (Some(exact), _) if is_int => arena.literal(int(exact)?),
        (Some(exact), _) => arena.literal(Literal::Integer(Digits::of(exact))),
        // a / 0 → throw divByZero(a)
        (None, Some(name)) => {
            let payload = arena.literal(nearest_int(&a)?);
            arena.add(Term::Throw(name, payload))
        }
        (None, None) => return Err(Action::fail("division by zero")),
    })
}

pub(crate) fn negate(arena: &mut Arena, operand: TermId) -> Premise<TermId> {
    let opposite = match known(arena, operand, LEFT)? {
        Term::Literal(Literal::Float(number)) => float(-number.value()),
        Term::Literal(Literal::Integer(digits)) => Literal::Integer(Digits::of(-big(digits))),
        _ => int(-integer(arena, operand, LEFT)?)?,
    };
    Ok(arena.literal(opposite))
}

pub(crate) fn call(
    arena: &mut Arena,
    builtin: Builtin,
    names: &[NameId],
    argument: TermId,
) -> Premise<Action> {
    use Primitive::*;
    let primitive = match builtin {
        Builtin::Primitive(primitive) => primitive,
        Builtin::Error => return Ok(Action::fail(string(arena, argument, RIGHT)?.to_string())),
        Builtin::IsFunction => {
            let answer = is_function(known(arena, argument, RIGHT)?);
            return Ok(Action::Contract(Rule::Delta, boolean(arena, answer)));
        }
    };
    // Only the library calls a primitive of several operands, and passes them as a tuple.
    let operands = match known(arena, argument, RIGHT) {
        Ok(Term::Construct(_, parts)) if primitive.arity() > 1 => parts.to_vec(),
        Err(action) if primitive.arity() > 1 => return Err(action),
        _ => vec![argument],
    };
    let result = match primitive {
        Print => return Ok(Action::Print(format!("{}\n", string(arena, argument, RIGHT)?))),
        Show => {
            force(arena, argument, &mut RIGHT.to_vec())?;
            let shown = describe(arena, argument);
            arena.literal(Literal::String(shown.into()))
        }
        Chars => {
            let text = string(arena, argument, RIGHT)?;
            let characters = text.chars().map(|c| arena.literal(Literal::Char(c))).collect();
            let nil = arena.constant(ConId::NIL);
            list(arena, characters, nil)
        }
        FromChars => {
            let characters = elements(arena, argument, RIGHT)?.into_iter();
            let text: Premise<String> = characters.map(|c| character(arena, c)).collect();
            arena.literal(Literal::String(text?.into()))
        }
        Ord => arena.literal(Literal::Int(u32::from(character(arena, argument)?).into())),
        Chr => {
            let code = integer(arena, argument, RIGHT)?;
            let character = u32::try_from(code).ok().and_then(char::from_u32);
            let failure = || Action::fail(format!("no character has the code {code}"));
            arena.literal(Literal::Char(character.ok_or_else(failure)?))
        }
        ParseInt => match string(arena, argument, RIGHT)?.trim().parse() {
            Ok(parsed) if INT_RANGE.contains(&parsed) => arena.literal(Literal::Int(parsed)),
            _ => arena.add(Term::Throw(names[0], argument)),
        },
        ReadStdin | ReadFile | ReadLine => {
            evaluated(arena, argument, RIGHT)?;
            return Ok(Action::fail("reduction by the rules reads no input"));
        }
        WriteFile | AppendFile => {
            return Ok(Action::fail("reduction by the rules writes no file"));
        }
        Write => return Ok(Action::Print(string(arena, argument, RIGHT)?.to_string())),
        PrintError => string(arena, argument, RIGHT).map(|_| arena.constant(ConId::UNIT))?,
        Exit => {
            let code = integer(arena, argument, RIGHT)?;
            let failure = |_| Action::fail(format!("{code} is no exit code"));
            return Ok(u8::try_from(code).map_or_else(failure, Action::Exit));
        }
        Order => {
            let paths = &mut [vec![1, 0], vec![1, 1]];
            let ordering = compare(arena, [operands[0], operands[1]], paths, Ordered::Totally)?;
            arena.literal(Literal::Int(ordering.map_or(0, |ordering| ordering as i64)))
        }
        ParseFloat | ParseInteger => {
            let text = string(arena, argument, RIGHT)?;
            let parsed = match primitive {
                ParseFloat => Float::parse(&text).map(Literal::Float),
                _ => Digits::parse(&text).map(Literal::Integer),
            };
            arena.add(parsed.map_or(Term::Throw(names[0], argument), Term::Literal))
        }
        Split => {
            let [separator, text] = [0, 1].map(|index| string(arena, operands[index], RIGHT));
            let (separator, text) = (separator?, text?);
            list_of_strings(arena, text.split(&*separator))
        }
        Words => {
            let text = string(arena, argument, RIGHT)?;
            list_of_strings(arena, text.split(is_space).filter(|word| !word.is_empty()))
        }
        Join => {
            let separator = string(arena, operands[0], RIGHT)?;
            let strings = elements(arena, operands[1], RIGHT)?.into_iter();
            let texts = strings.map(|it| string(arena, it, RIGHT)).collect::<Premise<Vec<_>>>()?;
            let whole = (!texts.is_empty()).then(|| texts.join(&*separator));
            list_of_strings(arena, whole.as_deref())
        }
        NewArray | EmptyArray | ArrayLength | ArrayGet | ArraySet => {
            evaluated(arena, argument, RIGHT)?;
            on_array(arena, primitive, &operands)?
        }
        Sqrt | Exp | Log | Sin | Cos | Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh | Pow
        | Atan2 | Floor | Round | Fixed | ToFloat | ToInteger | ToInt | BitAnd | BitOr | BitXor
        | WrappingAdd | WrappingMultiply | ShiftLeft | ShiftRight | BitCount | StringLength
        | Slice | Find | Trim | Uppercase | Lowercase => {
            evaluated(arena, argument, RIGHT)?;
            let literal = |&id: &TermId| {
                if let Term::Literal(it) = &arena[id] { Some(it.clone()) } else { None }
            };
            let result =
                on_literals(primitive, &operands.iter().filter_map(literal).collect::<Vec<_>>());
            let result = result.ok_or_else(|| misuse(arena, argument, "what this takes"))?;
            arena.literal(result?)
        }
        NewPrompt | OrderHeads | FloatAdd | FloatSubtract | FloatMultiply | FloatDivide
        | FloatNegate | FloatEqual | FloatLess | FloatLessOrEqual | IntegerAdd
        | IntegerSubtract | IntegerMultiply | IntegerDivide | IntegerRemainder | NearestInt
        | ArrayOverwrite | Concat | Append | Compare | ComparePlain | CompareHeads | SameString
        | FieldCount | Field | WithField | Send | Receive | CallHost | Link | LinkActing => {
            unreachable!("no source mentions an internal primitive")
        }
    };
    Ok(Action::Contract(Rule::Delta, result))
}

/// No term within any limit on size has a longer array or string, so none is built.
const LONGEST: i128 = 1 << 24;

fn too_long() -> Action {
    Action::fail("the result is too large to be written as a term")
}

/// The library passes only an index that the array has.
fn on_array(arena: &mut Arena, primitive: Primitive, operands: &[TermId]) -> Premise<TermId> {
    let index = |arena: &Arena| integer(arena, operands[0], RIGHT);
    let given =
        |arena: &Arena| elements(arena, arena.at(operands[operands.len() - 1], &[0]), RIGHT);
    let elements = match primitive {
        Primitive::NewArray if index(arena)? > LONGEST => return Err(too_long()),
        Primitive::NewArray => vec![operands[1]; index(arena)?.max(0) as usize],
        Primitive::ArrayLength => {
            return Ok(arena.literal(Literal::Int(given(arena)?.len() as i64)));
        }
        Primitive::ArrayGet => return Ok(given(arena)?[index(arena)? as usize]),
        Primitive::ArraySet => {
            let mut elements = given(arena)?;
            elements[index(arena)? as usize] = operands[1];
            elements
        }
        _ => Vec::new(),
    };
    Ok(listed(arena, Container::Array, elements))
}

/// `None` if the operands are not what the primitive takes.
fn on_literals(primitive: Primitive, operands: &[Literal]) -> Option<Premise<Literal>> {
    use Literal::{Int, String};
    let count = |text: &str| Int(text.chars().count() as i64);
    Some(Ok(match (primitive, operands) {
        (Primitive::ToFloat, [Literal::Float(number)]) => Literal::Float(*number),
        (Primitive::ToFloat, [number]) => float(whole(number)?.ok()?.to_f64().value()),
        (Primitive::ToInteger, [number]) => {
            return Some(whole(number)?.map(Digits::of).map(Literal::Integer));
        }
        (Primitive::ToInt, [number]) => return Some(whole(number)?.and_then(int)),
        (Primitive::Fixed, [_, Literal::Float(x)]) if !x.value().is_finite() => {
            String(x.to_string().into())
        }
        (Primitive::Fixed, &[Int(digits), Literal::Float(x)]) => {
            let Ok(digits) = u16::try_from(digits.max(0)) else { return Some(Err(too_long())) };
            String(format!("{:.*}", digits.into(), x.value()).into())
        }
        (Primitive::StringLength, [String(text)]) => count(text),
        (Primitive::Slice, [Int(from), Int(to), String(text)]) => {
            let within =
                (0..).zip(text.chars()).filter(|(position, _)| (from..to).contains(&position));
            String(within.map(|(_, character)| character).collect::<std::string::String>().into())
        }
        (Primitive::Find, [String(part), String(text)]) => {
            text.split_once(&**part).map_or(Int(-1), |(before, _)| count(before))
        }
        (Primitive::Trim, [String(text)]) => String(text.trim_matches(is_space).into()),
        (Primitive::Uppercase, [String(text)]) => String(text.to_uppercase().into()),
        (Primitive::Lowercase, [String(text)]) => String(text.to_lowercase().into()),
        (_, [Int(_), ..]) => {
            let ints =
                operands.iter().map(|it| if let &Int(n) = it { Some(n.into()) } else { None });
            Int(bit_function(primitive, &ints.collect::<Option<Vec<_>>>()?)?)
        }
        _ => {
            let floats = operands
                .iter()
                .map(|it| if let Literal::Float(x) = it { Some(x.value()) } else { None });
            float(float_function(primitive, &floats.collect::<Option<Vec<_>>>()?)?)
        }
    }))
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

fn list_of_strings<'t>(arena: &mut Arena, texts: impl IntoIterator<Item = &'t str>) -> TermId {
    let strings = texts.into_iter().map(|it| arena.literal(Literal::String(it.into()))).collect();
    let nil = arena.constant(ConId::NIL);
    list(arena, strings, nil)
}

fn boolean(arena: &mut Arena, truth: bool) -> TermId {
    arena.constant(if truth { ConId::TRUE } else { ConId::FALSE })
}
