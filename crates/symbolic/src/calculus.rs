//! Integration of single polynomials, in the canonical form of the expansions.

use std::collections::BTreeMap;

use crate::clock::ByPhase;
use crate::failure::Failure;
use crate::packed::{Algebra, Alphabet, Exporter, Multiplication, import};
use crate::rewrite::{Fold, Limits, saturate};
use crate::sorting::inserted;
use crate::{Coefficient, Error, Integral, Matrix, Monomial, Polynomial, Term, Variable, rules};

impl Polynomial {
    /// The value at t = 0, where E = 1, vₙ = wₙ and every integral vanishes.
    pub fn at_start(&self) -> Self {
        self.substitute(|variable, power| match *variable {
            Variable::Phase => Some(Self::one()),
            Variable::Slow { function, derivative } => {
                Some(Self::power(Variable::Start { function, derivative }, power))
            }
            Variable::Integral(_) => Some(Self::default()),
            Variable::Start { .. } | Variable::Symbol(_) => None,
        })
    }

    /// The same quantity with a single monomial in each integrand.
    ///
    /// An expansion names the sums of integrals that it happens to hold. In the split form, any
    /// two equal quantities are equal as polynomials. Negative powers of integrals stay as they are.
    pub fn split_integrals(&self) -> Self {
        let split = |term: &Term| Term {
            monomial: Variable::Integral(Integral::new(term.monomial.clone().into())).into(),
            coefficient: term.coefficient.clone(),
        };
        self.substitute(|variable, power| match variable {
            Variable::Integral(integral) if integral.integrand().terms().len() > 1 && power > 0 => {
                Some(
                    Self::from_iter(integral.integrand().terms().iter().map(split))
                        .pow(power as u32),
                )
            }
            _ => None,
        })
    }

    /// ∫₀ˣ dx through `order`, by the rules that derive the expansions, in split form.
    ///
    /// Symbols are constants. Only they and E may have negative powers, and a term without E
    /// needs a factor vₙ.
    pub fn integral(&self, order: i32) -> Result<Self, Error> {
        let integrand = self.truncated(order.saturating_add(1)).split_integrals();
        integrand.terms().iter().try_for_each(|term| check_integrable(&term.monomial))?;
        let (weights, coordinates): (Vec<_>, Vec<_>) =
            real_coordinates(&integrand).into_iter().unzip();
        let integrals = integrate(&coordinates, order)
            .map_err(|cause| Error::new(format!("the integral cannot be derived: {cause}")))?;
        Ok(weights.iter().zip(integrals).map(|(weight, integral)| weight * &integral).sum())
    }
}

fn check_integrable(monomial: &Monomial) -> Result<(), Error> {
    let mut factors = monomial.factors().iter();
    let invertible =
        |variable: &Variable| matches!(variable, Variable::Phase | Variable::Symbol(_));
    if factors.clone().any(|(variable, power)| *power < 0 && !invertible(variable)) {
        return Err(Error::new("an integrand divides by a slow function"));
    }
    if !factors.any(|(variable, _)| matches!(variable, Variable::Phase | Variable::Slow { .. })) {
        return Err(Error::new("a term of an integrand has neither a phase nor a slow function"));
    }
    Ok(())
}

/// Real polynomials without symbols, each under the constant that multiplies it.
fn real_coordinates(polynomial: &Polynomial) -> BTreeMap<Polynomial, Polynomial> {
    let mut coordinates: BTreeMap<Polynomial, Vec<Term>> = BTreeMap::new();
    for Term { monomial, coefficient } in polynomial.terms() {
        let (symbols, rest): (Vec<_>, Vec<_>) = monomial
            .factors()
            .iter()
            .cloned()
            .partition(|(variable, _)| matches!(variable, Variable::Symbol(_)));
        let (symbols, rest) =
            (Polynomial::from(Monomial::from_iter(symbols)), Monomial::from_iter(rest));
        for (unit, part) in [(Coefficient::ONE, &coefficient.re), (Coefficient::I, &coefficient.im)]
        {
            let term = Term { monomial: rest.clone(), coefficient: part.clone().into() };
            coordinates.entry(symbols.scaled(&unit)).or_default().push(term);
        }
    }
    inserted(coordinates.into_iter().map(|(weight, terms)| (weight, terms.into_iter().collect())))
}

fn integrate(coordinates: &[Polynomial], order: i32) -> Result<Vec<Polynomial>, Failure> {
    let mut alphabet = Alphabet::of(coordinates);
    let integrand = import(coordinates, &mut alphabet)?;
    let no_products = Algebra::generated_by(&Matrix::identity(0), Multiplication::Product);
    let fold =
        Fold::new(ByPhase { alphabet, algebra: no_products, generator: integrand.into(), order });
    let saturated = saturate("(integral A)", fold, &rules::integration(), Limits::default())?;
    Ok(Exporter::new(&saturated.graph.analysis.clock.alphabet).coordinates(&saturated.result))
}
