//! For a constant field the series ends, so it must equal the Magnus integrals done exactly.

use std::error::Error;

use epicycle_build_script_example::QUBIT;
use epicycle_kernel::Complex64;
use epicycle_runtime::{Evaluator, SlowFunctions};

#[test]
fn the_generated_kernel_gives_the_exact_integrals() -> Result<(), Box<dyn Error>> {
    let functions = SlowFunctions::read("qubit.toml", None)?;
    let omega = Evaluator::on_functions(&QUBIT, &functions)?.terms(1.0)?;

    let (field, rate, time) = (0.005, 2.0, 100.0);
    let first = field / rate * (1.0 - Complex64::cis(rate * time));
    let second = -Complex64::I * (field / rate).powi(2) * (rate * time - f64::sin(rate * time));
    assert!((omega[0][(0, 1)] - first).norm() < 1e-14);
    assert!((omega[1][(0, 0)] - second).norm() < 1e-14);
    Ok(())
}
