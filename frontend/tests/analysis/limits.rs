//! Large inputs. Any of these would take minutes, or overflow the stack, if it were handled naively.

use crate::{accepted, inspected, refused};
use ltry_frontend::diagnostic::DIAGNOSTICS;
use ltry_frontend::limits::*;
use ltry_frontend::source::Sources;
use ltry_frontend::unit::Calculus::{Iswim, Modal, Try};
use ltry_frontend::{Options, analyse_text, desugar};

const LONG: usize = 100_000;
const DEEP: usize = 10_000;

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(depth: usize, open: &str, centre: &str, close: &str) -> String {
    format!("def main = {}{centre}{}", open.repeat(depth), close.repeat(depth))
}

#[track_caller]
fn quiet(source: &str) {
    let (_, analysis) = analyse_text(source, &Options::default());
    assert_eq!(analysis.diagnostics.first().map(|it| &it.title), None);
    assert!(analysis.unit.is_some() && analysis.lints.is_empty());
}

#[test]
fn long_chains() {
    for (link, last) in [
        ("1 + ", "1"),
        ("1 >> ", "1"),
        ("1 :: ", "[]"),
        ("let x = 1 in ", "x"),
        ("if True then 1 else ", "1"),
    ] {
        quiet(&nested(LONG, link, last, ""));
    }
}

#[test]
fn long_lists_of_elements_bindings_and_arms() {
    quiet(&format!("def main = [{}0]", "1, ".repeat(LONG)));
    quiet(&format!("def main = let x = 0{} in x", "; x = x".repeat(LONG)));
    quiet(&format!(
        "def main n = case n of {} _ -> 0 end",
        numbered(LONG, |n| format!("{n} -> 1 | "))
    ));
}

#[test]
fn many_definitions_in_a_chain_and_in_a_cycle() {
    let chain = numbered(LONG, |n| format!("def f{n} x = f{} x\n", n + 1));
    for last in ["throw e(x)", "f0 x"] {
        quiet(&format!(
            "def main = try f0 1 + throw e(1); catch e(x) = x\n{chain}def f{LONG} x = {last}"
        ));
    }
}

#[test]
fn deep_nesting() {
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("Just (", ")"),
        ("(λx. ", ")"),
        ("case 1 of _ -> ", " end"),
        ("let x = ", " in x"),
        ("try 1 / (", "); catch divByZero(x) = x"),
    ] {
        quiet(&nested(DEEP, open, "1 + 1", close));
    }
    quiet(&format!("def f {}x{} = x  def main = 1", "(_, ".repeat(DEEP), ")".repeat(DEEP)));
}

#[test]
fn deep_control_forms() {
    let modal =
        format!("choose (nu X : Int. {}raise X 1{})", "catch X (".repeat(DEEP), ")".repeat(DEEP));
    let iswim = format!("λx. {}x", "x / ".repeat(DEEP));
    for (calculus, source) in [(Modal, modal), (Iswim, iswim)] {
        let unit = accepted(calculus, &source);
        let size = unit.terms.nodes.len();
        assert!(desugar(unit).terms.nodes.len() < 50 * size);
    }
}

#[test]
fn past_the_limit_of_nesting() {
    assert!(refused(Try, &nested(NESTING + 1, "(", "1", ")")).contains(&NESTING.to_string()));
}

#[test]
fn past_the_limit_of_a_chain() {
    let half = "+1".repeat(CHAIN / 2 + 1);
    for source in [
        nested(CHAIN + 1, "- ", "x", ""),
        format!("[{}1]", "1,".repeat(CHAIN)),
        format!("(1{half}){half}"),
    ] {
        assert!(refused(Try, &source).contains(&CHAIN.to_string()));
    }
}

#[test]
fn past_the_limit_of_a_type() {
    let doubling = numbered(64, |n| format!("def t{} = (t{n}, t{n})\n", n + 1));
    let squaring = numbered(64, |n| format!("def t{} x = t{n} (t{n} x)\n", n + 1));
    for source in [format!("def t0 = 1\n{doubling}"), format!("def t0 x = (x, x)\n{squaring}")] {
        assert!(refused(Try, &format!("{source}def main = 1")).contains(&TYPE_SIZE.to_string()));
    }
}

#[test]
fn past_the_limit_of_implicit_arguments() {
    let throws = numbered(3_000, |n| format!("throw e{n}(1) + "));
    let source = format!("def f = {throws}1  def main = {}1", "f + ".repeat(3_000));
    assert!(refused(Try, &source).contains(&IMPLICIT_ARGUMENTS.to_string()));
}

#[test]
fn past_the_limit_of_source_size() {
    let error = Sources::default().add("big", &" ".repeat(SOURCE_BYTES + 1)).unwrap_err();
    assert_eq!(error.title, "`big` takes the source past the size limit of 64 MiB");
}

#[test]
fn a_flood_of_errors_is_counted() {
    let (_, analysis) = inspected(Try, &numbered(DEEP, |n| format!("def f{n} = missing{n}\n")));
    assert_eq!(analysis.diagnostics.len(), DIAGNOSTICS + 1);
    assert_eq!(analysis.diagnostics[DIAGNOSTICS].title, "9950 more errors left out");
}

#[test]
fn an_exponential_case_is_accepted_unchecked() {
    const PAIRS: usize = 30;
    let arm = |pair| {
        let columns = (0..2 * PAIRS).map(|column| if column / 2 == pair { "True" } else { "_" });
        format!("| ({}) -> 1", columns.collect::<Vec<_>>().join(", "))
    };
    let (_, analysis) =
        inspected(Try, &format!("def f t = case t of {} end", numbered(PAIRS, arm)));
    assert!(analysis.diagnostics.is_empty() && analysis.lints[0].title.contains("too intricate"));
}
