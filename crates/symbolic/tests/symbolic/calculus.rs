//! Integration by parts: right, and canonical.

use epicycle_symbolic::{Coefficient, Monomial, Polynomial, Term, Variable};
use fastrand::Rng;

const ORDER: i32 = 9;

fn slow(function: u16, derivative: u16) -> Polynomial {
    Variable::Slow { function, derivative }.into()
}

fn integral(integrand: &Polynomial) -> Polynomial {
    integrand.integral(ORDER).unwrap()
}

/// Terms in two slow functions, which hold integrals nested up to `depth`.
fn random(rng: &mut Rng, depth: usize) -> Polynomial {
    let term = |rng: &mut Rng| {
        let factor = |rng: &mut Rng| {
            (Variable::Slow { function: rng.u16(..2), derivative: rng.u16(..3) }, 1)
        };
        let mut factors: Vec<_> = (0..rng.usize(1..3)).map(|_| factor(rng)).collect();
        factors.push((Variable::Phase, if rng.u8(..4) == 0 { rng.i32(-3..3) } else { 0 }));
        let coefficient = Coefficient { re: rng.i8(-3..4).into(), im: rng.i8(0..2).into() };
        let term =
            Polynomial::from_iter([Term { monomial: Monomial::from_iter(factors), coefficient }]);
        if depth == 0 {
            term
        } else {
            term.times_through(&integral(&random(rng, depth - 1)), ORDER)
        }
    };
    (0..2).map(|_| term(rng)).sum()
}

#[test]
fn the_derivative_of_an_integral_is_its_integrand() {
    let mut rng = Rng::with_seed(1);
    for round in 0..60 {
        let integrand = random(&mut rng, round % 3);
        let integral = integral(&integrand);
        assert_eq!(integral.derivative().truncated(ORDER), integrand.truncated(ORDER));
        assert!(integral.at_start().is_zero());
    }
}

#[test]
fn the_integral_of_a_derivative_leaves_no_new_integral() {
    let mut rng = Rng::with_seed(2);
    for round in 0..60 {
        let [a, b, c] =
            [round % 2, 0, round % 3 / 2].map(|depth| integral(&random(&mut rng, depth)));
        let product = a.times_through(&b, ORDER).times_through(&c, ORDER);
        assert_eq!(integral(&product.derivative()), product);
    }
}

#[test]
fn iterated_integrals_shuffle() {
    let (a, b, c) = (slow(0, 0), slow(1, 0), &slow(0, 1) * &slow(0, 1));
    let word = |letters: &[&Polynomial]| {
        letters.iter().rev().fold(Polynomial::one(), |inner, letter| integral(&(*letter * &inner)))
    };
    let shuffles: Polynomial =
        [[&a, &b, &c], [&a, &c, &b], [&c, &a, &b]].iter().map(|w| word(w)).sum();
    assert_eq!(&word(&[&a, &b]) * &word(&[&c]), shuffles);
    assert_eq!(word(&[&a, &a, &a]), word(&[&a]).pow(3).scaled(&Coefficient::ratio(1, 6)));
}

#[test]
fn integrands_outside_the_algebra_are_refused() {
    let inverse = Polynomial::power(Variable::Slow { function: 0, derivative: 0 }, -1);
    assert!(inverse.integral(4).unwrap_err().to_string().contains("divides by a slow function"));
    assert!(Polynomial::one().integral(4).unwrap_err().to_string().contains("neither a phase"));
}

#[test]
fn any_function_integrates_as_far_as_the_first() {
    let power = slow(u16::MAX, 0).pow(ORDER as u32);
    assert_eq!(integral(&power.derivative()), &power - &power.at_start());
}

#[test]
fn an_integrand_that_overflows_its_key_says_so() {
    let error = Polynomial::power(Variable::Phase, 1 << 20).integral(1).unwrap_err().to_string();
    assert!(error.contains("overflows its key"), "{error}");
}
