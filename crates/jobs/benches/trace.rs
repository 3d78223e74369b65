//! Times a whole trace, from the loop to the f's, and prints rows of a Markdown table.

use std::hint::black_box;
use std::time::Instant;

use epicycle_runtime::{Circle, Error, Evaluator, Orientation, Path, compiled};

const REPEATS: usize = 40;

fn trace(order: usize, times: &[f64]) -> Result<f64, Error> {
    let started = Instant::now();
    let path = Path::new(&Circle::new(50.0).with_alpha(0.7), Orientation::Forward)?;
    let expansion = compiled::magnus(order, order).expect("orders 4 and 8 are compiled");
    black_box(Evaluator::on_path(expansion, &path)?.trace(times)?);
    Ok(started.elapsed().as_secs_f64())
}

fn nanoseconds_per_point(order: usize, points: usize, threads: usize) -> f64 {
    let times: Vec<f64> = (0..points).map(|point| point as f64 / (points - 1) as f64).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start");
    let runs =
        (0..REPEATS).map(|_| pool.install(|| trace(order, &times)).expect("the loop is valid"));
    runs.fold(f64::INFINITY, f64::min) * 1e9 / points as f64
}

fn main() {
    println!("| K = N | 10⁴ points | 10⁵ points | Ratio | 10⁵ points, two threads | Gain |");
    println!("|---|---|---|---|---|---|");
    for order in [4, 8] {
        let [short, long, both] = [(10_000, 1), (100_000, 1), (100_000, 2)]
            .map(|(points, threads)| nanoseconds_per_point(order, points, threads));
        let (ratio, gain) = (long / short, long / both);
        println!(
            "| {order} | {short:.0} ns | {long:.0} ns | {ratio:.2} | {both:.0} ns | {gain:.1}× |"
        );
    }
}
