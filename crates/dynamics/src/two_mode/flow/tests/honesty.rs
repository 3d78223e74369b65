//! `auto` and `exact` meet the tolerance, and every reliable flow is within its estimate.

use std::f64::consts::PI;

use fastrand::Rng;
use rayon::prelude::*;

use super::circle::Truth;
use super::{error, formulas, forward, precise};
use crate::two_mode::{Circle, Flow, Method, Orientation, Path, Solver};

/// What was seen of the exact method and of the series.
#[derive(Default, Clone, Copy)]
struct Tally {
    /// The worst true error over its estimate.
    worst: [f64; 2],
    /// How many flows were reliable.
    reliable: [u64; 2],
}

impl Tally {
    fn joined(self, other: Self) -> Self {
        Self {
            worst: [0, 1].map(|which| self.worst[which].max(other.worst[which])),
            reliable: [0, 1].map(|which| self.reliable[which] + other.reliable[which]),
        }
    }

    /// A series that never called itself reliable would be honest, and useless.
    fn require_series(self, cases: u64) {
        let Self { worst: [exact, series], reliable: [_, count] } = self;
        println!("error/estimate ≤ {exact:.2} for exact and {series:.2} for {count} series");
        assert!(5 * count > cases, "only {count} series were reliable in {cases} cases");
    }
}

/// Checks each method against `error_of`.
fn judge(path: &Path, time: f64, case: &str, error_of: impl Fn(&Flow) -> f64) -> Tally {
    let series = Solver::new(Method::Series);
    let solvers = [
        Solver::default(),
        Solver::new(Method::Exact),
        // This accepts the quick series wherever it is reliable.
        Solver::default().with_tolerance(1e-3),
        series,
        series.with_order(4),
        Solver::new(Method::Dyson),
    ];
    let mut tally = Tally::default();
    for (index, solver) in solvers.iter().enumerate() {
        let flow = solver.flow(path, time).unwrap();
        let (error, case) = (error_of(&flow), format!("{case} at {time} by {solver:?}"));
        if index < 2 {
            assert!(flow.reliable && error <= 1e-9, "{case} is off by {error:e}: {flow:?}");
        }
        if flow.reliable {
            let ratio = error / flow.error_estimate;
            assert!(ratio <= 1.0, "{case} is off by {error:e}: {flow:?}");
            // The last two are judged against another flow, so their ratio is close to 1.
            if index < 4 {
                let which = usize::from(flow.method != Method::Exact);
                tally.worst[which] = tally.worst[which].max(ratio);
                tally.reliable[which] += 1;
            }
        }
    }
    tally
}

fn judge_circle(circle: Circle, orientation: Orientation, time: f64) -> Tally {
    let truth = Truth::new(circle, orientation, time);
    let path = Path::new(&circle, orientation).unwrap();
    judge(&path, time, &format!("{circle:?} {orientation:?}"), |flow| truth.error_of(flow))
}

fn log_uniform(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

fn random_time(random: &mut Rng) -> f64 {
    [1.0, 1.0, random.f64(), log_uniform(random, 1e-6, 1.0)][random.usize(..4)]
}

/// Runs `case` with many seeds.
fn seeded(count: u64, case: impl Fn(&mut Rng) -> Tally + Sync) {
    let tallies = (0..count).into_par_iter().map(|seed| case(&mut Rng::with_seed(seed)));
    tallies.reduce(Tally::default, Tally::joined).require_series(count);
}

fn random_circles(count: u64, slowest: f64) {
    seeded(count, |random| {
        let radii = [
            0.5,
            0.05 + 0.9 * random.f64(),
            log_uniform(random, 1e-4, 5.0),
            1.0 + log_uniform(random, 1e-6, 0.5).copysign(random.f64() - 0.5),
        ];
        let shortest = [0.01, 20.0, 50.0][random.usize(..3)];
        let circle = Circle::new(log_uniform(random, shortest, slowest))
            .with_radius(radii[random.usize(..4)])
            .with_alpha(2.0 * PI * (2.0 * random.f64() - 1.0));
        let orientation = if random.bool() { Orientation::Forward } else { Orientation::Reversed };
        judge_circle(circle, orientation, random_time(random))
    });
}

/// Closed loops with several harmonics, and open, polynomial, pulsed and rational ones.
fn random_formulas(count: u64, slowest: f64) {
    seeded(count, |random| {
        let [delta, g] = ["sin", "cos"].map(|main| {
            let (size, shift) = (0.1 + 0.7 * random.f64(), 6.0 * random.f64());
            let (small, k) = (log_uniform(random, 1e-6, 0.3), random.u32(2..7));
            let extra = [
                format!("sin({k}*2*pi*t/tf + {shift})"),
                format!("(t/tf)^{k}"),
                format!("exp(-({k}*(t/tf - {shift}/6))^2)"),
                format!("tanh({k}*(t/tf - {shift}/6))"),
                format!("1/(1 + ({k}*(t/tf - {shift}/6))^2)"),
            ];
            format!(
                "{size}*{main}(2*pi*t/tf + alpha) + {small}*{}",
                extra[random.usize(..8).saturating_sub(3)]
            )
        });
        let alpha = format!("{}", 2.0 * PI * random.f64());
        let g = format!("{} + {g}", [0.5, 0.5, 2.0 * random.f64()][random.usize(..3)]);
        let [delta, g] = [delta, g].map(|text| text.replace("alpha", &alpha));
        let source = formulas(log_uniform(random, 20.0, slowest), &delta, &g);
        let (path, time) = (forward(&source), random_time(random));
        let truth = precise(&path, time);
        judge(&path, time, &source.to_toml(), |flow| error(flow, &truth))
    });
}

#[test]
fn on_a_grid_of_circles() {
    let mut tally = Tally::default();
    for duration in [0.5, 10.0, 50.0, 150.0] {
        for alpha in [0.0, 1.6, 3.0, PI, -2.0] {
            for radius in [0.1, 0.5, 0.95, 1.5] {
                let circle = Circle::new(duration).with_radius(radius).with_alpha(alpha);
                for way in [Orientation::Forward, Orientation::Reversed] {
                    tally = tally.joined(judge_circle(circle, way, 1.0));
                }
            }
        }
    }
    tally.require_series(160);
}

#[test]
fn on_random_circles() {
    random_circles(60, 400.0);
}

#[test]
fn on_random_formulas() {
    random_formulas(40, 300.0);
}

#[test]
#[ignore = "takes minutes; run it with --release after a change to an error estimate"]
fn on_many_circles() {
    random_circles(1500, 500.0);
}

#[test]
#[ignore = "takes minutes; run it with --release after a change to an error estimate"]
fn on_many_formulas() {
    random_formulas(1000, 1000.0);
}

#[test]
fn the_series_is_reliable_on_slow_loops_and_not_where_its_orders_only_agree() {
    let series = |duration, alpha, order| {
        let path = forward(&Circle::new(duration).with_alpha(alpha));
        Solver::new(Method::Series).with_order(order).flow(&path, 1.0).unwrap()
    };
    for (duration, alpha, order) in
        [(200.0, 0.0, 4), (200.0, 2.0, 8), (400.0, 1.6, 8), (3000.0, 2.0, 4)]
    {
        let flow = series(duration, alpha, order);
        assert!(flow.reliable && flow.error_estimate < 1e-6, "{flow:?}");
    }
    for (duration, alpha) in [(10.0, 0.0), (200.0, 3.0)] {
        assert!(!series(duration, alpha, 8).reliable);
    }
    assert!(error(&series(200.0, 3.0, 8), &series(200.0, 3.0, 12)) < 1e-3);
}

#[test]
fn a_trace_is_honest_at_every_time() {
    let times: Vec<f64> = (1..=40).map(|step| f64::from(step) / 40.0).collect();
    for (duration, alpha) in [(60.0, 0.0), (120.0, 2.5)] {
        let circle = Circle::new(duration).with_alpha(alpha);
        let path = forward(&circle);
        let [exact, series] = [Method::Exact, Method::Series].map(|method| {
            Solver::new(method).prepare(&path, &times).unwrap().flows(duration).unwrap()
        });
        for (exact, series) in exact.iter().zip(&series) {
            let truth = Truth::new(circle, Orientation::Forward, exact.time);
            assert!(truth.error_of(exact) < exact.error_estimate.min(1e-9));
            assert!(!series.reliable || truth.error_of(series) < series.error_estimate);
        }
    }
}
