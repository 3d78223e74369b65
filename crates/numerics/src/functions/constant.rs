//! A formula where a number stands.

use epicycle_formula::Formula;

use super::Functions;
use crate::Error;
use crate::expression::{Definitions, Graph, Scope};
use crate::number::{Big, Double, Real};

/// The `f64` nearest to a real formula that does not depend on the time. It stands in `place`.
pub fn constant(place: &str, formula: &Formula, definitions: &Definitions) -> Result<f64, Error> {
    if let Some(number) = formula.text().parse().ok().filter(|number: &f64| number.is_finite()) {
        return Ok(number);
    }
    let graph = Graph::default();
    let value = Scope::new(definitions, graph.fraction()).build(place, formula)?;
    graph.output(place.replace('`', ""), value);
    if !graph.is_constant() {
        return Err(Error::new(format!("{place} must be a constant, but it depends on `t`")));
    }
    let functions = Functions::new(graph, 1.0)
        .map_err(|fault| Error::new(format!("`{}` {}", fault.name, fault.cause)))?;
    // Cancellation may cost more digits than a double-double has to spare.
    let value = value_in(&functions, &Double::ZERO);
    let is_accurate = functions.bounds(0).rounding <= 1e9 * value.abs();
    Ok(if is_accurate { value } else { value_in(&functions, &Big::zero(1200)) })
}

fn value_in<R: Real>(functions: &Functions, zero: &R) -> f64 {
    let mut expander = functions.expander(1, zero);
    expander.expand(zero, zero, 1, 0);
    expander.output(0)[0].to_f64()
}
