//! The whole method, as rewrite rules. Everything else in this crate is arithmetic or printing.
//!
//! The problem is dΦ/dx = A·Φ, where the entries of A are slow functions times powers of E = eˣ.
//! With several phases, read t for x, any product of phases for Eᵐ, and i times its rate for m.
//! Each rule reads `name; left => right if condition`, and a name with `?` matches any term.
//! [`Node`](crate::rewrite::Node) says what each operator means.

use egg::rewrite as rule;

use crate::rewrite::{Clock, Rule, known, nonzero, zero};

/// Ω′ = Σⱼ (Bⱼ/j!) adʲ_Ω A in Horner's form: Ω′ = H₀, with Hⱼ = (Bⱼ/j!)·A + [Ω, Hⱼ₊₁].
///
/// `(horner j k)` is the part of Hⱼ of degree k in A. It still has j commutators to pass, and
/// each raises the order, so `(truncate j …)` drops what could no longer matter.
#[rustfmt::skip]
pub(crate) fn magnus<C: Clock>() -> Vec<Rule<C>> { vec![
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
pub(crate) fn dyson<C: Clock>() -> Vec<Rule<C>> { vec![
    rule!("first-dyson"; "(dyson 1)"  => "(integral A)"),
    rule!("dyson";       "(dyson ?k)" => "(integral (truncate 0 (product A (dyson (- ?k 1)))))"
        if nonzero("(- ?k 1)")),
]}

/// ΣΩₖ = log(1 + P) = L₁, with Lⱼ = P/j − P·Lⱼ₊₁.
///
/// With several phases the Magnus recursion would divide by rates that cancel in the end, and vanish
/// for equally spaced levels. The Dyson terms never hold those.
#[rustfmt::skip]
pub(crate) fn logarithm<C: Clock>() -> Vec<Rule<C>> { vec![
    rule!("omega";           "(omega ?k)"       => "(logarithm 1 ?k)"),
    rule!("first-logarithm"; "(logarithm ?j 1)" => "(* (inverse ?j) (dyson 1))"),
    rule!("logarithm";       "(logarithm ?j ?k)"
        => "(- (* (inverse ?j) (dyson ?k)) (truncate 1 (factors (+ ?j 1) 1 (- ?k 1))))"
        if nonzero("(- ?k 1)")),
    rule!("factor"; "(factors ?j ?m ?n)"
        => "(+ (product (dyson ?m) (logarithm ?j ?n)) (factors ?j (+ ?m 1) (- ?n 1)))"
        if nonzero("(- ?n 1)")),
    rule!("last-factor"; "(factors ?j ?m 1)" => "(product (dyson ?m) (logarithm ?j 1))"),
]}

/// Φ = e^K·Ψ turns A into A_eff = e^−K·(A − d/dx)·e^K = M₀, with Mⱼ = A/j! − K′/(j + 1)! − [K, Mⱼ₊₁].
///
/// Degree by degree, K′ takes all terms of M₀ + K′ that have a phase, and A_eff keeps the rest.
#[rustfmt::skip]
pub(crate) fn effective<C: Clock>() -> Vec<Rule<C>> { vec![
    rule!("effective";    "(effective ?k)" => "(secular (turned 0 ?k))"),
    rule!("kick";         "(kick ?k)"      => "(primitive (oscillating (turned 0 ?k)))"),
    rule!("first-turned"; "(turned ?j 1)"  => "(* (inverse-factorial ?j) A)"),
    rule!("turned";       "(turned ?j ?k)" => "(- nothing (truncate ?j (kicks (+ ?j 1) 1 (- ?k 1))))"
        if nonzero("(- ?k 1)")),
    rule!("moving"; "(moving ?j ?k)"
        => "(- (turned ?j ?k) (* (inverse-factorial (+ ?j 1)) (oscillating (turned 0 ?k))))"),
    rule!("kicks"; "(kicks ?j ?m ?n)"
        => "(+ (bracket (kick ?m) (moving ?j ?n)) (kicks ?j (+ ?m 1) (- ?n 1)))"
        if nonzero("(- ?n 1)")),
    rule!("last-kick"; "(kicks ?j ?m 1)" => "(bracket (kick ?m) (moving ?j 1))"),

    // By parts as below, but with no constant of integration.
    rule!("primitive"; "(primitive ?f)" => "(- (over-m ?f) (primitive (d (over-m ?f))))"
        if nonzero("?f")),
    rule!("no-primitive"; "(primitive ?f)" => "nothing" if zero("?f")),
]}

/// ∫₀ˣ, by parts. Each step is the identity ∫f = [P] + ∫(f − P′) for a well-chosen P.
#[rustfmt::skip]
pub(crate) fn integration<C: Clock>() -> Vec<Rule<C>> { vec![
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
