//! The `dyson` method: the paper's Φ₀Φ_I⁽ⁿ⁾, from a generated kernel.

use epicycle_evaluation::Feeder;
use epicycle_kernel::{Expansion, Input};
use epicycle_numerics::Error;
use epicycle_numerics::number::{Double, Field};
use num_complex::Complex64;

use super::{Estimate, Scaled};
use crate::two_mode::Path;

/// The flows at `times`, with no estimate of their errors yet.
pub(super) fn flows(
    series: &Expansion,
    path: &Path,
    times: &[f64],
    duration: f64,
) -> Result<Vec<Estimate>, Error> {
    let is_free_of_phase = |input: &_| !matches!(input, Input::Phase | Input::InversePhase);
    if series.dimension() != 2 || !series.kernel().inputs().iter().all(is_free_of_phase) {
        return Err(Error::new("the dyson method needs a Dyson series of the paper's problem"));
    }
    let outputs = Feeder::new(series, path, duration)?.trace(times)?;
    let flow = |(time, phase): (usize, Complex64)| {
        // Each part is a row, a column, a value and a power of E. Φ₀ adds the power ∓1/2.
        let unit = [0, 1].map(|row| (row, row, Complex64::ONE, 0));
        let parts = series.entries().iter().map(|entry| {
            (entry.row, entry.column, outputs[entry.output][time] * entry.factor, entry.phase)
        });
        let x = 2.0 * Complex64::I * phase * duration;
        let parts = parts.chain(unit).map(|(row, column, value, power)| {
            (row, column, value, x * (f64::from(power) + row as f64 - 0.5))
        });
        let gain = parts.clone().map(|(.., exponent)| exponent.re).fold(0.0, f64::max);
        let mut matrix = [[Complex64::ZERO; 2]; 2];
        for (row, column, value, exponent) in parts {
            matrix[row][column] += value * (exponent - gain).exp();
        }
        let flow =
            Estimate::new(Scaled { matrix, log_scale: Double::ZERO.like(gain) }, f64::INFINITY);
        Estimate { order: Some(series.order()), ..flow }
    };
    Ok(path.phase().at(times).into_iter().enumerate().map(flow).collect())
}
