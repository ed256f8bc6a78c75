//! `ltry fmt`

use crate::support::{Folder, ltry, repository};
use std::fs;

#[test]
fn the_project_s_own_sources_are_in_the_style() {
    for folder in ["benches", "examples", "frontend/library"] {
        ltry(&["fmt", "--check", repository().join(folder).to_str().unwrap()]).gives("").is_quiet();
    }
}

#[test]
fn the_style() {
    let source = r#"#!/usr/bin/env -S ltry run
        pragma strategy need import "shapes.ltry" as Shapes


        data Colour=Red|Green data Instruction=Push Int|Pop|Jump {- where -} Int|Call String [Int]|Return|Trap String String|Halt Int
        data P=P{x:Int,rest: ~Stream Int}
        def f:Num a=>a->[a] throws bad (a),worse(( ))
        def f !x=case(x,- 1)of(0|1,-1)->[]  -- the easy one
        -- Anything else.
        |whole@(n,_)if n<-1->[\y->- -y|z<-[1..3],let w=z]|>g end
        def main=let a=P{x=1,rest=from 1};b<-bind a.x in try Map.size(a{x=2}).rest;catch bad(v)=(+ 1)v
        -- The end."#;
    insta::assert_snapshot!(Folder::new().ltry_given(&["fmt", "-"], source).exits(0).stdout);
}

#[test]
fn a_file_with_an_error_is_left_and_the_others_are_not() {
    let folder = Folder::with("a.ltry", "def  a = (1\r\n");
    folder.write("b.ltry", "\u{feff}def  b = 1\r\n");
    folder.write("c.lmu", "mu a . [ a ] 1");
    folder.write("d.ltry", b"def  d = 1 -- caf\xe9");
    folder.write("notes.txt", "def  e = 1");
    folder.ltry(&["fmt", "--check", "b.ltry", "c.lmu"]).exits(1).prints("b.ltry\nc.lmu");
    folder.ltry(&["fmt", "."]).exits(2).says("a.ltry:1:12").says("d.ltry` is not UTF-8");
    let read = |name| String::from_utf8_lossy(&fs::read(folder.path(name)).unwrap()).into_owned();
    assert_eq!(
        ["a.ltry", "b.ltry", "c.lmu", "d.ltry", "notes.txt"].map(read),
        [
            "def  a = (1\r\n",
            "def b = 1\n",
            "mu a.[a] 1\n",
            "def  d = 1 -- caf\u{fffd}",
            "def  e = 1"
        ]
    );
    folder.ltry(&["fmt", "--check", "b.ltry", "c.lmu"]).gives("");
}

#[test]
fn a_deep_or_empty_source_is_formatted() {
    let deep = format!("{}x{}", "(f ".repeat(20_000), ")".repeat(20_000));
    let long = format!("def main = {}0", "if a then 1 else 2 + ".repeat(20_000));
    for source in [deep, long, String::new(), "-- only\n\n\n{- these -}".into()] {
        let outcome = Folder::new().ltry_given(&["fmt", "-"], &source);
        assert!(outcome.exits(0).stdout.len() <= 50 * source.len());
        Folder::new().ltry_given(&["fmt", "--check", "-"], &outcome.stdout).exits(0);
    }
}
