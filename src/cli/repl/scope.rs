//! The declarations of a session. They are kept as source and each entry is compiled afresh, so no
//! failed or interrupted run can leave one half evaluated.

use crate::cli::options::StrategyName;
use anyhow::{Result, ensure};
use ltry::internal::{Checked, read_source};
use ltry::{Calculus, Error, ErrorKind, Strategy};
use ltry_frontend::Session;
use ltry_frontend::encoding::decode_source;
use ltry_frontend::source::{FileId, Sources};
use ltry_frontend::unit::{self, Conventions, Mode};
use ltry_ir::Optimisation;
use ltry_vm::bytecode::file::is_bytecode;
use std::path::{Path, PathBuf};
use std::rc::Rc;

const TYPED_IN: &str = "<repl>";

/// Something that was typed in or loaded.
#[derive(Clone)]
pub struct Item {
    name: String,
    /// The one path of the file that it was read from, however that was named.
    identity: Option<PathBuf>,
    pub text: Rc<str>,
}

impl Item {
    pub fn typed(text: &str) -> Item {
        Item { name: TYPED_IN.into(), identity: None, text: text.into() }
    }

    pub fn read(path: &Path) -> Result<Item> {
        let (name, bytes) = (path.to_string_lossy().into_owned(), read_source(path)?);
        let is_try = Calculus::of_path(path).is_none_or(|calculus| calculus == Calculus::Try);
        ensure!(
            is_try && !is_bytecode(&bytes),
            "`{name}` is not λ^try source; use `ltry run` on it"
        );
        let text = decode_source(&name, &bytes, unit::Calculus::Try)
            .map_err(|error| Error::sourceless(ErrorKind::Source, error))?;
        Ok(Item { name, identity: path.canonicalize().ok(), text: text.into() })
    }

    pub fn is_from(&self, path: &Path) -> bool {
        self.identity.as_ref().is_some_and(|own| path.canonicalize().is_ok_and(|it| it == *own))
    }

    /// A name may have come to stand for another file, as when a link is changed.
    fn supersedes(&self, old: &Item) -> bool {
        self.name == old.name || self.identity.is_some() && self.identity == old.identity
    }

    /// How a message refers to it.
    fn title(&self) -> String {
        let first_line = self.text.trim_start().lines().next().unwrap_or_default();
        format!("`{:.60}`", if self.name == TYPED_IN { first_line } else { &self.name })
    }
}

#[derive(Clone)]
struct Declarations {
    item: Item,
    /// Those that were in force when it was entered.
    conventions: Conventions,
    /// Absent while they are set aside, because they have an error in the present mode or with
    /// the present content of a file.
    file: Option<FileId>,
}

#[derive(Clone)]
pub struct Scope {
    declarations: Vec<Declarations>,
    sources: Sources,
    mode: Mode,
    pub strategy: Option<StrategyName>,
    pub conventions: Conventions,
    optimisation: Optimisation,
}

impl Scope {
    pub fn new(
        mode: Mode,
        strategy: Option<StrategyName>,
        conventions: Conventions,
        optimisation: Optimisation,
    ) -> Scope {
        Scope {
            declarations: Vec::new(),
            sources: Sources::default(),
            mode,
            strategy,
            conventions,
            optimisation,
        }
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// Analyses an entry after the declarations, and keeps nothing of it.
    pub fn analyse(&self, item: &Item) -> Result<Checked, Error> {
        let in_force = |it: &Declarations| Some((it.file?, it.conventions));
        let files: Vec<_> = self.declarations.iter().filter_map(in_force).collect();
        let strategy = self.strategy.map(|name| Strategy::from(name).internal());
        let session = Session {
            declarations: &files,
            conventions: self.conventions,
            mode: self.mode,
            strategy,
        };
        let mut sources = self.sources.clone();
        let entry = match self.file_of(item) {
            Some(file) => file,
            None => sources
                .add(&item.name, &item.text)
                .map_err(|error| Error::sourceless(ErrorKind::Source, error))?,
        };
        Checked::entry(session, sources, entry, self.optimisation)
    }

    /// The file that an item was read from, if that has been imported.
    fn file_of(&self, item: &Item) -> Option<FileId> {
        item.identity.as_ref()?;
        self.sources.imported_files().find(|&file| item.is_from(self.sources.name(file).as_ref()))
    }

    fn declare(&mut self, item: Item) -> Result<Checked, Error> {
        let checked = self.analyse(&item)?;
        self.sources = checked.sources().clone();
        self.declarations.push(Declarations {
            item,
            conventions: self.conventions,
            file: Some(checked.root()),
        });
        Ok(checked)
    }

    /// Declares what was typed in, in place of the last entry if it goes on from that.
    pub fn enter(&mut self, text: &str) -> Result<Checked, Error> {
        let is_continued = |last: &mut Declarations| {
            let rest = text.strip_prefix(&*last.item.text);
            last.item.name == TYPED_IN && rest.is_some_and(|rest| rest.starts_with('\n'))
        };
        let mut scope = self.clone();
        scope.declarations.pop_if(is_continued);
        let checked = scope.declare(Item::typed(text))?;
        *self = scope;
        Ok(checked)
    }

    /// Declares a file's content in place of what it held before, if it was loaded or imported
    /// before. What came after it then uses the new content; the entries that cannot are named.
    pub fn replace(&mut self, item: Item) -> Result<(Checked, Vec<String>), Error> {
        let (before, after) =
            match self.declarations.iter().position(|it| item.supersedes(&it.item)) {
                Some(place) => (&self.declarations[..place], &self.declarations[place + 1..]),
                None if self.file_of(&item).is_some() => (&self.declarations[..], &[][..]),
                None => return Ok((self.declare(item)?, Vec::new())),
            };
        let mut scope = self.emptied();
        let mut set_aside = scope.replay(before);
        let checked = scope.declare(item)?;
        set_aside.extend(scope.replay(after));
        *self = scope;
        Ok((checked, set_aside))
    }

    /// Analyses every entry again, with its imports read afresh, and names those that no longer fit.
    pub fn set_mode(&mut self, mode: Mode) -> Vec<String> {
        let old = std::mem::replace(self, Scope { mode, ..self.emptied() });
        self.replay(&old.declarations)
    }

    fn emptied(&self) -> Scope {
        Scope::new(self.mode, self.strategy, self.conventions, self.optimisation)
    }

    fn replay(&mut self, all: &[Declarations]) -> Vec<String> {
        let mut set_aside = Vec::new();
        let present = self.conventions;
        for &Declarations { ref item, conventions, file } in all {
            self.conventions = conventions;
            if let Err(error) = self.declare(item.clone()) {
                let is_error = |it: &&ltry::Diagnostic| it.severity() == ltry::Severity::Error;
                let cause = error.diagnostics().iter().find(is_error).map_or("", |it| it.message());
                set_aside.extend(file.map(|_| format!("{} ({cause})", item.title())));
                self.declarations.push(Declarations {
                    item: item.clone(),
                    conventions,
                    file: None,
                });
            }
        }
        self.conventions = present;
        set_aside
    }

    /// The definitions, constructors and built-in functions that can be mentioned.
    pub fn identifiers(&self) -> Vec<String> {
        self.analyse(&Item::typed("")).map(|it| it.analysis.identifiers).unwrap_or_default()
    }

    /// The text of each entry in force, or for a file, its name.
    pub fn listing(&self) -> impl Iterator<Item = String> {
        let in_force = self.declarations.iter().filter(|it| it.file.is_some());
        in_force.map(|Declarations { item, .. }| match &*item.name {
            TYPED_IN => item.text.trim().into(),
            path => format!("import {path:?}"),
        })
    }

    pub fn clear(&mut self) {
        *self = self.emptied();
    }
}
