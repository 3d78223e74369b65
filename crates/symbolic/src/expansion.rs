//! Magnus and Dyson expansions of a problem.

use std::collections::BTreeSet;

use crate::budget::Stopped;
use crate::clock::{ByPhase, InTime};
use crate::recursion::Recursion;
use crate::rewrite::Clock;
use crate::sorting::inserted;
use crate::{Error, Integral, Matrix, Orders, Polynomial, Problem};

/// The first K terms of the Magnus or the Dyson series, each through order N.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expansion {
    orders: Orders,
    terms: Vec<Matrix>,
}

impl Expansion {
    /// K and N.
    pub fn orders(&self) -> Orders {
        self.orders
    }

    /// Ω₁…Ω_K, or the Dyson terms P₁…P_K.
    pub fn terms(&self) -> &[Matrix] {
        &self.terms
    }

    /// All secular integrals, inner ones first.
    pub fn integrals(&self) -> BTreeSet<Integral> {
        inserted(self.terms.iter().flat_map(Matrix::entries).flat_map(Polynomial::integrals))
    }
}

/// A Magnus term after the last one derived that still reaches the chosen order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Omission {
    /// Its number k.
    pub magnus: usize,
    /// The order at which it starts, which no later term is known to undercut.
    pub order: usize,
}

impl Problem {
    /// The Magnus terms Ω_k, with Φ = exp ΣΩ_k.
    pub fn magnus(&self, orders: Orders) -> Result<Expansion, Error> {
        self.magnus_with_progress(orders, &|_| ())
    }

    /// As [`Problem::magnus`], calling `progress` with k as each Ω_k that can reach N is done.
    pub fn magnus_with_progress(
        &self,
        orders: Orders,
        progress: &dyn Fn(usize),
    ) -> Result<Expansion, Error> {
        let terms = match self.is_in_time() {
            true => Recursion::logarithm().solve(self, orders, &|k, _| progress(k))?.unpack(),
            false => Recursion::magnus().solve(self, orders, &|k, _| progress(k))?.unpack(),
        };
        Ok(Expansion { orders, terms })
    }

    /// The Dyson terms P_k, with Φ⁽ᴷ⁾ = 1 + P₁ + … + P_K.
    pub fn dyson(&self, orders: Orders) -> Result<Expansion, Error> {
        let terms = match self.is_in_time() {
            true => Recursion::<InTime>::dyson().solve(self, orders, &|_, _| ())?.unpack(),
            false => Recursion::<ByPhase>::dyson().solve(self, orders, &|_, _| ())?.unpack(),
        };
        Ok(Expansion { orders, terms })
    }

    /// The lowest order up to N at which stopping after K Magnus terms leaves something out.
    ///
    /// If every term of the generator has E, no Ω_k with k > 2N reaches order N, and the answer is
    /// exact. Otherwise any Ω_k may, and only the next two are examined.
    pub fn omission(&self, orders: Orders) -> Result<Option<Omission>, Error> {
        match self.is_in_time() {
            true => self.first_omission(&Recursion::logarithm(), orders),
            false => self.first_omission(&Recursion::magnus(), orders),
        }
    }

    fn first_omission<C: Clock>(
        &self,
        recursion: &Recursion<C>,
        orders: Orders,
    ) -> Result<Option<Omission>, Error> {
        for order in 0..=orders.order {
            let furthest = self.last_contributing_term(order).unwrap_or(orders.magnus + 2);
            // The next term alone usually settles it, and costs far less than two.
            let tries = [furthest.min(orders.magnus + 1), furthest];
            for magnus in tries.into_iter().filter(|&magnus| magnus > orders.magnus) {
                let solved = recursion.run(self, Orders { magnus, order }, &|_, _| ());
                let sizes = solved
                    .map_err(|Stopped { cause, .. }| {
                        Error::new(format!("the later Magnus terms cannot be examined: {cause}"))
                    })?
                    .sizes();
                if let Some(k) = (orders.magnus..magnus).find(|&k| sizes[k] > 0) {
                    return Ok(Some(Omission { magnus: k + 1, order }));
                }
            }
        }
        Ok(None)
    }
}
