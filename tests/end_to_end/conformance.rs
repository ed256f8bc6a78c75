//! The cases of `tests/conformance`, in every way that a source can be run.

use crate::support::{Folder, Outcome, pure_engines, repository};
use ltry_frontend::term::{Term, VarId};
use ltry_frontend::{Options, analyse_text, print};
use serde::Deserialize;
use std::collections::BTreeMap;

/// A run that allocates more than this would take too long with a collection at each allocation.
const SMALL_BYTES: u64 = 200_000;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    source: String,
    command: Option<String>,
    ext: Option<String>,
    flags: Vec<String>,
    args: Vec<String>,
    files: BTreeMap<String, String>,
    stdin: String,

    exit: i32,
    stdout: Option<String>,
    /// The output, up to the spelling of binders.
    term: Option<String>,
    stderr: Vec<String>,
    quiet: bool,
}

impl Case {
    fn judge(&self, outcome: &Outcome) {
        outcome.exits(self.exit);
        if let Some(stdout) = &self.stdout {
            outcome.prints(stdout);
        }
        if let Some(term) = &self.term {
            outcome.require(nameless(&outcome.stdout) == Some(nameless(term).unwrap()), term);
        }
        for word in &self.stderr {
            outcome.require(outcome.stderr.to_lowercase().contains(&word.to_lowercase()), word);
        }
        if self.quiet {
            outcome.is_quiet();
        }
    }

    fn holds(&self) {
        let file = format!("case.{}", self.ext.as_deref().unwrap_or("ltry"));
        let folder = Folder::with(&file, &self.source);
        self.files.iter().for_each(|(name, content)| folder.write(name, content));
        let call = |words: &[&str], flags: &[String], file: &str| {
            let mut words = words.to_vec();
            words.extend(flags.iter().map(String::as_str).chain([file]));
            words.extend(self.args.iter().map(String::as_str));
            folder.ltry_given(&words, &self.stdin)
        };
        if let Some(command) = &self.command {
            return self.judge(&call(&[command], &self.flags, &file));
        }

        let measured = call(&["run", "-O0", "--json", "--stats"], &self.flags, &file).json();
        assert_eq!(measured["exit"], self.exit);
        let allocated = measured["stats"]["bytes_allocated"].as_u64();
        let is_small = self.exit != 3 && allocated.is_some_and(|bytes| bytes < SMALL_BYTES);
        self.judge(&call(&["run", "-O0"], &self.flags, &file));
        for engine in pure_engines() {
            self.judge(&call(&["run", "--engine", engine], &self.flags, &file));
            if is_small {
                for level in ["-O0", "-O1"] {
                    let words = ["run", "--engine", engine, level, "--collect", "always"];
                    self.judge(&call(&words, &self.flags, &file));
                }
            }
        }

        if self.exit != 2 {
            let is_early = self.flags.first().is_some_and(|flag| flag == "--strategy");
            let (early, late) = self.flags.split_at(if is_early { self.flags.len() } else { 0 });
            let mut words = vec!["compile", &file, "-o", "case.ltbc"];
            words.extend(early.iter().map(String::as_str));
            let compiled = folder.ltry(&words);
            compiled.exits(0);
            folder.remove(&file);
            for engine in pure_engines() {
                let mut outcome = call(&["run", "--engine", engine], late, "case.ltbc");
                outcome.stderr += &compiled.stderr;
                self.judge(&outcome);
            }
        }
    }
}

/// A term with its binders numbered, and without the marks that keep its free names apart.
fn nameless(text: &str) -> Option<String> {
    let mut unit = analyse_text(text, &Options::default()).1.unit?;
    let terms = &mut unit.terms;
    let (mut vars, mut names) = (Vec::<VarId>::new(), Vec::new());
    for id in terms.subterms(unit.root) {
        match &terms[id] {
            Term::Lambda(var, _) => vars.push(*var),
            Term::Try(_, handlers) => {
                vars.extend(handlers.iter().map(|handler| handler.payload));
                names.extend(handlers.iter().map(|handler| handler.name));
            }
            _ => {}
        }
    }
    for name in terms.names.values_mut() {
        *name = name.trim_end_matches(|it: char| it.is_numeric() || "_'".contains(it)).into();
    }
    for (number, var) in vars.into_iter().enumerate() {
        terms.vars[var] = format!("bound{number}").into();
    }
    for (number, name) in names.into_iter().enumerate() {
        terms.names[name] = format!("bound{number}").into();
    }
    Some(print::term(terms, unit.root))
}

fn all_hold(suite: &str) {
    let path = repository().join(format!("tests/conformance/{suite}.toml"));
    let cases: BTreeMap<String, Case> =
        toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    assert!(!cases.is_empty());
    let fails = |case: &Case| std::panic::catch_unwind(|| case.holds()).is_err();
    let failed: Vec<_> =
        cases.iter().filter(|(_, case)| fails(case)).map(|(name, _)| name).collect();
    assert!(failed.is_empty(), "these cases fail: {failed:?}");
}

#[test]
fn programs() {
    all_hold("programs");
}

#[test]
fn terms() {
    all_hold("terms");
}

#[test]
fn control() {
    all_hold("control");
}

#[test]
fn only_the_spelling_of_binders_is_ignored() {
    let renamed = nameless("try λa. throw m(a z); catch m(b) = b");
    assert_eq!(nameless("try λx. throw n(x z); catch n(x) = x"), renamed);
    assert_ne!(nameless("try λx. throw k(x z); catch n(x) = x"), renamed);
    assert_ne!(nameless("λx y. x"), nameless("λx y. y"));
    assert_ne!(nameless("λx. y"), nameless("λx. z"));
}
