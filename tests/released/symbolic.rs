//! `epicycle-symbolic`.

use std::collections::BTreeSet;
use std::error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::ops::{Add, Index, Mul, Neg, Sub};
use std::path::Path;
use std::sync::Arc;

use dashu_ratio::RBig;
use epicycle_symbolic::paper::{self, Component};
use epicycle_symbolic::{
    ClosedForm, Coefficient, Error, Expansion, Format, Integral, Matrix, Monomial, Omission,
    Orders, Polynomial, Printout, Problem, TERM_BUDGET, Term, Variable, Variables,
};

use crate::pins::{Auto, closed_enum, closed_struct, fields, items, traits};

// `'a` is a parameter, so that no signature can narrow it to `'static`.
#[expect(dead_code)]
fn declarations<'a>() {
    items! {
        paper::DETUNING => &'static str;
        paper::COUPLING => &'static str;
        paper::EIGENVALUE => &'static str;
        paper::DETUNING_CONTROL => &'static str;
        paper::COUPLING_CONTROL => &'static str;
        Component::all => fn(usize) -> Vec<Component>;
        Component::label => fn(&Component) -> String;
        Component::series => fn(&Component, &Expansion) -> Polynomial;
        paper::symbolic_terms => fn(usize) -> Vec<Matrix>;
        paper::exponential => fn(&[Matrix], i32) -> Vec<Matrix>;
        paper::control => fn() -> Matrix;
        TERM_BUDGET => usize;
        Coefficient::ZERO => Coefficient;
        Coefficient::ONE => Coefficient;
        Coefficient::I => Coefficient;
        Coefficient::ratio => fn(i64, u64) -> Coefficient;
        Coefficient::is_zero => fn(&Coefficient) -> bool;
        Coefficient::inverse => fn(&Coefficient) -> Option<Coefficient>;
        Coefficient::pow => fn(&Coefficient, u32) -> Coefficient;
        Expansion::orders => fn(&Expansion) -> Orders;
        Expansion::terms => fn(&Expansion) -> &[Matrix];
        Expansion::integrals => fn(&Expansion) -> BTreeSet<Integral>;
        Matrix::identity => fn(usize) -> Matrix;
        Matrix::dimension => fn(&Matrix) -> usize;
        Matrix::entries => fn(&Matrix) -> &[Polynomial];
        Matrix::times_through => fn(&Matrix, &Matrix, i32) -> Matrix;
        Monomial::factors => fn(&Monomial) -> &[(Variable, i32)];
        Monomial::order => fn(&Monomial) -> i32;
        Monomial::degree => fn(&Monomial) -> i32;
        Monomial::power_of => fn(&Monomial, &Variable) -> i32;
        Monomial::times => fn(&Monomial, &Variable, i32) -> Monomial;
        Orders::MAGNUS_LIMIT => usize;
        Orders::ORDER_LIMIT => usize;
        Orders::new => fn(usize, usize) -> Result<Orders, Error>;
        Orders::magnus => fn(Orders) -> usize;
        Orders::order => fn(Orders) -> usize;
        Polynomial::derivative => fn(&Polynomial) -> Polynomial;
        Polynomial::at_start => fn(&Polynomial) -> Polynomial;
        Polynomial::split_integrals => fn(&Polynomial) -> Polynomial;
        Polynomial::integral => fn(&Polynomial, i32) -> Result<Polynomial, Error>;
        Polynomial::one => fn() -> Polynomial;
        Polynomial::power => fn(Variable, i32) -> Polynomial;
        Polynomial::terms => fn(&Polynomial) -> &[Term];
        Polynomial::is_zero => fn(&Polynomial) -> bool;
        Polynomial::lowest_order => fn(&Polynomial) -> Option<i32>;
        Polynomial::truncated => fn(&Polynomial, i32) -> Polynomial;
        Polynomial::scaled => fn(&Polynomial, &Coefficient) -> Polynomial;
        Polynomial::times_through => fn(&Polynomial, &Polynomial, i32) -> Polynomial;
        Polynomial::pow => fn(&Polynomial, u32) -> Polynomial;
        Polynomial::integrals => fn(&Polynomial) -> BTreeSet<Integral>;
        [Format::Text, Format::Latex, Format::Sympy, Format::Mathematica, Format::Json] =>
            [Format; 5];
        Printout::new => fn(&'a Problem, &'a Expansion) -> Printout<'a>;
        Printout::with_dyson => fn(Printout<'a>, &'a Expansion) -> Printout<'a>;
        Printout::with_omission => fn(Printout<'a>, Omission) -> Printout<'a>;
        Printout::with_explanation => fn(Printout<'a>) -> Result<Printout<'a>, Error>;
        Printout::render => fn(&Printout<'a>, Format, Variables) -> Result<String, Error>;
        [Variables::Compact, Variables::Paper] => [Variables; 2];
        Problem::closed_form => fn(&Problem, usize) -> Result<ClosedForm, Error>;
        Problem::magnus => fn(&Problem, Orders) -> Result<Expansion, Error>;
        Problem::magnus_with_progress =>
            fn(&Problem, Orders, &dyn Fn(usize)) -> Result<Expansion, Error>;
        Problem::dyson => fn(&Problem, Orders) -> Result<Expansion, Error>;
        Problem::omission => fn(&Problem, Orders) -> Result<Option<Omission>, Error>;
        Problem::text_of => fn(&Problem, &Polynomial, Variables) -> String;
        Problem::latex_of => fn(&Problem, &Polynomial, Variables) -> Vec<String>;
        Problem::paper => fn() -> Problem;
        Problem::parse => fn(&str) -> Result<Problem, Error>;
        Problem::slow_functions => fn(&Problem) -> &[String];
        Problem::generator => fn(&Problem) -> &Matrix;
        Problem::is_paper => fn(&Problem) -> bool;
        Integral::integrand => fn(&Integral) -> &Polynomial;
        Integral::depth => fn(&Integral) -> usize;
        Variable::symbol => fn(&str) -> Variable;
        Variable::order => fn(&Variable) -> i32;
        Variable::degree => fn(&Variable) -> i32;
    }
    traits! {
        Component: Auto, Debug, Clone, PartialEq, Eq;
        ClosedForm: Auto, Debug, Clone, PartialEq, Eq;
        Coefficient: Auto, Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, From<RBig>,
            From<i64>, Display;
        Error: Auto, Debug, Clone, PartialEq, Eq, Display, error::Error;
        Expansion: Auto, Debug, Clone, PartialEq, Eq;
        Omission: Auto, Debug, Clone, Copy, PartialEq, Eq;
        Matrix: Auto, Debug, Clone, PartialEq, Eq;
        Monomial: Auto, Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash,
            FromIterator<(Variable, i32)>, From<Variable>;
        Orders: Auto, Debug, Clone, Copy, PartialEq, Eq, Default;
        Polynomial: Auto, Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash,
            FromIterator<Term>, Sum, From<Coefficient>, From<Monomial>, From<Variable>, Display;
        Term: Auto, Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash;
        Format: Auto, Debug, Clone, Copy, Default, PartialEq, Eq;
        Printout<'a>: Auto, Debug, Clone;
        Variables: Auto, Debug, Clone, Copy, Default, PartialEq, Eq;
        Problem: Auto, Debug, Clone, PartialEq, Eq;
        Integral: Auto, Debug, Clone, Ord, PartialOrd, PartialEq, Eq, Hash;
        Variable: Auto, Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Display;
    }
    fields! {
        Component { magnus: usize, axis: char, place: (usize, usize), factor: i64 }
        ClosedForm { p: Polynomial, q: Polynomial, density: Polynomial }
        Omission { magnus: usize, order: usize }
    }
    closed_struct!(Coefficient { re: RBig, im: RBig });
    closed_struct!(Term { monomial: Monomial, coefficient: Coefficient });
    traits! {
        &'a Coefficient: Add<Output = Coefficient>, Sub<Output = Coefficient>,
            Mul<Output = Coefficient>, Neg<Output = Coefficient>;
        &'a Polynomial: Add<Output = Polynomial>, Sub<Output = Polynomial>,
            Mul<Output = Polynomial>, Neg<Output = Polynomial>;
        &'a Matrix: Add<Output = Matrix>, Sub<Output = Matrix>, Mul<Output = Matrix>;
        &'a Monomial: Mul<Output = Monomial>;
        Matrix: Index<(usize, usize), Output = Polynomial>;
    }
    items! {
        Variable::Integral => fn(Integral) -> Variable;
        Variable::Symbol => fn(Arc<str>) -> Variable;
        |function, derivative| Variable::Slow { function, derivative } => fn(u16, u16) -> Variable;
        |function, derivative| Variable::Start { function, derivative } => fn(u16, u16) -> Variable;
    }
    closed_enum! {
        Variable: Variable::Phase, Variable::Integral(_), Variable::Symbol(_),
        Variable::Start { function: _, derivative: _ },
        Variable::Slow { function: _, derivative: _ },
    }
}

/// Its parameters have just the released bounds, so that none can be tightened.
#[expect(dead_code)]
fn generic_declarations<const N: usize>(
    file: impl AsRef<Path>,
    entry: impl FnMut(usize, usize) -> Polynomial,
    rows: [[Polynomial; N]; N],
    change: impl FnMut(&Polynomial) -> Polynomial,
    keep: impl Fn(&Monomial) -> bool,
    replacement: impl FnMut(&Variable, i32) -> Option<Polynomial>,
) {
    items! {
        Problem::read(file) => Result<Problem, Error>;
        Matrix::from_fn(2usize, entry) => Matrix;
        Matrix::from_rows::<N>(rows) => Matrix;
        Matrix::map(&Matrix::identity(2), change) => Matrix;
        Polynomial::filtered(&Polynomial::one(), keep) => Polynomial;
        Polynomial::substitute(&Polynomial::one(), replacement) => Polynomial;
    }
}

const V: Variable = Variable::Slow { function: 0, derivative: 0 };
const W: Variable = Variable::Start { function: 0, derivative: 0 };

#[test]
fn the_algebra_is_exact() -> Result<(), Error> {
    assert_eq!(&Coefficient::I * &Coefficient::I, -&Coefficient::ONE);
    assert_eq!(Coefficient::ratio(1, 2).inverse(), Some(Coefficient::from(2)));
    assert!(Coefficient { re: RBig::ZERO, im: RBig::ZERO }.is_zero());

    let wave = Polynomial::from(Monomial::from(V).times(&Variable::Phase, 1));
    assert_eq!(wave.at_start(), Polynomial::from(W));
    assert_eq!(wave.integral(1)?, &wave - &W.into());
    assert_eq!(wave.integral(3)?.derivative().truncated(3), wave);
    assert_eq!((wave.pow(2).lowest_order(), V.order(), V.degree()), (Some(2), 1, 1));
    Ok(())
}

#[test]
fn the_papers_problem_derives() -> Result<(), Error> {
    let (problem, orders) = (Problem::paper(), Orders::new(2, 2)?);
    let magnus = problem.magnus(orders)?;
    let omega_2 = &magnus.terms()[1][(0, 0)];
    assert_eq!(omega_2.to_string(), "1*int(1*v0^2) + 1/2*E^-1*w0*v0 + -1/2*E*w0*v0");
    assert_eq!(magnus.integrals().first().unwrap().integrand(), &Polynomial::power(V, 2));
    assert_eq!(paper::exponential(magnus.terms(), 2)[1..], *problem.dyson(orders)?.terms());
    assert_eq!(problem.omission(orders)?.map(|left| (left.magnus, left.order)), Some((3, 2)));
    assert_eq!(problem.closed_form(1)?.p, V.into());

    let components = Component::all(2);
    assert_eq!(Vec::from_iter(components.iter().map(Component::label)), ["1+", "1-", "2z"]);
    assert_eq!(components[2].series(&magnus), omega_2.scaled(&2.into()));

    let text = Printout::new(&problem, &magnus).render(Format::default(), Variables::default())?;
    assert!(text.contains("f_z^(2)"), "{text}");
    assert!(Problem::parse("rate = ").is_err() && Orders::new(0, 0).is_err());
    Ok(())
}

#[test]
fn constants_keep_their_values() {
    use paper::{COUPLING, COUPLING_CONTROL, DETUNING, DETUNING_CONTROL, EIGENVALUE};
    assert_eq!(
        [DETUNING, COUPLING, EIGENVALUE, DETUNING_CONTROL, COUPLING_CONTROL],
        ["detuning", "g", "lambda", "delta_c", "g_c"]
    );
    assert_eq!(Ok(Orders::default()), Orders::new(4, 4));
    // Limits may rise.
    const { assert!(Orders::MAGNUS_LIMIT >= 40 && Orders::ORDER_LIMIT >= 20) };
    const { assert!(TERM_BUDGET >= 4_000_000) };
}
