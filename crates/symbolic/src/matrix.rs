//! Square matrices of polynomials.

use std::ops::{Add, Index, Mul, Sub};

use crate::{Coefficient, Polynomial};

/// A square matrix of polynomials, indexed by `(row, column)` from 0.
///
/// Arithmetic on matrices of different dimensions panics.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Matrix {
    dimension: usize,
    entries: Vec<Polynomial>,
}

impl Matrix {
    /// The matrix whose entry at a row and a column is given by `entry`.
    pub fn from_fn(dimension: usize, mut entry: impl FnMut(usize, usize) -> Polynomial) -> Self {
        let places = 0..dimension * dimension;
        Self { dimension, entries: places.map(|n| entry(n / dimension, n % dimension)).collect() }
    }

    /// The matrix with these rows.
    pub fn from_rows<const N: usize>(rows: [[Polynomial; N]; N]) -> Self {
        Self { dimension: N, entries: rows.into_iter().flatten().collect() }
    }

    /// The unit matrix.
    pub fn identity(dimension: usize) -> Self {
        Self::from_fn(dimension, |row, column| Coefficient::from(i64::from(row == column)).into())
    }

    /// The number of rows, and of columns.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// All entries, row by row.
    pub fn entries(&self) -> &[Polynomial] {
        &self.entries
    }

    /// The matrix with `change` applied to each entry.
    pub fn map(&self, change: impl FnMut(&Polynomial) -> Polynomial) -> Self {
        Self { dimension: self.dimension, entries: self.entries.iter().map(change).collect() }
    }

    /// The matrix product through `order`.
    pub fn times_through(&self, other: &Self, order: i32) -> Self {
        self.combine(other, |row, column| {
            let product = |n| self[(row, n)].times_through(&other[(n, column)], order);
            (0..self.dimension).map(product).sum()
        })
    }

    fn combine(&self, other: &Self, entry: impl FnMut(usize, usize) -> Polynomial) -> Self {
        assert_eq!(self.dimension, other.dimension, "the matrices differ in dimension");
        Self::from_fn(self.dimension, entry)
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Polynomial;
    fn index(&self, (row, column): (usize, usize)) -> &Polynomial {
        &self.entries[row * self.dimension..][..self.dimension][column]
    }
}

impl Add for &Matrix {
    type Output = Matrix;
    fn add(self, other: Self) -> Matrix {
        self.combine(other, |row, column| &self[(row, column)] + &other[(row, column)])
    }
}

impl Sub for &Matrix {
    type Output = Matrix;
    fn sub(self, other: Self) -> Matrix {
        self.combine(other, |row, column| &self[(row, column)] - &other[(row, column)])
    }
}

impl Mul for &Matrix {
    type Output = Matrix;
    fn mul(self, other: Self) -> Matrix {
        self.times_through(other, i32::MAX)
    }
}
