//! Exact non-zero rationals, interned so that the search multiplies them by looking up.

use std::ops::Neg;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::residue::Residue;

/// A handle to a number in [`Scalars`]. Equal numbers have equal handles.
///
/// The lowest bit is the sign, and the next says that the magnitude is a reciprocal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Scalar(u32);

const NEGATIVE: u32 = 1;
const RECIPROCAL: u32 = 2;

impl Scalar {
    pub(super) const ONE: Self = Self(0);

    /// Whether it is 1 or −1.
    pub(super) fn is_unit(self) -> bool {
        self.abs() == Self::ONE
    }

    pub(super) fn is_negative(self) -> bool {
        self.0 & NEGATIVE != 0
    }

    pub(super) fn abs(self) -> Self {
        Self(self.0 & !NEGATIVE)
    }

    pub(super) fn reciprocal(self) -> Self {
        if self.is_unit() { self } else { Self(self.0 ^ RECIPROCAL) }
    }

    fn index(self) -> usize {
        self.0 as usize / 2
    }
}

impl Neg for Scalar {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0 ^ NEGATIVE)
    }
}

pub(super) struct Scalars {
    /// Each magnitude is followed by its reciprocal.
    magnitudes: Vec<RBig>,
    residues: Vec<Residue>,
    handles: FxHashMap<RBig, Scalar>,
    products: FxHashMap<(Scalar, Scalar), Scalar>,
}

impl Scalars {
    pub(super) fn new() -> Self {
        Self {
            magnitudes: vec![RBig::ONE; 2],
            residues: vec![Residue::ONE; 2],
            handles: [(RBig::ONE, Scalar::ONE)].into_iter().collect(),
            products: FxHashMap::default(),
        }
    }

    pub(super) fn intern(&mut self, number: &RBig) -> Scalar {
        if *number < RBig::ZERO {
            return -self.intern(&-number);
        }
        self.handle(number, Residue::with_reciprocal)
    }

    fn handle(
        &mut self,
        magnitude: &RBig,
        residues: impl FnOnce(&RBig) -> (Residue, Residue),
    ) -> Scalar {
        if let Some(&known) = self.handles.get(magnitude) {
            return known;
        }
        let handle = Scalar(2 * self.magnitudes.len() as u32);
        let reciprocal = RBig::ONE / magnitude;
        self.residues.extend(<[Residue; 2]>::from(residues(magnitude)));
        self.magnitudes.extend([magnitude.clone(), reciprocal.clone()]);
        self.handles.extend([(magnitude.clone(), handle), (reciprocal, handle.reciprocal())]);
        handle
    }

    pub(super) fn exact(&self, scalar: Scalar) -> RBig {
        let magnitude = self.magnitudes[scalar.index()].clone();
        if scalar.is_negative() { -magnitude } else { magnitude }
    }

    pub(super) fn residue(&self, scalar: Scalar) -> Residue {
        let magnitude = self.residues[scalar.index()];
        if scalar.is_negative() { -magnitude } else { magnitude }
    }

    pub(super) fn product(&mut self, a: Scalar, b: Scalar) -> Scalar {
        let sign = (a.0 ^ b.0) & NEGATIVE;
        let (a, b) = (a.abs().min(b.abs()), a.abs().max(b.abs()));
        if a == Scalar::ONE {
            return Scalar(b.0 | sign);
        }
        if let Some(known) = self.products.get(&(a, b)) {
            return Scalar(known.0 | sign);
        }
        let residue = |a, b| self.residue(a) * self.residue(b);
        let residues = (residue(a, b), residue(a.reciprocal(), b.reciprocal()));
        let magnitude = &self.magnitudes[a.index()] * &self.magnitudes[b.index()];
        let handle = self.handle(&magnitude, |_| residues);
        self.products.insert((a, b), handle);
        Scalar(handle.0 | sign)
    }

    pub(super) fn quotient(&mut self, a: Scalar, b: Scalar) -> Scalar {
        self.product(a, b.reciprocal())
    }
}
