//! Times a whole trace, from the loop to the f's, beside its kernel alone. Prints rows of a Markdown table.

use std::hint::black_box;
use std::time::{Duration, Instant};

use epicycle_codegen::{Effort, Series};
use epicycle_kernel::{Column, Expansion};
use epicycle_runtime::{Circle, Complex64, Evaluator, Orientation, Path, compiled};
use epicycle_symbolic::{Orders, Problem};

/// That of the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const BUDGET: Duration = Duration::from_millis(700);

/// The least time per point of the runs that fit the budget, on one thread.
fn nanoseconds(points: usize, mut work: impl FnMut() + Send) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts");
    pool.install(|| {
        let (start, mut least) = (Instant::now(), f64::INFINITY);
        while start.elapsed() < BUDGET {
            let clock = Instant::now();
            work();
            least = least.min(clock.elapsed().as_secs_f64());
        }
        least * 1e9 / points as f64
    })
}

fn trace(expansion: &Expansion, points: usize) -> f64 {
    let times: Vec<f64> = (0..points).map(|point| point as f64 / (points - 1) as f64).collect();
    nanoseconds(points, || {
        let path = Path::new(&Circle::new(50.0).with_alpha(0.7), Orientation::Forward);
        let trace = path.and_then(|path| Evaluator::on_path(expansion, &path)?.trace(&times));
        black_box(trace.expect("the loop is valid"));
    })
}

fn kernel(expansion: &Expansion) -> f64 {
    const POINTS: usize = 1024;
    let (kernel, values) = (expansion.kernel(), vec![Complex64::new(0.6, 0.7); POINTS]);
    let mut rows = vec![values.clone(); kernel.outputs().len()];
    let mut outputs = Vec::from_iter(rows.iter_mut().map(Vec::as_mut_slice));
    let inputs = vec![Column::Each(&values); kernel.inputs().len()];
    nanoseconds(POINTS, || kernel.evaluate_batch(black_box(&inputs), &mut outputs))
}

fn main() {
    println!("| K = N | Kernel alone | Trace of 10⁴ points | Ratio | Trace of 10⁵ points |");
    println!("|---|--:|--:|--:|--:|");
    let derived = Problem::paper().magnus(Orders::new(12, 12).expect("the orders are valid"));
    let tape =
        Series::magnus(&Problem::paper(), &derived.expect("order 12 derives"), Effort::Quick);
    let tape = tape.expect("its coefficients are in range").tape();
    for order in [4, 8, 12] {
        let expansion = compiled::magnus(order, order).unwrap_or(&tape);
        let (alone, short, long) =
            (kernel(expansion), trace(expansion, 10_000), trace(expansion, 100_000));
        println!(
            "| {order} | {alone:.1} ns | {short:.0} ns | {:.2} | {long:.0} ns |",
            short / alone
        );
    }
}
