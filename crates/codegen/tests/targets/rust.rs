//! Generated Rust builds without warnings in a user's own crate, unoptimised, and agrees with the
//! tapes on a small stack.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::cases;

const HELPERS: &str = r#"
use epicycle_kernel::{Column, Complex64, Expansion, Kernel};

fn evaluate(kernel: &Kernel) -> Vec<Complex64> {
    let value = |n: usize| Complex64::new(0.5 + n as f64 / 16.0, 0.25 - n as f64 / 32.0);
    let inputs: Vec<_> = (0..kernel.inputs().len()).map(|n| Column::Same(value(n))).collect();
    let mut outputs = vec![Complex64::ZERO; kernel.outputs().len()];
    kernel.evaluate_batch(&inputs, &mut outputs.chunks_mut(1).collect::<Vec<_>>());
    outputs
}

fn print(values: Vec<Complex64>) {
    values.iter().for_each(|z| println!("{:e} {:e}", z.re, z.im));
}

fn print_series(series: &Expansion) {
    series.integrands().iter().map(evaluate).for_each(print);
    series.matrices(&evaluate(series.kernel()), Complex64::ONE).into_iter().for_each(print);
}

fn main() {
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}
"#;

#[test]
fn a_users_crate_builds_and_agrees() {
    let (traps, mut expected) = cases::traps();
    let inputs: Vec<_> =
        traps.tape().inputs().iter().map(|input| cases::symbol(input).re).collect();
    let mut items = traps.rust("traps").unwrap();
    let mut body = format!(
        "assert_eq!(TRAPS.outputs()[0], {:?});
         assert_eq!(FN.slow(), [\"fn\", \"Ω\", \"double\"]);
         let mut inputs = {inputs:?}.into_iter().map(Complex64::from);
         print(TRAPS.evaluate_with(|_| inputs.next().unwrap()));",
        cases::AWKWARD,
    );
    for (name, series) in cases::series() {
        items += &series.rust(name).unwrap();
        body += &format!("print_series(&{});", name.to_uppercase());
        expected.extend(cases::expected(&series.tape()));
    }

    // The folder is kept, so that only the first run builds the dependencies.
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("users-crate");
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2021\"\n[workspace]\n\
         [dependencies]\nepicycle-kernel.path = {:?}\n[profile.dev]\ndebug = false\n",
        crates.join("kernel"),
    );
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(crates.join("../Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    fs::write(folder.join("src/main.rs"), format!("{items}{HELPERS}fn run() {{ {body} }}"))
        .unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(&folder).args(["run", "--quiet", "--offline", "--target-dir", "target"]);
    cases::assert_prints(&cases::quietly(&mut cargo), &expected);
}
