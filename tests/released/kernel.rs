//! `epicycle-kernel`.

use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::Hash;

use epicycle_kernel::machine::{Instruction, Lane, Operation, Points, Routine, Tape, enter};
use epicycle_kernel::{Column, Complex64, Entry, Expansion, Input, Kernel};

use crate::pins::{Auto, closed_enum, closed_struct, items, traits};

// `'a` is a parameter, so that no signature can narrow it to `'static`.
#[expect(dead_code)]
fn declarations<'a>() {
    items! {
        Tape::new => fn(Vec<Instruction>, Vec<Instruction>) -> Tape;
        Expansion::new =>
            fn(usize, usize, usize, Cow<'static, [Cow<'static, str>]>, Kernel,
                Cow<'static, [Kernel]>, Cow<'static, [Entry]>) -> Expansion;
        Expansion::dimension => fn(&Expansion) -> usize;
        Expansion::terms => fn(&Expansion) -> usize;
        Expansion::order => fn(&Expansion) -> usize;
        Expansion::slow => fn(&Expansion) -> &[Cow<'static, str>];
        Expansion::derivatives => fn(&Expansion, usize) -> usize;
        Expansion::kernel => fn(&Expansion) -> &Kernel;
        Expansion::integrands => fn(&Expansion) -> &[Kernel];
        Expansion::entries => fn(&Expansion) -> &[Entry];
        Expansion::matrices => fn(&Expansion, &[Complex64], Complex64) -> Vec<Vec<Complex64>>;
        Kernel::from_tape => fn(Vec<Input>, Vec<Cow<'static, str>>, Tape) -> Kernel;
        Kernel::inputs => fn(&Kernel) -> &[Input];
        Kernel::outputs => fn(&Kernel) -> &[Cow<'static, str>];
        Kernel::output => fn(&Kernel, &str) -> Option<usize>;
        Kernel::is_compiled => fn(&Kernel) -> bool;
        Kernel::evaluate => fn(&Kernel, &[Complex64], &mut [Complex64]);
        Kernel::evaluate_batch => fn(&Kernel, &[Column<'_>], &mut [&mut [Complex64]]);
    }
    traits! {
        Instruction: Auto, Debug, Clone, Copy, PartialEq;
        Operation: Auto, Debug, Clone, Copy, PartialEq;
        Tape: Auto, Debug, Clone, PartialEq;
        Column<'a>: Auto, Debug, Clone, Copy, PartialEq;
        Entry: Auto, Debug, Clone, Copy, PartialEq;
        Expansion: Auto, Debug, Clone;
        Input: Auto, Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash;
        Kernel: Auto, Clone, Debug;
    }
    closed_struct!(Instruction { target: u32, operation: Operation<f64> });
    closed_struct!(Entry {
        term: usize,
        row: usize,
        column: usize,
        output: usize,
        factor: f64,
        phase: i32
    });
    traits! {
        Instruction<i64>: Eq;
        Operation<i64>: Eq, Hash;
        Complex64: Lane;
    }
    items! {
        Complex64::I => num_complex::Complex64;
        Column::Each => fn(&'a [Complex64]) -> Column<'a>;
        Column::Same => fn(Complex64) -> Column<'a>;
        Input::Integral => fn(usize) -> Input;
        Input::Symbol => fn(Cow<'static, str>) -> Input;
        |function, derivative| Input::Slow { function, derivative } => fn(usize, usize) -> Input;
        |function, derivative| Input::Start { function, derivative } => fn(usize, usize) -> Input;
        [Operation::Add, Operation::Sub, Operation::Mul] => [fn(u32, u32) -> Operation; 3];
        [Operation::AddProduct, Operation::SubProduct] => [fn(u32, u32, u32) -> Operation; 2];
        Operation::Scale => fn(f64, u32) -> Operation;
        Operation::AddScaled => fn(u32, f64, u32) -> Operation;
        Operation::TimesI => fn(u32) -> Operation;
    }
    closed_enum!(Column<'a>: Column::Each(_), Column::Same(_));
    closed_enum! {
        Input: Input::Phase, Input::InversePhase, Input::Integral(_), Input::Symbol(_),
        Input::Slow { function: _, derivative: _ }, Input::Start { function: _, derivative: _ },
    }
    closed_enum! {
        Operation: Operation::Add(..), Operation::Sub(..), Operation::Mul(..),
        Operation::AddProduct(..), Operation::SubProduct(..), Operation::Scale(..),
        Operation::AddScaled(..), Operation::TimesI(_),
    }
}

/// Its parameters have just the released bounds, so that none can be tightened.
#[expect(dead_code)]
fn generic_declarations<K, J, R: Routine, L: Lane, const N: usize>(
    operation: Operation<K>,
    slot: impl Fn(u32) -> u32,
    factor: impl FnOnce(&K) -> J,
    kernel: &Kernel,
    value: impl FnMut(&Input) -> Complex64,
    slots: &mut [L],
    part: impl FnOnce(&mut [L; N]),
) {
    items! {
        operation.map::<J>(slot, factor) => Operation<J>;
        kernel.evaluate_with(value) => Vec<Complex64>;
        Kernel::from_routine::<R> => fn(&'static [Input], &'static [Cow<'static, str>]) -> Kernel;
    }
    enter::<L, N>(slots, part);
    // The iterator does not borrow the operation.
    let mut operands = operation.operands();
    drop(operation);
    let _: Option<u32> = operands.next();
}

/// A lane from outside, which keeps only real parts.
#[derive(Clone, Copy)]
struct Real(f64);

impl Lane for Real {
    const POINTS: usize = 1;

    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    fn splat(self, value: Complex64) -> Self {
        Self(value.re)
    }
    fn load(self, values: &[Complex64]) -> Self {
        Self(values[0].re)
    }
    fn store(self, values: &mut [Complex64]) {
        values[0] = self.0.into();
    }
    fn add(self, b: Self) -> Self {
        Self(self.0 + b.0)
    }
    fn sub(self, b: Self) -> Self {
        Self(self.0 - b.0)
    }
    fn mul(self, b: Self) -> Self {
        Self(self.0 * b.0)
    }
    fn add_product(self, a: Self, b: Self) -> Self {
        Self(self.0 + a.0 * b.0)
    }
    fn sub_product(self, a: Self, b: Self) -> Self {
        Self(self.0 - a.0 * b.0)
    }
    fn scale(self, factor: f64) -> Self {
        Self(factor * self.0)
    }
    fn add_scaled(self, factor: f64, b: Self) -> Self {
        Self(self.0 + factor * b.0)
    }
    fn times_i(self) -> Self {
        Self(0.0)
    }
}

/// Outputs overwrite the inputs.
struct InPlace([f64; 2]);

impl Points for InPlace {
    type Lane = Real;

    fn input(&self, index: usize) -> Real {
        Real(self.0[index])
    }
    fn output(&mut self, index: usize, value: Real) {
        self.0[index] = value.0;
    }
}

/// The product of two inputs.
struct Product;

impl Routine for Product {
    const SLOTS: usize = 4;

    fn prepare<P: Points>(_: &mut P, _: &mut [P::Lane]) {}
    fn run<P: Points>(points: &mut P, slots: &mut [P::Lane]) {
        enter(slots, |_: &mut [_; 4]| points.output(0, points.input(0).mul(points.input(1))));
    }
}

const INPUTS: &[Input] = &[Input::Phase, Input::Slow { function: 0, derivative: 1 }];
const NAMES: &[Cow<'static, str>] = &[Cow::Borrowed("f")];
static PRODUCT: Expansion = Expansion::new(
    2,
    1,
    2,
    Cow::Borrowed(NAMES),
    Kernel::from_routine::<Product>(INPUTS, NAMES),
    Cow::Borrowed(&[]),
    Cow::Borrowed(&[Entry { term: 1, row: 0, column: 1, output: 0, factor: 0.5, phase: -1 }]),
);

#[test]
fn a_routine_runs_on_any_lane() {
    let mut points = InPlace([2.0, 3.0]);
    Product::run(&mut points, &mut [Real(1.0); Product::SLOTS]);
    assert_eq!(points.0[0], 6.0);
}

#[test]
fn a_routine_and_a_tape_give_the_same() {
    let product = Instruction { target: 3, operation: Operation::Mul(0, 1) };
    let tape = Kernel::from_tape(INPUTS.into(), NAMES.into(), Tape::new(vec![], vec![product]));
    assert!(PRODUCT.kernel().is_compiled() && !tape.is_compiled());
    for kernel in [PRODUCT.kernel(), &tape] {
        assert_eq!((kernel.inputs(), kernel.outputs()), (INPUTS, NAMES));
        assert_eq!((kernel.output("f"), kernel.output("g")), (Some(0), None));
        let (phases, mut f) = ([Complex64::ONE, Complex64::I], [Complex64::ZERO; 2]);
        kernel.evaluate_batch(&[Column::Each(&phases), Column::Same(Complex64::I)], &mut [&mut f]);
        assert_eq!(f, [Complex64::I, -Complex64::ONE]);
        kernel.evaluate(&[2.0.into(), 3.0.into()], &mut f[..1]);
        assert_eq!(f[0], 6.0.into());
    }
}

#[test]
fn an_expansion_places_its_outputs() {
    assert_eq!((PRODUCT.dimension(), PRODUCT.terms(), PRODUCT.order()), (2, 1, 2));
    assert_eq!((PRODUCT.slow(), PRODUCT.derivatives(0)), (NAMES, 2));
    let omega_1 = [0.0, 1.5, 0.0, 0.0].map(Complex64::from);
    assert_eq!(PRODUCT.matrices(&[6.0.into()], 2.0.into()), [omega_1]);
}
