//! Measures of how far the premises of an asymptotic series hold.

use epicycle_numerics::quadrature::Mesh;
use num_complex::Complex64;

use super::source::Timed;

/// Slowness is judged at no lower order than this, since a low order is rough by choice.
pub(crate) const LOWEST_ORDER: usize = 3;
/// The largest change of x that one panel resolves, and the most panels worth spending.
const PANEL_PHASE: f64 = 12.0;
const PANEL_LIMIT: f64 = 2000.0;
/// Past this reversal, direct quadrature gives only round-off.
const REVERSAL_LIMIT: f64 = 20.0;

/// What bears on the accuracy of a series, from the start up to some time.
///
/// For a series in time, read the smallest gap that it divides by for the rate, and each gap for E.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Validity {
    /// For each slow function s, the largest |v| = |s/rate|. The series needs it small.
    pub sizes: Vec<f64>,
    /// For each, the share of ∫E^±1·v dx that its series through order N, but at least 3, misses.
    /// It comes from direct quadrature, or where that cannot serve from the first term left out.
    pub remainders: Vec<f64>,
    /// The largest |Re x|: the logarithm of the gain in E.
    pub gain: f64,
    /// How far Re x runs against its main direction. Terms beyond all orders, which the series
    /// lacks, can be amplified by as much as the exponential of this.
    pub reversal: f64,
    /// The first time at which a derivative jumps. The series lacks what such a kink adds.
    pub kink: Option<f64>,
    /// The absolute round-off error of x, and so the relative one of E.
    pub phase_error: f64,
}

pub(crate) fn up_to(time: f64, source: Timed, functions: usize, order: usize) -> Validity {
    let times = cut_at(time, source.mesh().nodes());
    let [gain, reversal] = excursions(&source.phases(&times));
    let derivatives = source.derivatives(&vec![order + 1; functions], &times);
    let sizes: Vec<f64> = derivatives.iter().map(|rows| largest(&rows[0])).collect();
    let misses = match oscillatory_mesh(time, source).filter(|_| reversal < REVERSAL_LIMIT) {
        Some(mesh) => misses(&mesh, time, source, &derivatives),
        None => derivatives.iter().map(|rows| largest(&rows[order])).collect(),
    };
    let share = |(miss, &size): (f64, &f64)| if size > 0.0 { miss / size } else { 0.0 };
    Validity {
        remainders: misses.into_iter().zip(&sizes).map(share).collect(),
        sizes,
        gain,
        reversal,
        kink: source.source.functions().kinks().find(|&kink| kink <= time),
        phase_error: source.phase_error(),
    }
}

/// The gain and the reversal of these values of x.
pub(crate) fn excursions(exponents: &[Complex64]) -> [f64; 2] {
    let (mut low, mut high, mut rise, mut fall) = (0f64, 0f64, 0f64, 0f64);
    for x in exponents {
        (low, high) = (low.min(x.re), high.max(x.re));
        (rise, fall) = (rise.max(x.re - low), fall.max(high - x.re));
    }
    [high.max(-low), rise.min(fall)]
}

/// 0, the rising `times` between, and `end`.
pub(crate) fn cut_at(end: f64, times: &[f64]) -> Vec<f64> {
    let inner = times.iter().copied().filter(|&time| 0.0 < time && time < end);
    [0.0].into_iter().chain(inner).chain([end]).collect()
}

/// The largest magnitude, with a value that has overflowed to NaN counted as the largest of all.
pub(crate) fn largest(values: &[Complex64]) -> f64 {
    values.iter().map(|value| value.norm().min(f64::MAX)).fold(0.0, f64::max)
}

/// Panels up to `time` that resolve E, unless there would be too many.
fn oscillatory_mesh(time: f64, source: Timed) -> Option<Mesh> {
    let coarse = Mesh::new(cut_at(time, source.mesh().edges()));
    let speeds = source.speeds(&coarse);
    let parts = coarse
        .panels(&speeds)
        .map(|(width, speeds)| (width * largest(speeds) / PANEL_PHASE).ceil());
    let parts: Vec<f64> = parts.collect();
    (time > 0.0 && parts.iter().sum::<f64>() <= PANEL_LIMIT)
        .then(|| coarse.divided(|panel| parts[panel] as usize))
}

/// For each function, how far ∫E^±1·v dx is from its series, over the larger of 1 and |E^±1|.
///
/// The first and last of `derivatives` are at 0 and at `time`, and the last row is left out.
fn misses(mesh: &Mesh, time: f64, source: Timed, derivatives: &[Vec<Vec<Complex64>>]) -> Vec<f64> {
    let (phases, speeds) = (source.phases(mesh.nodes()), source.speeds(mesh));
    let end = source.phases(&[time])[0];
    let values = source.derivatives(&vec![1; derivatives.len()], mesh.nodes());
    let miss = |sign: f64, values: &[Complex64], rows: &[Vec<Complex64>]| {
        let wave = |x: Complex64| (sign * x - (sign * end.re).max(0.0)).exp();
        let integrand =
            values.iter().zip(&phases).zip(&speeds).map(|((v, &x), speed)| v * wave(x) * speed);
        let by_parts = rows[..rows.len() - 1].iter().rev().fold(Complex64::ZERO, |later, row| {
            sign * (row[row.len() - 1] * wave(end) - row[0] * wave(Complex64::ZERO) - later)
        });
        mesh.integrate(&Vec::from_iter(integrand)).total() - by_parts
    };
    let both = |(values, rows): (&Vec<Vec<Complex64>>, &Vec<Vec<Complex64>>)| {
        largest(&[1.0, -1.0].map(|sign| miss(sign, &values[0], rows)))
    };
    values.iter().zip(derivatives).map(both).collect()
}
