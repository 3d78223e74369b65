//! The state of a path at one time.

use std::f64::consts::FRAC_PI_2;

use epicycle_numerics::number::{Double, Field};
use epicycle_numerics::{Error, require_within};
use num_complex::Complex64;

use super::continuation::is_opposite;
use super::{G, Path, factors, factors_by};

/// With more units of round-off than this in A or B, the lab frame takes them in double-double.
const CANCELLATION: f64 = 100.0;

/// A [`Path`] at one time, in units where Γ = 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The detuning Δ, control included.
    pub delta: f64,
    /// The coupling g, control included.
    pub g: f64,
    /// The eigenvalue λ, continued from the principal root at t = 0.
    pub lambda: Complex64,
    /// The mixing angle θ, continued, with cos 2θ = −(Δ + i/2)/λ and sin 2θ = g/λ.
    pub theta: Complex64,
    /// dθ/dt.
    pub theta_dot: Complex64,
    /// Λ = ∫λ dt.
    pub phase: Complex64,
}

impl Path {
    /// The path at these fractions of t_f.
    pub fn points(&self, times: &[f64]) -> Result<Vec<Point>, Error> {
        require_within(times)?;
        let mut expander = self.functions.expander(2, &0.0);
        let offset = self.angle_offset();
        let mut node = 0;
        let point = |(&time, phase): (&f64, Complex64)| {
            node = self.mesh.node_near(time, node);
            expander.expand(&time, &(1.0 / self.duration), 2, self.functions.piece_at(time));
            let [[a, b], [slope, _]] = [0, 1].map(|k| factors(&expander, k).map(|f| f.to_f64()));
            let (delta, g) = (a.im, expander.output(G)[0]);
            let root = (a * b).sqrt();
            let is_flipped = is_opposite(root, self.phase.integrand()[node]);
            Point {
                delta,
                g,
                lambda: if is_flipped { -root } else { root },
                theta: self.angle([a, b], node) + offset,
                theta_dot: (g * slope.im - Complex64::new(delta, 0.5) * slope.re) / (2.0 * a * b),
                phase: phase * self.duration,
            }
        };
        Ok(times.iter().zip(self.phase.at(times)).map(point).collect())
    }

    /// θ alone, at times within the loop.
    pub(crate) fn angles(&self, times: &[f64]) -> Vec<Complex64> {
        let (mut factors_at, mut precise) = (self.factors_at(), None);
        let offset = self.angle_offset();
        let mut node = 0;
        let angle = |&time: &f64| {
            let (piece, mut both) = (self.functions.piece_at(time), factors_at(time));
            if self.functions.bounds(piece).cancellation
                > CANCELLATION * both[0].l1_norm().min(both[1].l1_norm())
            {
                let precise =
                    precise.get_or_insert_with(|| self.functions.expander(1, &Double::ZERO));
                precise.expand(&Double::ZERO.like(time), &Double::ZERO, 1, piece);
                both = factors(precise, 0).map(|factor| factor.to_f64());
            }
            node = self.mesh.node_near(time, node);
            self.angle(both, node) + offset
        };
        times.iter().map(angle).collect()
    }

    /// A and B as functions of time.
    pub(crate) fn factors_at(&self) -> impl FnMut(f64) -> [Complex64; 2] {
        let mut expander = None;
        move |time| match time {
            0.0 => self.ends[0],
            1.0 => self.ends[1],
            _ => {
                let expander = expander.get_or_insert_with(|| self.functions.expander(1, &0.0));
                factors_by(expander, time, self.functions.piece_at(time))
            }
        }
    }

    /// θ up to a constant: ln(A/B)/4i.
    fn angle(&self, [a, b]: [Complex64; 2], node: usize) -> Complex64 {
        let arguments = self.arguments([a, b], node);
        Complex64::new(
            (arguments[0] - arguments[1]) / 4.0,
            (b.norm_sqr() / a.norm_sqr()).ln() / 8.0,
        )
    }

    /// The constant, an odd multiple of π/4, for which e^(2iθ) = iA/λ.
    fn angle_offset(&self) -> f64 {
        let start = (Complex64::I * self.ends[0][0] / self.first_eigenvalue).arg() / 2.0;
        let offset = start - self.angle(self.ends[0], 0).re;
        ((offset / FRAC_PI_2).floor() + 0.5) * FRAC_PI_2
    }
}
