//! An axis: its scale, its range and its ticks.

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Scale {
    Linear,
    Log,
    Exponents,
}

/// A labelled axis, whose range fits the data unless it is given.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Axis {
    pub(super) label: String,
    scale: Scale,
    range: Option<(f64, f64)>,
}

/// A mark on an axis. Minor ticks have no label.
#[derive(Debug, PartialEq)]
pub(super) struct Tick {
    pub(super) coordinate: f64,
    pub(super) label: Option<String>,
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), scale: Scale::Linear, range: None }
    }

    /// A logarithmic axis. It leaves out values that are not positive.
    pub fn log(label: impl Into<String>) -> Self {
        Self { scale: Scale::Log, ..Self::linear(label) }
    }

    /// A logarithmic axis for data given as their log₁₀, which may lie beyond the range of `f64`.
    pub fn exponents(label: impl Into<String>) -> Self {
        Self { scale: Scale::Exponents, ..Self::linear(label) }
    }

    /// Shows this range, in the units of the data.
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// The value on a scale that is linear along the axis, if the axis can show it.
    pub(super) fn coordinate(&self, value: f64) -> Option<f64> {
        let coordinate = if self.scale == Scale::Log { value.log10() } else { value };
        // The bound keeps the width of a range finite.
        (coordinate.abs() < 1e307).then_some(coordinate)
    }

    /// The coordinates of the two ends, with a margin around the data as a fraction of their range.
    pub(super) fn ends(&self, coordinates: impl Iterator<Item = f64>, margin: f64) -> (f64, f64) {
        if let Some((low, high)) = self.range
            && let (Some(low), Some(high)) = (self.coordinate(low), self.coordinate(high))
            && low < high
        {
            return (low, high);
        }
        let widen = |(low, high): (f64, f64), next: f64| (low.min(next), high.max(next));
        let (low, high) = coordinates.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        if low > high {
            return (0.0, 1.0);
        }
        let size = if self.scale == Scale::Linear { low.abs() } else { low.abs().max(1.0) };
        if high - low <= 1e-9 * size + 1e-300 {
            let margin = if size < 1e-290 { 1.0 } else { 0.1 * size };
            return (low - margin, high + margin);
        }
        (low - margin * (high - low), high + margin * (high - low))
    }

    pub(super) fn ticks(&self, (low, high): (f64, f64)) -> Vec<Tick> {
        if self.scale == Scale::Linear {
            return linear_ticks(low, high);
        }
        if high - low < 0.7 && low.abs() < 300.0 {
            let ticks = linear_ticks(10f64.powf(low), 10f64.powf(high)).into_iter();
            return ticks
                .map(|tick| Tick { coordinate: tick.coordinate.log10(), ..tick })
                .collect();
        }
        let mut ticks = if high - low < 7.0 { digit_ticks(low, high) } else { decades(low, high) };
        ticks.retain(|tick| (low - 1e-9..=high + 1e-9).contains(&tick.coordinate));
        ticks
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`: its digit and exponent.
fn round_step(least: f64) -> (i64, i32) {
    let exponent = least.log10().floor() as i32;
    let fits = |digit: &i64| *digit as f64 * 10f64.powi(exponent) >= least * (1.0 - 1e-9);
    [1, 2, 5].into_iter().find(fits).map_or((1, exponent + 1), |digit| (digit, exponent))
}

/// Ticks at multiples of `minor`, of which every `per_major`-th is labelled.
fn even_ticks(
    (low, high): (f64, f64),
    minor: f64,
    per_major: i64,
    label: impl Fn(f64) -> String,
) -> Vec<Tick> {
    let indices = (low / minor - 1e-6).ceil() as i64..=(high / minor + 1e-6).floor() as i64;
    let tick = |index: i64| {
        let coordinate = index as f64 * minor;
        Tick { coordinate, label: (index % per_major == 0).then(|| label(coordinate)) }
    };
    indices.map(tick).collect()
}

fn linear_ticks(low: f64, high: f64) -> Vec<Tick> {
    let magnitude = low.abs().max(high.abs()).log10().floor() as i32;
    let plain = (-3..5).contains(&magnitude);
    let long_labels = !plain || high - low < 1e-2 * high.abs();
    let (digit, exponent) = round_step((high - low) / if long_labels { 5.0 } else { 7.0 });
    let per_major = if digit == 5 { 5 } else { 2 };
    let minor = digit as f64 * 10f64.powi(exponent) / per_major as f64;
    even_ticks((low, high), minor, per_major, |value| {
        let decimals = |shift: i32| (shift - exponent).max(0) as usize;
        let text = if plain {
            format!("{value:.*}", decimals(0))
        } else if value == 0.0 {
            "0".to_owned()
        } else {
            let mantissa = value / 10f64.powi(magnitude);
            format!("{mantissa:.*}×10^{{{magnitude}}}", decimals(magnitude))
        };
        text.replace('-', "−")
    })
}

fn power_of_ten(exponent: f64) -> String {
    format!("10^{{{exponent:.0}}}").replace('-', "−")
}

/// Ticks at whole powers of ten, for a range of many decades.
fn decades(low: f64, high: f64) -> Vec<Tick> {
    let (digit, exponent) = round_step((high - low) / 9.5);
    even_ticks((low, high), 10f64.powi(exponent), digit, power_of_ten)
}

/// Ticks at 1 to 9 times each power of ten, for a range of few decades.
fn digit_ticks(low: f64, high: f64) -> Vec<Tick> {
    let plain = low > -2.5 && high < 3.5;
    let label = |digit: i32, exponent: i32| match digit {
        1 | 2 | 5 if plain && (digit == 1 || high - low < 2.4) => {
            let value = f64::from(digit) * 10f64.powi(exponent);
            Some(format!("{value:.*}", (-exponent).max(0) as usize))
        }
        1 => Some(power_of_ten(exponent.into())),
        2 | 5 if high - low < 2.0 => Some(format!("{digit}×{}", power_of_ten(exponent.into()))),
        _ => None,
    };
    let tick = |digit: i32, exponent: i32| Tick {
        coordinate: f64::from(exponent) + f64::from(digit).log10(),
        label: label(digit, exponent),
    };
    let exponents = low.floor() as i32..=high.ceil() as i32;
    exponents.flat_map(|exponent| (1..10).map(move |digit| tick(digit, exponent))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, data: &[f64]) -> Vec<String> {
        let ends = axis.ends(data.iter().filter_map(|&value| axis.coordinate(value)), 0.0);
        axis.ticks(ends).into_iter().filter_map(|tick| tick.label).collect()
    }

    #[test]
    fn labels_are_round_numbers() {
        assert_eq!(labels(Axis::linear(""), &[-0.3, 0.5]), ["−0.2", "0.0", "0.2", "0.4"]);
        assert_eq!(labels(Axis::log(""), &[5.0, 60.0]), ["5", "10", "20", "50"]);
        assert_eq!(labels(Axis::log(""), &[1e-16, 0.0, 1.0])[0], "10^{−16}");
        assert_eq!(labels(Axis::exponents(""), &[0.0, 900.0])[9], "10^{900}");
    }

    #[test]
    fn any_data_get_a_few_distinct_labels() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let low = 10f64.powf(random.f64() * 600.0 - 300.0);
            let high = low * (1.0 + 10f64.powf(random.f64() * 24.0 - 18.0));
            for axis in [Axis::linear(""), Axis::log("")] {
                let mut labels = labels(axis, &[low, high]);
                let count = labels.len();
                labels.dedup();
                assert!((2..=11).contains(&count) && labels.len() == count, "{low:e} {labels:?}");
            }
        }
    }
}
