use super::*;
use crate::machine::{Instruction, Lane, Operation, Points};

const INPUTS: &[Input] = &[Input::Phase, Input::Start { function: 0, derivative: 0 }];
const OUTPUTS: &[Cow<str>] = &[Cow::Borrowed("f"), Cow::Borrowed("g")];

fn expected(e: Complex64, w: Complex64) -> [Complex64; 2] {
    let square = w * w;
    [Complex64::I * (e + square * e - 0.25), 3.0 * (e - w - (e + w) * square)]
}

struct Example;

impl Routine for Example {
    const SLOTS: usize = 6;

    fn prepare<P: Points>(points: &mut P, slots: &mut [P::Lane]) {
        slots[5] = points.input(1).mul(points.input(1));
    }

    fn run<P: Points>(points: &mut P, slots: &mut [P::Lane]) {
        let (e, w, one, square) = (points.input(0), points.input(1), slots[2], slots[5]);
        points.output(0, e.add_product(square, e).add_scaled(-0.25, one).times_i());
        points.output(1, e.sub(w).sub_product(e.add(w), square).scale(3.0));
    }
}

fn kernels() -> [Kernel; 2] {
    let step = |(target, operation)| Instruction { target, operation };
    let run = [
        (3, Operation::AddProduct(0, 5, 0)),
        (3, Operation::AddScaled(3, -0.25, 2)),
        (3, Operation::TimesI(3)),
        (4, Operation::Sub(0, 1)),
        (6, Operation::Add(0, 1)),
        (4, Operation::SubProduct(4, 6, 5)),
        (4, Operation::Scale(3.0, 4)),
    ];
    let tape = Tape::new(vec![step((5, Operation::Mul(1, 1)))], run.map(step).to_vec());
    [
        Kernel::from_routine::<Example>(INPUTS, OUTPUTS),
        Kernel::from_tape(INPUTS.to_vec(), OUTPUTS.to_vec(), tape),
    ]
}

fn levels() -> Vec<Level> {
    let mut levels = vec![Level::baseline(), Level::new()];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(Level::new().as_avx2().map(Level::Avx2));
    levels
}

fn random(seed: u64, count: usize) -> Vec<Complex64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| Complex64::new(random.f64() - 0.5, random.f64() - 0.5)).collect()
}

fn batch(kernel: &Kernel, inputs: &[Column], points: usize, level: Level) -> Vec<[Complex64; 2]> {
    // With the length, the place of the first column in its cache line varies.
    let mut memory = vec![Complex64::ZERO; 2 * points];
    let (g, f) = memory.split_at_mut(points);
    kernel.evaluate_at_level(inputs, &mut [f, g], level);
    f.iter().zip(g).map(|(f, g)| [*f, *g]).collect()
}

#[track_caller]
fn assert_close(found: &[Complex64], expected: [Complex64; 2]) {
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).norm() < 1e-14, "{found} is not {expected}");
    }
}

#[test]
fn one_point_is_right() {
    let point = random(1, 2);
    for kernel in kernels() {
        let found = kernel.evaluate_with(|input| point[usize::from(*input != Input::Phase)]);
        assert_close(&found, expected(point[0], point[1]));
    }
}

#[test]
fn batches_of_every_length_are_right_at_every_level() {
    for (kernel, level) in kernels().iter().flat_map(|k| levels().into_iter().map(move |l| (k, l)))
    {
        for points in (0..70).chain(600..604) {
            let (e, w) = (random(2, points), random(3, points));
            let start = Complex64::new(0.3, -0.7);
            let varying = batch(kernel, &[Column::Each(&e), Column::Each(&w)], points, level);
            let shared = batch(kernel, &[Column::Each(&e), Column::Same(start)], points, level);
            for point in 0..points {
                assert_close(&varying[point], expected(e[point], w[point]));
                assert_close(&shared[point], expected(e[point], start));
            }
        }
    }
}

#[test]
fn a_value_does_not_depend_on_its_place() {
    let (e, w) = (random(4, 45), random(5, 45));
    for kernel in kernels() {
        let whole = batch(&kernel, &[Column::Each(&e), Column::Each(&w)], 45, Level::new());
        let end = batch(&kernel, &[Column::Each(&e[7..]), Column::Each(&w[7..])], 38, Level::new());
        assert_eq!(whole[7..], end);
    }
}

#[test]
#[should_panic(expected = "equally long")]
fn columns_of_unequal_length_are_refused() {
    let e = random(6, 9);
    batch(&kernels()[0], &[Column::Each(&e), Column::Same(Complex64::ONE)], 8, Level::new());
}
