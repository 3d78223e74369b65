//! The flow of a two-mode problem in closed form, by solving its Riccati equations order by order.

use crate::{Coefficient, Error, Orders, Polynomial, Problem, Variable};

/// For a generator [[0, aE], [b/E, 0]] and U = [[1, q], [p, 1]]/√(1 − pq), the flow is
///
/// diag(√E, 1/√E) · U(t) · exp[(−x/2 + ∫density dx) σz] · U(0)⁻¹.
///
/// This owes nothing to the Magnus recursion, so each checks the other.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClosedForm {
    /// The solution of p = −b + p′ + ap² through order N.
    pub p: Polynomial,
    /// The solution of q = a − q′ − bq² through order N.
    pub q: Polynomial,
    /// (ap − bq)/2 through order N + 1, so that its integral holds through order N.
    pub density: Polynomial,
}

impl Problem {
    /// The closed form through `order`, if the generator has the shape that it needs.
    pub fn closed_form(&self, order: usize) -> Result<ClosedForm, Error> {
        let order = Orders::new(1, order)?.order as i32;
        let (a, b) = self.couplings().ok_or_else(|| {
            Error::new("the closed form needs a generator of the shape [[0, a*E], [b/E, 0]]")
        })?;
        // Each pass through p = source + sign·p′ + coupling·p² settles one more order.
        let solve = |source: &Polynomial, sign: i64, coupling: &Polynomial| {
            (1..=order).fold(Polynomial::default(), |p, through| {
                let square = coupling * &p.times_through(&p, through - 1);
                [source.clone(), p.derivative().scaled(&sign.into()), square].into_iter().sum()
            })
        };
        let (p, q) = (solve(&-&b, 1, &a), solve(&a, -1, &-&b));
        let density = (&(&a * &p) - &(&b * &q)).scaled(&Coefficient::ratio(1, 2));
        Ok(ClosedForm { p, q, density })
    }

    fn couplings(&self) -> Option<(Polynomial, Polynomial)> {
        let [first, upper, lower, last] = self.generator().entries() else { return None };
        let without_phase = |entry: &Polynomial, power: i32| {
            let slow = entry * &Polynomial::power(Variable::Phase, -power);
            let free = slow.variables().all(|variable| *variable != Variable::Phase);
            (free && first.is_zero() && last.is_zero()).then_some(slow)
        };
        Some((without_phase(upper, 1)?, without_phase(lower, -1)?))
    }
}
