//! Several lanes as one, so that a tape decodes each instruction once for all of them.

use num_complex::Complex64;

use crate::lane::Lane;

/// More would spread the cost of decoding further, but push a long tape's slots out of the cache.
const LANES: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Bundle<L>([L; LANES]);

impl<L: Lane> Bundle<L> {
    pub(crate) fn new(lane: L) -> Self {
        Self([lane; LANES])
    }
}

/// `$result` for each of the lanes. A closure would be compiled without the lane's instructions.
macro_rules! each {
    ($bundle:expr, |$index:ident| $result:expr) => {{
        let mut result = $bundle;
        for $index in 0..LANES {
            result.0[$index] = $result;
        }
        result
    }};
}

impl<L: Lane> Lane for Bundle<L> {
    const POINTS: usize = LANES * L::POINTS;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0[0].enter(work)
    }

    #[inline(always)]
    fn splat(self, value: Complex64) -> Self {
        Self::new(self.0[0].splat(value))
    }

    #[inline(always)]
    fn load(self, values: &[Complex64]) -> Self {
        each!(self, |n| self.0[n].load(&values[n * L::POINTS..][..L::POINTS]))
    }

    #[inline(always)]
    fn store(self, values: &mut [Complex64]) {
        for n in 0..LANES {
            self.0[n].store(&mut values[n * L::POINTS..][..L::POINTS]);
        }
    }

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        each!(self, |n| self.0[n].add(b.0[n]))
    }

    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        each!(self, |n| self.0[n].sub(b.0[n]))
    }

    #[inline(always)]
    fn mul(self, b: Self) -> Self {
        each!(self, |n| self.0[n].mul(b.0[n]))
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        each!(self, |n| self.0[n].add_product(a.0[n], b.0[n]))
    }

    #[inline(always)]
    fn sub_product(self, a: Self, b: Self) -> Self {
        each!(self, |n| self.0[n].sub_product(a.0[n], b.0[n]))
    }

    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        each!(self, |n| self.0[n].scale(factor))
    }

    #[inline(always)]
    fn add_scaled(self, factor: f64, b: Self) -> Self {
        each!(self, |n| self.0[n].add_scaled(factor, b.0[n]))
    }

    #[inline(always)]
    fn times_i(self) -> Self {
        each!(self, |n| self.0[n].times_i())
    }
}
