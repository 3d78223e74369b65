//! Which products of the recurrence matter, by the same recurrence for the norms.

use super::plan::TERMS;

/// No step needs more terms of its propagator.
const MOST_TERMS: usize = 96;
/// What one term may lose, in units of round-off.
const NEGLIGIBLE: f64 = 0.25;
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
    /// For coefficients of G with these `norms`, unless that takes too many terms.
    pub(super) fn new(norms: &[f64]) -> Option<Self> {
        let norms = &norms[..norms.iter().rposition(|norm| *norm > 0.0).map_or(0, |last| last + 1)];
        let angle: f64 = norms.iter().sum();
        let (mut lengths, mut count, mut error) = ([0; MOST_TERMS + 1], 1, 1.0);
        // Term k is at TERMS + k, after zeros.
        let mut terms = [0.0; TERMS + MOST_TERMS];
        terms[TERMS] = 1.0;
        let (mut k, least_share) = (1, (-angle).exp());
        while k < count + norms.len() {
            // An error in term k grows by at most Σ angleⁿ·k!/(k + n)! in the later ones.
            let (inverse, length) = (1.0 / k as f64, lengths[..MOST_TERMS].get_mut(k)?);
            let allowed = NEGLIGIBLE * UNIT * (k as f64 - angle).max(k as f64 * least_share);
            let mut sum = 0.0;
            for (norm, term) in norms.iter().rev().zip(&terms[TERMS + k - norms.len()..]) {
                sum += norm * term;
                *length += u8::from(sum > allowed);
            }
            if *length > 0 {
                (terms[TERMS + k], count) = (sum * inverse, k + 1);
            }
            (error, k) = (error + terms[TERMS + k] + NEGLIGIBLE, k + 1);
        }
        Some(Self { lengths, count, error })
    }
}

#[test]
fn what_is_left_out_of_a_scalar_equation_is_within_the_error() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let (size, ratio) = (3.0 * random.f64(), 0.25 * random.f64());
        let norms: [f64; TERMS] =
            std::array::from_fn(|j| size * ratio.powi(j as i32) * f64::from(random.bool()));
        let Majorant { lengths, count, error } = Majorant::new(&norms).unwrap();
        // Each term, and what it lacks. Those are tracked apart, so round-off cannot hide them.
        let mut terms = vec![(1.0, 0.0)];
        for k in 1..200 {
            let (mut kept, mut lost) = (0.0, 0.0);
            for (j, (norm, (own, lack))) in norms.iter().zip(terms.iter().rev()).enumerate() {
                let is_kept = k < count && j < usize::from(lengths[k]);
                kept += norm * own * f64::from(is_kept);
                lost += norm * (lack + own * f64::from(!is_kept));
            }
            terms.push((kept / k as f64, lost / k as f64));
        }
        assert!(terms.iter().map(|(own, lack)| own + lack / UNIT).sum::<f64>() <= error);
    }
}
