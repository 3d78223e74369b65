//! The `epicycle` command as a program of its own.

use std::process::ExitCode;

/// Sweeps and derivations free and take memory all the time, and this one keeps its pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    epicycle::run(std::env::args_os()).into()
}
