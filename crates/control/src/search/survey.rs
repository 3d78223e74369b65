//! A first look at a problem: how fast it turns, and so which steps it needs.

use std::f64::consts::PI;

use epicycle_dynamics::Orientation;
use epicycle_numerics::Error;

use super::collocation::STEP_ANGLE;
use super::problem::Problem;
use super::sampled::Sampled;
use super::separation::Separation;
use crate::steps::step_edges;

const SAMPLES: usize = 256;
/// Controls that make H this many times larger gain next to nothing, and need a finer grid.
const USEFUL_GROWTH: f64 = 3.0;
/// The steps in a period of the highest harmonic. The fewest let a control reach 99% of its bound.
const STEPS_PER_PERIOD: [f64; 2] = [4.0, 32.0];
/// More edges than this are those of dense samples, which the steps pass over.
const EDGE_LIMIT: usize = 256;
/// The limits on the steps times the unknowns, of which at least 24 are counted, and times the cases and
/// the cube of the levels.
const SIZE_LIMITS: [f64; 2] = [480_000.0, 3e6];

pub(super) struct Survey {
    /// Those of the dials, or as much of them as is of use.
    pub(super) amplitudes: Vec<f64>,
    /// About the largest eigenvalue of t_f·H on the bare path.
    pub(super) radius: f64,
    /// The steps that the whole duration needs.
    density: f64,
}

impl Survey {
    pub(super) fn new(problem: &Problem) -> Self {
        let (case, dials) = (&problem.cases[0], problem.dials.len());
        let times = Vec::from_iter((0..=SAMPLES).map(|sample| sample as f64 / SAMPLES as f64));
        let (run, size) = ((Orientation::Forward, &times[..]), case.transfer.modes.nrows());
        let pushed = |dial: usize, by: f64| {
            Vec::from_iter(
                (0..dials).map(|own| vec![if own == dial { by } else { 0.0 }; times.len()]),
            )
        };
        let generator = Sampled::new(case, &vec![1.0; dials], run, |rows| rows.concat());
        let radius_with = |dial: usize, by: f64| {
            [by, -by]
                .map(|by| radius(&generator, size, &pushed(dial, by)))
                .into_iter()
                .fold(0.0, f64::max)
        };
        let radius = radius_with(0, 0.0);
        let useful = |dial: usize| {
            let is_useful = |by: f64| radius_with(dial, by) <= USEFUL_GROWTH * radius.max(1.0);
            let mut amplitude = problem.dials[dial].amplitude;
            for factor in [1e-8, 0.1, 0.8] {
                while !is_useful(amplitude * factor) || factor == 0.8 && !is_useful(amplitude) {
                    amplitude *= factor;
                }
            }
            amplitude
        };
        let amplitudes = Vec::from_iter((0..dials).map(useful));
        let growths = (0..dials).map(|dial| radius_with(dial, amplitudes[dial]) - radius);
        let fastest = radius + growths.fold(0.0, |sum, growth| growth.hypot(sum));

        // A control must bend the discriminant between two nodes by less than the clearance.
        let shift = Separation::new(problem, &amplitudes, run, radius).map_or(0.0, |separation| {
            let at = |dial: usize, by: f64| separation.discriminant.at(&pushed(dial, by));
            let shifts = (0..dials).flat_map(|dial| {
                let (bare, moved) = (at(0, 0.0), at(dial, 1.0));
                Vec::from_iter(
                    bare.output(0).iter().zip(moved.output(0)).map(|(a, b)| (a - b).norm()),
                )
            });
            shifts.fold(0.0, f64::max) / separation.clearance
        });
        let per_period = (shift.powf(0.5 / (size - 1) as f64) / 1.5)
            .clamp(STEPS_PER_PERIOD[0], STEPS_PER_PERIOD[1]);
        let highest = problem.highest_harmonic() as f64;
        Self {
            amplitudes,
            radius,
            density: ((fastest + PI * highest) / STEP_ANGLE).max(per_period * highest),
        }
    }

    /// The ends of steps that resolve the path in both orientations, each cut into so many `parts`.
    pub(super) fn edges(&self, problem: &Problem, parts: f64) -> Result<Vec<f64>, Error> {
        let transfer = problem.cases[0].transfer;
        let own = transfer.edges.iter().step_by(transfer.edges.len().div_ceil(EDGE_LIMIT));
        let mut coarse = Vec::from_iter(own.flat_map(|&edge| [edge, 1.0 - edge]));
        coarse.sort_by(f64::total_cmp);
        coarse.dedup_by(|later, earlier| *later < 1.0 && *later - *earlier < 1e-14);
        coarse.dedup();

        let unknowns: usize = problem.dials.iter().map(|dial| dial.functions.len()).sum();
        let work = problem.cases.len() * transfer.modes.nrows().pow(3);
        let limit =
            (SIZE_LIMITS[0] / unknowns.max(24) as f64).min(SIZE_LIMITS[1] / work as f64).floor();
        let advice = "shorten the loop, or take fewer harmonics or scenarios";
        step_edges(&coarse, self.density, parts, limit, advice)
    }
}

/// The largest spectral radius of the moduli, by powers. It does not depend on the units of the levels.
fn radius(generator: &Sampled, size: usize, fields: &[Vec<f64>]) -> f64 {
    const POWER: i32 = 12;
    let samples = generator.at(fields);
    let at = |time: usize| {
        let moduli = Vec::from_iter(
            (0..generator.values.len()).map(|output| samples.output(output)[time].norm()),
        );
        let (mut vector, mut logarithm) = (vec![1.0; size], 0.0);
        for power in -4..POWER {
            let mut image = vec![f64::MIN_POSITIVE; size];
            for (place, modulus) in generator.values.iter().zip(&moduli) {
                image[place / size] += modulus * vector[place % size];
            }
            let sum: f64 = image.iter().sum();
            vector = image.iter().map(|entry| entry / sum).collect();
            logarithm += if power >= 0 { sum.ln() } else { 0.0 };
        }
        // An overflow is as bad as can be, but a control that H cannot take says nothing.
        if moduli.contains(&f64::INFINITY) {
            f64::INFINITY
        } else {
            (logarithm / f64::from(POWER)).exp()
        }
    };
    (0..=SAMPLES).step_by(2).map(at).fold(0.0, f64::max)
}
