use epicycle_dynamics::two_mode::{Circle, Control, Controlled, Method, Orientation, Path, Solver};
use nalgebra::{DMatrix, Matrix2};
use num_complex::Complex64;

use super::terms::{Traceless, magnus_sum};
use super::*;

type Matrix = Matrix2<Complex64>;

fn matrix(value: &Traceless) -> Matrix {
    Matrix::new(value[0], value[1], value[2], -value[0])
}

/// The logarithm of a matrix with determinant 1, close to the identity.
fn logarithm(flow: &Matrix) -> Traceless {
    let traceless = Traceless::new((flow.m11 - flow.m22) / 2.0, flow.m12, flow.m21);
    let sinh = (traceless[0] * traceless[0] + traceless[1] * traceless[2]).sqrt();
    traceless * (sinh.asinh() / sinh)
}

/// The flow of a generator given at the nodes, by Picard's iteration to convergence.
fn flow(mesh: &Mesh, generator: &[Traceless]) -> Matrix {
    let mut flows = vec![Matrix::identity(); generator.len()];
    let mut last = Matrix::identity();
    for _ in 0..30 {
        let rates: Vec<_> =
            generator.iter().zip(&flows).map(|(g, flow)| matrix(g) * flow).collect();
        for entry in 0..4 {
            let integral =
                mesh.integrate(&rates.iter().map(|rate| rate[entry]).collect::<Vec<_>>());
            let start = Matrix::identity()[entry];
            flows.iter_mut().zip(integral.at_nodes()).for_each(|(f, sum)| f[entry] = start + sum);
            last[entry] = start + integral.total();
        }
    }
    last
}

/// Φ₀(t_f)⁻¹Φ(t_f) of the bare loop's frames, from the `exact` method in the lab frame.
fn interaction_flow(circle: &Circle, way: Orientation, control: &Control) -> Matrix {
    let ends = Path::new(circle, way).unwrap().points(&[0.0, 1.0]).unwrap();
    let corrected = Path::new(&Controlled::new(circle, Some(control)), way).unwrap();
    let flow = Solver::new(Method::Exact).with_tolerance(1e-13).flow(&corrected, 1.0).unwrap();
    let lab = Matrix::from(flow.lab()).transpose() * Complex64::from(flow.log_scale.exp());
    let frame = |theta: Complex64| Matrix::new(theta.cos(), -theta.sin(), theta.sin(), theta.cos());
    let undone = (Complex64::I * ends[1].phase).exp();
    let easy = Matrix::new(undone, Complex64::ZERO, Complex64::ZERO, undone.inv());
    easy * frame(-ends[1].theta) * lab * frame(ends[0].theta)
}

#[test]
fn the_generator_gives_the_exact_flow_in_the_interaction_picture() {
    let circle = Circle::new(3.0).with_radius(0.4).with_alpha(0.8);
    let designer = Designer::new(&circle).unwrap();
    let basis = Basis::full(2).unwrap();
    let control = basis.control(&[3.0, -1.0, 2.0, 1.0, -2.0, 1.0, 4.0, -3.0], 0.02);
    let mesh = designer.magnus_mesh(&basis, 2).unwrap();
    for (picture, way) in designer.pictures(&mesh).unwrap().iter().zip(Orientation::BOTH) {
        let expected = interaction_flow(&circle, way, &control);
        assert!(
            (flow(&mesh, &picture.generator(&control)) - expected).norm() < 1e-10 * expected.norm()
        );
    }
}

/// M is the derivative of iΦ_I(t_f) by the coefficients where V is switched off.
#[test]
fn the_control_matrix_agrees_with_finite_differences() {
    let circle = Circle::new(8.0).with_radius(0.4).with_alpha(0.8);
    let designer = Designer::new(&circle).unwrap();
    let basis = Basis::new(1..=2, 2..=3, 1..=1, 3..=4).unwrap();
    let found = DMatrix::from_row_slice(
        12,
        basis.len(),
        &designer.control_matrix(&basis).unwrap().concat(),
    );
    let mesh = designer.magnus_mesh(&basis, 2).unwrap();
    for (half, mut picture) in designer.pictures(&mesh).unwrap().into_iter().enumerate() {
        picture.coupling.fill(Traceless::zeros());
        for column in 0..basis.len() {
            let unit: Vec<f64> = (0..basis.len()).map(|other| f64::from(other == column)).collect();
            let at = |size: f64| flow(&mesh, &picture.generator(&basis.control(&unit, size)));
            let slope = (at(1e-6) - at(-1e-6)) * Complex64::new(0.0, 0.5e6);
            for (component, expected) in [slope.m11, slope.m12, slope.m21].into_iter().enumerate() {
                let row = 6 * half + 2 * component;
                let entry = Complex64::new(found[(row, column)], found[(row + 1, column)]);
                assert!((entry - expected).norm() < 1e-7 * expected.norm(), "{row} {column}");
            }
        }
    }
}

#[test]
fn each_magnus_term_gains_a_power_of_the_generator() {
    let mesh = Mesh::new(vec![0.0, 0.3, 1.0]);
    let shape =
        |t: f64| Traceless::new(t.into(), Complex64::cis(5.0 * t), (1.0 - 3.0 * t * t).into());
    for order in 1..=7 {
        let [large, small] = [0.2, 0.1].map(|size| {
            let generator: Vec<_> = mesh.nodes().iter().map(|&t| shape(t).scale(size)).collect();
            (magnus_sum(&mesh, &generator, order) - logarithm(&flow(&mesh, &generator))).norm()
        });
        assert!(
            ((large / small).log2() - (order + 1) as f64).abs() < 0.2,
            "{order} {large} {small}"
        );
    }
}

#[test]
fn the_residual_after_step_n_scales_with_the_next_power() {
    let circle = Circle::new(6.0).with_alpha(0.6);
    let designer = Designer::new(&circle).unwrap();
    let basis = Basis::full(4).unwrap();
    let mesh = designer.magnus_mesh(&basis, 2).unwrap();
    for rows in [Rows::Bad, Rows::All] {
        for order in 1..=4 {
            let [large, small] = [0.002, 0.001].map(|strength| {
                let mut pictures = designer.pictures(&mesh).unwrap();
                let couplings = pictures.iter_mut().flat_map(|picture| &mut picture.coupling);
                couplings.for_each(|coupling| coupling.scale_mut(strength));
                let system = System::new(pictures, &basis, rows).unwrap();
                let control = system.solve(order, 1e3, 1.0).control;
                let left = |picture: &Picture| {
                    logarithm(&flow(&mesh, &picture.generator(&control)))[picture.bad].norm()
                };
                system.pictures.iter().map(left).sum::<f64>()
            });
            let power = (large / small).log2();
            assert!((power - (order + 1) as f64).abs() < 0.15, "{rows:?} {order}: {power}");
        }
    }
}

#[test]
fn rows_that_vanish_by_symmetry_are_no_equations() {
    for duration in [5.0, 10.0, 15.0, 20.0] {
        let circle = Circle::new(duration);
        let design =
            Designer::new(&circle).unwrap().magnus(&Basis::paper(6).unwrap(), 1, Rows::All);
        assert_eq!(design.unwrap().rank, 6, "{duration}");
    }
}
