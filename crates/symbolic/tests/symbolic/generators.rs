//! Users' own generators.

use epicycle_symbolic::{Coefficient, Matrix, Polynomial, Problem, Variable, paper};
use fastrand::Rng;

use crate::{example, orders, problem};

fn random(rng: &mut Rng, dimension: usize, secular: bool) -> Problem {
    let term = |rng: &mut Rng| {
        let harmonic = if secular { rng.i32(-1..3) } else { rng.choice([-2, -1, 1, 3]).unwrap() };
        let number = rng.choice(["0", "1", "-2", "i/3", "(0.5 - i)"]).unwrap();
        format!("{number}*{}*E^{harmonic}", rng.choice(["a", "b"]).unwrap())
    };
    let mut row =
        |_| (0..dimension).map(|_| format!("{} + {}", term(rng), term(rng))).collect::<Vec<_>>();
    problem("['a', 'b']", &format!("{:?}", (0..dimension).map(&mut row).collect::<Vec<_>>()))
}

/// exp ΣΩ_k must solve dΦ/dx = AΦ with Φ(0) = 1, degree by degree, and equal the Dyson series.
fn assert_solves_its_equation(problem: &Problem, magnus: usize, order: usize) {
    let split = |terms: &[Matrix]| -> Vec<Matrix> {
        terms.iter().map(|term| term.map(Polynomial::split_integrals)).collect()
    };
    let dyson = split(problem.dyson(orders(magnus, order)).unwrap().terms());
    let magnus = split(problem.magnus(orders(magnus, order)).unwrap().terms());
    let order = order as i32;
    let parts = paper::exponential(&magnus, order);
    assert!(parts[1..] == dyson);
    // At order N + 1 only the terms without E are integrated, so only they must match.
    let settled = |series: &Polynomial| {
        series.filtered(|m| m.order() <= order + i32::from(m.power_of(&Variable::Phase) == 0))
    };
    for [lower, part] in parts.array_windows() {
        let slope = problem.generator().times_through(lower, order + 1);
        assert!(part.map(|entry| settled(&entry.derivative())) == slope.map(settled));
        assert!(part.entries().iter().all(|entry| entry.at_start().is_zero()));
    }
}

#[test]
fn random_generators_solve_their_equations() {
    let mut rng = Rng::with_seed(3);
    for (dimension, magnus, order) in [(1, 3, 4), (2, 4, 3), (2, 3, 4), (3, 3, 3), (6, 2, 2)] {
        for secular in [false, true] {
            assert_solves_its_equation(&random(&mut rng, dimension, secular), magnus, order);
        }
    }
}

#[test]
fn the_shipped_generators_solve_their_equations() {
    assert_solves_its_equation(&Problem::paper(), 8, 8);
    for (name, _) in epicycle_derivations::EXAMPLES {
        assert_solves_its_equation(&example(name), 5, 3);
    }
    assert_solves_its_equation(&example("driven-qubit"), 6, 0);
}

#[test]
fn many_slow_functions_reach_a_high_degree() {
    let unused = (0..28).map(|n| format!("s{n}"));
    let slow = format!("{:?}", Vec::from_iter(unused.chain(["a".to_owned(), "b".to_owned()])));
    assert_solves_its_equation(&problem(&slow, "[['0', 'a*E'], ['b/E', '0']]"), 7, 7);
}

/// A problem that lists the 64 names `s0` to `s63`.
fn with_all_names(generator: &str) -> Problem {
    problem(&format!("{:?}", Vec::from_iter((0..64).map(|n| format!("s{n}")))), generator)
}

#[test]
fn the_place_of_a_function_among_the_names_does_not_matter() {
    let first = Problem::paper().magnus(orders(8, 8)).unwrap();
    for place in [0, 31, 63] {
        let problem = with_all_names(&format!("[['0', 's{place}*E'], ['-s{place}/E', '0']]"));
        let derived = problem.magnus(orders(8, 8)).unwrap();
        for (own, expected) in derived.terms().iter().zip(first.terms()) {
            for (own, expected) in own.entries().iter().zip(expected.entries()) {
                let renamed = own.to_string().replace(&format!("[{place}]"), "");
                assert!(renamed == expected.to_string(), "s{place}");
            }
        }
    }
    assert_solves_its_equation(&with_all_names("[['s40', 's63*E'], ['s7/E', '0']]"), 4, 3);
}

#[test]
fn a_key_that_overflows_is_named_with_orders_that_fit() {
    // A third mode keeps all the other functions in use, and adds few terms.
    let others = Vec::from_iter((0..63).map(|n| format!("s{n}"))).join(" + ");
    let problem = with_all_names(&format!(
        "[['0', 's63*E', '0'], ['-s63/E', '0', '0'], ['0', '0', '({others})*E']]"
    ));
    let error = problem.magnus(orders(8, 8)).unwrap_err().to_string();
    assert!(error.contains("overflows its key") && !error.contains("budget"), "{error}");
    let (_, advice) = error.split_once("; ").unwrap();
    let fitting: Vec<usize> = advice.split(' ').filter_map(|word| word.parse().ok()).collect();
    problem.magnus(orders(fitting[0], fitting[1])).unwrap();
}

#[test]
fn the_trimer_is_the_papers_problem_at_spin_one() {
    let [dimer, trimer] =
        [Problem::paper(), example("trimer")].map(|p| p.magnus(orders(7, 7)).unwrap());
    for (half, one) in dimer.terms().iter().zip(trimer.terms()) {
        let times = |place, factor: i64| half[place].scaled(&factor.into());
        let (z, plus, minus, zero) = ((0, 0), (0, 1), (1, 0), Polynomial::default);
        let expected = Matrix::from_rows([
            [times(z, 2), times(plus, 2), zero()],
            [times(minus, 1), zero(), times(plus, 1)],
            [zero(), times(minus, 2), times(z, -2)],
        ]);
        assert!(*one == expected);
    }
}

#[test]
fn the_second_term_of_the_driven_qubit_holds_the_bloch_siegert_shift() {
    let expansion = example("driven-qubit").magnus(orders(2, 1)).unwrap();
    let secular = expansion.terms()[1][(0, 0)].filtered(|monomial| monomial.factors().len() == 1);
    // A shift δ = Ω²/(4ω) adds −(i/2)∫δ dt to this entry, and ∫Ω²/ω dt = i∫v² dx.
    let square = Polynomial::power(Variable::Slow { function: 0, derivative: 0 }, 2);
    assert_eq!(secular, square.integral(1).unwrap().scaled(&Coefficient::ratio(1, 8)));
}

#[test]
fn equal_generators_give_equal_results_however_they_are_written() {
    let plain = problem("['a', 'b']", "[['a', 'b*E/10'], ['a/E + b', '0']]");
    let odd = problem("['a', 'b']", "[['a*E**0', '0.1*E*b'], ['(b*E + a)*E^-1', 0]]");
    assert_eq!(plain.magnus(orders(4, 2)), odd.magnus(orders(4, 2)));
}

#[test]
fn work_past_the_budget_is_refused_with_orders_that_fit() {
    let error =
        random(&mut Rng::with_seed(4), 4, true).magnus(orders(4, 20)).unwrap_err().to_string();
    assert!(error.contains("outgrow the budget") && error.contains("would fit"), "{error}");
}
