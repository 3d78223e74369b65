//! A scalar or a 2×2 matrix of curves.

use num_complex::Complex64;

use super::piecewise_taylor::PiecewiseTaylor;
use crate::algebra::Outcome;

#[derive(Debug, Clone)]
pub(super) enum ScalarOrMatrix {
    Scalar(PiecewiseTaylor),
    /// Row by row.
    Matrix([PiecewiseTaylor; 4]),
}

impl ScalarOrMatrix {
    pub(super) fn constant(value: impl Into<Complex64>) -> Self {
        Self::Scalar(PiecewiseTaylor::constant(value))
    }

    pub(super) fn scalar(&self) -> Outcome<&PiecewiseTaylor> {
        match self {
            Self::Scalar(curve) => Ok(curve),
            Self::Matrix(_) => Err("the formula takes a function of a matrix".into()),
        }
    }

    /// A scalar counts as a multiple of the unit matrix.
    pub(super) fn entries(&self) -> [PiecewiseTaylor; 4] {
        match self {
            Self::Scalar(curve) => [
                curve.clone(),
                PiecewiseTaylor::constant(0.0),
                PiecewiseTaylor::constant(0.0),
                curve.clone(),
            ],
            Self::Matrix(entries) => entries.clone(),
        }
    }

    /// How many series it holds.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Scalar(curve) => curve.nodes(),
            Self::Matrix(entries) => entries.iter().map(PiecewiseTaylor::nodes).sum(),
        }
    }

    pub(super) fn map(&self, change: impl Fn(&PiecewiseTaylor) -> PiecewiseTaylor) -> Self {
        match self {
            Self::Scalar(curve) => Self::Scalar(change(curve)),
            Self::Matrix(entries) => Self::Matrix(entries.each_ref().map(change)),
        }
    }

    pub(super) fn scaled(&self, factor: impl Into<Complex64> + Copy) -> Self {
        self.map(|curve| curve.scaled(factor))
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        if let (Self::Scalar(a), Self::Scalar(b)) = (self, other) {
            return Self::Scalar(a.plus(b));
        }
        let (a, b) = (self.entries(), other.entries());
        Self::Matrix([0, 1, 2, 3].map(|place| a[place].plus(&b[place])))
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Scalar(factor), operand) | (operand, Self::Scalar(factor)) => {
                operand.map(|curve| curve.times(factor))
            }
            (Self::Matrix(a), Self::Matrix(b)) => {
                let entry = |(row, column): (usize, usize)| {
                    a[2 * row].times(&b[column]).plus(&a[2 * row + 1].times(&b[2 + column]))
                };
                Self::Matrix([(0, 0), (0, 1), (1, 0), (1, 1)].map(entry))
            }
        }
    }

    /// The largest difference of an entry at the first node.
    pub(super) fn distance(&self, other: &Self) -> f64 {
        let difference = self.plus(&other.scaled(-1.0)).entries();
        difference.iter().map(|entry| entry.value(0).norm()).max_by(f64::total_cmp).unwrap_or(0.0)
    }
}
