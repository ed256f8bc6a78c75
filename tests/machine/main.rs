//! Bytecode that no compiler wrote, or that it seldom does: the verifier refuses it, or both engines
//! run it safely.

mod arithmetic;
mod build;
mod exercise;
mod mutants;
mod mutate;
mod native;
mod no_world;
mod refused;
mod unchecked_kinds;
mod undone_calls;
mod wide;
