//! `ltry repl` from a pipe, and everything that depends on a real terminal.

use crate::support::{Folder, Outcome, has_jit};
use std::time::Duration;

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
    let limited = Folder::new().ltry_given(&["repl", "--fuel", "1000"], "from 1\n1 + 1");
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

/// A shell in a tmux server of its own.
struct Terminal(Folder);

impl Terminal {
    /// Absent where tmux is not installed, except in CI, which installs it.
    fn open() -> Option<Terminal> {
        let folder = Folder::new();
        if folder.shell("command -v tmux").status != 0 {
            assert!(std::env::var_os("CI").is_none(), "tmux is not installed");
            return None;
        }
        let shell = "env PS1='sh> ' HISTFILE= bash --norc --noprofile";
        let start =
            format!("tmux -u -f /dev/null -S socket new-session -d -x 120 -y 200 \"{shell}\"");
        folder.shell(&format!("{start} > /dev/null 2>&1")).exits(0);
        Some(Terminal(folder)).inspect(|terminal| _ = terminal.shows("sh>"))
    }

    fn tmux(&self, words: &[&str]) -> String {
        let child = self.0.spawn("tmux", &[&["-u", "-S", "socket"], words].concat());
        Outcome::of(child, b"", "tmux").stdout
    }

    fn keys(&self, keys: &[&str]) -> &Terminal {
        self.tmux(&[&["send-keys"], keys].concat());
        self
    }

    /// Waits for the screen to end in this text. The bound only turns a hang into a failure.
    #[track_caller]
    fn shows(&self, ending: &str) -> &Terminal {
        self.wait_until(|screen| screen.trim_end().ends_with(ending), ending)
    }

    #[track_caller]
    fn wait_until(&self, holds: impl Fn(&str) -> bool, what: &str) -> &Terminal {
        let screen = || self.tmux(&["capture-pane", "-p"]);
        for _ in 0..6000 {
            if holds(&screen()) {
                return self;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        panic!("the terminal never showed\n{what}\nbut\n{}", screen().trim_end());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
fn a_terminal_has_completion_history_and_ctrl_c() {
    let Some(terminal) = Terminal::open() else { return };
    terminal.keys(&["ltry repl", "Enter"]).shows("ltry>");
    terminal.keys(&["def forever n =", "Enter"]).shows("...");
    terminal.keys(&["if n < 0 then n else forever n", "Enter"]).shows("Int -> Int\nltry>");
    terminal.keys(&["print (show 123) >> forev", "Tab", " 1", "Enter"]).shows("forever 1\n123");
    terminal.keys(&["C-c"]).shows("error: interrupted\nltry>");
    terminal.keys(&["print (show 456) >> forever 1", "Enter"]).shows("\n456");
    terminal
        .keys(&["C-c"; 20])
        .wait_until(|screen| screen.matches("interrupted").count() == 2, "a stop");
    terminal.keys(&["0 + 789", "Enter"]).shows("\n789\nltry>");
    terminal.keys(&["(never finished", "Enter"]).shows("...");
    terminal.keys(&["C-c"]).shows("...\nltry>");
    terminal.keys(&["forever (-5)", "Enter"]).shows("\n-5\nltry>");
    terminal.keys(&["40 + 2", "Enter"]).shows("\n42\nltry>");
    terminal.keys(&["C-d"]).shows("sh>");
    terminal.keys(&["ltry repl", "Enter"]).shows("leave.\nltry>");
    terminal.keys(&["Up", "0", "Enter"]).shows("40 + 20\n60\nltry>");
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let Some(terminal) = Terminal::open() else { return };
    let is_coloured = |setting: &str| {
        let command =
            format!("clear; {setting} ltry run -e '(1'; echo done $(({}))", setting.len());
        terminal.keys(&[&command, "Enter"]).shows(&format!("done {}\nsh>", setting.len()));
        terminal.tmux(&["capture-pane", "-p", "-e"]).contains('\x1b')
    };
    assert!(is_coloured(""));
    assert!(!is_coloured("NO_COLOR=1"));
}

#[test]
fn bench_shows_progress_on_a_terminal() {
    let Some(terminal) = Terminal::open().filter(|_| has_jit()) else { return };
    terminal.keys(&["ltry bench --runs 1000000000 -e 1", "Enter"]);
    terminal.wait_until(|screen| screen.contains("on each engine"), "progress");
    terminal.keys(&["C-c"]).shows("sh>");
}
