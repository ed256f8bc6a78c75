//! The `ltry` command and library, used as their users use them.
#![cfg(unix)]

mod bench;
mod benchmark_programs;
mod bytecode_files;
mod command_line;
mod conformance;
mod controls;
mod depth;
mod early_calls;
mod editors;
mod embedding;
mod encodings;
mod examples;
mod format;
mod hot_code;
mod json;
mod large_programs;
mod limits;
mod long_results;
mod manual;
mod modules;
mod paths;
mod places;
mod profile;
mod repl;
mod signals;
mod size;
mod speculation;
mod support;
mod system_rules;
mod terminal;
