//! Where a path leads: through links, to open descriptors, and out of a folder.

use crate::support::{Folder, has_jit};
use ltry::{Compiler, Files};

#[test]
fn a_linked_script_imports_from_its_own_folder() {
    let folder = Folder::with("lib/main.ltry", "import \"place.ltry\" def main = place");
    folder.write("lib/place.ltry", "def place = \"lib\"");
    folder.write("bin/place.ltry", "def place = \"bin\"");
    folder.link("bin/main.ltry", "../lib/main.ltry");
    folder.ltry(&["run", "bin/main.ltry"]).gives("lib");
    folder.shell("cd bin; ltry repl main.ltry <<< main | tail -1").gives("\"lib\"");
}

#[test]
fn output_goes_through_a_dangling_link() {
    let folder = Folder::with("f.ltry", "def main = 42");
    folder.link("links/first", "second");
    folder.link("links/second", "../made");
    folder.ltry(&["compile", "f.ltry", "-o", "links/first"]).exits(0);
    folder.ltry(&["run", "made"]).gives("42");
    folder.shell("test -L links/first && test -L links/second").exits(0);
    if has_jit() {
        folder.remove("made");
        folder.ltry(&["bench", "--runs", "1", "f.ltry", "--svg", "links/first"]).exits(0);
        assert!(folder.read("made").starts_with(b"<svg"));
    }
}

#[test]
fn a_link_that_leads_nowhere_is_left_alone() {
    let folder = Folder::new();
    folder.link("loop", "loop");
    folder.link("astray", "absent/out");
    folder.ltry(&["compile", "-e", "1", "-o", "loop"]).exits(2).says("symbolic links");
    folder.ltry(&["compile", "-e", "1", "-o", "astray"]).exits(2).says("no folder `absent`");
    folder.shell("test -L loop && test -L astray").exits(0);
}

#[test]
fn output_to_a_descriptor_joins_what_else_is_written_there() {
    let folder = Folder::new();
    folder.link("link", "/dev/stdout");
    for (path, number) in [("/dev/stdout", 1), ("link", 1), ("/dev/fd/1", 1), ("/dev/stderr", 2)] {
        let compile = format!("ltry compile --emit hm+ -e x -o {path}");
        let group = format!("{{ echo a >&{number}; {compile}; echo b >&{number}; }}");
        let script = format!("{group} {number}> log; {group} {number}>> log; cat log");
        folder.shell(&script).gives("a\nx\nb\na\nx\nb");
    }
    let script = "echo a > log; ltry compile --emit hm+ -e x -o /dev/fd/3 3>> log; cat log";
    folder.shell(script).gives("a\nx");
    folder.shell("ltry compile -e 42 -o /dev/stdout > out.ltbc; ltry run out.ltbc").gives("42");
}

/// What a program that is kept under `home` learns of a path by `readFile`, and by `import`.
fn seen_under(folder: &Folder, home: &str, path: &str) -> String {
    let (files, path) = (Files::under(folder.path(home)), folder.path(path).display().to_string());
    let reader = ltry::compile("def main path = readFile path").unwrap();
    let read = reader.runner().files(files.clone()).argument(&*path).run();
    let source = format!("import {path:?} def main = 0");
    let imported = Compiler::new().imports(files).compile("main.ltry", source);
    let told = |error: ltry::Error| error.diagnostics()[0].message().replace(&path, "PATH");
    let read = read.map_or_else(told, |answer| answer.value().to_string());
    format!("{read}, {}", imported.map_or_else(told, |_| "imported".into()))
}

#[test]
fn a_folder_tells_nothing_of_what_is_outside_it() {
    let folder = Folder::with("home/f", "def f = 1");
    folder.link("home/out", "..");
    folder.link("home/pointer", "../secret");
    folder.link("home/deep", "../secret/f");
    let paths = [
        "secret",
        "secret/f",
        "secret/../home/f",
        "secret/../home/absent",
        "home/../secret",
        "home/../secret/../home/f",
        "home/out/secret/f",
        "home/pointer",
        "home/pointer/f",
        "home/pointer/../home/f",
        "home/deep",
    ];
    let seen = || paths.map(|path| seen_under(&folder, "home", path));
    let while_absent = seen();
    assert!(while_absent[0].contains("does not allow"));
    for making in
        ["touch secret", "mkdir secret; touch secret/f", "ln -s home secret", "ln -s secret secret"]
    {
        folder.shell(&format!("rm -rf secret; {making}")).exits(0);
        assert_eq!(seen(), while_absent, "after `{making}`");
    }
}

#[test]
fn a_folder_gives_what_is_inside_it() {
    let folder = Folder::with("home/sub/f", "def f = 1");
    folder.link("door", "home");
    folder.link("home/near", "sub/f");
    folder.link("home/far", folder.path("home/sub"));
    folder.link("home/loop", "loop");
    for path in ["home/sub/f", "door/sub/f", "door/near", "home/far/../near", "home/../home/near"] {
        assert_eq!(seen_under(&folder, "door", path), "\"def f = 1\", imported", "{path}");
    }
    assert!(seen_under(&folder, "door", "home/absent").contains("fileNotFound"));
    assert!(seen_under(&folder, "door", "home/loop").contains("too many links"));
}
