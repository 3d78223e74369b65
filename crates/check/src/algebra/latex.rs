//! Values as LaTeX that the reader takes back.

use epicycle_symbolic::Coefficient;

use super::calculus::in_time_derivatives;
use super::printer::{Printer, Style, without_first_plus};
use super::{Atom, Monomial, Quantity, Time, Value};

impl Value {
    /// It on one line.
    pub(crate) fn latex(&self, style: Style) -> String {
        without_first_plus(&latex_terms(self, None, style).unwrap_or_default().join(" "))
    }
}

/// The terms of `value`, each with its sign.
///
/// If `lower` is given, the two are joined with ± and ∓, where that is possible.
pub(crate) fn latex_terms(
    value: &Value,
    lower: Option<&Value>,
    style: Style,
) -> Option<Vec<String>> {
    let value = legible(value);
    let mirrored = lower.map(|lower| {
        legible(lower).substitute(|atom, power| {
            matches!(atom, Atom::At(_, Quantity::PhaseFactor))
                .then(|| Value::power_of(atom.clone(), -power))
        })
    });
    if mirrored.as_ref().is_some_and(|mirrored| mirrored.len() != value.len()) {
        return None;
    }
    let printer = Printer { style, both_signs: lower.is_some(), depth: 0 };
    let mut terms = Vec::new();
    for (monomial, number) in value.terms() {
        let alternates = match &mirrored {
            Some(mirrored) => match mirrored.coefficient(monomial)? {
                same if same == number => false,
                opposite if *opposite == -number => true,
                _ => return None,
            },
            None => false,
        };
        terms.extend(printer.terms(monomial, number, alternates));
    }
    Some(terms)
}

/// Terms on rows that fit a page, for an `align` environment.
pub(crate) fn latex_rows(terms: &[String]) -> String {
    const WIDTH: usize = 260;
    let mut text = String::new();
    let mut width = 0;
    for term in terms {
        if width > 0 && width + term.len() > WIDTH {
            text += " \\\\\n  &\\quad";
            width = 0;
        }
        text.extend([" ", term]);
        width += term.len();
    }
    without_first_plus(&text)
}

/// Trades e^{2iθ} for Δ and g, and, if ℓₙ occurs, all uₙ and ℓₙ for derivatives of θ and λ.
fn legible(value: &Value) -> Value {
    let is_log_derivative =
        |(atom, _): &(Atom, i32)| matches!(atom, Atom::At(_, Quantity::LogDerivative(_)));
    // At a high order, the expansion is long and helps nobody.
    let is_short = |monomial: &Monomial| {
        monomial.factors().iter().map(|(atom, power)| (atom.order() * power).abs()).sum::<i32>()
            <= 8
    };
    let is_expanded =
        value.monomials().any(|monomial| monomial.factors().iter().any(is_log_derivative))
            && value.monomials().all(is_short);
    value.substitute(|atom, power| {
        let Atom::At(time, quantity) = atom else { return None };
        let (base, power) = match quantity {
            Quantity::AngleFactor if power % 2 == 0 => {
                let i = &Coefficient::I * &i64::from(power.signum()).into();
                let sum = &Value::now(Quantity::Coupling, 1).scaled(&i)
                    - &Value::now(Quantity::Detuning, 1);
                (&sum * &Value::now(Quantity::Lambda(0), -1), power.abs() / 2)
            }
            Quantity::Adiabaticity(_) | Quantity::LogDerivative(_) if is_expanded => {
                (in_time_derivatives(quantity)?, power)
            }
            _ => return None,
        };
        let base =
            if power < 0 { base.single().and(base.split_for_division().ok())?.0 } else { base };

        (power.abs() <= 8).then(|| base.pow(power.unsigned_abs()).moved(Time::NOW, *time).ok())?
    })
}
