//! The complex times at which λ vanishes.
//!
//! A quadtree covers the times within t_f of the path. On each cell, Taylor models of the factors A
//! and B either exclude a zero, or show by Rouché's theorem that there is exactly one, or the cell is
//! split. Δ and g are real on the real axis, so the upper half plane shows the lower one too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::SQRT_2;

use epicycle_numerics::functions::Entire;
use epicycle_numerics::quadrature::Rule;
use num_complex::Complex64;

use crate::two_mode::Path;
use crate::two_mode::path::{complex_factors, is_opposite};

const TERMS: usize = 22;
/// The radius of Cauchy's estimate over that of a model, which leaves 4⁻²² of the bound.
const RADII: f64 = 4.0;
/// The radius of a model over that of its cell, so that a zero in a corner is well inside.
const OVERLAP: f64 = 1.6;
/// The side of the smallest cell is 2 to minus this. One that may hold a zero counts as one.
const DEPTH: u32 = 20;
const CELL_LIMIT: usize = 4000;
/// A search that ends closer to the real axis shows too little.
const LEAST_HEIGHT: f64 = 0.02;

/// Λ/T at the zeros within t_f of the path, if its formulas continue to all complex times.
pub(super) fn phases(path: &Path) -> Option<Vec<Complex64>> {
    let mut search = Search { path, entire: path.functions().entire(TERMS)?, zeros: Vec::new() };
    if let Some(height) = search.isolate() {
        if height < LEAST_HEIGHT {
            return None;
        }
        // Any time on the border of what was searched may be next to a zero.
        let border = (0..=(2.0 / height).ceil() as u32).map(|n| -0.5 + f64::from(n) * height);
        search
            .zeros
            .extend(border.flat_map(|time| [height, -height].map(|im| Complex64::new(time, im))));
    }
    let phases: Vec<_> =
        std::mem::take(&mut search.zeros).into_iter().map(|zero| search.phase(zero)).collect();
    phases.iter().all(|phase| phase.is_finite()).then_some(phases)
}

/// A square, in units of the smallest. They are ordered by their height.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    bottom: i32,
    left: i32,
    side: i32,
    /// Whether A, B and their conjugates may still have a zero in it.
    open: [bool; 4],
}

struct Search<'a> {
    path: &'a Path,
    entire: Entire<'a>,
    zeros: Vec<Complex64>,
}

impl Search<'_> {
    /// Finds all zeros, or only those below the height that it returns.
    fn isolate(&mut self) -> Option<f64> {
        let (side, open) = (1 << DEPTH, [true; 4]);
        let mut cells = BinaryHeap::from(
            [-side, 0, side].map(|left| Reverse(Cell { bottom: 0, left, side, open })),
        );
        for _ in 0..CELL_LIMIT {
            let Reverse(cell) = cells.pop()?;
            let (open, side) = (self.examine(&cell), cell.side / 2);
            if open.contains(&true) {
                let corners = [(0, 0), (0, side), (side, 0), (side, side)];
                cells.extend(corners.map(|(up, right)| {
                    Reverse(Cell { bottom: cell.bottom + up, left: cell.left + right, side, open })
                }));
            }
        }
        Some(f64::from(cells.pop()?.0.bottom) / f64::from(side))
    }

    /// Notes the zeros that a cell isolates, and returns the factors that it cannot settle.
    fn examine(&mut self, cell: &Cell) -> [bool; 4] {
        let [bottom, left, side] =
            [cell.bottom, cell.left, cell.side].map(|x| f64::from(x) / f64::from(1 << DEPTH));
        let (centre, radius) =
            (Complex64::new(left + side / 2.0, bottom + side / 2.0), OVERLAP * side / SQRT_2);
        // This is also more than the round-off.
        let remainder =
            3.0 * self.entire.variation(centre, RADII * radius) * RADII.powi(-(TERMS as i32));
        self.entire.expand(centre, radius, TERMS);
        let factors: [_; TERMS] = std::array::from_fn(|k| complex_factors(&self.entire, k));
        std::array::from_fn(|which| {
            let terms = factors.map(|factors| factors[which / 2][which % 2]);
            let sizes = terms.map(|term| term.norm_sqr().sqrt());
            let beyond = |first: usize, s: f64| {
                sizes[first..].iter().rfold(0.0, |sum, size| sum * s + size) + remainder
            };
            if !cell.open[which] || sizes[0] > beyond(1, 1.0 / OVERLAP) / OVERLAP + remainder {
                return false;
            }
            let simple =
                (sizes[1] > sizes[0] + beyond(2, 1.0)).then(|| simple_zero(&terms)).flatten();
            let Some(s) = simple.or((cell.side == 1).then_some(Complex64::ZERO)) else {
                return true;
            };
            let zero = if which < 2 { centre + radius * s } else { (centre + radius * s).conj() };
            if self.zeros.iter().all(|known| (known - zero).l1_norm() > 1e-3 * zero.im.abs() + 1e-9)
            {
                self.zeros.push(zero);
            }
            false
        })
    }

    fn square(&mut self, time: Complex64) -> Complex64 {
        self.entire.expand(time, 1.0, 1);
        let [[a, b], _] = complex_factors(&self.entire, 0);
        a * b
    }

    /// Λ/T at a zero, reached along the path and then in a straight line.
    fn phase(&mut self, zero: Complex64) -> Complex64 {
        let base = zero.re.clamp(0.0, 1.0);
        let mut before = self.path.jets(&[base], 0, 1.0).eigenvalues[0];
        // With t − t* proportional to u², the root is smooth in u.
        let integrand = Rule::get().nodes.map(|node| {
            let u = 1.0 - node;
            let root = self.square(zero + (base - zero) * u * u).sqrt();
            before = if is_opposite(root, before) { -root } else { root };
            before * 2.0 * u
        });
        self.path.phase().at(&[base])[0] + (zero - base) * Rule::get().total(&integrand)
    }
}

/// The zero of a polynomial in the unit disc, by Newton's method, unless that fails to find it.
fn simple_zero(terms: &[Complex64]) -> Option<Complex64> {
    let mut s = Complex64::ZERO;
    for _ in 0..20 {
        let horner = |(value, slope), term| (value * s + term, slope * s + value);
        let (value, slope) = terms.iter().rfold((Complex64::ZERO, Complex64::ZERO), horner);
        let step = value.fdiv(slope);
        s -= step;
        if step.l1_norm() < 1e-9 {
            return (s.norm() <= 1.0).then_some(s);
        }
    }
    None
}
