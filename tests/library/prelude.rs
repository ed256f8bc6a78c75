//! What the prelude's functions compute.

use crate::{all_give, value};
use ltry::Strategy;

/// Expressions, with their values.
const CASES: &[(&str, &str)] = &[
    ("(id 1, const 1 2, flip const 1 2, compose negate abs 3)", "(1, 1, 2, -3)"),
    ("(curry fst 1 2, uncurry max (1, 2), until (λn. n > 99) (λn. n * 2) 1)", "(1, 2, 128)"),
    ("(fst (1, 2), snd (1, 2), swap (1, 'c'), not True)", "(1, 2, ('c', 1), False)"),
    (r#"(min "b" "a", max [1] [1, 0], map signum [-5, 0, 5])"#, r#"("a", [1, 0], [-1, 0, 1])"#),
    ("(map even [-2, -1, 0], map odd [-2, -1, 0])", "([True, False, True], [False, True, False])"),
    ("(gcd 12 (-18), gcd 0 0, lcm 4 (-6), lcm 0 0)", "(6, 0, 12, 0)"),
    ("(pow 2 61, pow (-3) 3, pow 0 0, pow 2 (-1))", "(2305843009213693952, -27, 1, 1)"),
    ("(maybe 0 negate (Just 1), maybe 0 negate Nothing, fromMaybe 0 (Just 1))", "(-1, 0, 1)"),
    (
        "(isJust (Just 1), isNothing (Just 1), catMaybes [Just 1, Nothing, Just 2])",
        "(True, False, [1, 2])",
    ),
    ("map (either negate length) [Left 1, Right [()]]", "[-1, 1]"),
    (
        "(range 1 3, range 3 3, range 3 1, replicate 2 'c', replicate (-1) 0)",
        "([1, 2, 3], [3], [], ['c', 'c'], [])",
    ),
    ("range 4611686018427387903 4611686018427387903", "[4611686018427387903]"),
    ("unfoldr (λn. if n == 0 then Nothing else Just (n % 10, n / 10)) 123", "[3, 2, 1]"),
    ("(head [1, 2], tail [1, 2], last [1, 2], init [1, 2], nth 1 [1, 2])", "(1, [2], 2, [1], 2)"),
    ("map (λi. try nth i [7]; catch badIndex(j) = j) [-1, 0, 1]", "[-1, 7, 1]"),
    ("(try head []; catch emptyList(_) = 1, try maximum []; catch emptyList(_) = 2)", "(1, 2)"),
    ("(take 5 [1], take (-1) [1], drop 5 [1], splitAt 1 [1, 2])", "([1], [], [], ([1], [2]))"),
    (
        "(takeWhile odd [1, 2, 3], dropWhile odd [1, 2, 3], span odd [1, 2, 3])",
        "([1], [2, 3], ([1], [2, 3]))",
    ),
    ("(filter odd [1, 2, 3], partition odd [1, 2, 3, 4])", "([1, 3], ([1, 3], [2, 4]))"),
    ("try forEach (λx. if x > 1 then throw big(x) else x) [1, 2, 3] >> 0; catch big(x) = x", "2"),
    (
        "(reverse [1, 2], concat [[1], [], [2]], concatMap (range 1) [1, 2])",
        "([2, 1], [1, 2], [1, 1, 2])",
    ),
    (
        "(intersperse 0 [1, 2, 3], zip [1, 2] ['a'], unzip [(1, 2), (3, 4)])",
        "([1, 0, 2, 0, 3], [(1, 'a')], ([1, 3], [2, 4]))",
    ),
    (
        "(transpose [[1, 2], [3], [4, 5]], group [1, 1, 2, 1], nub [2, 1, 2])",
        "([[1, 3, 4], [2, 5]], [[1, 1], [2], [1]], [2, 1])",
    ),
    (
        "(foldl (λa b. a - b) 0 [1, 2], foldr (λa b. a - b) 0 [1, 2], scanl max 0 [2, 1])",
        "(-3, -1, [0, 2, 2])",
    ),
    (
        "(null [], length [(), ()], sum [], product [2, 3], minimum [2, 1], maximum [1, 2])",
        "(True, 2, 0, 6, 1, 2)",
    ),
    ("(any odd [], all odd [], and [True, False], or [True, False])", "(False, True, False, True)"),
    (
        "(elem 1 [1], notElem 1 [1], find odd [2, 3, 5], lookup 1 [(1, 2), (1, 3)])",
        "(True, False, Just 3, Just 2)",
    ),
    ("map (isPrefixOf [1, 2]) [[1], [1, 2, 3], [2, 1]]", "[False, True, False]"),
    (
        "(sort [3, 1, 2, 1], sort (drop 1 [1]), sortBy (λa b. a >= b) [1, 3, 2])",
        "([1, 1, 2, 3], [], [3, 2, 1])",
    ),
    ("sortOn (λn. n % 3) (range 1 9)", "[3, 6, 9, 1, 4, 7, 2, 5, 8]"),
    (
        r#"map (λtest. fromChars (filter test (chars "a Z9_"))) [isDigit, isAlpha, isAlphaNum, isSpace]"#,
        r#"["9", "aZ", "aZ9", " "]"#,
    ),
    (r#"map (λf. fromChars (map f (chars "aZ[é"))) [toLower, toUpper]"#, r#"["az[é", "AZ[é"]"#),
    (r#"map (join "-") [[], ["a"], ["a", "", "b", "c", "d"]]"#, r#"["", "a", "a--b-c-d"]"#),
    (r#"map lines ["", "\n", "a\n\nb", "a\n"]"#, r#"[[], [""], ["a", "", "b"], ["a"]]"#),
    (
        r#"(words " a\tb\n ", splitOn ',' ",a,", trim " a b\n")"#,
        r#"(["a", "b"], ["", "a", ""], "a b")"#,
    ),
    (r#"(unlines [], unlines ["a", "b"], unwords ["a", "b"])"#, r#"("", "a\nb\n", "a b")"#),
    (
        "map (streamTake 3) [iterate negate 1, repeat 7, streamTail (from 0)]",
        "[[1, -1, 1], [7, 7, 7], [1, 2, 3]]",
    ),
    ("try streamTake 3 (cycle [1, 2]) ++ streamTake 1 (cycle []); catch emptyList(_) = [0]", "[0]"),
    (
        "(streamNth 4 (cycle [1, 2, 3]), streamHead (streamDropWhile (λn. n < 5) (from 0)))",
        "(2, 5)",
    ),
    ("streamTakeWhile (λn. n < 7) (streamFilter odd (from 0))", "[1, 3, 5]"),
    ("streamTake 2 (streamZipWith max (from 0) (streamMap negate (from (-1))))", "[1, 1]"),
    (r#"streamTake 1 (More 1 (error "too eager"))"#, "[1]"),
];

#[test]
fn every_strategy_gives_the_same_values() {
    all_give(CASES);
}

#[test]
fn long_lists_are_sorted_and_joined() {
    let sorted = "let xs = range 1 100000 in sort (reverse xs) == xs";
    let joined = "length (words (unwords (map show (range 1 100000))))";
    assert_eq!(value(&format!("({sorted}, {joined})"), Strategy::Need), "(True, 100000)");
}
