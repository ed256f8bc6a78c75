//! `.ltbc` files: writing them, and reading old, new and damaged ones.

use crate::support::{Folder, engines, files_in};
use ltry::{ErrorKind, Program};
use ltry_vm::bytecode::file::{self, INSTRUCTION_SET};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

/// A program with an import, which fails in that for an argument of 0.
fn project() -> Folder {
    let folder =
        Folder::with("main.ltry", "import \"lib/half.ltry\"\ndef main n = sum [half n, 1]");
    folder.write("lib/half.ltry", "def half n =\n  if n == 0 then error \"zero\" else n / 2");
    folder
}

fn compiled_without_sources() -> Folder {
    let folder = project();
    folder.ltry(&["compile", "main.ltry"]).gives("").is_quiet();
    folder.remove("main.ltry");
    folder.remove("lib/half.ltry");
    folder
}

fn runs_and_quotes_its_source(folder: &Folder, name: &str) {
    folder.ltry(&["run", name, "8"]).gives("5");
    folder.ltry(&["run", name, "0"]).exits(1).says("lib/half.ltry:2:").says("error \"zero\" else");
}

#[test]
fn a_file_needs_none_of_its_sources() {
    let folder = compiled_without_sources();
    runs_and_quotes_its_source(&folder, "main.ltbc");
    folder.ltry(&["check", "main.ltbc"]).gives("half : Int -> Int\nmain : Int -> Int");
    assert_eq!(folder.ltry(&["trace", "--json", "main.ltbc", "8"]).json()["trace"]["result"], "5");
    for stage in ["hm+", "ir", "bytecode"] {
        let of_source = project().ltry(&["compile", "--emit", stage, "main.ltry"]).stdout;
        folder
            .ltry(&["compile", "--emit", stage, "main.ltbc"])
            .gives(of_source.strip_suffix('\n').unwrap());
    }
    folder.shell("cp main.ltbc plain && ltry run plain 8 && ltry run - 8 < plain").gives("5\n5");
}

#[test]
fn options_given_with_a_file_compile_it_again() {
    let folder = Folder::with("t.ltry", "(λx. y) (throw n(z))");
    folder.ltry(&["compile", "--strategy", "value", "t.ltry"]).exits(0);
    folder.ltry(&["run", "t.ltbc"]).gives("throw n(z)");
    folder.ltry(&["run", "--strategy", "name", "t.ltbc"]).gives("y");

    let folder = compiled_without_sources();
    folder.ltry(&["compile", "-O0", "main.ltbc", "-o", "plain.ltbc"]).exits(0);
    let direct = project();
    direct.ltry(&["compile", "-O0", "main.ltry"]).exits(0);
    assert!(folder.read("plain.ltbc") == direct.read("main.ltbc"));
    assert!(folder.read("plain.ltbc") != folder.read("main.ltbc"));
}

#[test]
fn compiling_is_deterministic() {
    let folder = Folder::like_checkout();
    for source in ["examples/json.ltry", "examples/church.ltry", "examples/control/product.modal"] {
        let compile = format!("ltry compile {source} -o");
        folder.shell(&format!("{compile} a.ltbc && {compile} - > b.ltbc")).exits(0);
        assert!(folder.read("a.ltbc") == folder.read("b.ltbc"), "{source}");
    }
}

#[test]
fn a_file_is_trusted_only_if_its_sources_compile_to_its_code() {
    use ltry_vm::bytecode::Trust;
    let bytes = |source| ltry::compile(source).unwrap().to_bytes();
    let trust = |bytes: &[u8]| Program::from_bytes(bytes).unwrap().executable().trust();
    let (honest, other) = (bytes("def main n = n + 1"), bytes("def main n = n + 2"));
    assert_eq!(trust(&honest), Trust::WellTyped);
    assert_eq!(trust(&bytes("λx. x + 1")), Trust::Checked);

    let code = file::open(&other).unwrap().executable.unwrap().to_module();
    let forged = file::write(&code, file::open(&honest).unwrap().recipe);
    assert_eq!(trust(&forged), Trust::Checked);
    let answer = Program::from_bytes(&forged).unwrap().runner().argument(1).run().unwrap();
    assert_eq!(answer.value().as_int(), Some(3));
}

#[test]
fn no_source_is_overwritten() {
    let folder = project();
    symlink("main.ltry", folder.path("link")).unwrap();
    let sources = || (folder.read("main.ltry"), folder.read("lib/half.ltry"));
    let before = sources();
    for output in ["main.ltry", "./lib/../main.ltry", "lib/half.ltry", "link"] {
        for emit in [&[][..], &["--emit", "ir"]] {
            let words = [&["compile", "main.ltry", "-o", output], emit].concat();
            folder.ltry(&words).exits(2).says("would overwrite the source");
        }
    }
    folder.shell("ltry compile - -o main.ltry < main.ltry").exits(2).says("would overwrite");
    folder.shell("ln main.ltry hard && ltry compile main.ltry -o hard");
    folder.ltry(&["compile", "main.ltry"]).exits(0);
    folder.ltry(&["compile", "main.ltbc"]).exits(2).says("would overwrite the source");
    assert_eq!(sources(), before);
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = project();
    folder.write("main.ltbc", "old");
    let names = folder.names();
    let too_small = folder.shell("trap '' XFSZ; ulimit -f 1; ltry compile main.ltry");
    too_small.exits(2).says("cannot write `main.ltbc`");
    folder.ltry(&["compile", "-e", "(", "-o", "main.ltbc"]).exits(2);
    folder
        .ltry(&["compile", "main.ltry", "-o", "absent/a.ltbc"])
        .exits(2)
        .says("no folder `absent`");
    folder.ltry(&["compile", "main.ltry", "-o", "lib"]).exits(2).says("cannot write `lib`");
    assert_eq!((folder.read("main.ltbc"), folder.names()), (b"old".into(), names));
}

#[test]
fn what_is_written_over_stays_what_it_was() {
    let folder = project();
    folder.write("real.ltbc", "");
    fs::set_permissions(folder.path("real.ltbc"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.ltbc", folder.path("main.ltbc")).unwrap();
    folder
        .shell("umask 022; ltry compile main.ltry && ltry compile main.ltry -o new.ltbc")
        .exits(0);
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("real.ltbc"), mode("new.ltbc")), (0o640, 0o644));
    assert!(folder.path("main.ltbc").is_symlink());
    let script = "mkfifo pipe; ltry compile main.ltry -o pipe & ltry run pipe 8; test -p pipe";
    folder.shell(script).gives("5");
}

#[test]
fn every_truncation_and_every_altered_byte_is_refused() {
    let mut bytes = compiled_without_sources().read("main.ltbc");
    let refusal = |bytes: &[u8]| Program::from_bytes(bytes).unwrap_err().kind();
    for place in 0..bytes.len() {
        assert_eq!(refusal(&bytes[..place]), ErrorKind::Bytecode, "cut at {place}");
        for mask in [1 << (place % 8), 0xff] {
            bytes[place] ^= mask;
            assert_eq!(refusal(&bytes), ErrorKind::Bytecode, "altered at {place}");
            bytes[place] ^= mask;
        }
    }
    assert_eq!(refusal(&[&bytes[..], b"\n"].concat()), ErrorKind::Bytecode);
}

#[test]
fn a_damaged_file_exits_2_whatever_its_name() {
    let folder = compiled_without_sources();
    let bytes = folder.read("main.ltbc");
    for place in (0..24).chain([bytes.len() / 2, bytes.len() - 1]) {
        let mut altered = bytes.clone();
        altered[place] ^= 0x40;
        for (damaged, name) in
            [(&altered[..], "a.ltbc"), (&altered, "a"), (&bytes[..place], "b.ltbc")]
        {
            folder.write(name, damaged);
            folder.ltry(&["run", name, "8"]).exits(2).says(&format!("cannot load `{name}`"));
        }
    }
    folder.write("text.ltbc", "def main = 1");
    for command in ["run", "check", "trace"] {
        folder.ltry(&[command, "text.ltbc"]).exits(2).says("not an ltry bytecode file");
    }
}

#[test]
fn a_newer_version_says_so() {
    let folder = Folder::with("new.ltbc", file::assemble(INSTRUCTION_SET + 1, b"?", b"?"));
    folder.ltry(&["run", "new.ltbc"]).exits(2).says("newer ltry");
    let error = Program::from_bytes(&folder.read("new.ltbc")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NewerBytecode);
}

#[test]
fn an_older_instruction_set_is_compiled_again() {
    let folder = compiled_without_sources();
    let bytes = folder.read("main.ltbc");
    let recipe = file::open(&bytes).unwrap().recipe;
    folder.write("old.ltbc", file::assemble(0, recipe, b"code that nothing reads any more"));
    runs_and_quotes_its_source(&folder, "old.ltbc");
}

/// Each released version has a folder of files, with what they print. None may ever be changed.
#[test]
fn the_files_of_every_release_still_run() {
    for version in 1..=INSTRUCTION_SET {
        for path in files_in(&format!("tests/fixtures/v{version}"), "ltbc") {
            let bytes = fs::read(&path).unwrap();
            assert_eq!(bytes[8..12], version.to_le_bytes());
            let opened = file::open(&bytes).unwrap();
            assert_eq!(opened.executable.is_some(), version == INSTRUCTION_SET);

            // It is also opened as a later release will open it.
            let folder = Folder::with("same.ltbc", &bytes);
            folder.write("older.ltbc", file::assemble(0, opened.recipe, b""));
            let expected = fs::read_to_string(path.with_extension("out")).unwrap();
            for (name, engine) in
                engines().iter().flat_map(|it| [("same.ltbc", it), ("older.ltbc", it)])
            {
                folder.ltry(&["run", "--engine", engine, name]).gives(expected.trim_end());
            }
        }
    }
}

/// Format 1 as it is documented. No release may need this text changed.
const RECIPE: &str = r#"{
    "format": 1, "calculus": "try", "strategy": "value", "optimise": false, "root": 0, "prelude": 2,
    "files": [
        { "name": "a.ltry", "text": "import \"b\" def main = const (sum b) (print \"eager\")",
          "imports": { "b": 1 } },
        { "name": "b", "text": "def b = [1, 2]", "imports": {} },
        { "name": "<prelude>", "text": "def sum = a prelude that is long gone", "imports": {} }
    ]
}"#;

#[test]
fn the_recipe_keeps_its_format() {
    let folder = Folder::with("old.ltbc", file::assemble(0, RECIPE.as_bytes(), b""));
    folder.ltry(&["run", "old.ltbc"]).gives("eager\n3");
}

#[test]
fn a_recipe_that_makes_no_sense_is_refused() {
    let changes = [
        ("\"format\": 1", "\"format\": 2"),
        ("\"root\": 0", "\"root\": 3"),
        ("\"prelude\": 2", "\"prelude\": 9"),
        ("\"b\": 1", "\"b\": 7"),
        ("\"value\"", "\"chance\""),
        ("\"try\"", "\"pi\""),
        ("]\n}", ""),
    ];
    for (old, new) in changes {
        let bytes = file::assemble(0, RECIPE.replace(old, new).as_bytes(), b"");
        assert_eq!(Program::from_bytes(&bytes).unwrap_err().kind(), ErrorKind::Bytecode, "{new}");
    }
    // An import that the file does not hold is not looked for outside it.
    let lacking = RECIPE.replace("\"b\": 1", "");
    let folder = Folder::with("old.ltbc", file::assemble(0, lacking.as_bytes(), b""));
    folder.write("b", "def b = [1, 2]");
    folder.ltry(&["run", "old.ltbc"]).exits(2).says("cannot import");
}
