//! The whole front end, from sources to a [`Unit`].

use crate::choices::{Choices, Round};
use crate::diagnostic::{Diagnostic, Report, Severity};
use crate::infer::{self, Typing};
use crate::layer::{Layer, Origin};
use crate::lint;
use crate::load::{Loader, NoFiles, Reader};
use crate::prelude;
use crate::resolve::{Resolved, Root, Rules, resolve};
use crate::safety;
use crate::source::{FileId, Sources};
use crate::suggest::did_you_mean;
use crate::syntax::tree::{Declaration, Module, Tree};
use crate::term::Def;
use crate::unit::{
    Calculus, Conventions, Facts, FreeVariables, Mode, Outcome, Parameter, Strategy, Unit,
};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    /// Overrides the default and the pragma.
    pub strategy: Option<Strategy>,
    pub calculus: Calculus,
    /// In addition to those that the source's pragmas ask for.
    pub conventions: Conventions,
    /// Whether to look for [`Analysis::objections`].
    pub proves_safety: bool,
}

#[derive(Debug, Default)]
pub struct Analysis {
    /// Absent after an error, and when there is nothing to run.
    pub unit: Option<Unit>,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// Further warnings, for those who ask for a check.
    pub lints: Vec<Diagnostic>,
    /// What stands in the way of a proof of safety, if one was asked for.
    pub objections: Vec<Diagnostic>,
    /// Present for a program or a modal term without errors.
    pub typing: Option<Typing>,
    /// The definitions, constructors and built-in functions in scope, in no order.
    pub identifiers: Vec<String>,
    /// Those that the source was read by.
    pub conventions: Conventions,
}

impl Analysis {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    pub(crate) fn refused(report: Report) -> Self {
        Analysis { diagnostics: report.finish(), ..Analysis::default() }
    }
}

/// Analyses a source in order to run it: there is a [`Unit`] unless there is an error.
pub fn analyse(
    sources: &mut Sources,
    root: FileId,
    options: &Options,
    loader: &mut dyn Loader,
) -> Analysis {
    analyse_file(sources, root, options, loader, Purpose::Run)
}

/// Analyses a source in order to look at it. Declarations need no `main`, a `main` may take any
/// parameters, and a λμ term may be open.
pub fn inspect(
    sources: &mut Sources,
    root: FileId,
    options: &Options,
    loader: &mut dyn Loader,
) -> Analysis {
    analyse_file(sources, root, options, loader, Purpose::Inspect)
}

/// Analyses one text that imports nothing.
pub fn analyse_text(text: &str, options: &Options) -> (Sources, Analysis) {
    let mut sources = Sources::default();
    let analysis = match sources.add("<text>", text) {
        Ok(root) => analyse(&mut sources, root, options, &mut NoFiles),
        Err(error) => refuse(error),
    };
    (sources, analysis)
}

fn refuse(error: Diagnostic) -> Analysis {
    Analysis { diagnostics: vec![error], ..Analysis::default() }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Run,
    Inspect,
}

fn analyse_file(
    sources: &mut Sources,
    file: FileId,
    options: &Options,
    loader: &mut dyn Loader,
    purpose: Purpose,
) -> Analysis {
    sources.set_root(file);
    let calculus = options.calculus;
    let mut reader = Reader::new(sources, loader, calculus);
    let Module { pragmas, term, worksheet, .. } = reader.read(file, options.conventions);
    let conventions = options.conventions.and(pragmas.conventions);
    if let Some(first) =
        worksheet.filter(|_| term.is_none() && !reader.has_gaps && purpose == Purpose::Run)
    {
        let error = Diagnostic::error("this worksheet has no term to reduce")
            .label(first, "a source that starts with such an equation is a worksheet")
            .hint("end it with a term; in a program, each definition starts with `def`, as in `def main = …`");
        return refuse(error);
    }
    if term.is_none()
        && reader.layers.iter().all(|layer| layer.declarations.is_empty())
        && reader.report.errors() == 0
        && purpose == Purpose::Run
    {
        let title = format!("`{}` holds nothing to run", reader.sources.name(file));
        return refuse(Diagnostic::error(title).hint("write a term, or `def main = …`"));
    }
    let mode = match calculus {
        Calculus::Try if term.is_some() || pragmas.untyped.or(worksheet).is_some() => Mode::TERM,
        Calculus::Try => Mode::PROGRAM,
        _ => Mode::CONTROL,
    };
    let is_term = mode == Mode::TERM || calculus == Calculus::LambdaMu;
    if conventions != Conventions::NONE && !is_term && !reader.has_gaps {
        let word = if conventions.letters { "letters" } else { "church" };
        let error = Diagnostic::error(format!(
            "`--{word}` and `pragma {word}` apply only to terms of λ^try and λμ"
        ));
        return refuse(error.maybe_hint(
            (calculus == Calculus::Try).then_some("`pragma untyped` makes declarations a term"),
        ));
    }
    let strategy = options.strategy.or(pragmas.strategy.map(|(strategy, _)| strategy));
    let root = term.map_or(Root::Main, Root::Term);
    Analysis {
        conventions,
        ..Job { root, calculus, mode, strategy, purpose, proves_safety: options.proves_safety }
            .run(reader)
    }
}

/// What to make of the declarations that have been read.
pub(crate) struct Job {
    pub root: Root,
    pub calculus: Calculus,
    pub mode: Mode,
    /// The one asked for, if any.
    pub strategy: Option<Strategy>,
    pub purpose: Purpose,
    pub proves_safety: bool,
}

impl Job {
    pub fn run(self, mut reader: Reader) -> Analysis {
        if reader.has_gaps {
            return Analysis::refused(reader.report);
        }
        if self.mode.has_prelude() {
            let prelude = reader.sources.include_prelude();
            let base = reader.sources.extent(prelude).start;
            let declarations = prelude::parse_mentioned(base, &mut reader.tree, &mut reader.report);
            reader.layers.insert(0, Layer::new(Origin::Prelude, declarations));
        }
        let Reader { mut tree, layers, mut report, sources, .. } = reader;
        let needs_probe = self.mode.is_typed() && has_choices(&tree, &layers);
        let choices =
            needs_probe.then(|| self.probe(&mut tree, &layers)).flatten().unwrap_or_default();
        match resolve(
            &mut tree,
            &layers,
            self.root,
            self.rules(),
            Round::Final(&choices),
            &mut report,
        ) {
            Some(resolved) => self.check(resolved, sources, report),
            None => Analysis::refused(report),
        }
    }

    /// Whatever is wrong here is wrong in the final round too, which reports it.
    fn probe(&self, tree: &mut Tree, layers: &[Layer]) -> Option<Choices> {
        let mut report = Report::default();
        let Resolved { terms, root, types, declared } =
            resolve(tree, layers, self.root, self.rules(), Round::Probe, &mut report)?;
        Some(infer::probe(&terms, root, types, &declared, &mut report))
    }

    fn rules(&self) -> Rules {
        let is_open = self.mode.is_open()
            || (self.calculus, self.purpose) == (Calculus::LambdaMu, Purpose::Inspect);
        let free_variables = if is_open { FreeVariables::Allowed } else { FreeVariables::Refused };
        Rules { calculus: self.calculus, library: self.mode.library, free_variables }
    }

    fn strategy(&self, report: &mut Report) -> Strategy {
        let (fixed, word) = match (self.calculus, self.mode.outcome) {
            (Calculus::Try, Outcome::Value) => return self.strategy.unwrap_or(Strategy::Need),
            (Calculus::Try, Outcome::NormalForm) => return self.strategy.unwrap_or(Strategy::Name),
            (Calculus::LambdaMu, _) => (Strategy::Name, "name"),
            _ => (Strategy::Value, "value"),
        };
        if self.strategy.is_some_and(|asked| asked != fixed) {
            let error = Diagnostic::error(format!("this calculus is always evaluated by {word}"));
            report.add(error.hint("only λ^try has a choice of strategy"));
        }
        fixed
    }

    fn check(self, resolved: Resolved, sources: &Sources, mut report: Report) -> Analysis {
        let Resolved { terms, root, types, mut declared } = resolved;
        let Job { calculus, mode, purpose, .. } = self;
        let strategy = self.strategy(&mut report);
        if root.is_none() && purpose == Purpose::Run {
            report.add(no_main(sources, &terms.defs.values()[..declared.user_defs]));
        }
        let is_typed = mode.is_typed() || calculus == Calculus::Modal;
        let inferred =
            is_typed.then(|| infer::infer(&terms, root, types, &declared, calculus, &mut report));
        let (typing, facts) = inferred.flatten().unzip();
        let (mut parameters, mut required_parameters) = (Vec::new(), 0);
        if let (Some(typing), Some((main, binders))) = (&typing, declared.main) {
            let unreadable;
            (parameters, unreadable) = typing.parameters(&terms, main, binders);
            required_parameters = binders.min(parameters.len());
            if let Some(error) = unreadable.filter(|_| purpose == Purpose::Run) {
                report.add(error);
            }
        }
        if report.errors() > 0 {
            return Analysis::refused(report);
        }
        let mut lints = Report::default();
        let subject =
            lint::Subject { terms: &terms, declared: &declared, prelude: sources.prelude() };
        subject.check(mode, strategy, &mut report, &mut lints);
        let mut facts: Facts = facts.unwrap_or_default();
        facts.has_floats |= parameters.contains(&Parameter::Float);
        let subject =
            safety::Subject { terms: &terms, facts: &facts, strategy, prelude: sources.prelude() };
        let objections = match (self.proves_safety, calculus) {
            (false, _) => Vec::new(),
            (true, Calculus::Try) => subject.objections(root),
            (true, _) => vec![Diagnostic::error("only λ^try has a proof of safety")],
        };
        if mode.is_typed() && root.is_some() {
            facts.unstuck_tries = subject.unstuck_tries(root);
        }
        Analysis {
            unit: root.map(|root| Unit {
                terms,
                root,
                mode,
                calculus,
                strategy,
                parameters,
                required_parameters,
                facts,
            }),
            diagnostics: report.finish(),
            lints: lints.finish(),
            objections,
            typing,
            identifiers: std::mem::take(&mut declared.in_scope),
            conventions: Conventions::NONE,
        }
    }
}

/// Whether some number may be no `Int`, or two records have a field of one name.
fn has_choices(tree: &Tree, layers: &[Layer]) -> bool {
    let mut labels = FxHashSet::default();
    let shares_label = |declaration: &Declaration| {
        let Declaration::Data(data) = declaration else { return false };
        data.variants.iter().flat_map(|it| &it.labels).any(|label| !labels.insert(label.symbol))
    };
    tree.has_float_literal
        || ["Float", "Integer"].iter().any(|name| tree.symbols.find(name).is_some())
        || layers.iter().flat_map(|layer| &layer.declarations).any(shares_label)
}

fn no_main(sources: &Sources, defs: &[Def]) -> Diagnostic {
    let name = sources.root().map_or("the source", |file| sources.name(file));
    let error =
        Diagnostic::error(format!("`{name}` has no `main` to run")).hint("add `def main = …`");
    match defs.iter().find(|def| did_you_mean(&def.spelling, ["main"]).is_some()) {
        Some(def) => error.label(def.span, "was this meant to be `main`?"),
        None => error,
    }
}
