//! Iterated integrals in time. Each monomial without integrals is a letter, and each Lyndon word in
//! those is one variable, so that all others are polynomials in them (Radford's theorem).

use crate::sorting::sort_by;
use crate::{Coefficient, Integral, Monomial, Term, Variable};

/// A term of an integrand, as what is constant, its letter, and its integrals by falling word.
struct Parts {
    constant: Vec<(Variable, i32)>,
    letter: Monomial,
    integrals: Vec<(Vec<Monomial>, Integral)>,
}

impl Parts {
    fn of(monomial: &Monomial, is_constant: impl Fn(&Variable) -> bool) -> Self {
        let (mut constant, mut letter, mut integrals) = (Vec::new(), Vec::new(), Vec::new());
        for (variable, power) in monomial.factors() {
            match variable {
                Variable::Integral(integral) => integrals.extend(std::iter::repeat_n(
                    (word(integral), integral.clone()),
                    *power as usize,
                )),
                _ if is_constant(variable) => constant.push((variable.clone(), *power)),
                _ => letter.push((variable.clone(), *power)),
            }
        }
        sort_by(&mut integrals, |a, b| b.0.cmp(&a.0));
        Self { constant, letter: letter.into_iter().collect(), integrals }
    }

    /// The new integral and the whole monomial, with the letter and the first `count` integrals under its sign.
    fn integrated(&self, count: usize) -> (Variable, Monomial) {
        let factor = |(_, integral): &(_, Integral)| (Variable::Integral(integral.clone()), 1);
        let (inside, outside) = self.integrals.split_at(count);
        let integrand: Monomial =
            self.letter.factors().iter().cloned().chain(inside.iter().map(factor)).collect();
        let integral = Variable::Integral(Integral::new(integrand.into()));
        let factors = self.constant.iter().cloned().chain(outside.iter().map(factor));
        (integral.clone(), factors.chain([(integral, 1)]).collect())
    }
}

fn word(integral: &Integral) -> Vec<Monomial> {
    let Parts { letter, integrals, .. } =
        Parts::of(&integral.integrand().terms()[0].monomial, |_| false);
    [letter].into_iter().chain(integrals.into_iter().flat_map(|(word, _)| word)).collect()
}

/// dJ·Jᵖ → Jᵖ⁺¹/(p + 1), unless the term spells a Lyndon word.
pub(super) fn unnested(term: &Term, is_constant: impl Fn(&Variable) -> bool) -> Option<Term> {
    let parts = Parts::of(&term.monomial, is_constant);
    let mut word = vec![parts.letter.clone()];
    let count = parts.integrals.iter().position(|(next, _)| {
        let is_lower = *next <= word;
        word.extend_from_slice(next);
        is_lower
    })?;
    let (integral, monomial) = parts.integrated(count);
    let share = Coefficient::ratio(1, monomial.power_of(&integral) as u64);
    Some(Term { monomial, coefficient: &term.coefficient * &share })
}

/// The integral of a term that cannot be unnested.
pub(super) fn named(term: &Term, is_constant: impl Fn(&Variable) -> bool) -> Term {
    let parts = Parts::of(&term.monomial, is_constant);
    Term {
        monomial: parts.integrated(parts.integrals.len()).1,
        coefficient: term.coefficient.clone(),
    }
}
