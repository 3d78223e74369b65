//! Fourier fields added to a loop.

use epicycle_numerics::Expr;
use serde::{Deserialize, Serialize};

use super::Loop;
use crate::{Orientation, Waveform};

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
    /// Δ_c and g_c at t = `fraction`·t_f.
    pub fn at(&self, fraction: f64) -> [f64; 2] {
        self.waveforms().map(|waveform| waveform.at(fraction))
    }

    /// The largest value of √(Δ_c² + g_c²) at any time.
    pub fn peak(&self) -> f64 {
        Waveform::peak(&self.waveforms())
    }

    /// Δ_c and g_c.
    #[doc(hidden)]
    pub fn waveforms(&self) -> [Waveform; 2] {
        [(&self.delta_cos, &self.delta_sin), (&self.g_cos, &self.g_sin)]
            .map(|(cos, sin)| Waveform::new(cos.clone(), sin.clone()))
    }

    #[doc(hidden)]
    pub fn from_waveforms([delta, g]: [Waveform; 2]) -> Self {
        Self { delta_cos: delta.cos, delta_sin: delta.sin, g_cos: g.cos, g_sin: g.sin }
    }

    #[doc(hidden)]
    pub fn is_zero(&self) -> bool {
        self.lists().iter().flat_map(|(_, list)| *list).all(|&coefficient| coefficient == 0.0)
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
    let Some(control) = source.control() else { return [fraction.constant(0.0); 2] };
    let time = if orientation == Orientation::Forward { fraction } else { 1.0 - fraction };
    control.waveforms().map(|waveform| waveform.recorded(time))
}
