//! Runs the examples in the README and in `docs`.
//!
//! - A fence in one of the five calculi is run, and must print what the `output` fence after it
//!   holds. One that starts with `-- NAME.ltry` is saved under that name, and one that has neither
//!   must pass `ltry check`.
//! - In a `console` fence, each line that starts with `$ ` is run by a shell, and must write the
//!   lines below it to its two streams. A `repl` fence is a session.

use crate::support::{Folder, files_in, has_jit, repository};
use std::fs;
use std::path::{Path, PathBuf};

const CALCULI: [&str; 5] = ["ltry", "lmu", "cdc", "iswim", "modal"];
const PROMPTS: [&str; 3] = ["ltry> ", "term> ", "  ... "];

struct Fence<'a> {
    language: &'a str,
    lines: Vec<&'a str>,
}

fn fences(page: &str) -> Vec<Fence<'_>> {
    let (mut lines, mut fences) = (page.lines(), Vec::new());
    while let Some(language) = lines.find_map(|line| line.strip_prefix("```")) {
        let lines = lines.by_ref().take_while(|line| *line != "```").collect();
        fences.push(Fence { language, lines });
    }
    fences
}

fn pages() -> Vec<PathBuf> {
    [vec![repository().join("README.md")], files_in("docs", "md")].concat()
}

/// Gives the number of examples.
fn run_page(path: &Path) -> usize {
    let (page, folder) = (fs::read_to_string(path).unwrap(), Folder::like_checkout());
    let (fences, mut examples) = (fences(&page), 0);
    for (index, fence) in fences.iter().enumerate() {
        match fence.language {
            "console" => run_console(&fence.lines, &folder),
            "repl" => run_session(&fence.lines, &folder),
            language if CALCULI.contains(&language) => {
                let output = fences.get(index + 1).filter(|next| next.language == "output");
                run_source(fence, output, &folder);
            }
            _ => continue,
        }
        examples += 1;
    }
    examples
}

fn run_source(Fence { language, lines }: &Fence, output: Option<&Fence>, folder: &Folder) {
    let unnamed = format!("example.{language}");
    let name = lines[0].strip_prefix("-- ").filter(|it| it.ends_with(".ltry") && !it.contains(' '));
    let file = name.unwrap_or(&unnamed);
    folder.write(file, lines.join("\n") + "\n");
    match (output, name) {
        (Some(output), _) => _ = folder.ltry(&["run", file]).gives(&output.lines.join("\n")),
        (None, None) => _ = folder.ltry(&["check", file]).exits(0),
        (None, Some(_)) => {}
    }
}

fn run_console(lines: &[&str], folder: &Folder) {
    for entry in lines.chunk_by(|_, next| !next.starts_with("$ ")) {
        let command = entry[0].strip_prefix("$ ").expect("a console fence starts with a command");
        let has = |words: &[&str]| words.iter().any(|word| command.contains(word));
        if !has_jit() && has(&["ltry bench", "--engine jit", "--emit clif", "--emit asm"]) {
            continue;
        }
        let outcome = folder.shell(&format!("exec 2>&1\n{command}"));
        let is_measured = has(&["ltry bench", "--stats"]);
        let plain = |text: &str| if is_measured { without_figures(text) } else { trimmed(text) };
        let expected = entry[1..].join("\n");
        outcome.require(plain(&outcome.stdout) == plain(&expected), &expected);
    }
}

fn run_session(lines: &[&str], folder: &Folder) {
    let typed = |line: &str| PROMPTS.iter().find_map(|it| line.strip_prefix(it)).map(String::from);
    let input: Vec<_> = lines.iter().filter_map(|line| typed(line)).collect();
    let expected: Vec<_> = lines.iter().copied().filter(|line| typed(line).is_none()).collect();
    folder.write("session", input.join("\n"));
    folder.shell("ltry repl < session 2>&1").gives(&expected.join("\n"));
}

fn trimmed(text: &str) -> String {
    text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

/// Measurements differ from run to run, and their units with them.
fn without_figures(text: &str) -> String {
    const UNITS: &str = "µs ms s k M G B KiB MiB GiB function functions";
    let is_figure = |word: &&str| {
        word.starts_with(|it: char| it.is_ascii_digit()) || UNITS.split(' ').any(|it| it == *word)
    };
    text.split_whitespace().filter(|word| !is_figure(word)).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_example_gives_what_the_page_says() {
    let mut examples = 0;
    for page in pages() {
        println!("{}", page.display());
        examples += run_page(&page);
    }
    assert!(examples > 50, "only {examples} examples were found");
}

#[test]
fn every_link_leads_to_a_file() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose = page.split('`').step_by(2).collect::<String>();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = link.contains("://") || path.with_file_name(link).exists();
            assert!(exists, "{} links to {link}", path.display());
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    for page in files_in("docs", "md") {
        let link = format!("(docs/{})", page.file_name().unwrap().display());
        assert!(readme.contains(&link), "the README lacks {link}");
    }
}

#[test]
fn the_page_on_the_command_line_has_every_option() {
    let page = fs::read_to_string(repository().join("docs/command-line.md")).unwrap();
    for command in ["run", "compile", "bench", "check", "trace", "repl", "completions"] {
        let help = Folder::new().ltry(&[command, "--help"]).stdout;
        let options = help.split("Examples:").next().unwrap().split_whitespace();
        for option in options.filter(|word| word.starts_with("--") && word.len() > 2) {
            assert!(page.contains(option), "`ltry {command} {option}` is not documented");
        }
    }
}

#[test]
fn the_page_on_bytecode_has_every_instruction() {
    let read = |path| fs::read_to_string(repository().join(path)).unwrap();
    let (page, source) = (read("docs/bytecode.md"), read("vm/src/bytecode/instr.rs"));
    let table = source.split("\ninstructions! {\n").nth(1).unwrap().lines();
    let table: Vec<_> = table.take_while(|line| *line != "}").filter(|it| !it.is_empty()).collect();
    for [effect, definition] in table.as_chunks().0 {
        let (name, effect) = (definition.split_whitespace().nth(1).unwrap(), &effect.trim()[4..]);
        let is_its_row =
            |row: &str| row.starts_with(&format!("| `{name}` |")) && row.contains(effect);
        assert!(page.lines().any(is_its_row), "`{name}` is not documented as: {effect}");
    }
}
