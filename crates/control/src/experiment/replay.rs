//! The waveforms that an instrument plays, and what they achieve as samples.

use epicycle_dynamics::Orientation;
use epicycle_dynamics::system::System;
use epicycle_formula::Interpolation;
use epicycle_numerics::Error;
use epicycle_numerics::expression::Graph;
use epicycle_numerics::functions::Functions;
use num_complex::Complex64;

use super::{Controls, Experiment, Knob};

/// Of the wrong amplitudes. More would take double-double for each of many samples.
const ACCURACY: f64 = 3e-3;
/// A share of the duration.
const INSTANT: f64 = 1e-12;

/// The knobs at evenly spaced times.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Waveforms {
    /// From 0 to t_f.
    pub times: Vec<f64>,
    /// Each knob with its control, forwards and in reverse.
    pub values: [Vec<Vec<Complex64>>; 2],
    /// Each control alone.
    pub controls: Vec<Vec<f64>>,
}

#[doc(hidden)]
impl Experiment<'_> {
    /// At `count` times, which must be two or more.
    pub fn waveforms(&self, controls: &Controls, count: usize) -> Result<Waveforms, Error> {
        let system = self.scenarios[0].bare.with_controls(controls.clone())?;
        let fractions = Vec::from_iter((0..count).map(|sample| sample as f64 / (count - 1) as f64));
        let played = |knob: &Knob, way: Orientation| {
            let (graph, is_reversed) = (Graph::default(), way == Orientation::Reversed);
            graph.complex_output(
                knob.name.clone(),
                system.value(&knob.name, graph.fraction(), is_reversed)?,
            );
            let functions = Functions::new(graph, system.duration())?;
            let mut values = if is_reversed { functions.reversed() } else { functions }
                .complex_values(0, &fractions);
            // Round-off must not take a value past its bound.
            values
                .iter_mut()
                .for_each(|value| value.re = value.re.clamp(knob.range[0], knob.range[1]));
            Ok(values)
        };
        let [there, back] = Orientation::BOTH.map(|way| {
            self.knobs.iter().map(|knob| played(knob, way)).collect::<Result<_, Error>>()
        });
        let alone = |knob: &Knob| {
            let control = controls.get(&knob.name).cloned().unwrap_or_default();
            fractions.iter().map(|&fraction| control.at(fraction)).collect()
        };
        Ok(Waveforms {
            times: fractions.iter().map(|fraction| fraction * system.duration()).collect(),
            values: [there?, back?],
            controls: self.knobs.iter().map(alone).collect(),
        })
    }

    /// ε̄ with these samples in place of the knobs.
    pub fn replayed_error(
        &self,
        waveforms: &Waveforms,
        interpolation: Interpolation,
    ) -> Result<f64, Error> {
        let nominal = &self.scenarios[0];
        let system = |way: usize| {
            // A last sample that is held gets an instant, so that the modes at the end are those of the path.
            let (mut times, is_held) =
                (waveforms.times.clone(), interpolation == Interpolation::Hold);
            if is_held {
                let (last, instant) = (times.len() - 1, INSTANT * nominal.bare.duration());
                times.insert([last, 1][way], [times[last] - instant, instant][way]);
            }
            let columns = self.knobs.iter().zip(&waveforms.values[way]).map(|(knob, values)| {
                let mut values = values.clone();
                // This system is run backwards.
                if way == 1 {
                    values.reverse();
                }
                values.extend(values.last().copied().filter(|_| is_held));
                (&*knob.name, values)
            });
            nominal.bare.sampled(&times, columns, interpolation)
        };
        let missed = |way: usize| {
            nominal.transfer.passage(
                &self.solver(),
                &system(way)?,
                Orientation::BOTH[way],
                ACCURACY,
            )
        };
        let (there, back) = rayon::join(|| missed(0), || missed(1));
        Ok(there?.0.midpoint(back?.0))
    }
}
