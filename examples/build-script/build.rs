//! Derives the series of `qubit.toml` and writes its kernel.

fn main() -> Result<(), epicycle_codegen::Error> {
    epicycle_codegen::Build::file("qubit.toml").magnus(2).order(2).write("qubit")
}
