//! The `ltry` command.
#![forbid(unsafe_code)]

mod cli;

use ltry_vm::allocator::Guarded;

#[global_allocator]
static ALLOCATOR: Guarded = Guarded::new(cli::exit::out_of_memory);

fn main() -> cli::exit::Status {
    cli::main()
}
