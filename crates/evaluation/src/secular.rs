//! The secular integrals of an expansion, by cumulative spectral quadrature, inner ones first.

use epicycle_kernel::{Column, Expansion, Input};
use epicycle_numerics::Error;
use epicycle_numerics::quadrature::{Integral, Mesh, NODES};
use num_complex::Complex64;

use super::source::Timed;

const TOLERANCE: f64 = 1e-13;
/// The first mesh resolves every v, and integrands are products of their derivatives. One that is
/// still rough after this many halvings is round-off, such as the derivative of a constant v.
const HALVINGS: usize = 4;
/// The most values that may be held at once.
const VALUE_LIMIT: usize = 20_000_000;

pub(crate) fn integrals(
    expansion: &Expansion,
    source: Timed,
    counts: &[usize],
) -> Result<Vec<Integral>, Error> {
    let outputs: usize = expansion.integrands().iter().map(|level| level.outputs().len()).sum();
    let mut edges = source.mesh().edges().to_vec();
    let mut halvings = 0;
    loop {
        if edges.len() * NODES * (outputs + counts.iter().sum::<usize>()) > VALUE_LIMIT {
            return Err(Error::new(
                "the slow functions vary too fast for the secular integrals of this order",
            ));
        }
        let mesh = Mesh::new(edges);
        let integrals = on_mesh(expansion, source, counts, &mesh);
        if halvings == HALVINGS || integrals.iter().all(|integral| is_settled(integral, &mesh)) {
            return Ok(integrals);
        }
        let halves = mesh.edges().windows(2).flat_map(|pair| [pair[0], pair[0].midpoint(pair[1])]);
        edges = halves.chain([1.0]).collect();
        halvings += 1;
    }
}

fn on_mesh(expansion: &Expansion, source: Timed, counts: &[usize], mesh: &Mesh) -> Vec<Integral> {
    let (derivatives, speeds) =
        (source.derivatives(counts, mesh.nodes()), source.speeds(mesh.nodes()));
    let (mut integrals, mut at_nodes): (Vec<Integral>, Vec<Vec<Complex64>>) = Default::default();
    for level in expansion.integrands() {
        at_nodes.extend(integrals[at_nodes.len()..].iter().map(Integral::at_nodes));
        let column = |input: &Input| match *input {
            Input::Slow { function, derivative } => {
                Column::Each(&derivatives[function][derivative])
            }
            Input::Integral(inner) => Column::Each(&at_nodes[inner]),
            _ => unreachable!("the evaluator has checked the inputs of the integrands"),
        };
        let mut rows = vec![vec![Complex64::ZERO; speeds.len()]; level.outputs().len()];
        let inputs: Vec<Column> = level.inputs().iter().map(column).collect();
        level.evaluate_batch(&inputs, &mut Vec::from_iter(rows.iter_mut().map(Vec::as_mut_slice)));
        for mut row in rows {
            row.iter_mut().zip(&speeds).for_each(|(value, speed)| *value *= speed);
            integrals.push(mesh.integrate(&row));
        }
    }
    integrals
}

/// Whether more panels would not help: it is accurate, or has overflowed.
fn is_settled(integral: &Integral, mesh: &Mesh) -> bool {
    let panels = mesh.panels(integral.integrand());
    let size: f64 = panels
        .map(|(width, values)| width * values.iter().map(Complex64::l1_norm).fold(0.0, f64::max))
        .sum();
    integral.error() <= TOLERANCE * size || !integral.total().is_finite()
}
