//! Times one flow on the paper's loop to 1e-10, set-up included, and a sweep over the duration.
//!
//! Each line is a case, T, microseconds per flow, the log scale and the flow in the lab frame, which
//! `benchmarks/flows.py` compares with other solvers. An argument such as `"auto 500"` runs one case.

use std::hint::black_box;
use std::time::{Duration, Instant};

use epicycle_runtime::{Circle, Error, Flow, Method, Orientation, Path, Solver};
use rayon::prelude::*;

const TOLERANCE: f64 = 1e-10;
const BUDGET: Duration = Duration::from_millis(500);
const SWEEP: usize = 10_000;

fn main() -> Result<(), Error> {
    for duration in [10.0, 50.0, 500.0] {
        for method in [Method::Exact, Method::Auto] {
            report(&method.to_string(), duration, 1, || {
                let path = Path::new(&black_box(Circle::new(duration)), Orientation::Forward)?;
                Solver::new(method).with_tolerance(TOLERANCE).flow(&path, 1.0)
            })?;
        }
    }

    let durations: Vec<f64> = (0..SWEEP).map(|step| 500.0 + step as f64 / 20.0).collect();
    let sweep = |is_parallel: bool| -> Result<Vec<Flow>, Error> {
        let path = Path::new(&black_box(Circle::new(durations[0])), Orientation::Forward)?;
        let simulation = Solver::default().with_tolerance(TOLERANCE).prepare(&path, &[1.0])?;
        let flow = |&duration: &f64| Ok(simulation.flows(duration)?[0]);
        match is_parallel {
            true => durations.par_iter().map(flow).collect(),
            false => durations.iter().map(flow).collect(),
        }
    };
    if is_wanted("parallel-sweep 500") {
        assert_eq!(sweep(false)?, sweep(true)?, "the threads must not change the output");
    }
    report("sweep", durations[0], SWEEP, || Ok(sweep(false)?[0]))?;
    report("parallel-sweep", durations[0], SWEEP, || Ok(sweep(true)?[0]))
}

fn is_wanted(name: &str) -> bool {
    std::env::args().skip(1).all(|wanted| wanted == "--bench" || wanted == name)
}

/// Prints the least time of the runs that fit the budget, each of which computes `flows` flows.
fn report(
    case: &str,
    duration: f64,
    flows: usize,
    compute: impl Fn() -> Result<Flow, Error>,
) -> Result<(), Error> {
    let name = format!("{case} {duration}");
    if !is_wanted(&name) {
        return Ok(());
    }
    let flow = compute()?;
    assert!(flow.reliable && flow.error_estimate <= TOLERANCE, "{case}: {flow:?}");
    let timed = |_: u64| {
        let clock = Instant::now();
        black_box(compute()).ok();
        clock.elapsed().as_secs_f64() * 1e6 / flows as f64
    };
    let start = Instant::now();
    let microseconds =
        (0..).take_while(|_| start.elapsed() < BUDGET).map(timed).fold(f64::INFINITY, f64::min);
    let entries: Vec<_> =
        flow.lab().as_flattened().iter().map(|z| format!("{} {}", z.re, z.im)).collect();
    println!("{name} {microseconds:.3} {} {}", flow.log_scale, entries.join(" "));
    Ok(())
}
