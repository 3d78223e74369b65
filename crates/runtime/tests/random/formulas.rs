//! No reliable flow of a random formula is off by more than ten times its estimate, and few are
//! refused.

use epicycle_runtime::{Complex64, Error, FormulaLoop, Method, Orientation, Path, Solver};
use fastrand::Rng;
use rayon::prelude::*;

use crate::grammar::Generator;
use crate::reference::{self, largest};

/// The entries, row by row.
type Matrix = [Complex64; 4];

/// The reference is trusted to this, plus three times the distance from two other runs of it.
const REFERENCE_ROUNDING: f64 = 2e-13;

/// Of one loop.
#[derive(Default)]
struct Outcome {
    /// The method of each reliable flow, and its error over its estimate plus the reference's.
    judged: Vec<(Method, f64)>,
    reference_error: f64,
}

fn distance((a, a_scale): (Matrix, f64), (b, b_scale): (Matrix, f64)) -> f64 {
    let factor = (a_scale - b_scale).exp();
    largest::<4>(&std::array::from_fn(|k| a[k] * factor - b[k])) / largest(&b)
}

fn judge(seed: u64) -> Result<Outcome, Error> {
    let mut generator =
        Generator { random: Rng::with_seed(seed), duration: 0.0, stops: Vec::new() };
    // Slow loops start where no round-off is amplified, and their small features test the series.
    let (duration, angle, size) = match generator.random.usize(..4) {
        0 => (
            generator.log_uniform(100.0, 1500.0),
            generator.log_uniform(0.01, 0.5),
            generator.log_uniform(1e-7, 0.1),
        ),
        _ => (generator.log_uniform(1.0, 40.0), generator.log_uniform(0.01, 6.0), 0.4),
    };
    generator.duration = duration;
    let [delta, g] = [(0.0, angle), (0.5, angle + 1.57)]
        .map(|(shift, angle)| generator.field(shift, angle, size));
    let source = FormulaLoop::new(1.0, duration, &delta.text, &g.text).unwrap();
    let is_reversed = generator.random.bool();
    let way = if is_reversed { Orientation::Reversed } else { Orientation::Forward };
    let path = Path::new(&source, way)
        .inspect_err(|error| println!("seed {seed}: {error}\n{}", source.to_toml()))?;

    let slope = |s: f64, y: &Matrix| {
        let (d, g) = (Complex64::new((delta.value)(s), 0.5), (g.value)(s));
        [g * y[2] - d * y[0], g * y[3] - d * y[1], g * y[0] + d * y[2], g * y[1] + d * y[3]]
            .map(|z| z * Complex64::new(0.0, -duration))
    };
    let [truth, checks @ ..] = [1e-14, 3e-14, 1e-13].map(|tolerance| {
        let ([a, b, c, d], scale) = reference::solve(
            slope,
            [1.0, 0.0, 0.0, 1.0].map(Complex64::from),
            &generator.stops,
            tolerance,
        );
        // D is symmetric, so running it backwards transposes the flow.
        (if is_reversed { [a, c, b, d] } else { [a, b, c, d] }, scale)
    });
    let reference_error =
        REFERENCE_ROUNDING + 3.0 * distance(checks[0], truth).max(distance(checks[1], truth));
    let mut outcome = Outcome { reference_error, ..Outcome::default() };
    let solvers = [
        Solver::default(),
        Solver::new(Method::Exact),
        Solver::new(Method::Series),
        Solver::default().with_tolerance(1e-3),
    ];
    for (index, solver) in solvers.iter().enumerate() {
        let flow = match solver.flow(&path, 1.0) {
            Err(_) if index == 2 => continue,
            flow => flow?,
        };
        let [[a, b], [c, d]] = flow.lab();
        let ratio = distance(([a, b, c, d], flow.log_scale), truth)
            / (flow.error_estimate + reference_error);
        let case = || {
            format!(
                "seed {seed}, {solver:?}: {ratio:e} times the estimate of {flow:?}\n{}",
                source.to_toml()
            )
        };
        assert!(index > 1 || flow.reliable && flow.error_estimate <= 1e-9, "{}", case());
        if flow.reliable {
            assert!(ratio <= 10.0, "{}", case());
            outcome.judged.push((flow.method, ratio));
        }
    }
    Ok(outcome)
}

fn judge_all(count: u64) {
    let outcomes: Vec<Outcome> =
        (0..count).into_par_iter().filter_map(|seed| judge(seed).ok()).collect();
    let refused = count - outcomes.len() as u64;
    let vague = outcomes.iter().filter(|outcome| outcome.reference_error > 1e-10).count() as u64;
    println!("{refused} of {count} refused; {vague} references are not good to 1e-10");
    for method in [Method::Exact, Method::Series] {
        let judged =
            outcomes.iter().flat_map(|outcome| &outcome.judged).filter(|judged| judged.0 == method);
        let (reliable, worst) =
            (judged.clone().count() as u64, judged.map(|judged| judged.1).fold(0.0, f64::max));
        println!("{method}: {reliable} reliable flows, with error/estimate ≤ {worst:.2}");
        assert!(20 * reliable > count);
    }
    assert!(100 * refused < count && 20 * vague < count);
}

#[test]
fn on_random_features() {
    judge_all(300);
}

#[test]
#[ignore = "takes minutes; run it with --release after a change to a bound or an estimate"]
fn on_many_features() {
    judge_all(20_000);
}
