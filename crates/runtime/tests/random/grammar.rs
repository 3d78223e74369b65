//! Random formulas from the whole grammar, each with its own evaluator and the places of its features.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, PI, TAU};
use std::rc::Rc;

use fastrand::Rng;
use num_complex::Complex64;

/// A formula of modulus up to about 1, and its value at t/t_f.
#[derive(Clone)]
pub(crate) struct Formula<T = f64> {
    pub(crate) text: String,
    pub(crate) value: Rc<dyn Fn(f64) -> T>,
}

impl<T: 'static> Formula<T> {
    fn new(text: String, value: impl Fn(f64) -> T + 'static) -> Self {
        Self { text, value: Rc::new(value) }
    }

    /// `pattern` with this formula for each X.
    fn within<U: 'static>(self, pattern: &str, outer: impl Fn(T) -> U + 'static) -> Formula<U> {
        Formula::new(pattern.replace('X', &format!("({})", self.text)), move |s| {
            outer((self.value)(s))
        })
    }

    /// `pattern` with this formula for each X, and `other` for each Y.
    fn with<U: 'static>(
        self,
        other: Self,
        pattern: &str,
        outer: impl Fn(T, T) -> U + 'static,
    ) -> Formula<U> {
        let text = pattern
            .replace('X', &format!("({})", self.text))
            .replace('Y', &format!("({})", other.text));
        Formula::new(text, move |s| outer((self.value)(s), (other.value)(s)))
    }
}

type Real = (&'static str, fn(f64) -> f64);

/// Smooth functions for arguments of modulus up to about 1.
const SMOOTH: [Real; 17] = [
    ("sin(3*X)", |x| (3.0 * x).sin()),
    ("cos(2*X)", |x| (2.0 * x).cos()),
    ("tan(0.7*sin(X))", |x| (0.7 * x.sin()).tan()),
    ("asin(0.8*sin(X))", |x| (0.8 * x.sin()).asin()),
    ("acos(0.9*cos(X))/2", |x| (0.9 * x.cos()).acos() / 2.0),
    ("atan(2*X)", |x| (2.0 * x).atan()),
    ("sinh(X)/1.5", |x| x.sinh() / 1.5),
    ("cosh(X) - 1", |x| x.cosh() - 1.0),
    ("tanh(3*X)", |x| (3.0 * x).tanh()),
    ("sech(2*X)", |x| 1.0 / (2.0 * x).cosh()),
    ("exp(X)/3", |x| x.exp() / 3.0),
    ("ln(0.5 + X^2)", |x| (0.5 + x * x).ln()),
    ("sqrt(0.05 + X**2)", |x| (0.05 + x * x).sqrt()),
    ("erf(2*X)", |x| erf(2.0 * x)),
    ("pow(1.1 + sin(X), 1.3)/2", |x| (1.1 + x.sin()).powf(1.3) / 2.0),
    ("2^X/2", |x| x.exp2() / 2.0),
    ("1/(1 + 4*X^2)", |x| 1.0 / (1.0 + 4.0 * x * x)),
];

/// Complex values on the way. The right side of each holds without crossing a cut.
const COMPLEX: [Real; 9] = [
    ("re(sqrt(exp(i*5*(X - Z))))", |x| (2.5 * x).cos()),
    ("im(ln((2 + sin(X - Z))*exp(-7j*(X - Z))))/9", |x| -7.0 * x / 9.0),
    ("im(exp(6*i*(X - Z))^(1/3))", |x| (2.0 * x).sin()),
    ("re(sqrt(-exp(-4j*(X - Z))))", |x| (2.0 * x).sin()),
    ("abs(0.3 + i*(X - Z))/2", |x| 0.3f64.hypot(x) / 2.0),
    ("im(conj(0.3/((X - Z) + 0.3*i)))", |x| 0.09 / (x * x + 0.09)),
    ("re(sin((X - Z) + 0.5*i))", |x| Complex64::new(x, 0.5).sin().re),
    ("im(tanh((X - Z) + 0.7*i))", |x| Complex64::new(x, 0.7).tanh().im),
    ("(exp(i*(X - Z)) + exp(-i*(X - Z)))/2", f64::cos),
];

/// Pulses and edges of unit width at 0, each with its kinks.
const FEATURES: [(Real, &[f64]); 27] = [
    (("exp(-X^2)", |x| (-x * x).exp()), &[]),
    (("exp(-X^8)", |x| (-x.powi(8)).exp()), &[]),
    (("X*exp(-X^2/2)", |x| x * (-x * x / 2.0).exp()), &[]),
    (("exp(-X^2)*cos(9*X)", |x| (-x * x).exp() * (9.0 * x).cos()), &[]),
    (("sech(X)", |x| 1.0 / x.cosh()), &[]),
    (("1/cosh(X)^2", |x| x.cosh().powi(-2)), &[]),
    (("1/(1 + X^2)", |x| 1.0 / (1.0 + x * x)), &[]),
    (("1/(1 + X^20)", |x| 1.0 / (1.0 + x.powi(20))), &[]),
    (("(1 + X^2)^-7.5", |x| (1.0 + x * x).powf(-7.5)), &[]),
    (("im(1/(X - i))", |x| 1.0 / (1.0 + x * x)), &[]),
    (("(tanh(X + 1) - tanh(X - 1))/2", |x| ((x + 1.0).tanh() - (x - 1.0).tanh()) / 2.0), &[]),
    (("(erf(X + 1) - erf(X - 1))/2", |x| (erf(x + 1.0) - erf(x - 1.0)) / 2.0), &[]),
    (("exp(-abs(X))", |x| (-x.abs()).exp()), &[0.0]),
    (("max(0, 1 - abs(X))", |x| (1.0 - x.abs()).max(0.0)), &[-1.0, 0.0, 1.0]),
    (("max(0, 1 - X^2)^3", |x| (1.0 - x * x).max(0.0).powi(3)), &[-1.0, 1.0]),
    (("step(X + 1)*step(1 - X)", |x| f64::from(x.abs() < 1.0)), &[-1.0, 1.0]),
    (("min(exp(-1), exp(-X^2))", |x| (-(x * x).max(1.0)).exp()), &[-1.0, 1.0]),
    // From here on they do not return to zero.
    (("tanh(X)", f64::tanh), &[]),
    (("exp(X)/(1 + exp(X))", |x| 1.0 / (1.0 + (-x).exp())), &[]),
    (
        ("ln(1 + exp(X)) - ln(1 + exp(X - 1))", |x| {
            excess(x) - excess(x - 1.0) + x.clamp(0.0, 1.0)
        }),
        &[],
    ),
    (("ln(cosh(X))/sqrt(1 + X^2)", |x| (x.abs() + excess(2.0 * x) - LN_2) / x.hypot(1.0)), &[]),
    (("atan(X)/2", |x| x.atan() / 2.0), &[]),
    (("1/(1 + exp(X))", |x| 1.0 / (1.0 + x.exp())), &[]),
    (("X/sqrt(1 + X^2)", |x| x / x.hypot(1.0)), &[]),
    (("max(0, 1 - exp(X))", |x| (1.0 - x.exp()).max(0.0)), &[0.0]),
    (("min(1, max(-1, X))", |x| x.clamp(-1.0, 1.0)), &[-1.0, 1.0]),
    (("sign(X)", f64::signum), &[0.0]),
];
const PULSES: usize = 17;

/// ln(1 + eˣ) less its asymptote.
fn excess(x: f64) -> f64 {
    (-x.abs()).exp().ln_1p()
}

fn erf(x: f64) -> f64 {
    if x.abs() > 6.0 {
        return x.signum();
    }
    let terms = (1..150).scan(x, |term, n| {
        Some(std::mem::replace(term, *term * 2.0 * x * x / f64::from(2 * n + 1)))
    });
    FRAC_2_SQRT_PI
        * (-x * x).exp()
        * terms.take_while(|term| term.abs() > 1e-18 * x.abs()).sum::<f64>()
}

pub(crate) struct Generator {
    pub(crate) random: Rng,
    pub(crate) duration: f64,
    /// The fractions of t_f at which an integrator must stop.
    pub(crate) stops: Vec<f64>,
}

impl Generator {
    /// With six digits, so that its text is exact to the last digit of an `f64`.
    pub(crate) fn log_uniform(&mut self, low: f64, high: f64) -> f64 {
        format!("{:.5e}", low * (high / low).powf(self.random.f64())).parse().unwrap()
    }

    /// `shift` + 0.5·sin(2πt/t_f + `angle`), with features or other terms of up to `size` added.
    pub(crate) fn field(&mut self, shift: f64, angle: f64, size: f64) -> Formula {
        let text = format!("{shift} + 0.5*sin(2*pi*t/tf + {angle})");
        let mut sum = Formula::new(text, move |s| shift + 0.5 * (TAU * s + angle).sin());
        for _ in 0..self.random.usize(0..=2) {
            let (term, width) =
                if self.random.usize(..4) == 0 { (self.smooth(2), 1.0) } else { self.feature() };
            // A narrow pulse may be tall enough to turn the state by a radian.
            let tallest = size * (1.0 / (width * self.duration)).max(1.0);
            let factor = self.log_uniform(1e-3 * size, tallest);
            sum = sum.with(term, &format!("X + {factor:e}*Y"), move |a, b| a + factor * b);
        }
        sum
    }

    fn smooth(&mut self, depth: usize) -> Formula {
        let k = f64::from(self.random.u8(1..4));
        match self.random.usize(..if depth == 0 { 2 } else { 7 }) {
            0 => Formula::new(format!("sin({k}*pi*t/tf)"), move |s| (k * PI * s).sin()),
            1 => Formula::new(format!("(t/tf)^{k}"), move |s| s.powf(k)),
            2 => self.smooth(depth - 1).with(self.smooth(depth - 1), "X*Y", |a, b| a * b),
            3 => self
                .smooth(depth - 1)
                .with(self.smooth(depth - 1), "X/(2 + sin(Y))", |a, b| a / (2.0 + b.sin())),
            _ => {
                let inner = self.smooth(depth - 1);
                self.function_of(inner)
            }
        }
    }

    fn function_of(&mut self, inner: Formula) -> Formula {
        if self.random.usize(..3) > 0 {
            let (pattern, outer) = self.random.choice(SMOOTH).unwrap();
            return inner.within(pattern, outer);
        }
        // Z is close to the value at t = 0, so that each root starts well within its principal branch.
        let (pattern, outer) = self.random.choice(COMPLEX).unwrap();
        let start = ((inner.value)(0.0) * 100.0 - 2.0).round() / 100.0;
        inner.within(&pattern.replace('Z', &format!("({start})")), move |x| outer(x - start))
    }

    /// Also its width if it is a pulse, and otherwise 1.
    fn feature(&mut self) -> (Formula, f64) {
        let (centre, width) = (self.log_uniform(0.03, 0.99), self.log_uniform(1e-6, 1.0));
        let which = self.random.usize(..=FEATURES.len());
        let scales = (-2..24).flat_map(|power| [-1.0, 1.0].map(|sign| sign * 2f64.powi(power)));
        let kinks = FEATURES.get(which).map_or(&[][..], |feature| feature.1);
        self.stops.extend(
            scales
                .chain((-12..12).map(|half| f64::from(half) / 2.0 + 0.1))
                .chain(kinks.iter().copied())
                .map(|x| centre + width * x),
        );
        let Some(&((pattern, shape), _)) = FEATURES.get(which) else {
            let power = 2.0 * (0.1 / (width * width)).ceil().min(1e6);
            let value =
                move |s: f64| (power / 2.0 * (-(PI * (s - centre)).sin().powi(2)).ln_1p()).exp();
            return (Formula::new(format!("cos(pi*(t/tf - {centre}))^{power}"), value), 1.0);
        };
        let text = match self.random.bool() {
            true => format!("(t/tf - {centre})/{width:e}"),
            false => format!("(t - {centre}*tf)/({width:e}*tf)"),
        };
        let feature = Formula::new(text, move |s| (s - centre) / width).within(pattern, shape);
        let width = if which < PULSES && !pattern.contains("+ X^2)") && !pattern.contains("im(") {
            width
        } else {
            1.0
        };
        match self.random.usize(..4) {
            0 => (feature.with(self.smooth(1), "X*Y", |a, b| a * b), width),
            // A root has no continuation through a jump of its argument by half a turn.
            1 if !pattern.contains("step") && !pattern.contains("sign") => {
                (self.function_of(feature), 1.0)
            }
            _ => (feature, width),
        }
    }
}
