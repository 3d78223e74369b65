//! One orientation of a loop in the interaction picture of the easy part, λσz.

use epicycle_dynamics::two_mode::{Control, Mode, Path, Point};
use epicycle_generated::CONTROL;
use epicycle_kernel::{Column, Input};
use epicycle_numerics::Error;
use epicycle_numerics::quadrature::{Mesh, NODES, Rule};
use nalgebra::{DMatrix, Matrix3xX};
use num_complex::Complex64;

use super::terms::{LOWERING, RAISING, Traceless, magnus_sum};
use crate::two_mode::Basis;

/// The parts of dΦ_I/d(t/t_f) = (V − iW_I)Φ_I, at the nodes of a mesh.
pub(super) struct Picture<'a> {
    mesh: &'a Mesh,
    /// V, the non-adiabatic coupling.
    pub(super) coupling: Vec<Traceless>,
    /// The component of V that takes the gain mode to the lossy one. The other one is good.
    pub(super) bad: usize,
    /// W_I for Δ_c = 1 and for g_c = 1.
    unit_controls: [Vec<Traceless>; 2],
}

impl<'a> Picture<'a> {
    pub(super) fn new(path: &Path, gain: Mode, mesh: &'a Mesh) -> Result<Self, Error> {
        let points = path.points(mesh.nodes())?;
        let duration = Complex64::from(path.duration());
        let coupling = points.iter().map(|point| {
            let [up, down] = [phase(point, 1.0), -phase(point, -1.0)];
            Traceless::new(Complex64::ZERO, up, down) * (point.theta_dot * duration)
        });
        let outputs = run_kernel(&points);
        let unit_controls = ["delta", "g"].map(|field| {
            let columns = ["z", "+", "-"].map(|part| {
                &outputs[CONTROL.output(&format!("{field}_{part}")).expect("an output of W_I")]
            });
            let at = |node: usize| Traceless::from(columns.map(|column| column[node])) * duration;
            (0..points.len()).map(at).collect()
        });
        let bad = if gain == Mode::Plus { LOWERING } else { RAISING };
        Ok(Self { mesh, coupling: coupling.collect(), bad, unit_controls })
    }

    /// ∫W_I dt for each function of the basis: six rows of M, the real and imaginary part of each
    /// component. Also ∫|W_I| dt, the size that they could have without cancellation.
    pub(super) fn control_matrix(&self, basis: &Basis) -> (DMatrix<f64>, f64) {
        let weights: [f64; NODES] = std::array::from_fn(|node| {
            Rule::get().total(&std::array::from_fn(|other| f64::from(other == node).into())).re
        });
        let widths = self.mesh.edges().windows(2).map(|pair| pair[1] - pair[0]);
        let weights = widths.flat_map(|width| weights.map(|weight| weight * width));
        let (mut sums, mut size) = (Matrix3xX::zeros(basis.len()), 0.0);
        let delta_len = basis.delta_len();
        for (node, (&time, weight)) in self.mesh.nodes().iter().zip(weights).enumerate() {
            let units = self.unit_controls.each_ref().map(|unit| unit[node].scale(weight));
            for (function, value) in basis.at(time).enumerate() {
                let mut sum = sums.column_mut(function);
                sum += units[usize::from(function >= delta_len)].scale(value);
            }
            size += units.iter().flatten().map(Complex64::l1_norm).sum::<f64>();
        }
        (DMatrix::from_fn(6, basis.len(), |row, column| part(sums[(row / 2, column)], row)), size)
    }

    /// V − iW_I under a control in units of Γ.
    pub(super) fn generator(&self, control: &Control) -> Vec<Traceless> {
        let at = |(node, &time): (usize, &f64)| {
            let [delta, g] = control.at(time).map(|field| -Complex64::I * field);
            self.coupling[node]
                + self.unit_controls[0][node] * delta
                + self.unit_controls[1][node] * g
        };
        self.mesh.nodes().iter().enumerate().map(at).collect()
    }

    /// The six rows of y at step `order`: what ∫W_I dt must be to cancel the Magnus terms through
    /// that order under the control so far, except those of the good part alone.
    pub(super) fn spurious(&self, control: &Control, order: usize) -> [f64; 6] {
        let mut good = self.coupling.clone();
        good.iter_mut().for_each(|value| value[self.bad] = Complex64::ZERO);
        // The good part commutes with itself, so its series ends with the first term.
        let unwanted = magnus_sum(self.mesh, &self.generator(control), order)
            - magnus_sum(self.mesh, &good, 1);
        std::array::from_fn(|row| part(-Complex64::I * unwanted[row / 2], row))
    }
}

/// The real part in an even row, and the imaginary part in an odd one.
fn part(value: Complex64, row: usize) -> f64 {
    [value.re, value.im][row % 2]
}

/// A power of E = e^(2iΛ).
fn phase(point: &Point, power: f64) -> Complex64 {
    (Complex64::new(0.0, 2.0 * power) * point.phase).exp()
}

/// The outputs of the generated kernel for W_I at these points.
fn run_kernel(points: &[Point]) -> Vec<Vec<Complex64>> {
    let value = |input: &Input, point: &Point| match input {
        Input::Phase => phase(point, 1.0),
        Input::InversePhase => phase(point, -1.0),
        Input::Symbol(name) if name == "1/lambda" => point.lambda.inv(),
        Input::Symbol(name) if name == "detuning" => Complex64::new(point.delta, 0.5),
        Input::Symbol(name) if name == "g" => point.g.into(),
        other => unreachable!("W_I does not depend on {other:?}"),
    };
    let column = |input| points.iter().map(|point| value(input, point)).collect();
    let inputs: Vec<Vec<_>> = CONTROL.inputs().iter().map(column).collect();
    let mut outputs = vec![vec![Complex64::ZERO; points.len()]; CONTROL.outputs().len()];
    CONTROL.evaluate_batch(
        &inputs.iter().map(|values| Column::Each(values)).collect::<Vec<_>>(),
        &mut outputs.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
    );
    outputs
}
