//! Parsing files, and following their imports.

use crate::diagnostic::{Diagnostic, Report};
use crate::encoding::decode_source;
use crate::limits::ENCODED_BYTES;
use crate::source::{FileId, Sources};
use crate::syntax::parse;
use crate::syntax::tree::{Declaration, Ident, Module, Pragmas, Tree};
use crate::unit::Calculus;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Where imported files come from.
pub trait Loader {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;

    /// One path for all the ways of naming a file, so that it is imported once.
    fn identify(&mut self, path: &Path) -> io::Result<PathBuf>;
}

pub struct FileSystem;

impl Loader for FileSystem {
    /// Stops once the text is sure to be past the size limit, so that an endless file ends.
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        File::open(path)?.take(ENCODED_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn identify(&mut self, path: &Path) -> io::Result<PathBuf> {
        path.canonicalize()
    }
}

/// Refuses every import that the sources have not recorded already.
pub struct NoFiles;

impl Loader for NoFiles {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.identify(path).map(|_| Vec::new())
    }

    fn identify(&mut self, _: &Path) -> io::Result<PathBuf> {
        Err(io::Error::new(io::ErrorKind::PermissionDenied, "no files can be imported here"))
    }
}

/// Reads the files of one analysis into one tree.
pub(crate) struct Reader<'a> {
    pub sources: &'a mut Sources,
    pub tree: Tree,
    pub report: Report,
    /// An error hid some declarations.
    pub has_gaps: bool,
    loader: &'a mut dyn Loader,
    calculus: Calculus,
    /// Those of the file whose imports are being followed.
    pragmas: Pragmas,
    pub parsed: FxHashSet<FileId>,
    identities: FxHashMap<PathBuf, FileId>,
    /// Parsed files, until an import needs to know which they are.
    unidentified: Vec<FileId>,
}

impl<'a> Reader<'a> {
    pub fn new(sources: &'a mut Sources, loader: &'a mut dyn Loader, calculus: Calculus) -> Self {
        Reader {
            sources,
            tree: Tree::default(),
            report: Report::default(),
            has_gaps: false,
            loader,
            calculus,
            pragmas: Pragmas::default(),
            parsed: FxHashSet::default(),
            identities: FxHashMap::default(),
            unidentified: Vec::new(),
        }
    }

    /// Parses a file, with the declarations of each import in place of that import.
    pub fn read(&mut self, file: FileId) -> Module {
        let mut module = self.parse(file);
        let written = std::mem::take(&mut module.declarations);
        self.pragmas = module.pragmas;
        self.expand(file, written, &mut module.declarations);
        module
    }

    fn parse(&mut self, file: FileId) -> Module {
        self.parsed.insert(file);
        self.unidentified.push(file);
        let (text, base) = (self.sources.text(file), self.sources.extent(file).start);
        let module = parse(text, base, self.calculus, &mut self.tree, &mut self.report);
        self.has_gaps |= module.has_gaps;
        module
    }

    fn expand(&mut self, file: FileId, written: Vec<Declaration>, all: &mut Vec<Declaration>) {
        for declaration in written {
            let Declaration::Import(path) = declaration else {
                all.push(declaration);
                continue;
            };
            if let Err(error) = crate::descend(|| self.import(file, path, all)) {
                self.report.add(error.label(path.span, "imported here"));
                self.has_gaps = true;
            }
        }
    }

    fn import(
        &mut self,
        importer: FileId,
        path: Ident,
        all: &mut Vec<Declaration>,
    ) -> Result<(), Diagnostic> {
        let path = self.tree.symbols[path.symbol].clone();
        let file = match self.sources.imported(importer, &path) {
            Some(file) => file,
            None => self.load(importer, &path)?,
        };
        self.sources.record_import(importer, &path, file);
        if self.parsed.contains(&file) {
            return Ok(());
        }
        let module = self.parse(file);
        if module.term.is_some() {
            let title = format!("`{}` holds a term, not declarations", self.sources.name(file));
            return Err(Diagnostic::error(title).hint("name the term with `def`"));
        }
        self.warn_of_pragmas(module.pragmas);
        self.expand(file, module.declarations, all);
        Ok(())
    }

    fn warn_of_pragmas(&mut self, imported: Pragmas) {
        let in_force = self.pragmas.strategy.map(|(strategy, _)| strategy);
        let strategy = imported.strategy.filter(|&(strategy, _)| Some(strategy) != in_force);
        let untyped = imported.untyped.filter(|_| self.pragmas.untyped.is_none());
        for span in untyped.into_iter().chain(strategy.map(|(_, span)| span)) {
            let warning =
                Diagnostic::warning("a pragma in an imported file has no effect").label(span, "");
            self.report.add(warning.hint("put it in the file that is run"));
        }
    }

    fn load(&mut self, importer: FileId, written: &str) -> Result<FileId, Diagnostic> {
        let path = real_folder(self.loader, Path::new(self.sources.name(importer))).join(written);
        let unreadable = |cause: io::Error| {
            let is_missing = cause.kind() == io::ErrorKind::NotFound;
            let cause = if is_missing { "there is no such file".into() } else { cause.to_string() };
            Diagnostic::error(format!("cannot import `{}`: {cause}", path.display())).maybe_hint(
                is_missing
                    .then_some("the path is relative to the importing file, and includes `.ltry`"),
            )
        };
        for file in std::mem::take(&mut self.unidentified) {
            // Text that was typed in has a name that is no path.
            if let Ok(identity) = self.loader.identify(Path::new(self.sources.name(file))) {
                self.identities.entry(identity).or_insert(file);
            }
        }
        if let Some(&file) = self.identities.get(&self.loader.identify(&path).map_err(unreadable)?)
        {
            return Ok(file);
        }
        let (name, bytes) = (path.to_string_lossy(), self.loader.read(&path).map_err(unreadable)?);
        self.sources.add(&name, &decode_source(&name, &bytes, self.calculus)?)
    }
}

/// The folder in which a file really is. A file comes in once, so its imports must not depend on
/// which link led to it. Diagnostics and bytecode show the result, so it keeps the given spelling
/// where that is right, and is otherwise relative if it can be.
fn real_folder(loader: &mut dyn Loader, file: &Path) -> PathBuf {
    let given = file.parent().unwrap_or(Path::new(""));
    let Some(real) = loader.identify(file).ok().filter(|it| it.is_absolute()) else {
        return given.into();
    };
    let real = real.parent().unwrap_or(&real);
    if loader.identify(&given.join(".")).is_ok_and(|given| given == real) {
        return given.into();
    }
    let working = loader.identify(Path::new(".")).ok();
    working.and_then(|working| real.strip_prefix(working).ok()).unwrap_or(real).into()
}
