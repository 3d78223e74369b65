//! The exceptional points in the plane of two knobs, for a picture.

use epicycle_dynamics::system::System;
use epicycle_numerics::expression::{Derivatives, Graph, Pointwise};

use super::{Controls, Experiment};
use crate::search::{LEVEL_LIMIT, discriminant};

/// Newton's method starts from a grid with this many points on a side.
const STARTS: usize = 8;
const NEWTON_STEPS: usize = 40;

impl Experiment<'_> {
    /// Some of those within the ranges that the first two knobs cover: a search may miss any. There are none
    /// if H has another way to depend on time.
    #[doc(hidden)]
    pub fn exceptional_points(&self) -> Vec<[f64; 2]> {
        let (bare, graph) = (&self.scenarios[0].bare, Graph::default());
        let (Ok(path), [first, second, ..]) =
            (self.waveforms(&Controls::new(), 257), &self.knobs[..])
        else {
            return Vec::new();
        };
        let ranges = [0, 1].map(|knob| {
            let values = path.values[0][knob].iter().map(|value| value.re);
            [values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max)]
        });
        let (fraction, is_complex) =
            (graph.fraction(), path.values[0].iter().flatten().any(|value| value.im != 0.0));
        if is_complex
            || bare.levels() > LEVEL_LIMIT
            || !bare.depends_on_time_only_through(&[&first.name, &second.name])
        {
            return Vec::new();
        }
        let inputs = [0, 1].map(|knob| fraction.input(knob));
        let [x, y] =
            [0, 1].map(|knob| ranges[knob][0] + (ranges[knob][1] - ranges[knob][0]) * inputs[knob]);
        let rows = bare.hamiltonian_at(fraction, &[(&first.name, x), (&second.name, y)]);
        let value = discriminant(rows, bare.duration().recip());
        let [by_x, by_y] = inputs.map(|input| Derivatives::by(input).of(value).0);
        let pointwise = Pointwise::new(&[value, by_x, by_y], vec![0.0], bare.duration());

        let mut points: Vec<[f64; 2]> = Vec::new();
        for start in 0..STARTS * STARTS {
            let (mut at, mut step) = (
                [start % STARTS, start / STARTS].map(|k| (k as f64 + 0.5) / STARTS as f64),
                [0.0; 2],
            );
            for _ in 0..NEWTON_STEPS {
                let samples = pointwise.at(&at.map(|part| vec![part]), 3);
                let [value, by_x, by_y] = [0, 1, 2].map(|output| samples.output(output)[0]);
                step = [(value * by_y.conj()).im, (by_x * value.conj()).im]
                    .map(|part| part / (by_x * by_y.conj()).im);
                at = [at[0] - step[0], at[1] - step[1]];
            }
            let is_new =
                points.iter().all(|known| (known[0] - at[0]).hypot(known[1] - at[1]) > 1e-3);
            if is_new
                && step[0].hypot(step[1]) < 1e-6
                && at.iter().all(|part| (0.0..=1.0).contains(part))
            {
                points.push(at);
            }
        }
        let placed = |at: [f64; 2]| {
            [0, 1].map(|knob| ranges[knob][0] + (ranges[knob][1] - ranges[knob][0]) * at[knob])
        };
        points.into_iter().map(placed).collect()
    }
}
