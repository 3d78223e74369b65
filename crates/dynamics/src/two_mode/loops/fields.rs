//! The values of a control in time.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Control;

/// 1 − cos(2πkx) and sin(2πkx) for k = 1, 2, …
pub fn harmonics(fraction: f64) -> impl Iterator<Item = [f64; 2]> {
    let turn = Complex64::cis(TAU * (fraction - fraction.round()));
    std::iter::successors(Some(turn), move |power| Some(power * turn))
        .map(|power| [1.0 - power.re, power.im])
}

impl Control {
    /// Δ_c and g_c at t = `fraction`·t_f.
    pub fn at(&self, fraction: f64) -> [f64; 2] {
        let sum = |family: usize| -> f64 {
            let terms = self.families()[family].iter().zip(harmonics(fraction));
            terms.map(|(coefficient, values)| coefficient * values[family % 2]).sum()
        };
        [sum(0) + sum(1), sum(2) + sum(3)]
    }

    /// The largest value of √(Δ_c² + g_c²) at any time.
    pub fn peak(&self) -> f64 {
        let size = |fraction: f64| {
            let [delta, g] = self.at(fraction);
            delta.hypot(g)
        };
        let highest = self.families().iter().map(|list| list.len()).fold(1, usize::max);
        let step = 1.0 / (64 * highest) as f64;
        let samples: Vec<f64> = (0..=64 * highest).map(|n| size(n as f64 * step)).collect();
        let sampled = samples.iter().copied().fold(0.0, f64::max);
        // The sample nearest to the peak is at least cos(π/64) of it.
        let summits = samples.windows(3).enumerate().filter(|(_, around)| {
            around[1] > 0.998 * sampled && around[1] >= around[0].max(around[2])
        });
        let climb = |start: f64| {
            epicycle_numerics::search::minimum(start, start + 2.0 * step, |x| -size(x))
        };
        summits.map(|(before, _)| size(climb(before as f64 * step))).fold(sampled, f64::max)
    }

    #[doc(hidden)]
    pub fn is_zero(&self) -> bool {
        self.families().into_iter().flatten().all(|&coefficient| coefficient == 0.0)
    }

    /// Both fields times `factor`.
    #[doc(hidden)]
    pub fn scaled(&self, factor: f64) -> Self {
        Self::from_lists(self.families().map(|list| list.iter().map(|c| factor * c).collect()))
    }

    #[doc(hidden)]
    pub fn families(&self) -> [&[f64]; 4] {
        [&self.delta_cos, &self.delta_sin, &self.g_cos, &self.g_sin]
    }

    #[doc(hidden)]
    pub fn from_lists([delta_cos, delta_sin, g_cos, g_sin]: [Vec<f64>; 4]) -> Self {
        Self { delta_cos, delta_sin, g_cos, g_sin }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_time_has_a_larger_field_than_the_peak() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..20 {
            let list = |_| (0..random.usize(0..9)).map(|_| random.f64() - 0.5).collect();
            let control = Control::from_lists(std::array::from_fn(list));
            let sizes =
                (0..20_000).map(|n| control.at(f64::from(n) / 2e4)).map(|[a, b]| a.hypot(b));
            let ratio = control.peak() / sizes.fold(0.0, f64::max);
            assert!((1.0 - 1e-14..1.0 + 1e-6).contains(&ratio), "{ratio}");
        }
        assert_eq!(Control::default().peak(), 0.0);
    }
}
