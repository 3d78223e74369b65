//! The `epicycle` command as a program of its own.

use std::process::ExitCode;

fn main() -> ExitCode {
    epicycle::run(std::env::args_os()).into()
}
