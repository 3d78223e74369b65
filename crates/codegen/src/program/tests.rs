//! Optimised programs are expanded again, exactly, and compared with their sources.

use std::collections::BTreeSet;

use epicycle_kernel::machine::Operation;
use epicycle_symbolic::{Coefficient, Matrix, Orders, Problem, Term, Variable};

use super::*;
use crate::Effort;

/// Without a search, and with a short one.
const MOVES: [u64; 2] = [0, 20_000];

fn variable(input: &Input, integrals: &[Integral]) -> Polynomial {
    let variable = match *input {
        Input::Phase => Variable::Phase,
        Input::InversePhase => return Polynomial::power(Variable::Phase, -1),
        Input::Slow { function, derivative } => {
            Variable::Slow { function: function as u16, derivative: derivative as u16 }
        }
        Input::Start { function, derivative } => {
            Variable::Start { function: function as u16, derivative: derivative as u16 }
        }
        Input::Integral(number) => Variable::Integral(integrals[number].clone()),
        Input::Symbol(ref name) => match name.strip_prefix("1/") {
            Some(name) => return Polynomial::power(Variable::symbol(name), -1),
            None => Variable::symbol(name),
        },
    };
    variable.into()
}

/// The real and imaginary parts of terms that are not zero.
fn size(polynomial: &Polynomial) -> usize {
    let parts = polynomial.terms().iter().flat_map(|t| [&t.coefficient.re, &t.coefficient.im]);
    parts.filter(|part| !part.is_zero()).count()
}

/// Terms that met could cancel, and lose digits that the series itself would keep.
fn sum_apart(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let sum = a + b;
    assert_eq!(size(&sum), size(a) + size(b), "terms meet in a sum");
    sum
}

fn product_apart(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let product = a * b;
    assert_eq!(size(&product), size(a) * size(b), "terms meet in a product");
    product
}

fn execute(instructions: &[Instruction<RBig>], slots: &mut [Polynomial]) {
    for Instruction { target, operation } in instructions {
        let at = |slot: &u32| &slots[*slot as usize];
        slots[*target as usize] = match operation {
            Operation::Add(a, b) => sum_apart(at(a), at(b)),
            Operation::Sub(a, b) => sum_apart(at(a), &-at(b)),
            Operation::Mul(a, b) => product_apart(at(a), at(b)),
            Operation::AddProduct(a, b, c) => sum_apart(at(a), &product_apart(at(b), at(c))),
            Operation::SubProduct(a, b, c) => sum_apart(at(a), &-&product_apart(at(b), at(c))),
            Operation::Scale(k, a) => at(a).scaled(&k.clone().into()),
            Operation::AddScaled(a, k, b) => sum_apart(at(a), &at(b).scaled(&k.clone().into())),
            Operation::TimesI(a) => at(a).scaled(&Coefficient::I),
        };
    }
}

#[track_caller]
fn assert_expands_back(sources: &[Polynomial], moves: u64) {
    let integrals =
        Vec::from_iter(sources.iter().flat_map(Polynomial::integrals).collect::<BTreeSet<_>>());
    let named: Vec<_> = sources.iter().map(|source| (String::new(), source)).collect();
    let program = Program::new(&named, &integrals, moves);
    let (prepare, run) = program.instructions.split_at(program.prepared);

    // As in a batch: `prepare` sees only t = 0, and `run` is repeated without it.
    let mut slots = vec![Polynomial::from(Variable::symbol("unset")); program.slots];
    let one = program.inputs.len();
    slots[one] = Polynomial::one();
    for (section, at_start) in [(prepare, true), (run, false), (run, false)] {
        for (slot, input) in slots.iter_mut().zip(&program.inputs) {
            if matches!(input, Input::Start { .. }) == at_start {
                *slot = variable(input, &integrals);
            }
        }
        execute(section, &mut slots);
        assert!(at_start || slots[one + 1..][..sources.len()] == *sources, "the value changed");
    }
}

fn entries(terms: &[Matrix]) -> Vec<Polynomial> {
    terms.iter().flat_map(Matrix::entries).cloned().collect()
}

#[test]
fn the_papers_series_expand_back() {
    let problem = Problem::paper();
    for (order, moves) in [
        (0, Effort::Thorough.moves()),
        (4, Effort::Thorough.moves()),
        (8, Effort::Thorough.moves()),
        (10, 0),
    ] {
        let orders = Orders::new(order.max(1), order).unwrap();
        assert_expands_back(&entries(problem.magnus(orders).unwrap().terms()), moves);
    }
    assert_expands_back(
        &entries(problem.dyson(Orders::default()).unwrap().terms()),
        Effort::Thorough.moves(),
    );
}

#[test]
fn complex_coefficients_nested_integrals_and_high_harmonics_expand_back() {
    let problem = Problem::parse(
        r#"
        rate = "omega"
        slow = ["a", "b"]
        generator = [["i*a", "(0.1+2*i)*b*E^9999 + a"], ["b/3 - a/E^2", "0"]]
        "#,
    );
    let derived = problem.unwrap().magnus(Orders::new(3, 2).unwrap()).unwrap();
    assert!(derived.integrals().iter().any(|integral| integral.depth() > 0));
    for moves in MOVES {
        assert_expands_back(&entries(derived.terms()), moves);
    }
}

#[test]
fn constants_inputs_and_repeats_are_outputs_like_any_other() {
    let x = Polynomial::from(Variable::symbol("x"));
    let shifted = &x - &Coefficient::ratio(1, 4).into();
    let constants = [Coefficient::ZERO, Coefficient::ONE, Coefficient::I, Coefficient::ratio(1, 3)];
    let mut sources = constants.map(Polynomial::from).to_vec();
    sources.extend([x.clone(), -&x, x, shifted.clone(), shifted.clone(), -&shifted]);
    for moves in MOVES {
        assert_expands_back(&sources, moves);
        assert_expands_back(&sources[..1], moves);
        assert_expands_back(&[], moves);
    }
}

#[test]
fn random_polynomials_expand_back() {
    let mut random = fastrand::Rng::with_seed(7);
    let start = Variable::Start { function: 0, derivative: 0 };
    let slow = |derivative| Variable::Slow { function: 0, derivative };
    for round in 0..60 {
        let mut term = || {
            let powers = [
                (Variable::Phase, random.i32(-2..=2)),
                (start.clone(), random.i32(0..3)),
                (slow(0), random.i32(0..3)),
                (slow(1), random.i32(0..2)),
            ];
            let mut part = || RBig::from_parts(random.i32(-2..=2).into(), random.u32(1..3).into());
            let coefficient = Coefficient { re: part(), im: part() * RBig::from(round % 3 / 2) };
            Term { monomial: powers.into_iter().collect(), coefficient }
        };
        let sources: Vec<Polynomial> =
            (0..3).map(|_| (0..1 + round / 4).map(|_| term()).collect()).collect();
        assert_expands_back(&sources, MOVES[round % 2]);
    }
}
