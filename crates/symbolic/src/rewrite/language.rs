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
        // (logarithm j k): the part of L_j of degree k. Its `factors` are as the `brackets`.
        "logarithm" = Logarithm([Id; 2]),
        "factors" = Factors([Id; 3]),
        // The parts of A_eff and of K of degree k.
        "effective" = Effective(Id),
        "kick" = Kick(Id),
        // (moving j k): the part of M_j of degree k, and the same without its term in K′.
        "moving" = Moving([Id; 2]),
        "turned" = Turned([Id; 2]),
        "kicks" = Kicks([Id; 3]),
        // The integral that has a phase in every term.
        "primitive" = Primitive(Id),
        // ∫₀ˣ of anything, of terms that all have E, and of terms that all lack it.
        "integral" = Integral(Id),
        "fast" = Fast(Id),
        "slow" = Slow(Id),

        // The generator, and the zero matrix.
        "A" = Generator,
        "nothing" = Nothing,
        // B_j/j!.
        "bernoulli" = Bernoulli(Id),
        // 1/j and 1/j!.
        "inverse" = Inverse(Id),
        "inverse-factorial" = InverseFactorial(Id),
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
        // Eᵐf → Eᵐf/m. In time, m stands for i times the rate of the whole phase.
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
