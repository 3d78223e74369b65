//! Functions of H in one case and orientation, with their exact derivatives by the controls.

use epicycle_dynamics::Orientation;
use epicycle_dynamics::system::Operator;
use epicycle_numerics::Expr;
use epicycle_numerics::expression::{Derivatives, Graph, Pointwise, Samples};

use super::problem::Case;

/// The functions that are not zero as written come first among the outputs, and then such slopes.
pub(super) struct Sampled {
    pointwise: Pointwise,
    /// The place of each function in the list that was given.
    pub(super) values: Vec<usize>,
    /// For each dial, the output and the place of each slope.
    pub(super) slopes: Vec<Vec<(usize, usize)>>,
}

impl Sampled {
    /// `functions` gets −i·t_f·H without its trace, which only scales the flow.
    pub(super) fn new(
        case: &Case,
        amplitudes: &[f64],
        run: (Orientation, &[f64]),
        functions: impl for<'g> Fn(Operator<'g>) -> Vec<Expr<'g>>,
    ) -> Self {
        Self::of_controls(case.duration, amplitudes, run, &|fraction, controls| {
            let mut generator = (case.hamiltonian)(fraction, controls);
            let size = generator.len();
            let mean =
                (1..size).fold(generator[0][0], |sum, k| sum + generator[k][k]) / size as f64;
            for (k, row) in generator.iter_mut().enumerate() {
                row[k] = row[k] - mean;
                row.iter_mut().for_each(|entry| *entry = *entry * (fraction.i() * -case.duration));
            }
            functions(generator)
        })
    }

    /// `functions` gets t/t_f and the controls. Their fields are in units of the `amplitudes`.
    pub(super) fn of_controls(
        duration: f64,
        amplitudes: &[f64],
        (orientation, times): (Orientation, &[f64]),
        functions: &dyn for<'g> Fn(Expr<'g>, &[Expr<'g>]) -> Vec<Expr<'g>>,
    ) -> Self {
        let graph = Graph::default();
        let fraction = graph.fraction();
        let inputs = Vec::from_iter((0..amplitudes.len()).map(|dial| fraction.input(dial)));
        let controls =
            Vec::from_iter(inputs.iter().zip(amplitudes).map(|(&input, &size)| input * size));
        let all = functions(fraction, &controls).into_iter().enumerate();
        let (values, mut outputs): (Vec<usize>, Vec<Expr>) =
            all.filter(|(_, value)| !graph.is_zero(*value)).unzip();
        let mut slopes = vec![Vec::new(); inputs.len()];
        for (input, slopes) in inputs.into_iter().zip(&mut slopes) {
            let mut derivatives = Derivatives::by(input);
            for (output, &place) in values.iter().enumerate() {
                let (slope, _) = derivatives.of(outputs[output]);
                if !graph.is_zero(slope) {
                    slopes.push((outputs.len(), place));
                    outputs.push(slope);
                }
            }
        }
        outputs.push(fraction);
        let own = |time: &f64| if orientation == Orientation::Forward { *time } else { 1.0 - time };
        let pointwise = Pointwise::new(&outputs, times.iter().map(own).collect(), duration);
        Self { pointwise, values, slopes }
    }

    pub(super) fn at(&self, fields: &[Vec<f64>]) -> Samples<'_> {
        self.pointwise.at(fields, self.values.len())
    }

    pub(super) fn with_slopes_at(&self, fields: &[Vec<f64>]) -> Samples<'_> {
        self.pointwise
            .at(fields, self.values.len() + self.slopes.iter().map(Vec::len).sum::<usize>())
    }
}
