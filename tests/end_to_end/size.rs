//! Long and deeply nested sources, through the whole pipeline.

use crate::support::{Folder, engines, ltry};

const LONG: usize = 100_000;
const DEEP: usize = 10_000;

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

fn nested(open: &str, middle: &str, close: &str) -> String {
    [open.repeat(DEEP), middle.into(), close.repeat(DEEP)].concat()
}

/// Runs `body` with `n` as 1, in a program, where the optimiser cannot know that, and in a term.
#[track_caller]
fn gives(declarations: &str, body: &str, expected: &str) {
    let folder = Folder::with(
        "program.ltry",
        format!("{declarations} def main n = if n < 0 then main 0 else {body}"),
    );
    folder.ltry(&["run", "program.ltry", "1"]).gives(expected);
    folder.write("term.ltry", format!("pragma untyped {declarations} def main = (λn. {body}) 1"));
    folder.ltry(&["run", "term.ltry"]).gives(expected);
}

#[test]
fn a_long_list() {
    let rest = numbered(LONG, |index| format!(", {index}"));
    gives("", &format!("[n{rest}]"), &format!("[1{rest}]"));
}

#[test]
fn many_definitions() {
    let definitions = numbered(LONG, |index| format!("def d{index} x = d{} x + 1\n", index - 1));
    gives(&format!("def d0 x = x {definitions}"), &format!("d{LONG} n"), "100001");
}

#[test]
fn a_long_sum() {
    gives("", &format!("0{}", " + n".repeat(LONG)), "100000");
}

#[test]
fn a_long_sequence() {
    gives("", &format!("{}n", "n + 1 >> ".repeat(LONG)), "1");
}

#[test]
fn many_lets() {
    gives("", &format!("{}n", "let n = n + 1 in ".repeat(LONG)), "100001");
}

#[test]
fn many_else_ifs() {
    let tests = numbered(LONG, |index| format!("if m == {index} then {} else ", index * 2));
    gives("", &format!("let m = n * {LONG} in {tests}0"), "200000");
}

#[test]
fn a_wide_function() {
    let (parameters, sum) =
        (numbered(1000, |it| format!(" x{it}")), numbered(1000, |it| format!(" + x{it}")));
    gives(&format!("def wide{parameters} = 0{sum}"), &format!("wide{}", " n".repeat(1000)), "1000");
}

#[test]
fn a_very_wide_definition_is_called_at_once_or_bit_by_bit() {
    let define = |count| {
        let sum = numbered(count, |it| format!(" + x{it}"));
        format!(
            "def wide{} = if x1 < 0 then main 0 else 0{sum}",
            numbered(count, |it| format!(" x{it}"))
        )
    };
    let run = |source: String| Folder::with("f.ltry", source).ltry(&["run", "f.ltry", "1"]);
    run(format!("{} def main n = wide{}", define(70_000), " n".repeat(70_000))).gives("70000");
    let (some, others) = (" n".repeat(7), " 2".repeat(93));
    run(format!("{} def main n = head (map (λf. f{others}) [wide{some}])", define(100)))
        .gives("193");
}

#[test]
fn a_wide_tuple_is_built_or_waits() {
    let (sums, twos) = (", n + 1".repeat(DEEP), ", 2".repeat(DEEP));
    gives("", &format!("(n{sums})"), &format!("(1{twos})"));
    let folder = Folder::with("t.ltry", format!("(λn. (n{sums}, f n, n + 2)) 1"));
    folder.ltry(&["run", "t.ltry"]).gives(&format!("(1{twos}, f 1, 1 + 2)"));
    folder.ltry(&["run", "--normalize", "t.ltry"]).gives(&format!("(1{twos}, f 1, 3)"));
}

#[test]
fn a_wide_function_catches_a_throw_from_any_engine() {
    let lets = numbered(200, |it| format!("let !x{it} = n + {it} in "));
    let sum = numbered(200, |it| format!(" + x{it}"));
    let source = format!(
        "def down n = if n == 0 then throw out(1) else down (n - 1) + down (n - 1)
         def main n = {lets} (try down n; catch out(x) = x){sum}"
    );
    for engine in engines() {
        ltry(&["run", "--engine", engine, "-e", &source, "10000"]).gives("2020101");
    }
}

#[test]
fn deep_brackets_and_calls() {
    gives("", &nested("(1 + ", "n", ")"), "10001");
    gives("def next x = x + 1", &nested("next (", "n", ")"), "10001");
    gives("", &nested("(λx. ", "x + n", ") n"), "2");
}

#[test]
fn deep_data() {
    gives("", &nested("[", "n", "]"), &nested("[", "1", "]"));
}

#[test]
fn deep_conditions_and_cases() {
    gives("", &nested("if n == 1 then (", "7", ") else 0"), "7");
    gives("", &nested("case n of 0 -> 0 | _ -> ", "7", " end"), "7");
}

#[test]
fn deep_tries() {
    gives(
        "",
        &format!(
            "try {}; catch e(x) = x",
            nested("(try ", "throw e(n)", "; catch e(x) = throw e(x + 1))")
        ),
        "10001",
    );
}

#[test]
fn a_deep_term_survives_every_command() {
    let term = nested("λx. f (", "x", ")").replace("(x)", "x");
    let folder = Folder::with("t.ltry", &term);
    folder.ltry(&["run", "--normalize", "t.ltry"]).gives(&term);
    folder.ltry(&["compile", "t.ltry"]).exits(0);
    folder.ltry(&["run", "t.ltbc"]).gives(&term);
    folder.ltry(&["trace", "t.ltry"]).exits(3).says("--max-size");
    folder.ltry(&["check", "t.ltry"]).exits(2).says("no type");
    for stage in ["hm+", "bytecode", "lmu", "cdc"] {
        folder.ltry(&["compile", "--emit", stage, "t.ltry", "-o", "/dev/null"]).exits(0);
    }
}

#[test]
fn past_a_limit_the_source_is_refused_by_name() {
    let doubling = numbered(40, |index| format!("def d{index} x = d{0} (d{0} x)\n", index - 1));
    let sources = [
        (format!("{}1{}", "(".repeat(LONG), ")".repeat(LONG)), "nesting"),
        (format!("0{}", " + 1".repeat(10 * LONG)), "chain"),
        (format!("def d0 x = (x, x)\n{doubling} def main = 1"), "type"),
        (" ".repeat((64 << 20) + 1), "size"),
    ];
    for (source, limit) in sources {
        Folder::with("f.ltry", source).ltry(&["run", "f.ltry"]).exits(2).says(limit).says("limit");
    }
}
