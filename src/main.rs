//! The `ltry` command.
#![forbid(unsafe_code)]

mod cli;

use ltry_vm::allocator::Guarded;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: Guarded = Guarded::new(cli::exit::out_of_memory);

fn main() -> ExitCode {
    cli::main().into()
}
