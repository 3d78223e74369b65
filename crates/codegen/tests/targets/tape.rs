//! Tapes agree with the polynomials that they were made from.

use epicycle_codegen::{Effort, Function, Series};
use epicycle_kernel::{Complex64, Expansion, Input};
use epicycle_symbolic::{Matrix, Orders, Polynomial, Problem, Variable};

use crate::cases;

/// Arbitrary values for the variables. An integral takes the value of its integrand.
struct Point {
    phase: Complex64,
}

impl Point {
    fn slow(function: usize, derivative: usize, at_start: bool) -> Complex64 {
        cases::value(7 * function + 2 * derivative + usize::from(at_start))
    }

    fn terms(&self, polynomial: &Polynomial) -> Vec<Complex64> {
        let variable = |variable: &Variable| match *variable {
            Variable::Phase => self.phase,
            Variable::Slow { function, derivative } => {
                Self::slow(function.into(), derivative.into(), false)
            }
            Variable::Start { function, derivative } => {
                Self::slow(function.into(), derivative.into(), true)
            }
            Variable::Integral(ref integral) => self.terms(integral.integrand()).iter().sum(),
            Variable::Symbol(_) => unreachable!(),
        };
        let term = |term: &epicycle_symbolic::Term| {
            let [re, im] = [&term.coefficient.re, &term.coefficient.im].map(|x| x.to_f64().value());
            let powers = term.monomial.factors().iter().map(|(x, power)| variable(x).powi(*power));
            Complex64::new(re, im) * powers.product::<Complex64>()
        };
        polynomial.terms().iter().map(term).collect()
    }

    fn matrices(&self, expansion: &Expansion) -> Vec<Complex64> {
        let input = |input: &Input, integrals: &[Complex64]| match *input {
            Input::Phase => self.phase,
            Input::InversePhase => self.phase.inv(),
            Input::Slow { function, derivative } => Self::slow(function, derivative, false),
            Input::Start { function, derivative } => Self::slow(function, derivative, true),
            Input::Integral(number) => integrals[number],
            Input::Symbol(_) => unreachable!(),
        };
        let mut integrals = Vec::new();
        for level in expansion.integrands() {
            integrals.extend(level.evaluate_with(|meaning| input(meaning, &integrals)));
        }
        let outputs = expansion.kernel().evaluate_with(|meaning| input(meaning, &integrals));
        expansion.matrices(&outputs, self.phase).concat()
    }
}

/// The error must be round-off in the series' own terms, however large or small E is.
#[track_caller]
fn assert_agrees(series: &Series, terms: &[Matrix]) {
    for size in [1.0, 1e15, 1e-15] {
        let point = Point { phase: Complex64::from_polar(size, 0.7) };
        let found = point.matrices(&series.tape());
        let entries: Vec<_> = terms.iter().flat_map(Matrix::entries).collect();
        assert_eq!(found.len(), entries.len());
        for (found, entry) in found.into_iter().zip(entries) {
            let terms = point.terms(entry);
            let error = (found - terms.iter().sum::<Complex64>()).norm();
            assert!(error <= 1e-13 * terms.iter().map(|term| term.norm()).sum::<f64>(), "{entry}");
        }
    }
}

#[test]
fn magnus_and_dyson_terms_are_right_for_any_generator() {
    let own = r#"
        rate = "omega"
        slow = ["a", "b"]
        generator = [["i*a", "b*E + a", "0"], ["a/3 - b/E^2", "0", "2*b*E + 2*a"], ["0", "i*b", "-i*a"]]
    "#;
    for (problem, magnus, order) in [(Problem::paper(), 7, 6), (Problem::parse(own).unwrap(), 3, 2)]
    {
        let orders = Orders::new(magnus, order).unwrap();
        let (magnus, dyson) = (problem.magnus(orders).unwrap(), problem.dyson(orders).unwrap());
        assert_agrees(&Series::magnus(&problem, &magnus, Effort::Quick).unwrap(), magnus.terms());
        assert_agrees(&Series::dyson(&problem, &dyson, Effort::Quick).unwrap(), dyson.terms());
    }
}

#[test]
fn the_traps_are_avoided() {
    let (traps, expected) = cases::traps();
    assert_eq!(traps.tape().evaluate_with(cases::symbol), expected);
}

#[test]
fn the_papers_outputs_are_its_fs_even_where_they_vanish() {
    for order in [0, 4] {
        let tape = cases::magnus(&Problem::paper(), 3, order).tape();
        assert_eq!(tape.kernel().outputs(), ["1+", "1-", "2z", "3+", "3-"]);
        let at_rest =
            |input: &Input| f64::from(matches!(input, Input::Phase | Input::InversePhase)).into();
        assert_eq!(tape.kernel().evaluate_with(at_rest), [Complex64::ZERO; 5]);
    }
}

#[test]
fn a_coefficient_beyond_f64_is_refused() {
    for coupling in ["1e200", "1e-200"] {
        let text = format!(
            "rate = 'w'\nslow = ['a']\ngenerator = [['0', '{coupling}*a*E'], ['{coupling}*a/E', '0']]"
        );
        let problem = Problem::parse(&text).unwrap();
        let derived = problem.magnus(Orders::new(2, 2).unwrap()).unwrap();
        let error = Series::magnus(&problem, &derived, Effort::Quick).unwrap_err();
        assert!(error.to_string().contains("too large or too small"));
    }
}

#[test]
fn a_name_that_is_no_identifier_is_refused() {
    let control = Function::control(Effort::Quick);
    for name in ["", "2x", "a b", "a__b", "_a", "Ω", "a;b", "../a"] {
        assert!(control.rust(name).is_err() && control.c(name).is_err(), "{name}");
    }
}
