//! Times one flow, with its set-up and its error estimate, for `benchmarks/flows.py`.
//!
//! The arguments are a method, a duration, and then a system file or the starting angle of the circle. It prints
//! the least microseconds, the bits, the log scale and the flow in the lab frame.

use std::hint::black_box;
use std::time::{Duration, Instant};

use epicycle_runtime::{
    Circle, Complex64, Error, FormulaSystem, Method, Orientation, Path, Solver,
};

/// That of the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const TOLERANCE: f64 = 1e-10;
const BUDGET: Duration = Duration::from_millis(300);

/// The error estimate, the bits, the log scale, and the entries row by row.
type Found = (f64, usize, f64, Vec<Complex64>);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments =
        Vec::from_iter(std::env::args().skip(1).filter(|argument| argument != "--bench"));
    let [method, duration, subject] = &arguments[..] else { return Ok(()) };
    let solver = Solver::new(if method == "exact" { Method::Exact } else { Method::Auto });
    let solver = solver.with_tolerance(TOLERANCE).without_modes();
    if let Ok(alpha) = subject.parse() {
        let circle = Circle::new(duration.parse()?).with_alpha(alpha);
        return Ok(report(|| {
            let flow = solver.flow(&Path::new(&black_box(circle), Orientation::Forward)?, 1.0)?;
            Ok((flow.error_estimate, flow.bits, flow.log_scale, flow.lab().concat()))
        })?);
    }
    let system = FormulaSystem::read(subject)?.with_values(&[("duration", duration)])?;
    Ok(report(|| {
        let end = solver.evolve(&system, Orientation::Forward, &[1.0])?.snapshots.remove(0);
        let entries =
            end.lab_flow.iter().flat_map(|flow| Vec::from(flow.transpose().data)).collect();
        Ok((end.error_estimate, end.bits, end.log_scale, entries))
    })?)
}

fn report(compute: impl Fn() -> Result<Found, Error>) -> Result<(), Error> {
    let (estimate, bits, log_scale, entries) = compute()?;
    assert!(estimate <= TOLERANCE, "the estimate is {estimate:e}");
    let (start, mut least) = (Instant::now(), f64::INFINITY);
    while start.elapsed() < BUDGET {
        let clock = Instant::now();
        black_box(compute()?);
        least = least.min(clock.elapsed().as_secs_f64());
    }
    let entries = Vec::from_iter(entries.iter().map(|z| format!("{} {}", z.re, z.im))).join(" ");
    println!("{:.3} {bits} {log_scale} {entries}", least * 1e6);
    Ok(())
}
