//! The Magnus terms against the logarithm of the closed form, and the paper's known figures.

use epicycle_symbolic::paper::Component;
use epicycle_symbolic::{Coefficient, Matrix, Polynomial, Problem, Variable};

use crate::{orders, problem};

/// Σ cₙ·`small`ⁿ through `order`, where c₀ = 1 and `ratio` gives cₙ/cₙ₋₁.
fn power_series(small: &Polynomial, order: i32, ratio: impl Fn(i64) -> Coefficient) -> Polynomial {
    let next = |(n, term): &(i64, Polynomial)| {
        Some((n + 1, term.times_through(small, order).scaled(&ratio(n + 1))))
    };
    let terms = std::iter::successors(Some((0, Polynomial::one())), next).map(|(_, term)| term);
    terms.take_while(|term| !term.is_zero()).sum()
}

fn closed_flow(problem: &Problem, order: i32) -> Matrix {
    let form = problem.closed_form(order as usize).unwrap();
    let (one, zero) = (Polynomial::one, Polynomial::default);
    let phase = |power| Polynomial::power(Variable::Phase, power);
    let secular = form.density.integral(order).unwrap();
    let exp = |sign: i64| power_series(&secular, order, |n| Coefficient::ratio(sign, n as u64));
    let product = form.p.times_through(&form.q, order);
    let norm = power_series(&product, order, |n| Coefficient::ratio(2 * n - 1, 2 * n as u64));
    let norms = norm.times_through(&norm.at_start(), order);
    // diag(√E, 1/√E) has been moved through U(t), where it cancels exp(−xσz/2).
    let now = Matrix::from_rows([[one(), &form.q * &phase(1)], [&form.p * &phase(-1), one()]]);
    let middle = Matrix::from_rows([[exp(1), zero()], [zero(), exp(-1)]]);
    let start = Matrix::from_rows([[one(), -&form.q.at_start()], [-&form.p.at_start(), one()]]);
    let flow = now.times_through(&middle, order).times_through(&start, order);
    flow.map(|entry| entry.times_through(&norms, order))
}

/// For det Φ = 1 and c = tr Φ/2, log Φ = (Φ − c)·arcosh c/√(c² − 1).
fn logarithm(flow: &Matrix, order: i32) -> Matrix {
    let half_trace = (&flow[(0, 0)] + &flow[(1, 1)]).scaled(&Coefficient::ratio(1, 2));
    let excess = &half_trace - &Polynomial::one();
    let factor = power_series(&excess, order, |n| Coefficient::ratio(-n, 2 * n as u64 + 1));
    let traceless = flow - &Matrix::identity(2).map(|entry| entry * &half_trace);
    traceless.map(|entry| entry.times_through(&factor, order))
}

fn assert_routes_agree(problem: &Problem, order: usize) {
    let expected = logarithm(&closed_flow(problem, order as i32), order as i32);
    let magnus = problem.magnus(orders(2 * order + 1, order)).unwrap();
    assert!(!magnus.terms()[order].entries().iter().all(Polynomial::is_zero));
    for (k, term) in (1..).zip(magnus.terms()) {
        let part = expected.map(|entry| entry.filtered(|monomial| monomial.degree() == k));
        assert!(term.map(Polynomial::split_integrals) == part, "Ω_{k} differs");
    }
}

#[test]
fn magnus_terms_are_the_logarithm_of_the_closed_form_through_order_10() {
    assert_routes_agree(&Problem::paper(), 10);
}

#[test]
fn the_routes_agree_for_two_complex_couplings() {
    assert_routes_agree(
        &problem("['a', 'b']", "[['0', '(a + i*b/3)*E'], ['(0.1*a - b)/E', '0']]"),
        5,
    );
}

#[test]
fn the_routes_agree_where_numerators_outgrow_128_bits() {
    let generator = "[['0', '(10^30 + 7)/3^50*a*E'], ['-(2^70 + 1)*a/E', '0']]";
    assert_routes_agree(&problem("['a']", generator), 6);
}

#[test]
fn term_counts_are_those_that_form_finds() {
    let counts = |magnus, order| -> Vec<usize> {
        let expansion = Problem::paper().magnus(orders(magnus, order)).unwrap();
        let components = Component::all(magnus).into_iter().filter(|f| f.axis != '-');
        components.map(|f| f.series(&expansion).terms().len()).collect()
    };
    assert_eq!(counts(8, 4), [8, 16, 24, 15, 12, 2, 0, 0]);
    assert_eq!(counts(16, 8).iter().sum::<usize>(), 1_990);
    assert_eq!(counts(24, 12).iter().sum::<usize>(), 27_519);
}

#[test]
fn a_term_does_not_depend_on_how_many_follow_it() {
    let [few, many] =
        [orders(4, 8), orders(9, 9)].map(|orders| Problem::paper().magnus(orders).unwrap());
    for (short, long) in few.terms().iter().zip(many.terms()) {
        assert!(*short == long.map(|entry| entry.truncated(8)));
    }
}

#[test]
fn omissions_name_the_first_term_and_its_order() {
    let omission = |magnus, order| {
        let omission = Problem::paper().omission(orders(magnus, order)).unwrap();
        omission.map(|omission| (omission.magnus, omission.order))
    };
    assert_eq!(omission(4, 4), Some((5, 3)));
    assert_eq!(omission(5, 4), Some((6, 4)));
    assert_eq!(omission(6, 4), None);
    assert_eq!(omission(4, 2), None);
}
