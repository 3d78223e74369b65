//! Time per point of the f's, in each way to run them. `benchmarks/kernels.py` reads the `--json`.

use std::hint::black_box;
use std::time::Instant;

use epicycle_codegen::{Effort, Series};
use epicycle_kernel::{Column, Complex64, Expansion, Input, Kernel};
use epicycle_symbolic::{Orders, Problem};
use serde_json::{Value, json};

const POINTS: usize = 4096;
/// Columns a power of two apart would all compete for the same few cache sets.
const STRIDE: usize = POINTS + 8;
const SECONDS_PER_TIMING: f64 = 1.0;

fn main() {
    if std::env::args().any(|argument| argument == "--json") {
        return println!("{}", json!([4, 8].map(measure)));
    }
    println!("ns per point; the best of many batches of {POINTS}");
    println!("K = N      batch  shared start       tape  one point  one point / batch");
    for row in [4, 8, 12].map(measure) {
        let [batch, shared, tape, point] = ["batch", "shared_start", "tape", "point"]
            .map(|way| row[way].as_f64().expect("a time"));
        let (order, ratio) = (row["order"].to_string(), point / batch);
        println!("{order:>5} {batch:10.1} {shared:13.1} {tape:10.1} {point:10.1} {ratio:18.1}");
    }
}

fn measure(order: usize) -> Value {
    let problem = Problem::paper();
    let derived = problem.magnus(Orders::new(order, order).unwrap()).unwrap();
    let compiled = epicycle_generated::magnus(order, order);
    let effort = if compiled.is_some() { Effort::Thorough } else { Effort::Quick };
    let series = Series::magnus(&problem, &derived, effort).unwrap();
    let tape = series.tape();
    let expansion = compiled.unwrap_or(&tape);
    let kernel = expansion.kernel();

    let mut random = fastrand::Rng::with_seed(1);
    let mut number = || Complex64::new(random.f64() + 0.5, random.f64() - 0.5);
    let room = (kernel.inputs().len() + kernel.outputs().len() + 1) * STRIDE;
    let mut memory: Vec<_> = std::iter::repeat_with(&mut number).take(room).collect();
    let mut columns = columns(&mut memory);
    let values: Vec<&[_]> = (&mut columns).take(kernel.inputs().len()).map(|c| &*c).collect();
    let mut outputs: Vec<_> = columns.take(kernel.outputs().len()).collect();
    let inputs = |start_varies: bool| -> Vec<Column> {
        (kernel.inputs().iter().zip(&values))
            .map(|(input, values)| match input {
                Input::Start { .. } if !start_varies => Column::Same(values[0]),
                _ => Column::Each(values),
            })
            .collect()
    };
    let cost = series.cost();
    json!({
        "order": order,
        "points": POINTS,
        "operations": [cost.products, cost.scalings, cost.sums],
        "batch": time_batch(kernel, &inputs(true), &mut outputs),
        "shared_start": time_batch(kernel, &inputs(false), &mut outputs),
        "tape": time_batch(tape.kernel(), &inputs(true), &mut outputs),
        "point": time_points(kernel, &values),
        "sample": sample(expansion, number),
    })
}

/// As for the peer, all columns lie in one block, and each starts on a cache line.
fn columns(memory: &mut [Complex64]) -> impl Iterator<Item = &mut [Complex64]> {
    let start = memory.as_ptr().align_offset(64).min(3);
    memory[start..].chunks_exact_mut(STRIDE).map(|column| &mut column[..POINTS])
}

fn best_per_point(mut all_points: impl FnMut()) -> f64 {
    let (started, mut best) = (Instant::now(), f64::INFINITY);
    while started.elapsed().as_secs_f64() < SECONDS_PER_TIMING {
        let began = Instant::now();
        all_points();
        best = best.min(began.elapsed().as_secs_f64());
    }
    best * 1e9 / POINTS as f64
}

fn time_batch(kernel: &Kernel, inputs: &[Column], outputs: &mut [&mut [Complex64]]) -> f64 {
    best_per_point(|| kernel.evaluate_batch(black_box(inputs), black_box(outputs)))
}

fn time_points(kernel: &Kernel, columns: &[&[Complex64]]) -> f64 {
    let row = |point: usize| columns.iter().map(move |column| column[point]);
    let rows: Vec<_> = (0..POINTS).flat_map(row).collect();
    let mut outputs = vec![Complex64::ZERO; kernel.outputs().len()];
    best_per_point(|| {
        for inputs in rows.chunks(columns.len()) {
            kernel.evaluate(inputs, black_box(&mut outputs));
        }
    })
}

/// The f's at one point, from a batch, for a peer to reproduce.
///
/// Each integral is given the value of its integrand at v = u. That is linear in the integrand,
/// so it does not matter how the peer scales or combines its own integrals.
fn sample(expansion: &Expansion, mut number: impl FnMut() -> Complex64) -> Value {
    let [u, v, w]: [Vec<_>; 3] =
        [(); 3].map(|()| (0..expansion.derivatives(0)).map(|_| number()).collect());
    let phase = number();
    let value = |input: &Input, slow: &[Complex64], integrals: &[Complex64]| match *input {
        Input::Phase => phase,
        Input::InversePhase => phase.inv(),
        Input::Slow { derivative, .. } => slow[derivative],
        Input::Start { derivative, .. } => w[derivative],
        Input::Integral(number) => integrals[number],
        Input::Symbol(_) => unreachable!("a Magnus series has no symbols"),
    };
    let integrals = expansion.integrands()[0].evaluate_with(|input| value(input, &u, &[]));
    let kernel = expansion.kernel();
    let inputs: Vec<_> =
        kernel.inputs().iter().map(|input| Column::Same(value(input, &v, &integrals))).collect();
    let mut f = vec![Complex64::ZERO; kernel.outputs().len()];
    kernel.evaluate_batch(&inputs, &mut f.chunks_mut(1).collect::<Vec<_>>());
    json!({ "E": phase, "u": u, "v": v, "w": w, "f": f })
}
