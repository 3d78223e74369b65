//! A numerical test of a printed series that shares nothing with the algebra.
//!
//! The printed and the derived form are both evaluated as they are written, on an arc of the
//! paper's circle, and held against the nested integrals themselves. A series that is right through
//! order N has an error ∝ t_f^−(N+1), so the slope of log error against log t_f shows its order.
//!
//! Its Taylor arithmetic, 2×2 product, loop and Magnus terms repeat those of other crates on
//! purpose, and must not be merged with them: a fault in shared code would confirm itself. Only the
//! reading of the formula, with the meaning of its names, is shared with the verdict.

mod arc;
mod names;
mod piecewise_taylor;
mod sampler;
mod scalar_or_matrix;

use self::arc::Arc;
use self::sampler::Sampler;
use crate::algebra::Outcome;
use crate::meaning::{Context, Definitions};
use crate::report::Evidence;
use crate::syntax::{Expr, parse};
use crate::tex;

/// Measures the errors of `printed` and of the LaTeX `derived`, both series for `left` through `order`.
pub(crate) fn gather(
    left: &Expr,
    printed: &Expr,
    derived: &str,
    order: i32,
    context: Context,
) -> Outcome<Evidence> {
    // The higher the order, the sooner its error sinks into round-off.
    let turns = match order {
        ..=4 => [8, 16, 32],
        5..=6 => [4, 8, 16],
        7..=8 => [2, 4, 8],
        9..=11 => [2, 3, 4],
        _ => return Err("at this order the error is below round-off".into()),
    };
    let derived = parse(&tex::formula(derived), left.span).map_err(|fault| fault.text)?.expr;
    let customary = Context { definitions: &Definitions::default(), time: "t", ..context };
    let (mut durations, mut printed_errors, mut derived_errors) =
        (Vec::new(), Vec::new(), Vec::new());
    for arc in turns.map(Arc::with_turns) {
        let mut sampler = Sampler::new(&arc, context);
        let exact = sampler.evaluate(left)?;
        printed_errors.push(sampler.evaluate(printed)?.distance(&exact));
        derived_errors.push(Sampler::new(&arc, customary).evaluate(&derived)?.distance(&exact));
        durations.push(arc.duration);
    }
    let slope = |errors: &[f64]| (errors[2] / errors[1]).ln() / (durations[2] / durations[1]).ln();
    let (printed_slope, derived_slope) = (slope(&printed_errors), slope(&derived_errors));
    if !(printed_slope + derived_slope + printed_errors[0]).is_finite() {
        return Err("an error on the test loop is zero or not finite".into());
    }
    let (alpha, at) = (arc::ALPHA, arc::END);
    Ok(Evidence {
        alpha,
        at,
        durations,
        printed_errors,
        derived_errors,
        printed_slope,
        derived_slope,
    })
}
