//! The time steps of a design.

use epicycle_numerics::Error;

/// Splits the panels between the `coarse` edges, so that none is wider than 1/`density`, and then each
/// into so many `parts`. Past the `limit` on their number, it fails with the `advice`.
pub(crate) fn step_edges(
    coarse: &[f64],
    density: f64,
    parts: f64,
    limit: f64,
    advice: &str,
) -> Result<Vec<f64>, Error> {
    let count = |pair: &[f64]| ((pair[1] - pair[0]) * density).ceil().max(1.0) * parts;
    let total: f64 = coarse.windows(2).map(count).sum();
    if total > limit {
        return Err(Error::new(format!(
            "this design needs {total:.1e} time steps and the limit is {limit}: {advice}"
        )));
    }
    let split = |pair: &[f64]| {
        let (start, width) = (pair[0], (pair[1] - pair[0]) / count(pair));
        (0..count(pair) as usize).map(move |part| start + width * part as f64)
    };
    Ok(coarse.windows(2).flat_map(split).chain([1.0]).collect())
}
