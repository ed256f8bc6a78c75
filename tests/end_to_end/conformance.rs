//! The cases of `tests/conformance`, in every way that a source can be run.

use crate::support::{Folder, Outcome, files_in, pure_engines, saved_in};
use ltry_frontend::term::{Term, VarId};
use ltry_frontend::{Options, analyse_text, print};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::{fs, panic, thread};

/// A run that allocates more than this would take too long with a collection at each allocation.
const SMALL_BYTES: u64 = 200_000;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    source: String,
    /// `run` unless it is given. The source of a `repl` case is typed in.
    command: Option<String>,
    ext: Option<String>,
    flags: Vec<String>,
    args: Vec<String>,
    files: BTreeMap<String, String>,
    /// Symbolic links, each with its target.
    links: BTreeMap<String, String>,
    stdin: String,
    /// The encoding in which the source, the files and the input are saved.
    encoding: Option<String>,
    /// The case need not hold without the optimiser.
    optimised: bool,

    exit: i32,
    stdout: Option<String>,
    /// The output, up to the spelling of binders.
    term: Option<String>,
    /// Words that the output holds.
    contains: Vec<String>,
    /// Words that standard error holds, in either case.
    stderr: Vec<String>,
    /// Words that neither stream holds.
    absent: Vec<String>,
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
        for word in &self.contains {
            outcome.require(outcome.stdout.contains(word), word);
        }
        for word in &self.absent {
            outcome.never_shows(word);
        }
        if self.quiet {
            outcome.is_quiet();
        }
    }

    fn saved(&self, text: &str) -> Vec<u8> {
        saved_in(self.encoding.as_deref().unwrap_or("utf-8"), text)
    }

    fn holds(&self) {
        let file = format!("case.{}", self.ext.as_deref().unwrap_or("ltry"));
        let folder = Folder::with(&file, self.saved(&self.source));
        self.files.iter().for_each(|(name, content)| folder.write(name, self.saved(content)));
        self.links.iter().for_each(|(name, target)| folder.link(name, target));
        let call = |words: &[&str], flags: &[String], file: &str| {
            let mut words = words.to_vec();
            words.extend(flags.iter().map(String::as_str).chain([file]));
            words.extend(self.args.iter().map(String::as_str));
            folder.ltry_given(&words, self.saved(&self.stdin))
        };
        match self.command.as_deref() {
            None | Some("run") => {}
            Some("repl") => {
                let flags = self.flags.iter().map(String::as_str);
                let words = Vec::from_iter(["repl"].into_iter().chain(flags));
                return self.judge(&folder.ltry_given(&words, self.saved(&self.source)));
            }
            Some(command) => return self.judge(&call(&[command], &self.flags, &file)),
        }

        let levels: &[&str] = if self.optimised { &["-O1"] } else { &["-O0", "-O1"] };
        let measured = call(&["run", levels[0], "--json", "--stats"], &self.flags, &file).json();
        assert_eq!(measured["exit"], self.exit);
        let allocated = measured["stats"]["bytes_allocated"].as_u64();
        // A case may choose its own way to collect.
        let is_stressed = self.exit != 3
            && allocated.is_some_and(|bytes| bytes < SMALL_BYTES)
            && !self.flags.iter().any(|flag| flag == "--collect");
        self.judge(&call(&["run", levels[0]], &self.flags, &file));
        // So that even a short run goes by a profile, and is surprised.
        self.judge(&call(&["run", "--hot-after", "2"], &self.flags, &file));
        for engine in pure_engines() {
            self.judge(&call(&["run", "--engine", engine], &self.flags, &file));
            for level in levels.iter().filter(|_| is_stressed) {
                let words = ["run", "--engine", engine, level, "--collect=always", "--hot-after=0"];
                self.judge(&call(&words, &self.flags, &file));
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

/// Every case of every file, under the names of both.
fn all_cases() -> Vec<(String, Case)> {
    let mut all = Vec::new();
    for path in files_in("tests/conformance", "toml") {
        let suite = path.file_stem().unwrap().display();
        let cases: BTreeMap<String, Case> = toml::from_str(&fs::read_to_string(&path).unwrap())
            .unwrap_or_else(|cause| panic!("{suite}: {cause}"));
        assert!(!cases.is_empty(), "{suite} has no case");
        all.extend(cases.into_iter().map(|(name, case)| (format!("{suite}/{name}"), case)));
    }
    all
}

/// `LTRY_CONFORMANCE` keeps to the cases that have its text in their `FILE/NAME`.
#[test]
fn every_case_holds() {
    let (mut cases, wanted) = (all_cases(), std::env::var("LTRY_CONFORMANCE").unwrap_or_default());
    cases.retain(|(name, _)| name.contains(&wanted));
    assert!(!cases.is_empty(), "no case has `{wanted}` in its name");
    let (waiting, failed) = (Mutex::new(cases.iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((name, case)) = next() {
                    if panic::catch_unwind(|| case.holds()).is_err() {
                        failed.lock().unwrap().push(name);
                    }
                }
            });
        }
    });
    let failed = failed.into_inner().unwrap();
    assert!(failed.is_empty(), "these cases fail: {failed:?}");
}

#[test]
fn only_the_spelling_of_binders_is_ignored() {
    let renamed = nameless("try λa. throw m(a z); catch m(b) = b");
    assert_eq!(nameless("try λx. throw n(x z); catch n(x) = x"), renamed);
    assert_ne!(nameless("try λx. throw k(x z); catch n(x) = x"), renamed);
    assert_ne!(nameless("λx y. x"), nameless("λx y. y"));
    assert_ne!(nameless("λx. y"), nameless("λx. z"));
}
