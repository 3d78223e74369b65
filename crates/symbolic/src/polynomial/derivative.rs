//! Differentiation.

use super::{Polynomial, Term, Variable};

impl Polynomial {
    /// d/dx, under which symbols and the wₙ are constants.
    pub fn derivative(&self) -> Self {
        self.derivative_by(|_| None)
    }

    /// The derivative, with `special` giving that of any variable for which the usual one is wrong.
    pub(crate) fn derivative_by(&self, special: impl Fn(&Variable) -> Option<Self>) -> Self {
        let mut terms = Vec::new();
        for Term { monomial, coefficient } in self.terms() {
            for (variable, power) in monomial.factors() {
                let slope = special(variable).unwrap_or_else(|| derivative_of(variable));
                terms.extend(slope.terms().iter().map(|own| {
                    Term {
                        monomial: [
                            monomial.factors(),
                            own.monomial.factors(),
                            &[(variable.clone(), -1)],
                        ]
                        .into_iter()
                        .flatten()
                        .cloned()
                        .collect(),
                        coefficient: &(coefficient * &i64::from(*power).into()) * &own.coefficient,
                    }
                }));
            }
        }
        terms.into_iter().collect()
    }
}

fn derivative_of(variable: &Variable) -> Polynomial {
    match *variable {
        Variable::Phase => Variable::Phase.into(),
        Variable::Slow { function, derivative } => {
            Variable::Slow { function, derivative: derivative + 1 }.into()
        }
        Variable::Integral(ref integral) => integral.integrand().clone(),
        Variable::Start { .. } | Variable::Symbol(_) => Polynomial::default(),
    }
}
