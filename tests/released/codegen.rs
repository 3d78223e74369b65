//! `epicycle-codegen`.

use std::error;
use std::fmt::{Debug, Display};
use std::iter::Sum;
use std::path::PathBuf;

use epicycle_codegen::{Build, Cost, Effort, Error, Function, Series};
use epicycle_kernel::{Complex64, Expansion, Input, Kernel};
use epicycle_symbolic::{Expansion as Derived, Orders, Polynomial, Problem, Variable};

use crate::pins::{Auto, fields, items, traits};

#[expect(dead_code)]
fn declarations() {
    items! {
        Build::paper => fn() -> Build;
        Build::magnus => fn(Build, usize) -> Build;
        Build::order => fn(Build, usize) -> Build;
        Build::effort => fn(Build, Effort) -> Build;
        Build::write => fn(Build, &str) -> Result<(), Error>;
        Cost::real_operations => fn(Cost) -> usize;
        Function::closed_form => fn(&Problem, usize, Effort) -> Result<Function, Error>;
        Function::control => fn(Effort) -> Function;
        Function::cost => fn(&Function) -> Cost;
        Function::tape => fn(&Function) -> Kernel;
        Function::rust => fn(&Function, &str) -> Result<String, Error>;
        Function::c => fn(&Function, &str) -> Result<String, Error>;
        [Effort::Quick, Effort::Thorough] => [Effort; 2];
        Series::magnus => fn(&Problem, &Derived, Effort) -> Result<Series, Error>;
        Series::dyson => fn(&Problem, &Derived, Effort) -> Result<Series, Error>;
        Series::cost => fn(&Series) -> Cost;
        Series::tape => fn(&Series) -> Expansion;
        Series::rust => fn(&Series, &str) -> Result<String, Error>;
        Series::c => fn(&Series, &str) -> Result<String, Error>;
    }
    traits! {
        Build: Auto, Debug, Clone;
        Cost: Auto, Debug, Clone, Copy, Default, PartialEq, Eq, Sum, Display;
        Error: Auto, Clone, PartialEq, Eq, Display, Debug, error::Error;
        Function: Auto, Debug, Clone;
        Effort: Auto, Debug, Clone, Copy, PartialEq, Eq;
        Series: Auto, Debug, Clone;
    }
    fields! {
        Cost { products: usize, scalings: usize, sums: usize }
    }
    traits! { Error: From<epicycle_symbolic::Error>; }
}

/// Its parameters have just the released bounds, so that none can be tightened.
#[expect(dead_code)]
fn generic_declarations<'a, P, S, I>()
where
    P: Into<PathBuf>,
    S: Into<String>,
    I: IntoIterator<Item = (S, &'a Polynomial)>,
{
    items! {
        Build::file => fn(P) -> Build;
        Function::new => fn(&str, I, Effort) -> Result<Function, Error>;
    }
}

#[test]
fn a_series_has_three_targets() -> Result<(), Error> {
    let problem = Problem::paper();
    let series = Series::magnus(&problem, &problem.magnus(Orders::new(1, 1)?)?, Effort::Thorough)?;
    assert!(series.rust("first")?.contains("pub static FIRST"));
    assert!(series.c("first")?.contains("epicycle_first_evaluate"));
    assert!(series.rust("1").is_err());

    // f₊ = E·v − w.
    let f = series.tape().kernel().evaluate_with(|input| match input {
        Input::Phase => 2.0.into(),
        Input::Slow { .. } => 3.0.into(),
        _ => Complex64::ONE,
    });
    assert_eq!(f[0], 5.0.into());
    Ok(())
}

#[test]
fn a_function_has_three_targets() -> Result<(), Error> {
    let square = Polynomial::power(Variable::symbol("x"), 2);
    let function = Function::new("A square.", [("y", &square)], Effort::Quick)?;
    assert!(function.rust("square")?.contains("pub static SQUARE"));
    assert!(function.c("square")?.contains("epicycle_square_evaluate"));
    assert_eq!(function.tape().inputs(), [Input::Symbol("x".into())]);
    assert_eq!(function.tape().evaluate_with(|_| Complex64::I), [-Complex64::ONE]);

    let cost = function.cost();
    assert_eq!(cost.products, 1);
    assert_eq!(cost.real_operations(), 6 + 2 * (cost.scalings + cost.sums));
    Ok(())
}
