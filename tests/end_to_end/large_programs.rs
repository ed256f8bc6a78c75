//! A function is optimised and compiled alike, whatever is around it.

use crate::support::{Folder, has_jit};

const LOOP: &str = "def steps n count = if n <= 1 then count else steps (if even n then n / 2 else 3 * n + 1) (count + 1)
def longest n = foldl max 0 (map (λk. steps k 0) (range 1 n))\n";

#[test]
fn unrelated_definitions_do_not_change_what_a_loop_allocates() {
    let allocated = |count: usize| {
        let unit = |i| {
            format!(
                "def f{} xs = if null xs then {i} else f{i} (map (λx. x + {i}) (drop 1 xs))\n",
                i + 1
            )
        };
        let others: String = (0..count).map(unit).collect();
        let main = format!("def f0 xs = 0\ndef main n = if n < 0 then f{count} [n] else longest n");
        let folder = Folder::with("p.ltry", [LOOP, &others, &main].concat());
        let report = folder.ltry(&["run", "--json", "--stats", "p.ltry", "3000"]).exits(0).json();
        assert_eq!(report["value"], 216);
        report["stats"]["bytes_allocated"].as_u64().unwrap()
    };
    let alone = allocated(0);
    assert!(alone < 100);
    assert_eq!(allocated(1500), alone);
}

#[test]
fn inlining_makes_no_function_too_wide_or_too_long_for_the_jit() {
    let names = |count: usize| (0..count).map(|i| format!("v{i}")).collect::<Vec<_>>();
    // Each level keeps fifty values while it calls the next, and is used once.
    let wide = |level: usize| {
        let lets: Vec<String> =
            names(50).iter().zip(2..).map(|(v, i)| format!("!{v} = n % {i}")).collect();
        format!(
            "def f{} n = let {}; !r = f{level} (n + 1) in r + {}\n",
            level + 1,
            lets.join("; "),
            names(50).join(" + ")
        )
    };
    // Each level builds a long list, with an instruction for every constant.
    let long = |level: usize| {
        let tuples = vec![format!("(n, {})", ["1"; 30].join(", ")); 40].join(", ");
        format!(
            "def f{} n = let !r = f{level} (n + 1) in if n < 0 then length (chars (show [{tuples}])) else r\n",
            level + 1
        )
    };
    for levels in [(0..5).map(wide).collect::<String>(), (0..12).map(long).collect()] {
        let count = levels.lines().count();
        let folder =
            Folder::with("p.ltry", format!("def f0 n = n\n{levels}def main n = f{count} n"));
        if has_jit() {
            folder
                .ltry(&["compile", "--emit", "clif", "p.ltry"])
                .exits(0)
                .never_shows("left to the interpreter");
        }
        let plain = folder.ltry(&["run", "-O0", "p.ltry", "7"]).stdout;
        folder.ltry(&["run", "p.ltry", "7"]).gives(plain.trim_end());
    }
}
