//! The parts of the flow that an effective form gives.

use epicycle_numerics::Error;
use epicycle_numerics::quadrature::{Mesh, NODES, Rule};
use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::validity::{cut_at, largest};

type Matrix = DMatrix<Complex64>;

/// The largest ∫‖A_eff‖ dt over a panel, and the terms of the Dyson series that then reach round-off.
const PANEL_ANGLE: f64 = 2.0;
const ITERATIONS: usize = 25;
/// The most panels times the entries of the matrix.
const WORK_LIMIT: f64 = 2e5;

/// Ψ at `time`. `generator` gives each entry of t_f·A_eff, row by row, over some times. The `mesh` resolves
/// its factors.
pub(crate) fn slow_flow(
    mesh: &Mesh,
    time: f64,
    size: usize,
    generator: impl Fn(&[f64]) -> Result<Vec<Vec<Complex64>>, Error>,
) -> Result<Matrix, Error> {
    if time == 0.0 {
        return Ok(Matrix::identity(size, size));
    }
    let mesh = Mesh::new(cut_at(time, mesh.edges())).divided(|_| 2);
    let entries = generator(mesh.nodes())?;
    if entries
        .iter()
        .enumerate()
        .all(|(place, values)| place % (size + 1) == 0 || largest(values) == 0.0)
    {
        let diagonal =
            entries.iter().step_by(size + 1).map(|values| mesh.integrate(values).total().exp());
        return Ok(Matrix::from_diagonal(&Vec::from_iter(diagonal).into()));
    }
    let parts = Vec::from_iter(mesh.edges().windows(2).enumerate().map(|(panel, ends)| {
        let sizes =
            Vec::from_iter(entries.iter().map(|values| largest(&values[panel * NODES..][..NODES])));
        let norm = sizes.chunks(size).map(|row| row.iter().sum()).fold(0.0, f64::max);
        (norm * (ends[1] - ends[0]) / PANEL_ANGLE).ceil().max(1.0)
    }));
    if parts.iter().sum::<f64>() * (size * size) as f64 > WORK_LIMIT {
        return Err(Error::new(
            "A_eff turns the state too often to integrate here; `simulate` gives the true flow",
        ));
    }
    let mesh = mesh.divided(|panel| parts[panel] as usize);
    let entries = generator(mesh.nodes())?;
    let step = |(panel, ends): (usize, &[f64])| {
        propagator(
            &Vec::from_iter(entries.iter().map(|values| &values[panel * NODES..][..NODES])),
            size,
            ends[1] - ends[0],
        )
    };
    Ok(mesh
        .edges()
        .windows(2)
        .enumerate()
        .map(step)
        .fold(Matrix::identity(size, size), |flow, step| step * flow))
}

/// The flow over one panel, as its Dyson series.
fn propagator(entries: &[&[Complex64]], size: usize, width: f64) -> Matrix {
    let (rule, mut flow) = (Rule::get(), Matrix::identity(size, size));
    for column in 0..size {
        let mut term = Vec::from_iter((0..size).map(|row| [flow[(row, column)]; NODES]));
        for _ in 0..ITERATIONS {
            let integrated = |row: usize| {
                let slope = std::array::from_fn(|node| {
                    (0..size)
                        .map(|inner| entries[row * size + inner][node] * term[inner][node])
                        .sum::<Complex64>()
                        * width
                });
                flow[(row, column)] += rule.total(&slope);
                rule.partial(&slope)
            };
            term = (0..size).map(integrated).collect();
        }
    }
    flow
}

/// By Taylor's series. With gain, a kick is a small matrix in a badly scaled basis, and this keeps each
/// entry's digits where scaling and squaring would not.
pub(crate) fn exponential(kick: &Matrix) -> Matrix {
    let identity = Matrix::identity(kick.nrows(), kick.nrows());
    (1..=4 * ITERATIONS)
        .rfold(identity.clone(), |rest, n| &identity + (kick * rest).unscale(n as f64))
}
