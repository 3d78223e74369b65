//! Counting operations.

use std::fmt;
use std::iter::Sum;

use epicycle_kernel::machine::Operation;

/// The complex operations of a program. A fused multiply-add counts as both of its parts, and
/// multiplying by i, which only exchanges two numbers, counts as none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// Products of two complex numbers.
    pub products: usize,
    /// Products of a real constant and a complex number.
    pub scalings: usize,
    /// Sums and differences.
    pub sums: usize,
}

impl Cost {
    pub(crate) fn of<'a, K: 'a>(operations: impl Iterator<Item = &'a Operation<K>>) -> Self {
        let cost = |operation: &Operation<K>| {
            let (products, scalings, sums) = match operation {
                Operation::Add(..) | Operation::Sub(..) => (0, 0, 1),
                Operation::Mul(..) => (1, 0, 0),
                Operation::AddProduct(..) | Operation::SubProduct(..) => (1, 0, 1),
                Operation::Scale(..) => (0, 1, 0),
                Operation::AddScaled(..) => (0, 1, 1),
                Operation::TimesI(_) => (0, 0, 0),
            };
            Self { products, scalings, sums }
        };
        operations.map(cost).sum()
    }

    /// Six for each product, and two for each scaling or sum.
    pub fn real_operations(self) -> usize {
        6 * self.products + 2 * (self.scalings + self.sums)
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |a, b| Self {
            products: a.products + b.products,
            scalings: a.scalings + b.scalings,
            sums: a.sums + b.sums,
        })
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { products, scalings, sums } = self;
        let real = self.real_operations();
        write!(
            f,
            "{real} real operations (complex products {products}, scalings {scalings}, sums {sums})"
        )
    }
}
