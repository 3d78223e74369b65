//! The inputs of a series in time.

use std::collections::BTreeSet;
use std::sync::Arc;

use dashu_ratio::RBig;
use epicycle_formula::{Gap, Quantity};
use epicycle_kernel::{Expansion, Input};
use epicycle_numerics::Error;
use epicycle_numerics::quadrature::{Integral, Mesh};
use num_complex::Complex64;

use crate::source::require_same;
use crate::validity::{cut_at, excursions, largest};
use crate::{Derivatives, Drive, Validity};

#[derive(Debug, Clone)]
pub(crate) struct InTime {
    drive: Arc<dyn Drive>,
    pub(crate) mesh: Mesh,
    /// ∫ of each frequency over t/t_f.
    angles: Vec<Integral>,
    gaps: Vec<Gap>,
    at_start: Derivatives,
}

/// The inputs of all kernels of an expansion.
pub(crate) fn inputs(expansion: &Expansion) -> impl Iterator<Item = &Input> {
    expansion.integrands().iter().chain([expansion.kernel()]).flat_map(|kernel| kernel.inputs())
}

/// Whether an expansion needs a [`Drive`].
pub fn is_in_time(expansion: &Expansion) -> bool {
    inputs(expansion).any(|input| meaning(input).is_some())
}

/// Those that an expansion divides by.
pub(crate) fn gaps(expansion: &Expansion) -> Vec<Gap> {
    let gap = |input| {
        if let (Quantity::Gap { weights, .. }, _) = meaning(input)? { Some(weights) } else { None }
    };
    BTreeSet::from_iter(inputs(expansion).filter_map(gap)).into_iter().collect()
}

/// A quantity, and whether the input is its inverse.
fn meaning(input: &Input) -> Option<(Quantity, bool)> {
    let Input::Symbol(name) = input else { return None };
    Some((Quantity::parse(name.trim_start_matches("1/"))?, name.starts_with("1/")))
}

/// How many derivatives these inputs need.
fn count<'a>(inputs: impl IntoIterator<Item = &'a Input>) -> usize {
    let needed = |input| {
        if let (Quantity::Derivative { derivative, .. } | Quantity::Gap { derivative, .. }, _) =
            meaning(input)?
        {
            Some(derivative + 1)
        } else {
            None
        }
    };
    inputs.into_iter().filter_map(needed).max().unwrap_or(1)
}

fn rounded(weights: &[impl Clone + Into<RBig>]) -> Vec<f64> {
    weights.iter().map(|weight| weight.clone().into().to_f64().value()).collect()
}

/// The weighted sum of some rows, of which there is at least one.
fn combined<'a>(
    weights: &[f64],
    rows: impl Iterator<Item = &'a Vec<Complex64>> + Clone,
) -> Vec<Complex64> {
    let used = weights.iter().zip(rows.clone()).filter(|(weight, _)| **weight != 0.0);
    (0..rows.map(Vec::len).max().unwrap_or(0))
        .map(|point| used.clone().map(|(weight, row)| weight * row[point]).sum())
        .collect()
}

impl InTime {
    pub(crate) fn new(expansion: &Expansion, drive: Arc<dyn Drive>) -> Result<Self, Error> {
        require_same(&Vec::from_iter(expansion.slow().iter().map(AsRef::as_ref)), drive.slow())?;
        let (slow, phases) = (drive.slow().len(), drive.phases());
        let exists = |(quantity, _): (Quantity, bool)| {
            quantity.exists(slow, phases.frequencies.len(), phases.names.len())
        };
        if !inputs(expansion)
            .all(|input| matches!(input, Input::Integral(_)) || meaning(input).is_some_and(exists))
        {
            return Err(Error::new("the expansion reads an input that these phases do not give"));
        }
        let mesh = Mesh::new(drive.edges().to_vec());
        let angles = drive.derivatives(1, mesh.nodes())[slow..]
            .iter()
            .map(|rows| mesh.integrate(&rows[0]))
            .collect();
        let at_start = drive.derivatives(count(inputs(expansion)), &[0.0]);
        Ok(Self { mesh, angles, gaps: gaps(expansion), at_start, drive })
    }

    pub(crate) fn duration(&self) -> f64 {
        self.drive.duration()
    }

    /// The values of each input, with one for all times if it is taken at t = 0. An integral has none.
    pub(crate) fn values(&self, inputs: &[Input], times: &[f64]) -> Vec<Vec<Complex64>> {
        let (now, slow) = (self.drive.derivatives(count(inputs), times), self.drive.slow().len());
        let table = |at_start: bool| if at_start { &self.at_start } else { &now };
        let values = |(quantity, is_inverse): (Quantity, bool)| {
            let values = match quantity {
                Quantity::Phase(phase) => {
                    let exponents =
                        self.exponents(&rounded(&self.drive.phases().rates[phase]), times);
                    return exponents
                        .iter()
                        .map(|x| if is_inverse { -x } else { *x }.exp())
                        .collect();
                }
                Quantity::Gap { weights, derivative, at_start } => combined(
                    &rounded(&weights),
                    table(at_start)[slow..].iter().map(|rows| &rows[derivative]),
                ),
                Quantity::Derivative { function, derivative, at_start } => {
                    table(at_start)[function][derivative].clone()
                }
            };
            if is_inverse { values.iter().map(|value| value.finv()).collect() } else { values }
        };
        inputs.iter().map(|input| meaning(input).map(values).unwrap_or_default()).collect()
    }

    /// i∫rate dt, for the rate with these weights of the frequencies.
    fn exponents(&self, weights: &[f64], times: &[f64]) -> Vec<Complex64> {
        let angles = Vec::from_iter(self.angles.iter().map(|angle| angle.at(times)));
        combined(weights, angles.iter())
            .iter()
            .map(|angle| angle * Complex64::new(0.0, self.duration()))
            .collect()
    }

    /// Each slow function is judged against the smallest gap, and by the first term that it leaves out at the ends.
    pub(crate) fn validity(&self, time: f64, order: usize) -> Validity {
        let (times, slow) = (cut_at(time, self.mesh.nodes()), self.drive.slow().len());
        let (table, weights) = (
            self.drive.derivatives(order + 1, &times),
            Vec::from_iter(self.gaps.iter().map(|gap| rounded(gap))),
        );
        let mut smallest = vec![f64::INFINITY; times.len()];
        for weights in &weights {
            let gap = combined(weights, table[slow..].iter().map(|rows| &rows[0]));
            smallest
                .iter_mut()
                .zip(gap)
                .for_each(|(smallest, gap)| *smallest = gap.norm().min(*smallest));
        }
        let size = |rows: &[Vec<Complex64>]| {
            largest(&Vec::from_iter(rows[0].iter().zip(&smallest).map(|(value, gap)| value / gap)))
        };
        let remainder = |rows: &[Vec<Complex64>]| {
            let at = |point: usize| rows[order][point] * smallest[point].powi(-1 - order as i32);
            largest(&[at(0), at(times.len() - 1)]) / size(rows).max(f64::MIN_POSITIVE)
        };
        let paths = Vec::from_iter(
            weights.iter().map(|weights| excursions(&self.exponents(weights, &times))),
        );
        let rounding = |angle: &Integral| {
            angle.error().max(f64::EPSILON * angle.total().norm()) * self.duration()
        };
        Validity {
            sizes: table[..slow].iter().map(|rows| size(rows)).collect(),
            remainders: table[..slow].iter().map(|rows| remainder(rows)).collect(),
            gain: paths.iter().map(|path| path[0]).fold(0.0, f64::max),
            reversal: paths.iter().map(|path| path[1]).fold(0.0, f64::max),
            kink: self.drive.kink().filter(|&kink| kink <= time),
            phase_error: self.angles.iter().map(rounding).fold(0.0, f64::max),
        }
    }
}
