//! Analysis for an interactive session, whose source arrives one entry at a time.

use crate::analysis::{Analysis, Job, Purpose};
use crate::diagnostic::{Diagnostic, Report, Severity};
use crate::load::{Loader, Reader};
use crate::resolve::{Layer, Origin, Root};
use crate::source::{FileId, Sources};
use crate::syntax::parse;
use crate::syntax::tree::{Declaration, Tree};
use crate::unit::{Calculus, Mode, Strategy};
use rustc_hash::FxHashSet;

/// What a piece of λ^try text is, going by its syntax alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// Nothing but space, comments and pragmas.
    Blank,
    /// Right so far, but more is needed. That includes a signature that awaits its definition.
    Incomplete,
    Declarations,
    /// Also whatever is too broken to tell.
    Term,
}

impl Entry {
    pub fn classify(text: &str) -> Entry {
        let mut report = Report::default();
        let module = parse(text, 1, Calculus::Try, &mut Tree::default(), &mut report);
        let mut awaited = FxHashSet::default();
        let mut defined = FxHashSet::default();
        for declaration in &module.declarations {
            match declaration {
                Declaration::Signature(signature) => awaited.insert(signature.name.symbol),
                Declaration::Definition(definition) => defined.insert(definition.name.symbol),
                Declaration::Data(_) | Declaration::Import(_) => false,
            };
        }
        let ends_in_signature =
            matches!(module.declarations.last(), Some(Declaration::Signature(_)));
        if module.is_incomplete || (ends_in_signature && !awaited.is_subset(&defined)) {
            Entry::Incomplete
        } else if !module.declarations.is_empty() {
            Entry::Declarations
        } else if module.term.is_some() || report.errors() > 0 {
            Entry::Term
        } else {
            Entry::Blank
        }
    }
}

/// The state of a session. Pragmas in its entries have no effect.
#[derive(Clone, Copy, Debug)]
pub struct Session<'a> {
    /// The entries of declarations accepted so far, oldest first. Each hides the earlier ones,
    /// which keep the meaning that they had.
    pub declarations: &'a [FileId],
    /// [`Mode::PROGRAM`] for types and the prelude, or [`Mode::TERM`] for neither.
    pub mode: Mode,
    pub strategy: Option<Strategy>,
}

impl Session<'_> {
    /// Analyses a new entry after the accepted ones, and warns only of what is new.
    ///
    /// For a term, the unit evaluates it and [`crate::Typing::root`] is its type. For declarations,
    /// there is a unit if they define `main`, and [`crate::Typing::definitions`] lists only them.
    pub fn analyse(
        &self,
        sources: &mut Sources,
        entry: FileId,
        loader: &mut dyn Loader,
    ) -> Analysis {
        let mut reader = Reader::new(sources, loader, Calculus::Try);
        let layer = |declarations| Layer { declarations, origin: Origin::User };
        let accepted = self.declarations.iter();
        let mut layers: Vec<_> =
            accepted.map(|&file| layer(reader.read(file).declarations)).collect();
        let old_files = reader.parsed.clone();
        let module = reader.read(entry);
        layers.push(layer(module.declarations));
        let root = module.term.map_or(Root::Main, Root::Term);
        let Session { mode, strategy, .. } = *self;
        let job = Job {
            layers,
            root,
            calculus: Calculus::Try,
            mode,
            strategy,
            purpose: Purpose::Inspect,
        };
        let mut analysis = job.run(reader);

        let is_new = |span| sources.find(span).is_none_or(|(file, _)| !old_files.contains(&file));
        let is_news = |it: &Diagnostic| it.severity == Severity::Error || is_new(it.span());
        analysis.diagnostics.retain(is_news);
        analysis.lints.retain(is_news);
        if let Some(typing) = &mut analysis.typing {
            typing.retain_definitions(is_new);
        }
        analysis
    }
}
