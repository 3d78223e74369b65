use epicycle_dynamics::system::FormulaSystem;
use nalgebra::DMatrix;

use super::*;
use crate::Experiment;

/// H is nonlinear in both knobs, has a kink, and is not symmetric.
const THREE_MODES: &str = r#"
    hamiltonian = [["x + 1.2*i", 1, "0.1*y^2"], ["sqrt(1 + y/4)", 0, "exp(i*x/3)"], [0, 1, "-1.3*i + i*y/(2 + x^2)"]]
    [values]
    duration = 9
    x = "0.8*cos(2*pi*t/tf) + 0.2*abs(sin(2*pi*t/tf))"
    y = "0.7*sin(2*pi*t/tf)"
    [design]
    x = { amplitude = 0.3, max = 1, calibration = 0.1 }
    y = { amplitude = 0.2 }
    [spread]
    y = 0.02
"#;

/// Central differences, with a row for each unknown.
fn differences(at: &DVector<f64>, function: impl Fn(DVector<f64>) -> DVector<f64>) -> DMatrix<f64> {
    let row = |index: usize| {
        let step = DVector::from_fn(at.len(), |other, _| if other == index { 1e-6 } else { 0.0 });
        ((function(at + &step) - function(at - &step)) / 2e-6).transpose()
    };
    DMatrix::from_rows(&(0..at.len()).map(row).collect::<Vec<_>>())
}

fn with_search(test: impl Fn(&Experiment, &Problem, &[Freedom], &Search)) {
    let experiment = Experiment::new(&FormulaSystem::from_toml(THREE_MODES).unwrap()).unwrap();
    let problem = experiment.problem(vec![Function::all(3); 2]).unwrap();
    let survey = Survey::new(&problem);
    let freedoms = problem.freedoms(&survey);
    test(&experiment, &problem, &freedoms, &problem.search(&survey, &freedoms, 1.0).unwrap());
}

#[test]
fn the_gradients_agree_with_finite_differences() {
    with_search(|_, _, _, search| {
        let at = scattered(1, search.grid.dimension()) * 0.1;
        for case in 0..search.leakages.len() {
            let expected = differences(&at, |x| search.trial(x).unwrap().residuals.remove(case));
            let found = search.gradients(&search.trial(at.clone()).unwrap(), case);
            assert!((&found - &expected).norm() < 1e-7 * expected.norm(), "{found} {expected}");
        }
        let Search { grid, barrier, .. } = search;
        let expected = differences(&at, |x| vec![barrier.value(grid, &x, &grid.fields(&x))].into());
        let (found, _) = barrier.derivatives(grid, &at, &grid.fields(&at));
        assert!((&found - &expected).norm() < 1e-7 * expected.norm(), "{found} {expected}");
    });
}

#[test]
fn the_search_sees_the_error_of_the_exact_flow_in_every_scenario() {
    with_search(|experiment, problem, freedoms, search| {
        let trial = search.trial(scattered(2, search.grid.dimension()) * 0.1).unwrap();
        let controls = experiment.named(&problem.waveforms(freedoms, &trial.unknowns));
        let exact = experiment.performance(&controls).unwrap();
        assert_eq!(trial.residuals.len(), 5);
        for (residuals, error) in
            trial.residuals.iter().zip([exact.error].iter().chain(&exact.errors_adrift))
        {
            assert!((residuals.norm_squared() / error - 1.0).abs() < 1e-8);
        }
    });
}

#[test]
fn the_bounds_at_the_nodes_hold_between_them() {
    with_search(|experiment, problem, freedoms, Search { grid, barrier, .. }| {
        let mut tight = 0;
        for start in 0..20 {
            let direction = scattered(start, grid.dimension());
            let is_allowed = |size: f64| {
                let unknowns = &direction * size;
                barrier.value(grid, &unknowns, &grid.fields(&unknowns)).is_finite()
            };
            let largest = &direction * epicycle_numerics::search::end_of(0.0, 1e4, is_allowed);
            let [x, y] = problem.waveforms(freedoms, &largest).try_into().unwrap();
            let system = experiment.named(&[x.clone(), y.clone()]);
            assert!(experiment.keeps_bounds(&system));
            tight += usize::from(
                !experiment.keeps_bounds(&experiment.named(&[x.scaled(1.03), y.scaled(1.03)])),
            );
        }
        // In the other directions, two modes come too close first.
        assert!(tight >= 10, "{tight}");
    });
}
