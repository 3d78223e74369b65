//! Real functions of the controls that must keep their signs: what stands under a root or a logarithm in H,
//! and the margin of a value that other controls move too.

use epicycle_dynamics::Orientation;
use epicycle_numerics::expression::Samples;

use super::problem::Case;
use super::sampled::Sampled;

/// Those of one case in one orientation.
pub(super) struct Guards {
    pub(super) sampled: Sampled,
    /// The outputs that a control moves, each with the factor that makes it at most 1 on the bare path.
    pub(super) scales: Vec<(usize, f64)>,
}

impl Guards {
    /// `None` if there are none.
    pub(super) fn new(case: &Case, amplitudes: &[f64], run: (Orientation, &[f64])) -> Option<Self> {
        let guards = case.guards.as_ref()?;
        let sampled =
            Sampled::of_controls(case.duration, amplitudes, run, &|fraction, controls| {
                guards(fraction, controls).concat()
            });
        let bare = sampled.at(&vec![vec![0.0; run.1.len()]; amplitudes.len()]);
        let is_moved = |output: &usize| {
            sampled.slopes.iter().flatten().any(|(_, place)| *place == sampled.values[*output])
        };
        let scale = |output: usize| {
            let values = bare.output(output).iter().map(|value| value.re);
            (
                output,
                values
                    .fold(
                        0.0,
                        |most: f64, value| if value.abs() > most.abs() { value } else { most },
                    )
                    .recip(),
            )
        };
        let scales = Vec::from_iter(
            (0..sampled.values.len())
                .filter(is_moved)
                .map(scale)
                .filter(|(_, scale)| scale.is_finite()),
        );
        (!scales.is_empty()).then_some(Self { sampled, scales })
    }

    /// Whether all are positive at the nodes, and so is the parabola through each dip.
    pub(super) fn hold(&self, samples: &Samples, times: &[f64]) -> bool {
        self.scales.iter().all(|&(output, scale)| {
            samples.output(output).windows(3).zip(times.windows(3)).all(|(values, times)| {
                let [before, own, after] = [0, 1, 2].map(|k| scale * values[k].re);
                let (falling, rising) =
                    ((own - before) / (times[1] - times[0]), (after - own) / (times[2] - times[1]));
                let curvature = (rising - falling) / (times[2] - times[0]);
                let slope = falling + curvature * (times[1] - times[0]);
                own > 0.0
                    && (falling >= 0.0
                        || rising <= 0.0
                        || own > 1.5 * slope * slope / (4.0 * curvature))
            })
        })
    }
}
