//! The Fourier series that a control adds to one value.

use std::f64::consts::TAU;

use epicycle_formula::Number;
use epicycle_numerics::expression::Definitions;
use epicycle_numerics::{Error, Expr, Values};
use num_complex::Complex64;
use serde::Serialize;

/// The most harmonics that a file may list.
const HARMONIC_LIMIT: usize = 256;

/// Σ cos_k·(1 − cos 2πkt/t_f) + sin_k·sin 2πkt/t_f from k = 1, which vanishes at both ends.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Waveform {
    /// The even part.
    pub cos: Vec<f64>,
    /// The odd part.
    pub sin: Vec<f64>,
}

/// 1 − cos(2πkx) and sin(2πkx) for k = 1, 2, …
pub fn harmonics(fraction: f64) -> impl Iterator<Item = [f64; 2]> {
    let turn = Complex64::cis(TAU * (fraction - fraction.round()));
    std::iter::successors(Some(turn), move |power| Some(power * turn))
        .map(|power| [1.0 - power.re, power.im])
}

impl Waveform {
    /// The waveform with these coefficients.
    pub fn new(cos: Vec<f64>, sin: Vec<f64>) -> Self {
        Self { cos, sin }
    }

    /// Its value at t = `fraction`·t_f.
    pub fn at(&self, fraction: f64) -> f64 {
        let sum = |list: &[f64], family: usize| -> f64 {
            list.iter().zip(harmonics(fraction)).map(|(factor, pair)| factor * pair[family]).sum()
        };
        sum(&self.cos, 0) + sum(&self.sin, 1)
    }

    /// The largest length, at any time, of the vector of these waveforms.
    #[doc(hidden)]
    pub fn peak(waveforms: &[Self]) -> f64 {
        let size =
            |fraction: f64| waveforms.iter().fold(0f64, |size, w| size.hypot(w.at(fraction)));
        let highest = waveforms.iter().map(|w| w.cos.len().max(w.sin.len())).fold(1, usize::max);
        let step = 1.0 / (64 * highest) as f64;
        let samples: Vec<f64> = (0..=64 * highest).map(|n| size(n as f64 * step)).collect();
        let sampled = samples.iter().copied().fold(0.0, f64::max);
        // The sample nearest to the peak is at least cos(π/64) of it.
        let summits = samples.windows(3).enumerate().filter(|(_, around)| {
            around[1] > 0.998 * sampled && around[1] >= around[0].max(around[2])
        });
        let climb = |start: f64| {
            epicycle_numerics::search::minimum(start, start + 2.0 * step, |x| -size(x))
        };
        summits.map(|(before, _)| size(climb(before as f64 * step))).fold(sampled, f64::max)
    }

    /// Times `factor`.
    #[doc(hidden)]
    pub fn scaled(&self, factor: f64) -> Self {
        // Adding zero turns −0 into 0.
        let scaled =
            |list: &[f64]| list.iter().map(|coefficient| factor * coefficient + 0.0).collect();
        Self::new(scaled(&self.cos), scaled(&self.sin))
    }

    pub(crate) fn recorded<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        let angle = |index: usize| 2.0 * (index + 1) as f64 * fraction.pi() * fraction;
        let used = |(_, factor): &(usize, &f64)| **factor != 0.0;
        let even = self.cos.iter().enumerate().filter(used);
        let odd = self.sin.iter().enumerate().filter(used);
        even.map(|(index, &factor)| factor * (1.0 - angle(index).cos()))
            .chain(odd.map(|(index, &factor)| factor * angle(index).sin()))
            .fold(fraction.constant(0.0), |sum, term| sum + term)
    }
}

/// The coefficients that a file lists under this `name`.
pub(crate) fn coefficients(
    name: &str,
    list: &[Number],
    definitions: &Definitions,
) -> Result<Vec<f64>, Error> {
    match list.len() {
        ..=HARMONIC_LIMIT => Values::numbers(name, list, definitions),
        _ => Err(Error::new(format!("`{name}` passes the limit of {HARMONIC_LIMIT} harmonics"))),
    }
}

#[test]
fn no_time_has_a_larger_field_than_the_peak() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..20 {
        let mut list = || (0..random.usize(0..9)).map(|_| random.f64() - 0.5).collect();
        let pair = [(); 2].map(|()| Waveform::new(list(), list()));
        let sizes =
            (0..20_000).map(|n| f64::from(n) / 2e4).map(|x| pair[0].at(x).hypot(pair[1].at(x)));
        let ratio = Waveform::peak(&pair) / sizes.fold(0.0, f64::max);
        assert!((1.0 - 1e-14..1.0 + 1e-6).contains(&ratio), "{ratio}");
    }
    assert_eq!(Waveform::peak(&[Waveform::default()]), 0.0);
}
