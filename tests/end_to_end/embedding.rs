//! The library, as a host sees it.

use crate::support::Folder;
use ltry::{
    Answer, Calculus, Compiler, Diagnostic, Ending, Engine, Error, ErrorKind, Files, Interrupt,
    Parameter, Program, Severity, Value, View, compile,
};
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread;

fn value(source: &str) -> Value {
    compile(source).unwrap().runner().run().unwrap().into_value()
}

fn engines() -> impl Iterator<Item = Engine> {
    [Engine::Vm, Engine::Jit, Engine::Auto].into_iter().filter(|engine| engine.is_available())
}

#[test]
fn what_a_host_keeps_can_cross_threads() {
    fn is_shareable<T: Send + Sync + Clone + std::fmt::Debug + 'static>() {}
    is_shareable::<(Compiler, Program, Files, Interrupt, Answer, Value, Error, Diagnostic)>();
    let boxed: Box<dyn std::error::Error + Send + Sync> = compile("(").unwrap_err().into();
    assert!(boxed.to_string().starts_with("error: expected"));
}

#[test]
fn a_value_can_be_taken_apart() {
    let whole = value(r#"def main = (-1, True, 'c', "s", (), [[], [2]], Just 3, id, Nothing)"#);
    let View::Tuple(items) = whole.view() else { panic!("{whole} is no tuple") };
    assert_eq!(items.len(), 9);
    let views: Vec<_> = items.map(|item| format!("{:?}", item.view())).collect();
    let expected = r#"Int(-1) Bool(true) Char('c') String("s") Unit List([[], [2]]) Data("Just", [3]) Function Data("Nothing", [])"#;
    assert_eq!(views.join(" "), expected);
    assert!(matches!(value("λx. x").view(), View::Function));
    for waiting in ["x", "1 :: rest", "throw n(1)"] {
        assert!(matches!(value(waiting).view(), View::Other), "{waiting}");
    }
    assert_eq!((whole.as_int(), whole.as_str(), whole.as_bool()), (None, None, None));
}

#[test]
fn values_of_different_programs_compare_by_structure() {
    assert_eq!(
        value("data T = A | B Int  def main = [B 1]"),
        value("data U = B Int  def main = [B 1]")
    );
    assert_eq!(value("def main = (1, \"a\")"), value("(1, \"a\")"));
    assert_eq!(value("(λy. y) (λx. x z)"), value("λx. x z"));
    let distinct = [
        "[1]",
        "[1, 2]",
        "(1, 2)",
        "(1, 2, 3)",
        "'a'",
        "\"a\"",
        "a",
        "b",
        "λx. x",
        "λx. a",
        "()",
        "[]",
    ];
    for (index, left) in distinct.iter().enumerate() {
        distinct[..index].iter().for_each(|right| assert_ne!(value(left), value(right)));
    }
}

#[test]
fn a_term_tells_how_it_ended() {
    let endings = [
        ("x", Ending::Normal),
        ("throw n(x)", Ending::Thrown),
        ("try λy. throw n(y); catch n(x) = x", Ending::Stuck),
    ];
    for (source, ending) in endings {
        let answer = compile(source).unwrap().runner().run().unwrap();
        assert_eq!((answer.ending(), answer.note().is_some()), (ending, ending != Ending::Normal));
    }
}

#[test]
fn arguments_must_fit() {
    let program = compile("def main name n = name ^ show (n + 1)").unwrap();
    assert_eq!(program.parameters(), [Parameter::String, Parameter::Int]);
    let named = || program.runner().argument("a");
    assert_eq!(named().argument(1).run().unwrap().value().as_str(), Some("a2"));
    let misfits = [
        named(),
        named().argument("1"),
        named().argument(i64::MAX),
        program.runner().argument(1).argument(1),
    ];
    for runner in misfits {
        assert_eq!(runner.run().unwrap_err().kind(), ErrorKind::Arguments);
    }
}

#[test]
fn errors_have_kinds() {
    let failures = [
        ("f.ltry", "def main = (try λx. throw n(x); catch n(_) = id) 1", ErrorKind::Stuck),
        ("f.ltry", "def a = a + 1  def main = a", ErrorKind::Loop),
        ("f.ltry", "def main = map (λn. (n, n)) (range 1 10000000)", ErrorKind::Heap),
        ("f.ltry", "fix f. 1 + f", ErrorKind::Stack),
        ("f.cdc", "1 / 0", ErrorKind::DivisionByZero),
        ("F.CDC", "withSubCont newPrompt (λk. 1)", ErrorKind::MissingPrompt),
    ];
    for (name, source, kind) in failures {
        let program = Compiler::new().optimise(false).compile(name, source).unwrap();
        for engine in engines() {
            let runner = program.runner().engine(engine).max_heap(4 << 20);
            let runner = if kind == ErrorKind::Stack { runner.max_stack(1 << 20) } else { runner };
            assert_eq!(runner.run().unwrap_err().kind(), kind, "{source}");
        }
    }
    assert_eq!(
        Compiler::new().compile_file("absent.ltry").unwrap_err().kind(),
        ErrorKind::Unreadable
    );
    assert!(Compiler::new().calculus(Calculus::LambdaMu).compile("f.ltry", "mu a.[a] 1").is_ok());
}

#[test]
fn warnings_come_with_the_program() {
    let program = compile("def main = case Just 1 of Just n -> n end").unwrap();
    assert_eq!(
        program.warnings().iter().map(Diagnostic::severity).collect::<Vec<_>>(),
        [Severity::Warning]
    );
    assert!(program.warnings()[0].coloured().contains('\x1b'));
}

#[test]
fn the_host_decides_which_files_are_read() {
    let folder = Folder::with("open/inner/yes", "def answer = 42");
    folder.write("secret", "def answer = 0");
    folder.write("opening", "def answer = 0");
    std::os::unix::fs::symlink("../secret", folder.path("open/link")).unwrap();
    let reader = compile(
        "def main path = try readFile path; catch fileNotFound(_) = \"missing\"; catch ioError(_) = \"denied\"",
    )
    .unwrap();
    let read = |files: &Files, name: &str| {
        let path = folder.path(name).into_os_string().into_string().unwrap();
        let imported = Compiler::new()
            .imports(files.clone())
            .compile("f.ltry", format!("import {path:?} def main = answer"));
        let answer = reader.runner().files(files.clone()).argument(path).run().unwrap();
        let text = answer.value().as_str().unwrap().to_owned();
        assert_eq!(imported.is_ok(), text.starts_with("def"), "{name}");
        text
    };
    let under = Files::under(folder.path("open"));
    assert_eq!(read(&under, "open/inner/../inner/yes"), "def answer = 42");
    assert_eq!(read(&under, "open/inner/no"), "missing");
    for outside in ["secret", "open/../secret", "open/link", "opening", "absent"] {
        assert_eq!(read(&under, outside), "denied", "{outside}");
    }
    assert_eq!(read(&Files::none(), "open/inner/yes"), "denied");
    assert_eq!(read(&Files::all(), "secret"), "def answer = 0");
}

#[test]
fn imports_can_come_from_memory() {
    let files = Files::custom(|path| match path.to_str() {
        Some("lib/a.ltry") => Ok("import \"../lib/./b.ltry\" def a = b + 1".into()),
        Some("lib/b.ltry") => Ok("import \"a.ltry\" def b = 41".into()),
        _ => Err(io::ErrorKind::NotFound.into()),
    });
    let source = "import \"lib/a.ltry\" import \"lib/b.ltry\" def main = a";
    let program = Compiler::new().imports(files).compile("main.ltry", source).unwrap();
    assert_eq!(program.runner().run().unwrap().value().as_int(), Some(42));
}

/// Raises an interrupt when the program prints, so that the run has surely begun.
struct Tripwire<'a>(&'a Interrupt);

impl Write for Tripwire<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        thread::scope(|scope| _ = scope.spawn(|| self.0.raise()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_interrupt_stops_runs_until_it_is_cleared() {
    let program =
        compile("def spin n = if n < 0 then n else spin n  def main n = print \"\" >> spin n")
            .unwrap();
    for engine in engines() {
        let interrupt = Interrupt::new();
        let runner = |n: i64| program.runner().engine(engine).interrupt(&interrupt).argument(n);
        let stopped = runner(1).output(Tripwire(&interrupt)).run();
        assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
        assert_eq!(runner(1).run().unwrap_err().kind(), ErrorKind::Interrupted);
        interrupt.clear();
        assert_eq!(runner(-1).run().unwrap().value().as_int(), Some(-1));
    }
}

#[test]
fn a_writer_that_fails_stops_the_run() {
    let program = compile("def go n = print \"again\" >> go n  def main = go 1").unwrap();
    let error = program.runner().output(&mut [0; 20][..]).run().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Output(io::ErrorKind::WriteZero));

    let once = compile("def main = print \"too long\"").unwrap();
    let error = once.runner().output(io::BufWriter::new(&mut [0; 2][..])).run().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Output(io::ErrorKind::WriteZero));
}

#[test]
fn runs_on_separate_threads_are_independent() {
    let source = "def table = range 1 20000
        def main n = print (show n) >> try sum (map (λx. x * 100 / n) table); catch divByZero(_) = error \"zero\"";
    let program = compile(source).unwrap();
    thread::scope(|scope| {
        for (n, engine) in (0..9).zip(Vec::from_iter(engines()).into_iter().cycle()) {
            let program = &program;
            // The host's stack is small, and a run must not depend on it.
            let work = move || {
                for _ in 0..10 {
                    let mut output = Vec::new();
                    let result =
                        program.runner().engine(engine).argument(n).output(&mut output).run();
                    let expected = (1..=20000).map(|x: i64| (x * 100).checked_div(n)).sum();
                    assert_eq!(result.ok().and_then(|it| it.value().as_int()), expected);
                    assert_eq!(output, format!("{n}\n").as_bytes());
                }
            };
            thread::Builder::new().stack_size(128 << 10).spawn_scoped(scope, work).unwrap();
        }
    });
}

/// A reader and a writer that panic. The `Arc` shows whether the run has dropped them.
struct Mine(#[expect(dead_code)] Arc<()>);

impl Write for Mine {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        panic::resume_unwind(Box::new("writer"))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl io::Read for Mine {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic::resume_unwind(Box::new("reader"))
    }
}

#[test]
fn a_panic_of_the_host_comes_back_to_it_from_hot_code() {
    let files = Files::custom(|_| panic::resume_unwind(Box::new("files")));
    let actions = [
        ("print \"\"", "writer"),
        ("readStdin ()", "reader"),
        ("(try readFile \"f\"; catch fileNotFound(e) = e; catch ioError(e) = e)", "files"),
    ];
    for (action, expected) in actions {
        let source = format!(
            "def go n = if n == 0 then {action} >> 0 else 1 + go (n - 1)  def main = go 50000"
        );
        let program = compile(&source).unwrap();
        for engine in engines() {
            let owners = Arc::new(());
            let runner = program.runner().engine(engine).files(files.clone());
            let runner = runner.input(Mine(owners.clone())).output(Mine(owners.clone()));
            let payload = panic::catch_unwind(AssertUnwindSafe(|| runner.run())).unwrap_err();
            assert_eq!(payload.downcast_ref(), Some(&expected));
            assert_eq!(Arc::strong_count(&owners), 1);
            let answer = program.runner().engine(engine).run().unwrap();
            assert_eq!(answer.value().as_int(), Some(50_000));
        }
    }
}
