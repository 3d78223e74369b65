//! Plain warnings for where a series should not be trusted.

use epicycle_runtime::Validity;
use epicycle_symbolic::{Polynomial, Variable};

use super::subject::Subject;

const SIZE_LIMIT: f64 = 0.2;
const REMAINDER_LIMIT: f64 = 0.01;
const REVERSAL_LIMIT: f64 = 2.0;
const PHASE_ERROR_LIMIT: f64 = 1e-9;
const ERROR_LIMIT: f64 = 0.01;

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

/// The errors that decide whether a series serves. Each is `None` if it is unknown.
pub(super) struct Errors {
    /// If there are Magnus terms.
    pub(super) first_term: Option<Option<f64>>,
    /// If there is a flow.
    pub(super) flow: Option<Option<f64>>,
}

impl Errors {
    pub(super) fn is_too_large(&self) -> bool {
        self.worst() > ERROR_LIMIT
    }

    /// Whether nothing is less known than in `other`, and the worst is good or several times better.
    pub(super) fn beat(&self, other: &Self) -> bool {
        let is_as_known =
            self.each().zip(other.each()).all(|(own, other)| own.1.is_some() || other.1.is_none());
        is_as_known && self.worst() <= (other.worst() / 3.0).clamp(ERROR_LIMIT, 10.0 * ERROR_LIMIT)
    }

    fn each(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        [("the flow", self.flow), ("Ω₁", self.first_term)]
            .into_iter()
            .filter_map(|(name, error)| Some((name, error?)))
    }

    fn worst(&self) -> f64 {
        self.each().filter_map(|(_, error)| error).fold(0.0, f64::max)
    }
}

/// `better` are the flags of orders that were tried. An `obstacle` says why no error is known.
pub(super) fn on_errors(
    errors: &Errors,
    better: Option<(String, Errors)>,
    obstacle: Option<&str>,
    was_thorough: bool,
) -> Vec<String> {
    let listed = |parts: Vec<String>| Some(parts.join(", and ")).filter(|list| !list.is_empty());
    let large = errors.each().filter_map(|(name, error)| {
        Some(format!(
            "{name} is off by {:.1e} of its largest entry",
            error.filter(|error| *error > ERROR_LIMIT)?
        ))
    });
    let advice = better.map_or("`simulate` gives the true flow".to_owned(), |(flags, errors)| {
        format!("{flags} lowers that to {:.1e}", errors.worst())
    });
    let unknown =
        errors.each().filter(|(_, error)| error.is_none()).map(|(name, _)| format!("of {name}"));
    let reason = obstacle.unwrap_or(match was_thorough {
        true => {
            "measuring it would pass the limit on work, or the true value cannot be told from zero"
        }
        false => "measuring it would take over a second; --verify does it anyway",
    });
    let large = listed(large.collect()).map(|list| format!("{list}; {advice}"));
    large
        .into_iter()
        .chain(
            listed(unknown.collect()).map(|list| format!("the error {list} is unknown: {reason}")),
        )
        .collect()
}
