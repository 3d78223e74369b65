//! Dense complex matrices at any precision.

use std::ops::{Index, IndexMut};

use num_complex::Complex64;

use crate::number::{Cx, Field, Real};

/// It has at least one entry.
#[derive(Debug, Clone)]
pub struct Matrix<R> {
    columns: usize,
    /// Row by row.
    entries: Vec<Cx<R>>,
}

impl<R: Real> Matrix<R> {
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Cx<R>,
    ) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            entries.extend((0..columns).map(|column| entry(row, column)));
        }
        Self { columns, entries }
    }

    pub fn zeros(rows: usize, columns: usize, like: &R) -> Self {
        Self { columns, entries: vec![Cx::new(Complex64::ZERO, like); rows * columns] }
    }

    pub fn identity(size: usize, like: &R) -> Self {
        Self::from_fn(size, size, |i, j| Cx::new(f64::from(i == j).into(), like))
    }

    pub fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn entries(&self) -> &[Cx<R>] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [Cx<R>] {
        &mut self.entries
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &Cx<R>> + Clone {
        self.entries[column..].iter().step_by(self.columns)
    }

    pub fn map_column(&mut self, column: usize, function: impl Fn(&Cx<R>) -> Cx<R>) {
        self.entries[column..]
            .iter_mut()
            .step_by(self.columns)
            .for_each(|entry| *entry = function(entry));
    }

    pub fn map_row(&mut self, row: usize, function: impl Fn(&Cx<R>) -> Cx<R>) {
        self.entries[row * self.columns..][..self.columns]
            .iter_mut()
            .for_each(|entry| *entry = function(entry));
    }

    /// With each entry rounded to an `f64`, and then taken to the precision of `like`.
    pub fn rounded<T: Real>(&self, like: &T) -> Matrix<T> {
        Matrix {
            columns: self.columns,
            entries: self.entries.iter().map(|entry| Cx::new(entry.to_f64(), like)).collect(),
        }
    }

    /// A zero of `self` costs nothing, and leaves zeros exact.
    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.rows(), other.columns, &self.entries[0].re);
        for (sums, factors) in
            product.entries.chunks_mut(other.columns).zip(self.entries.chunks(self.columns))
        {
            for (factor, row) in factors.iter().zip(other.entries.chunks(other.columns)) {
                add_multiple(sums, factor, row);
            }
        }
        product
    }

    /// `self`⁻¹·`right` by Gauss–Jordan elimination with partial pivoting. It is NaN if `self` is singular.
    pub fn solve(&self, right: &Self) -> Self {
        let (size, width) = (self.columns, self.columns + right.columns);
        let mut both = Self::from_fn(size, width, |i, j| {
            if j < size { self[(i, j)].clone() } else { right[(i, j - size)].clone() }
        });
        for k in 0..size {
            let pivot = (k..size).rev().max_by_key(|&row| both[(row, k)].exponent()).unwrap_or(k);
            (k..width).for_each(|j| both.entries.swap(k * width + j, pivot * width + j));
            let inverse = both[(k, k)].wide_reciprocal();
            let (above, rest) = both.entries.split_at_mut(k * width);
            let (own, below) = rest.split_at_mut(width);
            own[k + 1..].iter_mut().for_each(|entry| *entry = entry.times(&inverse));
            for row in above.chunks_mut(width).chain(below.chunks_mut(width)) {
                let factor = row[k].scaled(-1.0);
                add_multiple(&mut row[k + 1..], &factor, &own[k + 1..]);
            }
        }
        Self::from_fn(size, right.columns, |i, j| both[(i, size + j)].clone())
    }

    pub fn inverse(&self) -> Self {
        self.solve(&Self::identity(self.columns, &self.entries[0].re))
    }
}

#[inline(always)]
fn add_multiple<R: Real>(sums: &mut [Cx<R>], factor: &Cx<R>, row: &[Cx<R>]) {
    if !factor.is_zero() {
        sums.iter_mut().zip(row).for_each(|(sum, entry)| *sum = sum.plus(&factor.times(entry)));
    }
}

impl<R> Index<(usize, usize)> for Matrix<R> {
    type Output = Cx<R>;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &Cx<R> {
        &self.entries[row * self.columns + column]
    }
}

impl<R> IndexMut<(usize, usize)> for Matrix<R> {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Cx<R> {
        &mut self.entries[row * self.columns + column]
    }
}
