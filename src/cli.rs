//! The command line: one module for each subcommand, and a few that they share.

mod bench;
mod check;
mod church;
mod compile;
mod completions;
mod equal;
pub mod exit;
mod fmt;
mod lsp;
mod options;
mod profile;
mod repl;
mod report;
mod run;
mod save;
mod showing;
mod size;
mod stats;
mod stdout;
mod structured;
mod trace;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser, Subcommand};
use exit::Status;
use ltry_frontend::native_stack::catch_refusal;
use ltry_frontend::visible::visible;
use options::Invocation;
use report::{ColourChoice, Format, Report};
use std::ffi::OsString;

const EXAMPLES: &str = "\
Examples:
  ltry run program.ltry 10                         run a program, with an argument for `main`
  ltry run -e 'try throw n(z); catch n(x) = x'     reduce a term to its normal form
  ltry trace -e '(\\x. x x) (\\y. y)'                see each step
  ltry repl                                        try things out

Exit status: 0 a result, 1 the run failed, 2 the input was refused, 3 a limit stopped the run.";

/// A compiler, interpreter and JIT for λ^try, the λ-calculus with named exception handlers
#[derive(Parser)]
#[command(name = "ltry", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// When to use colour; `auto` follows the terminal and NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", alias = "colour")]
    #[arg(display_order = 100)]
    color: ColourChoice,
}

// Only the subcommand that is asked for needs its options described.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    Run(run::Run),
    Compile(compile::Compile),
    Bench(bench::Benchmark),
    Check(check::Check),
    Trace(trace::Trace),
    Equal(equal::Equal),
    Fmt(fmt::Fmt),
    Lsp(lsp::Lsp),
    Repl(repl::Repl),
    Completions(completions::Completions),
}

pub fn main() -> Status {
    exit::flush_on_panic();
    exit::survive_file_size_limit();
    let words: Vec<OsString> = std::env::args_os().collect();
    let Cli { command, color } = plain_run(&words).unwrap_or_else(|| parse_arguments(&words));
    let wants_json = match &command {
        Command::Run(command) => command.format.json,
        Command::Compile(command) => command.format.json,
        Command::Bench(command) => command.format.json,
        Command::Check(command) => command.format.json,
        Command::Trace(command) => command.format.json,
        Command::Equal(command) => command.format.json,
        Command::Fmt(_) | Command::Lsp(_) | Command::Repl(_) | Command::Completions(_) => false,
    };
    let mut report = Report::new(if wants_json { Format::Json } else { Format::Text }, color);
    stdout::before_holding_back(exit::watch_for_ctrl_c);
    let outcome = catch_refusal(|| match command {
        Command::Run(command) => command.execute(&mut report),
        Command::Compile(command) => command.execute(&mut report),
        Command::Bench(command) => command.execute(&mut report),
        Command::Check(command) => command.execute(&mut report),
        Command::Trace(command) => command.execute(&mut report),
        Command::Equal(command) => command.execute(&mut report),
        Command::Fmt(command) => command.execute(&mut report),
        Command::Lsp(command) => command.execute(),
        Command::Repl(command) => command.execute(&mut report),
        Command::Completions(command) => command.execute(),
    });
    report.finish(
        outcome.unwrap_or_else(|refused| Err(ltry::Error::of_refused_stack(refused).into())),
    )
}

/// `ltry run FILE ARG…` needs no parser, and building one touches thirty pages of memory.
fn plain_run(words: &[OsString]) -> Option<Cli> {
    let [_, command, path, arguments @ ..] = words else { return None };
    let is_plain = |word: &OsString| !word.as_encoded_bytes().starts_with(b"-");
    (command == "run" && words[1..].iter().all(is_plain)).then(|| Cli {
        command: Command::Run(run::Run::without_options(Invocation::of_file(path, arguments))),
        color: ColourChoice::default(),
    })
}

/// The parser's errors quote the arguments, so the error that is shown comes from a second try, on
/// arguments with whatever is invisible spelt out. That try also knows all that help may show.
fn parse_arguments(words: &[OsString]) -> Cli {
    Cli::try_parse_from(words).unwrap_or_else(|error| {
        let words = words.iter().map(|word| visible(&word.to_string_lossy()).into_owned());
        let mut whole = Cli::command();
        whole.build();
        with_tip(whole.try_get_matches_from(words).err().unwrap_or(error)).exit()
    })
}

/// Suggests `run` to someone who wrote `ltry program.ltry`.
fn with_tip(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && options::looks_like_source(word.as_ref())
    {
        let tip = format!("to run it, write 'ltry run {word}'");
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(rest: &[&str]) -> Vec<OsString> {
        ["ltry"].iter().chain(rest).map(OsString::from).collect()
    }

    #[test]
    fn a_plain_run_is_what_the_parser_would_make_of_it() {
        let as_run = |Cli { command, color }| match command {
            Command::Run(run) => (run, color),
            _ => panic!("it is another command"),
        };
        for rest in [&["run", "a.ltry"][..], &["run", "help", "run", "", "a b"], &["run", ""]] {
            let words = words(rest);
            assert!(
                as_run(plain_run(&words).unwrap()) == as_run(parse_arguments(&words)),
                "{rest:?}"
            );
        }
        for rest in
            [&["run"][..], &["check", "a.ltry"], &["run", "a.ltry", "--json"], &["run", "-"]]
        {
            assert!(plain_run(&words(rest)).is_none(), "{rest:?}");
        }
    }
}
