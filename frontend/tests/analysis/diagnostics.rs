use crate::{check, refused};
use insta::assert_snapshot;
use ltry_frontend::unit::Calculus::Try;

#[test]
fn characters_and_literals() {
    let cases = [
        "def main = print “hello”",
        "def main = print \"hello”",
        "λx′. 2 × 3 – 1",
        "f（x) a\u{200b}b",
        "def 幅 = \"全角\" ^ 1 ≤ 2",
        "\tf $ x",
        "(0xfg, 0b12, 1e999, 'ab', \"\\q \\u{d800}\")",
        "4611686018427387904",
        "1 {- one {- two -}",
    ];
    assert_snapshot!(check(Try, &cases));
}

#[test]
fn syntax_errors() {
    let cases = [
        "(a b",
        "a b)",
        "1 < 2 < 3",
        "try a",
        "try a; catch n",
        "throw n",
        "λ. x",
        "pragma lazy",
        "pragma strategy name\npragma strategy value\n1",
        "def f end = 1",
        "def f data = data\ndef main = f 1",
        "data tree = Leaf",
        "f x\ndef main = 1",
    ];
    assert_snapshot!(check(Try, &cases));
}

#[test]
fn what_is_missing_is_blamed_on_its_own_declaration() {
    let cases = [
        "def total prices\n  sum prices\n\n-- A sound one.\ndef main = total",
        "def total\ndef main = total",
        "def total =\n\ndef main = 0",
        "def a = def main = 0",
        "def f x\n  case x of _ -> 1 end",
        "def f x\n  | x > 0 = 1",
        "data T\n  A | B",
        "data T = A |\n  data U = B",
        "def f : Int ->\ndef f = 1",
        "import\ndef main = 0",
        "def f =\n  let x = 1\ndef main = 0",
        "def f =\n  let g y\n    y + 1\n  in g",
        "def f =\n  let x =\n  in x",
        "def f x =\n  case x of\n  | _ -> (1\n\ndef main = 0",
    ];
    assert_snapshot!(check(Try, &cases));
}

#[test]
fn habits_from_other_languages() {
    let cases = [
        "def f xs =\n  case xs of\n  | [] -> 0\n  | _ -> 1\n\ndef main = f []",
        "def f xs = case xs of\n  [] -> 0\n  _ :: r -> 1 end",
        "def f x = if x = 1 then 2 else 3",
        "def f x = match x with | 0 -> 1 | _ -> 2",
        "def f = fun x -> x",
        "def f x = y where y = x",
        "def f x = x /= 1",
        "def f x = x : []",
        "def f xs = case xs of (x:r) -> x end",
        "def f x = x\nmain = f 1",
        "main = print \"hi\"",
        "f :: Int -> Int\nf x = x",
        "def f :: Int -> Int\ndef f x = x",
        "def f 0 = 1\ndef f n = n",
        "def f x | x > 0 = 1",
        "let f x = x\nlet g y = y",
        "def main = let a = 1\n  b = 2 in a",
        "def main = foldl (+) 0 [1; 2]",
        "def main = print \"a\"; print \"b\"",
        "def main = if True then print \"a\"",
        "def main = map (compose id . id) [1..3]",
        "data T = A | B deriving Show",
        "data T = A of Int",
        "def main = putStrLn (show (Some true))",
        "def main = let go n = go n in go 1",
    ];
    assert_snapshot!(check(Try, &cases));
}

#[test]
fn scope_errors() {
    let cases = [
        "def f total = totl + lenght []",
        "def f m = case m of Jsut x -> x | Nothing -> Nothng end",
        "def f m = case m of Just -> 1 | Nothing x -> x end",
        "def f (x, x) = let rec a = 1; a = 2 in a",
        "def f = 1\ndef f = 2",
        "data T = A | A\ndata T a a = B",
        "data T = A Strng b Maybe (Int Int)",
        "def lenth : Int\ndef length = 1",
        "def f : Int -> Int\ndef f x = 1 / x",
        "def f = λxy. x",
    ];
    assert_snapshot!(check(Try, &cases));
}

#[test]
fn type_errors() {
    let cases = [
        "def f x = if x + 1 then \"a\" else 2",
        "def f = [1, 2, 'c']",
        "def f x = x + 1 :: 2",
        "def f = \"a\" ++ \"b\"",
        "def f = print 1",
        "def f = length \"abc\"",
        "def f = map not [1]",
        "def f = 1 + length",
        "def f = print show 1",
        "def f = Just 1 2",
        "def f = 1 (2)",
        "def f x = x x",
        "def f x = case x + 1 of [] -> 0 | _ -> 1 end",
        "data T = T Int\ndef f = T \"a\"",
        "def f : a -> b\ndef f x = x",
        "def f : Int -> Int\ndef f x y = x",
        "def f = try throw e(1) + throw e(\"a\"); catch e(_) = 0",
        "def f = try head []; catch emptyList(n) = n + 1",
        "def g x = throw e(x + 1)\ndef f = try throw e('c') + g 1; catch e(_) = 0",
        "def f g = (g 1, g True)",
        "data Maybe a = None | Some a\ndef f = lookup 1 [] == None",
    ];
    assert_snapshot!(check(Try, &cases));
}

#[test]
fn every_faulty_definition_is_reported_once() {
    let source = "def a = (1\ndef b = a + nope\ndef c = 1 + 'c'\ndef main = (a 1, b, c ^ \"\")";
    assert_snapshot!(check(Try, &[source]));
}

#[test]
fn warnings() {
    let cases = [
        "def f p = case p of (Just [], _) -> 0 | (Nothing, True) -> 1 | (Just (_ :: _), _) -> 2 end",
        "def f xs = case xs of [] -> 0 | [Just (Left _)] -> 1 | Nothing :: _ -> 2 end",
        "def f n s = case n of 0 -> case s of \"\" -> 1 end | 1 -> 2 end",
        "def f b = case b of True -> 1 | False -> 2 | _ -> 3 end",
        "def f (Just x) = let (y :: _) = x in y",
        "def f n = try throw e(1 / n); catch e(x) = x; catch divByZero(_) = 0",
        "pragma strategy value\ntry throw n(throw n(a)); catch n(x) = b",
        "def f : Int throws e(())\ndef f = 1",
        "def main = try head [1]; catch empty(_) = 0",
        "def odd n = if n > 0 then even n else 6 / n\ndef even n = odd (n - 1)\ndef main = even 4",
        "def main = let first xs = head xs in try first [1]; catch emptyList(_) = 0",
        "λx. λxy. x",
        "def f x xs = x",
    ];
    assert_snapshot!(check(Try, &cases));
}

#[test]
fn a_run_needs_a_main_that_the_command_line_can_feed() {
    assert_eq!(refused(Try, "def mian = 1"), "`<text>` has no `main` to run");
    assert_eq!(refused(Try, "-- nothing"), "`<text>` holds nothing to run");
    assert_eq!(
        refused(Try, "def main n b = b && n > 0"),
        "`main` cannot take `Bool` from the command line"
    );
}

#[test]
fn mistakes_with_numbers() {
    let cases = [
        "def f n = (n : Int) * 1.5",
        "def f xs = Float.sqrt (length xs)",
        "def f = (1 : Integer) + length []",
        "def f = 2.5 % 2",
        "def f = [.5, 2.]",
        "def f : a -> a\ndef f x = x + 1",
        "def f : Num a => a -> a\ndef f x = x % 2",
        "def f : Eq a => a -> Bool\ndef f x = x == x",
        "def half x = x / 2\ndef f = half 1.5",
        "def total xs = sum xs\ndef f = total (map toFloat [1])",
        "def limit = 10\ndef f = 1.5 < limit",
        "def f = map Float.sqrt [1 .. 3]",
        "def f = 100000000000000000000 + length []",
    ];
    assert_snapshot!(check(Try, &cases));
}

#[test]
fn mistakes_with_records_and_modules() {
    let point = "data P = P { across : Int, up : Int }";
    let uses = [
        "P { across = 1 }",
        "P { across = 1, upp = 2 }",
        "P { across = 1, across = 2, up = 3 }",
        "λp. p.acros",
        "λp. p { down = 1 }",
        "λ(P { acros }). 1",
        "up (P 1 2)",
        "λp. p.up\ndata Q = Q { up : Bool }",
    ];
    let with_point = uses.map(|it| format!("{point}\ndef f = {it}"));
    let others = [
        "data T = A { x : Int } | B",
        "type T = [T]",
        "def f = Map.foo",
        "def f = Map.lookUp 1 Map.empty",
        "def f = List.map",
        "def f = sqrt 2.0",
        "def f x = y where y = x",
        "def f = do print \"a\"",
        "def f x | x > 0 = 1",
        "def f p = case p of (x, 1) | (1, y) -> 0 | _ -> 1 end",
        "def f n = case n of m if m > 0 -> 1 end",
        "def f n = case n of 1 | 2 -> 1 | 2 -> 2 | _ -> 3 end",
    ];
    let cases: Vec<_> = with_point.iter().map(String::as_str).chain(others).collect();
    assert_snapshot!(check(Try, &cases));
}
