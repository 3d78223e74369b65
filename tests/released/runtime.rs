//! `epicycle-runtime`.

use std::error;
use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt::{Debug, Display};
use std::ops::{Add, Div, Mul, Neg, RangeInclusive, Sub};

use epicycle_derivations::EXAMPLES;
use epicycle_kernel::{Expansion, Kernel};
use epicycle_runtime::control::{Assessment, Basis, Designer, MagnusDesign, Rows};
use epicycle_runtime::{
    Circle, Complex64, Control, Controlled, Error, Evaluator, Exchange, Expr, Flow, FormulaLoop,
    Loop, MeanError, Method, Mode, Orientation, Path, Point, Simulation, SlowFunctions, Solver,
    Validity, compiled, dyson_infidelity,
};
use nalgebra::DMatrix;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::pins::{Auto, assert_near, closed_enum, fields, items, traits};

// `'a` is a parameter, so that no signature can narrow it to `'static`.
#[expect(dead_code)]
fn declarations<'a>() {
    items! {
        Basis::HARMONIC_LIMIT => usize;
        Basis::new =>
            fn(RangeInclusive<usize>, RangeInclusive<usize>, RangeInclusive<usize>,
                RangeInclusive<usize>) -> Result<Basis, Error>;
        Basis::full => fn(usize) -> Result<Basis, Error>;
        Basis::paper => fn(usize) -> Result<Basis, Error>;
        [Rows::Bad, Rows::All] => [Rows; 2];
        Designer::assess => fn(&Designer<'a>, &Control) -> Result<Assessment, Error>;
        Designer::magnus => fn(&Designer<'a>, &Basis, usize, Rows) -> Result<MagnusDesign, Error>;
        Designer::control_matrix => fn(&Designer<'a>, &Basis) -> Result<Vec<Vec<f64>>, Error>;
        Designer::refine => fn(&Designer<'a>, &Basis, f64) -> Result<Control, Error>;
        Designer::new => fn(&'a dyn Loop) -> Result<Designer<'a>, Error>;
        Designer::with_progress =>
            fn(&'a dyn Loop, &'a (dyn Fn(&str) + Sync)) -> Result<Designer<'a>, Error>;
        Designer::error_before => fn(&Designer<'a>) -> f64;
        Designer::error_with => fn(&Designer<'a>, &Control) -> Result<f64, Error>;
        Evaluator::on_path => fn(&'a Expansion, &'a Path) -> Result<Evaluator<'a>, Error>;
        Evaluator::on_functions =>
            fn(&'a Expansion, &'a SlowFunctions) -> Result<Evaluator<'a>, Error>;
        Evaluator::terms => fn(&Evaluator<'a>, f64) -> Result<Vec<DMatrix<Complex64>>, Error>;
        Evaluator::trace => fn(&Evaluator<'a>, &[f64]) -> Result<Vec<Vec<Complex64>>, Error>;
        Evaluator::validity => fn(&Evaluator<'a>, f64) -> Result<Validity, Error>;
        SlowFunctions::parse => fn(&str, Option<f64>) -> Result<SlowFunctions, Error>;
        SlowFunctions::duration => fn(&SlowFunctions) -> f64;
        Exchange::path => fn(&Exchange, Orientation) -> &Path;
        Exchange::gain_mode => fn(&Exchange, Orientation) -> Option<Mode>;
        Exchange::target => fn(&Exchange, Orientation) -> Mode;
        Exchange::mean_error => fn(&Exchange, &Solver<'_>) -> Result<MeanError, Error>;
        Flow::lab => fn(&Flow) -> [[Complex64; 2]; 2];
        Flow::probabilities => fn(&Flow) -> [[f64; 2]; 2];
        Flow::energy_ratio => fn(&Flow, Mode) -> f64;
        [Method::Auto, Method::Exact, Method::Series, Method::Dyson] => [Method; 4];
        Simulation::flows => fn(&Simulation<'a>, f64) -> Result<Vec<Flow>, Error>;
        Solver::DEFAULT_TOLERANCE => f64;
        Solver::COMPILED_ORDER => usize;
        Solver::new => fn(Method) -> Solver<'a>;
        Solver::with_tolerance => fn(Solver<'a>, f64) -> Solver<'a>;
        Solver::with_order => fn(Solver<'a>, usize) -> Solver<'a>;
        Solver::with_closed_form => fn(Solver<'a>, &'a Kernel) -> Solver<'a>;
        Solver::with_dyson => fn(Solver<'a>, &'a Expansion) -> Solver<'a>;
        Solver::with_progress => fn(Solver<'a>, &'a (dyn Fn(&str) + Sync)) -> Solver<'a>;
        Solver::flow => fn(&Solver<'a>, &Path, f64) -> Result<Flow, Error>;
        Solver::prepare => fn(&Solver<'a>, &'a Path, &[f64]) -> Result<Simulation<'a>, Error>;
        dyson_infidelity => fn(&Path, usize, f64, &[f64]) -> Result<Vec<Option<f64>>, Error>;
        Circle::new => fn(f64) -> Circle;
        Circle::with_radius => fn(Circle, f64) -> Circle;
        Circle::with_alpha => fn(Circle, f64) -> Circle;
        Circle::to_formulas => fn(&Circle) -> Result<FormulaLoop, Error>;
        Control::at => fn(&Control, f64) -> [f64; 2];
        Control::peak => fn(&Control) -> f64;
        FormulaLoop::new => fn(f64, f64, &str, &str) -> Result<FormulaLoop, Error>;
        FormulaLoop::from_toml => fn(&str) -> Result<FormulaLoop, Error>;
        FormulaLoop::with_control => fn(FormulaLoop, Option<Control>) -> FormulaLoop;
        FormulaLoop::to_toml => fn(&FormulaLoop) -> String;
        Orientation::opposite => fn(Orientation) -> Orientation;
        Mode::index => fn(Mode) -> usize;
        Mode::other => fn(Mode) -> Mode;
        Path::points => fn(&Path, &[f64]) -> Result<Vec<Point>, Error>;
        Path::duration => fn(&Path) -> f64;
        Path::orientation => fn(&Path) -> Orientation;
        Path::is_closed => fn(&Path) -> bool;
        Path::turns => fn(&Path) -> [f64; 2];
        Path::windings => fn(&Path) -> Option<[i32; 2]>;
        Path::total_phase => fn(&Path) -> Complex64;
        Path::gain_mode => fn(&Path) -> Option<Mode>;
        Path::kinks => fn(&Path) -> Vec<f64>;
        Path::nearest_approach => fn(&Path) -> [f64; 2];
        Expr::constant => fn(Expr<'a>, f64) -> Expr<'a>;
        Expr::pi => fn(Expr<'a>) -> Expr<'a>;
        Expr::sin => fn(Expr<'a>) -> Expr<'a>;
        Expr::cos => fn(Expr<'a>) -> Expr<'a>;
        Expr::tan => fn(Expr<'a>) -> Expr<'a>;
        Expr::asin => fn(Expr<'a>) -> Expr<'a>;
        Expr::acos => fn(Expr<'a>) -> Expr<'a>;
        Expr::atan => fn(Expr<'a>) -> Expr<'a>;
        Expr::exp => fn(Expr<'a>) -> Expr<'a>;
        Expr::ln => fn(Expr<'a>) -> Expr<'a>;
        Expr::sinh => fn(Expr<'a>) -> Expr<'a>;
        Expr::cosh => fn(Expr<'a>) -> Expr<'a>;
        Expr::tanh => fn(Expr<'a>) -> Expr<'a>;
        Expr::sqrt => fn(Expr<'a>) -> Expr<'a>;
        Expr::powi => fn(Expr<'a>, i32) -> Expr<'a>;
        Expr::pow => fn(Expr<'a>, Expr<'a>) -> Expr<'a>;
        Expr::abs => fn(Expr<'a>) -> Expr<'a>;
        Expr::min => fn(Expr<'a>, Expr<'a>) -> Expr<'a>;
        Expr::max => fn(Expr<'a>, Expr<'a>) -> Expr<'a>;
    }
    traits! {
        Assessment: Auto, Debug, Clone, PartialEq;
        Basis: Auto, Debug, Clone, PartialEq, Eq;
        MagnusDesign: Auto, Debug, Clone, PartialEq;
        Rows: Auto, Debug, Clone, Copy, PartialEq, Eq, Default;
        Designer<'a>: Unpin, Debug;
        Error: Auto, Debug, Clone, PartialEq, Eq, Display, error::Error;
        Evaluator<'a>: Auto, Debug, Clone;
        SlowFunctions: Auto, Debug, Clone;
        Validity: Auto, Debug, Clone, PartialEq;
        Exchange: Auto, Debug, Clone;
        Flow: Auto, Debug, Clone, Copy, PartialEq;
        MeanError: Auto, Debug, Clone, Copy, PartialEq;
        Method: Auto, Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Display;
        Simulation<'a>: Send, Sync, Unpin, Debug;
        Solver<'a>: Send, Sync, Unpin, Clone, Copy, Default, Debug;
        Circle: Auto, Debug, Clone, Copy, PartialEq, Loop;
        Control: Auto, Debug, Clone, PartialEq, Default, Serialize, DeserializeOwned;
        Controlled<'a, Circle>: Auto, Debug, Loop;
        FormulaLoop: Auto, Debug, Clone, PartialEq, Loop;
        Orientation: Auto, Debug, Clone, Copy, PartialEq, Eq, Default;
        Mode: Auto, Debug, Clone, Copy, PartialEq, Eq, Serialize;
        Path: Auto, Debug, Clone;
        Point: Auto, Debug, Clone, Copy, PartialEq;
        Expr<'a>: Unpin, Debug, Clone, Copy;
    }
    fields! {
        Assessment {
            error: f64, error_miscalibrated: [f64; 2], peak: f64, nearest_approach: f64,
            keeps_windings: bool, equivalent_duration: Option<f64>,
        }
        MagnusDesign {
            control: Control, order: usize, equations: usize, rank: usize, residual: f64,
        }
        Validity {
            sizes: Vec<f64>, remainders: Vec<f64>, gain: f64, reversal: f64, kink: Option<f64>,
            phase_error: f64,
        }
        Flow {
            time: f64, matrix: [[Complex64; 2]; 2], log_scale: f64, error_estimate: f64,
            reliable: bool, method: Method, order: Option<usize>, bits: usize,
        }
        MeanError { value: f64, flow_error: f64, reliable: bool }
        Circle { duration: f64, radius: f64, alpha: f64 }
        Control { delta_cos: Vec<f64>, delta_sin: Vec<f64>, g_cos: Vec<f64>, g_sin: Vec<f64> }
        Point {
            delta: f64, g: f64, lambda: Complex64, theta: Complex64, theta_dot: Complex64,
            phase: Complex64,
        }
    }
    traits! {
        Expr<'a>: Neg<Output = Expr<'a>>,
            Add<Output = Expr<'a>>, Add<f64, Output = Expr<'a>>,
            Sub<Output = Expr<'a>>, Sub<f64, Output = Expr<'a>>,
            Mul<Output = Expr<'a>>, Mul<f64, Output = Expr<'a>>,
            Div<Output = Expr<'a>>, Div<f64, Output = Expr<'a>>;
        f64: Add<Expr<'a>, Output = Expr<'a>>, Sub<Expr<'a>, Output = Expr<'a>>,
            Mul<Expr<'a>, Output = Expr<'a>>, Div<Expr<'a>, Output = Expr<'a>>;
    }
    items! {
        Complex64::I => num_complex::Complex64;
        &compiled::CONTROL => &'static Kernel;
        compiled::magnus => fn(usize, usize) -> Option<&'static Expansion>;
        compiled::dyson => fn(usize, usize) -> Option<&'static Expansion>;
        compiled::closed_form => fn(usize) -> Option<&'static Kernel>;
    }
    closed_enum!(Mode: Mode::Plus, Mode::Minus);
    closed_enum!(Orientation: Orientation::Forward, Orientation::Reversed);
}

/// Its parameters have just the released bounds, so that none can be tightened.
#[expect(dead_code)]
fn generic_declarations<'a, L, P, F>()
where
    L: Loop + ?Sized + 'a,
    P: AsRef<std::path::Path>,
    F: FnMut(Orientation) -> Result<Flow, Error>,
{
    items! {
        Path::new => fn(&L, Orientation) -> Result<Path, Error>;
        Exchange::new => fn(&L) -> Result<Exchange, Error>;
        Exchange::mean_error_from => fn(&Exchange, Orientation, F) -> Result<MeanError, Error>;
        Controlled::new => fn(&'a L, Option<&'a Control>) -> Controlled<'a, L>;
        FormulaLoop::read => fn(P) -> Result<FormulaLoop, Error>;
        SlowFunctions::read => fn(P, Option<f64>) -> Result<SlowFunctions, Error>;
    }
    traits! { Controlled<'a, L>: Loop; }
}

/// The default circle, by only the methods that `Loop` requires.
struct Least;

impl Loop for Least {
    fn duration(&self) -> f64 {
        50.0
    }
    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        0.5 * (2.0 * fraction.pi() * fraction).sin()
    }
    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        0.5 + (2.0 * fraction.pi() * fraction).cos() / 2.0
    }
}

/// The same in other units, by every method.
struct Most(Control);

impl Loop for Most {
    fn duration(&self) -> f64 {
        25.0
    }
    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        2.0 * Least.delta(fraction)
    }
    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        2.0 * Least.g(fraction)
    }
    fn gamma(&self) -> f64 {
        2.0
    }
    fn control(&self) -> Option<&Control> {
        Some(&self.0)
    }
}

#[test]
fn every_kind_of_loop_gives_the_same_exchange() -> Result<(), Error> {
    let circle = Circle::new(50.0);
    let formulas = FormulaLoop::from_toml(&circle.to_formulas()?.to_toml())?;
    let loops: [&dyn Loop; 5] =
        [&circle, &formulas, &Least, &Most(Control::default()), &Controlled::new(&Least, None)];
    for source in loops {
        let exchange = Exchange::new(source)?;
        assert_near(exchange.mean_error(&Solver::default())?.value, 6.28976e-4, 1e-5);
        assert_eq!(exchange.target(Orientation::Forward), Mode::Plus);
    }
    Ok(())
}

#[test]
fn a_path_describes_its_loop() -> Result<(), Error> {
    let circle = Circle::new(50.0).with_radius(0.4).with_alpha(FRAC_PI_2);
    let path = Path::new(&circle, Orientation::default().opposite())?;
    assert_eq!((path.duration(), path.orientation()), (50.0, Orientation::Reversed));
    assert_eq!((path.is_closed(), path.windings(), path.kinks()), (true, Some([-1, 0]), vec![]));
    assert_near(path.nearest_approach()[0], 0.4, 1e-6);
    let start = path.points(&[0.0])?[0];
    assert_near(start.lambda.powi(2), Complex64::new(0.4, 0.5).powi(2) + 0.25, 1e-12);
    assert!(Path::new(&Circle::new(-1.0), Orientation::Forward).is_err());
    Ok(())
}

#[test]
fn every_method_gives_the_flow() -> Result<(), Error> {
    let path = Path::new(&Circle::new(200.0), Orientation::Forward)?;
    let exact = Solver::new(Method::Exact).with_tolerance(1e-12).flow(&path, 1.0)?;
    assert!(exact.reliable && exact.error_estimate < 1e-12);
    for solver in [
        Solver::default().with_progress(&|_| {}),
        Solver::new(Method::Series)
            .with_order(8)
            .with_closed_form(compiled::closed_form(9).unwrap()),
        Solver::new(Method::Dyson).with_dyson(compiled::dyson(4, 4).unwrap()),
    ] {
        let flow = solver.prepare(&path, &[0.5, 1.0])?.flows(200.0)?[1];
        assert_near(flow.energy_ratio(Mode::Plus), exact.energy_ratio(Mode::Plus), 1e-4);
        assert_near(flow.log_scale, exact.log_scale, 1e-6);
    }
    assert_near(dyson_infidelity(&path, 4, 10.0, &[1.0])?[0].unwrap(), 1.2891e-6, 1e-4);
    Ok(())
}

#[test]
fn an_evaluator_gives_terms_and_traces() -> Result<(), Error> {
    let path = Path::new(&Circle::new(50.0), Orientation::Forward)?;
    let expansion = compiled::magnus(4, 4).unwrap();
    let evaluator = Evaluator::on_path(expansion, &path)?;
    let f3 = &evaluator.trace(&[0.5, 1.0])?[expansion.kernel().output("3+").unwrap()];
    assert_near(f3[1], evaluator.terms(1.0)?[2][(0, 1)], 1e-12);
    assert_eq!(evaluator.validity(1.0)?.kink, None);

    let (_, qubit) = EXAMPLES.into_iter().find(|(name, _)| *name == "driven-qubit").unwrap();
    assert_eq!(SlowFunctions::parse(qubit, Some(100.0 * PI))?.duration(), 100.0 * PI);
    Ok(())
}

#[test]
fn a_design_helps() -> Result<(), Error> {
    let circle = Circle::new(10.0);
    let designer = Designer::new(&circle)?;
    assert_near(designer.error_before(), 2.3849e-2, 1e-4);
    let basis = Basis::paper(6)?;
    assert_eq!(designer.control_matrix(&basis)?.len(), 12);
    let magnus = designer.magnus(&basis, 2, Rows::default())?;
    assert_eq!((magnus.order, magnus.equations), (2, 4));
    assert_near(designer.error_with(&magnus.control)?, 8.5e-4, 1e-2);
    let refined = designer.assess(&designer.refine(&Basis::full(3)?, 0.3)?)?;
    assert!(refined.error < 1e-5 && refined.peak <= 0.3 && refined.keeps_windings);
    Ok(())
}

#[test]
fn values_keep_their_names_and_defaults() {
    let methods = [Method::default(), Method::Exact, Method::Series, Method::Dyson];
    let names = ["auto", "exact", "series", "dyson"];
    assert_eq!(json!(methods), json!(names));
    assert_eq!(methods.map(|method| method.to_string()), names);
    assert_eq!(json!([Mode::Plus, Mode::Plus.other()]), json!(["+", "-"]));
    assert_eq!([Mode::Plus, Mode::Minus].map(Mode::index), [0, 1]);
    assert_eq!(Solver::DEFAULT_TOLERANCE, 1e-9);
    const { assert!(Solver::COMPILED_ORDER >= 13 && Basis::HARMONIC_LIMIT >= 64) };

    let lists = json!({"delta_cos": [0.25], "delta_sin": [], "g_cos": [], "g_sin": []});
    let control: Control = serde_json::from_value(json!({"delta_cos": [0.25]})).unwrap();
    assert!(lists.as_object().unwrap().iter().all(|(name, list)| json!(control)[name] == *list));
    assert_near(control.at(0.5)[0], 0.5, 1e-12);
    assert_near(control.peak(), 0.5, 1e-9);
}
