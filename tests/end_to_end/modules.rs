//! The modules of each crate can be read in order: no siblings import each other in a circle.
//!
//! A module may use what its parent defines, as the parts of one type's `impl` must. A path that
//! goes through the parent's `use` counts for the sibling that it leads to.

use crate::support::{Folder, repository};
use ltry_frontend::graph::components;
use ltry_frontend::index::{Id, Table};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

ltry_frontend::ids! {
    ModuleId;
}

/// The words of a path, such as `crate`, `syntax` and `parse`.
type Words = Vec<String>;

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|it| it == "rs")).collect()
}

/// Every path in some code, each after `prefix`, with the braces of a `use` multiplied out.
fn paths_in(code: TokenStream, prefix: &[String], paths: &mut Vec<Words>) {
    let (mut path, mut colons) = (prefix.to_vec(), 0);
    let mut tokens = code.into_iter();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(word) if colons == 2 => path.push(word.to_string()),
            TokenTree::Group(group) if colons == 2 && group.delimiter() == Delimiter::Brace => {
                paths_in(group.stream(), &path, paths);
            }
            other => {
                paths.push(std::mem::replace(&mut path, prefix.to_vec()));
                match other {
                    // A module that is written inside a file holds tests, which may use anything.
                    TokenTree::Ident(word) if word == "mod" => _ = tokens.nth(1),
                    TokenTree::Ident(word) => path.push(word.to_string()),
                    TokenTree::Group(group) => paths_in(group.stream(), &[], paths),
                    TokenTree::Punct(_) | TokenTree::Literal(_) => {}
                }
            }
        }
        colons = 0;
    }
    paths.push(path);
}

/// Each module of a crate by its path from the root, with the paths that it mentions.
struct Crate(BTreeMap<Words, BTreeSet<Words>>);

impl Crate {
    fn read(folder: &Path) -> Crate {
        let mut modules = BTreeMap::<_, BTreeSet<_>>::new();
        for file in rust_files(folder) {
            let name = file.strip_prefix(folder).unwrap().with_extension("");
            let mut module: Words = name.iter().map(|it| it.display().to_string()).collect();
            if module == ["lib"] || module == ["main"] {
                module.clear();
            }
            let mut paths = Vec::new();
            paths_in(fs::read_to_string(&file).unwrap().parse().unwrap(), &[], &mut paths);
            modules.entry(module).or_default().extend(paths.into_iter().filter(|it| it.len() > 1));
        }
        Crate(modules)
    }

    /// The module that a path leads to from `start`, and the word after it.
    fn follow<'p>(&self, start: &[String], path: &'p [String]) -> (Words, Option<&'p String>) {
        let mut module = start.to_vec();
        for word in path {
            match word.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ => {
                    module.push(word.clone());
                    if !self.0.contains_key(&module) {
                        module.pop();
                        return (module, Some(word));
                    }
                }
            }
        }
        (module, None)
    }

    /// The module that a path in `user` takes something from.
    fn supplier(&self, user: &[String], path: &[String]) -> Words {
        let (module, item) = self.follow(user, path);
        let passed_on = self.0[&module].iter().filter(|it| item.is_some() && it.last() == item);
        let mut sources =
            passed_on.map(|path| self.follow(&module, path)).filter(|it| it.1 == item);
        sources.find(|(source, _)| *source != module).map_or(module, |(source, _)| source)
    }

    /// Each circle, as the imports that it is made of.
    fn circles(&self) -> Vec<Vec<String>> {
        let names: Table<ModuleId, &Words> = self.0.keys().collect();
        let id = |name: &[String]| names.ids().find(|&id| names[id] == name).unwrap();
        let mut imports = Table::filled(names.len(), Vec::new());
        for (user, paths) in &self.0 {
            for supplier in paths.iter().map(|path| self.supplier(user, path)) {
                if let Some(fork) = user.iter().zip(&supplier).position(|(one, other)| one != other)
                {
                    imports[id(&user[..=fork])].push(id(&supplier[..=fork]));
                }
            }
        }
        let describe = |group: Vec<ModuleId>| {
            let edges =
                group.iter().flat_map(|&from| imports[from].iter().map(move |&to| (from, to)));
            let within = edges.filter(|(_, to)| group.contains(to));
            let name = |id: ModuleId| names.values()[id.index()].join("::");
            let all = within.map(|(from, to)| format!("{} -> {}", name(from), name(to)));
            Vec::from_iter(BTreeSet::from_iter(all))
        };
        components(&imports).into_iter().filter(|group| group.len() > 1).map(describe).collect()
    }
}

/// The folder of each crate in the workspace.
fn crates() -> Vec<String> {
    let manifest = fs::read_to_string(repository().join("Cargo.toml")).unwrap();
    let manifest: toml::Value = toml::from_str(&manifest).unwrap();
    let members = manifest["workspace"]["members"].as_array().unwrap().iter();
    members.map(|member| member.as_str().unwrap()).chain(["."]).map(String::from).collect()
}

#[test]
fn no_siblings_import_each_other_in_a_circle() {
    let mut circles = BTreeMap::new();
    for name in crates() {
        circles.insert(name.clone(), Crate::read(&repository().join(name).join("src")).circles());
    }
    circles.retain(|_, circles| !circles.is_empty());
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn a_module_is_a_file_beside_its_folder() {
    for name in crates() {
        let folders = ["src", "tests", "benches"].map(|it| repository().join(&name).join(it));
        for file in folders.iter().filter(|it| it.is_dir()).flat_map(|it| rust_files(it)) {
            assert!(!file.ends_with("mod.rs"), "{} should be named for its folder", file.display());
        }
    }
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let folder = Folder::with("lib.rs", "mod a; mod b; mod c; mod d; pub use c::C; struct Root;");
    folder.write("a.rs", "mod inner; use crate::Root;");
    folder.write("a/inner.rs", "use crate::{b::{self, B}, d::D};");
    folder.write("b.rs", "fn f(x: crate::C) {}");
    folder.write("c.rs", "fn g() { super::a::h() }");
    folder.write("d.rs", "// crate::a\nmod tests { use crate::a::A; }");
    assert_eq!(Crate::read(&folder.path("")).circles(), [["a -> b", "b -> c", "c -> a"]]);
}
