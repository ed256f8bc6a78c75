//! Work that the optimiser tries before it is needed shows neither in answers nor in costs.

use crate::support::{engines, ltry};

/// A list of `Later`s hides from the optimiser which of them will be needed.
const HELPERS: &str = r#"data Later a = Later ~a
def now (Later x) = x
def get key pairs = case pairs of [] -> error ("no " ^ show key) | (k, v) :: rest -> if k == key then v else get key rest end
def put key value pairs = case pairs of [] -> [(key, value)]
  | (k, v) :: rest -> if k == key then (k, value) :: rest else (k, v) :: put key value rest end
"#;

#[track_caller]
fn gives(main: &str, expected: &str) {
    let source = [HELPERS, main].concat();
    let tree = ltry(&["compile", "--emit", "ir", "-e", &source]);
    assert!(tree.exits(0).stdout.contains(".attempt#"), "nothing is attempted");
    for engine in engines() {
        ltry(&["run", "--engine", engine, "--fuel", "3000000", "-e", &source]).gives(expected);
    }
}

#[test]
fn a_walk_gives_its_answer_on_both_sides_of_the_last_turn_and_for_keys_of_any_length() {
    gives(
        "def key width i = fromChars (replicate width 'k') ^ show i
         def holds width = let !pairs = [(key width i, i) | i <- [1 .. 30]] in
           let !found = [Later (get k pairs) | (k, _) <- pairs]; !changed = [Later (put k 0 pairs) | (k, _) <- pairs] in
           map now found == [1 .. 30] && [sum (map snd (now it)) | it <- changed] == [465 - i | i <- [1 .. 30]]
         def main = all holds [0, 7, 46, 47, 48, 600]",
        "True",
    );
}

#[test]
fn a_walk_that_would_fail_or_run_long_costs_little_if_nobody_needs_it() {
    gives(
        "def main = let !pairs = [(i, i) | i <- [1 .. 20000]] in
           length (filter (λit. case it of Later _ -> True end) (reverse [Later (get (0 - i) pairs) | (i, _) <- pairs]))",
        "20000",
    );
}

#[test]
fn large_keys_are_not_compared_if_nobody_needs_the_result() {
    gives(
        "data Tree = Leaf | Node Tree Tree
         def full n = if n == 0 then Leaf else let !half = full (n - 1) in Node half half
         def main = let !key = full 60; !pairs = [(full 60, 1), (Leaf, 2)] in
           now (head (reverse [Later (get k pairs) | k <- [key, Leaf]]))",
        "2",
    );
}

#[test]
fn the_sign_of_giving_up_is_a_result_like_any_other() {
    gives(
        "def main = let !pairs = [(i, chr (1114100 + i)) | i <- [9 .. 11]] in
           map (λit. ord (now it)) (reverse [Later (get k pairs) | (k, _) <- pairs])",
        "[1114111, 1114110, 1114109]",
    );
}
