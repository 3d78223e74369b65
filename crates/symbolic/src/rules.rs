//! The whole method, as rewrite rules. Everything else in this crate is arithmetic or printing.
//!
//! The problem is dΦ/dx = A·Φ, where the entries of A are slow functions times powers of E = eˣ.
//! Each rule reads `name; left => right if condition`, and a name with `?` matches any term.
//! [`Node`](crate::rewrite::Node) says what each operator means.

use egg::rewrite as rule;

use crate::rewrite::{Rule, known, nonzero, zero};

/// Ω′ = Σⱼ (Bⱼ/j!) adʲ_Ω A in Horner's form: Ω′ = H₀, with Hⱼ = (Bⱼ/j!)·A + [Ω, Hⱼ₊₁].
///
/// `(horner j k)` is the part of Hⱼ of degree k in A. It still has j commutators to pass, and
/// each raises the order, so `(truncate j …)` drops what could no longer matter.
#[rustfmt::skip]
pub(crate) fn magnus() -> Vec<Rule> { vec![
    rule!("magnus";     "(omega ?k)"      => "(integral (horner 0 ?k))"),
    rule!("bernoulli";  "(horner ?j 1)"   => "(* (bernoulli ?j) A)"),
    rule!("horner";     "(horner ?j ?k)"  => "(truncate ?j (brackets (+ ?j 1) 1 (- ?k 1)))"
        if nonzero("(- ?k 1)")),
    rule!("commutator"; "(brackets ?j ?m ?n)"
        => "(+ (bracket (omega ?m) (horner ?j ?n)) (brackets ?j (+ ?m 1) (- ?n 1)))"
        if nonzero("(- ?n 1)")),
    rule!("last-commutator"; "(brackets ?j ?m 1)" => "(bracket (omega ?m) (horner ?j 1))"),
]}

/// Φ = 1 + Σₖ Pₖ, with Pₖ = ∫A·Pₖ₋₁.
#[rustfmt::skip]
pub(crate) fn dyson() -> Vec<Rule> { vec![
    rule!("first-dyson"; "(dyson 1)"  => "(integral A)"),
    rule!("dyson";       "(dyson ?k)" => "(integral (truncate 0 (product A (dyson (- ?k 1)))))"
        if nonzero("(- ?k 1)")),
]}

/// ∫₀ˣ, by parts. Each step is the identity ∫f = [P] + ∫(f − P′) for a well-chosen P.
#[rustfmt::skip]
pub(crate) fn integration() -> Vec<Rule> { vec![
    rule!("split"; "(integral ?f)" => "(+ (fast (oscillating ?f)) (slow (secular ?f)))"
        if known("?f")),

    // ∫Eᵐf = [Eᵐf/m] − ∫Eᵐf′/m. Each derivative raises the order, until nothing is left.
    rule!("by-parts"; "(fast ?f)" => "(- (ends (over-m ?f)) (fast (d (over-m ?f))))"
        if nonzero("?f")),
    rule!("past-the-order"; "(fast ?f)" => "nothing" if zero("?f")),

    // Without E: ∫v₀v₂ = [v₀v₁] − ∫v₁², while a term is linear in its highest derivative.
    rule!("lower"; "(slow ?f)" => "(+ (ends (lowered ?f)) (slow (- ?f (d (lowered ?f)))))"
        if nonzero("(lowered ?f)")),
    // Then ∫I·dJ = I·J − ∫J·dI, with I and J in a fixed order.
    rule!("unnest"; "(slow ?f)" => "(+ (unnested ?f) (slow (- ?f (d (unnested ?f)))))"
        if zero("(lowered ?f)") if nonzero("(unnested ?f)")),
    // What is left is unique, and each of its terms is a variable of the result.
    rule!("name"; "(slow ?f)" => "(named ?f)"
        if zero("(lowered ?f)") if zero("(unnested ?f)")),
]}
