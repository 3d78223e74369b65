//! Integration by parts where there is no E: what can be integrated, and what must be named.
//!
//! A product of vₙ that cannot be lowered is a *letter*. The integrals ∫ letter × integrals that
//! cannot be unnested correspond to the Lyndon words in those letters. By Radford's theorem these
//! generate all iterated integrals freely under the shuffle product, so the form is canonical.

use super::alphabet::Alphabet;
use super::block::Image;
use super::key::Parts;

impl Alphabet {
    /// For vₙ·vₙ₋₁ᵖ·rest, with everything in the rest below vₙ₋₁, gives vₙ₋₁ᵖ⁺¹·rest/(p + 1).
    pub(super) fn lowered(&mut self, parts: Parts) -> Option<Image> {
        let factors = self.factors(parts.now);
        let (&(highest, 1), rest) = factors.split_last()? else { return None };
        let below = self.antiderivative(highest)?;
        let power = match rest.last() {
            Some(&(next, _)) if next > below => return None,
            Some(&(next, power)) if next == below => power,
            _ => 0,
        };
        let now = parts.now / self.prime(highest) * self.prime(below);
        Some(Image { parts: Parts { now, ..parts }, numerator: 1, denominator: power + 1 })
    }

    /// For dJ·Jᵖ·rest, with the integrals in the rest below J, gives Jᵖ⁺¹·rest/(p + 1).
    ///
    /// J is the first Lyndon factor of the monomial's word. If it is the whole word, the integral
    /// is a variable in its own right and there is nothing to unnest.
    pub(super) fn unnested(&mut self, parts: Parts) -> Option<Image> {
        let mut word = vec![self.letter(parts.now)];
        let mut inside = 1;
        for integral in self.by_descending_word(parts.integrals) {
            if *self.word(integral) <= word {
                let integral =
                    self.integral(Parts { now: parts.now, integrals: inside, ..Parts::ONE });
                let integrals = (parts.integrals / inside).saturating_mul(integral);
                let powers = std::iter::successors(Some(integrals), |rest| Some(rest / integral));
                let power = powers.take_while(|rest| rest.is_multiple_of(integral)).count() as u32;
                let parts = Parts { now: 1, integrals, ..parts };
                return Some(Image { parts, numerator: 1, denominator: power });
            }
            word.extend_from_slice(self.word(integral));
            inside *= self.prime(integral);
        }
        None
    }

    /// The integral of a monomial that can be neither lowered nor unnested.
    pub(super) fn named(&mut self, parts: Parts) -> Image {
        let integrals = self.integral(Parts { start: 1, ..parts });
        Image { parts: Parts { now: 1, integrals, ..parts }, numerator: 1, denominator: 1 }
    }
}
