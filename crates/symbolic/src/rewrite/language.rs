//! The operators that the rules are written in.

use egg::{Id, define_language};

define_language! {
    /// A node of the e-graph. The first group is rewritten by rules, and the rest is folded.
    pub(crate) enum Node {
        // Ω_k, and the Dyson term P_k.
        "omega" = Omega(Id),
        "dyson" = Dyson(Id),
        // (horner j k): the part of H_j of degree k.
        "horner" = Horner([Id; 2]),
        // (brackets j m n): [Ω_m, H_j,n] + [Ω_m+1, H_j,n−1] + … + [Ω_m+n−1, H_j,1].
        "brackets" = Brackets([Id; 3]),
        // ∫₀ˣ of anything, of terms that all have E, and of terms that all lack it.
        "integral" = Integral(Id),
        "fast" = Fast(Id),
        "slow" = Slow(Id),

        // The generator, and the zero matrix.
        "A" = Generator,
        "nothing" = Nothing,
        // B_j/j!.
        "bernoulli" = Bernoulli(Id),
        "+" = Add([Id; 2]),
        "-" = Subtract([Id; 2]),
        "*" = Scale([Id; 2]),
        // [X, Y] and X·Y. They are multiplied out by the `truncate` above them.
        "bracket" = Bracket([Id; 2]),
        "product" = Product([Id; 2]),
        // (truncate j X): the terms of X that can reach the order after j more commutators.
        "truncate" = Truncate([Id; 2]),
        // The terms with E, and those without.
        "oscillating" = Oscillating(Id),
        "secular" = Secular(Id),
        // Eᵐf → Eᵐf/m.
        "over-m" = OverHarmonic(Id),
        // Eᵐf → Eᵐf′.
        "d" = Derivative(Id),
        // The value at x less the value at 0.
        "ends" = Ends(Id),
        // vₙ·vₙ₋₁ᵖ → vₙ₋₁ᵖ⁺¹/(p + 1), in the terms where vₙ is the highest derivative.
        "lowered" = Lowered(Id),
        // dJ·Jᵖ → Jᵖ⁺¹/(p + 1), in the terms where J is the highest integral.
        "unnested" = Unnested(Id),
        // f → the variable that stands for ∫f.
        "named" = Named(Id),
        Index(i32),
    }
}
