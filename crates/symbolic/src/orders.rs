//! The two orders of an expansion, and the limits on its size.

use crate::Error;

/// The most terms that a derivation may have, over all its independent real coordinates.
pub const TERM_BUDGET: usize = 4_000_000;

/// How far to expand: K Magnus terms, each through order N in 1/t_f. Both are 4 by default.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Orders {
    pub(crate) magnus: usize,
    pub(crate) order: usize,
}

impl Orders {
    /// The largest K. For the paper's problem, no later term reaches the largest N.
    pub const MAGNUS_LIMIT: usize = 40;
    /// The largest N.
    pub const ORDER_LIMIT: usize = 20;

    /// K = `magnus` and N = `order`, if they are within the limits.
    pub fn new(magnus: usize, order: usize) -> Result<Self, Error> {
        if !(1..=Self::MAGNUS_LIMIT).contains(&magnus) {
            return Err(Error::new(format!(
                "the number of Magnus terms must be from 1 to the limit of {}, not {magnus}",
                Self::MAGNUS_LIMIT
            )));
        }
        if order > Self::ORDER_LIMIT {
            let limit = Self::ORDER_LIMIT;
            return Err(Error::new(format!("order {order} is past the limit of {limit}")));
        }
        Ok(Self { magnus, order })
    }

    /// With all degrees that reach `order` in the effective form.
    pub(crate) fn effective(order: usize) -> Result<Self, Error> {
        Ok(Self { magnus: Self::new(1, order)?.order + 1, order })
    }

    /// K, the number of Magnus terms.
    pub fn magnus(self) -> usize {
        self.magnus
    }

    /// N, the highest power of 1/t_f that is kept.
    pub fn order(self) -> usize {
        self.order
    }
}

impl Default for Orders {
    fn default() -> Self {
        Self { magnus: 4, order: 4 }
    }
}
