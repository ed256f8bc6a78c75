//! Controls that a terminal would obey reach it only if a program prints them.

use crate::support::{Folder, has_jit};

/// ESC, the one-character form of `ESC [`, and a bell.
const CONTROLS: &str = "\x1b[2J\u{9b}2J\x07";

fn has_control(text: &str) -> bool {
    text.contains(|it: char| it.is_control() && it != '\n')
}

#[test]
fn no_command_passes_on_a_control() {
    let (failing, sound) = (format!("f{CONTROLS}.ltry"), format!("g{CONTROLS}.ltry"));
    let source = format!("def main = error \"{CONTROLS}\" -- {CONTROLS}");
    let folder = Folder::with(&failing, &source);
    folder.write(&sound, format!("def main = [\"{CONTROLS}\"]"));
    let printing = format!("def main = print \"{CONTROLS}\"");
    let (option, import) = (format!("--{CONTROLS}"), format!("import \"{CONTROLS}\""));
    let mut commands = vec![
        vec![CONTROLS],
        vec![&failing],
        vec!["run", &option],
        vec!["run", "--engine", CONTROLS],
        vec!["run", "--max-heap", CONTROLS],
        vec!["run", CONTROLS],
        vec!["run", "-e", CONTROLS],
        vec!["run", "-e", &import],
        vec!["run", "-e", "def main n = n + 1", CONTROLS],
        vec!["run", &failing],
        vec!["run", "--trace", &failing],
        vec!["run", "--json", &failing],
        vec!["run", "--json", "-e", &printing],
        vec!["run", &sound],
        vec!["compile", &sound, "-o", &sound],
        vec!["compile", "--json", &sound],
        vec!["compile", "--emit", "hm+", &sound],
        vec!["compile", "--emit", "ir", "-e", &printing],
        vec!["compile", "--emit", "bytecode", "-e", &printing],
        vec!["trace", &failing],
        vec!["trace", "--json", &failing],
        vec!["trace", "--latex", &failing],
        vec!["trace", "-e", &printing],
        vec!["trace", "--latex", "-e", &printing],
        vec!["repl", CONTROLS],
    ];
    commands.extend(has_jit().then(|| vec!["bench", "--runs", "1", &sound]));
    let entries =
        [&source, ":defs", "main", &format!(":type \"{CONTROLS}\""), &format!(":{CONTROLS}")];
    let session = folder.ltry_given(&["repl"], entries.join("\n"));
    for outcome in commands.iter().map(|words| folder.ltry(words)).chain([session]) {
        let shown = format!("{}{}", outcome.stdout, outcome.stderr);
        outcome.require(!has_control(&shown) && shown.contains("9b"), "every control spelt out");
    }
}

#[test]
fn colours_are_the_only_controls_beside_a_source() {
    let source = format!("def main = print \"{CONTROLS}\" >> error \"{CONTROLS}\"");
    let trace = Folder::new().ltry(&["trace", "--color", "always", "-e", &source]);
    let run = Folder::new().ltry(&["run", "--color", "always", "-e", &source]);
    for shown in [trace.stdout, run.stderr] {
        assert!(shown.contains("\x1b[0m") && !shown.contains("\x1b[2J"), "{shown:?}");
        assert!(!shown.contains(['\u{9b}', '\x07']), "{shown:?}");
    }
    assert_eq!(run.stdout, format!("{CONTROLS}\n"));
}

#[test]
fn json_still_means_the_same() {
    let source = format!("def main = print \"{CONTROLS}\" >> \"{CONTROLS}\"");
    let json = Folder::new().ltry(&["run", "--json", "-e", &source]).json();
    assert_eq!(json["output"], format!("{CONTROLS}\n"));
    assert_eq!(json["value"], CONTROLS);
}
