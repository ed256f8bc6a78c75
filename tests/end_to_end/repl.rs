//! `ltry repl` from a pipe.

use crate::support::{Folder, Outcome};

fn session(folder: &Folder, input: &str) -> String {
    folder.write("session", input);
    format!("{input}\n-----\n{}", folder.shell("ltry repl < session 2>&1").exits(0).stdout)
}

fn piped(input: &str) -> Outcome {
    Folder::new().ltry_given(&["repl"], input)
}

#[test]
fn entries_of_one_line_and_of_many() {
    let input = "def double x = x * 2\ndouble 21\n\"text\"\nprint \"line\"\n-- a comment\n\
        def size : [a] -> Int\ndef size xs =\n  case xs of\n  | [] -> 0\n\n  | _ :: r -> 1 + size r\n  end\n\
        size [1,\n 2]\ndata T = A\n  | B\n[A, B]\n\
        :{\ndef ev n = n == 0 || od (n - 1)\ndef od n = n != 0 && ev (n - 1)\n:}\nev 10\n\
        def quadruple x = double (double x)\ndef double x = 0\nquadruple 1\n:defs\n:clear\ndouble\n(1 +";
    insta::assert_snapshot!(session(&Folder::new(), input));
}

#[test]
fn commands() {
    let input = ":help\n:type map\n:t (head\n  [])\n:t\n:t def x = 1\n:strategy\n:strategy value\n\
        const 1 (print \"eager\")\n:trace 1 + 2\n:s lazy\n:s default\n:frobnicate\n:reload now\n:load\n\
        :load absent.ltry\n:quit\n1";
    insta::assert_snapshot!(session(&Folder::new(), input));
}

#[test]
fn untyped_mode() {
    let input = "def two = λf x. f (f x)\n:untyped\ndef omega = λx. x x\ntry (throw n(z)) y; catch n(x) = x\n\
        :t two\nomega two\n:normalize\nomega two\n:untyped\ntwo (λn. n + 1) 0\nomega\n\
        pragma untyped\npragma strategy value\nomega (throw n(y))";
    insta::assert_snapshot!(session(&Folder::new(), input));
}

#[test]
fn an_error_keeps_the_definitions_usable() {
    let input = "def n = 6\ndef bad = n + head []\ndef n = True + 1\nbad\nbad\n)\n\
                 try bad; catch emptyList(_) = n * 7";
    let outcome = piped(input);
    outcome.gives("n : Int\nbad : Int throws emptyList(())\n42");
    assert_eq!(outcome.stderr.matches("uncaught throw emptyList").count(), 2);
    let limited = Folder::new().ltry_given(&["repl", "--fuel", "1000"], "until even id 1\n1 + 1");
    limited.gives("2").says("out of fuel");
}

#[test]
fn time_and_bytecode() {
    let outcome = piped(":time 1 + 1\n2\n:time\n3\n:bytecode λx. x + 1");
    let lines: Vec<_> = outcome.stdout.lines().collect();
    let is_timing = |line: &&str| line.ends_with("allocated)");
    assert_eq!(
        lines.iter().map(is_timing).take(6).collect::<Vec<_>>(),
        [false, true, false, false, false, true]
    );
    outcome.is_quiet().require(outcome.stdout.contains("Return"), "instructions");
}

#[test]
fn reloading_reads_files_again() {
    // The shell edits the file each time that the session opens the pipe.
    let script = r#"mkfifo gate done
        (for text in 'def k = 2' 'def k = (' 'def k = "s"' 'def k = 5'; do
           exec 3> gate; echo "$text" > lib/k.ltry; exec 3>&-; cat lib/k.ltry > done
         done) &
        edit='readFile "gate" >> readFile "done" >> ()'
        printf '%s\n' 'def more = f + 1' more "$edit" more :reload more "$edit" :r more \
            "$edit" :r more f "$edit" :r more | ltry repl 'lib/my f.ltry'"#;
    let folder = Folder::with("lib/my f.ltry", "import \"k.ltry\" def f = k");
    folder.write("lib/k.ltry", "def k = 1");
    let outcome = folder.shell(script);
    let loaded = "k : Int\nf : Int";
    outcome.gives(&format!(
        "{loaded}\nmore : Int\n2\n2\n{loaded}\n3\n3\nk : String\nf : String\n\"s\"\n{loaded}\n6"
    ));
    outcome.says("lib/k.ltry:1").says("set aside until it fits again: `def more = f + 1`");
}

#[test]
fn a_loaded_file_brings_its_pragmas() {
    let folder = Folder::with("a b.ltry", "pragma untyped -- so that\ndef self = λx. x x");
    folder.write("t.ltry", "self y");
    let outcome = folder.ltry_given(&["repl"], ":load \"a b.ltry\"\n:l t.ltry");
    outcome.gives("untyped: no prelude, and free variables are allowed\ny y");
}

#[test]
fn loading_an_imported_file_after_an_edit_updates_its_importers() {
    let script = r#"mkfifo gate done
        (exec 3> gate; sed -i 's/w \* h/w + h/' shape.ltry; exec 3>&-; echo > done) &
        printf '%s\n' ':load square.ltry' ':load shape.ltry' 'def twice = 2 * area square' twice \
            'readFile "gate" >> readFile "done" >> ()' "$again" 'twice + area square' | ltry repl"#;
    for again in [":load ./shape.ltry", ":load square.ltry", ":reload"] {
        let folder =
            Folder::with("shape.ltry", "data Shape = Box Int Int def area (Box w h) = w * h");
        folder.write("square.ltry", "import \"shape.ltry\" def square = Box 7 7");
        let outcome = folder.shell(&format!("again='{again}'\n{script}"));
        let numbers = outcome.stdout.lines().filter(|line| !line.contains(':'));
        outcome.is_quiet().require(numbers.eq(["98", "42"]), "98 and then 42");
    }
}
