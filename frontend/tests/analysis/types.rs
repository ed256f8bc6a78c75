use crate::{accepted, inspected, report};
use ltry_frontend::term::Term;
use ltry_frontend::unit::Calculus::Try;
use ltry_frontend::unit::Parameter;

#[track_caller]
fn types(source: &str, expected: &[&str]) {
    let (sources, analysis) = inspected(Try, source);
    assert_eq!(report(&sources, &analysis).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn definitions_generalise_in_dependency_order() {
    types(
        "def both = (twice not True, twice (map id) [1])  def twice f x = f (f x)",
        &["both : (Bool, [Int])", "twice : (a -> a) -> a -> a"],
    );
    types(
        "def ping x = pong x  def pong x = if True then x else ping x",
        &["ping : a -> a", "pong : a -> a"],
    );
}

#[test]
fn every_let_generalises() {
    for binding in ["f x = x", "!f = id", "rec f x = if True then x else f x"] {
        types(&format!("def p = let {binding} in (f 1, f 'c')"), &["p : (Int, Char)"]);
    }
    types("def f x = let y = x in (y + 1, x)", &["f : Int -> (Int, Int)"]);
    types("def f = let raise v = throw e(v) in raise 1", &["f : a throws e(Int)"]);
}

#[test]
fn a_signature_narrows_and_allows_polymorphic_recursion() {
    types("def f : Int -> Int  def f x = x", &["f : Int -> Int"]);
    types(
        "data Nest a = Flat a | Deep (Nest [a])
         def depth : Nest a -> Int
         def depth n = case n of Flat _ -> 0 | Deep inner -> 1 + depth inner end",
        &["depth : Nest a -> Int"],
    );
}

#[test]
fn free_names_reach_a_fixpoint() {
    types(
        "def a n = if n then b n else throw z((1, 'c'))
         def b n = try c n; catch y(v) = throw x(v)
         def c n = a n + throw y(\"s\")",
        &[
            "a : Bool -> Int throws x(String), z((Int, Char))",
            "b : Bool -> Int throws x(String), z((Int, Char))",
            "c : Bool -> Int throws x(String), y(String), z((Int, Char))",
        ],
    );
    types(
        "def f p = parseInt (readFile p)",
        &["f : String -> Int throws fileNotFound(String), ioError(String), notANumber(String)"],
    );
}

#[test]
fn a_payload_type_is_chosen_at_each_mention() {
    types(
        "def raise v = throw e(v)
         def p = (try raise 1; catch e(n) = n, try raise 'c'; catch e(c) = c)",
        &["raise : a -> b throws e(a)", "p : (Int, Char)"],
    );
}

#[test]
fn constructors_are_functions_and_can_be_hidden() {
    types(
        "def f = map (More 1)  def Just = 2  def g = Just",
        &["f : [Stream Int] -> [Stream Int]", "Just : Int", "g : Int"],
    );
    types("def foldl = 0  def f = sum", &["foldl : Int", "f : [Int] -> Int"]);
}

#[test]
fn parameters_of_main() {
    use Parameter::{Int, String, Strings};
    let parameters = |source| {
        let unit = accepted(Try, source);
        (unit.parameters, unit.required_parameters)
    };
    assert_eq!(parameters("def main n s any = s ^ show (n + 1)"), (vec![Int, String, String], 3));
    assert_eq!(parameters("def main = replicate"), (vec![Int, String], 0));
    assert_eq!(parameters("def main n = take n"), (vec![Int, Strings], 1));
}

#[test]
fn a_try_is_plain_if_its_type_can_hold_no_pending_throw() {
    let data = "data T = T Int [T]  data F = F (Int -> Int)  data G = G (Maybe F)";
    for (value, is_plain) in [
        ("(1, [\"a\"], Just (T 1 []))", true),
        ("not", false),
        ("Just not", false),
        ("from 1", false),
        ("G Nothing", false),
        ("[]", false),
    ] {
        let unit = accepted(Try, &format!("{data} def main = (try {value}; catch e(x) = x) >> 1"));
        let is_try = |id: &_| matches!(unit.terms[*id], ltry_frontend::term::Term::Try(..));
        let id = unit.terms.nodes.ids().find(is_try).unwrap();
        assert_eq!(unit.facts.plain.has_term(id), is_plain, "{value}");
    }
}

#[test]
fn comparisons_of_words() {
    for (value, is_word) in [
        ("1", true),
        ("'c'", true),
        ("True", true),
        ("()", true),
        ("B", true),
        ("\"s\"", false),
        ("Nothing", false),
        ("[]", false),
    ] {
        let unit = accepted(Try, &format!("data E = A | B  def main = {value} < {value}"));
        let operand = unit.terms.nodes.values().iter().find_map(|term| match *term {
            Term::Binary(_, left, ..) => Some(left),
            _ => None,
        });
        let representation = unit.facts.terms.of(operand.unwrap());
        assert_eq!(representation == ltry_frontend::unit::Representation::Word, is_word, "{value}");
    }
}

#[test]
fn only_the_prelude_in_use_reaches_the_unit() {
    let unit = accepted(Try, "def main = sum []");
    let defs: Vec<_> = unit.terms.defs.values().iter().map(|def| &*def.spelling).collect();
    assert_eq!(defs, ["main", "sum", "foldl"]);
    assert!(matches!(unit.terms[unit.root], Term::Def(..)));
}
