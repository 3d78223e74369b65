//! The Fourier functions that a control is made of.

use std::ops::RangeInclusive;

use epicycle_dynamics::two_mode::Control;
use epicycle_dynamics::{Waveform, harmonics};
use epicycle_numerics::Error;

use crate::search::{self, Function};

/// The harmonics that a design may use in each of the four families of a [`Control`].
///
/// ```
/// use epicycle_runtime::control::Basis;
///
/// // The ranges of the paper's Fig. 3. Harmonic 0 vanishes, so `0..=0` leaves a family out.
/// assert_eq!(Basis::new(0..=0, 1..=6, 1..=6, 0..=0)?, Basis::paper(6)?);
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Basis {
    /// The family and the harmonic of each function, those of Δ_c first.
    functions: Vec<(usize, usize)>,
}

impl Basis {
    /// The highest harmonic that a basis may hold.
    pub const HARMONIC_LIMIT: usize = search::HARMONIC_LIMIT;

    /// The paper's ranges of k, l, m and n. Fails if they hold no function.
    pub fn new(
        delta_cos: RangeInclusive<usize>,
        delta_sin: RangeInclusive<usize>,
        g_cos: RangeInclusive<usize>,
        g_sin: RangeInclusive<usize>,
    ) -> Result<Self, Error> {
        let mut functions = Vec::new();
        for (family, range) in [delta_cos, delta_sin, g_cos, g_sin].into_iter().enumerate() {
            if !range.is_empty() && *range.end() > Self::HARMONIC_LIMIT {
                let (highest, limit) = (range.end(), Self::HARMONIC_LIMIT);
                return Err(Error::new(format!("{highest} harmonics pass the limit of {limit}")));
            }
            functions.extend(range.filter(|&harmonic| harmonic > 0).map(|k| (family, k)));
        }
        if functions.is_empty() {
            return Err(Error::new("the basis is empty: a control needs at least one harmonic"));
        }
        Ok(Self { functions })
    }

    /// All four families, up to this harmonic.
    pub fn full(harmonics: usize) -> Result<Self, Error> {
        Self::new(1..=harmonics, 1..=harmonics, 1..=harmonics, 1..=harmonics)
    }

    /// The paper's choice: sines in Δ_c and 1 − cos in g_c, up to this harmonic.
    pub fn paper(harmonics: usize) -> Result<Self, Error> {
        Self::new(0..=0, 1..=harmonics, 1..=harmonics, 0..=0)
    }

    pub(crate) fn len(&self) -> usize {
        self.functions.len()
    }

    /// How many of the functions belong to Δ_c.
    pub(crate) fn delta_len(&self) -> usize {
        self.functions.partition_point(|&(family, _)| family < 2)
    }

    pub(crate) fn highest(&self) -> usize {
        self.functions.iter().map(|&(_, harmonic)| harmonic).max().unwrap_or(0)
    }

    /// The value of each function at t = `fraction`·t_f.
    pub(crate) fn at(&self, fraction: f64) -> impl Iterator<Item = f64> {
        let values: Vec<_> = harmonics(fraction).take(self.highest()).collect();
        self.functions.iter().map(move |&(family, harmonic)| values[harmonic - 1][family % 2])
    }

    /// The control with `unit` times these coefficients. All its lists reach the highest harmonic.
    pub(crate) fn control(&self, coefficients: &[f64], unit: f64) -> Control {
        let mut lists: [_; 4] = std::array::from_fn(|_| vec![0.0; self.highest()]);
        for (&(family, harmonic), coefficient) in self.functions.iter().zip(coefficients) {
            lists[family][harmonic - 1] = unit * coefficient;
        }
        let [delta_cos, delta_sin, g_cos, g_sin] = lists;
        Control::from_waveforms([Waveform::new(delta_cos, delta_sin), Waveform::new(g_cos, g_sin)])
    }

    /// The functions of Δ_c and those of g_c.
    pub(crate) fn by_field(&self) -> [Vec<Function>; 2] {
        let function =
            |&(family, harmonic): &(usize, usize)| Function { is_odd: family % 2 == 1, harmonic };
        let (delta, g) = self.functions.split_at(self.delta_len());
        [delta, g].map(|functions| functions.iter().map(function).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_control_holds_each_coefficient_at_its_harmonic() {
        let basis = Basis::new(2..=3, 0..=0, 0..=1, 3..=3).unwrap();
        let coefficients = [1.0, 2.0, 3.0, 4.0];
        let control = basis.control(&coefficients, 1.0);
        let expected: [&[f64]; 4] =
            [&[0.0, 1.0, 2.0], &[0.0; 3], &[3.0, 0.0, 0.0], &[0.0, 0.0, 4.0]];
        assert_eq!(
            [&control.delta_cos, &control.delta_sin, &control.g_cos, &control.g_sin],
            expected
        );

        let terms: Vec<f64> = basis.at(0.1).zip(coefficients).map(|(f, c)| f * c).collect();
        let (delta, g) = terms.split_at(basis.delta_len());
        for (field, terms) in control.at(0.1).into_iter().zip([delta, g]) {
            assert!((field - terms.iter().sum::<f64>()).abs() < 1e-14);
        }
    }
}
