use crate::report;
use insta::assert_snapshot;
use ltry_frontend::source::Sources;
use ltry_frontend::{Analysis, Loader, NoFiles, Options, analyse};
use std::io;
use std::path::{Component, Path, PathBuf};

struct Files<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Files<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let path = self.identify(path)?;
        let file = self.0.iter().find(|(name, _)| Path::new(name) == path);
        Ok(file.ok_or(io::ErrorKind::NotFound)?.1.into())
    }

    fn identify(&mut self, path: &Path) -> io::Result<PathBuf> {
        let mut plain = PathBuf::new();
        for part in path.components() {
            match part {
                Component::ParentDir => _ = plain.pop(),
                _ => plain.push(part),
            }
        }
        Ok(plain)
    }
}

/// Analyses the first file.
fn program(files: &[(&str, &str)]) -> (Sources, Analysis) {
    let mut sources = Sources::default();
    let root = sources.add(files[0].0, files[0].1).unwrap();
    let analysis = analyse(&mut sources, root, &Options::default(), &mut Files(files));
    (sources, analysis)
}

const TANGLE: &[(&str, &str)] = &[
    ("app/main", "import \"lib/a\" import \"lib/b\" def seed = 1 def main = sum [a, b]"),
    ("app/lib/a", "import \"b\" def a = b + seed"),
    ("app/lib/b", "\u{feff}import \"../main\"\r\nimport \"../lib/a\" def b = 2"),
];

#[test]
fn each_file_comes_in_once_by_a_relative_path() {
    let (sources, analysis) = program(TANGLE);
    assert_eq!(report(&sources, &analysis), "b : Int\na : Int\nseed : Int\nmain : Int");
    assert_eq!(sources.files().count(), 3);
}

#[test]
fn stored_sources_analyse_again_without_files() {
    let (sources, first) = program(TANGLE);
    let root = sources.root().unwrap();
    let again = |sources: &mut Sources| analyse(sources, root, &Options::default(), &mut NoFiles);
    let stored = serde_json::to_string(&sources).unwrap();
    let mut loaded: Sources = serde_json::from_str(&stored).unwrap();
    let second = again(&mut loaded);
    assert_eq!(second.unit.unwrap().terms, first.unit.unwrap().terms);
    assert_eq!(loaded, sources);

    let older = stored.replace("def sum xs", "def sum old");
    let mut loaded: Sources = serde_json::from_str(&older).unwrap();
    assert!(again(&mut loaded).unit.is_some(), "today's prelude is used");
}

#[test]
fn stored_sources_cannot_refer_to_a_missing_file() {
    let stored = serde_json::to_string(&program(TANGLE).0).unwrap();
    for (good, bad) in [("\"root\":0", "\"root\":9"), ("\"lib/a\":1", "\"lib/a\":9")] {
        assert!(serde_json::from_str::<Sources>(&stored.replace(good, bad)).is_err());
    }
}

#[test]
fn faults_are_reported_at_their_place() {
    let cases: [&[_]; 4] = [
        &[("main", "import \"lib\"\ndef main = f"), ("lib", "pragma strategy value\ndef f = 1")],
        &[("main", "import \"gone\"\ndef main = fromGone")],
        &[("main", "import \"lib\"\ndef f = 1\ndef main = f"), ("lib", "def f = 2")],
        &[("main", "import \"lib\"\ndef main = 1"), ("lib", "λx. x")],
    ];
    let reports = cases.map(program).map(|(sources, analysis)| report(&sources, &analysis));
    assert_snapshot!(reports.join("\n\n"));
}
