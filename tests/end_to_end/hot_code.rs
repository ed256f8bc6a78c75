//! Machine code that went by a profile, in runs that then stop fitting it, and how much is made.

use crate::support::{Folder, engines, has_jit, ltry};

/// `stage k` hides which function is applied, so that the optimiser leaves the application alone.
const STAGES: &str = "data Box a = Box a
def stage fs k = case drop k fs of f :: _ -> f | [] -> error (show k) end\n";

fn gives_everywhere(source: &str, expected: &str) {
    let source = [STAGES, source].concat();
    for engine in engines() {
        ltry(&["run", "--engine", engine, "-e", &source]).gives(expected);
        ltry(&["run", "--engine", engine, "--collect", "frequent", "-e", &source]).gives(expected);
    }
}

#[test]
fn an_inlined_callee_gives_way_to_another() {
    gives_everywhere(
        "def loop fs i !s = if i == 30000 then s else loop fs (i + 1) (stage fs (i / 10000) s)
         def main = loop [λx. x + 1, λx. x + 100, λx. sum [x, 10000]] 0 0",
        "101010000",
    );
}

#[test]
fn a_function_takes_new_paths_in_each_phase_while_its_callers_stay_compiled() {
    gives_everywhere(
        "data Op = A Int | B Int | C | D Int Int | E | F ~Int
         def value op = case op of A x -> x | B x -> length (chars (show x)) | C -> 3 | D x y -> x + value (A y)
           | E -> value (D 2 3) | F x -> x end
         def loop ops i !s = if i == 60000 then s else loop ops (i + 1) (s + value (nth (i / 10000) ops))
         def main = try loop [A 1, B 10, C, D 1 3, E, F (sum [1, 5])] 0 0; catch badIndex(_) = 0",
        "210000",
    );
}

#[test]
fn a_loop_without_a_look_at_the_stack_still_answers_an_interrupt() {
    let endless = [
        "def spin !xs = case xs of [] -> spin [1, 2] | _ :: rest -> spin rest end  def main = spin []",
        "def spin !p = case p of (a, b) -> spin (b, a) end  def main = print \"\" >> 1 + spin (1, 2)",
        "def spin !xs !ys = case xs of [] -> 0 | _ :: rest -> spin ys (0 :: rest) end  def main = spin [1] [2]",
        "def spin s = case s of More _ rest -> spin rest end  def main = spin (repeat 1)",
        "def ping !n = if n < 0 then 0 else pong n  def pong !n = if n < -1 then ping (n + 1) else ping n
         def main n = ping n + pong n",
        "def last !xs !y = case xs of [] -> y | x :: rest -> last rest x end
         def outer !xs !ys !s = case xs of [] -> s | _ :: rest -> outer rest ys (last ys s) end
         def main = let xs = range 1 1000000 in outer xs xs 0",
        // The loop that never ends is inlined in another, and stores nothing.
        "def inner !k !d !n = if k == 0 then outer (n - 1) d else inner (k - d) d n
         def outer !n !d = if n == 0 then 1 else if n < 0 then outer (n + 2) d else inner 3 d n
         def pick fs !k = case fs of [] -> outer | f :: rest -> if k == 0 then f else pick rest (k - 1) end
         def drive fs !i = drive fs (i + pick fs (i % 3) 2 (1 - i / 20000))
         def main n = drive [outer, λa b. outer (a + 1) b, λa b. outer (a + 2) b] n",
    ];
    for source in endless {
        let (program, interrupt) = (ltry::compile(source).unwrap(), ltry::Interrupt::new());
        let handle = interrupt.clone();
        std::thread::spawn(move || {
            std::thread::sleep(std::time::Duration::from_millis(100));
            handle.raise();
        });
        let runner = program.runner().interrupt(&interrupt);
        let runner = program.parameters().iter().fold(runner, |runner, _| runner.argument(1));
        assert_eq!(runner.run().unwrap_err().kind(), ltry::ErrorKind::Interrupted, "{source}");
    }
}

#[test]
fn an_inlined_callee_meets_a_thunk_and_a_full_heap() {
    gives_everywhere(
        "def slow n = if n == 0 then 2 else slow (n - 1)
         def loop fs i !s = if i == 600000 then s else
           let f = stage fs 0 in
           case (if i < 500000 then f 1 else f (slow 3)) of Box x -> loop fs (i + 1) (s + x) end
         def main = loop [λx. Box (x + 1)] 0 0",
        "1300000",
    );
}

#[test]
fn an_overflow_in_an_inlined_callee_is_reported_in_the_callee() {
    let source = [
        STAGES,
        "def loop fs !s = loop fs (stage fs 0 s)
        def main = 1 + loop [λx. x + 461168601842738] 0",
    ]
    .concat();
    let reports: Vec<_> = engines()
        .iter()
        .map(|engine| ltry(&["run", "--engine", engine, "-e", &source]).stderr)
        .collect();
    assert!(reports[0].contains("overflow") && reports[0].contains("x + 461168601842738"));
    assert!(reports.iter().all(|report| *report == reports[0]), "{reports:#?}");
}

#[test]
fn an_overflow_in_the_library_is_reported_at_the_call_that_was_inlined() {
    let source = [
        STAGES,
        "def total xs = 1 + sum xs
         def loop fs !s = loop fs (1 + stage fs 0 [s, 461168601842738])
         def main = length [sum [1], loop [total] 0]",
    ]
    .concat();
    let run = |engine| ltry(&["run", "-O0", "--engine", engine, "-e", &source]).stderr;
    let reports: Vec<_> = engines().iter().map(|engine| run(engine)).collect();
    assert!(reports[0].contains("overflow") && reports[0].contains("1 + sum xs"), "{reports:#?}");
    assert!(reports.iter().all(|report| *report == reports[0]), "{reports:#?}");
}

#[test]
fn floats_pass_into_an_inlined_callee_that_allocates_and_boxes_them() {
    gives_everywhere(
        "def loop fs i !x !y = if i == 400000 then (x, y > 1e299) else
           let !z = x + 0.5 in
           case stage fs 0 z y of Box w -> loop fs (i + 1) (z + 0.5) w end
         def main = loop [λa b. Box (if a > 1000.0 then 1e300 + a else b + a)] 0 0.0 0.0",
        "(400000.0, True)",
    );
}

#[test]
fn a_surprise_in_an_inlined_callee_replaces_the_code_of_its_caller() {
    if !has_jit() {
        return;
    }
    let code_bytes = |turn: usize| {
        let source = format!(
            "{STAGES} def loop f i !s = if i == 20000 then s else loop f (i + 1) (s + f i + 1)
             def main n = loop (stage [λi. if i < n then 1 else i % 7 * i % 5 / 100 + 1] 0) 0 0"
        );
        let report = ltry(&["run", "--json", "--stats", "-e", &source, &turn.to_string()]).json();
        assert_eq!(report["value"], 40000);
        report["stats"]["machine_code_bytes"].as_u64().unwrap()
    };
    let (steady, surprised) = (code_bytes(20000), code_bytes(10000));
    assert!(2 * steady < surprised, "{steady} bytes of code became {surprised}");
}

#[test]
fn a_recursion_makes_tail_calls_and_forces_thunks_on_its_way_back() {
    gives_everywhere(
        "def slow n = if n == 0 then 2 else slow (n - 1)
         def climb fs n last = if n == 0 then last else stage fs (n % 3) (climb fs (n - 1) last)
         def main = let fs = [λx. x + 1, λx. sum [x, 2], λx. x + slow 2] in
           sum (map (λn. climb fs (3 * n) (slow n)) (range 0 199 ++ [100000]))",
        "599902",
    );
}

#[test]
fn a_deep_recursion_unwinds_through_other_frames_and_goes_deep_again() {
    gives_everywhere(
        "def count n = if n == 0 then 0 else 1 + count (n - 1)
         def climb fs n =
           if n == 0 then 0
           else if n % 30000 == 0 then stage fs 0 (climb fs (n - 1))
           else let !below = climb fs (n - 1) in
             below + (if n % 50000 == 1 then count 400000 else length [n, below])
         def main = climb [λx. x + 7] 300000",
        "3000038",
    );
}

#[test]
fn a_chain_of_closures_ends_in_another_function_or_in_a_throw() {
    gives_everywhere(
        "def chain n last = if n == 0 then last else let !rest = chain (n - 1) last in λ!x. 1 + rest x
         def run n = try chain n (λx. if x % 100 == 99 then throw stop(x) else x) n; catch stop(x) = -x
         def main = sum (map run (range 0 399))",
        "156612",
    );
}

#[test]
fn strings_are_the_same_on_both_sides_of_every_length_that_counts_as_short() {
    gives_everywhere(
        r#"def holds c n = let cs = replicate n c; text = fromChars cs in
             chars text == cs && chars (text ^ text) == cs ++ cs
               && (try parseInt (text ^ show n) == n; catch notANumber(_) = c != '0' && n > 0)
           def main = all (λc. all (holds c) (range 0 100 ++ range 1000 1030)) ['0', 'a', 'é', '𝕏']"#,
        "True",
    );
}

#[test]
fn a_function_may_call_itself_only_from_a_handler() {
    gives_everywhere(
        "def fail fs n = stage fs 0 n
         def retry n = if n == 0 then 0 else
           try fail [λx. throw again(x)] n; catch again(x) = 1 + retry (x - 1)
         def main = retry 20000",
        "20000",
    );
}

/// Checks the answers at two sizes, and that four times the source makes no more than five times
/// the machine code.
fn compiles_in_proportion(file: &str, size: usize, case: impl Fn(usize) -> (String, usize)) {
    if !has_jit() {
        return;
    }
    let code_bytes = |size| {
        let (source, expected) = case(size);
        let folder = Folder::with(file, source);
        let run = |options: &[&str]| {
            let report =
                folder.ltry(&[&["run", "--json", "--stats", file], options].concat()).json();
            assert_eq!(report["value"], expected);
            report["stats"]["machine_code_bytes"].as_u64().unwrap()
        };
        run(&["--engine", "jit", "--hot-after", "0", "--collect", "frequent"])
    };
    let (small, large) = (code_bytes(size), code_bytes(4 * size));
    assert!(0 < small && large <= 5 * small, "{small} bytes of code became {large}");
}

#[test]
fn continuations_resume_in_one_copy_of_a_long_function() {
    compiles_in_proportion("f.iswim", 10, |size| {
        let source = format!(
            "let round z = {} in
             let rec rounds i total = if i == 0 then total else rounds (i - 1) (total + round (i - i));
               always f = catch f () with λ_ k. always (λ_. k 1) in
             always (λ_. rounds 100 0)",
            vec!["1 / z"; size].join(" + ")
        );
        (source, 100 * size)
    });
}

#[test]
fn handlers_and_calls_resume_in_one_copy_of_a_long_function() {
    // A throw drops the native stack, so the call of `caught` comes back by a resume point too.
    let step = "let !s = (try fail fs s; catch e(x) = x + 1) + caught fs 1 in ";
    compiles_in_proportion("f.ltry", 20, |size| {
        let source = format!(
            "{STAGES} def fail fs n = stage fs 0 (λx. throw e(x)) n
             def caught fs n = if n < 0 then caught fs 0 else try fail fs n; catch e(x) = x
             def round fs !s = {} s
             def main = foldl (λs _. round [id] s) 0 (range 1 100)",
            step.repeat(size)
        );
        (source, 200 * size)
    });
}

#[test]
fn many_live_registers_do_not_multiply_the_code_of_each_branch() {
    if !has_jit() {
        return;
    }
    let code_bytes = |live: usize| {
        let each =
            |piece: &dyn Fn(usize) -> String, count| String::from_iter((0..count).map(piece));
        let source = format!(
            "def g n = if n < 0 then g (n + 1) + g (n + 2) else 1
             def main n = {} let !s = n in {} s {}",
            each(&|i| format!("let !a{i} = n + {i} in "), live),
            each(&|_| "let !s = if s % 3 == 0 then g s + s else s + 1 in ".into(), 100),
            each(&|i| format!("+ a{i}"), live),
        );
        let report =
            ltry(&["run", "--json", "--stats", "--engine", "jit", "-e", &source, "0"]).json();
        assert_eq!(report["value"], 100 + live * (live - 1) / 2);
        report["stats"]["machine_code_bytes"].as_u64().unwrap()
    };
    let (few, many) = (code_bytes(2), code_bytes(100));
    assert!(many < 4 * few, "{few} bytes of code became {many}");
}

#[test]
fn short_strings_join_at_every_offset_in_a_word() {
    gives_everywhere(
        r#"def text first n = [chr (ord first + i % 20) | i <- range 1 n]
           def joins a b = chars (fromChars a ^ fromChars b) == a ++ b && fromChars (a ++ b) == fromChars a ^ fromChars b
           def digits n = if n < 10 then [chr (48 + n)] else digits (n / 10) ++ [chr (48 + n % 10)]
           def shows n = show n == fromChars (digits n) && (n == 0 || show (-n) == fromChars ('-' :: digits n))
           def lengths = range 0 17 ++ range 107 126 ++ range 223 234
           def main = (all id [joins (text c m) (text 'a' n) | c <- ['A', 'α'], m <- lengths, n <- lengths],
             all shows [pow 10 k + d | k <- range 0 18, d <- [-1, 0, 1]])"#,
        "(True, True)",
    );
}

/// Machine code is made while the first two keys are compared, and must then take all the others.
#[test]
fn a_comparison_takes_cases_that_its_profile_never_had() {
    let ascending = [
        (
            "[A, C, B 1 1, B 1 2, B 2 0, D A, D C, D (D A), E 'a' 0 1, E 'a' 0 2, E 'a' 1 0, E 'b' 0 0]",
            12,
        ),
        (r#"["", "a", "abcdefgh", "abcdefghi", "abcdefghj", "b"]"#, 6),
        ("[[], [-1], [-1, 0], [0], [0, 0]]", 5),
    ];
    for ((keys, count), operator) in ascending.into_iter().flat_map(|it| [(it, "=="), (it, "<")]) {
        let trainings = (0..count).flat_map(|it| [(it, it), (it, (it + 1) % count)]);
        // Each pair trains a comparison of its own.
        let tests =
            trainings.map(|(i, j)| format!("({i}, {j}, λa b. if a {operator} b then 1 else 0)"));
        gives_everywhere(
            &format!(
                "data T = A | C | B Int Int | D T | E Char Int Int
                 def key i = case drop i {keys} of k :: _ -> k | [] -> error \"none\" end
                 def wrong test i j = test (key i) (key j) != (if i {operator} j then 1 else 0)
                 def faults (i, j, test) = length [() | n <- [1 .. 2600], wrong test i j]
                   + length [() | a <- [0 .. {count} - 1], b <- [0 .. {count} - 1], wrong test a b]
                 def main = sum (map faults [{}])",
                Vec::from_iter(tests).join(", ")
            ),
            "0",
        );
    }
}

/// The wide record has more fields than come back in registers.
#[test]
fn fields_come_back_through_deep_recursion_handlers_thunks_and_tail_calls() {
    gives_everywhere(
        "data Wide = Wide Int [Int] Int String Int Float Int
         def turn (Wide a b c d e f g) = Wide (a + 1) [a, g] (c + e) d (length b) (f + 0.5) (g + 2)
         def deep n w = if n == 0 then w else case deep (n - 1) w of Wide a b c d e f g -> turn (Wide a b c d e f g) end
         def guarded n w = try (if n % 3 == 0 then throw skip(n) else deep (n % 5) w); catch skip(_) = deep 1 w
         def ping n w = if n == 0 then turn w else pong (n - 1) (guarded n w)
         def pong n w = if n % 7 == 0 then ping n (turn w) else ping n w
         def main = let start = Wide 0 [] 0 (show 5) 0 0.0 0; kept = [deep 3 start] in
           case deep 100000 (ping 30000 start) of Wide a b c d e f g -> (a, b, c, d, e, f, g, kept) end",
        "(154287, [154286, 308572], 308570, \"5\", 2, 77143.5, 308574, [Wide 3 [2, 4] 2 \"5\" 2 1.5 6])",
    );
}

#[test]
fn a_chain_of_tail_calls_that_returns_fields_takes_no_stack() {
    let source = "def even2 !n !s = if n == 0 then (s, 0) else odd2 (n - 1) (s + n)
        def odd2 !n !s = if n == 0 then (s, 1) else if n % 1000 == 1 then odd2 (n - 1) s else even2 (n - 1) s
        def main n = case even2 n 0 of (a, b) -> a + b end";
    for engine in engines() {
        ltry(&["run", "--engine", engine, "--max-stack", "64K", "-e", source, "1000000"])
            .gives("250000000501");
    }
}

/// Each list ascends, so any two of its elements must compare as their positions do.
#[test]
fn every_test_of_a_comparison_goes_the_right_way() {
    let ascending = [
        r#"["", z, z ^ z, "a", "a" ^ z, "abcdefg", "abcdefg" ^ z, "abcdefgh", "abcdefgh" ^ z, "abcdefghi", "b", "é"]"#,
        r#"[("", 1), ("a", -1), ("a", 0), ("abcdefghi", 0), ("abcdefghj", -1), ("b", -2)]"#,
        r#"[A, B (-1) "b", B 0 "a", B 0 "b", C, D A, D (B 0 ""), D C]"#,
        "[0 - huge * huge, 0 - huge, toInteger 0, toInteger 1, huge, huge * huge]",
        "[[], ['a'], ['a', 'a'], ['b']]",
    ];
    let operators = ["==", "!=", "<", "<=", ">", ">="];
    let alone = operators.map(|op| {
        format!("(λ(i, a) (j, b). (if a {op} b then 1 else 0) == (if i {op} j then 1 else 0))")
    });
    for keys in ascending {
        gives_everywhere(
            &format!(
                "data T = A | B Int String | C | D T
                 def sign a b = if a < b then -1 else if b < a then 1 else if a == b then 0 else 2
                 def tests = [{}, λ(i, a) (j, b). sign a b == signum (i - j)]
                 def keys n = let z = fromChars [chr n]; huge = pow (toInteger (n + 2)) 70 in zip [1 .. 20] {keys}
                 def main = let n = length (chars (show (length tests))) - 1 in
                   length [() | round <- [1 .. 80], test <- tests, a <- keys (n * round), b <- keys n, not (test a b)]",
                alone.join(", ")
            ),
            "0",
        );
    }
}

/// The peephole optimiser moves all three: a jump table, constants, and values that wait out a call.
#[test]
fn a_wide_choice_keeps_its_table_its_constants_and_its_spills() {
    let each = |text: fn(usize) -> String, between| Vec::from_iter((0..30).map(text)).join(between);
    gives_everywhere(
        &format!(
            "data Op = {}
             def value op = case op of {} end
             def total ops = case ops of [] -> 0.0 | op :: rest -> value op + total rest end
             def main = let ops = [{}] in sum [total (drop (i % 2) ops) | i <- [1 .. 4000]]",
            each(|k| format!("Op{k} Int"), " | "),
            each(|k| format!("Op{k} n -> Float.pow (toFloat n) 2.0 + {k}.5"), " | "),
            each(|k| format!("Op{k} {k}"), ", "),
        ),
        "36019000.0",
    );
}

#[test]
fn the_nursery_is_used_as_far_as_what_survives_calls_for() {
    let bytes_per_collection = |kept: &str| {
        let source = format!(
            "def loop !i !all = if i == 0 then length all else loop (i - 1) (show i :: {kept})
             def main = loop 600000 []"
        );
        let stats = &ltry(&["run", "--json", "--stats", "-e", &source]).exits(0).json()["stats"];
        let count = |field: &str| stats[field].as_u64().unwrap();
        count("bytes_allocated") / (count("minor_collections") + count("major_collections"))
    };
    assert!(bytes_per_collection("[]") < 600 << 10);
    assert!(bytes_per_collection("all") > 2 << 20);
}
