//! Fourier fields added to a loop.

use epicycle_numerics::Expr;
use serde::{Deserialize, Serialize};

use super::Loop;
use crate::Orientation;

/// The control W = Δ_c σz + g_c σx, which turns Δ into Δ − Δ_c and g into g + g_c.
///
/// Each list starts at harmonic k = 1 and is in the units of the loop's Δ and g. A `cos` list
/// multiplies 1 − cos(2πkt/t_f) and a `sin` list sin(2πkt/t_f), so W vanishes at both ends.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Control {
    /// The even part of Δ_c.
    pub delta_cos: Vec<f64>,
    /// The odd part of Δ_c.
    pub delta_sin: Vec<f64>,
    /// The even part of g_c.
    pub g_cos: Vec<f64>,
    /// The odd part of g_c.
    pub g_sin: Vec<f64>,
}

impl Control {
    /// Δ_c and g_c.
    pub(crate) fn fields<'a>(&self, fraction: Expr<'a>) -> [Expr<'a>; 2] {
        let field = |even: &[f64], odd: &[f64]| {
            let angle = |index: usize| 2.0 * (index + 1) as f64 * fraction.pi() * fraction;
            let used = |(_, factor): &(usize, &f64)| **factor != 0.0;
            let even = even.iter().enumerate().filter(used);
            let odd = odd.iter().enumerate().filter(used);
            even.map(|(index, &factor)| factor * (1.0 - angle(index).cos()))
                .chain(odd.map(|(index, &factor)| factor * angle(index).sin()))
                .fold(fraction.constant(0.0), |sum, term| sum + term)
        };
        [field(&self.delta_cos, &self.delta_sin), field(&self.g_cos, &self.g_sin)]
    }

    pub(super) fn lists(&self) -> [(&'static str, &[f64]); 4] {
        [
            ("delta_cos", &self.delta_cos),
            ("delta_sin", &self.delta_sin),
            ("g_cos", &self.g_cos),
            ("g_sin", &self.g_sin),
        ]
    }
}

/// Any loop, with another control or none in place of its own.
#[derive(Debug)]
pub struct Controlled<'a, L: ?Sized> {
    base: &'a L,
    control: Option<&'a Control>,
}

impl<'a, L: Loop + ?Sized> Controlled<'a, L> {
    /// `base` under `control`.
    pub fn new(base: &'a L, control: Option<&'a Control>) -> Self {
        Self { base, control }
    }
}

impl<L: Loop + ?Sized> Loop for Controlled<'_, L> {
    fn duration(&self) -> f64 {
        self.base.duration()
    }

    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.base.delta(fraction)
    }

    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.base.g(fraction)
    }

    fn gamma(&self) -> f64 {
        self.base.gamma()
    }

    fn control(&self) -> Option<&Control> {
        self.control
    }
}

/// Δ_c and g_c of a loop at a `fraction` of its own time. They keep their direction when it is reversed.
pub(crate) fn control_fields<'a>(
    source: &(impl Loop + ?Sized),
    fraction: Expr<'a>,
    orientation: Orientation,
) -> [Expr<'a>; 2] {
    match (source.control(), orientation) {
        (None, _) => [fraction.constant(0.0); 2],
        (Some(control), Orientation::Forward) => control.fields(fraction),
        (Some(control), Orientation::Reversed) => control.fields(1.0 - fraction),
    }
}
