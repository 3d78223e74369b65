//! Plain warnings for where a series should not be trusted.

use epicycle_runtime::{Complex64, Validity};
use epicycle_symbolic::{Polynomial, Variable};
use nalgebra::DMatrix;

use super::subject::Subject;

const SIZE_LIMIT: f64 = 0.2;
const REMAINDER_LIMIT: f64 = 0.01;
const REVERSAL_LIMIT: f64 = 2.0;
const PHASE_ERROR_LIMIT: f64 = 1e-9;
const LAST_TERM_LIMIT: f64 = 0.05;

pub(super) fn on_premises(subject: &Subject, validity: &Validity) -> Vec<String> {
    let mut warnings = Vec::new();
    for (index, name) in subject.problem.slow_functions().iter().enumerate() {
        let size = validity.sizes[index] * weight(subject, index);
        let remainder = validity.remainders[index];
        if size > SIZE_LIMIT {
            warnings.push(format!(
                "`{name}` is not slow: its terms reach {size:.2e} of the rate, and the series needs them far smaller"
            ));
        } else if size > 0.0 && remainder > REMAINDER_LIMIT {
            warnings.push(format!(
                "`{name}` is not slow enough for this order: the series misses {remainder:.1e} of its part in Ω₁"
            ));
        }
    }
    let advice = if subject.has_values() { "" } else { "; `simulate` gives the true flow" };
    if validity.reversal > REVERSAL_LIMIT {
        warnings.push(format!(
            "gain and loss change places on the way, which can amplify terms beyond all orders of the series{advice}"
        ));
    }
    if let Some(time) = validity.kink {
        warnings.push(format!(
            "a function has a kink at t/tf = {time:.6}, whose effect the series lacks{advice}"
        ));
    }
    if validity.phase_error > PHASE_ERROR_LIMIT {
        warnings.push(format!(
            "the fast phase is so large that round-off shifts it by about {:.0e}",
            validity.phase_error
        ));
    }
    warnings
}

/// The largest coefficient of a slow function in the generator.
fn weight(subject: &Subject, function: usize) -> f64 {
    let variable = Variable::Slow { function: function as u16, derivative: 0 };
    let terms = subject.problem.generator().entries().iter().flat_map(Polynomial::terms);
    (terms.filter(|term| term.monomial.power_of(&variable) != 0))
        .map(|term| {
            term.coefficient.re.to_f64().value().hypot(term.coefficient.im.to_f64().value())
        })
        .fold(0.0, f64::max)
}

/// Warns if the series in K has not settled, against a flow of size `scale`.
pub(super) fn on_last_term(terms: &[DMatrix<Complex64>], scale: f64) -> Option<String> {
    let share = terms.last()?.norm() / scale;
    (share > LAST_TERM_LIMIT).then(|| {
        format!(
            "the last of the {} terms is still {share:.1e} of the flow, so more may be needed; raise --magnus",
            terms.len()
        )
    })
}
