//! Which products of the recurrence matter, by the same recurrence for the norms.

/// No step needs more terms of its propagator.
const MOST_TERMS: usize = 96;
/// What one term may lose, as a share of the round-off of the step.
const NEGLIGIBLE: f64 = 1.0 / 64.0;
/// A bound on the round-off of G beyond this may be far too large.
const ROUNDING_LIMIT: f64 = 100.0;
const UNIT: f64 = f64::EPSILON / 2.0;

pub(super) struct Majorant {
    /// How many coefficients of G each term of the propagator takes.
    pub(super) lengths: [u8; MOST_TERMS + 1],
    /// How many terms there are.
    pub(super) count: usize,
    /// The sum of their norms, and the error from all that is left out, in units of round-off.
    pub(super) error: f64,
}

impl Majorant {
    /// For coefficients of G with these `norms`, unless that takes too many terms. G itself costs so many units of
    /// `rounding`.
    pub(super) fn new(norms: &[f64], rounding: f64) -> Option<Self> {
        let norms = &norms[..norms.iter().rposition(|norm| *norm > 0.0).map_or(0, |last| last + 1)];
        let angle: f64 = norms.iter().sum();
        let (mut lengths, mut count, mut error) = ([0; MOST_TERMS + 1], 1, 1.0);
        let mut terms = [0.0; MOST_TERMS];
        terms[0] = 1.0;
        let (mut k, growth) = (1, angle.exp());
        let negligible = NEGLIGIBLE * (growth + rounding.min(ROUNDING_LIMIT));
        while k < count + norms.len() {
            // An error in term k grows by at most Σ angleⁿ·k!/(k + n)! in the later ones.
            let unit = UNIT * (k as f64 - angle).max(k as f64 / growth);
            let (oldest, mut sum, mut lost, mut length) =
                (k.saturating_sub(norms.len()), 0.0, 0.0, 0);
            for (norm, term) in norms[..k - oldest].iter().rev().zip(&terms[oldest..count]) {
                sum += norm * term;
                let matters = sum > negligible * unit;
                (length, lost) = (length + usize::from(matters), if matters { lost } else { sum });
            }
            if length > 0 {
                *terms.get_mut(k)? = sum / k as f64;
                (lengths[k], count) = ((length + k - count) as u8, k + 1);
                error += terms[k];
            }
            (error, k) = (error + lost / unit, k + 1);
        }
        Some(Self { lengths, count, error })
    }
}

#[test]
fn what_is_left_out_of_a_scalar_equation_is_within_the_error() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let (size, ratio) = (3.0 * random.f64(), 0.25 * random.f64());
        let norms: [f64; 20] =
            std::array::from_fn(|j| size * ratio.powi(j as i32) * f64::from(random.bool()));
        let Majorant { lengths, count, error } =
            Majorant::new(&norms, 50.0 * random.f64()).unwrap();
        // Each term, and what it lacks. Those are tracked apart, so round-off cannot hide them.
        let mut terms = vec![(1.0, 0.0)];
        for (k, &length) in lengths.iter().chain(&[0; 100]).enumerate().skip(1) {
            let (mut kept, mut lost) = (0.0, 0.0);
            for (j, (norm, (own, lack))) in norms.iter().zip(terms.iter().rev()).enumerate() {
                let is_kept = k < count && j < usize::from(length);
                kept += norm * own * f64::from(is_kept);
                lost += norm * (lack + own * f64::from(!is_kept));
            }
            terms.push((kept / k as f64, lost / k as f64));
        }
        assert!(
            terms.iter().map(|(own, lack)| own + lack / UNIT).sum::<f64>() <= error * (1.0 + 1e-12)
        );
    }
}
