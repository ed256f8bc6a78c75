//! Analysis for an interactive session, whose source arrives one entry at a time.

use crate::analysis::{Analysis, Job, Purpose};
use crate::diagnostic::{Diagnostic, Severity};
use crate::load::{Loader, Reader};
use crate::resolve::Root;
use crate::source::{FileId, Sources};
use crate::unit::{Calculus, Mode, Strategy};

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
    /// An entry may be a file that an earlier one imports. It then declares nothing anew, and
    /// brings its declarations back from behind whatever has hidden them.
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
        self.declarations.iter().for_each(|&file| _ = reader.read(file));
        let mut old_files = reader.parsed.clone();
        old_files.remove(&entry);
        let root = reader.read(entry).term.map_or(Root::Main, Root::Term);
        let Session { mode, strategy, .. } = *self;
        let job = Job { root, calculus: Calculus::Try, mode, strategy, purpose: Purpose::Inspect };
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
