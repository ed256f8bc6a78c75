//! A thunk that is sure to be needed runs at once while little is alive, and waits once much is.

use crate::support::{engines, ltry};

/// `pick` holds the stream's start, so `far` must not run first for long.
const NEAR_AND_FAR: &str = "
def after !turns x = if turns > 0 then after (turns - 1) x else x
def pick !turns !s far = if turns > 0 then pick (turns - 1) s far else if streamHead s > 0 then far + 1 else far - 1
def main n = let !numbers = after 1 (from 1) in pick 1 numbers (FAR)";

fn stats(engine: &str, options: &[&str], source: &str, size: &str) -> serde_json::Value {
    let command =
        [&["run", "--stats", "--json", "--engine", engine], options, &["-e", source, size]];
    serde_json::from_str(&ltry(&command.concat()).exits(0).stdout).unwrap()
}

#[track_caller]
fn with_early_call(far: &str) -> String {
    let source = NEAR_AND_FAR.replace("FAR", far);
    assert!(ltry(&["compile", "--emit", "ir", "-e", &source]).exits(0).stdout.contains("eager"));
    source
}

#[test]
fn a_stream_that_an_early_call_would_hold_is_let_go() {
    // Held whole, it would take 160 MB or more.
    for far in [
        "streamNth n numbers",
        "streamNth 1 (after 1 (More 0 (from (streamNth n (streamMap (+ 0) numbers)))))",
        "try (let !x = streamNth n numbers in throw found(x)); catch found(x) = x",
    ] {
        for engine in engines() {
            let run = stats(engine, &["--max-heap", "128M"], &with_early_call(far), "7000000");
            assert_eq!(run["result"], "7000002");
        }
    }
}

#[test]
fn a_failure_is_reported_as_itself_after_the_calls_are_undone() {
    let source = with_early_call("if streamNth n numbers > 0 then error (show n) else 0");
    for engine in engines() {
        let run = ltry(&["run", "--engine", engine, "-e", &source, "2000000"]);
        assert!(run.exits(1).stderr.contains("2000000"));
    }
}

#[test]
fn a_small_run_makes_no_thunks_unless_it_has_fuel_or_a_small_heap() {
    let source =
        "def succ n f x = f (n f x)
        def church k = if k == 0 then λf x. x else succ (church (k - 1))
        def mul m n f = m (n f)
        def main turns = sum [let n = church (10 + i % 3) in mul n (mul n n) (+ 1) 0 | i <- [1 .. turns]]";
    let bytes = |options| stats("vm", options, source, "200")["stats"]["bytes_allocated"].as_u64();
    let (eager, lazy) = (bytes(&[]), bytes(&["--no-pass", "optimistic"]));
    assert!(eager < lazy.map(|bytes| bytes / 10), "{eager:?} against {lazy:?}");
    assert_eq!(bytes(&["--fuel", "100000000"]), lazy);
    assert_eq!(bytes(&["--max-heap", "16M"]), lazy);
}
