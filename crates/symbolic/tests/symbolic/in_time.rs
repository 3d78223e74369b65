//! Series in time, checked exactly at random rational points by routes that use no rule.

use std::cell::RefCell;
use std::collections::BTreeMap;

use dashu_ratio::RBig;
use epicycle_formula::Quantity;
use epicycle_symbolic::{
    Coefficient, Matrix, Monomial, Orders, Polynomial, Problem, Term, Variable,
};
use fastrand::Rng;

const TWO_TONES: &str = r#"
    slow = ["a", "b"]
    generator = [["i*b", "a*(F + 2/G)"], ["b*F*G - i*a/F", "-a"]]
    phases = { F = "w", G = "u/2 - w" }
"#;

/// Values of all quantities at one time. Each series keeps its orders, as powers of a slow variable.
struct Point<'a> {
    problem: &'a Problem,
    values: RefCell<(Rng, BTreeMap<String, Coefficient>)>,
}

/// A value and its time derivative, as series.
type Dual = [Polynomial; 2];

fn small(order: i32, value: &Coefficient) -> Polynomial {
    Polynomial::power(Variable::Slow { function: 0, derivative: 0 }, order).scaled(value)
}

impl<'a> Point<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self { problem, values: (Rng::with_seed(7), BTreeMap::new()).into() }
    }

    fn free(&self, name: String) -> Coefficient {
        let (random, values) = &mut *self.values.borrow_mut();
        values
            .entry(name)
            .or_insert_with(|| Coefficient::ratio(random.i64(1..999), random.u64(1..9)))
            .clone()
    }

    fn function(&self, function: usize, derivative: usize, at_start: bool) -> Coefficient {
        self.free(Quantity::Derivative { function, derivative, at_start }.to_string())
    }

    fn sum(
        &self,
        weights: impl IntoIterator<Item = RBig>,
        derivative: usize,
        at_start: bool,
    ) -> Coefficient {
        let summands = (self.problem.slow_functions().len()..).zip(weights);
        summands.fold(Coefficient::ZERO, |sum, (index, weight)| {
            &sum + &(&self.function(index, derivative, at_start) * &weight.into())
        })
    }

    /// The value of a variable, its derivative, and how much the order of that is higher.
    fn variable(&self, variable: &Variable) -> (Coefficient, Coefficient, i32) {
        let pair = |of: &dyn Fn(usize) -> Coefficient, at_start: bool| {
            (of(0), if at_start { Coefficient::ZERO } else { of(1) }, 1)
        };
        match (variable, self.problem.quantity(variable)) {
            (Variable::Integral(integral), _) => {
                let slope = self.series(integral.integrand())[0].terms()[0].coefficient.clone();
                (self.free(variable.to_string()), slope, 1)
            }
            (_, Some(Quantity::Phase(phase))) => {
                let (value, rate) = (
                    self.free(variable.to_string()),
                    self.sum(self.problem.phases().rates[phase].clone(), 0, false),
                );
                (value.clone(), &(&value * &rate) * &Coefficient::I, 0)
            }
            (_, Some(Quantity::Gap { weights, derivative, at_start })) => pair(
                &|more| {
                    self.sum(weights.iter().cloned().map(RBig::from), derivative + more, at_start)
                },
                at_start,
            ),
            (_, Some(Quantity::Derivative { function, derivative, at_start })) => {
                pair(&|more| self.function(function, derivative + more, at_start), at_start)
            }
            _ => panic!("{variable} has no meaning"),
        }
    }

    fn series(&self, series: &Polynomial) -> Dual {
        let term = |Term { monomial, coefficient }: &Term| {
            let (mut value, mut slopes) = (coefficient.clone(), Vec::new());
            for (variable, power) in monomial.factors() {
                let (own, slope, rise) = self.variable(variable);
                let inverse = own.inverse().unwrap();
                value =
                    &value * &if *power < 0 { &inverse } else { &own }.pow(power.unsigned_abs());
                slopes.push(small(rise, &(&(&slope * &inverse) * &i64::from(*power).into())));
            }
            let value = small(monomial.order(), &value);
            [value.clone(), &value * &slopes.into_iter().sum()]
        };
        let terms = Vec::from_iter(series.terms().iter().map(term));
        [0, 1].map(|part| terms.iter().map(|term| term[part].clone()).sum())
    }

    fn matrix(&self, matrix: &Matrix) -> [Matrix; 2] {
        let (size, entries) = (
            matrix.dimension(),
            Vec::from_iter(matrix.entries().iter().map(|entry| self.series(entry))),
        );
        [0, 1].map(|part| {
            Matrix::from_fn(size, |row, column| entries[row * size + column][part].clone())
        })
    }
}

/// exp X with its derivative, for an X without order 0.
fn exponential([x, slope]: &[Matrix; 2], order: i32) -> [Matrix; 2] {
    let one = Matrix::identity(x.dimension());
    (1..=order).rfold([one.clone(), &one - &one.clone()], |[rest, its_slope], n| {
        let share =
            |matrix: Matrix| matrix.map(|entry| entry.scaled(&Coefficient::ratio(1, n as u64)));
        [
            &one + &share(x.times_through(&rest, order)),
            share(&slope.times_through(&rest, order) + &x.times_through(&its_slope, order)),
        ]
    })
}

fn total(terms: &[Matrix]) -> Matrix {
    terms[1..].iter().fold(terms[0].clone(), |sum, term| &sum + term)
}

fn problems() -> [Problem; 2] {
    [Problem::adiabatic(3).unwrap(), Problem::parse(TWO_TONES).unwrap()]
}

#[test]
fn the_effective_form_solves_the_equation() {
    for (problem, order) in problems().into_iter().zip([5, 4]) {
        let (form, point) = (problem.effective(order as usize).unwrap(), Point::new(&problem));
        let [generator, effective] =
            [problem.generator(), form.generator()].map(|matrix| point.matrix(matrix)[0].clone());
        let [frame, slope] = exponential(&point.matrix(form.kick()), order + 1);
        let residual = &(&generator * &frame) - &(&slope + &(&frame * &effective));
        assert!(residual.entries().iter().all(|entry| entry.truncated(order).is_zero()));
        assert!(residual.entries().iter().any(|entry| !entry.truncated(order + 1).is_zero()));

        let terms = |matrix: &Matrix| {
            Vec::from_iter(
                matrix
                    .entries()
                    .iter()
                    .flat_map(Polynomial::terms)
                    .map(|term| term.monomial.clone()),
            )
        };
        let is_slow =
            |monomial: &Monomial| problem.harmonic(monomial).iter().all(|&power| power == 0);
        assert!(
            terms(form.generator()).iter().all(is_slow) && !terms(form.kick()).iter().any(is_slow)
        );
        // The last order of A_eff is that of any longer derivation.
        let longer = problem.effective(order as usize - 1).unwrap();
        assert_eq!(*longer.generator(), form.generator().map(|entry| entry.truncated(order)));
    }
}

#[test]
fn each_dyson_term_is_the_integral_of_the_one_before() {
    for problem in problems() {
        let (terms, point) =
            (problem.dyson(Orders::new(4, 3).unwrap()).unwrap(), Point::new(&problem));
        let (generator, mut before) = (
            point.matrix(problem.generator())[0].clone(),
            Matrix::identity(problem.generator().dimension()),
        );
        for term in terms.terms() {
            let [value, slope] = point.matrix(term);
            assert_eq!(generator.times_through(&before, 3), slope.map(|entry| entry.truncated(3)));
            before = value;
        }
    }
}

#[test]
fn the_magnus_terms_solve_the_equation_and_divide_only_by_gaps_of_levels() {
    let (problem, order) = (Problem::adiabatic(3).unwrap(), 3);
    let (omega, point) =
        (total(problem.magnus(Orders::new(6, 3).unwrap()).unwrap().terms()), Point::new(&problem));
    let [flow, slope] = exponential(&point.matrix(&omega), order);
    assert_eq!(point.matrix(problem.generator())[0].times_through(&flow, order), slope);
    for (variable, _) in
        omega.entries().iter().flat_map(Polynomial::terms).flat_map(|term| term.monomial.factors())
    {
        if let Some(Quantity::Gap { weights, .. }) = problem.quantity(variable) {
            assert_eq!(weights.iter().filter(|weight| !weight.is_zero()).count(), 2);
        }
    }
}

#[test]
fn with_constant_couplings_the_effective_form_is_rayleigh_schroedingers() {
    let problem = Problem::parse(
        r#"
        slow = ["v"]
        generator = [["-i*v", "-2*i*v*A/B", "-i*v*A/C"], ["-3*i*v*B/A", 0, "v*B/C"], ["-i*v*C/A", "-5*v*C/B", "2*i*v"]]
        phases = { A = "x", B = "y", C = "z" }
        "#,
    )
    .unwrap();
    let (form, point) = (problem.effective(7).unwrap(), Point::new(&problem));
    let is_constant = |monomial: &Monomial| {
        monomial.factors().iter().all(|(variable, _)| {
            variable.order() == 0 || *variable == Variable::Slow { function: 0, derivative: 0 }
        })
    };
    let bare = |entry: &Polynomial| {
        entry.substitute(|variable, _| (variable.order() == 0).then(Polynomial::one))
    };
    let [perturbation, shifts] =
        [problem.generator().map(bare), form.generator().map(|entry| entry.filtered(is_constant))]
            .map(|matrix| point.matrix(&matrix)[0].map(|entry| entry.scaled(&Coefficient::I)));
    let energy = |level: usize| point.function(1 + level, 0, false);
    for level in 0..3 {
        // Each pass through (E_n − H₀)ψ = (V − shift)ψ settles one more order.
        let (mut state, mut shift) = (
            Vec::from_iter((0..3).map(|k| small(0, &i64::from(k == level).into()))),
            Polynomial::default(),
        );
        for _ in 0..8 {
            let image =
                Vec::from_iter((0..3).map(|j| {
                    (0..3).map(|k| &perturbation[(j, k)] * &state[k]).sum::<Polynomial>()
                }));
            shift = image[level].truncated(8);
            for k in (0..3).filter(|&k| k != level) {
                state[k] = (&image[k] - &(&shift * &state[k]))
                    .truncated(8)
                    .scaled(&(&energy(level) - &energy(k)).inverse().unwrap());
            }
        }
        assert!(shift.terms().len() == 8 - usize::from(level == 1));
        assert_eq!(shifts[(level, level)], shift);
    }
}

#[test]
fn for_the_papers_problem_it_is_the_closed_form() {
    let (paper, order) = (Problem::paper(), 6);
    let (closed, form, in_time) =
        (paper.closed_form(order).unwrap(), paper.effective(order).unwrap(), paper.in_time());
    let point = Point::new(&in_time);
    // v = θ̇/(2iλ) and d/dx = d/dt/(2iλ), with `Slow` function 1 for λ.
    let over_speed = Polynomial::power(Variable::Slow { function: 1, derivative: 0 }, -1)
        .scaled(&(&Coefficient::I * &Coefficient::ratio(-1, 2)));
    let number = |series: &Polynomial| {
        series.substitute(|variable, power| {
            let Variable::Slow { function, derivative } = *variable else { return None };
            let value = point.function(function.into(), derivative.into(), false);
            Some(if power < 0 { value.inverse()? } else { value }.pow(power.unsigned_abs()).into())
        })
    };
    let first = &Polynomial::from(Variable::Slow { function: 0, derivative: 0 }) * &over_speed;
    let slow = Vec::from_iter(
        std::iter::successors(Some(first), |v| Some(&v.derivative() * &over_speed)).take(order + 1),
    );
    let value = |series: &Polynomial| {
        series.substitute(|variable, power| {
            let Variable::Slow { derivative, .. } = *variable else { return None };
            Some(
                (&number(&slow[usize::from(derivative)])
                    * &small(i32::from(derivative) + 1, &Coefficient::ONE))
                    .pow(power as u32),
            )
        })
    };
    assert_eq!(
        &point.series(&form.generator()[(0, 0)])[0] * &number(&over_speed),
        value(&closed.density)
    );
    let [frame, _] = exponential(&point.matrix(form.kick()), order as i32);
    let q = value(&closed.q).scaled(&point.free("phase1".to_owned()));
    assert_eq!(frame[(0, 1)], frame[(1, 1)].times_through(&q, order as i32));
}
