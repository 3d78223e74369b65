//! The circle's exact solution, which shares only the number type with the methods under test.
//!
//! With z = e^(iφ), the amplitudes in the eigenbasis of σy obey ȧ = rzb and ḃ = −(1 + r/z)a. Then
//! a = Σ c_n z^(μ+n) with μ = (1 ± ν)/2, ν = √(1 + 4r²/ω²), and the c_n of ₀F₁(; 1 ± ν; rz/ω²).

use epicycle_numerics::number::{Big, Cx, Field, Real, Scalar};
use num_complex::Complex64;

use crate::two_mode::{Circle, Flow, Orientation};

type Number = Cx<Big>;

/// Φ = `matrix`·2^`exponent` in the adiabatic frame.
pub(super) struct Truth {
    matrix: [[Complex64; 2]; 2],
    exponent: i64,
}

impl Truth {
    pub(super) fn new(circle: Circle, orientation: Orientation, time: f64) -> Self {
        let Circle { duration, radius, alpha } = circle;
        let zero = Big::zero((200.0 + duration * (2.0 + radius)) as usize);
        let sign = if orientation == Orientation::Forward { 1.0 } else { -1.0 };
        let sweep = zero.pi().scaled(2.0 * sign);
        let (r, omega) = (zero.like(radius), sweep.over(&zero.like(duration)));
        let angles = [zero.like(alpha), zero.like(alpha).plus(&sweep.scaled(time))];
        let turns = turns(&r, &angles);

        // The columns are two solutions, in the adiabatic frame up to a common factor.
        let [start, end] = [0, 1].map(|which| {
            let solutions = [1.0, -1.0].map(|branch| solution(&r, &omega, &angles[which], branch));
            let (turn, back) = (&turns[which], turns[which].reciprocal());
            let [a, b] =
                [0, 1].map(|j| [solutions[j][0].times(&back), solutions[j][1].times(turn)]);
            let lower = |pair: &[Number; 2]| pair[1].minus(&pair[0]).times_i();
            [[a[0].plus(&a[1]), b[0].plus(&b[1])], [lower(&a), lower(&b)]]
        });
        let [[a, b], [c, d]] = start;
        let scale = a.times(&d).minus(&b.times(&c)).reciprocal();
        let inverse = [[d, b.scaled(-1.0)], [c.scaled(-1.0), a]];
        let flow = [0, 1].map(|i| {
            [0, 1].map(|j| {
                end[i][0].times(&inverse[0][j]).plus(&end[i][1].times(&inverse[1][j])).times(&scale)
            })
        });
        let exponent =
            flow.as_flattened().iter().map(|z| z.norm_sqr().exponent() / 2).max().unwrap();
        Self { matrix: flow.map(|row| row.map(|z| z.shifted(-exponent).to_f64())), exponent }
    }

    /// The largest relative error of an entry of `flow`.
    pub(super) fn error_of(&self, flow: &Flow) -> f64 {
        let factor = Big::zero(100).like(flow.log_scale).exp().shifted(-self.exponent).to_f64();
        let pairs = flow.matrix.as_flattened().iter().zip(self.matrix.as_flattened());
        let errors = pairs.map(|(ours, true_one)| (ours * factor / true_one - 1.0).norm());
        errors.map(|error| error.min(1e300)).fold(0.0, f64::max)
    }
}

fn cis(angle: &Big) -> Number {
    let (im, re) = angle.sin_cos();
    Cx { re, im }
}

/// a and b = ȧ/(rz).
fn solution(r: &Big, omega: &Big, angle: &Big, branch: f64) -> [Number; 2] {
    let one = r.like(1.0);
    let ratio = r.over(omega);
    let nu = one.plus(&ratio.times(&ratio).scaled(4.0)).sqrt().scaled(branch);
    let mu = one.plus(&nu).scaled(0.5);
    let z = cis(angle);
    let argument = z.times_real(&ratio.over(omega));
    let mut term = cis(&mu.times(angle));
    let (mut a, mut slope) = (term.clone(), term.times_real(&mu));
    for n in (1..).map(f64::from) {
        term = term.times(&argument).times_real(&one.over(&nu.plus(&r.like(n)).scaled(n)));
        a = a.plus(&term);
        slope = slope.plus(&term.times_real(&mu.plus(&r.like(n))));
        if n > nu.to_f64().abs() && term.norm_sqr().exponent() < -2 * r.bits() as i64 {
            break;
        }
    }
    [a, slope.times_i().times(&z.conj()).times_real(&omega.over(r))]
}

/// e^(iθ) at both angles, continued in small steps from e^(2iθ) = irz/λ with the principal λ.
fn turns(r: &Big, angles: &[Big; 2]) -> [Number; 2] {
    let (radius, [first, last]) = (r.to_f64(), angles.each_ref().map(Real::to_f64));
    let fourth_power =
        |angle: f64| -radius * Complex64::cis(angle) / (1.0 + radius * Complex64::cis(-angle));
    let a = radius * Complex64::cis(first);
    let start = (Complex64::I * a / (a + radius * radius).sqrt()).sqrt();
    let end = (1..=4000).fold(start, |turn, step| {
        turn * (fourth_power(first + (last - first) * f64::from(step) / 4000.0) / turn.powi(4))
            .powf(0.25)
    });
    [(start, &angles[0]), (end, &angles[1])].map(|(rough, angle)| {
        let (one, a) = (Cx::new(Complex64::ONE, r), cis(angle).times_real(r));
        let target = a.times(&one.plus(&a.conj()).reciprocal()).scaled(-1.0);
        (0..10).fold(Cx::new(rough, r), |turn, _| {
            let cube = turn.times(&turn).times(&turn);
            turn.scaled(0.75).plus(&target.times(&cube.reciprocal()).scaled(0.25))
        })
    })
}
