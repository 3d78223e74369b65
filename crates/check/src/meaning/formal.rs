//! The identities of the Magnus expansion that hold before any integral is expanded.

use epicycle_symbolic::Coefficient;

use super::reference::{coefficient_place, pauli};
use crate::algebra::{Atom, Basis, Outcome, Quantity, Value};
use crate::limits;

/// Ω_k with its f's as symbols.
pub(super) fn in_symbols(k: i32) -> Value {
    let mut sum = Value::default();
    for axis in ['z', '+', '-'] {
        let Some((_, factor)) = coefficient_place(k, axis) else { continue };
        let symbol = Value::now(Quantity::Magnus(k as u16, pauli(axis)), 1);
        sum += &symbol.scaled(&Coefficient::ratio(factor.signum(), factor.unsigned_abs()))
            * &pauli(axis).into();
    }
    sum
}

/// Ω_k, or D_I for k = 0, as a matrix about which nothing is known.
pub(super) fn letter(k: i32) -> Value {
    Basis::Word([k as u8].into()).into()
}

/// Σ εᵏΩ_k through degree `n`, with ε = 1 unless it is `counted`.
fn exponent(n: i32, counted: bool, omega: fn(i32) -> Value) -> Value {
    let mut sum = Value::default().cut_at(Some(n + 1));
    for k in 1..=n {
        sum += &omega(k) * &Value::power_of(Atom::Epsilon, if counted { k } else { 0 });
    }
    sum
}

/// exp Σ εᵏΩ_k through degree `n`.
pub(super) fn exponential(n: i32, counted: bool, omega: fn(i32) -> Value) -> Value {
    let exponent = exponent(n, counted, omega);
    let horner =
        |sum: Value, j| &Value::one() + &(&exponent * &sum).scaled(&Coefficient::ratio(1, j));
    (1..=n as u64).rev().fold(Value::one(), horner).cut_at(Some(n + 1))
}

/// Ω_k as the part of degree k in ∫Ω̇, where D_I = Σⱼ adʲ_Ω(Ω̇)/(j + 1)! is solved for Ω̇.
pub(super) fn recursion(k: i32) -> Outcome {
    if k > limits::WORD {
        return Err(format!("the recursion for Ω_{k} is past the limit of {}", limits::WORD));
    }
    let omega = exponent(k, false, letter);
    let mut rate = Value::default();
    // Each round makes one more degree right.
    for degree in 1..=k {
        let (mut nested, mut next) = (rate, letter(0));
        for j in 2..=degree as u64 {
            let commutator = &(&omega * &nested) - &(&nested * &omega);
            nested = commutator.scaled(&Coefficient::ratio(1, j)).cut_at(Some(degree + 1));
            next = &next - &nested;
        }
        rate = next.taken_as_exact();
    }
    Ok(&rate.filtered(|word| word.order() == k) * &Value::power_of(Atom::IntegralSign, 1))
}
