//! Linear equations by Gragg's midpoint rule with Richardson extrapolation. It shares no code with
//! epicycle, and is told where the features are.

use num_complex::Complex64;

const COLUMNS: usize = 7;

/// y(1) for a linear y′ = `slope`(s, y), as its entries and the logarithm of their factor.
pub(crate) fn solve<const N: usize>(
    slope: impl Fn(f64, &[Complex64; N]) -> [Complex64; N],
    start: [Complex64; N],
    stops: &[f64],
    tolerance: f64,
) -> ([Complex64; N], f64) {
    let mut stops: Vec<f64> =
        stops.iter().copied().filter(|stop| (0.0..1.0).contains(stop)).chain([0.0, 1.0]).collect();
    stops.sort_by(f64::total_cmp);
    stops.dedup();
    let (mut flow, mut log_scale) = (start, 0.0);
    for ends in stops.windows(2) {
        // A jump at a stop must be seen from this side.
        let slope =
            |s: f64, y: &[Complex64; N]| slope(s.max(ends[0] + 1e-15).min(ends[1] - 1e-15), y);
        let (mut time, mut width) = (ends[0], (ends[1] - ends[0]).min(0.02));
        while time < ends[1] {
            let end = ends[1].min(time + width);
            let (change, error) = extrapolated(&slope, &flow, time, end - time);
            if error < tolerance || width < 1e-12 {
                let next: [Complex64; N] = std::array::from_fn(|k| flow[k] + change[k]);
                let scale = largest(&next).log2().round();
                (flow, time) = (next.map(|z| z * (-scale).exp2()), end);
                log_scale += scale;
            }
            width *= (0.8 * (tolerance / error).powf(1.0 / 13.0)).clamp(0.2, 1.5);
            width = width.clamp(5e-13, 0.02);
        }
    }
    (flow, log_scale * std::f64::consts::LN_2)
}

pub(crate) fn largest<const N: usize>(matrix: &[Complex64; N]) -> f64 {
    matrix.iter().map(|z| z.norm()).fold(0.0, f64::max)
}

/// The change over one step, and an estimate of its error.
fn extrapolated<const N: usize>(
    slope: &impl Fn(f64, &[Complex64; N]) -> [Complex64; N],
    start: &[Complex64; N],
    time: f64,
    width: f64,
) -> ([Complex64; N], f64) {
    let added = |a: &[Complex64; N], factor: f64, b: &[Complex64; N]| -> [Complex64; N] {
        std::array::from_fn(|k| a[k] + factor * b[k])
    };
    let mut table: Vec<[Complex64; N]> = Vec::new();
    for row in 1..=COLUMNS {
        let h = width / (2 * row) as f64;
        let (mut before, mut now) = ([Complex64::ZERO; N], slope(time, start).map(|z| z * h));
        for step in 1..2 * row {
            (before, now) = (
                now,
                added(&before, 2.0 * h, &slope(time + h * step as f64, &added(start, 1.0, &now))),
            );
        }
        table.push(now);
        for column in (1..row).rev() {
            let weight = 1.0 / ((row as f64 / column as f64).powi(2) - 1.0);
            table[column - 1] =
                added(&table[column], weight, &added(&table[column], -1.0, &table[column - 1]));
        }
    }
    (table[0], largest(&added(&table[0], -1.0, &table[1])))
}
