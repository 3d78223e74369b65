//! Measures of how far the premises of an asymptotic series hold.

use num_complex::Complex64;

use super::source::Source;

/// The ratio of v and its derivatives is measured at no lower derivative than this.
const LOWEST_DERIVATIVE: usize = 3;

/// What bears on the accuracy of a series, from the start up to some time.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Validity {
    /// For each slow function s, the largest |v| = |s/rate|. The series needs it small.
    pub sizes: Vec<f64>,
    /// For each, the largest |dⁿv/dxⁿ| over the largest |v|, with n = N but at least 3. It is about
    /// the share of Ω₁ that the series leaves out.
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

pub(super) fn up_to(time: f64, source: Source, functions: usize, order: usize) -> Validity {
    let inner = source.mesh().nodes().iter().copied().take_while(|&node| node < time);
    let times: Vec<f64> = [0.0].into_iter().chain(inner).chain([time]).collect();
    let highest = order.max(LOWEST_DERIVATIVE);
    let largest =
        |row: &[Complex64]| row.iter().map(|value| value.norm().min(f64::MAX)).fold(0.0, f64::max);
    let (sizes, remainders) = (source.derivatives(&vec![highest + 1; functions], &times).iter())
        .map(|rows| (largest(&rows[0]), largest(&rows[highest])))
        .map(|(size, last)| (size, if size > 0.0 { last / size } else { 0.0 }))
        .unzip();
    let (mut low, mut high, mut rise, mut fall) = (0f64, 0f64, 0f64, 0f64);
    for x in source.phases(&times) {
        (low, high) = (low.min(x.re), high.max(x.re));
        (rise, fall) = (rise.max(x.re - low), fall.max(high - x.re));
    }
    Validity {
        sizes,
        remainders,
        gain: high.max(-low),
        reversal: rise.min(fall),
        kink: source.functions().kinks().find(|&kink| kink <= time),
        phase_error: source.phase_error(),
    }
}
