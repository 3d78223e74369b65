//! δΦ_I⁽ⁿ⁾, the paper's time-averaged infidelity of the Dyson series.

use std::array;

use epicycle_numerics::quadrature::{Mesh, NODES, Rule};
use epicycle_numerics::{Error, require_positive, require_within};
use num_complex::Complex64;

use super::{Matrix, Method, Solver};
use crate::two_mode::Path;

/// How much x = 2iΛ may change within a panel, in two runs whose difference shows the error.
const PHASE_PER_PANEL: [f64; 2] = [4.0, 5.7];
const PANEL_LIMIT: f64 = 2e4;

/// The runs must agree to this relative error, or to the square of round-off.
const AGREEMENT: f64 = 1e-3;
const NOISE: f64 = 1e-26;

/// δΦ_I⁽ⁿ⁾ for n = `terms`, if `path` is run in the time `duration` = Γt_f.
///
/// This is 1 − |⟨e⁽ⁿ⁾|e⟩|² between the normalised states of the Dyson series and of the true flow,
/// averaged over the six Pauli eigenstates and over time from 0 to each of the `times`. The nested
/// integrals are done by quadrature in `f64`, so the cost grows with T, and a value is `None` where
/// amplified round-off leaves it less than three digits. Values below 1e-26 are noise.
pub fn dyson_infidelity(
    path: &Path,
    terms: usize,
    duration: f64,
    times: &[f64],
) -> Result<Vec<Option<f64>>, Error> {
    require_positive("the duration", duration)?;
    require_within(times)?;
    let end = times.iter().copied().fold(0.0, f64::max);
    if end == 0.0 {
        return Ok(vec![Some(0.0); times.len()]);
    }
    if let Some(jump) = path.first_jump().filter(|&jump| jump <= end) {
        let place = path.functions().place(jump);
        return Err(Error::new(format!(
            "δΦ has no meaning past the jump at {place}, where θ̇ is infinite"
        )));
    }
    let averages = |phase_per_panel: f64| -> Result<Vec<f64>, Error> {
        let mesh = fine_mesh(path, end, 2.0 * duration / phase_per_panel)?;
        let solver = Solver::new(Method::Exact).with_tolerance(1e-13);
        let flows = solver.prepare(path, mesh.nodes())?.flows(duration)?;
        let series = dyson_flows(path, &mesh, terms, duration)?;
        let pairs = flows.iter().zip(&series);
        let values: Vec<_> =
            pairs.map(|(flow, series)| infidelity(&flow.matrix, series).into()).collect();
        let sums = mesh.integrate(&values).at(times);
        Ok(sums
            .iter()
            .zip(times)
            .map(|(sum, &time)| sum.re.abs() / time.max(f64::MIN_POSITIVE))
            .collect())
    };
    let (fine, coarse) =
        rayon::join(|| averages(PHASE_PER_PANEL[0]), || averages(PHASE_PER_PANEL[1]));
    let checked = |(a, b): (f64, f64)| ((a - b).abs() <= AGREEMENT * a + NOISE).then_some(a);
    Ok(fine?.into_iter().zip(coarse?).map(checked).collect())
}

/// The path's panels up to `end`, each cut into `density`·|λ| parts for a unit of time.
fn fine_mesh(path: &Path, end: f64, density: f64) -> Result<Mesh, Error> {
    let mut edges = vec![0.0];
    let panels = path.mesh().edges().windows(2).zip(path.phase().integrand().chunks(NODES));
    for (pair, eigenvalues) in panels.take_while(|(pair, _)| pair[0] < end) {
        let (start, stop) = (pair[0], pair[1].min(end));
        let largest = eigenvalues.iter().map(|value| value.norm()).fold(0.0, f64::max);
        let parts = (density * largest * (stop - start)).ceil() + 1.0;
        if edges.len() as f64 + parts > PANEL_LIMIT {
            let cause =
                "the loop is too slow for δΦ, whose quadrature serves up to about Γt_f = 10⁴";
            return Err(Error::new(cause));
        }
        edges.extend((1..parts as usize).map(|part| start + (stop - start) * part as f64 / parts));
        edges.push(stop);
    }
    Ok(Mesh::new(edges))
}

/// Φ₀Φ_I⁽ⁿ⁾ at the nodes, each up to a factor.
///
/// The term of degree k has one entry in each column j, in row j + k mod 2. Restarting the phase at
/// each panel keeps all numbers in range.
fn dyson_flows(
    path: &Path,
    mesh: &Mesh,
    terms: usize,
    duration: f64,
) -> Result<Vec<Matrix>, Error> {
    let (rule, stretch) = (Rule::get(), duration / path.duration());
    let points = path.points(mesh.nodes())?;
    let edges = path.points(mesh.edges())?;
    let mut carried = vec![[Complex64::ZERO; 2]; terms + 1];
    carried[0] = [Complex64::ONE; 2];
    let mut flows = Vec::with_capacity(points.len());
    for (panel, points) in points.as_chunks::<NODES>().0.iter().enumerate() {
        let width = (mesh.edges()[panel + 1] - mesh.edges()[panel]) * path.duration();
        // The diagonal of Φ₀ since the start of the panel.
        let free = |phase: Complex64| {
            let exponent = Complex64::I * (phase - edges[panel].phase) * stretch;
            [(-exponent).exp(), exponent.exp()]
        };
        let (inside, across) =
            (points.map(|point| free(point.phase)), free(edges[panel + 1].phase));
        let mut sums = [[[Complex64::ZERO; 2]; 2]; NODES];
        for column in 0..2 {
            let mut term = [Complex64::ZERO; NODES];
            for (degree, carried) in carried.iter_mut().enumerate() {
                let row = (column + degree) % 2;
                let integrand = array::from_fn(|node| {
                    let coupling = points[node].theta_dot * inside[node][1 - row].powi(2);
                    coupling * term[node] * if row == 0 { width } else { -width }
                });
                term = rule.partial(&integrand).map(|part| carried[column] + part);
                carried[column] = (carried[column] + rule.total(&integrand)) * across[row];
                for node in 0..NODES {
                    sums[node][row][column] += term[node] * inside[node][row];
                }
            }
        }
        flows.extend(sums);
        let size = carried.as_flattened().iter().map(Complex64::l1_norm).fold(0.0, f64::max);
        carried.as_flattened_mut().iter_mut().for_each(|value| *value /= size);
    }
    Ok(flows)
}

/// The mean over the Pauli eigenstates of 1 − |⟨a|b⟩|², as |a × b|², which does not cancel.
fn infidelity(a: &Matrix, b: &Matrix) -> f64 {
    let (zero, one, i) = (Complex64::ZERO, Complex64::ONE, Complex64::I);
    let states = [[one, zero], [zero, one], [one, one], [one, -one], [one, i], [one, -i]];
    let missed = states.map(|state| {
        let [a, b] = [a, b].map(|flow| {
            let image = flow.map(|row| row[0] * state[0] + row[1] * state[1]);
            let norm = image[0].norm().hypot(image[1].norm()).max(f64::MIN_POSITIVE);
            image.map(|amplitude| amplitude / norm)
        });
        (a[0] * b[1] - a[1] * b[0]).norm_sqr()
    });
    missed.iter().sum::<f64>() / 6.0
}
