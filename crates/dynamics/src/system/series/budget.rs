//! The exponents of the series and the errors that it gathers, step by step along the modes.
//!
//! In the basis U, the true amplitudes obey ḃ = (D + U⁻¹·residual)·b exactly. The same equation for moduli
//! bounds how far they stray from exp ∫D, so the estimate covers terms beyond all orders, and their growth
//! wherever gain and loss change places. It is larger than the true error by up to the phase of a gap.

use epicycle_numerics::functions::Expander;
use epicycle_numerics::number::{Cx, Double, Field, Lanes, Real, Scalar};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::closed_form::ClosedForm;
use crate::integrator::Equation;
use crate::modes::{Jet, RULE, Step, hamiltonian, roundings};
use crate::solver::{HOPELESS, Settings};

/// For what the residual may do between the nodes.
const SAFETY: f64 = 2.0;

/// What has been gathered from t = 0.
pub(super) struct Budget<'a> {
    equation: &'a Equation,
    order: usize,
    /// The error of ∫λ dt, per unit of time, above which it is taken in double-double.
    allowed: f64,
    expanders: (Expander<'a, Lanes>, Expander<'a, Double>),
    /// The piece, and the round-off of H in it.
    roundings: (usize, DMatrix<f64>),
    pub(super) reached: f64,
    /// ∫D dt, for modes of unit length.
    pub(super) exponents: Vec<Cx<Double>>,
    /// Their errors.
    pub(super) drifts: DVector<f64>,
    /// The logarithms of how far each amplitude has strayed, after a start in each.
    pub(super) strays: DMatrix<f64>,
}

/// How much of mode k round-off may have put into mode j, given the `noise` of L·H·R.
pub(super) fn blur(jet: &Jet, noise: &DMatrix<f64>) -> DMatrix<f64> {
    let mut blur = jet.eigenvalues[0].inverse_gaps().largest().component_mul(noise);
    blur.fill_diagonal(4.0 * f64::EPSILON);
    blur
}

impl<'a> Budget<'a> {
    pub(super) fn new(equation: &'a Equation, order: usize, settings: &Settings) -> Self {
        let (size, functions) = (equation.size, &equation.functions);
        Self {
            equation,
            order,
            allowed: if settings.is_f64 {
                f64::INFINITY
            } else {
                (settings.tolerance / 16.0).min(1e-11)
            },
            expanders: (
                functions.expander(order + 2, &Lanes::ZERO),
                functions.expander(1, &Double::ZERO),
            ),
            roundings: (0, roundings(equation, 0)),
            reached: 0.0,
            exponents: vec![Cx::new(Complex64::ZERO, &Double::ZERO); size],
            drifts: DVector::zeros(size),
            strays: DMatrix::from_element(size, size, f64::NEG_INFINITY),
        }
    }

    /// `None` if the modes are lost.
    pub(super) fn advance(&mut self, step: &Step) -> Option<()> {
        let (equation, rule, start, width) =
            (self.equation, &*RULE, self.reached, step.end - self.reached);
        let (size, piece) = (equation.size, equation.functions.piece_at(start.midpoint(step.end)));
        if self.roundings.0 != piece {
            self.roundings = (piece, roundings(equation, piece));
        }
        let times = rule.nodes.map(|node| start + width * node);
        let jet = Jet::within_step(
            equation,
            &mut self.expanders.0,
            (&times, piece),
            &step.right,
            self.order + 1,
        )?;
        let (form, noise) = (ClosedForm::new(&jet), jet.noise(&self.roundings.1));
        let (blur, shifts) = (blur(&jet, &noise).max(), form.shifts.largest());
        let precise =
            (noise.diagonal().max() > self.allowed).then(|| self.angles(&jet, step.end, piece));

        let before = DVector::from_fn(size, |mode, _| self.exponents[mode].re.to_f64());
        let mut gains = Vec::with_capacity(size);
        for mode in 0..size {
            let (value, shift) = (&jet.eigenvalues[0][(mode, mode)], &form.shifts[(0, mode)]);
            let rough = || Cx::new(width * rule.mean(value), &Double::ZERO);
            let angle = precise.as_ref().map_or_else(rough, |angles| angles[mode]);
            let rest = Cx::new(width * rule.mean(shift) + step.growths[mode], &Double::ZERO);
            self.exponents[mode] = self.exponents[mode].plus(&rest).minus(&angle.times_i());
            let rounding = noise[(mode, mode)] * f64::from(precise.is_none())
                + 4.0 * blur * (noise.max() + shifts[(0, mode)]);
            self.drifts[mode] += width * (rounding + rule.error(value) + rule.error(shift));
            gains.push(value.im.plus(&shift.re).map(|rate| rate * width + step.growths[mode]));
        }
        // The round-off of the couplings goes into U with them, and only this share of it is left over.
        let mut small = form.dressing.largest();
        small.fill_diagonal(0.0);
        let left_over = if self.order == 0 { 1.0 } else { (10.0 * small.max()).min(1.0) };
        let rounding = 4.0 * blur * jet.couplings[0].largest().max() * left_over;
        let leaks = form.dressing.solve(form.residual).largest();
        self.stray(
            &leaks.map(|leak| HOPELESS.min(leak + rounding) * SAFETY * width),
            &gains,
            &before,
        );
        self.reached = step.end;
        Some(())
    }

    /// ∫λ dt over the step in double-double, so that the phases of a long run keep their digits. Rayleigh's
    /// quotient is of second order in the errors of the vectors, so those in `f64` serve.
    fn angles(&mut self, jet: &Jet, end: f64, piece: usize) -> Vec<Cx<Double>> {
        let (equation, expander, zero) = (self.equation, &mut self.expanders.1, Double::ZERO);
        let (start, size) = (zero.like(self.reached), equation.size);
        let (width, mut sums) =
            (zero.like(end).minus(&start), vec![Cx::new(Complex64::ZERO, &zero); size]);
        for (lane, (node, weight)) in RULE.precise.iter().enumerate() {
            expander.expand(&start.plus_product(&width, node), &zero, 1, piece);
            let matrix = hamiltonian(equation, &zero, |output| expander.output(output)[0]);
            Double::with_simd(
                #[inline(always)]
                || {
                    for (mode, sum) in sums.iter_mut().enumerate() {
                        let value = Cx::new(jet.eigenvalues[0][(mode, mode)].at(lane), &zero);
                        let mut correction = Complex64::ZERO;
                        for row in 0..size {
                            let mut residual =
                                value.times(&Cx::new(-jet.right[(row, mode)].at(lane), &zero));
                            for k in 0..size {
                                residual = residual.plus(
                                    &matrix[(row, k)]
                                        .times(&Cx::new(jet.right[(k, mode)].at(lane), &zero)),
                                );
                            }
                            correction += jet.left[(mode, row)].at(lane) * residual.to_f64();
                        }
                        *sum = sum.plus_multiple(
                            &value.plus(&Cx::new(correction, &zero)),
                            &weight.times(&width),
                        );
                    }
                },
            );
        }
        sums
    }

    /// Over the step, `rates` leak from mode to mode. The logarithms of the modes' own sizes start at `before`, and
    /// grow at the rates `gains`.
    fn stray(&mut self, rates: &DMatrix<f64>, gains: &[Lanes], before: &DVector<f64>) {
        let mean = |rates: &Lanes| rates.times(&RULE.weights).sum();
        let (size, repeated) = (gains.len(), rates.column_sum().max());
        // The most that a leak can grow, whenever it happens. If one mode always gains more, few times matter.
        let passages = DMatrix::from_fn(size, size, |j, l| {
            let lead = gains[j].minus(&gains[l]);
            let (least, most) = lead.0.iter().fold((f64::MAX, f64::MIN), |(least, most), lead| {
                (lead.min(least), lead.max(most))
            });
            let margin = least.max(-most) - 0.02 * (most - least);
            let allowance =
                if margin > 0.0 { -margin.max(1.0).ln() } else { 0.002 * (most - least) };
            rates[(j, l)].ln() + repeated + mean(&gains[j].zip(&gains[l], f64::max)) + allowance
        });
        let sum =
            |logarithms: &[f64]| match logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max)
            {
                f64::NEG_INFINITY => f64::NEG_INFINITY,
                largest => {
                    largest + logarithms.iter().map(|own| (own - largest).exp()).sum::<f64>().ln()
                }
            };
        let mut terms = Vec::with_capacity(size + 2);
        self.strays = self.strays.map_with_location(|j, m, own| {
            terms.clear();
            terms.extend([own + mean(&gains[j]), passages[(j, m)] + before[m]]);
            terms.extend((0..size).map(|l| passages[(j, l)] + self.strays[(l, m)]));
            sum(&terms)
        });
    }
}
