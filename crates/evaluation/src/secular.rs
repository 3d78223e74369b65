//! The secular integrals of an expansion, by cumulative spectral quadrature, inner ones first.

use std::collections::BTreeSet;

use epicycle_kernel::{Column, Expansion, Input};
use epicycle_numerics::Error;
use epicycle_numerics::quadrature::{Integral, Mesh, NODES, Rule, largest};
use num_complex::Complex64;

use super::interpolant::RESOLVED;
use super::supply::{Supply, column};

const TOLERANCE: f64 = 1e-13;
/// The first mesh resolves every v, and integrands are products of their derivatives. One that is
/// still rough after this many halvings is round-off, such as the derivative of a constant v.
const HALVINGS: usize = 4;
/// The most values that may be held at once.
const VALUE_LIMIT: usize = 20_000_000;

#[derive(Debug, Clone)]
pub(crate) struct Secular {
    pub(crate) integrals: Vec<Integral>,
    /// Those of the first mesh, halved only where an integrand was rough. The terms of the series are
    /// about as smooth as their integrands, so a trace starts from these panels.
    pub(crate) edges: Vec<f64>,
}

pub(crate) fn integrals(expansion: &Expansion, supply: &Supply) -> Result<Secular, Error> {
    let mut needed = supply.mesh().edges().to_vec();
    if expansion.integrands().is_empty() {
        return Ok(Secular { integrals: Vec::new(), edges: needed });
    }
    let inputs = BTreeSet::from_iter(
        expansion.integrands().iter().flat_map(|level| level.inputs()).cloned(),
    );
    let inputs = Vec::from_iter(inputs);
    let outputs: usize = expansion.integrands().iter().map(|level| level.outputs().len()).sum();
    let mut edges = needed.clone();
    let mut halvings = 0;
    loop {
        if edges.len() * NODES * (outputs + inputs.len()) > VALUE_LIMIT {
            return Err(Error::new(
                "the slow functions vary too fast for the secular integrals of this order",
            ));
        }
        let mesh = Mesh::new(edges);
        let integrals = on_mesh(expansion, supply, &inputs, &mesh);
        if halvings == HALVINGS || integrals.iter().all(|integral| is_settled(integral, &mesh)) {
            return Ok(Secular { integrals, edges: needed });
        }
        for (panel, pair) in mesh.edges().windows(2).enumerate() {
            let mut values = integrals.iter().map(|one| &one.integrand().as_chunks().0[panel]);
            if values.any(|values| Rule::get().tail(values) > RESOLVED * largest(values)) {
                let middle = pair[0].midpoint(pair[1]);
                needed.insert(needed.partition_point(|&edge| edge < middle), middle);
            }
        }
        let halves = mesh.edges().windows(2).flat_map(|pair| [pair[0], pair[0].midpoint(pair[1])]);
        edges = halves.chain([1.0]).collect();
        halvings += 1;
    }
}

/// The `inputs` are those of all levels, sorted.
fn on_mesh(expansion: &Expansion, supply: &Supply, inputs: &[Input], mesh: &Mesh) -> Vec<Integral> {
    let (values, speeds) = (supply.values(inputs, mesh.nodes()), supply.speeds(mesh));
    let (mut integrals, mut at_nodes): (Vec<Integral>, Vec<Vec<Complex64>>) = Default::default();
    for level in expansion.integrands() {
        at_nodes.extend(integrals[at_nodes.len()..].iter().map(Integral::at_nodes));
        let column = |input: &Input| match *input {
            Input::Integral(inner) => Column::Each(&at_nodes[inner]),
            _ => column(&values[inputs.partition_point(|other| other < input)]),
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
