//! Interpolation of functions that are analytic in a parameter, with a bound on its error.
//!
//! If |f| ≤ M on the Bernstein ellipse ρ of a range, the polynomial of degree n through its Chebyshev
//! points misses f by at most 4M·ρ⁻ⁿ/(ρ − 1) (Trefethen, *Approximation Theory and Approximation
//! Practice*, theorem 8.2). The errors of the samples pass through the barycentric formula.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::number::{Field, LANES, Lanes, with_simd};
use crate::{Interval, Rectangle};

const BLOCKS: usize = 4;
pub const DEGREE_LIMIT: usize = BLOCKS * LANES - 1;
/// The Lebesgue constant of that degree.
const LEBESGUE: f64 = 3.7;

/// Some `values`·e^`log_scale`.
#[derive(Debug, Clone)]
pub struct Sample {
    pub values: Vec<Complex64>,
    /// On the scale of the values.
    pub errors: Vec<f64>,
    pub log_scale: f64,
}

/// A Bernstein ellipse about a range of the parameter.
#[derive(Debug, Clone, Copy)]
pub struct Ellipse {
    pub range: [f64; 2],
    /// The sum of its semi-axes, over half the range.
    pub rho: f64,
}

impl Ellipse {
    /// The rectangle that holds it.
    pub fn rectangle(&self) -> Rectangle {
        let ([low, high], [major, minor]) = (self.range, self.semi_axes());
        let half = (high - low) / 2.0;
        let beyond = half * (major - 1.0);
        Rectangle {
            re: Interval::outwards(low - beyond, high + beyond),
            im: Interval::around_zero(half * minor),
        }
    }

    fn semi_axes(&self) -> [f64; 2] {
        [self.rho.midpoint(self.rho.recip()), self.rho.midpoint(-self.rho.recip())]
    }

    /// ln of the remainder at degree 0 for a function within e^`log_bound`, once the [`Trend`] is out.
    fn log_remainder(&self, log_bound: f64, Trend { mean, slope }: Trend) -> f64 {
        // The theorem's 4 is doubled, for the rounding of the bound itself.
        log_bound - mean + slope.abs() * self.semi_axes()[0] + (8.0 / (self.rho - 1.0)).ln()
    }

    /// The degree whose remainder is `allowed` on the scale of the samples at the `ends`.
    pub fn degree(&self, log_bound: f64, ends: [&Sample; 2], allowed: f64) -> f64 {
        (self.log_remainder(log_bound, Trend::through(ends)) - allowed.ln()) / self.rho.ln()
    }

    /// The Chebyshev points of a degree, from one end of the range to the other.
    pub fn nodes(&self, degree: usize) -> Vec<f64> {
        let [low, high] = self.range;
        let inner = (1..degree).map(|j| low.midpoint(high) + (high - low) / 2.0 * point(j, degree));
        [low].into_iter().chain(inner).chain([high]).collect()
    }
}

/// The line in −1 ≤ x ≤ 1 through the logarithms of the scales at the ends. With its exponential taken
/// out, the errors at the large end do not swamp the small one.
#[derive(Debug, Clone, Copy)]
struct Trend {
    mean: f64,
    slope: f64,
}

impl Trend {
    fn through([first, last]: [&Sample; 2]) -> Self {
        let (first, last) = (first.log_scale, last.log_scale);
        Self { mean: first.midpoint(last), slope: last.midpoint(-first) }
    }

    fn at(self, x: f64) -> f64 {
        self.mean + self.slope * x
    }
}

pub struct Interpolant {
    range: [f64; 2],
    trend: Trend,
    degree: usize,
    /// Of the nodes, and zeros beyond.
    points: [Lanes; BLOCKS],
    weights: [Lanes; BLOCKS],
    /// How many values there are.
    count: usize,
    /// For each block of them and each node, the real parts, the imaginary parts and the errors.
    table: Vec<[Lanes; 3]>,
    remainder: f64,
}

impl Interpolant {
    /// From `samples` at the [`nodes`](Ellipse::nodes). On the ellipse every function must be analytic and
    /// within e^`log_bound`. If all scales are 1, it may be that close to any constant instead.
    pub fn new(ellipse: Ellipse, log_bound: f64, samples: &[&Sample]) -> Self {
        let degree = samples.len() - 1;
        let ([low, high], trend) = (ellipse.range, Trend::through([samples[0], samples[degree]]));
        let at_nodes = |value: &dyn Fn(usize) -> f64| {
            let padded = |j: usize| if j <= degree { value(j) } else { 0.0 };
            std::array::from_fn(|block| Lanes::from_fn(|lane| padded(block * LANES + lane)))
        };
        let points = Vec::from_iter((0..=degree).map(|j| point(j, degree)));
        let factors =
            samples.iter().zip(&points).map(|(at, &x)| (at.log_scale - trend.at(x)).exp());
        let factors = Vec::from_iter(factors);
        // That of the scales, and that of the barycentric sums.
        let rounding = f64::EPSILON
            * (2.0 * (degree + 2) as f64 + 4.0 * (trend.mean.abs() + trend.slope.abs()));
        // Nodes and values of the parameter are rounded, and stand for decimals.
        let shift = 8.0 * f64::EPSILON * low.abs().max(high.abs()) / (high - low);
        let count = samples[0].values.len();
        let mut table = vec![[Lanes::ZERO; 3]; count.div_ceil(LANES) * (degree + 1)];
        for index in 0..count {
            let values =
                Vec::from_iter((0..=degree).map(|j| samples[j].values[index] * factors[j]));
            let slopes = (0..degree)
                .map(|j| (values[j + 1] - values[j]).l1_norm() / (points[j + 1] - points[j]));
            let steepest = 2.0 * slopes.fold(0.0, f64::max);
            let error = |j: usize| {
                samples[j].errors[index] * factors[j]
                    + values[j].l1_norm() * (rounding + shift * trend.slope.abs())
                    + shift * steepest
            };
            for (j, parts) in
                table[index / LANES * (degree + 1)..][..=degree].iter_mut().enumerate()
            {
                for (lanes, part) in parts.iter_mut().zip([values[j].re, values[j].im, error(j)]) {
                    lanes.0[index % LANES] = part;
                }
            }
        }
        let weight =
            |j: usize| [1.0, -1.0][j % 2] * if j.is_multiple_of(degree) { 0.5 } else { 1.0 };
        Self {
            range: ellipse.range,
            trend,
            degree,
            points: at_nodes(&|j| points[j]),
            weights: at_nodes(&weight),
            count,
            table,
            remainder: (ellipse.log_remainder(log_bound, trend) - degree as f64 * ellipse.rho.ln())
                .exp(),
        }
    }

    /// At a `value` within the range.
    pub fn at(&self, value: f64) -> Sample {
        let ([low, high], blocks) = (self.range, self.degree / LANES + 1);
        let x = ((value - low) - (high - value)) / (high - low);
        let rounding = 2.0 * LEBESGUE * (self.degree + 1) as f64 * f64::EPSILON;
        let (mut values, mut errors) =
            (Vec::with_capacity(self.count), Vec::with_capacity(self.count));
        with_simd(
            #[inline(always)]
            || {
                let (mut shares, mut total) = ([Lanes::ZERO; BLOCKS], Lanes::ZERO);
                for (block, shares) in shares[..blocks].iter_mut().enumerate() {
                    // On a node, its own share swamps all others.
                    let apart =
                        self.points[block].map(|point| if point == x { 1e-100 } else { x - point });
                    *shares = self.weights[block].over(&apart);
                    total = total.plus(shares);
                }
                let scale = total.sum().recip();
                for nodes in self.table.chunks(self.degree + 1) {
                    let [mut re, mut im, mut error] = [Lanes::ZERO; 3];
                    for (j, parts) in nodes.iter().enumerate() {
                        let share = re.like(shares[j / LANES].0[j % LANES] * scale);
                        (re, im) = (
                            re.plus_product(&share, &parts[0]),
                            im.plus_product(&share, &parts[1]),
                        );
                        error = error.plus_product(&share.map(f64::abs), &parts[2]);
                    }
                    let [re, im, error] =
                        std::hint::black_box(&[re, im, error]).map(|lanes| lanes.0);
                    for lane in 0..LANES.min(self.count - values.len()) {
                        let value = Complex64::new(re[lane], im[lane]);
                        errors.push(error[lane] + self.remainder + rounding * value.l1_norm());
                        values.push(value);
                    }
                }
            },
        );
        Sample { values, errors, log_scale: self.trend.at(x) }
    }
}

impl Sample {
    /// The same numbers, on the scale that makes this `size` 1.
    pub fn normalised(mut self, size: f64) -> Self {
        self.values.iter_mut().for_each(|value| *value /= size);
        self.errors.iter_mut().for_each(|error| *error /= size);
        Self { log_scale: self.log_scale + size.ln(), ..self }
    }
}

fn point(j: usize, degree: usize) -> f64 {
    (PI * (j as f64 / degree as f64 - 0.5)).sin()
}

#[test]
fn the_bound_holds_with_noisy_samples_at_any_degree() {
    let mut random = fastrand::Rng::with_seed(17);
    for _ in 0..300 {
        // |e^(rate·p)| is at most e^(|rate|·|p|) on the ellipse.
        let rate = Complex64::new(20.0 * random.f64() - 10.0, 20.0 * random.f64());
        let (low, noise) = (2.0 * random.f64() - 1.0, 1e-12 * random.f64());
        let ellipse = Ellipse { range: [low, low + random.f64()], rho: 2.0 + 9.0 * random.f64() };
        let sample = |p: f64| Sample {
            values: vec![Complex64::cis(rate.im * p) + noise.copysign(random.f64() - 0.5)],
            errors: vec![noise + 1e-14],
            log_scale: rate.re * p,
        };
        let degree = 2 + (rate.im * 3.0) as usize;
        let samples = Vec::from_iter(ellipse.nodes(degree).into_iter().map(sample));
        let log_bound = rate.norm() * ellipse.rectangle().modulus().high;
        let interpolant = Interpolant::new(ellipse, log_bound, &Vec::from_iter(&samples));
        for p in ellipse.nodes(7).into_iter().chain(ellipse.nodes(degree)) {
            let found = interpolant.at(p);
            assert!(
                (found.values[0] - (rate * p - found.log_scale).exp()).norm() <= found.errors[0]
            );
        }
    }
}
