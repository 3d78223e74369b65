//! Square matrices at several times at once, one in each SIMD lane.

use std::cell::RefCell;
use std::ops::{Index, IndexMut};

use epicycle_numerics::matrix::Matrix;
use epicycle_numerics::number::{Cx, Field, Lanes, Scalar, keep_lanes};
use nalgebra::DMatrix;
use num_complex::Complex64;

pub(crate) struct Squares {
    pub(crate) size: usize,
    /// Row by row.
    entries: Vec<Cx<Lanes>>,
}

const NEWTON_LIMIT: usize = 20;
/// Only so many small matrices are kept for their memory.
const SPARE_LIMIT: [usize; 2] = [256, 25];

thread_local! {
    /// Aligned memory takes longer to allocate than a small product does to compute.
    static SPARE: RefCell<Vec<Vec<Cx<Lanes>>>> = const { RefCell::new(Vec::new()) };
}

fn memory(size: usize) -> Vec<Cx<Lanes>> {
    let mut entries = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
    entries.clear();
    entries.reserve_exact(size * size);
    entries
}

impl Drop for Squares {
    fn drop(&mut self) {
        SPARE.with_borrow_mut(|spare| {
            if spare.len() < SPARE_LIMIT[0] && self.entries.capacity() <= SPARE_LIMIT[1] {
                spare.push(std::mem::take(&mut self.entries));
            }
        });
    }
}

impl Clone for Squares {
    fn clone(&self) -> Self {
        Self::from_fn(self.size, |i, j| self[(i, j)])
    }
}

/// Runs a statement with the widest instructions.
macro_rules! in_simd {
    ($work:expr) => {
        Lanes::with_simd(
            #[inline(always)]
            || $work,
        )
    };
}

impl Squares {
    pub(crate) fn zeros(size: usize) -> Self {
        let mut entries = memory(size);
        entries.resize(size * size, Cx::ZERO);
        Self { size, entries }
    }

    pub(crate) fn identity(size: usize) -> Self {
        Self::from_fn(size, |i, j| Cx::ZERO.like(f64::from(i == j)))
    }

    pub(crate) fn from_fn(size: usize, entry: impl Fn(usize, usize) -> Cx<Lanes>) -> Self {
        let mut entries = memory(size);
        (0..size).for_each(|i| entries.extend((0..size).map(|j| entry(i, j))));
        Self { size, entries }
    }

    /// The same in every lane.
    pub(crate) fn splat(matrix: &Matrix<f64>) -> Self {
        Self::from_fn(matrix.rows(), |i, j| Cx::new(matrix[(i, j)].to_f64(), &Lanes::ZERO))
    }

    pub(crate) fn lane(&self, lane: usize) -> DMatrix<Complex64> {
        DMatrix::from_fn(self.size, self.size, |i, j| self[(i, j)].at(lane))
    }

    /// The largest modulus of each entry in any lane, or NaN if there is one.
    pub(crate) fn largest(&self) -> DMatrix<f64> {
        let mut moduli = DMatrix::zeros(self.size, self.size);
        in_simd!(for (place, entry) in self.entries.iter().enumerate() {
            let square = std::hint::black_box(entry.norm_sqr()).largest();
            moduli[place] = match (1e-290..1e290).contains(&square) {
                true => square.sqrt(),
                false => std::hint::black_box(entry.sizes()).largest(),
            };
        });
        moduli.transpose_mut();
        moduli
    }

    /// Σ terms·sᵏ, and its derivative.
    pub(crate) fn polynomial(terms: &[Matrix<f64>], s: &Lanes) -> [Self; 2] {
        let [mut values, mut slopes] = [(); 2].map(|()| Self::zeros(terms[0].rows()));
        in_simd!(for (place, (value, slope)) in
            values.entries.iter_mut().zip(&mut slopes.entries).enumerate()
        {
            for term in terms.iter().rev() {
                *slope = value.plus_multiple(slope, s);
                *value = Cx::new(term.entries()[place].to_f64(), s).plus_multiple(value, s);
            }
        });
        [values, slopes]
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let (size, mut entries) = (self.size, memory(self.size));
        in_simd!(for row in self.entries.chunks(size) {
            for j in 0..size {
                entries.push(other.plus_combination(Cx::ZERO, row, j));
            }
        });
        Self { size, entries }
    }

    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        let size = self.size;
        in_simd!(for (sums, row) in self.entries.chunks_mut(size).zip(a.entries.chunks(size)) {
            for (j, sum) in sums.iter_mut().enumerate() {
                *sum = b.plus_combination(*sum, row, j);
            }
        });
    }

    /// `sum` and a `row` times column `j`.
    #[inline(always)]
    fn plus_combination(&self, mut sum: Cx<Lanes>, row: &[Cx<Lanes>], j: usize) -> Cx<Lanes> {
        for (k, factor) in row.iter().enumerate() {
            sum = sum.plus_product(factor, &self.entries[k * self.size + j]);
        }
        sum
    }

    /// Adds `factor` times the product of `a` and `b`, entry by entry.
    pub(crate) fn add_entrywise(&mut self, factor: f64, a: &Self, b: &Self) {
        in_simd!(for ((sum, a), b) in self.entries.iter_mut().zip(&a.entries).zip(&b.entries) {
            *sum = sum.plus_product(&a.scaled(factor), b);
            keep_lanes(sum);
        });
    }

    /// The product entry by entry, times `factor`.
    pub(crate) fn entrywise(&self, factor: f64, other: &Self) -> Self {
        let mut entries = memory(self.size);
        in_simd!(for (a, b) in self.entries.iter().zip(&other.entries) {
            entries.push(a.scaled(factor).times(b));
        });
        Self { size: self.size, entries }
    }

    pub(crate) fn add_multiple(&mut self, factor: f64, other: &Self) {
        in_simd!(for (sum, entry) in self.entries.iter_mut().zip(&other.entries) {
            *sum = sum.plus_multiple(entry, &Lanes::ZERO.like(factor));
            keep_lanes(sum);
        });
    }

    pub(crate) fn scaled(&self, factor: f64) -> Self {
        let mut entries = memory(self.size);
        in_simd!(for entry in &self.entries {
            entries.push(entry.scaled(factor));
        });
        Self { size: self.size, entries }
    }

    /// Entry j, k is the difference of diagonal entries j and k.
    pub(crate) fn gaps(&self) -> Self {
        Self::from_fn(self.size, |j, k| self[(j, j)].minus(&self[(k, k)]))
    }

    /// The reciprocals of the [`gaps`](Self::gaps), with zeros on the diagonal.
    pub(crate) fn inverse_gaps(&self) -> Self {
        let mut inverses = Self::zeros(self.size);
        in_simd!(for j in 0..self.size {
            for k in 0..j {
                let inverse = self[(j, j)].minus(&self[(k, k)]).inverse();
                (inverses[(j, k)], inverses[(k, j)]) = (inverse, inverse.scaled(-1.0));
            }
        });
        inverses
    }

    /// `self`⁻¹·`right` by Gauss–Jordan elimination. There is no pivoting, so `self` must be near the identity.
    pub(crate) fn solve(&self, mut right: Self) -> Self {
        let (size, mut own) = (self.size, self.clone());
        in_simd!(for k in 0..size {
            let inverse = own[(k, k)].reciprocal();
            for row in (0..size).filter(|&row| row != k) {
                let factor = own[(row, k)].times(&inverse).scaled(-1.0);
                for j in k + 1..size {
                    own[(row, j)] = own[(row, j)].plus_product(&factor, &own[(k, j)]);
                }
                for j in 0..size {
                    right[(row, j)] = right[(row, j)].plus_product(&factor, &right[(k, j)]);
                }
            }
            for j in 0..size {
                (own[(k, j)], right[(k, j)]) =
                    (own[(k, j)].times(&inverse), right[(k, j)].times(&inverse));
            }
        });
        right
    }

    /// The eigenvectors X of a matrix B that is nearly diagonal, and X⁻¹BX, by Newton's method from the identity.
    pub(crate) fn diagonalised(&self) -> Option<[Self; 2]> {
        let (mut vectors, mut similar, mut before) =
            (Self::identity(self.size), self.clone(), f64::INFINITY);
        for _ in 0..NEWTON_LIMIT {
            let correction = similar.entrywise(-1.0, &similar.inverse_gaps());
            let sizes = correction.largest();
            let largest = Some(sizes.max()).filter(|_| sizes.sum() < 1e3)?;
            vectors.add_product(&vectors.clone(), &correction);
            // What is left is of second order, or round-off.
            if largest < 1e-9 || largest >= before / 2.0 && largest < 1e-3 {
                return Some([vectors, similar]);
            }
            (similar, before) = (vectors.solve(self.times(&vectors)), largest);
        }
        None
    }
}

/// Coefficient `k` of the product of two series.
pub(crate) fn product(a: &[Squares], b: &[Squares], k: usize) -> Squares {
    let mut sum = a[0].times(&b[k]);
    (1..=k).for_each(|n| sum.add_product(&a[n], &b[k - n]));
    sum
}

impl Index<(usize, usize)> for Squares {
    type Output = Cx<Lanes>;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &Cx<Lanes> {
        &self.entries[row * self.size + column]
    }
}

impl IndexMut<(usize, usize)> for Squares {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Cx<Lanes> {
        &mut self.entries[row * self.size + column]
    }
}
