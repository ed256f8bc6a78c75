//! Analysis for an interactive session, whose source arrives one entry at a time.

use crate::analysis::{Analysis, Job, Purpose};
use crate::diagnostic::{Diagnostic, Severity};
use crate::load::{Loader, Reader};
use crate::resolve::Root;
use crate::source::{FileId, Sources};
use crate::unit::{Calculus, Conventions, Mode, Strategy};

/// The state of a session. Pragmas in its entries have no effect.
#[derive(Clone, Copy, Debug)]
pub struct Session<'a> {
    /// The entries of declarations accepted so far, oldest first. Each hides the earlier ones,
    /// which keep the meaning that they had.
    pub declarations: &'a [(FileId, Conventions)],
    /// Those of the new entry. Like the others, they count only without types.
    pub conventions: Conventions,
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
        let in_force =
            |conventions| if self.mode.is_typed() { Conventions::NONE } else { conventions };
        for &(file, conventions) in self.declarations {
            reader.read(file, in_force(conventions));
        }
        let mut old_files = reader.parsed.clone();
        old_files.remove(&entry);
        let module = reader.read(entry, in_force(self.conventions));
        if let Some(first) = module.worksheet.filter(|_| self.mode.is_typed() && !reader.has_gaps) {
            let error =
                Diagnostic::error("with types, a definition starts with `def`").label(first, "");
            reader.report.add(error.hint("write `def` before it, or leave types with `:untyped`"));
            reader.has_gaps = true;
        }
        let root = module.term.map_or(Root::Main, Root::Term);
        let Session { mode, strategy, .. } = *self;
        let job = Job {
            root,
            calculus: Calculus::Try,
            mode,
            strategy,
            purpose: Purpose::Inspect,
            proves_safety: false,
        };
        let mut analysis = job.run(reader);
        analysis.conventions = in_force(self.conventions).and(module.pragmas.conventions);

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
