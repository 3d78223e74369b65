//! The complex times at which λ vanishes.

use epicycle_numerics::quadrature::Rule;
use epicycle_numerics::taylor::Expander;
use num_complex::Complex64;

use crate::two_mode::Path;
use crate::two_mode::path::{complex_square, is_opposite};

/// A path with more panels has too many zeros for a search to be sure of them.
const PANEL_LIMIT: usize = 48;

/// Newton's method starts at these distances from the real axis, as fractions of t_f.
const HEIGHTS: [f64; 7] = [0.004, 0.015, 0.04, 0.08, 0.15, 0.3, 0.6];

/// Λ/T at the zeros within about t_f of the path, if its formulas continue to all complex times.
pub(super) fn phases(path: &Path) -> Option<Vec<Complex64>> {
    let edges = path.mesh().edges();
    if !path.functions().are_entire() || edges.len() > PANEL_LIMIT {
        return None;
    }
    let mut search = Search { path, expander: path.functions().expander(2, &Complex64::ZERO) };
    let quarters =
        |pair: &[f64]| [0.1, 0.35, 0.6, 0.85].map(|part| pair[0] + part * (pair[1] - pair[0]));
    let outside = [0.01, 0.04, 0.1, 0.2, 0.4].into_iter().flat_map(|gap| [-gap, 1.0 + gap]);
    let mut zeros: Vec<Complex64> = Vec::new();
    for time in edges.windows(2).flat_map(quarters).chain(outside) {
        for height in HEIGHTS.into_iter().flat_map(|height| [height, -height]) {
            zeros.extend(search.new_zero(Complex64::new(time, height), &zeros));
        }
    }
    let phases: Vec<_> = zeros.into_iter().map(|zero| search.phase(zero)).collect();
    phases.iter().all(|phase| phase.is_finite()).then_some(phases)
}

struct Search<'a> {
    path: &'a Path,
    expander: Expander<'a, Complex64>,
}

impl Search<'_> {
    /// λ² and its derivative.
    fn square(&mut self, time: Complex64) -> [Complex64; 2] {
        self.expander.expand(&time, &Complex64::ONE, 2, self.path.functions().flipped(0.0));
        complex_square(&self.expander)
    }

    fn new_zero(&mut self, mut time: Complex64, known: &[Complex64]) -> Option<Complex64> {
        for _ in 0..40 {
            let [value, slope] = self.square(time);
            let step = value.fdiv(slope);
            let length = step.l1_norm();
            time -= step * (0.1 / length).min(1.0);
            let is_near = (time.re - 0.5).abs() < 1.5 && time.im.abs() < 1.0;
            if !is_near
                || known.iter().any(|zero| (zero - time).l1_norm() < 1e-3 * zero.im.abs() + 1e-9)
            {
                return None;
            }
            // A double zero is found to half the digits, at one bit a step.
            if length < 1e-7 {
                return Some(time);
            }
        }
        None
    }

    /// Λ/T at a zero, reached along the path and then in a straight line.
    fn phase(&mut self, zero: Complex64) -> Complex64 {
        let base = zero.re.clamp(0.0, 1.0);
        let mut before = self.path.jets(&[base], 0, 1.0).eigenvalues[0];
        // With t − t* proportional to u², the root is smooth in u.
        let integrand = Rule::get().nodes.map(|node| {
            let u = 1.0 - node;
            let root = self.square(zero + (base - zero) * u * u)[0].sqrt();
            before = if is_opposite(root, before) { -root } else { root };
            before * 2.0 * u
        });
        self.path.phase().at(&[base])[0] + (zero - base) * Rule::get().total(&integrand)
    }
}
